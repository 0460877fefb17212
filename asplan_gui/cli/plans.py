"""The commands `design` and `enter`."""

from argparse import Namespace

from asplan_gui.cli import values
from asplan_gui.cli.output import report
from asplan_gui.core.design import best_plan
from asplan_gui.core.model.plan import Plan
from asplan_gui.core.oc.summary import Summary, summarise
from asplan_gui.files.plan_file import save_plan
from asplan_gui.text.plans import (
    index_definition,
    instruction,
    plan_title,
    single_is_best,
    subject_line,
)
from asplan_gui.text.risks import effort, missed_risks, risk_lines


def design(arguments: Namespace) -> None:
    requirement = values.required(arguments)
    specification = values.specification_of(arguments)
    stage_count = 1 if arguments.kind == "single" else 2
    summary = best_plan.design(requirement, specification, stage_count, values.origin_of(arguments))
    stages = summary.plan.stages
    notes = [single_is_best(stages[0].n)] if len(stages) < stage_count else []
    _deliver(arguments, summary, notes)


def enter(arguments: Namespace) -> None:
    plan = Plan(
        values.stages_of(arguments),
        values.specification_of(arguments),
        values.requirement_of(arguments),
    )
    _deliver(arguments, summarise(plan), [])


def _deliver(arguments: Namespace, summary: Summary, notes: list[str]) -> None:
    if arguments.output is not None:
        save_plan(summary.plan, arguments.output)
    report(
        arguments.json,
        as_json(summary),
        _as_text(summary),
        notes + missed_risks(summary.plan.requirement, summary.risks),
    )


def as_json(summary: Summary) -> dict[str, object]:
    risks = summary.risks
    return {
        "stages": [
            {"n": stage.n, "k_accept": float(stage.k_accept), "k_reject": float(stage.k_reject)}
            for stage in summary.plan.stages
        ],
        "max_asn": summary.max_asn,
        "asn_aql": summary.aql_asn,
        "relaxed_asn": summary.relaxed_asn,
        "pa_aql": risks.pa_aql if risks else None,
        "pa_rql": risks.pa_rql if risks else None,
        "meets_risks": risks.met if risks else None,
    }


def _as_text(summary: Summary) -> list[str]:
    plan = summary.plan
    lines = [
        subject_line(plan.specification),
        plan_title(plan),
        *instruction(plan),
        index_definition(plan.specification),
    ]
    return [*lines, *risk_lines(summary), effort(summary)]
