"""A simulated inspector who knows the truth about each lot, makes slips, and never looks up.

A shift is four or five lots, and the slips are in the second. Afterwards the inspector opens every
lot that needs it, and takes the first repair on offer without thinking.
"""

from collections import Counter, defaultdict
from contextlib import contextmanager
from copy import deepcopy
from dataclasses import dataclass, field, replace
from decimal import Decimal
from functools import cache, partial
from itertools import pairwise
from random import Random

from asplan_gui.core.model.part import renamed
from asplan_gui.core.model.receiving import DefectCode, Receiving, SkipLot
from asplan_gui.core.model.specification import DefectClass
from asplan_gui.gauges.supplier_labels import GS, RS
from asplan_gui.records.event_data import lot_in
from asplan_gui.records.events import Signature, Status
from asplan_gui.services.inspection import opening, record_acts
from asplan_gui.services.inspection.entries import QueryCause
from asplan_gui.services.inspection.keys import Line
from tests.builders import attributes, defects, double, part_of, single, staged, visual
from tests.services.conftest import new_shift

SIGNED = Signature("Lead B", "Followed the first repair")
NUMBERS = ("L-1", "L-2", "L-3", "L-4", "L-5")
_ITEMS, _MOST_STEPS = 14, 120
_EARLY = "the next label is scanned early"
_RESTART = "restart"


@dataclass(frozen=True)
class Process:
    """A good lot is `mean` and `sigma`. Failures are marked one by one, or `is_totalled`."""

    plan: object
    mean: float = 0
    sigma: float = 0
    is_totalled: bool = False

    @property
    def by_attributes(self):
        return self.plan.specification.by_attributes

    def items(self, chance, badness):
        if self.plan.specification.counts_defects:
            return [str(chance.randrange(1 + round(4 * badness))) for _ in range(_ITEMS)]
        if self.by_attributes:
            return [str(int(chance.random() < 0.3 * badness)) for _ in range(_ITEMS)]
        given = self.plan.specification
        mean = self.mean + badness * (float(given.limits[-1]) - self.mean)
        return [f"{chance.gauss(mean, self.sigma):.4f}" for _ in range(_ITEMS)]


def _named(name, plan, *process, **more):
    return Process(renamed(plan, characteristic=name), *process, **more)


_DIAMETER = _named("Diameter", single(5, 1.5, usl="10.05"), 10, 0.012)
_LENGTH = _named("Length", single(5, 1.5, lsl="24.9"), 25, 0.02)
_FLATNESS = _named("Flatness", single(5, 1.5, usl="0.05"), 0.025, 0.005)
_BORE = single(5, 1.4, lsl="9.95", usl="10.05")
_SEQUENTIAL = staged(
    [5, 1, 1, 1, 1], [3, 2.6, 2.2, 1.9, 1.6], [0.5, 0.8, 1.1, 1.4, 1.6], None, True, usl="10.05"
)
_MARKED_ONE_BY_ONE = replace(
    attributes((1, None, None), *[(1, None, 2)] * 2, (1, 0, 2), (1, 0, 2), (1, 1, 2)),
    is_sequential=True,
)
PARTS = {
    "single": [_DIAMETER],
    "known σ": [_named("D", single(5, 1.5, lsl="9.95", usl="10.05", sigma=0.012), 10, 0.012)],
    "double": [_named("D", double(5, 3, 0.8, 2.4, 1.5, usl="10.05"), 10, 0.012)],
    "multiple": [
        _named("D", staged([5, 2, 2], [2.8, 2.2, 1.5], [0.5, 1, 1.5], usl="10.05"), 10, 0.012)
    ],
    "sequential": [_named("D", _SEQUENTIAL, 10, 0.012)],
    "marks": [_named("Burr", attributes((5, 0, 2), (4, 1, 2)))],
    "count": [_named("Burr", attributes((8, 1, 2)), is_totalled=True)],
    "like limits": [_FLATNESS, _named("Runout", single(5, 1.5, usl="0.10"), 0.06, 0.008)],
    "equal limits": [_named("Bore A", _BORE, 10, 0.01), _named("Bore B", _BORE, 10, 0.01)],
    "unlike limits and marks": [_DIAMETER, _LENGTH, _named("Burr", attributes((5, 0, 1)))],
    "unlike limits and a count": [
        _DIAMETER,
        _named("Length", double(5, 2, 0.8, 2.4, 1.5, lsl="24.9"), 25, 0.02),
        _named("Burr", attributes((8, 1, 2)), is_totalled=True),
    ],
    "sequential marks": [_named("Burr", _MARKED_ONE_BY_ONE)],
    "marks up to a rejection": [_named("Burr", attributes((3, None, 2), (2, 0, 2), (2, 1, 2)))],
    "defects": [_named("Pits", defects((3, 2, 3)), is_totalled=True)],
    "visual classes with codes": list(map(Process, visual((4, 0, 1), (4, 1, 2), (4, 2, 3)))),
    "suppliers' labels under skip-lot": [_named("D", single(3, 1.5, usl="10.05"), 10, 0.012)],
}
# The inspector stops at a count that must reject, where the others finish every sample.
_STOPS, _VISUAL, _LABELLED = (
    "marks up to a rejection",
    "visual classes with codes",
    "suppliers' labels under skip-lot",
)
_RECEIVING = {
    _VISUAL: Receiving(defect_codes=(DefectCode("SCR"),)),
    # No lot gets so far as to be skipped, but each is received, and so recorded, at its label.
    _LABELLED: Receiving(SkipLot.parse("10:1/2")),
}
_KEYS = ("pass", "fail", *DefectClass)


