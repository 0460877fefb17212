from dataclasses import replace

import pytest

from asplan_gui.core.errors import InputError
from asplan_gui.records.events import Signature, SignatureNeededError, Status
from asplan_gui.services.records.history import history
from tests.builders import example_lot, readings, record_of

SIGNED = Signature("Lead B", "Measured again")
(HIGH,) = readings("74,2")


def story(record):
    return [(step.person, step.what, step.reason) for step in history(record)]


def test_before_a_verdict_changes_need_no_signature_and_are_still_kept():
    record = record_of(["74.0", "74.1"]).with_readings(readings("7")).without_entries_from(2)
    record = record.reviewed().with_correction(1, HIGH).reviewed()
    assert [entry.typed for entry in record.entries] == ["74.0", "74,2"]
    assert [what for _, what, _ in story(record)[1:]] == [
        "Readings 1 to 3 entered",
        "Asked: CHECK READING 3",
        "Withdrawn from reading 3 on: 7",
        "Reading 2 changed from 74.1 to 74,2",
    ]
    assert not record.without_entries_from(0).entries


@pytest.mark.parametrize(
    "change",
    [
        lambda record, signature: record.with_correction(0, HIGH, signature),
        lambda record, signature: record.without_entries_from(3, signature),
        lambda record, signature: record.voided(signature),
        lambda record, signature: record.with_details(replace(record.details, lot="X"), signature),
    ],
)
@pytest.mark.parametrize("texts", [example_lot("accept"), example_lot("second-sample")[:22]])
def test_after_any_verdict_a_change_needs_a_name_and_a_reason(change, texts):
    record = record_of(texts)
    with pytest.raises(SignatureNeededError):
        change(record, None)
    changed = change(record, SIGNED)
    assert changed.events[: len(record.events)] == record.events
    assert ("Lead B", "Measured again") in [(who, why) for who, _, why in story(changed)]


@pytest.mark.parametrize("texts", [("Lead B", " "), ("Lead B", "10.02"), ("10.01", "Typo")])
def test_blanks_and_gauge_readings_sign_nothing(texts):
    with pytest.raises(SignatureNeededError):
        Signature(*texts)


def test_both_verdicts_stay_visible():
    record = record_of(example_lot("accept")).with_correction(0, HIGH, SIGNED).reviewed()
    assert record.status is Status.HELD
    record = record.with_confirmation(0).reviewed()
    assert record.status is Status.REJECT
    verdicts = [what.split()[0] for _, what, _ in story(record) if "Q =" in what]
    assert verdicts == ["Accepted:", "Rejected:"]


def test_the_next_shift_takes_a_second_sample_over():
    texts = example_lot("second-sample")
    record = record_of(texts[:22])
    record = record.with_details(replace(record.details, inspector="Inspector C"))
    record = record.with_readings(readings(texts[22])).with_correction(22, HIGH)
    assert [entry.person for entry in record.entries[21:]] == ["Inspector A", "Inspector C"]


def test_a_void_lot_takes_no_change():
    with pytest.raises(InputError, match="void"):
        record_of(["74"]).voided(SIGNED).with_readings(readings(74))
