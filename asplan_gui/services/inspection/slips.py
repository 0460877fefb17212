"""Which slip a lot's entries point to: a bounce, a repeat, a skipped reading or a misplaced label.

Most of this only chooses the repair that is offered first. Counts are what hold a lot.
"""

from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from itertools import pairwise

import numpy as np

from asplan_gui.core.inspection.shifts import Shift, find_shift
from asplan_gui.core.inspection.slips import gauge_step
from asplan_gui.services.inspection import repairs
from asplan_gui.services.inspection.columns import Cell
from asplan_gui.services.inspection.entries import Add, QueryCause
from asplan_gui.services.inspection.repairs import Repair
from asplan_gui.services.inspection.sheet import Sheet, after

# A gauge that bounces repeats its reading within this time, which no inspector keeps up.
_BOUNCE_SECONDS, _HUMAN_SHARE = 0.5, 0.75
# The searches for a repair run at every entry of a lot on hold, so they are bounded.
_MOST_REPEATS_TRIED, _MOST_CELLS_SEARCHED, _MOST_COMPARED = 8, 2000, 20_000


def likeliest(sheet: Sheet, neighbours: Mapping[str, Sheet]) -> Repair | None:
    """The one slip that explains why the entries are not a sample, if one stands out."""
    is_searched = len(sheet.cells) <= _MOST_CELLS_SEARCHED
    return next(filter(None, _explanations(sheet, neighbours)), None) if is_searched else None


def _explanations(sheet: Sheet, neighbours: Mapping[str, Sheet]) -> Iterator[Repair | None]:
    yield _repeat_to_remove(sheet)
    if all(cell.result.is_mark for cell in sheet.cells):
        # Marks are too much alike to point to any other slip.
        return
    yield unlabelled_lot(sheet)
    if sheet.before_label and sheet.surplus:
        yield _if_exact(repairs.remove(sheet, *sheet.before_label), sheet)
    # After an uneven lot, the first results may be foreign, and so the last ones prove nothing.
    follows_uneven = any(not boundary.leaves for _, boundary in sheet.boundaries)
    for number, other in beside(sheet, neighbours, leaves=not follows_uneven):
        earlier, later = (other, sheet) if follows_uneven else (sheet, other)
        if tail := surplus_before(earlier, number):
            if earlier is sheet and later.is_exact and _is_sample(sheet, tail):
                yield repairs.other_lot(sheet, tail)
            if not later.is_exact:
                yield _if_exact(repairs.move(earlier, later, tail), later)
        yield moved_back(earlier, later, number)
    if sheet.surplus and not sheet.boundaries and _is_sample(sheet, sheet.surplus):
        yield repairs.next_lot_starts(sheet, sheet.surplus[0])
    yield from (_shift_to_undo(sheet, skipped=skipped) for skipped in (True, False))


def beside(
    sheet: Sheet, neighbours: Mapping[str, Sheet], *, leaves: bool
) -> Iterator[tuple[int, Sheet]]:
    """The lots that a label joins to this one, each with the label's number."""
    for number, boundary in sheet.boundaries:
        other = neighbours.get(boundary.other)
        if other and other.columns and boundary.leaves == leaves:
            yield number, other


def surplus_before(sheet: Sheet, number: int) -> list[Cell]:
    """The results too many that came before the label with this number."""
    return [cell for cell in sheet.surplus if cell.result.number < number]


def unlabelled_lot(sheet: Sheet) -> Repair | None:
    """One whole sample came before the lot's label, and another after it."""
    if sheet.surplus and _is_sample(sheet, sheet.before_label):
        return _if_exact(repairs.other_lot(sheet, sheet.before_label), sheet)
    return None


def explains_own_surplus(sheet: Sheet) -> bool:
    """Whether the results too many are a repeat, or a whole lot that had no label."""
    return bool(bounce(sheet) or _repeat_to_remove(sheet) or _is_sample(sheet, sheet.surplus))


