"""What the bench shows in each state: one headline, its reason and up to three answers."""

from dataclasses import dataclass, replace
from enum import Enum, StrEnum, auto

from asplan_gui.core.inspection.queries import QueryKind
from asplan_gui.files.bench_file import Waiting, Why
from asplan_gui.records.events import Kind, Status
from asplan_gui.records.record import Record
from asplan_gui.services.doubts import with_check_name
from asplan_gui.services.history import (
    disposition_name,
    lot_headline,
    lot_reason,
    status_name,
    unsettled_text,
)
from asplan_gui.services.inspection.bench import Bench
from asplan_gui.services.inspection.cursor import is_marking
from asplan_gui.services.inspection.gauge import reading_in
from asplan_gui.services.inspection.labels import reading_text
from asplan_gui.services.inspection.scale import has_decimals
from asplan_gui.services.inspection.states import State
from asplan_gui.services.inspection.why_text import why_text
from asplan_gui.text import verdicts
from asplan_gui.text.figures import plain, quoted
from asplan_gui.text.language import tr
from asplan_gui.text.plans import check_line
from asplan_gui.text.queries import query_headline, query_text
from asplan_gui.text.standards import switch_lines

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
    IT_IS_A_SERIAL = auto()
    DISCARD_ALL = auto()
    RESUME = auto()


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
        return _of_question(question, bench)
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
    if wanted := bench.answers.replacing:
        headline = tr("MEASURE ITEM {number} AGAIN").format(number=wanted.index + 1)
        reason = tr("The next reading takes the place of {value}.")
        reason = with_check_name(
            record, reason.format(value=reading_text(record, record.entries[wanted.index]))
        )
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
    if state is State.QUERY and (queried := bench.answers.queried):
        return _of_query(queried)
    if state is State.VOID:
        return Banner(tr("VOID"), (record.latest(Kind.VOID) or record.events[-1]).reason)
    if state is State.LOT_NUMBER:
        return Banner(tr("Which lot?"), tr("Scan or type the lot number, then Enter."))
    if state is State.INSPECTOR:
        return Banner(tr("Who is inspecting?"), tr("Scan or type your name, then Enter."))
    if state is State.LOT_SIZE:
        return Banner(
            tr("How many in the lot?"), tr("The lot's size chooses the plan. Type it, then Enter.")
        )
    if state is State.DISCONTINUED:
        reason = " ".join(switch_lines(record.part, record.switches)[:1])
        resume = Act.RESUME, tr("Resume after corrective action…")
        return Banner(
            tr("DO NOT INSPECT"),
            f"{reason} {tr('Tell your supervisor.')}",
            Tone.QUERY,
            (None, resume, None),
        )
    return _of_lot(record) if not record.status.is_open else _of_open_lot(record)


def _of_question(question: Waiting, bench: Bench) -> Banner:
    name, record = quoted(question.text), bench.record
    if question.why is Why.SEVERAL_PLANS:
        reason = tr("{name} has more than one plan. What you enter waits until you choose.")
        answers: tuple[Answer, Answer, Answer] = (
            (Act.CHOOSE_PART, tr("Choose the plan…")),
            None,
            (Act.STAY, tr("Change nothing")),
        )
        return Banner(tr("WHICH PLAN?"), reason.format(name=name), Tone.QUERY, answers)
    assert record is not None, "without a lot there is no other lot"
    if bench.state is State.WHICH_CHECK:
        return _of_doubtful_check(question, record, bench.items.awaits_serial)
    reason = tr("{name} came during lot {lot}. What is it? What you enter waits until you say.")
    if not record.details.lot or question.lot_id != record.id:
        reason = tr("{name} came before this lot. What is it? What you enter waits until you say.")
    other: Answer = None
    if record.status.is_open and reading_in(question.text, record) and record.details.is_complete:
        other = Act.IT_IS_A_READING, tr("A reading")
    is_badge = record.details.inspector.isdigit() and question.text.isdigit()
    if record.status.is_open and not record.has_readings and (other is None or is_badge):
        other = Act.IT_IS_MY_NAME, tr("My name")
    if bench.items.awaits_serial:
        other = Act.IT_IS_A_SERIAL, tr("A serial number")
    answers = (Act.BEGIN_THAT_LOT, tr("A lot number")), other, (Act.STAY, tr("Discard it"))
    return Banner(
        tr("WHICH LOT?"), reason.format(name=name, lot=record.details.lot), Tone.QUERY, answers
    )


def _of_doubtful_check(question: Waiting, record: Record, awaits_serial: bool) -> Banner:
    where = tr("Next is {check}, item {item}. What you enter waits until you say.")
    where = where.format(check=record.part.names[record.at], item=len(record.values) + 1)
    taken: Answer = None
    if reading_in(question.text, record):
        taken = Act.IT_IS_A_READING, tr("It is right for this check")
    reason = why_text(question)
    if question.why is Why.MAYBE_NAME:
        taken = Act.IT_IS_MY_NAME, tr("It is my name")
        reason = why_text(replace(question, why=Why.NOT_A_READING))
    if awaits_serial and question.why is Why.ASKED_BEFORE and not has_decimals(question.text):
        taken = Act.IT_IS_A_SERIAL, tr("A serial number")
    answers = (
        taken,
        (Act.DISCARD_ALL, tr("Discard all that waits")),
        (Act.STAY, tr("Discard just it")),
    )
    return Banner(tr("WHICH CHECK?"), f"{reason}\n{where}", Tone.QUERY, answers)


