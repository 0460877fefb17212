"""A lot's grid has a column for each characteristic. This says where a result goes in it."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cached_property
from statistics import median_low
from typing import NamedTuple

from asplan_gui.core.errors import InputError
from asplan_gui.core.inspection.levels import Level, is_at_home
from asplan_gui.core.model.decision import Verdict
from asplan_gui.core.model.lot import Lot
from asplan_gui.core.model.numbers import check_number
from asplan_gui.core.model.plan import Plan
from asplan_gui.core.model.reading import Reading, marks_of
from asplan_gui.core.model.units import Likeness, converted, is_common_unit, likeness
from asplan_gui.records.event_data import lot_in
from asplan_gui.services.inspection.entries import QueryCause, Result
from asplan_gui.services.inspection.scale import has_decimals, is_whole

_MOST_DEFECTS = 99_999


class Cell(NamedTuple):
    """A result in its place. One with no `column` is loose, and one with no `reading` is a gap."""

    result: Result
    column: int | None = None
    item: int = 0
    reading: Reading | None = None
    cause: QueryCause | None = None

    @property
    def is_extra(self) -> bool:
        """Whether nothing is wrong with it, except that the sample has no room for it."""
        return self.column is None and self.cause is None


@dataclass(frozen=True, eq=False)
class Column:
    """One characteristic's cells. `levels` are those of the part's earlier lots.

    After an early rejection it still has room for the rest of its sample, so that marks which come
    all the same go neither to another column nor to another lot.
    """

    plan: Plan
    levels: tuple[Level, ...] = ()
    rejects_early: bool = True
    cells: tuple[Cell, ...] = ()
    values: tuple[Decimal, ...] = ()
    gaps: int = 0

    def plus(self, cells: Sequence[Cell]) -> "Column":
        """A copy with more cells. The verdict is worked out again only if a sample has ended."""
        readings = [cell.reading for cell in cells if cell.reading]
        values = (*self.values, *(x for r in readings for x in marks_of(r.value, r.items)))
        gaps = self.gaps + len(cells) - len(readings)
        longer = Column(
            self.plan, self.levels, self.rejects_early, (*self.cells, *cells), values, gaps
        )
        if (
            not (gaps or self.by_attributes)
            and "lot" in vars(self)
            and len(values) < self.lot.needed
        ):
            vars(longer)["lot"] = replace(self.lot, readings=values)
        return longer

    def cut(self, count: int) -> "Column":
        """A copy with only the first `count` cells."""
        if count == len(self.cells):
            return self
        return Column(self.plan, self.levels, self.rejects_early).plus(self.cells[:count])

    @cached_property
    def by_attributes(self) -> bool:
        return self.plan.specification.by_attributes

    @cached_property
    def takes_marks(self) -> bool:
        """Defects are only typed as counts, since a mark cannot say how many an item has."""
        return self.plan.specification.is_pass_or_fail

    @property
    def size(self) -> int:
        """The number of items that have a cell."""
        return len(self.values) + self.gaps

    @cached_property
    def lot(self) -> Lot:
        """The values with their verdict. A gap counts as ordinary, to lay out what follows it."""
        values = self.values
        if self.gaps:
            usual = Decimal(0) if self.by_attributes else median_low(values or [Decimal(1)])
            each = (cell.reading or Reading("", usual) for cell in self.cells)
            values = tuple(x for r in each for x in marks_of(r.value, r.items))
        return lot_in(None, self.plan, values).judged(rejects_early=self.rejects_early)

    @property
    def taken(self) -> Lot:
        """The lot without its gaps, for showing progress."""
        return replace(self.lot, readings=self.values) if self.gaps else self.lot

    @cached_property
    def wants_more(self) -> bool:
        return self.lot.wants_more

    @property
    def rejects(self) -> bool:
        return self.lot.decision is not None and self.lot.decision.verdict is Verdict.REJECT

    @property
    def is_marking(self) -> bool:
        """Whether its items are being marked one by one, and not counted."""
        return bool(self.cells) and self.cells[-1].result.is_mark

    @property
    def takes_turns(self) -> bool:
        """Whether each item has a result of its own here."""
        return not self.by_attributes or self.is_marking

    def is_home_of(self, value: Decimal) -> bool | None:
        """Whether a value is plausible for this column. None if there is no telling."""
        return not self.by_attributes and is_at_home(self.plan.specification, self.levels, value)


def column_for(result: Result, columns: Sequence[Column], last: int | None) -> int | None:
    """The result's column, or None if none has room. `last` is the previous result's column.

    Marks go round the pass-or-fail columns and numbers round the measured ones, so that neither
    can shift the other. A number is a count only once the measured columns are full.
    """
    wanting = [at for at, column in enumerate(columns) if column.wants_more]
    by_attributes = [
        at
        for at in wanting
        if (columns[at].takes_marks if result.is_mark else columns[at].by_attributes)
    ]
    measured = [] if result.is_mark else [at for at in wanting if not columns[at].by_attributes]
    if result.column in (by_attributes if result.is_mark else wanting):
        return result.column
    if is_of_a_class(result, columns):
        return None
    turns = measured or by_attributes
    if result.by_column or not (measured or result.is_mark):
        return last if result.by_column and last in turns else next(iter(turns), None)
    return min(turns, key=lambda at: columns[at].size, default=None)


def is_of_a_class(result: Result, columns: Sequence[Column]) -> bool:
    """Whether it is a mark for one class of a visual inspection, and so says nothing of another."""
    own = (each for at, each in enumerate(columns) if at == result.column)
    return result.is_mark and any(each.plan.specification.is_visual for each in own)


def placed(
    result: Result, at: int, columns: Sequence[Column], is_vouched: Callable[[QueryCause], bool]
) -> Cell:
    """The result's cell in the column `at`, or a loose one if it cannot stand there."""
    column, value = columns[at], result.value
    if value is None:
        return Cell(result, at, column.size, None, result.cause)
    if column.by_attributes:
        return _as_count(result, value, at, column, is_vouched)
    like, given = _likeness(result.unit, column), column.plan.specification
    reading = Reading(result.text, value) if like is Likeness.SAME else None
    if like is Likeness.CONVERTIBLE:
        with suppress(InputError):
            value = check_number(converted(value, result.unit, given.unit))
            reading = Reading(result.text, value, is_converted=True)
    if reading is None or not given.can_scale(value):
        return Cell(result, cause=QueryCause.NOT_POSITIVE if reading else QueryCause.WRONG_UNIT)
    if _is_from_other_gauge(result, column) and not is_vouched(QueryCause.OTHER_GAUGE):
        return Cell(result, cause=QueryCause.OTHER_GAUGE)
    queries = [result.cause] if result.cause else []
    queries += [QueryCause.OTHER_UNIT] * reading.is_converted
    queries += [QueryCause.SHIFTED] * _is_of_another_column(result, value, column, columns)
    cause = next((each for each in queries if not is_vouched(each)), None)
    return Cell(result, at, column.size, reading, cause)


