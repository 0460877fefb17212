"""Single readings that look like slips of the hand or of the gauge."""

import math
from collections.abc import Sequence
from decimal import Decimal

import numpy as np
from numpy.typing import NDArray

from asplan_gui.core.arrays import Floats, floats_of
from asplan_gui.core.model.specification import Specification

ENOUGH_TO_COMPARE = 5
# For the index of each doubtful reading, the value that was probably meant, if there is one.
Slips = dict[int, Decimal | None]

_SHIFTS = (1, -1, 2, -2, 3, -3, 4, -4)
# Every factor below is one that normal readings pass less than once in a thousand lots.
# Upper quartiles of the distances from the median: for fewer than ten readings, and from ten on.
_FAR_AMONG_FEW, _FAR_AMONG_MANY = 30, 12
_FAR_IN_SIGMAS = 8
# For logarithms: the share of those factors that will do, and a bound for three or four readings.
_CLOSER, _FAR_LOGARITHM = 0.55, 4.0
# A gap between two groups, against their ranges together, by the count of readings.
_WIDE_GAP = {3: 1000, 4: 100, 5: 25}
# A narrower gap will do if a moved decimal point would close it.
_WIDE_GAP_WITH_CAUSE = 100
# Without other readings: so many tolerances from the centre, or this share of a lone limit.
_FAR_IN_TOLERANCES, _NEAR_A_LIMIT = 3, 0.02
# A reading this near another, as a share of it, is of the same size.
_SAME_SIZE = 0.1
# Under ten readings, several slips can pass for a wide lot. These distances from the limits hold
# however wide it is: in tolerances, in known σ, and as a share of a dimension's lone limit.
_FEW, _STRANGE_IN_TOLERANCES, _STRANGE_IN_SIGMAS, _STRANGE_SHARE = 10, 10, 40, 0.25


