"""A failed item's class and its defect code."""

from decimal import Decimal

from msgspec.structs import replace as changed

from asplan_gui.core.model.specification import DefectClass
from asplan_gui.services.inspection.columns import Cell, column_for
from asplan_gui.services.inspection.entries import QueryCause, Result
from asplan_gui.services.inspection.sheet import Sheet

PASS, FAIL = "pass", "fail"
CLASS_KEYS = dict(zip(DefectClass, ("Ctrl+F12", "F12", "Shift+F12"), strict=True))


def visual_columns(sheet: Sheet) -> dict[DefectClass, int]:
    """The column of each class, the worst first, if the visual inspection has several."""
    given = [column.plan.specification for column in sheet.columns]
    found = {each.defect_class: at for at, each in enumerate(given) if each.is_visual}
    return {each: found[each] for each in DefectClass if each in found} if len(found) > 1 else {}


def for_each_class(mark: Result, sheet: Sheet) -> tuple[Result, ...]:
    """One mark judges an item for the whole visual inspection: it fails in one class at most."""
    if not (mark.is_mark and mark.cause is None and (columns := visual_columns(sheet))):
        return (mark,)
    named = next((each for each in DefectClass if each == mark.text.casefold()), None)
    gaps, last = [gap.column for gap in sheet.gaps], sheet.last_placed
    due = gaps[0] if gaps else column_for(mark, sheet.columns, last and last.column)
    if named is None and due not in (None, *columns.values()):
        return (mark,)
    failing = _column_of(named or DefectClass.MAJOR, columns)
    if named is None and mark.column in columns.values():
        failing = mark.column or 0
    places = [at for at in columns.values() if at in gaps or sheet.columns[at].wants_more]
    if not places and due is None:
        places = list(columns.values())
    good = changed(mark, text=PASS, value=Decimal(0))
    marks = [
        changed(mark if at == failing else good, id=f"{mark.number}.{at}", column=at)
        for at in places
    ]
    if mark.value and failing not in places:
        # The plan does not count this defect, but nobody may overlook it.
        marks.append(changed(mark, id=f"{mark.number}.{failing}", cause=QueryCause.BEYOND_SAMPLE))
    return tuple(marks) or (mark,)


def _column_of(named: DefectClass, columns: dict[DefectClass, int]) -> int:
    """A class that the part lacks counts as the next worse one, or else as its worst."""
    order = list(DefectClass)
    worse = [each for each in columns if order.index(each) <= order.index(named)]
    return columns[worse[-1] if worse else next(iter(columns))]


def failures_in(cell: Cell, sheet: Sheet) -> int:
    """How many failed items or defects the cell stands for."""
    if cell.column is None or cell.reading is None:
        return 0
    given = sheet.columns[cell.column].plan.specification
    return int(
        cell.reading.value if given.by_attributes else not given.contains(cell.reading.value)
    )


def cell_to_code(sheet: Sheet) -> Cell | None:
    """The latest failure that lacks a code, or else the last entry, whose code can be changed."""
    failed = [cell for cell in reversed(sheet.cells) if failures_in(cell, sheet)]
    is_last = bool(failed) and failed[0].result.number == sheet.cells[-1].result.number
    if is_last and failures_in(failed[0], sheet) == 1:
        return failed[0]
    return next((x for x in failed if len(x.result.codes) < failures_in(x, sheet)), None)


def with_code(cell: Cell, sheet: Sheet, code: str) -> Result:
    """The cell's result with this code. It never has more codes than failures."""
    return changed(cell.result, codes=(*cell.result.codes, code)[-failures_in(cell, sheet) :])
