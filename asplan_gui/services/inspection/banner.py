"""What the bench shows: one headline with its reason and its buttons, and the prompts around it."""

from dataclasses import dataclass
from enum import StrEnum

from asplan_gui.core.model.decision import Verdict
from asplan_gui.core.model.specification import DefectClass
from asplan_gui.records.events import Kind, Status
from asplan_gui.records.record import Record
from asplan_gui.services.inspection.bench import Bench
from asplan_gui.services.inspection.defects import CLASS_KEYS, visual_columns
from asplan_gui.services.inspection.entries import QueryCause
from asplan_gui.services.inspection.lots import BenchLot
from asplan_gui.services.inspection.queries import LotQuery
from asplan_gui.services.inspection.repairs import Action, Repair, inspect_anyway
from asplan_gui.services.inspection.wording import entry_query_text
from asplan_gui.services.records.history import (
    disposal_text,
    lot_headline,
    lot_reason,
    progress_text,
    receipt_reason,
    status_name,
    unsettled_text,
)
from asplan_gui.services.records.lot_warnings import with_characteristic_name
from asplan_gui.services.records.switching import is_discontinued
from asplan_gui.text import verdicts
from asplan_gui.text.figures import quoted
from asplan_gui.text.language import sentences, tr, trn
from asplan_gui.text.parts import class_name
from asplan_gui.text.plans import characteristic_line, revision_line
from asplan_gui.text.queries import query_text
from asplan_gui.text.skipping import receipt_word
from asplan_gui.text.standards import switch_lines
from asplan_gui.text.words import words_of


class Tone(StrEnum):
    """The banner's colour and icon."""

    PLAIN = "card"
    QUERY = "query"
    ACCEPT = "accept"
    REJECT = "reject"
    NEXT_SAMPLE = "next_sample"
    SKIP = "skip"


@dataclass(frozen=True)
class Banner:
    """A headline, its reason and at most three `answers`. A query's likeliest answer is first."""

    headline: str
    reason: str
    tone: Tone = Tone.PLAIN
    answers: tuple[Repair, ...] = ()

    @property
    def awaits_reading(self) -> bool:
        """Whether the bench awaits a reading to fill a gap. The one button cancels that."""
        return any(cell.cause is QueryCause.AGAIN for each in self.answers for cell in each.cells)

    @property
    def is_query(self) -> bool:
        """Whether the buttons answer a query, which may also stand beneath a rejection."""
        is_asked = self.tone in (Tone.QUERY, Tone.REJECT) and bool(self.answers)
        return is_asked and self.answers[0].action is not Action.HOLD_TAG


def banner(bench: Bench) -> Banner:
    """The bench's banner. It hints at no verdict before the plan allows one, or while on hold."""
    lot, record = bench.lot, bench.record
    if record is None:
        answers = tuple(map(Repair, (Action.CHOOSE_PART, Action.OPEN_PLAN, Action.PRACTISE)))
        reason = tr("Scan or type the part's name, or open its plan file.")
        return Banner(tr("Which part?"), reason, answers=answers)
    number = lot.sheet.details.lot
    if record.status.is_unsettled:
        return Banner(_of(tr("NO VERDICT"), number), unsettled_text(record.status), Tone.QUERY)
    if record.status is Status.VOID:
        return Banner(tr("VOID"), (record.latest(Kind.VOID) or record.events[-1]).reason)
    asked, answers = _asked(lot, record)
    if record.status is Status.REJECT:
        return _of_rejection(lot, record, asked, answers)
    if lot.query and lot.query.cause is QueryCause.AGAIN and not lot.trouble:
        headline = tr("MEASURE ITEM {number}").format(number=lot.query.cells[0].item + 1)
        return Banner(with_characteristic_name(record, headline), asked, Tone.QUERY, answers)
    if asked:
        return Banner(_of(tr("ON HOLD"), number), asked, Tone.QUERY, answers)
    if not lot.is_ready:
        return _of_lack(lot, record)
    if record.status is Status.SKIPPED:
        then = tr("Scan the next lot. If this one is from another supplier, change that (Alt+S).")
        reason, anyway = f"{receipt_reason(record)}\n{then}", inspect_anyway(lot.sheet)
        return Banner(_of(receipt_word(record.receipt), number), reason, Tone.SKIP, (anyway,))
    if record.status is Status.ACCEPT:
        then = (
            tr("This lot is not recorded.")
            if lot.is_practice
            else tr("Scan or type the next lot number.")
        )
        return Banner(_verdict(record), f"{lot_reason(record)}\n{then}", Tone.ACCEPT)
    return _of_open_lot(bench, record)