class TrueLot:
    """`results` are what an honest inspector enters, item by item, and give the `verdict`."""

    def __init__(self, processes, chance, *, stops=False):
        self.processes, at = processes, chance.randrange(len(processes))
        badness = chance.choice([0, 0.6, 0.6, 0.9])
        self.items = [each.items(chance, badness * (n == at)) for n, each in enumerate(processes)]
        lots = [
            _judged(each.plan, items, stops)
            for each, items in zip(processes, self.items, strict=True)
        ]
        is_rejected = any(lot.decision.verdict == "reject" for lot in lots)
        self.verdict = Status.REJECT if is_rejected else Status.ACCEPT
        columns = list(enumerate(zip(processes, (lot.decision.n for lot in lots), strict=True)))
        self.results = [
            self.result(at, item)
            for item in range(_ITEMS)
            for at, (each, n) in columns
            if item < n and not each.is_totalled
        ] + [self.result(at, 0) for at, (each, _) in columns if each.is_totalled]

    def result(self, at, item):
        process, items = self.processes[at], self.items[at]
        if process.is_totalled:
            return str(sum(map(int, items[: process.plan.stages[0].n])))
        return ("pass", "fail")[int(items[item])] if process.by_attributes else items[item]

    def owns(self, record):
        """Whether all that was judged is this lot's own: each item once, and in its own column."""
        for process, items, characteristic in zip(
            self.processes, self.items, record.characteristics, strict=True
        ):
            judged = characteristic.values[
                : characteristic.lot.decision.n if characteristic.lot.decision else None
            ]
            if process.by_attributes and sum(judged) != sum(map(int, items[: len(judged)])):
                return False
            if Counter(judged) - Counter(map(Decimal, items)):
                return False
        return True


class VisualLot(TrueLot):
    """An item fails in one class at most, and one key marks it for all three."""

    def __init__(self, processes, chance):
        super().__init__(processes, chance)
        self.results = self.results[:: len(processes)]

    def result(self, at, item):
        classes = zip(DefectClass, self.items, strict=True)
        return next((each.value for each, items in classes if items[item] == "1"), "pass")


def _judged(plan, items, stops):
    lots = (
        lot_in(None, plan, tuple(map(Decimal, items[:n]))).judged()
        for n in range(1 if stops else _ITEMS, _ITEMS + 1)
    )
    return next(lot for lot in lots if lot.is_decided)


@dataclass(frozen=True)
class Entry:
    text: str
    seconds_before: float = 5
    lot: str = ""


def _garbled(text):
    return text[:-2] + "o" + text[-1] if "." in text else text + "?"


def _label_moved(entries, number, before):
    label = next((each for each in entries if each.text == number), None)
    if label is not None and label is not before:
        entries[:] = [each for each in entries if each is not label]
        entries.insert(_place(entries, before), label)


def _place(entries, entry):
    return next(at for at, each in enumerate(entries) if each is entry)


def _put(entries, entry, *new):
    at = _place(entries, entry)
    entries[at : at + 1] = new


