"""Rows below the readings that are, by arithmetic, their mean, s, range or the like."""

import re
from collections.abc import Sequence

import numpy as np

from asplan_gui.core.arrays import Floats
from asplan_gui.files.measurements.cells import decimals_of, is_number, rough_value
from asplan_gui.files.measurements.grid import Row
from asplan_gui.files.measurements.layout import Table
from asplan_gui.files.measurements.vocabulary import key_of, names_no_reading

_MOST_ROWS, _LEAST_READINGS = 12, 2
_SYMBOLS = re.compile(r"(x|x̄|x̅|µ|μ|s|σ|ν|v|cv|r|n)\W*")
_SPREADS = {"s", "sigma", "range", "variation"}
# An unlabelled spread must lie this many ranges away from the readings.
_APART = 10


def closing_rows(table: Table, rows: Sequence[Row], column: int) -> int:
    """How many of the last rows only sum up those above them. If in doubt, none do."""
    most = min(_MOST_ROWS, len(rows) - _LEAST_READINGS)
    if most < 1 or not _could_close(rows[-1], rows[0], column):
        return 0
    values = np.array([rough_value(row.cell(column)) for row in rows], dtype=float)
    for count in range(most, 0, -1):
        readings, closing = values[:-count], rows[-count:]
        if not np.isnan(readings).any() and _sum_up(
            table, rows[:-count], readings, closing, column
        ):
            return count
    return 0


def _could_close(last: Row, first: Row, column: int) -> bool:
    """The quick test, which spares nearly every file the arithmetic."""
    if label := _label(last, column):
        return _form(label) != _form(_label(first, column))
    ours, theirs = (rough_value(row.cell(column)) or 0 for row in (last, first))
    return abs(ours) < abs(theirs) / 2


def _sum_up(
    table: Table, above: Sequence[Row], readings: Floats, closing: Sequence[Row], column: int
) -> bool:
    items = {_form(_label(row, column)) for row in above[-50:]}
    are_numbered = all("0" in each or not each for each in items)
    # The machine may have worked from more digits than it prints.
    step = 10.0 ** -max(decimals_of(row.cell(column)) for row in above[-50:])
    figures, found, are_all_known = _figures(readings, step), set[str](), True
    for row in closing:
        cell, label = row.cell(column), _label(row, column)
        if label and "0" in _form(label) and _form(label) in items:
            return False
        if not is_number(cell):
            # A block of statistics may have headings of its own, or a title.
            if cell in table.headings(column) or (label and not cell and are_numbered):
                continue
            return False
        is_known = names_no_reading(label) or (are_numbered and _SYMBOLS.fullmatch(key_of(label)))
        value, rounding = rough_value(cell) or 0, 0.5001 * 10.0 ** -decimals_of(cell)
        fitting = (
            name
            for name, (figure, slack) in figures.items()
            if name not in found and abs(figure - value) <= rounding + slack * bool(label)
        )
        if (name := next(fitting, None)) is None:
            return False
        is_apart = np.abs(readings - value).min() > _APART * np.ptp(readings)
        if not (is_known or name == "mean" or (name in _SPREADS and is_apart)):
            return False
        found.add(name)
        are_all_known &= bool(is_known)
    return bool(found) and (are_all_known or ("mean" in found and bool(found & _SPREADS)))


def _figures(readings: Floats, step: float) -> dict[str, tuple[float, float]]:
    """Each statistic, and how far the readings' own rounding can have moved it."""
    mean, s = float(readings.mean()), float(readings.std(ddof=1))
    per_cent = 100 / abs(mean) if mean else 0
    return {
        "mean": (mean, step / 2),
        "s": (s, step / 2),
        "sigma": (float(readings.std()), step / 2),
        "range": (float(np.ptp(readings)), step),
        "variation": (s * per_cent, step / 2 * per_cent),
        "least": (float(readings.min()), 0),
        "most": (float(readings.max()), 0),
        "median": (float(np.median(readings)), step / 2),
        "sum": (float(readings.sum()), 0),
        "count": (len(readings), 0),
    }


def _label(row: Row, column: int) -> str:
    return next(filter(None, row.cells[:column]), "")


def _form(label: str) -> str:
    return re.sub("[0-9]+", "0", label[:200])
