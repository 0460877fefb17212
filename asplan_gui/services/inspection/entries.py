"""What an entry means. A hand, a scanner and a gauge send the same keys, so in doubt it waits."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from enum import Enum, auto

from asplan_gui.core.errors import InputError
from asplan_gui.core.model.numbers import parse_lot_size
from asplan_gui.core.model.part import name_key
from asplan_gui.core.model.units import Likeness, is_common_unit, likeness
from asplan_gui.files.bench_file import PlanListing, Why
from asplan_gui.files.gauge_lines import GaugeLine, is_net_mark
from asplan_gui.records.events import Kind, Status, new_id, now
from asplan_gui.records.record import Record
from asplan_gui.services.inspection.catalogue import named
from asplan_gui.services.inspection.cursor import is_marking, is_of_another_check, last_entry
from asplan_gui.services.inspection.gauge import line_in, objection_to, reading_in
from asplan_gui.services.inspection.marks import is_mark
from asplan_gui.services.inspection.scale import (
    Scale,
    could_be_whole_reading,
    has_decimals,
    is_whole,
    number_in,
)
from asplan_gui.services.switching import is_discontinued

# Serial numbers of lots or badges that are of one series differ by less than this share.
_SAME_SERIES = 0.25
_LEAST_USUAL_LOT = 10
_SAME_RUN = timedelta(seconds=60)
# A slip of the hand has no run of digits beside its letters, as a label has.
_LABEL = re.compile(r"^[^\W\d].*[0-9]{2}|[0-9]{3}.*[^\W\d]|[^\W\d][-/ ][0-9]|[0-9][-/][0-9]")


@dataclass(frozen=True)
class Entry:
    """One field. Enter also `ends_line`, while after Tab or Down more of the line may follow.

    If the typing stopped for a while and then went on, `paused_at` is the length before that, and
    `rest_by_machine` says whether the rest came faster than a hand types. What comes `from_port`
    can be nothing but a gauge's.
    """

    text: str
    ends_line: bool = True
    paused_at: int = 0
    rest_by_machine: bool = False
    from_port: bool = False
    id: str = field(default_factory=new_id)


class Meaning(Enum):
    """What the bench can do with an entry at once."""

    READING = auto()
    PART = auto()
    LOT_NUMBER = auto()
    NEXT_LOT = auto()
    INSPECTOR = auto()
    LOT_SIZE = auto()
    SERIAL_NUMBER = auto()
    # This lot's own number, or its inspector's name.
    NOTHING_NEW = auto()
    # The unit of the reading before it on its line, or the mark that this is a net weight.
    OF_THE_READING = auto()


@dataclass(frozen=True)
class Scene:
    """What an entry arrives into. `before` is what became of the field before it on its line."""

    record: Record | None
    parts: Sequence[PlanListing] = ()
    before: Meaning | Why | None = None
    is_replacing: bool = False
    awaits_serial: bool = False

    @property
    def follows_reading(self) -> bool:
        return self.before in (Meaning.READING, Meaning.OF_THE_READING)


def pieces_of(entry: Entry, record: Record | None) -> list[str]:
    """Two pieces if a whole entry seems to have landed behind half-typed text, and else one."""
    head, tail = entry.text[: entry.paused_at].strip(), entry.text[entry.paused_at :].strip()
    if head and tail:
        scale = Scale.of(record)
        if (entry.rest_by_machine or scale.fits(tail)) and not scale.fits(entry.text):
            return [head, tail]
    return [entry.text.strip()]


def interpret(entry: Entry, scene: Scene) -> Meaning | Why:
    """The entry's meaning, or why it must wait."""
    text, record, scale = entry.text.strip(), scene.record, Scale.of(scene.record)
    if not entry.from_port and (plans := named(scene.parts, text)):
        if scale.fits(text):
            return Why.MAYBE_READING
        return Meaning.PART if len(plans) == 1 else Why.SEVERAL_PLANS
    if record is None:
        return Why.NO_PLAN
    last = last_entry(record) if scene.follows_reading else None
    if last and _belongs_to_reading(text, record.on(last.check), scene.before):
        return Meaning.OF_THE_READING
    if is_mark(text) and record.plan.specification.is_counted:
        return _as_reading(entry, scene, record)
    details, line, is_number = record.details, line_in(text, record), number_in(text) is not None
    if entry.from_port or (line and _is_from_gauge(text, line, record, scale)):
        return _as_reading(entry, scene, record, line) if line or is_number else Why.NOT_A_READING
    if not scale.fits(text) and name_key(text) in map(name_key, (details.lot, details.inspector)):
        # The number of a closed lot, scanned again, means to inspect that lot again.
        closed = not record.status.is_open and name_key(text) == name_key(details.lot)
        return Meaning.NEXT_LOT if closed else Meaning.NOTHING_NEW
    if scene.is_replacing:
        return _as_reading(entry, scene, record) if is_number else _as_text(text, record, scale)
    if (
        not details.is_complete
        and record.status is not Status.VOID
        and (meaning := _as_detail(text, record, scale))
    ):
        return meaning
    if needs_size(record) and (meaning := _as_size(text, record, scale)):
        return meaning
    if scene.awaits_serial and not (
        scale.is_reading(text) or scale.is_carried_by(text) or has_decimals(text)
    ):
        return Why.ANOTHER_LOT if _like_lot_number(text, record) else Meaning.SERIAL_NUMBER
    if is_whole(text) and (meaning := _as_serial_number(text, record, scale)):
        return meaning
    if is_number and (record.status.is_open or scale.is_reading(text)):
        return _as_reading(entry, scene, record)
    return _as_text(text, record, scale)


