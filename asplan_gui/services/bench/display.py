"""What the bench shows in each state: one headline, its reason and up to three answers."""

from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum, StrEnum, auto
from itertools import takewhile

from asplan_gui.core.inspection.decision import Verdict
from asplan_gui.core.inspection.queries import QueryKind
from asplan_gui.core.model.numbers import plain
from asplan_gui.files.bench_file import Waiting, Why
from asplan_gui.records.events import Kind, Status
from asplan_gui.records.record import Record
from asplan_gui.services.bench.gauge import reading_in
from asplan_gui.services.bench.machine import Bench
from asplan_gui.services.bench.states import State
from asplan_gui.services.history import disposition_name, status_name, unsettled_text
from asplan_gui.text import verdicts
from asplan_gui.text.figures import quoted
from asplan_gui.text.language import tr
from asplan_gui.text.plans import sample_name
from asplan_gui.text.queries import query_headline, query_text

# More readings than this after a sequential verdict are no mere overshoot.
_FEW_TOO_MANY = 2


class Tone(StrEnum):
    """The banner's colour and icon."""

    PLAIN = "card"
    QUERY = "query"
    ACCEPT = "accept"
    REJECT = "reject"
    NEXT_SAMPLE = "next_sample"


class Act(Enum):
    """What an answer's button does."""

    ACCEPT_SUGGESTION = auto()
    MEASURE_AGAIN = auto()
    MEASURE_ALL_AGAIN = auto()
    CONFIRM = auto()
    STOP_REPLACING = auto()
    CHOOSE_PART = auto()
    OPEN_PLAN = auto()
    PRACTISE = auto()
    RENUMBER = auto()
    BEGIN_THAT_LOT = auto()
    IT_IS_A_READING = auto()
    IT_IS_MY_NAME = auto()
    WITHDRAW_LAST = auto()
    STAY = auto()
    HOLD_TAG = auto()
    DISPOSITION = auto()


Answer = tuple[Act, str] | None


@dataclass(frozen=True)
class Banner:
    """The three `answers` have fixed places and keys. The last always carries on as things are."""

    headline: str
    reason: str
    tone: Tone = Tone.PLAIN
    answers: tuple[Answer, Answer, Answer] = (None, None, None)


def banner(bench: Bench) -> Banner:
    """No verdict is hinted at before the plan allows it, or while anything is in doubt."""
    record, state = bench.record, bench.state
    if (question := bench.question) is not None:
        return _of_question(question, record)
    if record is None:
        answers = (
            (Act.CHOOSE_PART, tr("Choose a part…")),
            (Act.OPEN_PLAN, tr("Open a plan file…")),
            (Act.PRACTISE, tr("Practise on the example")),
        )
        reason = tr("Scan or type the part's name, or open its plan file.")
        return Banner(tr("Which part?"), reason, answers=answers)
    if state is State.UNSETTLED:
        headline = tr("NO VERDICT  lot {lot}").format(lot=record.details.lot)
        return Banner(headline, unsettled_text(record.status), Tone.QUERY)
    if wanted := bench.replacing:
        headline = tr("MEASURE ITEM {number} AGAIN").format(number=wanted.index + 1)
        reason = tr("The next reading takes the place of {value}.")
        reason = reason.format(value=plain(record.values[wanted.index]))
        return Banner(
            headline,
            reason,
            Tone.QUERY,
            (None, (Act.STOP_REPLACING, tr("Leave it as it is")), None),
        )
    if state is State.OVERRUN:
        reason = tr(
            "Readings keep coming after lot {lot} was finished ({status}). "
            "Scan their lot's number and add them, or discard them."
        )
        return Banner(
            tr("WHICH LOT?"),
            reason.format(lot=record.details.lot, status=status_name(record.status).lower()),
            Tone.QUERY,
        )
    if state is State.QUERY:
        return _of_query(record)
    if state is State.VOID:
        return Banner(tr("VOID"), (record.latest(Kind.VOID) or record.events[-1]).reason)
    if state is State.LOT_NUMBER:
        return Banner(tr("Which lot?"), tr("Scan or type the lot number, then Enter."))
    if state is State.INSPECTOR:
        return Banner(tr("Who is inspecting?"), tr("Scan or type your name, then Enter."))
    return _of_lot(record)