def _of(headline: str, number: str) -> str:
    return tr("{verdict}  lot {lot}").format(verdict=headline, lot=number) if number else headline


def _verdict(record: Record) -> str:
    if record.is_practice:
        return tr("PRACTICE: {verdict}").format(verdict=lot_headline(record))
    return _of(lot_headline(record), record.details.lot)


def _asked(lot: BenchLot, record: Record) -> tuple[str, tuple[Repair, ...]]:
    if lot.trouble and lot.sheet.cells:
        text = tr("The entries are kept, but are not in the records yet. {cause}")
        return text.format(cause=lot.trouble), (Repair(Action.TRY_AGAIN),)
    return (_query_text(lot.query, lot, record), lot.query.repairs) if lot.query else ("", ())


def _query_text(query: LotQuery, lot: BenchLot, record: Record) -> str:
    if query.found is None:
        return entry_query_text(query, lot.sheet)
    view = record.on(query.column)
    text = query_text(query.found, view.lot)
    return text if query.found.kind.is_of_lot else with_characteristic_name(view, text)


def _of_rejection(lot: BenchLot, record: Record, asked: str, answers: tuple[Repair, ...]) -> Banner:
    if asked:
        return Banner(
            _verdict(record), tr("Check first: {query}").format(query=asked), Tone.REJECT, answers
        )
    then = tr("Set the lot aside, put a hold tag on it and tell your supervisor.")
    if not lot.sheet.needs_no_more:
        then = tr(
            "Set the lot aside and tell your supervisor. You may finish the other characteristics."
        )
    if record.disposal is not None:
        then = tr("Disposition: {name}.").format(name=disposal_text(record.disposal))
    answers = Repair(Action.HOLD_TAG), Repair(Action.DISPOSITION)
    if lot.is_practice:
        then, answers = tr("This lot is not recorded."), ()
    return Banner(_verdict(record), f"{lot_reason(record)}\n{then}", Tone.REJECT, answers)


def _of_lack(lot: BenchLot, record: Record) -> Banner:
    details = lot.sheet.details
    if not details.lot:
        headline, reason = tr("Which lot?"), tr("Scan or type the lot number, then Enter.")
    elif not details.inspector:
        headline, reason = tr("Who is inspecting?"), tr("Scan or type your name, then Enter.")
    elif is_discontinued(record) and not lot.needs_size:
        reason = " ".join(
            [*switch_lines(record.part, record.switches)[:1], tr("Tell your supervisor.")]
        )
        return Banner(tr("DO NOT INSPECT"), reason, Tone.QUERY, (Repair(Action.RESUME),))
    else:
        headline = tr("How many in the lot?")
        reason = tr("The lot's size chooses the plan. Type it, then Enter.")
    if not lot.sheet.cells:
        return Banner(headline, reason)
    return Banner(
        headline,
        "\n".join([reason, tr("The readings are kept, and will then be judged.")]),
        Tone.QUERY,
    )


