"""A lot's sheet: its details and its grid of results, as a pure function of its entries."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, partial, reduce
from itertools import groupby, takewhile

from msgspec.structs import replace as changed

from asplan_gui.core.inspection.levels import Level
from asplan_gui.core.model.reading import Reading
from asplan_gui.records.details import Details
from asplan_gui.records.events import Signature
from asplan_gui.services.inspection.columns import Cell, Column, column_for, is_of_a_class, placed
from asplan_gui.services.inspection.entries import (
    THE_NUMBER,
    Add,
    Boundary,
    Copy,
    Detail,
    Entry,
    Insert,
    PlanFile,
    QueryCause,
    Remove,
    Replace,
    Result,
    Serial,
    Step,
    Undo,
    Vouch,
)

# The inspector cannot know which reading will end a sequential plan.
MOST_AFTER_SEQUENTIAL = 2


@dataclass(frozen=True)
class Sheet:
    """A lot's details and grid. `cells` are in order of arrival, and `columns` hold placed ones.

    `boundaries` are the labels at which a sample was uneven, by their entries' numbers, and
    `named_at` is the number of the label that named the lot. `answers` are the queries that a
    person has answered. `signed` is the last signature, with the number of the entry that it is
    for.
    """

    id: str
    columns: tuple[Column, ...] = ()
    cells: tuple[Cell, ...] = ()
    details: Details = field(default_factory=Details)
    plan: str = ""
    serials: Mapping[int, str] = field(default_factory=dict)
    next_serial: str = ""
    boundaries: tuple[tuple[int, Boundary], ...] = ()
    named_at: int = 0
    answers: frozenset[tuple[str, QueryCause]] = frozenset()
    levels: tuple[tuple[int, Level], ...] = ()
    signed: tuple[int, Signature] | None = None

    @cached_property
    def is_full(self) -> bool:
        """Whether every characteristic has its whole sample."""
        return bool(self.columns) and not any(column.wants_more for column in self.columns)

    @property
    def needs_no_more(self) -> bool:
        """Whether each characteristic has its whole sample, or a count that must reject."""
        return bool(self.columns) and all(x.rejects or not x.wants_more for x in self.columns)

    @property
    def is_rejected_early(self) -> bool:
        return any(column.lot.is_rejected_early for column in self.columns)

    @cached_property
    def queried(self) -> list[Cell]:
        return [cell for cell in self.cells if cell.cause]

    @property
    def gaps(self) -> list[Cell]:
        """The places that the next results will take."""
        return [cell for cell in self.queried if cell.cause is QueryCause.AGAIN]

    @cached_property
    def tolerated(self) -> list[Cell]:
        """The few good readings that ran on after a sequential plan's verdict."""
        if len(self.columns) != 1 or not (plan := self.columns[0].plan).is_sequential:
            return []
        extras = [cell for cell in self.cells if cell.is_extra]
        inside = (
            (value := cell.result.value) is not None
            and cell.result.unit in ("", plan.specification.unit)
            and plan.specification.contains(value)
            and plan.specification.can_scale(value)
            for cell in extras
        )
        return extras if len(extras) <= MOST_AFTER_SEQUENTIAL and all(inside) else []

    @cached_property
    def surplus(self) -> list[Cell]:
        """The results that the sample has no room for."""
        return [] if self.tolerated or not self.columns else [c for c in self.cells if c.is_extra]

    @property
    def is_exact(self) -> bool:
        """Whether the results are exactly a sample, and each seems to be in its own column."""
        shifted = any(
            cell.cause in (QueryCause.SHIFTED, QueryCause.NOT_A_COUNT) for cell in self.queried
        )
        return self.needs_no_more and not self.surplus and not shifted

    @property
    def is_between_samples(self) -> bool:
        """Whether no sample is under way."""
        begun = (each for each in self.columns if each.wants_more and each.cells)
        return all(
            column.size in column.plan.cumulative_sizes and not column.plan.is_sequential
            for column in begun
        )

    @cached_property
    def is_mid_row(self) -> bool:
        """Whether the item in hand lacks some of its results."""
        last = self.last_placed
        if last is None or last.result.is_fixed or last.result.by_column:
            return False
        return self.columns[last.column or 0].takes_turns and any(
            each.wants_more and each.takes_turns and 0 < each.size <= last.item
            for each in self.columns
        )

    @property
    def outcome(self) -> tuple[bool, bool]:
        """Whether it is full, and whether it rejects."""
        return self.is_full, any(column.rejects for column in self.columns)

    @cached_property
    def left_at(self) -> int:
        """The number of the last label that left the lot uneven, or 0."""
        return max((number for number, each in self.boundaries if each.leaves), default=0)

    @property
    def before_label(self) -> list[Cell]:
        """The results that came before the label that named the lot."""
        return list(takewhile(lambda cell: 0 < cell.result.number < self.named_at, self.cells))

    @property
    def last_placed(self) -> Cell | None:
        return _last_placed(self.cells)

    def turn(self, chosen: int | None, by_column: bool) -> int | None:
        """The column whose result is due, if one is. The inspector may have `chosen` one."""
        if self.gaps:
            return self.gaps[0].column
        last, coming = self.last_placed, Result("", "", column=chosen, by_column=by_column)
        number, mark = (
            column_for(changed(coming, is_mark=is_mark), self.columns, last and last.column)
            for is_mark in (False, True)
        )
        if number is None or mark is None or chosen is not None or by_column:
            return number
        own, other = self.columns[number], self.columns[mark]
        is_behind = own.by_attributes or (other.size, mark) < (own.size, number)
        return mark if (other.is_marking or own.is_marking) and is_behind else number

    def marked_with(self, cell: Cell) -> list[Cell]:
        """The cell and, in a visual inspection, the same item's marks in the other classes."""
        visual = [at for at, x in enumerate(self.columns) if x.plan.specification.is_visual]
        if cell.column not in visual or not cell.result.is_mark:
            return [cell]
        marks = (x for x in self.cells if x.column in visual and x.result.is_mark)
        return [cell, *(x for x in marks if x.item == cell.item and x.column != cell.column)]

    def signature_since(self, number: int) -> Signature | None:
        """The last signature, if it is for the entry with this number or for a later one."""
        return self.signed[1] if self.signed and self.signed[0] >= number else None

    def is_vouched(self, target: str, cause: QueryCause) -> bool:
        """Whether a person has said that the target is right in spite of this query."""
        return (target, cause) in self.answers

    def index_of(self, result_id: str) -> int | None:
        """Where among the cells a result is, if the lot has it."""
        return next((at for at, c in enumerate(self.cells) if c.result.id == result_id), None)


