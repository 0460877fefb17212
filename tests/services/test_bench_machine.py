"""Keys, scans, pastes, switches, failures and restarts, in any order, break no promise."""

import sqlite3
from collections import Counter
from contextlib import ExitStack, closing, suppress
from dataclasses import replace
from itertools import count
from typing import ClassVar

from hypothesis import Phase, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, precondition, rule

from asplan_gui.core.errors import ASPlanError
from asplan_gui.records.events import Kind, Signature
from asplan_gui.services.inspection import arrivals, corrections, opening, record_acts
from asplan_gui.services.inspection.entries import QueryCause
from asplan_gui.services.inspection.grid import ON_ANY_ENTRY, repair_of
from asplan_gui.services.inspection.keys import Line
from asplan_gui.services.inspection.repairs import Action
from tests.builders import BORE, BURRS, LENGTH, double, part_of, readings, single
from tests.services.conftest import new_shift

RING, BUSH = double(3, 2, 0.8, 2.5, 1.4, usl=74.03), single(4, 1.2, lsl=12, sigma=0.5)
# The mean and the deviation of each characteristic's readings.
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
        self.opened = ExitStack()
        self.shift, self.serials = self.opened.enter_context(new_shift()), count(1)
        # What was sent, less what a person has taken out, and the id of every lot.
        self.sent, self.kept, self.lot_ids = [], Counter(), set()
        self.to_replace = []

    def teardown(self):
        self.opened.close()

    @property
    def bench(self):
        return self.shift.bench

    def measured(self, deviation, part=None, slip=False):
        record = self.bench.record
        plan = record.plan if record and not part else self.plans[part or "Ring"][0]
        mean, sigma = PROCESSES.get(plan.specification.characteristic, PROCESSES["Bore"])
        return f"{(mean + deviation * sigma) * (10 if slip else 1):.3f}{next(self.serials):04}"

    def send(self, text, ends_line=True, cause=None):
        self.sent.append(text)
        # An unsteady value is no reading, and the gauge sends another.
        self.kept[text] += not text.endswith(" ?")
        self.shift.send(Line(text, ends_line), cause)

    def in_lots(self):
        """The measurements that the lots' grids show."""
        lots = self.bench.lots
        self.lot_ids |= {lots.shown, *lots.tape.last.lots}
        results = [cell.result for each in self.lot_ids for cell in lots[each].sheet.cells]
        texts = (each.text for each in results if not each.is_suggested)
        return Counter(text for text in texts if "." in text)

    def open(self, part):
        self.shift.open(part_of(part, *self.plans[part]), part)

    def act(self, act, *given):
        with self.bench.acting():
            act(self.bench, *given)

    def repair(self, repair):
        """It may take out the entries that it names, and no others."""
        self.act(corrections.carry_out, repair, SIGNED)
        moves = (Action.NEXT_LOT, Action.OTHER_LOT, Action.MOVE, Action.INSERT, Action.RIGHT)
        if repair.action not in moves:
            self.may_be_gone(cell.result.text for cell in repair.cells)

    def may_be_gone(self, texts):
        self.kept -= Counter(texts) - self.in_lots()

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
            arrivals.add_samples(self.bench, {0: (readings(*texts), "")})
            self.kept.update(texts)

    @rule(cause=st.sampled_from([QueryCause.MAYBE_READING, QueryCause.UNFINISHED]))
    def key_in_another_place(self, cause):
        self.send(self.measured(0), cause=cause)

    @rule()
    def pause(self):
        self.shift.now += 600

    @rule(part=parts)
    def switch_part(self, part):
        self.act(lambda _: self.open(part))

    @rule(act=st.sampled_from([opening.next_lot, opening.reload_plan]))
    def switch_lot(self, act):
        self.act(act)

    @rule(choice=st.integers(0, 9))
    def open_a_recorded_lot(self, choice):
        if records := self.shift.records:
            self.act(opening.open_lot, records[choice % len(records)].id)

    @precondition(lambda self: self.shift.banner.is_query)
    @rule(choices=st.lists(st.sampled_from([0, 0, 1, 2]), min_size=1, max_size=4))
    def answer(self, choices):
        for choice in choices:
            if self.shift.banner.is_query:
                answers = self.shift.banner.answers
                if (chosen := answers[choice % len(answers)]).steps:
                    self.repair(chosen)
                elif chosen.action is Action.RETEST:
                    self.act(record_acts.retest, SIGNED)

    @precondition(lambda self: self.bench.sheet.cells)
    @rule(action=st.sampled_from(ON_ANY_ENTRY), index=st.integers(0, 9))
    def repair_in_the_grid(self, action, index):
        cells = self.bench.sheet.cells
        with suppress(ASPlanError):
            if (repair := repair_of(action, self.bench.lot, cells[index % len(cells)])).steps:
                self.repair(repair)

    @rule()
    def undo(self):
        """What it takes out must be of one entry, and what it brings back must have been sent."""
        before = self.in_lots()
        cells = [c for each in self.lot_ids for c in self.bench.lots[each].sheet.cells]
        self.act(corrections.undo, SIGNED)
        self.kept = self.in_lots()
        gone = before - self.kept
        assert len({c.result.id.split(".")[0] for c in cells if c.result.text in gone}) <= 1
        assert set(self.kept.values()) <= {1}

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
    def every_entry_is_on_the_tape_and_in_exactly_one_lot_as_it_was_sent(self):
        sent = set(self.sent)
        assert [text for text in self.shift.tape if text in sent] == self.sent
        # A result takes the place of one that was to be measured again.
        self.may_be_gone(self.to_replace)
        assert self.in_lots() == self.kept
        self.to_replace = [cell.result.text for cell in self.bench.sheet.gaps]

    @invariant()
    def the_records_are_sound(self):
        records = self.shift.records
        self.a_record_has_the_readings_of_its_grid(records)
        self.no_verdict_stands_with_an_open_query(records)

    def a_record_has_the_readings_of_its_grid(self, records):
        for record in records:
            lot = self.bench.lots[record.id]
            if not lot.trouble and record.id not in self.bench.lots.unsettled:
                columns = () if record.status == "void" else lot.sheet.columns
                assert all(
                    c.values == record.characteristics[at].values for at, c in enumerate(columns)
                )

    def no_verdict_stands_with_an_open_query(self, records):
        for record in (view for each in records for view in each.views):
            assert record.details.is_complete or record.status == "void"
            if (decision := record.lot.decision) is None or record.plan.specification.by_attributes:
                continue
            assert record.queries == ()
            # A rejection is never covered, and notes the query that stands beneath it.
            assert record.unanswered == () or decision.verdict == "reject"
            assert decision == record.plan.decide(record.values[: decision.n])
            # Whatever the bench thinks, a value of another size must have been vouched for.
            mean, sigma = PROCESSES[record.plan.specification.characteristic]
            if any(abs(float(x) - mean) > 50 * sigma for x in record.values[: decision.n]):
                answers = (Kind.CONFIRMATION, Kind.LEVEL_CONFIRMED)
                assert any(e.kind in answers for each in records for e in each.events)

    @invariant()
    def the_screen_shows_what_is_stored(self):
        record, shown = self.bench.record, self.shift.banner
        if record is not None and record.stored and not self.bench.lot.trouble:
            assert self.shift.logbook.load(record.id).events == record.events
        if shown.tone in ("accept", "reject", "next_sample"):
            # One characteristic of several may ask for its second sample while others are
            # unfinished.
            is_of_check = shown.tone == "next_sample" and record.part.has_several
            status = record.characteristic.status if is_of_check else record.status
            assert shown.tone == status
            assert shown.tone == "reject" or not (self.bench.lot.query or self.bench.lot.trouble)


class SeveralChecksMachine(BenchMachine):
    plans: ClassVar = {"Ring": [named(RING, "Outside"), BORE], "Bush": [BORE, LENGTH, BURRS]}

    @rule(by_check=st.booleans())
    def change_habit(self, by_check):
        self.bench.station.remember(by_check=by_check)

    @precondition(lambda self: self.bench.record)
    @rule(at=st.integers(0, 2))
    def choose_check(self, at):
        self.bench.turn_to(at % len(self.bench.record.characteristics))

    @rule(text=st.sampled_from(["0", "2", "pass", "fail"]))
    def count(self, text):
        self.shift.enter(text)


TestBench, TestSeveralChecks = BenchMachine.TestCase, SeveralChecksMachine.TestCase
# Shrinking a failure takes longer than a test may last, which would hide it.
UNSHRUNK = settings(stateful_step_count=40, phases=[Phase.generate])
TestBench.settings = settings(UNSHRUNK, max_examples=100)
TestSeveralChecks.settings = settings(UNSHRUNK, max_examples=60)
