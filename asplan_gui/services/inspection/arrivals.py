"""What arrives at the bench: a line from a hand, a scanner or a gauge, or a file's readings."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import pairwise
from pathlib import Path
from statistics import median

from msgspec.structs import replace as changed

from asplan_gui.core.errors import ASPlanError, InputError
from asplan_gui.core.model.numbers import ambiguous_mark, parse_lot_size
from asplan_gui.core.model.reading import Reading
from asplan_gui.core.model.receiving import Receiving
from asplan_gui.gauges.supplier_labels import with_pictures
from asplan_gui.records.events import Status
from asplan_gui.records.record import Record
from asplan_gui.services.inspection import catalogue, opening, recording, wording
from asplan_gui.services.inspection.bench import Bench
from asplan_gui.services.inspection.classify import Meaning, classify, result_of
from asplan_gui.services.inspection.columns import Cell
from asplan_gui.services.inspection.corrections import check_detail
from asplan_gui.services.inspection.defects import cell_to_code, for_each_class, with_code
from asplan_gui.services.inspection.entries import (
    Add,
    Detail,
    Note,
    QueryCause,
    Remove,
    Replace,
    Result,
    Serial,
    Vouch,
)
from asplan_gui.services.inspection.keys import Line
from asplan_gui.services.inspection.lots import Runner
from asplan_gui.services.inspection.scans import take_label
from asplan_gui.services.inspection.sheet import Sheet
from asplan_gui.system.log import failure_text
from asplan_gui.text.figures import quoted
from asplan_gui.text.language import tr, trn

# After a verdict, a reading begins a new lot if the pause before it is at least this many seconds,
# and this many times the lot's median time between entries.
PAUSE_SECONDS, _PAUSE_PACES = 60, 3
_NO_READINGS = (QueryCause.GARBLED, QueryCause.TEXT, QueryCause.CODE_ALONE)


def enter(bench: Bench, line: Line, cause: QueryCause | None = None) -> None:
    """Put one typed field on the tape. Never raises. With a `cause`, the entry holds the lot."""
    line = replace(line, text=with_pictures(line.text))
    *stale, text = line.pieces(bench.scene.scale) if line.paused_at else [line.text.strip()]
    for piece in stale:
        enter(bench, Line(piece), QueryCause.UNFINISHED)
    if stale and not line.rest_by_machine:
        cause = QueryCause.UNFINISHED
    number = bench.lots.tape.next_number
    try:
        if text:
            _take(bench, replace(line, text=text), cause)
    except Exception as error:
        is_refusal = isinstance(error, ASPlanError)
        bench.warn(failure_text(error))
        if bench.lots.tape.next_number == number:
            lot_id = bench.lots.shown
            unreadable = Result(f"{number}.0", text, number=number, cause=QueryCause.GARBLED)
            bench.commit(text, [Note(lot_id) if is_refusal else Add(lot_id, (unreadable,))])
    if not line.from_port:
        bench.shares_line = not line.ends_line


def check_ready(bench: Bench) -> Record:
    """The record of the lot on show. Raises `InputError` if it cannot take a file's readings."""
    lot = bench.lot
    if (record := bench.record) is None or not lot.is_ready or lot.trouble or lot.sheet.gaps:
        raise InputError(wording.lack_text(lot))
    return record


def add_samples(
    bench: Bench,
    samples: Mapping[int, tuple[Sequence[Reading], str]],
    lot_id: str = "",
    run: Runner | None = None,
) -> None:
    """Add each column's readings and note, all or none. `run` does the storing."""
    record, number = check_ready(bench), bench.lots.tape.next_number
    if lot_id not in ("", record.id):
        raise InputError(tr("The lot has changed meanwhile. Nothing was added."))
    recording.check_room(record, {at: readings for at, (readings, _) in samples.items()})
    new = [each.typed for readings, _ in samples.values() for each in readings]
    last = next((s for s in bench.lot.entries[-1].steps if isinstance(s, Add)), None)
    if len(new) > 1 and last and [each.text for each in last.results] == new:
        raise InputError(tr("These same readings have just been added. Nothing was added again."))
    needed = {at: _needed_of(bench, at, readings) for at, (readings, _) in samples.items()}
    results = tuple(
        Result(
            f"{number}.{at}.{place}",
            each.typed,
            each.value,
            number,
            serial=each.serial,
            column=at,
            is_fixed=True,
            items=each.items,
            is_converted=each.is_converted,
            is_spare=place > needed[at],
            note=note if place == len(readings) else "",
        )
        for at, (readings, note) in samples.items()
        for place, each in enumerate(readings, 1)
    )
    text = trn(
        "{count} reading from a file or a paste", "{count} readings from a file or a paste", "count"
    ).format(count=len(results))
    bench.commit(text, [Add(record.id, results)], run=run)


def _needed_of(bench: Bench, at: int, readings: Sequence[Reading]) -> int:
    """How many of the readings the column's plan will judge."""
    column, blank = bench.sheet.columns[at], Result("", "")
    cells = [Cell(blank, reading=each) for each in readings]
    return column.plus(cells).lot.needed - column.size