def standing(entries: Sequence[Entry]) -> list[Entry]:
    """The entries that count, in the order in which they apply. One that was undone does not."""
    undone = {step.number for entry in entries for step in entry.steps if isinstance(step, Undo)}
    kept = (e for e in entries if e.number not in undone and not isinstance(e.steps[0], Undo))
    return sorted(
        kept, key=lambda e: e.steps[0].after + 0.5 if isinstance(e.steps[0], Copy) else e.number
    )


def sheet_of(lot_id: str, columns: Iterable[Column], entries: Sequence[Entry]) -> Sheet:
    """The sheet that a lot's entries make of its plan's empty columns."""
    sheet = Sheet(lot_id, tuple(columns))
    for entry in standing(entries):
        sheet = after(sheet, entry.steps, entry.number, entry.signature)
    for entry in entries:
        is_undo = isinstance(entry.steps[0], Undo)
        if is_undo and entry.signature and not sheet.signature_since(entry.number):
            sheet = replace(sheet, signed=(entry.number, entry.signature))
    return sheet


def after(
    sheet: Sheet, steps: Iterable[Step | Undo], number: int = 0, signature: Signature | None = None
) -> Sheet:
    """The sheet after one more entry. Steps for other lots are passed over."""
    for step in steps:
        if step.lot == sheet.id and not isinstance(step, Undo):
            sheet = replace(sheet, signed=(number, signature)) if signature else sheet
            sheet = _after(sheet, step, number)
    return sheet


