"""Named results. Their fields are the command line's JSON keys and the library's attributes."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from statistics import mean, stdev
from typing import TYPE_CHECKING, Any

from asplan_gui.core.model.decision import Verdict
from asplan_gui.core.model.lot import Lot
from asplan_gui.core.model.numbers import finite

if TYPE_CHECKING:
    from asplan_gui.core.plans.summary import Summary


@dataclass(frozen=True)
class StageFigures:
    """One stage of a plan.

    Attributes
    ----------
    n : int
        The items to measure at this stage.
    k_accept, k_reject : float or None
        On all readings so far, accept if Q ≥ `k_accept` and reject if Q < `k_reject`.
        None at a stage that cannot accept, or cannot reject.
    """

    n: int
    k_accept: float | None
    k_reject: float | None


@dataclass(frozen=True)
class CountFigures:
    """One stage of a plan by attributes.

    Attributes
    ----------
    n : int
        The items to inspect at this stage.
    accept, reject : int or None
        On the count so far, accept up to `accept` and reject from `reject`.
        None at a stage that cannot accept, or cannot reject.
    """

    n: int
    accept: int | None
    reject: int | None


@dataclass(frozen=True)
class PlanFigures:
    """A plan's stages and what they achieve. `api.Plan` describes the fields."""

    type: str | None
    stages: tuple[StageFigures | CountFigures, ...]
    max_asn: float | None
    asn_aql: float | None
    relaxed_asn: float | None = field(compare=False)
    pa_aql: float | None
    pa_rql: float | None
    meets_risks: bool | None
    kind: str | None = None
    lot_size: int | None = None
    confidence: float | None = None
    reliability: float | None = None
    p95: float | None = None
    p10: float | None = None
    standard: str | None = None
    level: str | None = None
    severity: str | None = None
    code_letter: str | None = None
    inspect_all: bool | None = None
    distribution: str | None = None
    gauge_ratio: float | None = None
    perfect_gauge_asn: float | None = field(default=None, compare=False)
    correction: float | None = None
    reject_outside: bool = False
    simulated_lots: int | None = None
    per_lot: str | None = None


NO_PLAN = PlanFigures(None, (), None, None, None, None, None, False)


_STAGE_FIGURES: dict[str, Callable[[Any], StageFigures | CountFigures]] = {
    "variables": lambda stage: StageFigures(stage.n, *map(finite, stage.bounds)),
    "attributes": lambda stage: CountFigures(**vars(stage)),
    "defects": lambda stage: CountFigures(**vars(stage)),
}


def plan_figures(summary: "Summary") -> PlanFigures:
    """A summary under the public names."""
    plan, risks, given = summary.plan, summary.risks, summary.plan.specification
    figures = PlanFigures(
        type=plan.shape.type.value,
        stages=tuple(map(_STAGE_FIGURES[plan.family], plan.stages)),
        max_asn=summary.max_asn,
        asn_aql=summary.aql_asn,
        relaxed_asn=summary.relaxed_asn,
        pa_aql=risks.pa_aql if risks else None,
        pa_rql=risks.pa_rql if risks else None,
        meets_risks=risks.met if risks else None,
        kind=plan.family,
        lot_size=plan.origin.lot_size,
        distribution=None if given.by_attributes else given.distribution.value,
        gauge_ratio=finite(given.gauge_ratio),
        perfect_gauge_asn=summary.perfect_gauge_asn,
        correction=float(plan.rule["correction"][0]) if given.is_zero_bounded else None,
        reject_outside=given.rejects_outside,
        simulated_lots=plan.oc.simulated_lots or None,
        per_lot=plan.origin.per_lot.text if plan.origin.per_lot else None,
    )
    if (claim := plan.origin.claim) and (held := summary.claim):
        figures = replace(
            figures, confidence=float(claim.confidence), reliability=float(claim.reliability)
        )
        return replace(figures, pa_rql=held.pa, meets_risks=held.holds, p95=held.p95)
    if (named := plan.origin.standard) and summary.tabled:
        figures = replace(
            figures,
            standard=named.name,
            level=named.level or None,
            severity=named.severity.value,
            lot_size=named.lot_size,
        )
        return replace(
            figures,
            **vars(summary.tabled),
            code_letter=named.code_letter or None,
            inspect_all=named.inspects_all,
        )
    return figures


