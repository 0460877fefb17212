"""Which of a part's checks the next reading is of."""

from decimal import Decimal

from asplan_gui.core.inspection.levels import is_at_home, level_of
from asplan_gui.records.events import Event, Kind, Status
from asplan_gui.records.record import Record

_LEAST_FOR_A_LEVEL, _MOST_FOR_A_LEVEL = 3, 25


def next_check(record: Record, by_check: bool, chosen: int | None) -> int | None:
    """Item by item, or else check by check, unless one is `chosen`. None if no check has room.

    A pass-or-fail check waits for the others, and then takes its count. Once its items are being
    marked, it takes its turn with them.
    """
    checks = record.checks
    wanting = [at for at, check in enumerate(checks) if check.wants_more]
    if chosen in wanting or not wanting:
        return chosen if wanting else None
    if by_check:
        last = last_entry(record)
        return last.check if last and last.check in wanting else wanting[0]
    in_turn = [
        at
        for at in wanting
        if not checks[at].plan.specification.is_counted or is_marking(record, at)
    ]
    return min(in_turn, key=lambda at: len(checks[at].entries), default=wanting[0])


def is_marking(record: Record, at: int) -> bool:
    """Whether a pass-or-fail check's last entry was of one item."""
    entries = record.checks[at].entries
    return bool(entries) and entries[-1].items == 1 and not entries[-1].typed.isdigit()


def last_entry(record: Record) -> Event | None:
    """The latest reading of any check that still counts."""
    readings = (event for event in reversed(record.events) if event.kind is Kind.READING)
    return next(
        (e for e in readings if (e.position or 0) < len(record.checks[e.check].entries)), None
    )


def check_to_show(record: Record) -> int:
    """When none has room: the first that holds the lot up or rejects it."""
    statuses = [check.status for check in record.checks]
    return next(
        (statuses.index(each) for each in (Status.REJECT, Status.HELD) if each in statuses),
        record.at,
    )


def is_of_another_check(record: Record, reading: Decimal) -> bool:
    """Whether a reading is unlike those of the check in turn, and like those of another."""

    def at_home(at: int) -> bool | None:
        check, known = record.checks[at], record.background.of_check(at)
        if check.plan.specification.is_counted:
            return None
        own = check.values[:_MOST_FOR_A_LEVEL]
        levels = [
            *known.levels,
            *known.confirmed,
            *([level_of(own)] if len(own) >= _LEAST_FOR_A_LEVEL else []),
        ]
        return is_at_home(check.plan.specification, levels, reading)

    if not record.part.has_several or at_home(record.at):
        return False
    # Inside a lone limit, only the check's own first readings say what size they have.
    alike = (
        each for each in record.values[:_LEAST_FOR_A_LEVEL] if abs(each - reading) <= abs(each) / 2
    )
    if not record.plan.specification.is_counted and any(True for _ in alike):
        return False
    return any(at_home(at) for at in range(len(record.checks)) if at != record.at)