def moved_back(earlier: Sheet, later: Sheet, number: int) -> Repair | None:
    """The repair for an early label, if the first results after it complete the earlier lot."""
    head: list[Cell] = []
    filled = earlier
    for cell in (cell for cell in later.cells if cell.result.number > number):
        if filled.needs_no_more:
            break
        head.append(cell)
        filled = after(filled, [Add(earlier.id, (cell.result,))])
    if not head or not filled.is_exact:
        return None
    move = repairs.move(later, earlier, head)
    rest = move.applied_to(later)
    # A lot may wait for its second sample while a whole other lot is inspected.
    may_wait = later.is_full and earlier.cells and earlier.is_between_samples
    return move if rest.is_exact or not (rest.cells or may_wait) else None


def lacked_results(sheet: Sheet, number: int) -> bool:
    """Whether the label with this number came in the middle of the lot's sample."""
    left = _alone(sheet, [cell for cell in sheet.cells if cell.result.number < number])
    return not (left.is_between_samples or any(column.rejects for column in left.columns))


def repeats(sheet: Sheet) -> list[Cell]:
    """The results that are the same as the one before."""
    pairs = pairwise(cell for cell in sheet.cells if not cell.result.is_fixed)
    return [b for a, b in pairs if b.result.value is not None and a.result.text == b.result.text]


def bounce(sheet: Sheet) -> Cell | None:
    """A result that came twice at once, among others that came at a human pace."""
    # Marks may come quickly, unless there is one for each item and readings come between them.
    marked = [column for column in sheet.columns if column.is_marking]
    # An early rejection never comes to the count of the marks, which would show a doubled one.
    is_timed = len(marked) == 1 and (len(sheet.columns) > 1 or marked[0].lot.is_rejected_early)
    for is_mark in (False, True) if is_timed else (False,):
        timed = [cell for cell in sheet.cells if cell.result.at and cell.result.is_mark == is_mark]
        pairs = ((a.result, b) for a, b in pairwise(timed))
        quick = [(a, b) for a, b in pairs if 0 <= b.result.at - a.at <= _BOUNCE_SECONDS]
        if len(timed) > 2 and len(quick) - 1 <= (1 - _HUMAN_SHARE) * (len(timed) - 2):
            for first, cell in quick:
                is_same = first.text == cell.result.text and first.value is not None
                if is_same and not sheet.is_vouched(cell.result.id, QueryCause.REPEATED):
                    return cell
    return None


def cut_short(sheet: Sheet) -> Cell | None:
    """A gauge's reading with fewer decimals than all the others of its column, which agree."""
    for column in sheet.columns if len(sheet.cells) <= _MOST_CELLS_SEARCHED else ():
        sent = [cell for cell in column.cells if cell.result.has_fixed_digits and cell.reading]
        if len(sent) > 2 and not column.by_attributes:
            fewest, *others = sorted(sent, key=_decimals)
            is_odd = _decimals(fewest) < _decimals(others[0]) == _decimals(others[-1])
            answers = (
                sheet.is_vouched(fewest.result.id, x)
                for x in (QueryCause.CUT_SHORT, QueryCause.VALUE)
            )
            if is_odd and not any(answers):
                return fewest
    return None


def _decimals(cell: Cell) -> int:
    assert cell.result.value is not None, "it has a reading"
    return -int(cell.result.value.as_tuple().exponent)


def can_shift(sheet: Sheet) -> bool:
    """Whether results take turns among columns, so that one slip moves all the later ones."""
    by_item = (c for c in sheet.cells if not (c.result.is_fixed or c.result.by_column))
    kinds = {(c.column, c.result.is_mark) for c in by_item if c.column is not None}
    marks = sum(is_mark for _, is_mark in kinds)
    return max(marks, len(kinds) - marks) > 1


def was_left_short(sheet: Sheet) -> bool:
    """Whether a label left several columns uneven, so that any reading may have been skipped."""
    then = [c for c in sheet.cells if c.result.number < sheet.left_at] if sheet.left_at else []
    if not then or sheet.is_vouched(str(sheet.left_at), QueryCause.SHORT) or not can_shift(sheet):
        return False
    left = sheet if len(then) == len(sheet.cells) else _alone(sheet, then)
    missing = sum(c.lot.needed - c.size for c in left.columns if c.wants_more and c.takes_turns)
    rejected_at = [column.size for column in left.columns if column.rejects]
    if left.is_rejected_early:
        return False
    if rejected_at and missing != 1 and max(c.size for c in left.columns) <= min(rejected_at):
        # An inspector may stop at a rejection.
        return False
    return not left.is_between_samples


