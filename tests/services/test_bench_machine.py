"""Keys, scans, pastes, switches, failures and restarts, in any order, break no promise."""

import sqlite3
import tempfile
from collections import Counter
from contextlib import closing, suppress
from dataclasses import replace
from decimal import Decimal
from itertools import count
from pathlib import Path
from typing import ClassVar

from hypothesis import Phase, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, precondition, rule

from asplan_gui.core.errors import ASPlanError
from asplan_gui.core.inspection.decision import decide
from asplan_gui.core.inspection.queries import QueryKind
from asplan_gui.files.bench_file import Why
from asplan_gui.records.events import Kind, Signature
from asplan_gui.services.inspection.entries import Entry
from asplan_gui.services.inspection.scale import number_in
from asplan_gui.services.inspection.states import State
from tests.builders import BORE, BURRS, LENGTH, double, part_of, readings, single
from tests.services.conftest import Shift

RING, BUSH = double(3, 2, 0.8, 2.5, 1.4, usl=74.03), single(4, 1.2, lsl=12, sigma=0.5)
# The mean and the deviation of each check's readings.
PROCESSES = {"Outside": (74.0, 0.02), "Wall": (12.6, 0.5), "Bore": (12, 0.03), "Length": (50, 0.2)}
SIGNED = Signature("Lead B", "Checked")
parts = st.sampled_from(["Ring", "Bush"])
deviations = st.floats(-2, 2)


def named(plan, name):
    return replace(plan, specification=replace(plan.specification, characteristic=name))