# Each changes a shift's entries at one of the second lot's results.
SLIPS = {
    "the gauge fires twice": lambda all_, e: _put(all_, e, e, Entry(e.text, 0.1)),
    "an item is entered twice": lambda all_, e: _put(all_, e, e, Entry(e.text)),
    "a result is skipped": lambda all_, e: _put(all_, e),
    "a result is garbled": lambda all_, e: _put(all_, e, Entry(_garbled(e.text), 5, e.lot)),
    "a serial number is scanned": lambda all_, e: _put(all_, e, Entry("SN-7781"), e),
    "the badge is scanned": lambda all_, e: _put(all_, e, Entry("QA"), e),
    "another lot's label is scanned": lambda all_, e: _put(all_, e, Entry("L-9"), e),
    "the label is scanned again": lambda all_, e: _put(all_, e, Entry("L-2"), e),
    "the label is scanned late": lambda all_, e: _label_moved(all_, "L-2", e),
    _EARLY: lambda all_, e: _label_moved(all_, "L-3", e),
}
# These are made once, at the second lot's label.
LABEL_SLIPS = {
    "the label is never scanned": lambda all_, e: _put(all_, e),
    "the label is never scanned, after a pause": lambda all_, e: _put(all_, e, Entry("", 120)),
}


@dataclass
class Outcome:
    """The lots for which each promise failed, and whether the bench ever asked anything."""

    entries: list
    wrong: list = field(default_factory=list)
    unaided: list = field(default_factory=list)
    unrepaired: list = field(default_factory=list)
    lost: list = field(default_factory=list)
    was_queried: bool = False

    @property
    def faults(self):
        named = ("wrong", "unaided", "unrepaired", "lost")
        return {name: getattr(self, name) for name in named if getattr(self, name)}


@cache
def true_lots(part, seed):
    chance = Random(f"{part} {seed}")
    make = VisualLot if part == _VISUAL else partial(TrueLot, stops=part == _STOPS)
    return {number: make(PARTS[part], chance) for number in NUMBERS}


def single_slips(part, seed):
    """Every slip at every position, each as a list of one name and one position."""
    count = len(true_lots(part, seed)["L-2"].results)
    return [[(name, at)] for name in SLIPS for at in range(count)] + [[(n, 0)] for n in LABEL_SLIPS]


def pair_of_slips(part, seed):
    """Two at different positions."""
    chance, every = Random(f"pair {part} {seed}"), single_slips(part, seed)
    (first,) = chance.choice(every)
    apart = [s for (s,) in every if s[1] != first[1] or (s[0] in SLIPS) != (first[0] in SLIPS)]
    return [first, chance.choice(apart)]


class Script:
    """A shift's lots and entries. `steps` are its lines, with a restart at a random point."""

    def __init__(self, part, seed, slips=()):
        self.slips, self.lots = slips, dict(true_lots(part, seed))
        # The third lot's own label is a slip of that lot, which may cost the fourth.
        if all(name != _EARLY for name, _ in slips):
            del self.lots["L-5"]
        own = {
            n: [Entry(n, 20), *(Entry(x, 5, n) for x in lot.results)]
            for n, lot in self.lots.items()
        }
        self.entries = entries = [entry for each in own.values() for entry in each]
        entries.insert(1, Entry("QA"))
        for name, at in slips:
            (SLIPS | LABEL_SLIPS)[name](entries, own["L-2"][at + 1 if name in SLIPS else 0])
        self.steps = [(each.seconds_before, _as_sent(part, each.text)) for each in entries]
        self.steps.insert(Random(f"{part} {seed} {slips}").randrange(len(entries)), _RESTART)
        self.lines = [text for each in entries if each.text for text in _as_sent(part, each.text)]


def work(part, seed, slips=()):
    """One shift's outcome."""
    ((_, outcome),) = work_each(part, seed, [slips])
    return outcome


def work_each(part, seed, every):
    """A shift for each list of slips, as pairs of the slips and the outcome, in no set order."""
    with new_shift() as shift:
        plans, receiving = (each.plan for each in PARTS[part]), _RECEIVING.get(part, Receiving())
        shift.open(part_of("Part", *plans, receiving=receiving), "Part")
        yield from _worked(shift, [Script(part, seed, slips) for slips in every], 0, False)


def _worked(shift, scripts, done, was_queried):
    """Carry on after `done` steps. Scripts share one bench for as long as their steps agree."""
    while True:
        by_step = defaultdict(list)
        for script in scripts:
            by_step[script.steps[done] if done < len(script.steps) else script].append(script)
        *fewer, scripts = sorted(by_step.values(), key=len)
        for others in fewer:
            with _set_back(shift):
                yield from _worked(shift, others, done, was_queried)
        if done == len(scripts[0].steps):
            yield scripts[0].slips, _outcome(shift, scripts[0], was_queried)
            return
        was_queried |= _take(shift, scripts[0].steps[done])
        done += 1


