"""What an entry means. A hand, a scanner and a gauge send the same keys, so in doubt it waits."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from enum import Enum, auto

from asplan_gui.files.bench_file import PlanListing, Why
from asplan_gui.records.events import Status, new_id
from asplan_gui.records.record import Record
from asplan_gui.services.bench.catalogue import name_key, named
from asplan_gui.services.bench.scale import Scale, has_decimals, is_whole, number_in


@dataclass(frozen=True)
class Entry:
    """One field. Enter also `ends_line`, while after Tab or Down more of the line may follow.

    If the typing stopped for a while and then went on, `paused_at` is the length before that.
    """

    text: str
    ends_line: bool = True
    paused_at: int = 0
    id: str = field(default_factory=new_id)


class Meaning(Enum):
    """What the bench can do with an entry at once."""

    READING = auto()
    PART = auto()
    LOT_NUMBER = auto()
    NEXT_LOT = auto()
    INSPECTOR = auto()
    # What the bench knows already: this lot's number, its inspector, or its reading's unit.
    NOTHING_NEW = auto()


@dataclass(frozen=True)
class Scene:
    """What an entry arrives into. `before` is what became of the field before it on its line."""

    record: Record | None
    parts: Sequence[PlanListing] = ()
    before: Meaning | Why | None = None
    is_replacing: bool = False


def pieces_of(entry: Entry, record: Record | None) -> list[str]:
    """Two pieces if a whole reading seems to have landed behind half-typed text, and else one."""
    scale, head, tail = (
        Scale.of(record),
        entry.text[: entry.paused_at],
        entry.text[entry.paused_at :],
    )
    apart = head.strip() and scale.fits(tail) and not scale.fits(entry.text)
    return [head.strip(), tail.strip()] if apart else [entry.text.strip()]


def interpret(entry: Entry, scene: Scene) -> Meaning | Why:
    """The entry's meaning, or why it must wait."""
    text, record, scale = entry.text.strip(), scene.record, Scale.of(scene.record)
    if plans := named(scene.parts, text):
        if scale.fits(text):
            return Why.MAYBE_READING
        return Meaning.PART if len(plans) == 1 else Why.SEVERAL_PLANS
    if record is None:
        return Why.NO_PLAN
    details, is_number = record.details, number_in(text) is not None
    if not is_number and scene.before is Meaning.READING and text == record.plan.specification.unit:
        return Meaning.NOTHING_NEW
    is_reading = scale.is_reading(text)
    if not is_reading and name_key(text) in map(name_key, (details.lot, details.inspector)):
        # The number of a closed lot, scanned again, means to inspect that lot again.
        closed = not record.status.is_open and name_key(text) == name_key(details.lot)
        return Meaning.NEXT_LOT if closed else Meaning.NOTHING_NEW
    if scene.is_replacing:
        return _as_reading(entry, scene, scale) if is_number else _as_text(text, record, scale)
    if not details.is_complete and record.status is not Status.VOID:
        if not is_reading and (not scale.is_carried_by(text) or _like_lot_number(text, record)):
            return (
                Meaning.INSPECTOR
                if details.lot and not _rescanned(text, record)
                else Meaning.LOT_NUMBER
            )
        if not record.is_practice:
            return Why.NO_NAME if details.lot else Why.NO_NUMBER
    if is_number and (is_reading or (record.status.is_open and not _like_lot_number(text, record))):
        return _as_reading(entry, scene, scale)
    return _as_text(text, record, scale)


def _as_reading(entry: Entry, scene: Scene, scale: Scale) -> Meaning | Why:
    record, text = scene.record, entry.text.strip()
    assert record is not None, "without a plan, everything waits"
    if scene.before in (Why.NOT_A_READING, Why.MAYBE_NAME):
        return Why.BESIDE_TEXT
    counts = is_whole(text) and (int(text) == len(record.values) + 1 or not scale.fits(text))
    if counts and not entry.ends_line:
        return Why.MAYBE_ITEM_NUMBER
    if scene.is_replacing:
        return Meaning.READING
    if not record.status.is_open:
        return Why.LOT_CLOSED
    return Why.VERDICT_HELD if len(record.values) == record.lot.needed else Meaning.READING


def _as_text(text: str, record: Record, scale: Scale) -> Meaning | Why:
    alike = _like_lot_number(text, record)
    has_digits = re.search("[0-9]", text) is not None
    could_be_lot = alike or (
        has_digits and not has_decimals(text) and not scale.is_carried_by(text)
    )
    if not record.status.is_open:
        return Meaning.NEXT_LOT if could_be_lot else Why.NOT_A_READING
    if not record.values:
        if alike:
            return Meaning.LOT_NUMBER
        return Why.NOT_A_READING if has_decimals(text) else Why.MAYBE_NAME
    decision = record.lot.decision
    if alike and decision is not None and decision.n == len(record.values):
        return Meaning.NEXT_LOT
    # A slip of the hand has no run of digits beside its letters, as a label has.
    is_label = could_be_lot and re.search(
        r"^[^\W\d].*[0-9]{2}|[0-9]{3}.*[^\W\d]|[0-9][-/][0-9]", text
    )
    return Why.ANOTHER_LOT if alike or is_label else Why.NOT_A_READING


def _rescanned(text: str, record: Record) -> bool:
    """A badge and a lot number can both be digits alone, so that form proves nothing."""
    return not is_whole(text) and _like_lot_number(text, record)


def _like_lot_number(text: str, record: Record) -> bool:
    """Whether the text has the form of this lot's number: L-102 after L-7, or 4881 after 4879."""
    lot = record.details.lot
    if is_whole(lot):
        return is_whole(text) and len(text) == len(lot) > 3
    form, own = (re.sub("[0-9]+", "0", name_key(each)) for each in (text, lot))
    return form == own and "0" in own and number_in(text) is None
