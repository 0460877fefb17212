"""What a person can do about an entry. A repair is the steps that it would put on the tape."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from enum import Enum, auto

from msgspec.structs import replace as changed

from asplan_gui.core.model.numbers import parse_lot_size, plain
from asplan_gui.core.model.specification import MAX_TEXT_LENGTH
from asplan_gui.services.inspection.columns import Cell
from asplan_gui.services.inspection.entries import (
    THE_INSPECTION,
    Add,
    Detail,
    Insert,
    QueryCause,
    Remove,
    Replace,
    Result,
    Step,
    Vouch,
)
from asplan_gui.services.inspection.sheet import Sheet, after

OF_A_LABEL = ("lot", "size", "supplier", "purchase_order")
_UNUSABLE = (
    QueryCause.WRONG_UNIT,
    QueryCause.NOT_POSITIVE,
    QueryCause.NOT_A_COUNT,
    QueryCause.NO_MARKS,
    QueryCause.BEYOND_SAMPLE,
)


class Action(Enum):
    """What a button does."""

    # On any entry.
    REMOVE = auto()
    AGAIN = auto()
    INSERT = auto()
    NEXT_LOT = auto()
    RIGHT = auto()
    # Where a query suggests it.
    START_AGAIN = auto()
    USE_VALUE = auto()
    MOVE = auto()
    OTHER_LOT = auto()
    THIS_LOT = auto()
    AS_LOT = auto()
    AS_NAME = auto()
    AS_SIZE = auto()
    AS_LABEL = auto()
    INSPECT_ANYWAY = auto()
    # These need a dialog, or have no steps.
    CHOOSE_PART = auto()
    OPEN_PLAN = auto()
    PRACTISE = auto()
    RENUMBER = auto()
    RETEST = auto()
    OTHER_GAUGE = auto()
    KEEP_GAUGE = auto()
    RESUME = auto()
    HOLD_TAG = auto()
    DISPOSITION = auto()
    TRY_AGAIN = auto()
    TAKE_FILE = auto()

    @property
    def key(self) -> "Action":
        """The general repair that this action is a case of, and whose shortcut key it shares."""
        cases = {
            Action.START_AGAIN: Action.AGAIN,
            Action.AS_LOT: Action.NEXT_LOT,
            Action.OTHER_LOT: Action.NEXT_LOT,
            Action.MOVE: Action.NEXT_LOT,
            Action.RETEST: Action.RIGHT,
            Action.TAKE_FILE: Action.RIGHT,
        }
        return cases.get(self, self)


@dataclass(frozen=True)
class Repair:
    """An action with its tape steps. `cells` are its subject, and `text` a value or lot number.

    A repair that `hands_on` results begins another lot with them, numbered `text` if that is given.
    """

    action: Action
    cells: tuple[Cell, ...] = ()
    steps: tuple[Step, ...] = ()
    text: str = ""
    hands_on: tuple[Result, ...] | None = None

    def applied_to(self, sheet: Sheet) -> Sheet:
        """The sheet as it would become."""
        return after(sheet, self.steps)


def ids_of(cells: Sequence[Cell]) -> tuple[str, ...]:
    """The ids of the cells' results."""
    return tuple(cell.result.id for cell in cells)


def can_name(text: str) -> bool:
    """Whether the text is fit to be a lot number or a name."""
    return 0 < len(text) <= MAX_TEXT_LENGTH and text.isprintable()


def remove(sheet: Sheet, *cells: Cell) -> Repair:
    """Remove the cells. Later results move up."""
    return Repair(Action.REMOVE, cells, (Remove(sheet.id, ids_of(cells)),))


def measure_again(sheet: Sheet, cell: Cell) -> Repair:
    """The next result takes this one's place. Until then, a usable value stays."""
    gaps = (
        changed(x.result, value=x.result.value if x.reading else None, cause=QueryCause.AGAIN)
        for x in sheet.marked_with(cell)
    )
    return Repair(Action.AGAIN, (cell,), tuple(Replace(sheet.id, gap.id, gap) for gap in gaps))


def keep(sheet: Sheet, cell: Cell) -> Repair:
    """Keep the reading, and do not measure it again after all."""
    kept = (changed(each.result, cause=None) for each in sheet.marked_with(cell))
    return Repair(Action.RIGHT, (cell,), tuple(Replace(sheet.id, each.id, each) for each in kept))


def start_again(sheet: Sheet, column: int | None = None) -> Repair:
    """Remove every result of the lot, or of one column."""
    if column is not None and len(sheet.columns) > 1:
        cells = sheet.columns[column].cells
        return Repair(Action.START_AGAIN, cells, (Remove(sheet.id, ids_of(cells), stay=True),))
    # No result of the lot before can be among those that are measured anew.
    others = Vouch(
        sheet.id, tuple(each.other for _, each in sheet.boundaries), QueryCause.LOT_BEFORE
    )
    return Repair(Action.START_AGAIN, sheet.cells, (Remove(sheet.id, ids_of(sheet.cells)), others))


