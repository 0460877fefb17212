"""From a requirement to the best plan."""

from dataclasses import replace
from decimal import Decimal

from asplan_gui.core.design.double import DoubleSearch
from asplan_gui.core.design.problem import Problem
from asplan_gui.core.design.rounding import round_double
from asplan_gui.core.design.single import approximate_size, relaxed_single, smallest_single
from asplan_gui.core.errors import InputError
from asplan_gui.core.language import tr
from asplan_gui.core.oc.curves import exact_model
from asplan_gui.core.oc.quadrature import COARSE, FULL
from asplan_gui.core.plan import (
    MAX_N,
    Method,
    Plan,
    Requirement,
    Specification,
    Stages,
    single_stage,
)
from asplan_gui.core.progress import Progress, unreported
from asplan_gui.core.summary import Summary, summarise

# Smaller risks than this are too close to the coarse quadrature's error to steer by it.
_COARSE_FROM_RISK = Decimal("0.001")


def design(
    requirement: Requirement,
    specification: Specification,
    stage_count: int,
    progress: Progress = unreported,
) -> Summary:
    """The smallest single plan, or the double plan with the least maximum ASN.

    Where no double plan beats the single plan, the result is the single plan.
    """
    exact = Problem(exact_model(specification.sigma_known), requirement)
    if (size := approximate_size(exact)) > 1.05 * stage_count * MAX_N:
        raise _too_large(size)
    single = relaxed_single(exact)
    single_n, single_k = smallest_single(exact, single)
    if single_n > stage_count * MAX_N:
        raise _too_large(single_n)

    def summary_of(stages: Stages, relaxed_asn: float) -> Summary:
        summary = summarise(Plan(stages, specification, requirement, Method.EXACT))
        return replace(summary, relaxed_asn=min(relaxed_asn, summary.max_asn), single_n=single_n)

    relaxed_asn = single.n
    if stage_count == 2:
        coarse = min(requirement.alpha, requirement.beta) >= _COARSE_FROM_RISK
        model = exact_model(specification.sigma_known, COARSE if coarse else FULL)
        search = DoubleSearch(Problem(model, requirement), single, progress)
        relaxed_asn = min(search.relaxed_cost, single.n)
        for candidate in search.candidates():
            if (stages := round_double(exact, candidate.plan)) is not None:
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
