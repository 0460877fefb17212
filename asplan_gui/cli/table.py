"""The command `table`."""

from argparse import Namespace

from asplan_gui.cli import values
from asplan_gui.cli.output import aligned, report
from asplan_gui.cli.plans import as_json
from asplan_gui.core.design.best_plan import design
from asplan_gui.core.errors import InputError
from asplan_gui.core.model.numbers import proportion
from asplan_gui.files.tables import check_table_name, save_table
from asplan_gui.services import tabulating
from asplan_gui.text.plans import single_is_best
from asplan_gui.text.risks import missed_risks


def table(arguments: Namespace) -> None:
    specification, origin = values.specification_of(arguments), values.origin_of(arguments)
    stage_count = 1 if arguments.kind == "single" else 2
    rqls = values.option(
        "rql", arguments.rql, lambda text: tabulating.parse_series(text.split(","), values.fraction)
    )
    # Every row's input is checked before the first is designed.
    requirements = [
        values.required(Namespace(**vars(arguments) | {"rql": proportion(rql)})) for rql in rqls
    ]
    if arguments.output is not None:
        check_table_name(arguments.output)

    summaries, warnings = [], []
    for wanted in requirements:
        row = f"RQL {proportion(wanted.rql)}"
        try:
            summaries.append(summary := design(wanted, specification, stage_count, origin))
        except InputError as error:
            raise InputError(f"{row}: {error}") from error
        warnings += [
            f"{row}: {warning}" for warning in missed_risks(summary.plan.requirement, summary.risks)
        ]
        if len(summary.plan.stages) < stage_count:
            warnings.append(f"{row}: {single_is_best(summary.plan.stages[0].n)}")
    if arguments.output is not None:
        pairs = list(zip(requirements, summaries, strict=True))
        save_table(tabulating.exported_rows(pairs, specification, stage_count), arguments.output)
    data = [
        {"aql": float(wanted.aql), "rql": float(wanted.rql), **as_json(summary)}
        for wanted, summary in zip(requirements, summaries, strict=True)
    ]
    rows = [tabulating.shown_row(summary, stage_count) for summary in summaries]
    title = f"AQL {proportion(requirements[0].aql)}, {tabulating.basis(specification)}"
    lines = [title, *aligned([tabulating.shown_headings(stage_count), *rows])]
    report(arguments.json, data, lines, warnings)
