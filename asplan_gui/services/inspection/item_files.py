"""A file that holds one item: its value of each characteristic that the machine measures."""

from collections.abc import Sequence
from itertools import takewhile
from pathlib import Path

from msgspec.structs import replace as changed

from asplan_gui.core.errors import InputError
from asplan_gui.files.measurements.answers import Answers
from asplan_gui.files.measurements.file_queries import texts_of
from asplan_gui.files.measurements.sources import open_source
from asplan_gui.records.record import Record
from asplan_gui.services.inspection.bench import Bench
from asplan_gui.services.inspection.columns import Cell
from asplan_gui.services.inspection.entries import Add, AnyStep, Remove, Result, TakenFile
from asplan_gui.services.inspection.importing import (
    Samples,
    first_look,
    import_note,
    sources_by_characteristic,
)
from asplan_gui.services.records.lot_warnings import with_characteristic_name
from asplan_gui.text.figures import quoted
from asplan_gui.text.language import sentences, tr, trn


def item_in(path: Path, answers: Answers, record: Record) -> tuple[Samples, str]:
    """The file's readings, or else its first question. Raises `InputError` if it is unreadable."""
    source = open_source(path)
    named, marks = sources_by_characteristic([lambda: source], record)
    found = dict(marks)
    for at in named:
        preview = first_look(source, answers, record.on(at))
        if preview.found is None and not preview.needs:
            raise InputError(with_characteristic_name(record.on(at), preview.problem))
        if preview.found is None or preview.queries:
            question = preview.problem or texts_of(preview.queries)[0]
            return {}, with_characteristic_name(record.on(at), question)
        found[at] = preview.found
    return found, ""


def check_item(bench: Bench, name: str, item: Samples) -> str:
    """Why these readings need a person's look before they are the lot's next item, or ""."""
    sheet = bench.sheet
    if problem := _refusal(bench, item):
        return problem
    # The record may have it while the tape does not, if the disk refused that before a crash.
    events = bench.lot.record.events if bench.lot.record else ()
    if any(event.reason.startswith(f"{name}: ") for event in events):
        return tr("This lot has had readings from a file of that name already.")
    serials = {each.readings[0].serial for each in item.values()} - {""}
    # With one serial number on every item, it is the part's number, which a person has taken.
    known = list(sheet.serials.values())
    if not sheet.gaps and (twice := [each for each in serials if known.count(each) == 1]):
        return tr("The item {text} is in this sample already.").format(text=quoted(twice[0]))
    lacking = (
        column.plan.specification.characteristic
        for at, column in enumerate(sheet.columns)
        if at not in item and column.wants_more and any(c.result.is_fixed for c in column.cells)
    )
    missing = next(lacking, None)
    text = tr("It has no {name}, which the earlier files have.")
    return "" if missing is None or sheet.gaps else text.format(name=missing)


def _refusal(bench: Bench, item: Samples) -> str:
    """Why not even a person can take them as one item, or ""."""
    if (count := max(len(each.readings) for each in item.values())) > 1:
        text = trn(
            "It has {count} value of a characteristic, and not one item. Import it by hand.",
            "It has {count} values of a characteristic, and not one item. Import it by hand.",
            "count",
        )
        return text.format(count=count)
    if bench.sheet.gaps and bench.sheet.gaps[0].column not in item:
        return tr("It lacks the reading that is to be measured again.")
    try:
        for at, each in item.items():
            given = bench.sheet.columns[at].plan.specification
            given.check_readings([each.readings[0].value], bench.sheet.columns[at].size + 1)
    except InputError as error:
        return str(error)
    return ""


def add_item(
    bench: Bench,
    name: str,
    item: Samples,
    held: Cell | None = None,
    files: Sequence[TakenFile] = (),
) -> None:
    """Add the readings of the file `name`, in place of the entry that `held` the lot for it."""
    sheet, number = bench.sheet, bench.lots.tape.next_number
    if held is not None and sheet.index_of(held.result.id) is None:
        raise InputError(tr("The lot has changed meanwhile. Nothing was added."))
    if problem := _refusal(bench, item):
        raise InputError(problem)
    results = {
        at: Result(
            f"{number}.{at}.1",
            reading.typed,
            reading.value,
            number,
            serial=reading.serial,
            column=at,
            is_mark=sheet.columns[at].by_attributes,
            is_converted=reading.is_converted,
            note=f"{name}: {import_note(each)}",
        )
        for at, each in item.items()
        for reading in each.readings
    }
    steps: list[AnyStep] = [Remove(sheet.id, (held.result.id,))] if held else []
    if sheet.gaps:
        # The item was measured again for these readings, and its others stay as they are.
        own = takewhile(
            lambda gap: gap.item == sheet.gaps[0].item and gap.column in item, sheet.gaps
        )
        steps += [Add(sheet.id, (results[gap.column or 0],)) for gap in own]
    else:
        # A characteristic with a smaller sample keeps its further values, and does not judge them.
        is_wanted = any(sheet.columns[at].wants_more for at in item)
        fixed = (
            changed(each, is_fixed=True, is_spare=is_wanted and not sheet.columns[at].wants_more)
            for at, each in results.items()
        )
        steps.append(Add(sheet.id, tuple(fixed)))
    bench.commit(name, steps, files=files)
    warnings = dict.fromkeys(warning for each in item.values() for warning in each.warnings)
    bench.say(sentences(tr("Taken from {name}.").format(name=name), *warnings))