def needs_size(record: Record) -> bool:
    """Whether the lot's plan is still to be chosen by its size."""
    return (
        record.part.follows_standard
        and record.details.size is None
        and not (record.is_practice or record.stored)
    )


def _belongs_to_reading(text: str, record: Record, before: Meaning | Why | None) -> bool:
    unit, last = record.plan.specification.unit, record.entries[-1].typed if record.entries else ""
    if is_net_mark(text):
        return True
    # A reading has one unit. After it, G is a gross weight and no longer grams.
    if before is Meaning.OF_THE_READING or ((line := line_in(last, record)) and line.unit):
        return False
    if text == unit and number_in(text) is None:
        return True
    return is_common_unit(text) and (not unit or likeness(text, unit) is Likeness.SAME)


def _is_from_gauge(text: str, line: GaugeLine, record: Record, scale: Scale) -> bool:
    """Labels such as N-1002 and 2051B, and initials such as ES, have a gauge's form too."""
    if not line.value:
        return record.details.is_complete or not text.isalpha()
    if _like_lot_number(text, record):
        return False
    return (
        has_decimals(text)
        or (" " in text and bool(line.unit))
        or (bool(line.channel) or scale.fits(line.value))
    )


def _as_detail(text: str, record: Record, scale: Scale) -> Meaning | Why | None:
    """While the lot lacks its number or its inspector. Practice may do without both."""
    has_number = bool(record.details.lot)
    if scale.is_reading(text) or scale.is_carried_by(text):
        return None if record.is_practice else Why.NO_NAME if has_number else Why.NO_NUMBER
    if not has_number:
        return Meaning.LOT_NUMBER
    return Why.ANOTHER_LOT if _like_lot_number(text, record) else Meaning.INSPECTOR


def _as_size(text: str, record: Record, scale: Scale) -> Meaning | Why | None:
    """Too small a size would give too easy a plan, so a reading or a count must not pass for it."""
    try:
        size = parse_lot_size(text)
    except InputError:
        return None
    if not is_whole(text):
        return Why.NO_SIZE if scale.fits(text) and "." in text else Why.MAYBE_SIZE
    doubtful = size < _LEAST_USUAL_LOT or could_be_whole_reading(record, text)
    return Why.MAYBE_SIZE if doubtful or _like_lot_number(text, record) else Meaning.LOT_SIZE


def _as_serial_number(text: str, record: Record, scale: Scale) -> Meaning | Why | None:
    """Digits alone that carry on the series of the lot number or of the badge."""
    is_lot, is_badge = _like_lot_number(text, record), _same_series(text, record.details.inspector)
    if record.status.is_open:
        # Once a lot has such readings, one more is no surprise.
        usual = record.has_readings and scale.fits(text)
        return Why.ANOTHER_LOT if (is_lot or is_badge) and not usual else None
    if (
        is_badge
        or (is_lot and scale.is_reading(text))
        or (scale.is_reading(text) and not scale.fits(text))
    ):
        return Why.ANOTHER_LOT
    return None


