"""A column that says of each item whether it passed a characteristic."""

from decimal import Decimal

from asplan_gui.core.errors import InputError
from asplan_gui.core.model.reading import Reading
from asplan_gui.files.measurements.cells import is_number
from asplan_gui.files.measurements.layout import Table
from asplan_gui.files.measurements.reader import Extract
from asplan_gui.files.measurements.vocabulary import key_of, passes
from asplan_gui.text.figures import quoted
from asplan_gui.text.language import tr, trn


def marks_in(table: Table, name: str) -> Extract | None:
    """The named pass/fail column, or None if absent or empty. 0 and 1 are refused as ambiguous."""
    if not (columns := table.named(name)):
        return None
    if len(columns) > 1:
        raise InputError(tr("Several columns are headed {name}.").format(name=quoted(name)))
    # The data begin at the first row with a number, and an item above that must not be lost.
    for row in [] if table.has_units_row else table.heading_rows[1:]:
        if passes(cell := row.cell(columns[0])) is not None and key_of(cell) != key_of(name):
            text = tr("{name}, row {row}: {text} has no number beside it. Number each item.")
            raise InputError(text.format(name=name, row=row.number, text=quoted(cell)))
    cells = [(row.number, row.cell(columns[0])) for row in table.data]
    while cells and not cells[-1][1]:
        cells.pop()
    marks = []
    for number, cell in cells:
        if is_number(cell) or (passed := passes(cell)) is None:
            text = tr(
                "{name}, row {row}: {text} is neither pass nor fail. Write one of those words."
            )
            raise InputError(text.format(name=name, row=number, text=quoted(cell)))
        marks.append(Reading(cell, Decimal(not passed)))
    origin = trn(
        "{count} item from column {label}.", "{count} items from column {label}.", "count"
    ).format(count=len(marks), label=table.label(columns[0]))
    return Extract(marks, origin, [], []) if marks else None