@contextmanager
def _set_back(shift):
    """The block works a copy. Then the bench, its files and its clock are as they were."""
    shift.close()
    bench, now = shift.bench, shift.now
    files = {path: path.read_bytes() for path in shift.folder.iterdir()}
    shift.bench = deepcopy(bench, {id(shift.logbook): shift.logbook})
    yield
    shift.close()
    shift.bench, shift.now = bench, now
    for path in shift.folder.iterdir():
        path.unlink()
    for path, content in files.items():
        path.write_bytes(content)


def _take(shift, step):
    """Whether the step leaves a query on show."""
    if step == _RESTART:
        shift.restart()
        return False
    shift.pace, lines = step
    for text in lines:
        shift.send(Line(text, from_port=text in _KEYS))
    return shift.bench.lot.query is not None


def _as_sent(part, text):
    """The lines that stand for an entry: a whole label for its number, a code after a failure."""
    if part == _LABELLED and text.startswith("L-"):
        return (f"[)>{RS}06{GS}PPart{GS}1T{text}{GS}VAcme{RS}",)
    return (text, "SCR") if text == "minor" else (text,)


def _outcome(shift, script, was_queried):
    outcome, lots = Outcome(script.lines, was_queried=was_queried), script.lots
    outcome.lost = list(Counter(outcome.entries) - Counter(shift.tape))
    for record in shift.records:
        number, status = record.details.lot, record.status
        is_contradicted = number not in lots or status is not lots[number].verdict
        if is_contradicted and status in (Status.ACCEPT, Status.REJECT):
            shift.do(opening.open_lot, record.id)
            outcome.wrong += [] if status is Status.REJECT and shift.banner.is_query else [number]
    outcome.unaided = [n for n in list(lots)[-1:] if shift.statuses.get(n) is not lots[n].verdict]
    shift.pace = 5
    in_front = {a.text: b.lot for a, b in pairwise(script.entries) if b.lot}
    _repair_all(shift, lots, in_front)
    standing = [record for record in shift.records if record.status != "void"]
    for number, lot in lots.items():
        records = [record for record in standing if record.details.lot == number]
        if not records or not all(_is_true(record, lot) for record in records):
            outcome.unrepaired.append(number)
    return outcome


def _is_true(record, lot):
    """Under a plan of several samples, the same items in another order may end otherwise."""
    if record.status is lot.verdict:
        return True
    has_stages = any(len(each.plan.stages) > 1 for each in lot.processes)
    return has_stages and record.status in (Status.ACCEPT, Status.REJECT) and lot.owns(record)


def _repair_all(shift, lots, in_front):
    """The oldest open lot first. A lot that was never recorded is inspected at the end."""
    bench = shift.bench
    for _ in range(_MOST_STEPS):
        number = bench.sheet.details.lot
        recorded = shift.statuses
        missing = [each for each in lots if each not in recorded]
        if not number and bench.sheet.cells and missing:
            shift.enter(missing[0])
        elif bench.lot.query and bench.lot.query.cause is QueryCause.TWO_LABELS:
            # Only the label on the box can say which lot it is.
            shift.answer(in_front.get(number, number), SIGNED)
        elif shift.banner.is_query and not bench.sheet.gaps:
            shift.answer(signature=SIGNED)
        elif number in lots and bench.turn is not None:
            text = _measured(bench, lots[number])
            shift.send(Line(text, from_port=text in _KEYS))
        elif others := [i for i, name in record_acts.open_lots(bench) if name[:3] != "L-9"]:
            shift.do(opening.open_lot, others[-1])
        elif missing:
            shift.enter(missing[0])
        else:
            break


def _measured(bench, lot):
    """The item that the bench asks for, or else the first that it does not have yet."""
    column = bench.sheet.columns[at := bench.turn]
    asked = bench.sheet.gaps[0].item if bench.sheet.gaps else None
    have = Counter(c.result.text for c in column.cells if c.reading and c.item != asked)
    if isinstance(lot, VisualLot):
        rows = zip(*(each.cells for each in bench.sheet.columns), strict=False)
        worst = (max(row, key=lambda c: c.result.value or 0) for row in rows)
        have = Counter(c.result.text for c in worst if c.item != asked)
    for text in (lot.result(at, item) for item in range(_ITEMS)):
        have[text] -= 1
        if have[text] < 0:
            return text
    return lot.result(at, 0)