def slips_among(
    specification: Specification, readings: Sequence[Decimal], *, wary: bool = False
) -> Slips:
    """Readings that lie far from the rest. `wary` drops the allowance for a small sample."""
    if len(readings) < min(_WIDE_GAP):
        return {}
    values, step = floats_of(readings), gauge_step(readings)
    centre = float(np.sort(values)[len(values) // 2])
    if specification.is_lognormal:
        far = _far_by_ratio(specification, np.log(values / centre), step / centre, wary)
        return {at: _meant_by_ratio(readings[at], centre) for at in np.flatnonzero(far).tolist()}
    distances = np.abs(values - centre)
    far = _beyond_a_gap(readings, values, centre, step)
    if len(values) >= ENOUGH_TO_COMPARE:
        # The upper quartile of the distances is 1.15σ, and a few slips do not move it.
        spread = max(_upper_quartile(distances), step)
        far |= distances > spread * (
            _FAR_AMONG_MANY if len(values) >= 10 or wary else _FAR_AMONG_FEW
        )
    if specification.sigma is not None:
        # If most readings are that far out, it is σ that is wrong, and a warning says so.
        by_sigma = distances > _FAR_IN_SIGMAS * max(float(specification.sigma), step)
        far |= by_sigma if 2 * by_sigma.sum() < len(values) else False
    window = max(4 * float(distances[~far].max()), _SAME_SIZE * abs(centre))
    return {at: meant(readings[at], centre, window) for at in np.flatnonzero(far).tolist()}


def _far_by_ratio(
    specification: Specification, logs: Floats, step: float, wary: bool
) -> NDArray[np.bool_]:
    """Which logarithms are outliers. A moved point stands out less here, so bounds are closer."""
    distances = np.abs(logs)
    if len(logs) < ENOUGH_TO_COMPARE:
        return distances > _FAR_LOGARITHM
    spread = max(_upper_quartile(distances), step)
    factor = _FAR_AMONG_FEW if len(logs) < 10 and not wary else _FAR_AMONG_MANY
    # Within a factor of √10, a slip is no likelier than a long tail.
    bound = min(factor * spread, max(factor * _CLOSER * spread, math.log(10) / 2))
    if specification.sigma is not None and 2 * np.sum(
        distances > (by_sigma := _FAR_IN_SIGMAS * max(float(specification.sigma), step))
    ) < len(logs):
        bound = min(bound, by_sigma)
    return distances > bound


def _upper_quartile(values: Floats) -> float:
    """As `np.quantile` by its "lower" method, which takes ten times as long."""
    return float(np.sort(values)[3 * (len(values) - 1) // 4])


def _meant_by_ratio(reading: Decimal, centre: float) -> Decimal | None:
    """The reading with its point moved, if that is within a factor of two of the centre."""
    options = (reading.scaleb(shift) for shift in _SHIFTS)
    return next((option for option in options if 0.5 <= float(option) / centre <= 2), None)


def strange_readings(specification: Specification, readings: Sequence[Decimal]) -> Slips:
    """In a small sample, the readings that are of another size than the limits imply."""
    limits = specification.limits
    if len(readings) >= _FEW or specification.is_lognormal:
        return {}
    centre, (_, digits, exponent) = (
        float(sum(limits) / len(limits)),
        limits[0].normalize().as_tuple(),
    )
    if specification.has_two_limits:
        window = _STRANGE_IN_TOLERANCES * float(limits[1] - limits[0])
    elif specification.sigma is not None:
        window = _STRANGE_IN_SIGMAS * float(specification.sigma)
    elif len(digits) >= 3 and int(exponent) < 0 and abs(centre) >= 1:
        # A limit as exact as 24.9 is a dimension's. Inside 0.05 or 450, a lot may lie anywhere.
        window = _STRANGE_SHARE * abs(centre)
    else:
        return {}
    return {
        at: meant(reading, centre, window)
        for at, reading in enumerate(readings)
        if abs(float(reading) - centre) > window
    }


def slips_by_limits(specification: Specification, readings: Sequence[Decimal]) -> Slips:
    """Among too few readings to compare with each other, those that lie far from the limits."""
    # A skewed lot may well have a reading of a tenth of its limit beside one near it.
    if len(readings) >= ENOUGH_TO_COMPARE or specification.is_lognormal:
        return {}
    limits = [float(x) for x in specification.limits]
    centre = sum(limits) / len(limits)
    window = _FAR_IN_TOLERANCES * (limits[-1] - limits[0]) or _NEAR_A_LIMIT * abs(centre)
    far = {
        at: meant(reading, centre, window)
        for at, reading in enumerate(readings)
        if abs(float(reading) - centre) > window
    }
    if len(limits) == 2:
        return far
    # A good lot may lie anywhere inside one limit. Only a lot that hugs it tells slips apart.
    hugging = len(readings) - len(far)
    if hugging > len(far):
        other_size = (at for at in far if abs(float(readings[at]) - centre) > abs(centre) / 2)
        return {at: far[at] for at in other_size}
    if None in far.values():
        return {}
    return {
        at: value
        for at, value in far.items()
        if not specification.contains(readings[at])
        or len(readings[at].as_tuple().digits) > 3
        or hugging
    }


def gauge_step(readings: Sequence[Decimal]) -> float:
    """The value of one unit in the last digit, as the median over the first 25 readings."""
    exponents = sorted(int(reading.as_tuple().exponent) for reading in readings[:25])
    return float(10.0 ** exponents[(len(exponents) - 1) // 2])


def meant(reading: Decimal, centre: float, window: float) -> Decimal | None:
    """The reading with its sign or its decimal point mended, if that lands within the window."""
    options = [-reading, *(reading.scaleb(shift) for shift in _SHIFTS)]
    # Around zero, any value lands near enough once it is made small enough.
    window = min(window, abs(centre) / 2)
    near = [option for option in options if abs(float(option) - centre) <= window]
    return min(near, key=lambda option: abs(float(option) - centre), default=None)


def _beyond_a_gap(
    readings: Sequence[Decimal], values: Floats, centre: float, step: float
) -> NDArray[np.bool_]:
    """Which readings lie beyond a wide gap. Several slips mask each other in a distance test."""
    ordered = np.sort(values)
    at = int(np.diff(ordered).argmax())
    gap = ordered[at + 1] - ordered[at]
    width = gap / (ordered[-1] - ordered[0] - gap + step)
    beyond: NDArray[np.bool_] = (values > ordered[at]) != (centre > ordered[at])
    if width > _WIDE_GAP[min(len(values), max(_WIDE_GAP))]:
        return beyond
    window = 2 * _NEAR_A_LIMIT * abs(centre)
    explained = width > _WIDE_GAP_WITH_CAUSE and all(
        meant(readings[each], centre, window) is not None
        for each in np.flatnonzero(beyond).tolist()
    )
    return beyond & explained
