"""Named results. Their fields are the command line's JSON keys and the library's attributes."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from statistics import mean, stdev
from typing import TYPE_CHECKING, Any

from asplan_gui.core.inspection.decision import Decision, Verdict

if TYPE_CHECKING:
    from asplan_gui.core.oc.summary import Summary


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
class PlanFigures:
    """A plan's stages and what they achieve. `api.Plan` describes the fields."""

    type: str | None
    stages: tuple[StageFigures, ...]
    max_asn: float | None
    asn_aql: float | None
    relaxed_asn: float | None
    pa_aql: float | None
    pa_rql: float | None
    meets_risks: bool | None


NO_PLAN = PlanFigures(None, (), None, None, None, None, None, False)


def plan_figures(summary: "Summary") -> PlanFigures:
    """A summary under the public names."""
    risks, stages = summary.risks, summary.plan.stages
    return PlanFigures(
        type=summary.plan.shape.type.value,
        stages=tuple(StageFigures(s.n, finite(s.k_accept), finite(s.k_reject)) for s in stages),
        max_asn=summary.max_asn,
        asn_aql=summary.aql_asn,
        relaxed_asn=summary.relaxed_asn,
        pa_aql=risks.pa_aql if risks else None,
        pa_rql=risks.pa_rql if risks else None,
        meets_risks=risks.met if risks else None,
    )


@dataclass(frozen=True)
class LotResult:
    """The verdict on a lot, and the figures behind it.

    Attributes
    ----------
    decision : str
        ``"accept"``, ``"reject"`` or ``"next_sample"``.
    n : int
        The readings that the decision rests on.
    mean, s : float
        Their mean and standard deviation. A sequential plan's one reading has an s of 0.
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
        The doubts that would hold the verdict in the window, such as a misplaced decimal point.
    """

    decision: str
    n: int
    mean: float
    s: float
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


def lot_result(decision: Decision, warnings: list[str], queries: list[str]) -> LotResult:
    """A decision under the public names."""
    estimates = decision.estimates
    return LotResult(
        decision=decision.verdict.value,
        n=decision.n,
        mean=float(decision.mean),
        s=float(decision.s),
        q_lower=finite(decision.q_lower),
        q_upper=finite(decision.q_upper),
        p_lower=estimates.lower if estimates else None,
        p_upper=estimates.upper if estimates else None,
        p_total=estimates.total if estimates else None,
        m_accept=estimates.m_accept if estimates else None,
        m_reject=estimates.m_reject if estimates else None,
        next_n=decision.next_n,
        warnings=warnings,
        queries=queries,
    )


def early_result(
    readings: Sequence[Decimal], first: int, warnings: list[str], queries: list[str]
) -> LotResult:
    """For a sequential plan that has fewer than its `first` readings, and so no index yet."""
    count, s = len(readings), stdev(readings) if readings[1:] else 0
    names = ("q_lower", "q_upper", "p_lower", "p_upper", "p_total", "m_accept", "m_reject")
    unknown: dict[str, Any] = dict.fromkeys(names)
    return LotResult(
        decision=Verdict.NEXT_SAMPLE.value,
        n=count,
        mean=float(mean(readings)),
        s=float(s),
        next_n=first - count,
        warnings=warnings,
        queries=queries,
        **unknown,
    )


def finite(value: Decimal | None) -> float | None:
    """Neither JSON nor a spreadsheet has an infinity."""
    return float(value) if value is not None and value.is_finite() else None


@dataclass(frozen=True)
class AttributesPlan:
    """A plan that counts: inspect `n` items, and accept up to `c` nonconforming ones."""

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
        The chance of acceptance. None under two limits, unless a split was given.
    pa_min, pa_max : list
        Its least and greatest value over the split between two limits.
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
