"""The commands `design` and `enter`."""

from argparse import Namespace
from dataclasses import asdict

from asplan_gui.cli.output import aligned, report
from asplan_gui.core.design import best_plan
from asplan_gui.core.model.shape import Shape
from asplan_gui.core.oc.summary import Summary, summarise
from asplan_gui.files.plan_file import save_plan
from asplan_gui.services.options import Options
from asplan_gui.services.results import plan_figures
from asplan_gui.text.plans import (
    index_definition,
    instruction,
    normality_note,
    plan_title,
    stage_headings,
    stage_rows,
    subject_line,
)
from asplan_gui.text.risks import design_warnings, effort, risk_lines


def design(arguments: Namespace) -> None:
    """The best plan for a requirement."""
    options = Options(vars(arguments), in_shell=True)
    shape = options.shape
    summary = best_plan.design(options.requirement, options.specification, shape, options.origin)
    _deliver(arguments, summary, shape)


def enter(arguments: Namespace) -> None:
    """The true figures of a plan that is given by its constants."""
    plan = Options(vars(arguments), in_shell=True).entered_plan
    _deliver(arguments, summarise(plan), plan.shape)


def _deliver(arguments: Namespace, summary: Summary, asked: Shape) -> None:
    plan = summary.plan
    if arguments.output is not None:
        save_plan(plan, arguments.output)
    lines = [
        subject_line(plan.specification),
        plan_title(plan),
        *instruction(plan),
        *(aligned([stage_headings(plan), *stage_rows(plan)]) if plan.shape.is_multistage else []),
        index_definition(plan.specification),
        *risk_lines(summary),
        effort(summary),
        normality_note(plan),
    ]
    report(arguments.json, asdict(plan_figures(summary)), lines, design_warnings(summary, asked))