class BenchMachine(RuleBasedStateMachine):
    """Every measurement's text is unique, by a serial number in its last digits."""

    plans: ClassVar = {"Ring": [named(RING, "Outside")], "Bush": [named(BUSH, "Wall")]}

    def __init__(self):
        super().__init__()
        self.folder = tempfile.TemporaryDirectory()
        self.shift, self.serials = Shift(Path(self.folder.name)), count(1)
        self.sent, self.discarded, self.seen, self.asked_again = [], [], set(), []
        self.put_off, self.names = set(), set()

    def teardown(self):
        self.shift.logbook.close()
        self.folder.cleanup()

    @property
    def bench(self):
        return self.shift.bench

    def measured(self, deviation, part=None, slip=False):
        record = self.bench.record
        plan = record.plan if record and not part else self.plans[part or "Ring"][0]
        mean, sigma = PROCESSES.get(plan.specification.characteristic, PROCESSES["Bore"])
        return f"{(mean + deviation * sigma) * (10 if slip else 1):.3f}{next(self.serials):04}"

    def send(self, text, ends_line=True):
        self.sent.append(text)
        with self.bench.acting():
            self.bench.enter(entry := Entry(text, ends_line))
        self.seen.add(entry.id)

    def open(self, part):
        self.shift.open(part_of(part, *self.plans[part]), part)

    def act(self, act):
        with self.bench.acting():
            act()

    @initialize(ready=st.sampled_from([True, True, False]))
    def begin(self, ready):
        for part in self.plans:
            self.open(part)
        if ready:
            self.shift.enter("L-1", "Ann")

    @rule(values=st.lists(deviations, min_size=1, max_size=4), by_tab=st.booleans())
    def gauge(self, values, by_tab):
        for deviation in values:
            self.send(self.measured(deviation), not by_tab)

    @rule(deviation=deviations, part=parts, slip=st.booleans())
    def slip_or_wrong_part(self, deviation, part, slip):
        self.send(self.measured(deviation, part, slip))

    @rule(form=st.sampled_from(["{}x", "{} ?", "..{}"]), by_tab=st.booleans())
    def garbled(self, form, by_tab):
        self.send(form.format(self.measured(0)), not by_tab)

    @rule(text=st.sampled_from(["L-1", "L-2", "L-3", "Ann", "Bea", "Ring", "Bush"]))
    def scan(self, text):
        self.shift.enter(text)

    @rule(values=st.lists(deviations, min_size=1, max_size=5))
    def paste(self, values):
        texts = [self.measured(deviation) for deviation in values]
        with suppress(ASPlanError):
            self.bench.add_samples({0: (readings(*texts), "")})
            self.sent += texts

    @rule(why=st.sampled_from([Why.ELSEWHERE, Why.UNFINISHED]))
    def key_in_another_place(self, why):
        self.sent.append(self.measured(0))
        self.bench.keep(self.sent[-1:], why)

    @rule(part=parts)
    def switch_part(self, part):
        self.act(lambda: self.open(part))

    @rule(name=st.sampled_from(["next_lot", "reload_plan"]))
    def switch_lot(self, name):
        self.act(getattr(self.bench.lots, name))

    @rule(choice=st.integers(0, 9))
    def open_a_recorded_lot(self, choice):
        if records := self.shift.records:
            self.act(lambda: self.bench.lots.open_lot(records[choice % len(records)].id))

    @precondition(lambda self: self.bench.state is State.QUERY)
    @rule(name=st.sampled_from(["confirm", "accept_suggestion"]))
    def answer(self, name):
        # This one answer reads "Discard", and is the only one that may.
        if (
            name == "confirm"
            and self.bench.answers.queried.queries[0].kind is QueryKind.ENTRIES_WAITING
        ):
            self.discarded += [entry.text for entry in self.bench.station.holding()]
        self.act(lambda: getattr(self.bench.answers, name)(SIGNED))

    @rule(index=st.integers(0, 4), goes_on=st.booleans())
    def correct(self, index, goes_on):
        self.act(lambda: self.bench.answers.replace(index, SIGNED))
        if goes_on:
            self.send(self.measured(0.5))

    @rule()
    def withdraw(self):
        self.act(lambda: self.bench.answers.withdraw(SIGNED))

    @precondition(lambda self: self.bench.waiting)
    @rule(how=st.sampled_from(["take", "discard", "discard all", "name"]))
    def deal_with_waiting(self, how):
        waiting, ids = self.bench.waiting, self.shift.waiting_ids
        first = self.bench.question or waiting[0]
        if how == "take":
            self.act(lambda: self.bench.waitlist.take(ids))
        elif how == "name" and first.text not in self.sent:
            self.act(lambda: self.bench.waitlist.use_as_name(first.id, SIGNED))
        else:
            gone = waiting if how == "discard all" else [first]
            self.discarded += [entry.text for entry in gone]
            self.act(lambda: self.bench.waitlist.discard([entry.id for entry in gone]))

    @rule(failing=st.booleans())
    def the_disk_fails_or_recovers(self, failing):
        self.shift.logbook.check()
        with closing(sqlite3.connect(self.shift.logbook.path)) as connection:
            connection.execute("DROP TRIGGER IF EXISTS failing")
            if failing:
                refuse = "BEGIN SELECT RAISE(ABORT, 'disk failure'); END"
                connection.execute(f"CREATE TRIGGER failing BEFORE INSERT ON events {refuse}")

    @rule()
    def restart(self):
        self.shift.restart()

    @invariant()
    def every_entry_is_in_exactly_one_place_as_it_was_sent(self):
        stored = [
            event
            for record in self.shift.records
            for event in record.events
            if event.kind in (Kind.READING, Kind.CORRECTION) and "suggested" not in event.data
        ]
        stored = [event for event in stored if "." in event.typed]
        assert all(event.value == Decimal(event.typed) for event in stored)
        # Text that is entered again after a change of part may be no reading of that part.
        for record in filter(None, [self.bench.record, *self.shift.records]):
            self.names |= {record.details.lot, record.details.inspector} & self.put_off
        self.put_off |= {
            entry.text
            for entry in self.bench.waiting
            if entry.why in (Why.QUEUED, Why.NOT_STORED) and number_in(entry.text) is None
        }
        unstored = [x for x in (*self.shift.waiting, *self.discarded, *self.names) if "." in x]
        # What held a lot, and was dealt with during another, is put to a person once more.
        new = [entry for entry in self.bench.waiting if entry.id not in self.seen]
        self.asked_again += [e.text for e in new if e.why is Why.ASKED_BEFORE and "." in e.text]
        self.seen |= {entry.id for entry in new}
        assert set(self.asked_again) <= set(self.sent)
        expected = Counter([*self.sent, *self.asked_again])
        assert Counter([event.typed for event in stored] + unstored) == expected

    @invariant()
    def no_verdict_stands_with_an_open_query(self):
        for record in (view for each in self.shift.records for view in each.views):
            assert record.details.is_complete
            if (decision := record.lot.decision) is None or record.plan.specification.is_counted:
                continue
            assert record.queries == record.unanswered == ()
            assert decision == decide(record.plan, record.values[: decision.n])
            # Whatever the bench thinks, a value of another size must have been vouched for.
            mean, sigma = PROCESSES[record.plan.specification.characteristic]
            values = sorted(map(float, record.values[: decision.n]))
            is_wild = not mean / 2 < values[0] <= values[-1] < 2 * mean
            wrong = [x for x in values if abs(x - mean) > 50 * sigma]
            # Among so few, readings that are wrong in different ways look like a wide lot.
            stands_out = 2 * len(wrong) < len(values) or wrong == values
            if is_wild and stands_out and wrong[-1] <= 1.2 * wrong[0]:
                answers = (Kind.CONFIRMATION, Kind.LEVEL_CONFIRMED)
                assert any(e.kind in answers for each in self.shift.records for e in each.events)

    @invariant()
    def the_screen_shows_what_is_stored(self):
        record, shown = self.bench.record, self.shift.banner
        if record is not None and record.stored:
            assert self.shift.logbook.load(record.id) == record
        if shown.tone in ("accept", "reject", "next_sample"):
            # One check of several may ask for its second sample while others are unfinished.
            is_of_check = shown.tone == "next_sample" and record.part.has_several
            status = record.check.status if is_of_check else record.status
            assert (shown.tone, self.bench.question) == (status, None)


class SeveralChecksMachine(BenchMachine):
    plans: ClassVar = {"Ring": [named(RING, "Outside"), BORE], "Bush": [BORE, LENGTH, BURRS]}

    @rule(by_check=st.booleans())
    def change_habit(self, by_check):
        self.act(lambda: self.bench.set_habits(by_check=by_check))

    @precondition(lambda self: self.bench.record)
    @rule(at=st.integers(0, 2))
    def choose_check(self, at):
        self.act(lambda: self.bench.choose_check(at % len(self.bench.record.checks)))

    @rule(text=st.sampled_from(["0", "2", "pass", "fail"]))
    def count(self, text):
        self.shift.enter(text)


TestBench, TestSeveralChecks = BenchMachine.TestCase, SeveralChecksMachine.TestCase
# Shrinking a failure takes longer than a test may last, which would hide it.
UNSHRUNK = settings(stateful_step_count=40, phases=[Phase.generate])
TestBench.settings = settings(UNSHRUNK, max_examples=100)
TestSeveralChecks.settings = settings(UNSHRUNK, max_examples=60)
