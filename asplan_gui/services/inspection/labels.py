"""What stands around the bench's banner: its prompts, its lists and its waiting entries."""

from bisect import bisect_right
from collections.abc import Sequence
from itertools import takewhile

from asplan_gui.core.inspection.lot import AnyLot
from asplan_gui.files.bench_file import Waiting, Why
from asplan_gui.records.events import Event, Kind, Status
from asplan_gui.records.record import Record
from asplan_gui.services.doubts import with_check_name
from asplan_gui.services.inspection.bench import Bench
from asplan_gui.services.inspection.entries import needs_size
from asplan_gui.services.inspection.gauge import reading_in
from asplan_gui.services.inspection.why_text import why_text
from asplan_gui.text.figures import plain, quoted
from asplan_gui.text.language import tr
from asplan_gui.text.plans import revision_line, sample_line, sample_name
from asplan_gui.text.standards import switch_lines


def wanted_next(bench: Bench) -> tuple[str, str]:
    """The heading over the entry box, and the hint inside it."""
    record = bench.record
    if record is None:
        return tr("Part"), tr("Part, then Enter")
    counted = record.plan.specification.is_counted
    hint = tr("Count, then Enter") if counted else tr("Reading, then Enter")
    if wanted := bench.answers.replacing:
        return tr("New value for reading {number}").format(number=wanted.index + 1), hint
    if not (record.details.is_complete or record.is_practice or record.status is Status.VOID):
        if record.details.lot:
            return tr("Inspector"), tr("Your name, then Enter")
        return tr("Lot number"), tr("Lot number, then Enter")
    if needs_size(record):
        return tr("Lot size"), tr("Lot size, then Enter")
    if not record.takes_readings:
        hint = tr("Next lot's number")
    elif bench.items.awaits_serial:
        hint = tr("Serial number, then Enter")
    elif record.queries and (record.plan.is_sequential or not record.check.wants_more):
        hint = tr("Answer the query")
    return with_check_name(record, progress_text(record.lot, in_words=True)), hint


def progress_text(lot: AnyLot, *, in_words: bool = False) -> str:
    """How much of a check's sample is in hand."""
    text = tr("{taken} of {needed}")
    if in_words:
        text = (
            tr("{taken} of {needed} item(s)")
            if lot.plan.specification.is_counted
            else tr("{taken} of {needed} reading(s)")
        )
    if lot.keeps_measuring:
        text = tr("{taken} of at most {most} reading(s)") if in_words else tr("{taken} so far")
    return text.format(
        taken=min(len(lot.readings), lot.needed),
        needed=lot.needed,
        most=lot.plan.cumulative_sizes[-1],
    )


def plan_line(record: Record) -> str:
    """Under the part's name: its revision, and its sample or its severity."""
    if record.part.follows_standard and needs_size(record):
        how = switch_lines(record.part, record.switches)
    else:
        how = [
            *([] if record.part.has_several else [sample_line(record.plan)]),
            *switch_lines(record.part, record.switches),
        ]
    return " ".join([revision_line(record.part.issue), *how])


def check_row(record: Record, at: int) -> tuple[str, str, str]:
    """For the list of a part's checks: a sign of how one stands, how far it is, and their ink."""
    check = record.checks[at]
    signs = {
        Status.ACCEPT: ("✓", "good"),
        Status.REJECT: ("✗", "bad"),
        Status.HELD: ("?", "caution"),
        Status.NEXT_SAMPLE: ("+", "caution"),
    }
    sign, ink = signs.get(
        Status.OPEN if check.lot.keeps_measuring and not check.queries else check.status,
        ("", "text"),
    )
    return sign, "" if needs_size(record) else progress_text(check.lot), ink


def reading_text(record: Record, entry: Event) -> str:
    """A reading, a mark or a count."""
    if not record.plan.specification.is_counted:
        return "" if entry.value is None else plain(entry.value)
    if entry.items > 1:
        return tr("{count} failed").format(count=entry.value)
    return tr("FAIL") if entry.value else tr("pass")


def item_text(record: Record, entry: Event) -> str:
    """The number of a reading, or the numbers that a count is of."""
    first = (entry.position or 0) + 1
    return str(first) if entry.items == 1 else f"{first}–{first + entry.items - 1}"


def name_use(entry: Waiting) -> str:
    """What `Waitlist.use_as_name` would make of a waiting entry."""
    if entry.why is Why.MAYBE_SIZE:
        return tr("Use as lot size")
    as_inspector = entry.why in (Why.MAYBE_NAME, Why.NO_NAME)
    return tr("Use as my name") if as_inspector else tr("Use as lot number")


def reading_note(record: Record, row: int) -> tuple[str, str]:
    """What stands beside a reading in the list, and the name of its ink."""
    outside = not record.plan.specification.contains(record.values[row])
    if row >= record.lot.needed:
        return (tr("✗ not used"), "bad") if outside else (tr("not used"), "muted")
    if any(query.position == row for query in record.unanswered):
        return tr("? check this"), "caution"
    if outside:
        return "✗" if record.plan.specification.is_counted else tr("✗ outside limit"), "bad"
    if record.entries[row].kind is Kind.CORRECTION:
        return tr("corrected"), "text"
    if "converted" in record.entries[row].data:
        return record.entries[row].typed, "muted"
    stage = 0 if record.plan.is_sequential else bisect_right(record.plan.cumulative_sizes, row)
    return record.entries[row].item or (sample_name(stage) if stage else ""), "text"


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


def waiting_reason(entry: Waiting, record: Record | None) -> str:
    """Advice about an item would mislead once another lot is on show."""
    is_of_a_lot = entry.why.holds_verdict or entry.why in (Why.QUEUED, Why.NOT_STORED)
    if is_of_a_lot and record and entry.lot_id not in ("", record.id):
        return tr("{text} came during another lot.").format(text=quoted(entry.text))
    return why_text(entry)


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