def _take(bench: Bench, line: Line, cause: QueryCause | None) -> None:
    scene, lot, text = bench.scene, bench.lot, line.text
    meaning = cause or classify(line, scene)
    if cause is QueryCause.UNFINISHED and not any(map(str.isdigit, text)):
        meaning = Meaning.OTHER_FIGURE
    if not line.from_port:
        bench.previous = meaning
    label = text.removeprefix(scene.prefix)
    match meaning:
        case QueryCause.TEXT_BESIDE:
            last = lot.sheet.cells[-1].result
            bench.commit(text, [Replace(lot.id, last.id, changed(last, cause=meaning, note=text))])
        case QueryCause():
            _take_result(bench, label, meaning)
        case Meaning.RESULT:
            _take_result(bench, label, None, is_by_machine=line.is_by_machine)
        case Meaning.LOT:
            shown, steps = opening.numbered(bench, label)
            bench.commit(label, steps, shown)
        case Meaning.SUPPLIERS_LABEL:
            take_label(bench, label, scene.suppliers_label(text) or [])
        case Meaning.HOLD_TAG:
            opening.open_tagged(bench, label)
        case Meaning.CODE:
            _take_code(bench, label, scene.receiving)
        case Meaning.PART:
            _take_part(bench, label)
        case Meaning.NAME:
            is_over = scene.is_over and (lot.is_stored or not lot.status.is_open)
            is_over &= not (lot.status is Status.SKIPPED and scene.is_at_label)
            shown, steps = opening.beginning(bench, "") if is_over else (lot.id, [])
            bench.commit(label, [*steps, Detail(shown, "inspector", label)], shown)
            bench.say(wording.detail_news("inspector", bench.sheet.details.inspector))
        case Meaning.SIZE:
            check_detail(bench, step := Detail(lot.id, "size", parse_lot_size(label)))
            bench.commit(label, [step])
        case Meaning.SERIAL:
            bench.commit(label, [Serial(lot.id, label)])
        case _:
            bench.commit(text, [Note(lot.id)])
            bench.say(*wording.note_news(meaning, text))


def _take_result(
    bench: Bench, text: str, cause: QueryCause | None, *, is_by_machine: bool = False
) -> None:
    shown, steps = opening.beginning(bench, "") if is_done_with(bench) else (bench.lot.id, [])
    is_fixed = is_by_machine and not bench.station.memory.drops_zeros
    result = changed(_result(bench, text, cause), has_fixed_digits=is_fixed)
    sheet = bench.sheet
    if steps:
        sheet = Sheet(shown, tuple(column.cut(0) for column in sheet.columns))
    results = for_each_class(result, sheet)
    bench.commit(text, [*steps, Add(shown, results)], shown)
    if bench.sheet.tolerated:
        note = tr("The lot is decided. {typed} is kept, but not judged. Measure no more.")
        bench.warn(note.format(typed=quoted(text)))
    elif ambiguous_mark(text) == bench.thousands:
        note = tr("{typed} was read as a decimal number, not as {whole}.")
        bench.say(note.format(typed=text, whole=text.replace(bench.thousands, "")))
    codes = bench.lot.saved.part.header.receiving.defect_codes if bench.lot.saved else ()
    if codes and (failed := cell_to_code(bench.sheet)) and failed.result.number == result.number:
        bench.say(wording.code_choices(codes))


def _take_code(bench: Bench, text: str, receiving: Receiving) -> None:
    sheet, code = bench.sheet, receiving.code_named(text)
    cell = cell_to_code(sheet)
    assert code is not None, "it was classified as a code"
    assert cell is not None, "a code without a failure is queried"
    bench.commit(text, [Replace(sheet.id, cell.result.id, with_code(cell, sheet, code.code))])
    news = tr("Defect code ({place}): {code}.")
    bench.say(news.format(place=wording.place_of(cell, sheet), code=str(code)))


def _result(bench: Bench, text: str, cause: QueryCause | None) -> Result:
    number = bench.lots.tape.next_number
    result = result_of(text, bench.sheet, f"{number}.0", number, bench.lots.clock())
    value = None if cause in _NO_READINGS else result.value
    return changed(result, value=value, cause=cause, column=bench.chosen, by_column=bench.by_column)


def is_done_with(bench: Bench) -> bool:
    """Whether the lot on show is finished with, so that a new result begins another lot."""
    lot = bench.lot
    if lot.status not in (Status.ACCEPT, Status.REJECT) or lot.query or not lot.sheet.needs_no_more:
        return lot.status is Status.VOID
    changes = Add | Remove | Replace | Vouch
    times = [e.at for e in lot.entries if any(isinstance(s, changes) for s in e.steps)]
    pace = median([later - earlier for earlier, later in pairwise(times)] or [0])
    return bench.lots.clock() - max(times, default=0) >= max(PAUSE_SECONDS, _PAUSE_PACES * pace)


def _take_part(bench: Bench, name: str) -> None:
    plans = catalogue.named(bench.station.parts, name)
    if len(plans) == 1:
        opening.choose_part(bench, Path(plans[0].path))
    else:
        opening.change_plan(bench, "", name)
        text = tr("{name} has more than one plan. Choose one with F3.")
        bench.warn(text.format(name=quoted(name)))
