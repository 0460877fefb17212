"""What holds a lot, and which answers to offer. It is a pure function of the lot's sheet."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import takewhile

from asplan_gui.core.errors import InputError
from asplan_gui.core.inspection.queries import Query
from asplan_gui.core.model.numbers import parse_lot_size
from asplan_gui.services.inspection import repairs, slips
from asplan_gui.services.inspection.columns import Cell
from asplan_gui.services.inspection.entries import THE_INSPECTION, THE_NUMBER, QueryCause
from asplan_gui.services.inspection.repairs import Action, Repair
from asplan_gui.services.inspection.sheet import Sheet

_MOST_ANSWERS = 3
_ONLY_REMOVED = (QueryCause.SERIAL_TWICE, QueryCause.CODE_ALONE, QueryCause.BEYOND_SAMPLE)
_PROBABLY_RIGHT = (QueryCause.OTHER_UNIT, QueryCause.EARLIER)

Offers = list[Repair | None]


@dataclass(frozen=True)
class LotQuery:
    """A query about the entries `cells`. `other` is the number of another lot that it involves.

    A query about a value, a sample or the plan has the core's `found`, for the column `column`.
    """

    cause: QueryCause
    cells: tuple[Cell, ...]
    repairs: tuple[Repair, ...]
    other: str = ""
    found: Query | None = None
    column: int = 0


def entry_query(
    sheet: Sheet, neighbours: Mapping[str, Sheet], *, is_skipped: bool = False
) -> LotQuery | None:
    """The first reason why the lot's entries may not be exactly its sample."""
    if (
        is_skipped
        and sheet.last_placed
        and not sheet.is_vouched(THE_INSPECTION, QueryCause.SKIPPED)
    ):
        return _of_skipped_lot(sheet, neighbours)
    return next(_queries(sheet, neighbours), None) if sheet.columns else None


def _queries(sheet: Sheet, neighbours: Mapping[str, Sheet]) -> Iterator[LotQuery]:
    """Each query on the entries. Measuring again fixes any slip, so it is the default offer."""
    again = repairs.start_again(sheet)
    for gap in sheet.gaps:
        give_up = repairs.keep(sheet, gap) if gap.reading else repairs.remove(sheet, gap)
        yield _query(QueryCause.AGAIN, [gap], [give_up])

    for cell in sheet.queried:
        assert cell.cause is not None
        if cell.cause is QueryCause.LABEL_UNCLEAR:
            yield LotQuery(cell.cause, (cell,), repairs.readings_of_label(sheet, cell))
        run = _alike_from(sheet, cell)
        yield _query(cell.cause, run, _answers_for(sheet, run, neighbours))

    if twice := slips.bounce(sheet):
        right = repairs.vouch(sheet, QueryCause.REPEATED, twice)
        yield _query(QueryCause.REPEATED, [twice], [repairs.remove(sheet, twice), right])

    if cut := slips.cut_short(sheet):
        right = repairs.vouch(sheet, QueryCause.CUT_SHORT, cut)
        yield _query(QueryCause.CUT_SHORT, [cut], [repairs.measure_again(sheet, cut), right])

    if surplus := sheet.surplus:
        onward = repairs.next_lot_starts(sheet, surplus[0])
        for number, later in slips.beside(sheet, neighbours, leaves=True):
            if tail := slips.surplus_before(sheet, number):
                onward = repairs.move(sheet, later, tail)
        is_plain = not (sheet.boundaries or slips.repeats(sheet) or slips.can_shift(sheet))
        first = slips.likeliest(sheet, neighbours) or (onward if is_plain else again)
        remove = repairs.remove(sheet, *surplus)
        yield _query(QueryCause.SURPLUS, surplus, [first, remove, onward, again])

    for number, earlier in slips.beside(sheet, neighbours, leaves=False):
        if not sheet.is_vouched(earlier.id, QueryCause.LOT_BEFORE):
            yield from _of_lot_before(sheet, earlier, number)

    if slips.was_left_short(sheet):
        right = repairs.vouch(sheet, QueryCause.SHORT, target=str(sheet.left_at))
        first = slips.likeliest(sheet, neighbours) or again
        yield _query(QueryCause.SHORT, sheet.cells[-1:], [first, again, right])

    if not sheet.is_vouched(sheet.id, QueryCause.SHIFTED) and (moved := slips.evident_shift(sheet)):
        right = repairs.vouch(sheet, QueryCause.SHIFTED, target=sheet.id)
        yield _query(QueryCause.SHIFTED, [moved], [again, right])

    is_named_late = sheet.is_full and len(early := sheet.before_label) == len(sheet.cells)
    if is_named_late and not sheet.is_vouched(THE_NUMBER, QueryCause.NAMED_LATE):
        right = repairs.vouch(sheet, QueryCause.NAMED_LATE, target=THE_NUMBER)
        yield _query(QueryCause.NAMED_LATE, early, [right, repairs.other_lot(sheet, early)])


def _query(cause: QueryCause, cells: Iterable[Cell], offers: Offers, other: str = "") -> LotQuery:
    distinct: dict[Action, Repair] = {}
    for offer in filter(None, offers):
        distinct.setdefault(offer.action, offer)
    return LotQuery(cause, tuple(cells), tuple(distinct.values())[:_MOST_ANSWERS], other)


