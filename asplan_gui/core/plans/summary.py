"""A plan together with its exact figures."""

from contextlib import suppress
from dataclasses import dataclass
from decimal import ROUND_CEILING, ROUND_FLOOR, Context
from fractions import Fraction
from functools import lru_cache

from asplan_gui.core.errors import InputError
from asplan_gui.core.model.oc import GREATEST, LEAST
from asplan_gui.core.model.plan import Plan
from asplan_gui.core.model.requirement import Requirement, Risks, requirement_of


@dataclass(frozen=True)
class ClaimFigures:
    """How often a lot that only just fails a claim passes, and the quality that passes 95%."""

    pa: float
    holds: bool
    p95: float


@dataclass(frozen=True)
class TabledFigures:
    """A standard's plan at its AQL, and the qualities that it accepts 95% and 10% of the time."""

    pa_aql: float | None
    p95: float
    p10: float

    @property
    def same_protection(self) -> Requirement | None:
        """The two points as a requirement."""
        return _requirement_through(self.p95, self.p10)


@dataclass(frozen=True)
class Summary:
    """A plan and its figures. Those from `relaxed_asn` to `by_attributes` need a design.

    `one_limit_asn` is what the same kind of plan would need if it had one limit and not two, and
    `perfect_gauge_asn` what it would if its gauge had no error. `by_attributes` is the n and Ac of
    a pass-or-fail plan that needs no more items than the single plan does. `unprotected_lot` is
    the largest lot for which a percentage of the lot misses the consumer's risk.
    """

    plan: Plan
    risks: Risks | None
    max_asn: float
    aql_asn: float | None
    claim: ClaimFigures | None = None
    tabled: TabledFigures | None = None
    relaxed_asn: float | None = None
    single_n: int | None = None
    one_limit_asn: float | None = None
    perfect_gauge_asn: float | None = None
    by_attributes: tuple[int, int] | None = None
    unprotected_lot: int | None = None

    @property
    def misses_a_risk(self) -> bool:
        """Whether the plan falls short of a risk or a claim that it was chosen for."""
        risks, claim = self.risks, self.claim
        met = not risks or (risks.met if self.plan.limits_producers_risk else risks.consumer_met)
        return not met or bool(claim and not claim.holds)


@lru_cache(maxsize=256)
def risks_of(plan: Plan) -> Risks | None:
    """The plan's true risks, cached since lot after lot uses the same plan."""
    return plan.oc.risks()


def summarise(plan: Plan) -> Summary:
    """The exact figures of the constants as printed."""
    figures = risks_of(plan), *_sample_numbers(plan), claim_figures(plan), tabled_figures(plan)
    return Summary(plan, *figures, unprotected_lot=plan.oc.largest_unprotected_lot())


@lru_cache(maxsize=256)
def tabled_figures(plan: Plan) -> TabledFigures | None:
    """The figures of a standard's plan, at the worst split if two limits. None for other plans."""
    if (standard := plan.origin.standard) is None:
        return None
    pa = float(plan.oc.acceptance([float(standard.aql)], LEAST)[0]) if standard.aql else None
    return TabledFigures(
        pa, plan.oc.quality_accepted(0.95, LEAST), plan.oc.quality_accepted(0.1, GREATEST)
    )


@lru_cache(maxsize=256)
def claim_figures(plan: Plan) -> ClaimFigures | None:
    """The figures of the plan's claim, if any. They are recomputed, never trusted from a file."""
    if (claim := plan.origin.claim) is None:
        return None
    pa = plan.oc.accepts(claim.quality, GREATEST, claim.risk)
    return ClaimFigures(
        float(pa), pa <= Fraction(claim.risk), plan.oc.quality_accepted(0.95, LEAST)
    )


@lru_cache(maxsize=256)
def _sample_numbers(plan: Plan) -> tuple[float, float | None]:
    if (wanted := plan.requirement) is None:
        return plan.oc.largest_asn(), None
    # A finite lot has a whole number of bad items, as for the producer's risk.
    size = plan.origin.lot_size
    aql = int(wanted.aql * size) / size if size else float(wanted.aql)
    return plan.oc.largest_asn(), float(plan.oc.asn([aql])[0])


def protection_of(plan: Plan) -> Requirement | None:
    """Its requirement, or else the qualities that it accepts 95% and 10% of the time."""
    return plan.requirement or _requirement_through(
        plan.oc.quality_accepted(0.95, LEAST), plan.oc.quality_accepted(0.1, GREATEST)
    )


def _requirement_through(p95: float, p10: float) -> Requirement | None:
    """The requirement through both qualities, rounded to be no weaker. None if it is invalid."""
    with suppress(InputError):
        aql = Context(4, ROUND_CEILING).create_decimal_from_float(p95)
        rql = Context(4, ROUND_FLOOR).create_decimal_from_float(p10)
        return requirement_of(aql, rql, of_defects=rql > 1)
    return None


def forget_figures() -> None:
    """Empty the caches, so that a benchmark times the computation."""
    risks_of.cache_clear()
    _sample_numbers.cache_clear()
