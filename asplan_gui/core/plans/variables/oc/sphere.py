"""How the first sample of a double plan relates to the pooled one, with σ unknown.

The pooled sum of squares splits into the first sample's, the second's and a between-samples part.
Their normalised roots (u, v, r) lie on the unit sphere, with a density proportional to
u^(n1−2)·v^(n2−2) that does not depend on the lot. Q1 ≥ k exactly when Q2 ≥ H_k, and H_k is linear
in (u, r). With that direction as the pole, H_k = radius·sin(latitude).
"""

import numpy as np
from scipy.special import gammaln

from asplan_gui.core.arrays import Floats
from asplan_gui.core.plans.variables.oc.quadrature import Precision, gauss_rule

# From this total size on, the kinks in the density of H_k are of too high an order to matter.
_SMOOTH_FROM_N = 20
_FAR_FROM_EDGE = 1.3
_TINY = 1e-300


def threshold_rule(
    n1: Floats, n2: Floats, k: Floats, above: Floats, precision: Precision
) -> tuple[Floats, Floats]:
    """Nodes h and weights, along a new last axis, for the mean of g(H_k) over H_k > `above`.

    The rule resolves any g that is as smooth as the OC curve of the pooled sample.
    """
    total = n1 + n2
    along_u, along_r = k / np.sqrt(n1 - 1), np.sqrt(n2 / (n1 * total))
    length = np.hypot(along_u, along_r)
    a, b, radius = along_u / length, along_r / length, np.sqrt(total - 1) * length

    # At an angle d from its mode the density is below cos(d)^(N−4) of its peak: that gives a cap.
    power = np.maximum(total - 4, 1e-9)
    mode_u, mode_v = np.sqrt((n1 - 2) / power), np.sqrt(1 - np.minimum((n1 - 2) / power, 1))
    cos_cap = np.where(total > 5, precision.tail ** (1 / power), -1.0)
    mode_latitude, mode_longitude = np.arcsin(a * mode_u), np.arctan2(b * mode_u, mode_v)

    # The edge u = 0 touches the latitudes ±kink. On one side the support ends there.
    kink = np.arcsin(b)
    low = np.maximum(mode_latitude - np.arccos(cos_cap), np.where(a > 0, -kink, -np.pi / 2))
    high = np.minimum(mode_latitude + np.arccos(cos_cap), np.where(a > 0, np.pi / 2, kink))
    low = np.clip(np.arcsin(np.clip(above / radius, -1, 1)), low, high)
    rough = bool(np.any(total < _SMOOTH_FROM_N))
    edges = _panel_edges(low, high, radius, total, width=12 if rough else 20)
    if rough:
        inner_kink = np.clip(np.where(a > 0, kink, -kink), low, high)
        edges = np.sort(np.concatenate([edges, inner_kink[..., None]], axis=-1))
    latitude, weights = (
        part.reshape(*low.shape, -1)
        for part in gauss_rule(edges[..., :-1], edges[..., 1:], precision.nodes, rough_ends=rough)
    )

    # Along each circle of latitude, u = u_centre + u_swing·sin(longitude), v = ring·cos(longitude).
    height, ring = np.sin(latitude), np.maximum(np.cos(latitude), 1e-100)
    u_centre, u_swing = a[..., None] * height, b[..., None] * ring
    cos_half_arc = (cos_cap[..., None] - height * np.sin(mode_latitude)[..., None]) / (
        ring * np.cos(mode_latitude)[..., None]
    )
    half_arc = np.arccos(np.clip(cos_half_arc, -1, 1))
    west = np.maximum(
        mode_longitude[..., None] - half_arc, np.arcsin(np.clip(-u_centre / u_swing, -1, 1))
    )
    east = np.minimum(mode_longitude[..., None] + half_arc, np.pi / 2)
    if max(np.abs(west).max(), np.abs(east).max()) < _FAR_FROM_EDGE:
        # Away from v = 0, the sine itself is as good a variable, and saves all the trigonometry.
        sine, inner = gauss_rule(np.sin(west), np.sin(east), precision.nodes)
        log_cosine, cosine_power = np.log1p(-sine * sine) / 2, n2 - 3
    else:
        longitude, inner = gauss_rule(west, east, precision.nodes)
        sine, log_cosine, cosine_power = np.sin(longitude), np.log(np.cos(longitude)), n2 - 2
    u = np.maximum(u_centre[..., None] + u_swing[..., None] * sine, _TINY)
    log_scale = gammaln((total - 1) / 2) - gammaln((n1 - 1) / 2) - gammaln((n2 - 1) / 2)
    log_scale = (log_scale + np.log(2 / np.sqrt(np.pi)))[..., None] + (n2 - 1)[..., None] * np.log(
        ring
    )
    inner *= np.exp(
        log_scale[..., None]
        + (n1 - 2)[..., None, None] * np.log(u)
        + cosine_power[..., None, None] * log_cosine
    )
    return radius[..., None] * height, weights * inner.sum(axis=-1)


def _panel_edges(low: Floats, high: Floats, radius: Floats, total: Floats, width: float) -> Floats:
    """Latitudes that cut a window into panels at most `width` standard deviations of Q2 wide."""
    # Q2 has a standard deviation near 1/√(2N) on the scale asinh(h/√2), wherever it is centred.
    start, stop = (np.arcsinh(radius * np.sin(edge) / np.sqrt(2)) for edge in (low, high))
    panels = max(1, int(np.ceil(np.max((stop - start) * (np.sqrt(2 * total) + 4)) / width)))
    cuts = start[..., None] + (stop - start)[..., None] * np.arange(1, panels) / panels
    inside = np.arcsin(np.clip(np.sqrt(2) * np.sinh(cuts) / radius[..., None], -1, 1))
    return np.concatenate([low[..., None], inside, high[..., None]], axis=-1)
