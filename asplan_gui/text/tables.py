"""Tables of plans, as they are shown and exported."""

from collections.abc import Sequence
from decimal import Decimal
from typing import TYPE_CHECKING

from asplan_gui.core.model.requirement import Requirement
from asplan_gui.core.model.shape import SINGLE, Shape
from asplan_gui.core.model.specification import Specification
from asplan_gui.core.plans.attributes.plan import AttributesPlan
from asplan_gui.core.plans.variables.decision import estimated_fractions
from asplan_gui.core.plans.variables.plan import VariablesPlan
from asplan_gui.text.figures import plain, proportion
from asplan_gui.text.language import local, tr
from asplan_gui.text.methods import origin_label
from asplan_gui.text.plans import sigma_label
from asplan_gui.text.risks import achieved

if TYPE_CHECKING:
    from asplan_gui.core.plans.summary import Summary

Value = str | int | float | Decimal | None


def plan_headings(shape: Shape, counted: bool) -> list[str]:
    """The paper's names for a plan's sizes, and then for its constants."""
    if counted:
        return ["n", "ac"] if shape == SINGLE else ["n1", "n2", "ac1", "re1", "ac2"]
    if shape.is_multistage:
        return ["n1", "n_later", "n_most", "k_last"]
    return ["n", "k"] if shape == SINGLE else ["n1", "n2", "kr1", "ka", "kr2"]


def plan_values(summary: "Summary", shape: Shape) -> list[int | Decimal | None]:
    """The values under `plan_headings`. A single plan among double plans has no second stage."""
    if isinstance(summary.plan, AttributesPlan):
        one, *other = summary.plan.stages
        second = (other[0].n, other[0].accept) if other else (None, None)
        return (
            [one.n, one.accept]
            if shape == SINGLE
            else [one.n, second[0], one.accept, one.reject, second[1]]
        )
    first, *later = summary.plan.stages
    if shape == SINGLE:
        return [first.n, first.k_accept]
    if shape.is_multistage:
        last_k = summary.plan.stages[-1].k_accept
        return [first.n, later[0].n if later else None, summary.plan.cumulative_sizes[-1], last_k]
    n2, kr2 = (later[0].n, later[0].k_accept) if later else (None, None)
    return [first.n, n2, first.k_reject, first.k_accept, kr2]


def basis(specification: Specification) -> str:
    """The rule that a table's plans are for."""
    if specification.by_attributes:
        return sigma_label(specification)
    limits = (
        tr("two limits, by the combined rule") if specification.has_two_limits else tr("one limit")
    )
    return f"{sigma_label(specification)}, {limits}"


def exported_rows(
    table: Sequence[tuple[Requirement, "Summary | None"]],
    specification: Specification,
    shape: Shape,
) -> list[list[Value]]:
    """Headings, then a row for each requirement, with a plan or not. Shares are fractions."""
    constants = plan_headings(shape, specification.by_attributes)
    if shape.is_multistage:
        constants += ["k_reject", "k_accept"]
    elif specification.has_two_limits:
        constants += [f"m_{name}" for name in constants[shape.stage_count :]]
    figures = ["max_asn", "asn_aql", "relaxed_asn", "pa_aql", "pa_rql", "meets_risks", "method"]
    rows: list[list[Value]] = [
        ["aql", "rql", "alpha", "beta", *constants, *figures, "for", "lsl", "usl", "sigma"]
    ]
    for wanted, summary in table:
        blank: list[Value] = [*[None] * (len(constants) + len(figures) - 1), tr("no plan")]
        plan = _exported_plan(summary, shape) if summary else blank
        given = [basis(specification), specification.lsl, specification.usl, specification.sigma]
        rows.append([*vars(wanted).values(), *plan, *given])
    return rows


def _exported_plan(summary: "Summary", shape: Shape) -> list[Value]:
    plan, risks, values = summary.plan, summary.risks, plan_values(summary, shape)
    assert risks is not None
    bounds: list[Value] = []
    if isinstance(plan, VariablesPlan) and shape.is_multistage:
        constants = zip(*((stage.k_reject, stage.k_accept) for stage in plan.stages), strict=True)
        bounds += [
            ",".join(f"{k:f}" if k.is_finite() else "none" for k in each) for each in constants
        ]
    elif isinstance(plan, VariablesPlan) and plan.specification.has_two_limits:
        for stage, k in zip((0, 0, 1), values[shape.stage_count :], strict=False):
            bounds += [None] if k is None else estimated_fractions(plan, stage, [Decimal(k)])
    figures = [summary.max_asn, summary.aql_asn, summary.relaxed_asn, risks.pa_aql, risks.pa_rql]
    return [*values, *bounds, *figures, "yes" if risks.met else "no", origin_label(plan.origin)]


def shown_headings(shape: Shape, counted: bool) -> list[str]:
    """The headings of a table on screen."""
    asn = [tr("Max ASN"), tr("ASN at AQL")] if shape != SINGLE else []
    names = [tr("First"), tr("Then"), tr("At most"), tr("Last k")]
    return [
        "RQL",
        *(names if shape.is_multistage else plan_headings(shape, counted)),
        *asn,
        tr("Pa at AQL"),
        tr("Pa at RQL"),
        tr("Risks"),
    ]


def shown_row(
    wanted: Requirement, summary: "Summary | None", shape: Shape, counted: bool
) -> list[str]:
    """The cells under `shown_headings`, for a requirement with a plan or without one."""
    if summary is None or (risks := summary.risks) is None:
        blanks = ["–"] * (len(shown_headings(shape, counted)) - 2)
        return [proportion(wanted.rql), *blanks, tr("no plan")]
    constants = ["–" if v is None else plain(Decimal(v)) for v in plan_values(summary, shape)]
    asn = (
        [local(f"{summary.max_asn:.1f}"), local(f"{summary.aql_asn:.1f}")]
        if shape != SINGLE
        else []
    )
    verdict = tr("met") if risks.met else tr("MISSED")
    return [proportion(wanted.rql), *constants, *asn, *achieved(wanted, risks), verdict]
