"""Queries: what a person must answer before a lot gets its verdict."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from enum import StrEnum
from statistics import median

from asplan_gui.core.inspection.levels import Level, is_alike, is_far_from_limits, level_of
from asplan_gui.core.inspection.slips import (
    ENOUGH_TO_COMPARE,
    meant,
    slips_among,
    slips_by_limits,
    strange_readings,
)
from asplan_gui.core.model.changes import Change, changes_between
from asplan_gui.core.model.lot import Lot
from asplan_gui.core.model.part import Part
from asplan_gui.core.model.plan import Plan
from asplan_gui.core.model.specification import Specification

# A partial sample is checked after every reading, so only a gross error raises a query.
_LEEWAY_WHILE_MEASURING = 3


# In place of a revision: the plan is a draft, and no approved revision was found.
DRAFT = "?"


class QueryKind(StrEnum):
    """Why a query is raised. The values are stored."""

    PLAN_CHANGED = "plan_changed"
    REJECTED_BEFORE = "rejected_before"
    GAUGE_OVERDUE = "gauge_overdue"
    SAMPLE_OUT_OF_RANGE = "sample_out_of_range"
    SAMPLE_UNLIKE_EARLIER = "sample_unlike_earlier"
    SAMPLE_FAR_FROM_LIMITS = "sample_far_from_limits"
    OUT_OF_RANGE = "out_of_range"
    NEGATIVE = "negative"
    FAR_FROM_LIMITS = "far_from_limits"
    FAR_FROM_OTHERS = "far_from_others"
    # Only in records of an earlier release.
    TEXT_BESIDE = "text_beside"
    # The entries made at the bench may not be the lot's sample.
    ENTRIES_WAITING = "entries_waiting"

    @property
    def is_of_lot(self) -> bool:
        """Whether the query is about the lot as a whole, whatever its readings."""
        return self in (QueryKind.PLAN_CHANGED, QueryKind.REJECTED_BEFORE, QueryKind.GAUGE_OVERDUE)

    @property
    def is_of_sample(self) -> bool:
        """Whether the query is about all the readings together."""
        return self.value.startswith("sample_")


# These stay until they are answered, since later slips could hide them. The rest follow from the
# readings in hand, and lapse if more readings show them to be ordinary.
_LASTING = (QueryKind.FAR_FROM_OTHERS, QueryKind.TEXT_BESIDE)


@dataclass(frozen=True)
class Query:
    """A query about one reading has its `position` from 0, its `value` and any value `meant`.

    `usual` is the mean of the part's earlier lots, `text` the text that came beside the reading,
    and `lots` the ids of the records in which this lot was rejected. `waiting` are the entries that
    have no place in the sample, and `text` then names the first of the queried entries. An
    overdue gauge has its name as `text`, and its calibration was `due` on that day.
    """

    kind: QueryKind
    position: int | None = None
    value: Decimal | None = None
    meant: Decimal | None = None
    usual: float | None = None
    text: str = ""
    changes: tuple[Change, ...] = ()
    lots: tuple[str, ...] = ()
    waiting: tuple[str, ...] = ()
    due: date | None = None


@dataclass(frozen=True)
class Precedent:
    """The levels against which one characteristic's readings are checked.

    `levels` are from the part's earlier lots, and `confirmed` are levels that a person confirmed.
    """

    levels: tuple[Level, ...] = ()
    confirmed: tuple[Level, ...] = ()


@dataclass(frozen=True)
class Background:
    """What earlier records say about a lot, with any precedent for each characteristic.

    `rejections` are the ids of other records that rejected this lot number. `doubt` asks which
    plan is in force, and has the other one's revision as its `text`. Stations of release 0.2
    cannot read an early rejection, so nothing `rejects_early` while the plant may have one.
    `calibrations` are the plant's gauges, each with the last day on which it may be used.
    `has_people` says whether signing takes a role and a password.
    """

    precedents: tuple[Precedent, ...] = ()
    last_part: Part | None = None
    rejections: tuple[str, ...] = ()
    doubt: Query | None = None
    rejects_early: bool = True
    calibrations: tuple[tuple[str, date], ...] = ()
    has_people: bool = False

    def of_characteristic(self, number: int) -> Precedent:
        """The precedent for one characteristic, which is empty if there is none."""
        return self.precedents[number] if self.precedents else Precedent()


def lot_queries(part: Part, last_part: Part | None, rejections: tuple[str, ...]) -> list[Query]:
    """The queries that need no reading: a changed plan, and a lot that was rejected before."""
    changes = changes_between(last_part, part) if last_part else ()
    queries = [Query(QueryKind.PLAN_CHANGED, changes=changes)] if changes else []
    if rejections:
        queries.append(Query(QueryKind.REJECTED_BEFORE, lots=rejections))
    return queries


def reading_queries(
    plan: Plan,
    readings: Sequence[Decimal],
    precedent: Precedent,
    raised: Sequence[Query] = (),
) -> list[Query]:
    """Any query about the sample, then one for each suspect reading. `raised` are still open."""
    specification = plan.specification
    if not readings or specification.by_attributes:
        return []
    whole = len(readings) in plan.cumulative_sizes
    slips = slips_among(specification, readings)
    if plan.is_sequential:
        # The sample ends where the plan decides, which a slip may itself have caused. Later
        # readings can expose that slip, but are not judged, and so are not queried.
        judged = Lot(plan, tuple(readings)).judged()
        whole, readings = judged.is_decided, readings[: judged.needed]
        slips = {at: slips[at] for at in slips if at < len(readings)}
        slips |= slips_among(specification, readings, wary=whole)
    found = {
        at: Query(QueryKind.FAR_FROM_OTHERS, at, readings[at], value) for at, value in slips.items()
    }
    ordinary = [reading for at, reading in enumerate(readings) if at not in slips]
    of_sample = _sample_query(plan, ordinary, len(readings), whole, precedent)
    for query in raised:
        at = query.position
        if query.kind in _LASTING and at is not None and query.value in readings[at : at + 1]:
            found[at] = query if query.kind is QueryKind.TEXT_BESIDE else found.get(at, query)
    if of_sample is None:
        found = _by_the_plan(specification, readings, precedent) | found
    for at, reading in enumerate(readings if specification.is_zero_bounded else ()):
        if reading < 0:
            found[at] = Query(QueryKind.NEGATIVE, at, reading)
    return [*([of_sample] if of_sample else []), *(found[at] for at in sorted(found))]


def ordinary_readings(specification: Specification, readings: Sequence[Decimal]) -> list[Decimal]:
    """The readings without the outliers, from which the sample's level is taken."""
    slips = slips_among(specification, readings)
    return [reading for at, reading in enumerate(readings) if at not in slips]


