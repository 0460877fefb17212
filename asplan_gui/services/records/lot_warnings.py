"""A lot's queries and warnings, in the one list that the screen, the shell and reports share."""

from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache
from math import inf

from asplan_gui.core import progress
from asplan_gui.core.model.lot_warnings import LotWarning
from asplan_gui.core.model.part import MAX_CHARACTERISTICS
from asplan_gui.records.characteristic_record import CharacteristicRecord
from asplan_gui.records.events import Kind, Signature, Status
from asplan_gui.records.linked_acts import as_retest_of
from asplan_gui.records.record import Record
from asplan_gui.services.records.history import local_time, status_name
from asplan_gui.services.records.logbook import Logbook
from asplan_gui.text.language import sentences, tr
from asplan_gui.text.lot_warnings import warning_text
from asplan_gui.text.queries import query_text
from asplan_gui.text.risks import missed_risks, shortfalls

MOST_QUERIES = 10


def as_retest(logbook: Logbook, record: Record, signature: Signature | None) -> tuple[Record, ...]:
    """The record and those that rejected its lot, linked by the reason. None is stored yet."""
    rejected = filter(None, map(logbook.load, record.background.rejections))
    return as_retest_of(record, list(rejected), signature)


def with_characteristic_name(record: Record, text: str) -> str:
    """A text about one characteristic, with the characteristic's name if the part has several."""
    return f"{record.part.names[record.at]}: {text}" if record.part.has_several else text


def query_texts(record: Record) -> list[str]:
    """The unanswered queries of every characteristic, at most `MOST_QUERIES` of each."""
    return [
        with_characteristic_name(view, text) for view in record.views for text in own_queries(view)
    ]


def lot_warnings(record: Record, logbook: Logbook | None = None) -> list[str]:
    """All that a lot's screen and report warn of. Slow the first time for each plan.

    A query that holds the verdict is not among them, since it stands in the verdict's place.
    """
    begun = (
        record.on(at)
        for at, characteristic in enumerate(record.characteristics)
        if characteristic.events or at == record.at
    )
    own = [with_characteristic_name(view, text) for view in begun for text in own_warnings(view)]
    return own + (repeat_warnings(logbook, record) if logbook and not record.is_practice else [])


def warning_inputs(record: Record | None) -> tuple[object, object]:
    """Two keys: the lot with its verdicts, and all else that `lot_warnings` depends on."""
    if record is None:
        return None, None
    standing = [
        None if characteristic.queries else characteristic.last_verdict
        for characteristic in record.characteristics
    ]
    unused = [
        len(characteristic.entries)
        for characteristic in record.characteristics
        if not characteristic.wants_more
    ]
    begun = sum(bool(characteristic.events) for characteristic in record.characteristics)
    return (record.id, record.part, standing), (record.details, record.status, unused, begun)


@lru_cache(maxsize=2 * MAX_CHARACTERISTICS)
def _warnings(characteristic: CharacteristicRecord, size: int | None) -> tuple[LotWarning, ...]:
    """A characteristic's warnings. Cached, since a reading changes only one characteristic."""
    return replace(characteristic.lot, size=size).warnings


def own_queries(view: Record) -> list[str]:
    """The first unanswered queries of the one characteristic."""
    return [query_text(query, view.lot) for query in view.unanswered[:MOST_QUERIES]]


def own_warnings(view: Record) -> Iterator[str]:
    """The warnings of the one characteristic that the view is on."""
    from asplan_gui.core.plans.summary import risks_of, summarise

    progress.checkpoint()
    plan = view.plan
    yield from own_queries(view) if view.verdict else ()
    warnings = (
        _warnings(view.characteristic, view.details.size) if view.verdict else view.lot.warnings
    )
    yield from (warning_text(each, of_characteristic=view.part.has_several) for each in warnings)
    missed = missed_risks(plan, risks_of(plan))
    missed += shortfalls(summarise(plan)) if plan.origin.claim else []
    yield from (sentences(text, tr("Tell the engineer.")) for text in missed)


def repeat_warnings(logbook: Logbook, record: Record) -> list[str]:
    """A warning if an earlier record, of any part, has this lot number.

    Void records do not count, and nor do those that this record is a retest of.
    """
    linked = {record.id, *(event.typed for event in record.all_of(Kind.RETEST))}
    found = logbook.with_number(record.details.lot)
    own = next((each.began for each in found if each.id == record.id), inf)
    earlier = (other for other in found if other.began < own and other.id not in linked)
    others = [other for other in earlier if other.status is not Status.VOID]
    if not others:
        return []
    other = next((each for each in others if each.part == record.part.name), others[0])
    return [
        tr("Lot number {lot} has been seen before, on {time}: {what}. Check the number.").format(
            lot=record.details.lot,
            time=local_time(other.time),
            what=", ".join(
                filter(None, [other.part, other.characteristic, status_name(other.status)])
            ),
        )
    ]
