"""From a requirement to the best plan."""

from contextlib import suppress
from dataclasses import replace
from decimal import Decimal
from functools import lru_cache

import numpy as np

from asplan_gui.core import progress
from asplan_gui.core.errors import Fault, InputError, RefusalError
from asplan_gui.core.model.origin import Criterion, Method, Origin
from asplan_gui.core.model.plan import MAX_N, check_size
from asplan_gui.core.model.requirement import Requirement
from asplan_gui.core.model.shape import (
    MOST_MULTIPLE_STAGES,
    SEQUENTIAL,
    SINGLE,
    USUAL_FIRST,
    USUAL_MOST,
    PlanType,
    Shape,
)
from asplan_gui.core.model.specification import Specification
from asplan_gui.core.plans.summary import Summary, summarise
from asplan_gui.core.plans.variables.oc.quadrature import COARSE, FULL, ROUGH, Precision
from asplan_gui.core.plans.variables.oc.select_model import model_of
from asplan_gui.core.plans.variables.plan import VariablesPlan, check_tolerance, most_sequential
from asplan_gui.core.plans.variables.search.double import DoubleSearch
from asplan_gui.core.plans.variables.search.multistage import MultistageSearch
from asplan_gui.core.plans.variables.search.problem import Problem
from asplan_gui.core.plans.variables.search.rounding import round_double
from asplan_gui.core.plans.variables.search.single import (
    RelaxedSingle,
    approximate_single,
    relaxed_single,
    smallest_single,
)
from asplan_gui.core.plans.variables.stages import Stages, single_stage

# Smaller risks than this are too close to the coarse quadrature's error to steer by it.
# Under two limits the full one is too slow, and the final rounding makes up the difference.
_COARSE_FROM_RISK, _ROUGH_FROM_RISK = Decimal("0.001"), Decimal("0.01")
# Smaller plans have kinks, for which the rough quadrature has too few nodes.
_ROUGH_FROM_N = 24
# A size that is only estimated is refused early only if it is past the limit by more than its
# error: a factor for the normal approximation, and some items for the fractional optimum.
_APPROXIMATION_SLACK, _RELAXED_SLACK = 1.05, 5
# A risk must be this many times the curve's error, since the design has to clear it by that.
_RISK_IN_ERRORS = 10
# A sequential plan gains nothing by readings past this many times the single plan's.
_MOST_USEFUL = 4
# Up to this size of the single plan, a plan of more stages is compared with those of fewer.
_SMALL_N, _HAMPERING = 40, 3
_EXACT = Origin(Method.EXACT)


def design_variables(
    requirement: Requirement, specification: Specification, shape: Shape, origin: Origin
) -> Summary:
    """The best variables plan, with the figures of the plans that it is worth comparing with."""
    check_tolerance(specification, requirement)
    with progress.part(0, 0.6 if specification.gauge_ratio else 1):
        summary = _best_of_up_to(requirement, specification, shape, origin)
    if specification.gauge_ratio is not None:
        with progress.part(0.6, 1), suppress(InputError):
            perfect = _best(requirement, replace(specification, gauge_ratio=None), shape, origin)
            return replace(summary, perfect_gauge_asn=perfect.max_asn)
    if shape.is_multistage:
        return summary
    # These comparisons are left out where they would need too large a sample.
    with progress.part(1, 1), suppress(InputError):
        if specification.has_two_limits:
            one_limit = _best(requirement, replace(specification, lsl=None), shape, origin)
            summary = replace(summary, one_limit_asn=one_limit.max_asn)
        elif origin.is_approximate:
            summary = replace(summary, single_n=None)
            exact = _best(requirement, specification, SINGLE, _EXACT)
            summary = replace(summary, single_n=exact.single_n)
    return summary


def _best_of_up_to(
    requirement: Requirement, specification: Specification, shape: Shape, origin: Origin
) -> Summary:
    """The best plan of this shape, unless one of fewer stages is cheaper.

    The search steers by smooth curves, and so can miss where samples are small.
    """
    with progress.part(0, 0.9 if shape.is_multistage else 1):
        own = best = _best(requirement, specification, shape, origin)
    single_n, most = own.single_n or 0, shape.stage_count or MOST_MULTIPLE_STAGES + 1
    if not shape.is_multistage or (own.plan.shape == shape and single_n > _SMALL_N):
        return own

    def cost(summary: Summary) -> float:
        return summary.max_asn if origin.criterion is Criterion.MAX_ASN else summary.aql_asn or 0

    # A sequential plan's first sample may be more than a multiple plan needs.
    is_hampered = shape == SEQUENTIAL and _HAMPERING * _first(origin) >= single_n
    for count in range(2, most):
        with progress.part(0.9 + 0.1 * (count - 2) / most, 1), suppress(InputError):
            fewer = Shape(count)
            rival = _rival(requirement, specification, fewer, origin.for_shape(fewer))
            sizes = rival.plan.cumulative_sizes
            # The bounds that a person gave a sequential plan still hold.
            is_within = (origin.first or 0) <= sizes[0] and sizes[-1] <= (origin.most or sizes[-1])
            best = rival if is_within and cost(rival) < cost(best) else best
            # A band's searches take seconds each, so they go on only while they may find something.
            is_futile = len(sizes) == 1 or (best is own and len(own.plan.stages) > 2)
            if specification.has_band and is_futile and not (is_hampered and sizes[1:]):
                break
    return best