def wanted_next(bench: Bench) -> tuple[str, str]:
    """The heading over the entry box, and the hint inside it."""
    record = bench.record
    if record is None:
        return tr("Part"), tr("Part, then Enter")
    if wanted := bench.replacing:
        return tr("New value for reading {number}").format(number=wanted.index + 1), tr(
            "Reading, then Enter"
        )
    if not (record.details.is_complete or record.is_practice or record.status is Status.VOID):
        if record.details.lot:
            return tr("Inspector"), tr("Your name, then Enter")
        return tr("Lot number"), tr("Lot number, then Enter")
    taken, needed = len(record.values), record.lot.needed
    count = tr("{taken} of {needed} readings").format(taken=min(taken, needed), needed=needed)
    if record.lot.keeps_measuring:
        count = tr("{taken} of at most {most} readings").format(
            taken=taken, most=record.plan.cumulative_sizes[-1]
        )
    if not record.status.is_open:
        return count, tr("Next lot's number")
    return count, tr("Reading, then Enter") if taken < needed else tr("Answer the query")


def name_use(entry: Waiting) -> str:
    """What `Bench.use_as_name` would make of a waiting entry."""
    as_inspector = entry.why in (Why.MAYBE_NAME, Why.NO_NAME)
    return tr("Use as my name") if as_inspector else tr("Use as lot number")


def reading_note(record: Record, row: int) -> tuple[str, str]:
    """What stands beside a reading in the list, and the name of its ink."""
    if row >= record.lot.needed:
        return tr("not used"), "muted"
    if any(query.position == row for query in record.unanswered):
        return tr("? check this"), "caution"
    if not record.plan.specification.contains(record.values[row]):
        return tr("✗ outside limit"), "bad"
    if record.entries[row].kind is Kind.CORRECTION:
        return tr("corrected"), "text"
    if "converted" in record.entries[row].data:
        return record.entries[row].typed, "muted"
    stage = 0 if record.plan.is_sequential else bisect_right(record.plan.cumulative_sizes, row)
    return sample_name(stage) if stage else "", "text"


def _of_question(question: Waiting, record: Record | None) -> Banner:
    name = quoted(question.text)
    if question.why is Why.SEVERAL_PLANS:
        reason = tr("{name} has more than one plan. What you enter waits until you choose.")
        answers: tuple[Answer, Answer, Answer] = (
            (Act.CHOOSE_PART, tr("Choose the plan…")),
            None,
            (Act.STAY, tr("Change nothing")),
        )
        return Banner(tr("WHICH PLAN?"), reason.format(name=name), Tone.QUERY, answers)
    assert record is not None, "without a lot there is no other lot"
    reason = tr("{name} came during lot {lot}. What is it? What you enter waits until you say.")
    other: Answer = None
    if record.status.is_open and reading_in(question.text, record) and record.details.is_complete:
        other = Act.IT_IS_A_READING, tr("A reading")
    is_badge = record.details.inspector.isdigit() and question.text.isdigit()
    if record.status.is_open and not record.values and (other is None or is_badge):
        other = Act.IT_IS_MY_NAME, tr("My name")
    answers = (Act.BEGIN_THAT_LOT, tr("A lot number")), other, (Act.STAY, tr("Discard it"))
    return Banner(
        tr("WHICH LOT?"), reason.format(name=name, lot=record.details.lot), Tone.QUERY, answers
    )