def _of_open_lot(bench: Bench, record: Record) -> Banner:
    column, given = bench.sheet.columns[record.at], record.plan.specification
    # The record has no verdict until the item's row is complete, and the screen shows none.
    lot, told = column.lot, record.lot.decision
    left, taken = lot.needed - column.size, column.size
    headline = (
        tr("Measure {n} more") if taken else trn("Measure {n} item", "Measure {n} items", "n")
    )
    reason, tone = words_of(given).how_to_enter(is_marking=column.is_marking), Tone.PLAIN
    if given.by_attributes:
        headline = (
            tr("Inspect {n} more") if taken else trn("Inspect {n} item", "Inspect {n} items", "n")
        )
    headline = headline.format(n=left)
    if lot.keeps_measuring:
        headline, reason = verdicts.keep_measuring(lot.plan), words_of(given).one_by_one(left)
    elif lot.is_decided:
        headline, reason = (
            tr("This characteristic is finished"),
            verdicts.characteristic_reason(record.lot),
        )
    elif told is not None and told.verdict is Verdict.NEXT_SAMPLE:
        headline, tone = verdicts.headline(lot.plan, told, left), Tone.NEXT_SAMPLE
        then = tr("Take further items from the same lot.")
        reason = f"{verdicts.characteristic_reason(record.lot)} {then}"
    if record.part.has_several and lot.wants_more and column.takes_turns and tone is Tone.PLAIN:
        headline = tr("{characteristic}: item {item}").format(
            characteristic=given.characteristic, item=taken + 1
        )
        reason = reason if given.by_attributes else characteristic_line(given)
    elif record.part.has_several:
        headline = f"{given.characteristic}: {headline}"
    if given.is_visual and lot.wants_more and (classes := visual_columns(bench.sheet)):
        reason = _visual_keys(list(classes), is_marking=column.is_marking)
        headline = (
            tr("Visual: item {item}").format(item=taken + 1) if column.is_marking else headline
        )
    if record.receipt and not bench.sheet.cells:
        reason = sentences(receipt_reason(record), f"{headline}.", reason * given.by_attributes)
        headline = _of(receipt_word(record.receipt), record.details.lot)
    drawn = record.drawn[taken : taken + 1] if lot.wants_more else ()
    more = [*(tr("Pull no. {number}.").format(number=each) for each in drawn), given.instruction]
    return Banner(headline, f"{reason}\n{' '.join(more)}".strip(), tone)


def _visual_keys(classes: list[DefectClass], *, is_marking: bool) -> str:
    keys = ", ".join(f"{CLASS_KEYS[each]} {class_name(each)}" for each in classes)
    text = tr("Mark each item once: F11 if it passes, or else its worst class: {keys}.")
    counts = tr("Or type how many fail in each class.")
    return sentences(text.format(keys=keys), counts * (not is_marking))


def wanted_next(bench: Bench) -> tuple[str, str]:
    """The heading over the entry box, and the hint inside it."""
    lot, record = bench.lot, bench.record
    if record is None:
        return tr("Part"), tr("Part, then Enter")
    if not (lot.sheet.details.is_complete or lot.is_practice or lot.status is Status.VOID):
        if bench.scene.has_number and not lot.sheet.details.inspector:
            return tr("Inspector"), tr("Your name, then Enter")
        if not bench.scene.has_number:
            return tr("Lot number"), tr("Lot number, then Enter")
    if lot.needs_size:
        return tr("Lot size"), tr("Lot size, then Enter")
    if lot.status is Status.SKIPPED:
        return status_name(lot.status), tr("Next lot's number")
    column = lot.sheet.columns[record.at]
    hint = tr("Count, then Enter") if column.by_attributes else tr("Reading, then Enter")
    if bench.turn is None or lot.status is Status.VOID:
        hint = tr("Answer the query") if lot.query else tr("Next lot's number")
    elif bench.awaits_serial:
        hint = tr("Serial number, then Enter")
    elif column.is_marking:
        hint = tr("F11 or F12")
    return with_characteristic_name(record, progress_text(column.taken, in_words=True)), hint


def plan_line(lot: BenchLot) -> str:
    """Under the part's name: its revision, and its sample or its severity."""
    if (record := lot.record) is None:
        return ""
    sample = (
        []
        if record.part.has_several or lot.needs_size
        else [words_of(record.plan).sample_line(record.plan)]
    )
    severities = switch_lines(record.part, record.switches)
    return " ".join([revision_line(record.part.header), *sample, *severities])


def bench_warnings(bench: Bench) -> list[str]:
    """Warnings about the bench's own files: the tape and the settings."""
    advice = tr("Entries that are not in the records would be lost in a crash.")
    tape, settings = bench.lots.tape, bench.station.trouble
    return [
        *([f"{tape.trouble} {advice}"] if tape.unsaved and tape.trouble else []),
        *filter(None, [tape.loss, settings]),
    ]


def bench_note(bench: Bench, typed: str) -> str:
    """For the other screens: what is half typed at the bench, or that its lot is on hold."""
    if typed:
        return tr("Half typed in Inspect (Ctrl+2): {text}").format(text=quoted(typed))
    text = tr("Lot {lot} has a query to answer in Inspect (Ctrl+2).")
    return (
        text.format(lot=bench.sheet.details.lot)
        if bench.lot.query and not bench.lot.is_practice
        else ""
    )
