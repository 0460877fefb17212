"""A lot's entries as a grid of items and characteristics, and the repairs on any one of them."""

from bisect import bisect_right
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field

from asplan_gui.core.errors import InputError
from asplan_gui.records.events import Status
from asplan_gui.services.inspection import repairs
from asplan_gui.services.inspection.columns import Cell
from asplan_gui.services.inspection.entries import QueryCause
from asplan_gui.services.inspection.lots import BenchLot
from asplan_gui.services.inspection.repairs import Action, Repair
from asplan_gui.services.inspection.sheet import Sheet
from asplan_gui.services.records.history import progress_text
from asplan_gui.text.language import tr
from asplan_gui.text.plans import sample_name
from asplan_gui.text.words import words_of

ON_ANY_ENTRY = (Action.AGAIN, Action.REMOVE, Action.INSERT, Action.NEXT_LOT, Action.RIGHT)
_MOVING = (Action.REMOVE, Action.INSERT, Action.NEXT_LOT)
_LONGEST_SHOWN = 40
_SIGNS = {
    Status.ACCEPT: ("✓ ", "good"),
    Status.REJECT: ("✗ ", "bad"),
    Status.NEXT_SAMPLE: ("+ ", "caution"),
}


@dataclass(slots=True)
class Row:
    """One item's cells by their columns or, with no `item`, one loose cell."""

    item: int | None
    cells: dict[int, Cell] = field(default_factory=dict)


def rows_of(sheet: Sheet, due: int | None = None) -> list[Row]:
    """A loose cell has a row of its own, below the item after which it came.

    The item that is `due` has a row even before its first result.
    """
    items = {} if due is None else {due: Row(due)}
    loose: dict[int, list[Row]] = {}
    last = -1
    for cell in sheet.cells:
        if cell.column is None:
            loose.setdefault(last, []).append(Row(None, {0: cell}))
        else:
            if (row := items.get(cell.item)) is None:
                row = items[cell.item] = Row(cell.item)
            row.cells[cell.column] = cell
            last = cell.item if cell.item > last else last
    rows = loose.get(-1, [])
    for item in sorted(items):
        rows.append(items[item])
        rows += loose.get(item, ())
    return rows


def place_in_view(
    rows: Sequence[Row], marked: Collection[str], due: tuple[int, int] | None
) -> tuple[int, int]:
    """The row and column of the first entry with a `marked` id, or of that `due`, or the last."""
    for at, row in enumerate(rows if marked else ()):
        for column, cell in row.cells.items():
            if cell.result.id in marked:
                return at, column
    return (row_number(rows, due[0]), due[1]) if due else (len(rows) - 1, 0)


def row_number(rows: Sequence[Row], item: int) -> int:
    """The index of the item's row. The search runs from the end, where it usually is."""
    return next(at for at in reversed(range(len(rows))) if rows[at].item == item)


def heading_of(sheet: Sheet, at: int, lot: BenchLot | None) -> tuple[str, str]:
    """A column's heading and colour name. Given the `lot`, it shows status and progress too."""
    column = sheet.columns[at]
    name = column.plan.specification.characteristic
    if lot is None or lot.record is None or lot.needs_size:
        return f"{name}\n", "text"
    status = Status.OPEN if column.lot.keeps_measuring else lot.record.characteristics[at].status
    # While the lot is on hold, any column may have a neighbour's readings.
    is_queried = lot.query is not None and status is not Status.REJECT
    sign, ink = _SIGNS.get(Status.OPEN if is_queried else status, ("", "text"))
    return f"{name}\n{sign}{progress_text(column.taken)}", ink


def row_name(row: Row, sheet: Sheet) -> str:
    """The item's number, or the numbers that a count is of, and any serial number."""
    if row.item is None:
        return "?"
    items = min((c.reading.items if c.reading else 1 for c in row.cells.values()), default=1)
    number = str(row.item + 1) if items == 1 else f"{row.item + 1}–{row.item + items}"
    return f"{number}  {sheet.serials.get(row.item, '')}".strip()


