"""Keys, scans, pastes, switches, failures and restarts, in any order, break no promise."""

import sqlite3
import tempfile
from collections import Counter
from contextlib import closing, suppress
from decimal import Decimal
from itertools import count
from pathlib import Path

from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, precondition, rule

from asplan_gui.core.errors import ASPlanError
from asplan_gui.core.inspection.decision import decide
from asplan_gui.core.inspection.queries import QueryKind
from asplan_gui.files.bench_file import Why
from asplan_gui.records.events import Kind, Signature
from asplan_gui.services.bench.entries import Entry
from asplan_gui.services.bench.states import State
from tests.builders import double, readings, single
from tests.services.conftest import Shift

PLANS = {
    "Ring": (double(3, 2, 0.8, 2.5, 1.4, usl=74.03, part="Ring"), 74.0, 0.02),
    "Bush": (single(4, 1.2, lsl=12, sigma=0.5, part="Bush"), 12.6, 0.5),
}
SIGNED = Signature("Lead B", "Checked")
parts = st.sampled_from(list(PLANS))
deviations = st.floats(-2, 2)


class BenchMachine(RuleBasedStateMachine):
    """Every measurement's text is unique, by a serial number in its last digits."""

    def __init__(self):
        super().__init__()
        self.folder = tempfile.TemporaryDirectory()
        self.shift, self.serials = Shift(Path(self.folder.name)), count(1)
        self.sent, self.discarded, self.asked_again = [], [], {}

    def teardown(self):
        self.shift.logbook.close()
        self.folder.cleanup()

    @property
    def bench(self):
        return self.shift.bench

    def measured(self, deviation, part=None, slip=False):
        record = self.bench.record
        _, mean, sigma = PLANS[part or (record.plan.specification.part if record else "Ring")]
        return f"{(mean + deviation * sigma) * (10 if slip else 1):.3f}{next(self.serials):04}"

    def send(self, text, ends_line=True):
        self.sent.append(text)
        with self.bench.acting():
            self.bench.enter(Entry(text, ends_line))

    def act(self, act):
        with self.bench.acting():
            act()

    @initialize(ready=st.sampled_from([True, True, False]))
    def begin(self, ready):
        for plan, *_ in PLANS.values():
            self.shift.open(plan)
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

    @rule(text=st.sampled_from(["L-1", "L-2", "L-3", "Ann", "Bea", *PLANS]))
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
        self.act(lambda: self.shift.open(PLANS[part][0]))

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
        assert all(event.value == Decimal(event.typed) for event in stored)
        unstored = [text for text in (*self.shift.waiting, *self.discarded) if "." in text]
        # What held a lot, and was dealt with during another, is put to a person once more.
        self.asked_again |= {
            entry.id: entry.text
            for entry in self.bench.waiting
            if entry.why is Why.ASKED_BEFORE and "." in entry.text
        }
        assert set(self.asked_again.values()) <= set(self.sent)
        expected = Counter([*self.sent, *self.asked_again.values()])
        assert Counter([event.typed for event in stored] + unstored) == expected

    @invariant()
    def no_verdict_stands_with_an_open_query(self):
        for record in self.shift.records:
            assert record.details.is_complete
            if (decision := record.lot.decision) is None:
                continue
            assert record.queries == record.unanswered == ()
            assert decision == decide(record.plan, record.values[: decision.n])
            # Whatever the bench thinks, a value of another size must have been vouched for.
            _, mean, sigma = PLANS[record.plan.specification.part]
            if any(abs(float(x) - mean) > 50 * sigma for x in record.values[: decision.n]):
                answers = (Kind.CONFIRMATION, Kind.LEVEL_CONFIRMED)
                assert any(each.latest(kind) for each in self.shift.records for kind in answers)

    @invariant()
    def the_screen_shows_what_is_stored(self):
        record, shown = self.bench.record, self.shift.banner
        if record is not None and record.stored:
            assert self.shift.logbook.load(record.id) == record
        if shown.tone in ("accept", "reject", "next_sample"):
            assert (shown.tone, self.bench.question) == (record.status, None)


TestBench = BenchMachine.TestCase
TestBench.settings = settings(max_examples=100, stateful_step_count=40)
