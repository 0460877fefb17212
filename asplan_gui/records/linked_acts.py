"""Signed acts on several records or histories: a settlement, a retest, and another plan."""

import json
from collections.abc import Sequence
from dataclasses import replace

from asplan_gui.core.errors import InputError
from asplan_gui.records.events import (
    Event,
    Kind,
    Signature,
    SignatureNeededError,
)
from asplan_gui.records.record import Record
from asplan_gui.text.language import tr


def settled(record: Record, choice: int, signature: Signature | None) -> Record:
    """Settle a conflict in favour of `histories[choice]`. The others stay in the records."""
    if signature is None:
        raise SignatureNeededError
    others = record.histories
    chosen = others.pop(choice)
    ends = [*(each.events[-1] for each in others), *record.branches.loose]
    data = json.dumps([event.id for event in ends])
    return chosen.stamped([Event(Kind.SETTLEMENT, data=data)], signature)


def as_retest_of(
    record: Record, rejected: Sequence[Record], signature: Signature | None
) -> tuple[Record, ...]:
    """The retest's record and then the rejected ones, linked both ways with the signed reason."""
    mine = record.with_events(
        [Event(Kind.RETEST, typed=each.id) for each in rejected], signature, True
    )
    theirs = [
        each.with_events([Event(Kind.RETESTED, typed=record.id)], signature) for each in rejected
    ]
    return mine, *theirs


def copied_to(record: Record, blank: Record, signature: Signature | None) -> tuple[Record, Record]:
    """A copy of the record's readings under `blank`'s plan, and the original record voided."""
    if signature is None:
        raise SignatureNeededError
    copy = blank.with_details(record.details)
    why = tr("Copied from record {id}, which had another plan: {reason}")
    signed = replace(signature, reason=why.format(id=record.id, reason=signature.reason))
    for view in (each for each in record.views if each.entries):
        name, by_name = (
            view.plan.specification.characteristic,
            record.part.has_several or blank.part.has_several,
        )
        copy = copy.on(blank.part.number_of(name) if by_name else 0)
        if copy.plan.family != view.plan.family:
            raise InputError(tr("Measurements and counts cannot be judged by each other's plans."))
        copy.lot.check_room_for(len(view.entries))
        events = [
            Event(Kind.READING, e.position, e.typed, e.value, e.data, item=e.item)
            for e in view.characteristic.rows
        ]
        copy = copy.with_events(events, signed)
    why = tr("Judged again by another plan as record {id}: {reason}")
    signed = replace(signature, reason=why.format(id=copy.id, reason=signature.reason))
    return copy, record.voided(signed)