def _as_count(
    result: Result,
    value: Decimal,
    at: int,
    column: Column,
    is_vouched: Callable[[QueryCause], bool],
) -> Cell:
    """The cell for a mark or a count. A count covers all the items left in the sample."""
    items = 1 if result.is_mark else max(column.lot.needed - column.size, 1)
    if not (result.is_mark or is_whole(result.text)):
        return Cell(result)
    if value > (items if column.takes_marks else _MOST_DEFECTS):
        return Cell(result, cause=QueryCause.NOT_A_COUNT)
    if column.is_marking and not result.is_mark and not is_vouched(QueryCause.MAYBE_READING):
        return Cell(result, cause=QueryCause.MAYBE_READING)
    cause = None if result.cause and is_vouched(result.cause) else result.cause
    return Cell(result, at, column.size, Reading(result.text, value, items=items), cause)


def _likeness(unit: str, column: Column) -> Likeness:
    if not unit:
        return Likeness.SAME
    if wanted := column.plan.specification.unit:
        return likeness(unit, wanted)
    # A plan with no unit takes any, so long as its readings keep to one.
    first = next((cell.result.unit for cell in column.cells if cell.result.unit), unit)
    agrees = is_common_unit(unit) and likeness(unit, first) is Likeness.SAME
    return Likeness.SAME if agrees else Likeness.UNKNOWN


def _is_from_other_gauge(result: Result, column: Column) -> bool:
    """Whether the channel differs or the unit is missing, as some balances omit it if unsteady."""
    if not result.is_gauge_line:
        return False
    first = next((cell.result for cell in column.cells if cell.result.is_gauge_line), result)
    if result.channel and first.channel:
        return int(result.channel) != int(first.channel)
    return bool(first.unit) and not (result.unit or result.channel)


def _is_of_another_column(
    result: Result, value: Decimal, own: Column, columns: Sequence[Column]
) -> bool:
    if len(columns) == 1:
        return False
    others = (column for column in columns if column is not own and not column.by_attributes)
    if is_whole(result.text) and own.cells and has_decimals(own.cells[0].result.text):
        # After a skipped reading, the count that comes last takes the last reading's place.
        due = [column for column in columns if column is not own and column.wants_more]
        ends_sample = own.size + 1 == own.lot.needed
        if (
            ends_sample
            and due
            and not any(each.takes_turns or value > each.lot.needed for each in due)
        ):
            return True
    if (fits := own.is_home_of(value)) is None:
        # With no history, any value inside a lone limit is credible, but less so than between two.
        others = (each for each in others if each.plan.specification.has_two_limits)
    elif fits:
        return False
    # A bad item may lie some way beyond a lone limit, or beside the column's own first reading.
    limits = own.plan.specification.limits
    if len(limits) == 1 and (_is_near(value, limits, 4) or _is_near(value, own.values, 2)):
        return False
    return any(each.is_home_of(value) or _is_near(value, each.values, 4) for each in others)


def _is_near(value: Decimal, marks: Sequence[Decimal], parts: int) -> bool:
    """Whether the value is within 1/`parts` of the first of `marks`, relatively."""
    return bool(marks) and abs(value - marks[0]) <= abs(marks[0]) / parts