def _of_skipped_lot(sheet: Sheet, neighbours: Mapping[str, Sheet]) -> LotQuery:
    """The readings may be those of the next lot, whose label was not scanned, or of the last."""
    earlier = (other for _, other in slips.beside(sheet, neighbours, leaves=False))
    back = next((repairs.move(sheet, x, sheet.cells) for x in earlier if not x.is_full), None)
    offers = [repairs.inspect_anyway(sheet), back or repairs.other_lot(sheet, sheet.cells)]
    return _query(QueryCause.SKIPPED, sheet.cells, [*offers, repairs.remove(sheet, *sheet.cells)])


def _of_lot_before(sheet: Sheet, earlier: Sheet, number: int) -> Iterator[LotQuery]:
    """The label between two lots may have come late, or early."""
    right = repairs.vouch(sheet, QueryCause.LOT_BEFORE, target=earlier.id)
    if (tail := slips.surplus_before(earlier, number)) and not slips.unlabelled_lot(earlier):
        move = repairs.move(earlier, sheet, tail)
        moved, first = move.applied_to(sheet), repairs.start_again(sheet)
        if not (sheet.is_full or sheet.left_at or moved.is_exact):
            first = right if slips.explains_own_surplus(earlier) else move
        elif sheet.is_exact:
            is_harmless = slips.explains_own_surplus(earlier) or moved.outcome == sheet.outcome
            first = right if is_harmless else first
        elif moved.is_exact:
            first = move
        yield _query(QueryCause.LOT_BEFORE, tail, [first, right, move], earlier.details.lot)
    elif sheet.is_full and (move_back := slips.moved_back(earlier, sheet, number)):
        yield _query(
            QueryCause.LOT_BEFORE, move_back.cells, [move_back, right], earlier.details.lot
        )
    elif sheet.is_rejected_early and slips.lacked_results(earlier, number):
        # The sample never comes to its end, where its count would show a foreign mark.
        offers: Offers = [repairs.start_again(sheet), right]
        yield _query(QueryCause.LOT_BEFORE, sheet.cells[:1], offers, earlier.details.lot)


def _alike_from(sheet: Sheet, cell: Cell) -> list[Cell]:
    """The run of readings that are queried for the cell's cause, so that one answer serves all."""
    if cell.result.value is None or cell.cause not in (*_PROBABLY_RIGHT, QueryCause.WRONG_UNIT):
        return [cell]
    alike = takewhile(lambda c: c.cause is cell.cause and c.result.value is not None, sheet.queried)
    return list(alike)


def _answers_for(sheet: Sheet, run: Sequence[Cell], neighbours: Mapping[str, Sheet]) -> Offers:
    """The repairs to offer for an entry that is queried by itself."""
    cell, text = run[0], run[0].result.text
    remove, right = repairs.remove(sheet, *run), repairs.confirm(sheet, *run)
    as_lot = repairs.as_lot_number(sheet, cell) if repairs.can_name(text) else None
    as_name = repairs.as_detail(sheet, cell, Action.AS_NAME) if as_lot else None
    again = repairs.measure_again(sheet, cell)
    if _may_be_size(sheet, cell):
        return [repairs.as_detail(sheet, cell, Action.AS_SIZE), right, remove]
    match cell.cause:
        case QueryCause.SHIFTED | QueryCause.NOT_A_COUNT:
            likeliest = slips.likeliest(sheet, neighbours) or slips.shift_at(sheet, cell)
            return [likeliest, again, right, remove]
        case QueryCause.MAYBE_LOT:
            return [as_lot, right, remove]
        case QueryCause.MAYBE_NAME if sheet.details.inspector and not right:
            return [remove, as_name, as_lot]
        case QueryCause.MAYBE_NAME:
            return [as_name, right or as_lot, remove]
        case QueryCause.TWO_LABELS:
            return [Repair(Action.THIS_LOT, (cell,), remove.steps, sheet.details.lot), as_lot]
        case QueryCause.FILE:
            # A first answer that is given without a look must not count an item twice.
            return [remove, Repair(Action.TAKE_FILE, (cell,))]
        case QueryCause.NO_READING:
            return [again, remove]
        case QueryCause.STRAY_LABEL:
            return [remove, as_name, Repair(Action.CHOOSE_PART)]
    without = remove.applied_to(sheet)
    match cell.cause:
        case QueryCause.OTHER_UNIT | QueryCause.EARLIER if right:
            return [remove, right] if without.is_exact else [right, remove]
        case QueryCause.EARLIER if cell.result.note:
            # Another station put the lot on hold, and its reasons are not known here.
            return [repairs.start_again(sheet), remove]
        case QueryCause.TEXT | QueryCause.EARLIER:
            heads_run = without.surplus or any(
                c.cause is QueryCause.EARLIER for c in without.queried
            )
            is_label = not sheet.details.lot or (heads_run and any(map(str.isdigit, text)))
            is_lost = sheet.left_at and not without.is_full
            return [as_lot if is_label else again if is_lost else remove, remove, as_lot, as_name]
    if len(run) > 1 or cell.cause in _ONLY_REMOVED:
        return [remove]
    is_needless = without.is_full and cell.cause is not QueryCause.TEXT_BESIDE
    last = None if sheet.details.lot else as_lot
    return [remove if is_needless else again, again, right, remove, last]


def _may_be_size(sheet: Sheet, cell: Cell) -> bool:
    if cell is sheet.cells[0] and any(column.plan.origin.is_by_size for column in sheet.columns):
        with suppress(InputError):
            size = parse_lot_size(cell.result.text)
            return size > 0 and (sheet.details.size is None or cell.cause is QueryCause.MAYBE_SIZE)
    return False
