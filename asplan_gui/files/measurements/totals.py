"""Queries about values that may not be readings: totals, limits and hidden cells."""

from collections.abc import Iterator, Sequence
from itertools import takewhile

import numpy as np

from asplan_gui.core import progress
from asplan_gui.core.arrays import Floats
from asplan_gui.core.model.specification import Specification
from asplan_gui.files.measurements.cells import (
    decimals_of,
    is_number,
    is_plain,
    rough_value,
)
from asplan_gui.files.measurements.file_queries import FileQuery, Weight, rows_text
from asplan_gui.files.measurements.layout import Table
from asplan_gui.files.measurements.selection import Place
from asplan_gui.files.measurements.vocabulary import names_no_reading
from asplan_gui.text.figures import quoted
from asplan_gui.text.language import tr

_MOST_FOOTER_ROWS, _LEAST_AVERAGED = 6, 3
# A true reading may equal the mean of the others. It is asked about if that happens less often.
_BY_CHANCE = 0.02
# Deviations of either sign may add up to a reading's size. A sum of readings is far above each.
_SUM_TOWERS = 2.5


def of_hidden_cells(table: Table, places: Sequence[Place]) -> Iterator[FileQuery]:
    """Queries for values that are out of line, hidden, merged, struck out or commented on."""
    layout = table.sheet.layout
    if layout.unplaced_rows and (rows := layout.unplaced_rows & {row.number for row, _ in places}):
        text = tr(
            "These rows have more or fewer values than the others, and nothing shows which "
            "column each value is in: {rows}."
        )
        yield FileQuery(text.format(rows=rows_text(rows)), rows=rows, weight=Weight.STOPS)
    if not (layout.hidden_rows or layout.hidden_columns or layout.covered or layout.remarked):
        return
    cells = [(row.number, column) for row, column in places]
    if rows := frozenset(row for row, _ in cells) & layout.hidden_rows:
        text = tr("Rows {rows} are hidden or filtered out.")
        yield FileQuery(text.format(rows=rows_text(rows)), "hidden", rows, Weight.STOPS, True)
    if rows := frozenset(row for row, _ in layout.covered.intersection(cells)):
        text = tr("Rows {rows} have a value under a merged cell.")
        yield FileQuery(text.format(rows=rows_text(rows)), "covered", rows, Weight.STOPS, True)
    if rows := frozenset(row for row, _ in layout.remarked.intersection(cells)):
        text = tr("Rows {rows} have a value that is struck out or has a comment.")
        yield FileQuery(text.format(rows=rows_text(rows)), rows=rows)
    if any(column in layout.hidden_columns for _, column in places):
        yield FileQuery(tr("The readings are in a hidden column."), "hidden column")
    taken = set(cells)
    if merged := {row - 1 for row, column in layout.covered - taken if (row - 1, column) in taken}:
        text = tr(
            "Rows {rows} have a cell that is merged with the next, so a reading may be missing."
        )
        yield FileQuery(text.format(rows=rows_text(merged)), "merged")


def of_totals(table: Table, places: Sequence[Place], in_column: bool) -> Iterator[FileQuery]:
    """A query for a total, found by its formula or by arithmetic, with or without a label."""
    cells = [row.cell(column) for row, column in places]
    is_all_plain = all(map(is_plain, cells))
    named = [] if is_all_plain else [at for at in places if at[0].cell(at[1])[:1] == "="]
    values = np.array(cells if is_all_plain else list(map(rough_value, cells)), dtype=float)
    formulas = table.sheet.layout.formulas
    computed = list(takewhile(lambda at: (at[0].number, at[1]) in formulas, reversed(places)))[::-1]
    if found := named or (computed if 2 * len(computed) < len(places) else []):
        text = tr("Row {row}, {text}, is a formula that looks like a summary, and not a reading.")
    elif found := list(places[len(places) - _footer_length(places, values) :]):
        text = tr("Row {row}, {text}, is the mean or the sum of the values before it.")
    else:
        return
    row, column = found[0]
    rows = frozenset(row.number for row, _ in found) if in_column else frozenset()
    weight = (
        Weight.STOPS
        if named or computed or _places_of(found[0]) > _places_of(places[0]) + 1
        else Weight.WARNS
    )
    yield FileQuery(
        text.format(row=row.number, text=quoted(row.cell(column))), "total", rows, weight, in_column
    )


def of_leading_limits(places: Sequence[Place], specification: Specification) -> Iterator[FileQuery]:
    """A query if the first values are the plan's limits, as on many inspection sheets."""
    first = [rough_value(row.cell(column)) for row, column in places[:3]]
    limits = [float(limit) for limit in specification.limits]
    if len(limits) == 2 and set(limits) <= set(first) and len(places) > len(first):
        text = tr("The first values are the plan's limits, and hardly readings.")
        yield FileQuery(text, "leading limits", weight=Weight.STOPS)


def of_rows_above(table: Table, places: Sequence[Place]) -> Iterator[FileQuery]:
    """A query if a row above the table, skipped as export details, looks like a reading."""
    row, column = places[0]
    first = rough_value(row.cell(column))
    for above in table.above if first else ():
        value = rough_value(above.cell(column)) if is_number(above.cell(column)) else None
        like = value and first and _places_of((above, column)) > 0 and abs(value / first - 1) < 0.2
        if like and not names_no_reading(above.cell(0)):
            text = tr("Row {row}, above the table, also holds a value like the readings.")
            yield FileQuery(text.format(row=above.number), "above")
            return


def _footer_length(places: Sequence[Place], values: Floats) -> int:
    """The number of trailing cells from a mean or a sum onwards, or 0."""
    progress.checkpoint()
    for length in range(min(_MOST_FOOTER_ROWS, len(places) - _LEAST_AVERAGED), 0, -1):
        before, last, decimals = values[:-length], values[-length], _places_of(places[-length])
        step, spread = 10.0**-decimals, float(before.std())
        rounding, gap = 0.5001 * step, abs(float(before.mean()) - last)
        if spread > 0 and gap <= rounding:
            if decimals > max(map(_places_of, places[:-length][:50])):
                return length
            if any(_is_deviation(before, place) for place in places[len(before) + 1 :]):
                return length
            # The normal density at the mean is 0.4. A mean with no remainder is n times rarer.
            is_exact = gap <= 1e-12 * max(abs(last), spread)
            chance = 0.4 * step / (spread * (len(before) if is_exact else 1))
            # Further up, there are more rows that could match by chance.
            if length == 1 and chance < _BY_CHANCE:
                return length
        towers = abs(last) > _SUM_TOWERS * np.abs(before).max()
        if towers and abs(float(before.sum()) - last) <= rounding:
            return length
    return 0


def _is_deviation(values: Floats, place: Place) -> bool:
    """Whether a cell is the values' standard deviation or range, as far as its digits go."""
    value, rounding = rough_value(place[0].cell(place[1])), 0.5001 * 10.0 ** -_places_of(place)
    figures = (values.std(ddof=1), values.std(), np.ptp(values))
    return value is not None and any(abs(figure - value) <= rounding for figure in figures)


def _places_of(place: Place) -> int:
    return decimals_of(place[0].cell(place[1]))