def _of_query(record: Record) -> Banner:
    query, others = record.queries[0], len(record.queries) - 1
    first: Answer = None
    if query.value is not None:
        if query.meant is not None:
            first = Act.ACCEPT_SUGGESTION, tr("Use {value}").format(value=plain(query.meant))
        second = Act.MEASURE_AGAIN, tr("Measure it again")
        right = tr("{value} is right").format(value=plain(query.value))
    elif query.kind.is_of_sample:
        second, right = (Act.MEASURE_AGAIN, tr("Measure all again")), tr("They are right")
    elif query.kind is QueryKind.ENTRIES_WAITING:
        second, right = (Act.WITHDRAW_LAST, tr("Undo the last reading")), tr("Yes, discard that")
    elif query.kind is QueryKind.PLAN_CHANGED:
        second, right = (Act.CHOOSE_PART, tr("Choose another plan…")), tr("This plan is right")
    else:
        second, right = (Act.RENUMBER, tr("Correct the lot number")), tr("Inspect it again…")
    reason = query_text(query, record.lot)
    reason = reason if query.kind.is_of_lot else with_check_name(record, reason)
    reason += " " + tr("Queries after this one: {count}.").format(count=others) if others else ""
    return Banner(query_headline(query), reason, Tone.QUERY, (first, second, (Act.CONFIRM, right)))


def _of_open_lot(record: Record) -> Banner:
    lot, given = record.lot, record.plan.specification
    left, taken = lot.needed - len(lot.readings), len(lot.readings)
    headline, reason, tone = (
        tr("Measure {n} more") if taken else tr("Measure {n} item(s)"),
        tr("The verdict comes when the sample is complete."),
        Tone.PLAIN,
    )
    if given.is_counted:
        headline = tr("Inspect {n} more") if taken else tr("Inspect {n} item(s)")
        reason = tr("Type how many of them fail, or mark each with F11 or F12.")
        if is_marking(record, record.at):
            reason = tr("Mark each with F11 (pass) or F12 (fail).")
    headline = headline.format(n=left)
    if lot.keeps_measuring:
        headline, reason = (
            verdicts.keep_measuring(),
            tr("The verdict may come after any reading. Stop when it does."),
        )
    elif lot.is_decided:
        headline, reason = tr("This check is finished"), verdicts.check_reason(lot)
    elif lot.decision is not None:
        headline, tone = verdicts.headline(lot.plan, lot.decision, left), Tone.NEXT_SAMPLE
        reason = f"{verdicts.check_reason(lot)} {tr('Take further items from the same lot.')}"
    if record.part.has_several and lot.wants_more and not given.is_counted and tone is Tone.PLAIN:
        headline, reason = (
            tr("{check}: item {item}").format(check=given.characteristic, item=taken + 1),
            check_line(given),
        )
    elif record.part.has_several:
        headline = f"{given.characteristic}: {headline}"
    pull = (
        tr("Pull no. {number}.").format(number=record.drawn[taken])
        if lot.wants_more and taken < len(record.drawn)
        else ""
    )
    more = " ".join(filter(None, [pull, given.instruction]))
    return Banner(headline, f"{reason}\n{more}".strip(), tone)


def _of_lot(record: Record) -> Banner:
    lot, tone = record.lot, Tone(record.status.value)
    headline, reason = lot_headline(record), lot_reason(record)
    if record.is_practice:
        headline = tr("PRACTICE: {verdict}").format(verdict=headline)
        return Banner(headline, f"{reason}\n{tr('This lot is not recorded.')}", tone)
    headline = tr("{verdict}  lot {lot}").format(verdict=headline, lot=record.details.lot)
    if record.status is Status.ACCEPT:
        then = tr("Scan or type the next lot number.")
        if lot.plan.is_sequential and (rest := len(lot.readings) - lot.needed) > _FEW_TOO_MANY:
            then = tr(
                "{count} further reading(s) were not judged. Another lot's must be entered anew."
            ).format(count=rest)
        return Banner(headline, f"{reason}\n{then}", tone)
    then = tr("Set the lot aside, put a hold tag on it and tell your supervisor.")
    if record.takes_readings:
        then = tr("Set the lot aside and tell your supervisor. You may finish the other checks.")
    if record.disposition is not None:
        then = tr("Disposition: {name}.").format(name=disposition_name(record.disposition))
    answers = (Act.HOLD_TAG, tr("Hold tag…")), (Act.DISPOSITION, tr("Disposition…")), None
    return Banner(headline, f"{reason}\n{then}", tone, answers)