def _as_reading(
    entry: Entry, scene: Scene, record: Record, line: GaugeLine | None = None
) -> Meaning | Why:
    text, details = entry.text.strip(), record.details
    if line and (objection := objection_to(line, record)):
        return objection
    if line and number_in(line.value) is None:
        return Why.NOT_A_READING
    if scene.before in (Why.NOT_A_READING, Why.MAYBE_NAME):
        return Why.BESIDE_TEXT
    if (
        is_whole(text)
        and not entry.ends_line
        and (int(text) == len(record.values) + 1 or not Scale.of(record).fits(text))
    ):
        return Why.MAYBE_ITEM_NUMBER
    reading = reading_in(text, record)
    unfit = (
        Why.NOT_POSITIVE
        if reading and not record.plan.specification.can_scale(reading.value)
        else None
    )
    if scene.is_replacing:
        return unfit or Meaning.READING
    if not record.takes_readings:
        return (unfit or Meaning.READING) if _runs_on(record) else Why.LOT_CLOSED
    if not (details.is_complete or record.is_practice):
        return Why.NO_NAME if details.lot else Why.NO_NUMBER
    if needs_size(record):
        return Why.NO_SIZE
    if is_discontinued(record):
        return Why.DISCONTINUED
    if not record.check.wants_more:
        return Why.VERDICT_HELD
    return unfit or _doubt_of_check(text, record) or Meaning.READING


def _doubt_of_check(text: str, record: Record) -> Why | None:
    value = number_in(text)
    if not record.plan.specification.is_counted:
        reading = reading_in(text, record)
        return Why.OTHER_CHECK if reading and is_of_another_check(record, reading.value) else None
    if value is not None and _may_be_reading(text, record) and is_of_another_check(record, value):
        return Why.OTHER_CHECK
    if not (is_mark(text) or is_whole(text)):
        return Why.NOT_A_COUNT
    return Why.MAYBE_COUNT if is_whole(text) and is_marking(record, record.at) else None


def _may_be_reading(text: str, record: Record) -> bool:
    """Whether a number that comes in a count's turn may be one reading too many."""
    if not is_whole(text) or (number_in(text) and could_be_whole_reading(record, text)):
        return True
    last = last_entry(record)
    if last is None or (check := record.checks[last.check]).plan.specification.is_counted:
        return False
    # Zero is the usual count. It is doubted where readings are whole, or end without notice.
    return (
        bool(number_in(text))
        or check.plan.is_sequential
        or any(not has_decimals(entry.typed) for entry in check.entries)
    )


def _runs_on(record: Record) -> bool:
    """Whether readings still belong to a sequential lot whose verdict has just come.

    Its inspector cannot know the last item. After a pause, or past the most that the plan could
    have asked for, they may as well be those of the next lot.
    """
    if (
        not record.plan.is_sequential
        or record.part.has_several
        or record.status not in (Status.ACCEPT, Status.REJECT)
    ):
        return False
    last = record.events[-1]
    pause = datetime.fromisoformat(now()) - datetime.fromisoformat(last.at)
    unbroken = last.kind in (Kind.READING, Kind.VERDICT) and timedelta(0) <= pause <= _SAME_RUN
    return unbroken and len(record.values) < record.plan.cumulative_sizes[-1]


def _as_text(text: str, record: Record, scale: Scale) -> Meaning | Why:
    alike = _like_lot_number(text, record)
    could_be_lot = alike or bool(re.search("[0-9]", text) and not scale.is_carried_by(text))
    if not record.status.is_open:
        return Meaning.NEXT_LOT if could_be_lot else Why.NOT_A_READING
    decision = record.lot.decision
    if (
        alike
        and record.status is Status.NEXT_SAMPLE
        and decision
        and decision.n == len(record.values)
    ):
        return Meaning.NEXT_LOT
    if alike or (could_be_lot and _LABEL.search(text) and not has_decimals(text)):
        return Why.ANOTHER_LOT
    return Why.NOT_A_READING if record.has_readings or has_decimals(text) else Why.MAYBE_NAME


def _like_lot_number(text: str, record: Record) -> bool:
    """Whether the text has the form of this lot's number: L-102 after L-7, or 4881 after 4879."""
    lot = record.details.lot
    if is_whole(lot):
        return _same_series(text, lot)
    form, own = (re.sub("[0-9]+", "0", name_key(each)) for each in (text, lot))
    return form == own and "0" in own and number_in(text) is None


def _same_series(text: str, known: str) -> bool:
    if not (is_whole(text) and is_whole(known) and len(text) == len(known) > 2):
        return False
    return abs(int(text) - int(known)) <= _SAME_SERIES * int(known)