def _after(sheet: Sheet, step: Step, number: int) -> Sheet:
    results = (cell.result for cell in sheet.cells)
    match step:
        case PlanFile():
            return replace(sheet, plan=step.path)
        case Detail():
            details = sheet.details.with_value(step.name, step.value)
            return replace(
                sheet, details=details, named_at=number if step.is_scanned else sheet.named_at
            )
        case Serial():
            if (unread := sheet.next_serial) not in ("", step.text):
                lost = Result(f"{number}.0", unread, None, number, cause=QueryCause.NO_READING)
                sheet = _laid_out(sheet, len(sheet.cells), [changed(lost, serial=unread)])
            return replace(sheet, next_serial=step.text)
        case Boundary():
            return replace(sheet, boundaries=(*sheet.boundaries, (number, step)))
        case Add(moved=True):
            settled = {(str(label), QueryCause.SHORT) for label, _ in sheet.boundaries}
            answered = replace(
                sheet, answers=sheet.answers | settled | {(THE_NUMBER, QueryCause.NAMED_LATE)}
            )
            merged = sorted([*results, *step.results], key=lambda result: result.number)
            return _laid_out(answered, 0, merged)
        case Add():
            return _added(sheet, step.results, number)
        case Remove():
            return _removed(sheet, step)
        case Insert() if sheet.cells:
            at = sheet.index_of(step.before)
            later = list(results)[at:] if at is not None else []
            beside = later[0] if later else sheet.cells[-1].result
            gap = Result(f"{number}.0", "", None, beside.number, cause=QueryCause.AGAIN)
            gap = changed(gap, is_mark=step.is_mark, signature=sheet.signature_since(number))
            gap = changed(gap, column=beside.column, by_column=beside.by_column)
            return _laid_out(sheet, len(sheet.cells) - len(later), [gap, *later])
        case Replace():
            at = sheet.index_of(step.id)
            result = changed(step.result, signature=sheet.signature_since(number))
            return sheet if at is None else _replaced(sheet, at, result)
        case Vouch():
            answers = sheet.answers | {(each, step.cause) for each in step.ids}
            levels = (*sheet.levels, step.level) if step.level else sheet.levels
            sheet = replace(sheet, answers=answers, levels=levels)
            queried = [at for at, cell in enumerate(sheet.cells) if cell.cause is step.cause]
            return _laid_out(sheet, queried[0], list(results)[queried[0] :]) if queried else sheet
        case Copy():
            blank = Sheet(
                sheet.id, tuple(column.cut(0) for column in sheet.columns), plan=sheet.plan
            )
            blank = after(replace(blank, details=step.details), step.answers)
            return _laid_out(blank, 0, step.results)
    return sheet


def _added(sheet: Sheet, results: Sequence[Result], number: int) -> Sheet:
    """A result that comes alone fills the first gap, or else takes the next place."""
    if len(results) > 1 and sheet.gaps and all(x.is_mark and not x.is_fixed for x in results):
        return reduce(lambda so_far, each: _added(so_far, [each], number), results, sheet)
    if len(results) > 1 and sheet.next_serial and not (results[0].serial or results[0].is_fixed):
        results = [changed(results[0], serial=sheet.next_serial), *results[1:]]
        sheet = replace(sheet, next_serial="")
    if len(results) > 1 or results[0].is_fixed or (results[0].cause and sheet.gaps):
        return _laid_out(sheet, len(sheet.cells), results)
    new = changed(results[0], serial=sheet.next_serial)
    sheet = replace(sheet, next_serial="") if sheet.next_serial else sheet
    for gap in sheet.gaps:
        takes_marks = gap.column is not None and sheet.columns[gap.column].takes_marks
        is_of_another_class = is_of_a_class(new, sheet.columns) and new.column != gap.column
        if (takes_marks and not is_of_another_class) if new.is_mark else not gap.result.is_mark:
            old = gap.result
            new = changed(new, number=old.number, at=0, serial=new.serial or old.serial)
            new = changed(new, column=old.column, by_column=old.by_column)
            # The same value a second time confirms it.
            same = {(new.id, QueryCause.VALUE)} if new.value == old.value else set()
            # A signature for measuring again covers this one result, and nothing else.
            signed = (number, old.signature) if old.signature else sheet.signed
            sheet = replace(sheet, answers=sheet.answers | same, signed=signed)
            return _replaced(sheet, sheet.cells.index(gap), new)
    return _laid_out(sheet, len(sheet.cells), [new])


