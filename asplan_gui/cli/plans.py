"""The commands `design`, `enter`, `lookup` and `part`."""

from argparse import Namespace
from collections.abc import Sequence
from dataclasses import asdict

from asplan_gui.cli.output import aligned, report
from asplan_gui.core.analysis.whole_lot import whole_lot
from asplan_gui.core.model.numbers import proportion
from asplan_gui.core.model.part import Part
from asplan_gui.core.plans.summary import Summary, summarise
from asplan_gui.core.plans.variables.strays import stray_risk
from asplan_gui.files.plan_file import open_part
from asplan_gui.records.events import Role
from asplan_gui.services.commands.options import Options
from asplan_gui.services.commands.plan_options import (
    assembled,
    design_request,
    entered_request,
    lookup_request,
)
from asplan_gui.services.commands.results import plan_figures
from asplan_gui.services.design.request import Request, summary_for
from asplan_gui.services.design.saving import approve_file, save_from_outside
from asplan_gui.services.design.skipping import figures_under, part_skip_lot_lines, skip_lot_lines
from asplan_gui.services.design.type_costs import comparable, cost_of_type
from asplan_gui.services.design.zero_bounds import zero_question
from asplan_gui.text import plans
from asplan_gui.text.parts import brief_plan, limits_text, whole_lot_text
from asplan_gui.text.risks import design_warnings, effort, risk_lines, shortfalls, strays_text
from asplan_gui.text.standards import saving_text
from asplan_gui.text.words import table_footnote, words_of


def design(arguments: Namespace) -> None:
    """The best plan for a requirement or a claim."""
    request = design_request(Options(vars(arguments), in_shell=True))
    _deliver(arguments, request, summary_for(request))


def enter(arguments: Namespace) -> None:
    """The true figures of a plan that is given by its constants."""
    request = entered_request(Options(vars(arguments), in_shell=True))
    _deliver(arguments, request, summary_for(request))


def lookup(arguments: Namespace) -> None:
    """Print a table's plan, its true figures, and any alternatives that need fewer items."""
    request, warnings = lookup_request(Options(vars(arguments), in_shell=True))
    summary = summary_for(request)
    others, lines, found = comparable(request, summary)[1:], [], []
    for cost in map(cost_of_type, others if arguments.alternatives else ()):
        if cost.summary is not None:
            lines.append(
                saving_text(
                    plans.type_name(cost.summary.plan.shape.type),
                    round(summary.max_asn),
                    cost.summary,
                )
            )
            found.append(asdict(plan_figures(cost.summary)))
    if others and (wanted := others[0].requirement):
        same = f"--aql {proportion(wanted.aql)} --rql {proportion(wanted.rql)}".replace(
            " ppm", "ppm"
        )
        more = "" if arguments.alternatives else ", or add --alternatives to see what that saves"
        lines.append(f"For the same protection from fewer items, design with {same}{more}.")
    _deliver(
        arguments,
        request,
        summary,
        lines,
        warnings,
        {"alternatives": found} if arguments.alternatives else {},
    )


def part(arguments: Namespace) -> None:
    """One plan file from several."""
    made = assembled(list(map(open_part, arguments.plans)), Options(vars(arguments), in_shell=True))
    of_saving = save_from_outside(made, arguments.output)
    risks, summaries = (
        whole_lot(made),
        [summarise(characteristic) for characteristic in made.characteristics],
    )
    named = list(zip(made.names, summaries, strict=True))
    skipping = [] if arguments.json else part_skip_lot_lines(made)
    data = {
        "part": made.name,
        "characteristics": [
            {"characteristic": name, **asdict(plan_figures(each))} for name, each in named
        ],
        "alpha_independent": risks.independent,
        "alpha_at_worst": risks.at_worst,
    }
    rows = [[name, limits_text(each.plan), brief_plan(each.plan)] for name, each in named]
    warnings = [f"{name}: {text}" for name, each in named for text in shortfalls(each)]
    report(
        arguments.json,
        data,
        [plans.part_line(made), *aligned(rows), whole_lot_text(risks), *skipping],
        warnings + of_saving,
    )


def _deliver(
    arguments: Namespace,
    request: Request,
    summary: Summary,
    more: Sequence[str] = (),
    warnings: Sequence[str] = (),
    keys: dict[str, object] | None = None,
) -> None:
    plan, header = summary.plan, Options(vars(arguments), in_shell=True).header
    if arguments.output is not None:
        warnings = [*warnings, *save_from_outside(Part((plan,), header), arguments.output)]
    table = words_of(plan).stage_table(plan)
    stages = [*aligned(table), table_footnote(table)] if plan.shape.is_multistage else []
    lines = [
        plans.subject_line(header.name, plan.specification),
        plans.plan_title(plan),
        *plans.plan_lines(plan),
    ]
    lines += [*stages, *risk_lines(summary), effort(summary), *more, plans.plan_note(plan)]
    if plan.specification.lsl is None and (doubt := zero_question(plan.specification)):
        warnings = [*warnings, f"{doubt} Consider --distribution zero-bounded."]
    if plan.stages[1:] and not arguments.json:
        lines.append(strays_text(summary, stray_risk(plan)))
    data = asdict(plan_figures(summary)) | (keys or {})
    if figures := figures_under(header.receiving.skip_lot, plan):
        data["skip_lot"] = asdict(figures)
        lines += skip_lot_lines(header.receiving.skip_lot, plan)
    report(arguments.json, data, lines, [*warnings, *design_warnings(summary, request.shape)])


def approve(arguments: Namespace) -> None:
    """Approve the plan in a file, so that the bench uses it."""
    options = Options(vars(arguments), in_shell=True)
    signature = options.signature(Role.ENGINEER, arguments.by, arguments.reason)
    header = approve_file(arguments.plan, signature).header
    data = {"part": header.name, "revision": header.revision, "approver": header.approver}
    report(arguments.json, data, [plans.revision_line(header)], [])
