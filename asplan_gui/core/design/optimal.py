"""From a requirement to the best plan."""

from contextlib import suppress
from dataclasses import replace
from decimal import Decimal

from asplan_gui.core import progress
from asplan_gui.core.design.double import DoubleSearch
from asplan_gui.core.design.problem import Problem
from asplan_gui.core.design.rounding import round_double
from asplan_gui.core.design.single import approximate_single, relaxed_single, smallest_single
from asplan_gui.core.errors import InputError
from asplan_gui.core.language import tr
from asplan_gui.core.oc.law import exact_law
from asplan_gui.core.oc.quadrature import COARSE
from asplan_gui.core.plan import (
    MAX_N,
    Method,
    Plan,
    Requirement,
    Specification,
    Stages,
    check_tolerance,
    single_stage,
)
from asplan_gui.core.summary import Summary, summarise

# Smaller risks than this are too close to the coarse quadrature's error to steer by it.
# Under two limits the full one is too slow, and the final rounding makes up the difference.
_COARSE_FROM_RISK = Decimal("0.001")


def design(requirement: Requirement, specification: Specification, stage_count: int) -> Summary:
    """The smallest single plan, or the double plan with the least maximum ASN.

    Where no double plan beats the single plan, the result is the single plan.
    """
    check_tolerance(specification, requirement)
    summary = _best(requirement, specification, stage_count)
    if not specification.has_two_limits:
        return summary
    # With a narrow tolerance, two limits can serve where one would need too large a sample.
    with progress.part(1, 1), suppress(InputError):
        one_limit = _best(requirement, replace(specification, lsl=None), stage_count)
        summary = replace(summary, one_limit_asn=one_limit.max_asn)
    return summary


def _best(requirement: Requirement, specification: Specification, stage_count: int) -> Summary:
    exact = Problem(exact_law(specification), requirement, specification.has_two_limits)
    coarse = exact.two_limits or min(requirement.alpha, requirement.beta) >= _COARSE_FROM_RISK
    steering = replace(exact, law=exact_law(specification, COARSE)) if coarse else exact
    if (size := approximate_single(exact).n) > 1.05 * stage_count * MAX_N:
        raise _too_large(size)
    single = relaxed_single(exact)
    if single.n > stage_count * MAX_N + 5:
        raise _too_large(single.n)
    single_n, single_k = smallest_single(exact, single)

    def summary_of(stages: Stages, relaxed_asn: float) -> Summary:
        summary = summarise(Plan(stages, specification, requirement, Method.EXACT))
        return replace(summary, relaxed_asn=min(relaxed_asn, summary.max_asn), single_n=single_n)

    relaxed_asn = single.n
    if stage_count == 2 and single_n > exact.least_n:
        search = DoubleSearch(steering, single)
        relaxed_asn = min(search.relaxed_cost, single.n)
        for candidate in search.candidates():
            if (stages := round_double(exact, steering, candidate.plan)) is not None:
                summary = summary_of(stages, relaxed_asn)
                if summary.max_asn < single_n or single_n > MAX_N:
                    return summary
    if single_n > MAX_N:
        raise _too_large(single_n)
    return summary_of(single_stage(single_n, single_k), relaxed_asn)


def _too_large(size: float) -> InputError:
    message = tr(
        "This requirement needs a sample of {size}, and the largest is {most:,} a stage. "
        "Move the RQL further from the AQL, or allow larger risks."
    )
    about = tr("about {size:,.0f}").format(size=size) if size < 1e9 else tr("over a billion")
    return InputError(message.format(size=about, most=MAX_N), "rql")
