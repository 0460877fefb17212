"""From a requirement to the best plan."""

from contextlib import suppress
from dataclasses import replace
from decimal import Decimal

from asplan_gui.core import progress
from asplan_gui.core.design.double import DoubleSearch
from asplan_gui.core.design.problem import Problem
from asplan_gui.core.design.rounding import round_double
from asplan_gui.core.design.single import approximate_single, relaxed_single, smallest_single
from asplan_gui.core.errors import Fault, InputError, RefusalError
from asplan_gui.core.model.origin import Method, Origin
from asplan_gui.core.model.plan import MAX_N, Plan, Stages, check_tolerance, single_stage
from asplan_gui.core.model.requirement import Requirement
from asplan_gui.core.model.specification import Specification
from asplan_gui.core.oc.quadrature import COARSE
from asplan_gui.core.oc.select_law import law_of
from asplan_gui.core.oc.summary import Summary, summarise

# Smaller risks than this are too close to the coarse quadrature's error to steer by it.
# Under two limits the full one is too slow, and the final rounding makes up the difference.
_COARSE_FROM_RISK = Decimal("0.001")
# A size that is only estimated is refused early only if it is past the limit by more than its
# error: a factor for the normal approximation, and some items for the fractional optimum.
_APPROXIMATION_SLACK, _RELAXED_SLACK = 1.05, 5
_EXACT = Origin(Method.EXACT)


def design(
    requirement: Requirement,
    specification: Specification,
    stage_count: int,
    origin: Origin = _EXACT,
) -> Summary:
    """The smallest single plan, or the double plan with the least ASN, by the method's own curve.

    The summary's risks are the true ones whatever the method. Where no double plan beats the
    single plan, the result is the single plan.
    """
    check_tolerance(specification, requirement)
    origin = origin.checked_for(specification, stage_count)
    summary = _best(requirement, specification, stage_count, origin)
    # These comparisons are left out where they would need too large a sample.
    with progress.part(1, 1), suppress(InputError):
        if specification.has_two_limits:
            one_limit = _best(requirement, replace(specification, lsl=None), stage_count, origin)
            summary = replace(summary, one_limit_asn=one_limit.max_asn)
        elif origin.is_approximate:
            summary = replace(summary, single_n=None)
            summary = replace(summary, single_n=design(requirement, specification, 1).single_n)
    return summary


def _best(
    requirement: Requirement, specification: Specification, stage_count: int, origin: Origin
) -> Summary:
    law = law_of(origin.method, specification)
    problem = Problem(law, requirement, specification, origin)
    if (size := approximate_single(problem).n) > _APPROXIMATION_SLACK * stage_count * MAX_N:
        raise _too_large(size)
    single = relaxed_single(problem)
    if single.n > stage_count * MAX_N + _RELAXED_SLACK:
        raise _too_large(single.n)
    single_n, single_k = smallest_single(problem, single)

    def summary_of(stages: Stages, relaxed_asn: float, origin: Origin) -> Summary:
        summary = summarise(Plan(stages, specification, requirement, origin))
        return replace(summary, relaxed_asn=relaxed_asn, single_n=single_n)

    relaxed_asn = single.n
    if stage_count == 2 and single_n > problem.least_n:
        steering = problem
        if problem.two_limits or min(requirement.alpha, requirement.beta) >= _COARSE_FROM_RISK:
            steering = replace(problem, law=law_of(origin.method, specification, COARSE))
        with progress.part(0.05, 0.8):
            search = DoubleSearch(steering, single)
            candidates = search.candidates()
        relaxed_asn = min(search.relaxed_cost, single.n)
        for candidate in candidates:
            progress.report(0.8)
            stages, cost = round_double(problem, steering, candidate.plan)
            if stages and (cost < single_n or single_n > MAX_N):
                return summary_of(stages, min(relaxed_asn, cost), origin)
    if single_n > MAX_N:
        raise _too_large(single_n)
    by_wallis = origin.is_approximate and not specification.sigma_known
    origin = Origin(Method.WALLIS) if by_wallis else _EXACT
    return summary_of(single_stage(single_n, single_k), min(relaxed_asn, single_n), origin)


def _too_large(size: float) -> RefusalError:
    return RefusalError(Fault.SAMPLE_TOO_LARGE, "rql", size=size, most=MAX_N)