def _replaced(sheet: Sheet, at: int, result: Result) -> Sheet:
    """Replace one result. That may change the samples needed, but must not move other results."""
    old, later = sheet.cells[at], sheet.cells[at + 1 :]
    # After a gap, or with results left over, the later ones never had sure places.
    staying = [] if old.reading is None or sheet.surplus else [old._replace(result=result), *later]
    return _laid_out(sheet, at, [result, *(cell.result for cell in later)], staying)


def _removed(sheet: Sheet, step: Remove) -> Sheet:
    gone = set(step.ids)
    first = next((at for at, c in enumerate(sheet.cells) if c.result.id in gone), len(sheet.cells))
    later = [cell for cell in sheet.cells[first:] if cell.result.id not in gone]
    results = [cell.result for cell in later]
    # The item keeps its serial number.
    serial = sheet.cells[first].result.serial if len(gone) == 1 and first < len(sheet.cells) else ""
    if serial and results and not results[0].serial:
        results[0] = changed(results[0], serial=serial)
    elif serial and not results:
        sheet = replace(sheet, next_serial=sheet.next_serial or serial)
    return _laid_out(sheet, first, results, later if step.stay else ())


def _laid_out(
    sheet: Sheet, kept: int, results: Sequence[Result], staying: Iterable[Cell] = ()
) -> Sheet:
    """The first `kept` cells, and then these results, each in its turn unless it is `staying`."""
    cells, columns, serials = list(sheet.cells[:kept]), list(sheet.columns), dict(sheet.serials)
    if kept < len(sheet.cells):
        counts = Counter(cell.column for cell in cells)
        columns = [column.cut(counts[at]) for at, column in enumerate(columns)]
        serials = {c.item: c.result.serial for c in cells if c.result.serial and c.reading}
    stays = {cell.result.id: cell for cell in staying if cell.column is not None}
    for fixed_in, run in groupby(results, lambda each: each.column if each.is_fixed else None):
        # A file's results join their column together, since there may be thousands.
        if fixed_in is not None and fixed_in < len(columns):
            new = list(_fixed_cells(run, fixed_in, columns[fixed_in].size))
            filled = columns[fixed_in].plus(new)
            # A result that was put in before them may have left no room for the last.
            needed = filled.lot.needed
            over = [cell for cell in new if cell.item + cell.result.items > needed]
            if not all(cell.result.is_spare for cell in over):
                new = new[: -len(over)]
                filled = columns[fixed_in].plus(new)
            else:
                over = []
            cells += [*new, *(Cell(cell.result) for cell in over)]
            columns[fixed_in] = filled
            serials |= {cell.item: cell.result.serial for cell in new if cell.result.serial}
            continue
        for result in run:
            cells.append(cell := _cell_for(result, sheet, columns, cells, stays.get(result.id)))
            if cell.column is not None:
                columns[cell.column] = columns[cell.column].plus([cell])
                serials |= {cell.item: result.serial} if result.serial else {}
    return replace(sheet, cells=tuple(cells), columns=tuple(columns), serials=serials)


def _cell_for(
    result: Result, sheet: Sheet, columns: Sequence[Column], cells: Sequence[Cell], was: Cell | None
) -> Cell:
    is_vouched = partial(sheet.is_vouched, result.id)
    cause = None if result.cause and is_vouched(result.cause) else result.cause
    if cause not in (None, QueryCause.AGAIN, QueryCause.TEXT_BESIDE):
        return Cell(result, cause=cause)
    if result.is_mark and columns and not any(column.takes_marks for column in columns):
        return Cell(result, cause=QueryCause.NO_MARKS)
    last = _last_placed(cells)
    at = was.column if was else column_for(result, columns, last.column if last else None)
    return Cell(result, cause=cause) if at is None else placed(result, at, columns, is_vouched)


def _fixed_cells(results: Iterable[Result], column: int, item: int) -> Iterator[Cell]:
    for each in results:
        assert each.value is not None, "only readings come from files and records"
        reading = Reading(each.text, each.value, each.is_converted, each.items)
        yield Cell(each, column, item, reading, each.cause)
        item += each.items


def _last_placed(cells: Sequence[Cell]) -> Cell | None:
    return next((cell for cell in reversed(cells) if cell.column is not None), None)