def _best(
    requirement: Requirement, specification: Specification, shape: Shape, origin: Origin
) -> Summary:
    model, stage_count = model_of(origin.method, specification), shape.stage_count or 1
    problem = Problem(model, requirement, specification, origin)
    if np.diff(problem.seen_qualities)[0] <= 0 and specification.gauge_ratio:
        raise RefusalError(Fault.GAUGE_TOO_NOISY, "gauge_ratio")
    if shape.is_multistage:
        _check_within_reach(problem, shape)
    if (size := approximate_single(problem).n) > _APPROXIMATION_SLACK * stage_count * MAX_N:
        raise _too_large(size)
    single = relaxed_single(problem)
    if single.n > stage_count * MAX_N + _RELAXED_SLACK:
        raise _too_large(single.n)
    single_n, single_k = smallest_single(problem, single)

    def summary_of(stages: Stages, relaxed_asn: float | None, origin: Origin) -> Summary:
        sequential = shape == SEQUENTIAL and len(stages) > 2
        summary = summarise(VariablesPlan(stages, specification, requirement, origin, sequential))
        return replace(summary, relaxed_asn=relaxed_asn, single_n=single_n)

    relaxed_asn = single.n
    if shape.is_multistage:
        with progress.part(0.02, 0.95):
            stages = _multistage(problem, shape, single, single_n)
        summary = summary_of(stages, None, origin) if stages else None
        worst = origin.criterion is Criterion.MAX_ASN
        if summary and (
            (summary.max_asn if worst else summary.aql_asn or 0) < single_n or single_n > MAX_N
        ):
            return summary
    if stage_count == 2 and single_n > problem.least_n:
        precision = _steering_precision(problem, single_n)
        steering = replace(problem, model=model_of(origin.method, specification, precision))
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


def _steering_precision(problem: Problem, single_n: int) -> Precision:
    risk = min(problem.requirement.alpha, problem.requirement.beta)
    if problem.two_limits:
        return COARSE
    if risk >= _ROUGH_FROM_RISK and single_n >= _ROUGH_FROM_N:
        return ROUGH
    return COARSE if risk >= _COARSE_FROM_RISK else FULL


def _check_within_reach(problem: Problem, shape: Shape) -> None:
    """Refuse early a requirement that this plan type cannot meet, and name a type that can."""
    wanted, origin = problem.requirement, problem.origin
    least = _RISK_IN_ERRORS * Decimal(str(problem.model.error(shape.stage_count or MAX_N)))
    for name, risk in (("alpha", wanted.alpha), ("beta", wanted.beta)):
        if risk < least:
            fits_multiple = min(wanted.alpha, wanted.beta) >= _RISK_IN_ERRORS * Decimal(
                str(problem.model.error(3))
            )
            other = PlanType.MULTIPLE if fits_multiple else PlanType.DOUBLE
            raise RefusalError(Fault.RISK_BELOW_ERROR, name, least=least, other=other)
    if shape == SEQUENTIAL:
        first = check_size(_first(origin), problem.least_n, "first")
        most, size = most_sequential(problem.specification), approximate_single(problem).n
        if origin.most is not None and origin.most < first + 2:
            raise RefusalError(Fault.MOST_BELOW_FIRST, "most", first=first, most=origin.most)
        if size > _APPROXIMATION_SLACK * most:
            size = round(USUAL_MOST * min(size, 1e12))
            raise RefusalError(Fault.SEQUENTIAL_TOO_LONG, "rql", size=size, most=most)


def _first(origin: Origin) -> int:
    return USUAL_FIRST if origin.first is None else origin.first


def _multistage(problem: Problem, shape: Shape, single: RelaxedSingle, single_n: int) -> Stages:
    """A multiple or sequential plan's stages, or () if none fits below the single plan's n."""
    if shape.stage_count is not None:
        search = MultistageSearch(problem, single)
        return search.multiple(shape.stage_count) if single.n > problem.least_n else ()
    first, chosen = _first(problem.origin), problem.origin.most
    most, limit = chosen or int(USUAL_MOST * single_n), most_sequential(problem.specification)
    most = min(most, max(_MOST_USEFUL * single_n, first + 2))
    if most > limit:
        raise RefusalError(
            Fault.SEQUENTIAL_TOO_LONG, "most" if chosen else "rql", size=most, most=limit
        )
    if most < single_n:
        raise RefusalError(Fault.MOST_TOO_FEW, "most", most=most, n=single_n)
    if first >= single_n or most < first + 2:
        return ()
    return MultistageSearch(problem, single).sequential(first, most)


def _too_large(size: float) -> RefusalError:
    return RefusalError(Fault.SAMPLE_TOO_LARGE, "rql", size=size, most=MAX_N)


# Each type's tab compares its plan with the same few others.
_rival = lru_cache(maxsize=64)(_best)
