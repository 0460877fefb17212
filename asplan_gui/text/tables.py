"""Tables of plans, as they are shown and exported."""

from collections.abc import Sequence
from decimal import Decimal
from typing import TYPE_CHECKING

from asplan_gui.core.model.requirement import Requirement
from asplan_gui.core.model.shape import SINGLE, Shape
from asplan_gui.core.model.specification import Specification
from asplan_gui.text.figures import plain, proportion
from asplan_gui.text.language import local, tr
from asplan_gui.text.methods import origin_label
from asplan_gui.text.risks import achieved
from asplan_gui.text.words import Cell, Words, words_of

if TYPE_CHECKING:
    from asplan_gui.core.plans.summary import Summary


def exported_rows(
    table: Sequence[tuple[Requirement, "Summary | None"]],
    specification: Specification,
    shape: Shape,
) -> list[list[Cell]]:
    """Headings, then a row for each requirement, with a plan or not. Shares are fractions."""
    words = words_of(specification)
    constants, basis = (
        words.exported_headings(specification, shape),
        words.table_basis(specification),
    )
    figures = ["max_asn", "asn_aql", "relaxed_asn", "pa_aql", "pa_rql", "meets_risks", "method"]
    rows: list[list[Cell]] = [
        ["aql", "rql", "alpha", "beta", *constants, *figures, "for", "lsl", "usl", "sigma"]
    ]
    for wanted, summary in table:
        blank: list[Cell] = [*[None] * (len(constants) + len(figures) - 1), tr("no plan")]
        plan = _exported_plan(summary, shape) if summary else blank
        given = [basis, specification.lsl, specification.usl, specification.sigma]
        rows.append([*vars(wanted).values(), *plan, *given])
    return rows


def _exported_plan(summary: "Summary", shape: Shape) -> list[Cell]:
    plan, risks = summary.plan, summary.risks
    assert risks is not None
    values = words_of(plan).exported_values(plan, shape)
    figures = [summary.max_asn, summary.aql_asn, summary.relaxed_asn, risks.pa_aql, risks.pa_rql]
    return [*values, *figures, "yes" if risks.met else "no", origin_label(plan.origin)]


def shown_headings(shape: Shape, words: Words) -> list[str]:
    """The headings of a table on screen."""
    asn = [tr("Max ASN"), tr("ASN at AQL")] if shape != SINGLE else []
    last = tr("Last Ac") if "ac_last" in words.table_headings(shape) else tr("Last k")
    names = [tr("First"), tr("Then"), tr("At most"), last]
    return [
        "RQL",
        *(names if shape.is_multistage else words.table_headings(shape)),
        *asn,
        tr("Pa at AQL"),
        tr("Pa at RQL"),
        tr("Risks"),
    ]


def shown_row(
    wanted: Requirement, summary: "Summary | None", shape: Shape, words: Words
) -> list[str]:
    """The cells under `shown_headings`, for a requirement with a plan or without one."""
    if summary is None or (risks := summary.risks) is None:
        blanks = ["–"] * (len(shown_headings(shape, words)) - 2)
        return [proportion(wanted.rql), *blanks, tr("no plan")]
    constants = [
        "–" if v is None else plain(Decimal(v)) for v in words.table_values(summary.plan, shape)
    ]
    asn = (
        [local(f"{summary.max_asn:.1f}"), local(f"{summary.aql_asn:.1f}")]
        if shape != SINGLE
        else []
    )
    verdict = tr("MISSED") if summary.misses_a_risk else tr("met")
    if not (summary.misses_a_risk or risks.met):
        verdict = tr("only β met")
    return [proportion(wanted.rql), *constants, *asn, *achieved(wanted, risks), verdict]
