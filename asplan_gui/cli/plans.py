"""The commands `design`, `enter` and `oc`."""

from argparse import Namespace

from asplan_gui.cli import values
from asplan_gui.cli.output import report
from asplan_gui.core import wording
from asplan_gui.core.design import optimal
from asplan_gui.core.errors import InputError
from asplan_gui.core.numbers import proportion
from asplan_gui.core.oc.curves import curves
from asplan_gui.core.oc.law import exact_law
from asplan_gui.core.plan import Plan, least_possible_p
from asplan_gui.core.summary import Summary, plan_warnings, summarise
from asplan_gui.files.plan_file import open_plan, save_plan

_HEADINGS = {
    "pa": "P(accept)",
    "pa_min": "Least P(accept)",
    "pa_max": "Most P(accept)",
    "asn": "ASN",
}


def design(arguments: Namespace) -> None:
    requirement = values.requirement_of(arguments)
    assert requirement is not None, "the parser requires --aql and --rql"
    stage_count = 1 if arguments.kind == "single" else 2
    summary = optimal.design(requirement, values.specification_of(arguments), stage_count)
    stages = summary.plan.stages
    notes = [wording.single_is_best(stages[0].n)] if len(stages) < stage_count else []
    _deliver(arguments, summary, notes)


def enter(arguments: Namespace) -> None:
    plan = Plan(
        values.stages_of(arguments),
        values.specification_of(arguments),
        values.requirement_of(arguments),
    )
    _deliver(arguments, summarise(plan), [])


def oc(arguments: Namespace) -> None:
    plan = open_plan(arguments.plan)
    specification = plan.specification
    qualities = [values.option("p", text, values.fraction) for text in arguments.p.split(",")]
    warnings = plan_warnings(plan)
    split, least_p = None, least_possible_p(specification)
    if arguments.split is not None:
        if not specification.has_two_limits:
            raise InputError("--split applies only to a plan with two limits.")
        split, least_p = float(values.option("split", arguments.split, values.fraction)), 0.0
        if specification.sigma_known:
            warnings.append(
                "With σ known, the plan's limits fix the split at each p. "
                "These figures are for limits as far apart as the given split needs."
            )
    result = curves(plan, [float(p) for p in qualities], exact_law(specification, split=split))

    columns = {"pa": result.pa_max, "asn": result.asn}
    if specification.has_two_limits and split is None:
        columns = {"pa_min": result.pa_min, "pa_max": result.pa_max, "asn": result.asn}
    possible = result.p >= least_p
    if not possible.all():
        warnings.append(f"With this σ, no lot has less than {wording.share(least_p)} outside.")
    data = {
        name: [
            value if exists else None
            for value, exists in zip(column.tolist(), possible, strict=True)
        ]
        for name, column in columns.items()
    }
    rows = [
        [proportion(p), *(_cell(name, column[at]) for name, column in data.items())]
        for at, p in enumerate(qualities)
    ]
    rows.insert(0, ["Nonconforming", *(_HEADINGS[name] for name in data)])
    lines = ["".join(f"{cell:>18}" for cell in row) for row in rows]
    report(arguments.json, {"p": result.p.tolist(), **data}, lines, warnings)


def _cell(name: str, value: float | None) -> str:
    return "-" if value is None else f"{value:.{3 if name == 'asn' else 6}f}"


def _deliver(arguments: Namespace, summary: Summary, notes: list[str]) -> None:
    if arguments.output is not None:
        save_plan(summary.plan, arguments.output)
    report(arguments.json, _as_json(summary), _as_text(summary), notes + summary.warnings)


def _as_json(summary: Summary) -> dict[str, object]:
    risks = summary.risks
    return {
        "stages": [
            {"n": stage.n, "k_accept": float(stage.k_accept), "k_reject": float(stage.k_reject)}
            for stage in summary.plan.stages
        ],
        "max_asn": summary.max_asn,
        "relaxed_asn": summary.relaxed_asn,
        "pa_aql": risks.pa_aql if risks else None,
        "pa_rql": risks.pa_rql if risks else None,
        "meets_risks": risks.met if risks else None,
    }


def _as_text(summary: Summary) -> list[str]:
    plan = summary.plan
    lines = [
        wording.subject(plan.specification),
        wording.plan_title(plan),
        *wording.instruction(plan),
        wording.index_definition(plan.specification),
    ]
    return [*lines, *summary.risk_lines, summary.effort]