def insert(sheet: Sheet, before: Cell | None, *, is_mark: bool = False) -> Repair:
    """The next result goes in before this one, or at the end. Later ones move down."""
    step = Insert(sheet.id, before.result.id if before else "", is_mark)
    return Repair(Action.INSERT, (before,) if before else (), (step,))


def vouch(sheet: Sheet, cause: QueryCause, *cells: Cell, target: str = "") -> Repair:
    """Answer that these cells, or some other `target`, are right in spite of the query."""
    return Repair(
        Action.RIGHT, cells, (Vouch(sheet.id, (target,) if target else ids_of(cells), cause),)
    )


def confirm(sheet: Sheet, *cells: Cell) -> Repair | None:
    """Answer that the queried cells are right. None if they have no usable value."""
    cause = cells[0].cause
    if cause is None or cause in _UNUSABLE or cells[0].result.value is None:
        return None
    return keep(sheet, cells[0]) if cause is QueryCause.AGAIN else vouch(sheet, cause, *cells)


def use_value(sheet: Sheet, cell: Cell, value: Decimal) -> Repair:
    """Replace the reading with the suggested value."""
    old = cell.result
    result = Result(old.id, plain(value), value, old.number, serial=old.serial, column=old.column)
    step = Replace(sheet.id, old.id, changed(result, is_suggested=True))
    return Repair(Action.USE_VALUE, (cell,), (step,), plain(value))


def move(source: Sheet, target: Sheet, cells: Sequence[Cell]) -> Repair:
    """Move these results to the neighbouring lot `target`."""
    steps = Remove(source.id, ids_of(cells)), Add(target.id, _handed_on(cells), moved=True)
    return Repair(Action.MOVE, tuple(cells), steps, target.details.lot)


def other_lot(sheet: Sheet, cells: Sequence[Cell], action: Action = Action.OTHER_LOT) -> Repair:
    """Move these results to a new lot, whose label was never scanned."""
    return Repair(action, tuple(cells), (Remove(sheet.id, ids_of(cells)),), "", _handed_on(cells))


def next_lot_starts(sheet: Sheet, cell: Cell) -> Repair:
    """Move this result and all later ones to a new lot."""
    return other_lot(sheet, sheet.cells[sheet.cells.index(cell) :], Action.NEXT_LOT)


def as_lot_number(sheet: Sheet, cell: Cell) -> Repair:
    """The entry was a label: this lot's if that has none, and else the next lot's."""
    text, later = cell.result.text, sheet.cells[sheet.cells.index(cell) :]
    if not sheet.details.lot or (cell.cause is QueryCause.TWO_LABELS and cell is sheet.cells[0]):
        steps: tuple[Step, ...] = Remove(sheet.id, ids_of([cell])), Detail(sheet.id, "lot", text)
        steps += tuple(step for each in cell.result.readings for step in _as_label(sheet, each))
        return Repair(Action.AS_LOT, (cell,), steps, text)
    step = Remove(sheet.id, ids_of(later))
    return Repair(Action.AS_LOT, (cell,), (step,), text, _handed_on(later[1:]))


def as_detail(sheet: Sheet, cell: Cell, action: Action) -> Repair:
    """The entry was the inspector's name, or the lot's size."""
    text = cell.result.text
    detail = Detail(sheet.id, "inspector", text)
    if action is Action.AS_SIZE:
        detail = Detail(sheet.id, "size", parse_lot_size(text))
    return Repair(action, (cell,), (Remove(sheet.id, ids_of([cell])), detail), text)


def inspect_anyway(sheet: Sheet) -> Repair:
    """Inspect a lot that was to be skipped."""
    return Repair(
        Action.INSPECT_ANYWAY, (), (Vouch(sheet.id, (THE_INSPECTION,), QueryCause.SKIPPED),)
    )


def readings_of_label(sheet: Sheet, cell: Cell) -> tuple[Repair, ...]:
    """Take one of an unclear label's two likeliest readings, or keep the details as they are."""
    readings, gone = cell.result.readings, remove(sheet, cell)
    names = {name for each in readings for name in each}
    offers = (
        Repair(
            Action.AS_LABEL,
            (cell,),
            (*gone.steps, *_as_label(sheet, each, names)),
            " · ".join(map(str, each.values())),
        )
        for each in readings[:2]
    )
    return (*offers, gone)


def _as_label(
    sheet: Sheet, label: dict[str, str | int], names: Collection[str] = OF_A_LABEL
) -> Iterator[Detail]:
    """The steps that give the lot these of a label's details, and blank those that it lacks."""
    for name in (each for each in OF_A_LABEL if each in names):
        yield Detail(sheet.id, name, label.get(name, None if name == "size" else ""))


def _handed_on(cells: Sequence[Cell]) -> tuple[Result, ...]:
    return tuple(cell.result for cell in cells if cell.cause is not QueryCause.AGAIN)