def evident_shift(sheet: Sheet) -> Cell | None:
    """At the end of a sample, the first reading from which two columns have changed places."""
    is_due = any(column.lot.decision for column in sheet.columns) and sheet.is_between_samples
    found = _shift(sheet, skipped=True) if is_due and not sheet.is_mid_row else None
    return found[1][found[0].index] if found and found[0].is_evident else None


def shift_at(sheet: Sheet, cell: Cell) -> Repair | None:
    """The repair for a shift in mid-sample: remove a repeat, or insert a skipped reading."""
    options = [repairs.remove(sheet, cell)] if cell in repeats(sheet) else []
    for repair in (*options, repairs.insert(sheet, cell)):
        fixed = repair.applied_to(sheet)
        if not fixed.surplus and all(each.cause is QueryCause.AGAIN for each in fixed.queried):
            return repair
    return repairs.start_again(sheet) if len(sheet.queried) > 1 else None


def _repeat_to_remove(sheet: Sheet) -> Repair | None:
    """Remove a repeated result. Repeats are normal, so only if the choice changes no outcome."""
    distinct = {cell.result.text: cell for cell in repeats(sheet)}
    if len(distinct) > _MOST_REPEATS_TRIED:
        return None
    options = [repairs.remove(sheet, cell) for cell in distinct.values()]
    fitting = [(each, fixed) for each in options if (fixed := each.applied_to(sheet)).is_exact]
    # Equal marks are no evidence at all, so the last entry may as well be the one too many.
    as_it_is = {sheet.outcome for cell in distinct.values() if cell.result.is_mark}
    outcomes = as_it_is | {fixed.outcome for _, fixed in fitting}
    return fitting[0][0] if fitting and len(outcomes) == 1 else None


def _shift_to_undo(sheet: Sheet, *, skipped: bool) -> Repair | None:
    """The repair for one skipped or extra reading, if the values show clearly where it is."""
    if not (found := _shift(sheet, skipped=skipped)) or not found[0].is_clear:
        return None
    cell = next(iter(found[1][found[0].index :]), None)
    if cell is None and not sheet.is_mid_row:
        cell = next((each for each in sheet.cells if each.cause is QueryCause.SHIFTED), None)
    repair = repairs.remove(sheet, cell) if cell and not skipped else repairs.insert(sheet, cell)
    return _if_exact(repair, sheet)


def _shift(sheet: Sheet, *, skipped: bool) -> tuple[Shift, list[Cell]] | None:
    """The likeliest shift between columns among readings taken item by item, and their cells."""
    measured = [at for at, column in enumerate(sheet.columns) if not column.by_attributes]
    if not 1 < len(measured) < len(sheet.cells) <= _MOST_COMPARED / len(measured):
        return None
    numbers = (cell for cell in sheet.cells if not cell.result.is_mark)
    cells = [c for c in numbers if (c.reading and c.column in measured) or c.is_extra]
    is_steered = (c.result.by_column or c.result.column is not None for c in cells)
    if len(cells) <= len(measured) or any(is_steered):
        return None
    values = [(cell.reading or cell.result).value or Decimal(0) for cell in cells]
    turns = [measured.index(cell.column) for cell in cells if cell.column is not None]
    while len(turns) <= len(cells):
        turns.append(turns[-min(len(measured), len(turns))] if turns else 0)
    strange = np.array(
        [[sheet.columns[c].is_home_of(x) is False for c in measured] for x in values]
    )
    floats = list(map(float, values))
    return find_shift(floats, turns, strange, gauge_step(values), skipped=skipped), cells


def _if_exact(repair: Repair, sheet: Sheet) -> Repair | None:
    return repair if repair.applied_to(sheet).is_exact else None


def _alone(sheet: Sheet, cells: Sequence[Cell]) -> Sheet:
    blank = Sheet(sheet.id, tuple(column.cut(0) for column in sheet.columns), answers=sheet.answers)
    return after(blank, [Add(sheet.id, tuple(cell.result for cell in cells), moved=True)])


def _is_sample(sheet: Sheet, cells: Sequence[Cell]) -> bool:
    """Whether these results would be a whole lot by themselves."""
    return 0 < len(cells) <= _MOST_CELLS_SEARCHED and _alone(sheet, cells).is_exact