@dataclass(frozen=True)
class LotResult:
    """The verdict on a lot, and the figures behind it.

    Attributes
    ----------
    decision : str
        ``"accept"``, ``"reject"`` or ``"next_sample"``.
    n : int
        The readings that the decision rests on.
    mean, s : float or None
        Their mean and standard deviation. One reading has an s of 0, and a count has neither.
    q_lower, q_upper : float or None
        The quality index of each limit. None if there is no such limit, or if it is infinite.
    p_lower, p_upper, p_total : float or None
        Under two limits, the estimated fraction beyond each and beyond both.
    m_accept, m_reject : float or None
        Under two limits, the largest estimate that accepts, and the largest that does not reject.
    next_n : int or None
        The size of the next sample, if one is due: for a sequential plan, 1 or what its first
        stage lacks.
    warnings : list of str
        Reasons to look at the verdict again. They include the queries.
    queries : list of str
        The problems that would hold the verdict in the window, such as a misplaced decimal point.
    characteristic : str
        The characteristic's name.
    nonconforming : int or None
        For a plan by attributes, the count of nonconforming items or of defects.
    severity : str or None
        For a plan by a standard, the severity that applied.
    log_mean, log_s : float or None
        For a lognormal plan, those of the natural logarithms, from which Q is worked out.
    id : str or None
        The lot's record, if it was recorded.
    """

    decision: str
    n: int
    mean: float | None
    s: float | None
    q_lower: float | None
    q_upper: float | None
    p_lower: float | None
    p_upper: float | None
    p_total: float | None
    m_accept: float | None
    m_reject: float | None
    next_n: int | None
    warnings: list[str]
    queries: list[str]
    characteristic: str = ""
    nonconforming: int | None = None
    severity: str | None = None
    log_mean: float | None = None
    log_s: float | None = None
    id: str | None = None


@dataclass(frozen=True)
class PartResult:
    """The verdict on a lot of a part with several characteristics.

    Attributes
    ----------
    decision : str
        ``"reject"`` if any characteristic rejects, ``"accept"`` if all accept, and else
        ``"next_sample"``.
    characteristics : list of LotResult
        Each characteristic's result. One that has no readings yet has an `n` of 0.
    warnings, queries : list of str
        Every characteristic's, each prefixed with its name, and then the whole lot's.
    id : str or None
        The lot's record, if it was recorded.
    """

    decision: str
    characteristics: list[LotResult]
    warnings: list[str]
    queries: list[str]
    id: str | None = None


def lot_result(lot: Lot, warnings: list[str], queries: list[str]) -> LotResult:
    """A decision under the public names. Before the first sample is complete, it asks for more."""
    plan, decision, readings = lot.plan, lot.decision, lot.readings
    figures: dict[str, Any] = dict.fromkeys(("mean", "s", "q_lower", "q_upper"))
    figures |= dict.fromkeys(("p_lower", "p_upper", "p_total", "m_accept", "m_reject"))
    if decision is not None:
        figures |= decision.reported
    elif readings:
        figures |= {
            "mean": float(mean(readings)),
            "s": float(stdev(readings) if readings[1:] else 0),
        }
    return LotResult(
        decision=(decision.verdict if decision else Verdict.NEXT_SAMPLE).value,
        n=decision.n if decision else len(readings),
        next_n=None if lot.is_decided else lot.needed - len(readings),
        warnings=warnings,
        queries=queries,
        characteristic=plan.specification.characteristic,
        severity=plan.origin.standard.severity.value if plan.origin.standard else None,
        **figures,
    )


@dataclass(frozen=True)
class AttributesPlan:
    """An attributes plan: inspect `n` items, and accept up to `c` nonconforming ones."""

    n: int
    c: int


@dataclass(frozen=True)
class OCResult:
    """A plan's curves. Each list has an entry for each `p`, or None where no lot can be that good.

    Attributes
    ----------
    p : list of float
        The fractions nonconforming.
    pa : list or None
        The chance of acceptance with a perfect gauge. None under two limits without a split, and
        for a zero-bounded plan.
    pa_min, pa_max : list
        Its least and greatest value over the split between two limits, the gauges allowed, or a
        zero-bounded lot's offset.
    asn : list
        The average sample number.
    aoq, ati : list or None
        Given a lot size, the average outgoing quality and the average total inspection.
    p95, p50, p10 : float or None
        The qualities that are accepted 95%, 50% and 10% of the time.
    attributes : AttributesPlan or None
        The smallest plan by attributes that protects as well.
    aoql, aoql_p : float or None
        Given a lot size, the worst outgoing quality and the incoming quality that gives it.
    warnings : list of str
        Limits of these figures, and any risk that the plan misses.
    skip_lot_pa, skip_lot_asn : list or None
        Under skip-lot, the long-run share of lots that pass, at its greatest, and the items a lot.
    """

    p: list[float]
    pa: list[float | None] | None
    pa_min: list[float | None]
    pa_max: list[float | None]
    asn: list[float | None]
    aoq: list[float | None] | None
    ati: list[float | None] | None
    p95: float | None
    p50: float | None
    p10: float | None
    attributes: AttributesPlan | None
    aoql: float | None
    aoql_p: float | None
    warnings: list[str]
    skip_lot_pa: list[float | None] | None = None
    skip_lot_asn: list[float | None] | None = None
