"""The commands `design`, `enter` and `oc`."""

from argparse import Namespace

from asplan_gui.cli import values
from asplan_gui.cli.output import report
from asplan_gui.core import wording
from asplan_gui.core.design import optimal
from asplan_gui.core.numbers import proportion
from asplan_gui.core.oc.curves import curves, true_risks
from asplan_gui.core.plan import Plan
from asplan_gui.core.summary import Summary, summarise
from asplan_gui.files.plan_file import open_plan, save_plan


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
    qualities = [values.option("p", text, values.fraction) for text in arguments.p.split(",")]
    result = curves(plan, [float(p) for p in qualities])
    rows = [
        f"{proportion(p):>14}  {pa:>13.8f}  {asn:>10.3f}"
        for p, pa, asn in zip(qualities, result.pa, result.asn, strict=True)
    ]
    report(
        arguments.json,
        {"p": result.p.tolist(), "pa": result.pa.tolist(), "asn": result.asn.tolist()},
        [f"{'Nonconforming':>14}  {'P(accept)':>13}  {'ASN':>10}", *rows],
        wording.missed_risks(plan.requirement, true_risks(plan)),
    )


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
    if plan.requirement and summary.risks:
        statements = wording.risk_statements(plan.requirement, summary.risks)
        lines += [f"{'Met' if met else 'MISSED'}: {text}" for met, text in statements]
    return [*lines, wording.effort(plan, summary.max_asn, summary.single_n)]