def cell_text(cell: Cell, sheet: Sheet) -> str:
    """A reading, a mark or a count. A loose entry stands as it came."""
    if cell.column is None:
        return cell.result.text[:_LONGEST_SHOWN].expandtabs(1)
    if cell.reading is None:
        return tr("to measure")
    text = words_of(sheet.columns[cell.column].plan).counted(cell.reading.value, cell.reading.items)
    # With one column, the codes stand in the note beside it.
    return " ".join([text, *cell.result.codes[:3] * (len(sheet.columns) > 1)])


def cell_note(cell: Cell, sheet: Sheet, is_asked: bool = False) -> tuple[str, str, str]:
    """A symbol for the cell, the same in words, and the name of their colour."""
    if cell.column is None or cell.reading is None:
        if cell.is_extra and sheet.columns:
            is_kept = bool(sheet.tolerated)
            return ("", tr("not used"), "muted") if is_kept else ("?", tr("too many"), "caution")
        return ("?", tr("not used"), "caution") if cell.column is None else ("", "", "caution")
    column = sheet.columns[cell.column]
    if cell.cause or is_asked:
        return (
            "?",
            tr("to measure") if cell.cause is QueryCause.AGAIN else tr("check this"),
            "caution",
        )
    if not column.plan.specification.contains(cell.reading.value):
        words = ", ".join(cell.result.codes) or (
            "" if column.by_attributes else tr("outside limit")
        )
        return "✗", words, "bad"
    if cell.item >= column.lot.needed:
        return "", tr("not used"), "muted"
    if cell.reading.is_converted:
        return "", cell.reading.typed, "muted"
    stage = (
        0 if column.plan.is_sequential else bisect_right(column.plan.cumulative_sizes, cell.item)
    )
    return "", sample_name(stage) if stage else "", "text"


def preview_of(lot: BenchLot) -> Sheet | None:
    """The grid as the query's first answer would leave it, if that answer moves entries."""
    first = lot.query.repairs[0] if lot.query and lot.query.repairs else None
    if first is None or first.action.key not in _MOVING or lot.sheet.gaps or lot.trouble:
        return None
    return first.applied_to(lot.sheet)


def repair_of(action: Action, lot: BenchLot, chosen: Cell | None) -> Repair:
    """The repair for an action on the `chosen` cell or, with none, on the queried cell."""
    sheet, query = lot.sheet, lot.query
    asked = query.cells if query else ()
    if chosen is None or (chosen in asked[:1] and action is Action.RIGHT):
        # The first answer has a key of its own, so a later one of this kind comes before it.
        offered = (r for r in reversed(query.repairs if query else ()) if r.action.key is action)
        if repair := next(offered, None):
            return repair
    own = (cell for cell in (chosen, *asked[:1]) if cell in sheet.cells)
    if (cell := next(own, None)) is None:
        raise InputError(tr("To repair an entry, click it, or choose it with Page Up."))
    if action is Action.AGAIN:
        if cell.is_extra:
            raise InputError(
                tr("That entry has no place in the sample. Remove it, or an earlier one.")
            )
        return repairs.measure_again(sheet, cell)
    if action is Action.REMOVE:
        return repairs.remove(sheet, *sheet.marked_with(cell))
    if action is Action.INSERT:
        return repairs.insert(sheet, cell, is_mark=cell.result.is_mark)
    if action is Action.NEXT_LOT:
        is_label = cell.result.value is None and repairs.can_name(cell.result.text)
        return (
            repairs.as_lot_number(sheet, cell) if is_label else repairs.next_lot_starts(sheet, cell)
        )
    if right := repairs.confirm(sheet, cell):
        return right
    raise InputError(
        tr("Only an entry that is in question, and is a usable reading, can be confirmed.")
    )