def _sample_query(
    plan: Plan, ordinary: Sequence[Decimal], count: int, whole: bool, precedent: Precedent
) -> Query | None:
    specification, level = plan.specification, level_of(ordinary)
    leeway = 1 if whole else _LEEWAY_WHILE_MEASURING
    if level.n < 2 or any(is_alike(level, [each], leeway) for each in precedent.confirmed):
        return None
    if specification.has_plausible_range and not specification.is_plausible(median(ordinary)):
        return Query(QueryKind.SAMPLE_OUT_OF_RANGE)
    if count < ENOUGH_TO_COMPARE and not whole:
        return None
    if precedent.levels:
        if is_alike(level, precedent.levels, leeway):
            return None
        usual = median(each.mean for each in precedent.levels)
        return Query(QueryKind.SAMPLE_UNLIKE_EARLIER, usual=usual)
    # A range with one end says nothing of the readings on its open side.
    bounded = specification.plausible_min is not None and specification.plausible_max is not None
    all_strange = len(strange_readings(specification, ordinary)) == len(ordinary)
    if not bounded and (all_strange or is_far_from_limits(specification, level, leeway)):
        return Query(QueryKind.SAMPLE_FAR_FROM_LIMITS)
    return None


def _by_the_plan(
    specification: Specification, readings: Sequence[Decimal], precedent: Precedent
) -> dict[int, Query]:
    def is_like(reading: Decimal, levels: Sequence[Level]) -> bool:
        return any(level.covers(float(reading)) for level in levels)

    if not specification.has_plausible_range:
        known = (*precedent.levels, *precedent.confirmed)
        far = strange_readings(specification, readings) | slips_by_limits(specification, readings)
        return {
            at: Query(QueryKind.FAR_FROM_LIMITS, at, readings[at], value)
            for at, value in far.items()
            if not is_like(readings[at], known)
        }
    plausible = [reading for reading in readings if specification.is_plausible(reading)]
    centre = float(median(plausible or specification.limits))
    found = {}
    for at, reading in enumerate(readings):
        if not specification.is_plausible(reading) and not is_like(reading, precedent.confirmed):
            value = meant(reading, centre, abs(centre))
            value = value if value is not None and specification.is_plausible(value) else None
            found[at] = Query(QueryKind.OUT_OF_RANGE, at, reading, value)
    return found
