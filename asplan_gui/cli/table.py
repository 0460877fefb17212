"""The command `table`."""

from argparse import Namespace
from dataclasses import asdict

from asplan_gui.cli.output import aligned, report
from asplan_gui.core.errors import InputError
from asplan_gui.core.model.numbers import proportion
from asplan_gui.files.tables import check_table_name
from asplan_gui.services.commands.options import Options
from asplan_gui.services.commands.results import NO_PLAN, plan_figures
from asplan_gui.services.design.tabulating import TableOrder, TableRow
from asplan_gui.text.tables import shown_headings, shown_row
from asplan_gui.text.words import words_of


def table(arguments: Namespace) -> None:
    """Print a plan for each RQL. If any has no plan, the command then fails, as scripts expect."""
    options = Options(vars(arguments), in_shell=True)
    specification, shape = options.specification, options.shape
    order = TableOrder(options.requirements, specification, shape, options.origin)
    if arguments.output is not None:
        check_table_name(arguments.output)
    rows, words = order.design_rows(), words_of(specification)
    if any(row.summary for row in rows):
        if arguments.output is not None:
            order.export(rows, arguments.output)
        title = f"AQL {proportion(rows[0].requirement.aql)}, {words.table_basis(specification)}"
        cells = [shown_row(row.requirement, row.summary, shape, words) for row in rows]
        lines = [title, *aligned([shown_headings(shape, words), *cells])]
        warnings = [warning for row in rows for warning in row.warnings]
        report(arguments.json, [_as_json(row) for row in rows], lines, warnings)
    if refusal := next((row.refusal for row in rows if row.refusal), ""):
        raise InputError(refusal)


def _as_json(row: TableRow) -> dict[str, object]:
    figures = plan_figures(row.summary) if row.summary else NO_PLAN
    return {"aql": float(row.requirement.aql), "rql": float(row.requirement.rql), **asdict(figures)}
