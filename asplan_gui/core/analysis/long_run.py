"""What skip-lot does to a plan, over a long run of lots and at the first bad one."""

import math
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from asplan_gui.core.analysis.rectifying import Rectified, rectified
from asplan_gui.core.arrays import Floats, floats
from asplan_gui.core.model.plan import Plan
from asplan_gui.core.model.receiving import SkipLot

if TYPE_CHECKING:
    from asplan_gui.core.model.oc import Curves


def share_inspected(skip_lot: SkipLot, pa: ArrayLike) -> Floats:
    """The long-run share of lots that are inspected, if each of those is accepted with chance pa.

    An inspected lot follows at least k·i acceptances with the chance pa^(k·i), and at a level with
    the share f it stands for 1/f lots.
    """
    lots, before = np.ones_like(floats(pa)), 1.0
    for level, share in enumerate(skip_lot.shares, 1):
        lots += floats(pa) ** (level * skip_lot.clearance) * (float(1 / share) - before)
        before = float(1 / share)
    return floats(1 / lots)


def long_run(skip_lot: SkipLot, curves: "Curves") -> "Curves":
    """The share of all lots that pass, skipped or accepted, and the items that a lot takes."""
    sides = curves.pa_min, curves.pa_max
    least, most = (floats([1 - share_inspected(skip_lot, pa) * (1 - pa)]) for pa in sides)
    asn = share_inspected(skip_lot, curves.pa_min) * curves.asn
    return replace(curves, accepted_min=least, accepted_max=most, asn=asn)


def for_a_process(plan: Plan) -> Plan:
    """The same sample, of lots from a steady process.

    A plan for one lot size has curves for lots with an exact count of bad items. In a stream the
    count varies, and good lots let bad ones be skipped, so those curves would flatter the AOQL.
    """
    return replace(plan, origin=replace(plan.origin, lot_size=None))


def long_run_outgoing(skip_lot: SkipLot, plan: Plan, curves: "Curves", lot_size: int) -> Rectified:
    """The AOQ and ATI, from the curves `for_a_process`. A skipped lot goes out as it came."""
    own = rectified(for_a_process(plan), curves, lot_size)
    least, most = (share_inspected(skip_lot, pa) for pa in (curves.pa_max, curves.pa_min))
    return Rectified(own.p, least * own.aoq + (1 - least) * own.p, most * own.ati)


@dataclass(frozen=True)
class SkipLotFigures:
    """A plan under skip-lot. Each figure is the worst case where the plan's own is a band.

    Attributes
    ----------
    rule : str
        As it is given, such as ``"10:1/4"``.
    aql, rql : float
        The two qualities. Without a requirement, the plan accepts 95% and 10% of such lots.
    pa_aql, pa_rql : float
        The long-run share of such lots that pass, whether skipped or accepted.
    inspected_aql, asn_aql : float
        At the AQL, the long-run share of lots that are inspected, and the items a lot.
    aoql : float
        The worst long-run outgoing quality of a steady process, if rejected lots are sorted.
        It takes no credit for the items in the sample.
    first_bad_passes : float
        The chance that the first lot at the RQL passes, after a long run of good ones.
    bad_lots_passed : float or None
        How many such lots then pass, on average, before one is rejected. None if none ever is.
    """

    rule: str
    aql: float
    rql: float
    pa_aql: float
    pa_rql: float
    inspected_aql: float
    asn_aql: float
    aoql: float
    first_bad_passes: float
    bad_lots_passed: float | None


def skip_lot_figures(skip_lot: SkipLot, curves: "Curves", points: "Curves") -> SkipLotFigures:
    """`curves` are those `for_a_process`, and `points` are the plan's own at the AQL and RQL."""
    run, whole = long_run(skip_lot, points), long_run(skip_lot, curves)
    caught = float(skip_lot.shares[-1]) * (1 - float(points.pa_max[1]))
    outgoing = Rectified(whole.p, whole.p * whole.pa_max, whole.asn)
    return SkipLotFigures(
        str(skip_lot),
        float(points.p[0]),
        float(points.p[1]),
        float(run.pa_min[0]),
        float(run.pa_max[1]),
        float(share_inspected(skip_lot, points.pa_min[0])),
        float(run.asn[0]),
        outgoing.aoql[0],
        1 - caught,
        1 / caught - 1 if caught else None,
    )


def two_points(plan: Plan) -> "Curves":
    """The plan's curves at its AQL and RQL, or else where it accepts 95% and 10% of lots."""
    # Late, so that the window can open before SciPy has loaded.
    from asplan_gui.core.model.oc import GREATEST, LEAST

    wanted, claim, standard = plan.requirement, plan.origin.claim, plan.origin.standard
    aql = wanted.aql if wanted else standard.aql if standard else None
    rql = wanted.rql if wanted else claim.quality if claim else None
    good = plan.oc.quality_accepted(0.95, LEAST) if aql is None else float(aql)
    bad = plan.oc.quality_accepted(0.1, GREATEST) if rql is None else float(rql)
    if (size := plan.origin.lot_size) is not None:
        # A finite lot has a whole number of bad items, as for the plan's own risks.
        good = math.floor(good * size + 1e-9) / size
        bad = min(math.ceil(bad * size - 1e-9) + (rql is None), size) / size
    return plan.oc.curves([good, bad])