def _of_query(record: Record) -> Banner:
    query, others = record.queries[0], len(record.queries) - 1
    first: Answer = None
    if query.value is not None:
        if query.meant is not None:
            first = Act.ACCEPT_SUGGESTION, tr("Use {value}").format(value=plain(query.meant))
        second = Act.MEASURE_AGAIN, tr("Measure it again")
        right = tr("{value} is right").format(value=plain(query.value))
    elif query.kind.is_of_sample:
        second, right = (Act.MEASURE_ALL_AGAIN, tr("Measure all again")), tr("They are right")
    elif query.kind is QueryKind.ENTRIES_WAITING:
        second, right = (Act.WITHDRAW_LAST, tr("Undo the last reading")), tr("Yes, discard that")
    elif query.kind is QueryKind.PLAN_CHANGED:
        second, right = (Act.CHOOSE_PART, tr("Choose another plan…")), tr("This plan is right")
    else:
        second, right = (Act.RENUMBER, tr("Correct the lot number")), tr("Inspect it again…")
    reason = query_text(query, record.lot)
    reason += " " + tr("Queries after this one: {count}.").format(count=others) if others else ""
    return Banner(query_headline(query), reason, Tone.QUERY, (first, second, (Act.CONFIRM, right)))


def _of_lot(record: Record) -> Banner:
    lot = record.lot
    left, decision = lot.needed - len(lot.readings), lot.decision
    if lot.keeps_measuring:
        reason = tr("The verdict may come after any reading. Stop when it does.")
        return Banner(verdicts.keep_measuring(), reason)
    if decision is None:
        headline = tr("Measure {n} more") if lot.readings else tr("Measure {n} items")
        return Banner(headline.format(n=left), tr("The verdict comes when the sample is complete."))
    headline, reason = (
        verdicts.headline(lot.plan, decision, left),
        verdicts.plain_reason(lot.plan, decision),
    )
    tone = Tone(decision.verdict.value)
    if decision.verdict is Verdict.NEXT_SAMPLE:
        return Banner(headline, f"{reason} {tr('Take further items from the same lot.')}", tone)
    if record.is_practice:
        headline = tr("PRACTICE: {verdict}").format(verdict=headline)
        return Banner(headline, f"{reason}\n{tr('This lot is not recorded.')}", tone)
    headline = tr("{verdict}  lot {lot}").format(verdict=headline, lot=record.details.lot)
    if lot.plan.is_sequential and (rest := -left) > _FEW_TOO_MANY:
        reason = tr(
            "{count} readings came after this verdict. If they are another lot's, it has none."
        )
        reason = reason.format(count=rest)
    if decision.verdict is Verdict.ACCEPT:
        return Banner(headline, f"{reason}\n{tr('Scan or type the next lot number.')}", tone)
    then = tr("Set the lot aside, put a hold tag on it and tell your supervisor.")
    if record.disposition is not None:
        then = tr("Disposition: {name}.").format(name=disposition_name(record.disposition))
    answers = (Act.HOLD_TAG, tr("Hold tag…")), (Act.DISPOSITION, tr("Disposition…")), None
    return Banner(headline, f"{reason}\n{then}", tone, answers)


def bench_warnings(bench: Bench) -> list[str]:
    """What is wrong with the bench itself."""
    trouble = bench.station.trouble
    advice = tr("Waiting entries would be lost in a crash. Free some space on the disk.")
    return [f"{trouble} {advice}"] if trouble else []


def waiting_note(bench: Bench, typed: str) -> str:
    """For the other screens: what waits at the bench, and what is half typed there."""
    texts = [entry.text for entry in bench.waiting] + [typed] * bool(typed)
    note = tr("Waiting in Inspect (Ctrl+2), in no lot ({count}): {texts}")
    return note.format(count=len(texts), texts=", ".join(map(quoted, texts[-6:]))) if texts else ""


def latest_run(waiting: Sequence[Waiting]) -> list[Waiting]:
    """The last entries that wait for one reason and came for one lot. One key deals with them.

    Older strays are left out, so that they do not slip into a lot along with its own readings.
    """
    last = waiting[-1]
    if last.why in (Why.IN_PIECES, Why.UNFINISHED):
        return [last]
    same = takewhile(lambda e: (e.why, e.lot_id) == (last.why, last.lot_id), reversed(waiting))
    return list(same)[::-1]


def may_be_name(entries: Sequence[Waiting], record: Record | None) -> Waiting | None:
    """The entry to offer as a lot number or a name. A run of readings holds none."""
    texts = [entry for entry in entries if reading_in(entry.text, record) is None]
    return texts[-1] if texts else entries[0] if len(entries) == 1 else None
