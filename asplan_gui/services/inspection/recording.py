"""From a lot's sheet to its record, and back. Both ways are pure."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from msgspec.structs import replace as changed

from asplan_gui.core.errors import Fault, InputError, RefusalError
from asplan_gui.core.inspection.levels import level_of
from asplan_gui.core.inspection.queries import Query, QueryKind, ordinary_readings, reading_queries
from asplan_gui.core.model.reading import Reading
from asplan_gui.records import event_data
from asplan_gui.records.event_data import Defect
from asplan_gui.records.events import Event, Kind, Role, Signature, SignatureNeededError, Status
from asplan_gui.records.record import Record
from asplan_gui.services.inspection import repairs
from asplan_gui.services.inspection.classify import result_of
from asplan_gui.services.inspection.columns import Cell
from asplan_gui.services.inspection.defects import failures_in
from asplan_gui.services.inspection.entries import (
    THE_INSPECTION,
    THE_PLAN,
    Copy,
    Entry,
    QueryCause,
    Result,
    Vouch,
)
from asplan_gui.services.inspection.queries import LotQuery
from asplan_gui.services.inspection.repairs import Action, Repair
from asplan_gui.services.inspection.sheet import Sheet
from asplan_gui.services.records.lot_warnings import with_characteristic_name
from asplan_gui.text.language import tr

_MOST_NAMED = 10
# The events that no sheet knows of. Any other that came from elsewhere outdates the sheet.
_NOT_OF_A_SHEET = (
    Kind.VOID,
    Kind.GAUGE_CONFIRMED,
    Kind.RETEST,
    Kind.RETESTED,
    Kind.DISPOSITION,
    Kind.SEVERITY,
    Kind.DRAW,
)


def written(
    record: Record,
    sheet: Sheet,
    query: LotQuery | None,
    signature: Signature | None,
    *,
    judges: bool,
    recheck: bool = False,
) -> Record:
    """The record with the events that bring it up to date with the sheet, verdicts included.

    Values are queried again only where they have changed, unless `recheck` says otherwise: a stored
    verdict is a fact. Raises `SignatureNeededError` for an unsigned change to what was judged.
    """
    if record.stored and not (sheet.plan or sheet.cells or sheet.details.lot):
        # Nothing is left of the lot, and to undo a judged reading has needed its own signature.
        reason = tr("The entry that began this lot was undone")
        return record.voided(signature or Signature(tr("The bench"), reason, Role.SUPERVISOR))
    before, renumbered = record, record.details.lot != sheet.details.lot
    record = record.with_details(sheet.details, signature)
    # A verdict that stands is not asked about again because a calibration date has changed.
    may_be_asked = before.status.is_open or before.details.gauge != sheet.details.gauge
    is_overdue = may_be_asked and bool(record.overdue_gauges)
    if sheet.is_vouched(THE_INSPECTION, QueryCause.SKIPPED):
        record = record.not_skipped()
    for at in range(len(sheet.columns)):
        record = _with_answers(_with_rows(record, at, sheet, signature), at, sheet, signature)
    if record.part.header.receiving.defect_codes:
        record = record.with_defects(_defects(sheet))
    hold, is_held = _hold(sheet, query), False
    queried = {cell.column for cell in sheet.queried}
    is_mixed = query is not None and query.cause in (QueryCause.SHIFTED, QueryCause.REPEATED)
    for at, column in enumerate(sheet.columns):
        old, characteristic = before.characteristics[at], record.characteristics[at]
        is_new = characteristic is not old or recheck
        if not (
            is_new
            or hold
            or characteristic.queries
            or characteristic.noted
            or at == 0
            or characteristic.status.is_open
        ):
            continue
        is_rewritten = characteristic.values[: len(old.values)] != old.values
        # A query stays until it is answered, unless its reading may have moved.
        asked = () if is_rewritten else characteristic.queries
        queries = _value_queries(record, at, sheet, asked) if is_new else _without_hold(asked)
        queries = [each for each in queries if not each.kind.is_of_lot]
        if at == 0:
            queries = [*_lot_queries(record, sheet, recheck or renumbered or is_overdue), *queries]
        # A rejection that stands is never covered. A new one must not rest on a queried entry.
        stands = characteristic.status is Status.REJECT and not is_rewritten
        is_sound = judges and not (is_mixed or at in queried)
        rejects = not queries and (stands or (is_sound and column.rejects))
        if (
            hold
            and not rejects
            and (not is_held or is_rewritten or characteristic.queries or not is_sound)
        ):
            queries, is_held = [*queries, _same_hold(hold, characteristic.queries)], True
        if tuple(queries) != characteristic.queries:
            record = record.on(at).with_queries(queries)
        is_due = is_rewritten or bool(characteristic.queries) or not sheet.is_mid_row
        if not queries and (stands or (is_sound and is_due)):
            record = _with_verdict(record, at, sheet, hold if rejects else None, is_new)
    return record.on(0)


def _defects(sheet: Sheet) -> list[Defect]:
    return [
        Defect(at, cell.item, code)
        for at, column in enumerate(sheet.columns)
        for cell in column.cells
        for code in cell.result.codes[: failures_in(cell, sheet)]
    ]


def needs_signature(record: Record, now: Sheet, then: Sheet, *, recheck: bool) -> bool:
    """Whether a repair would change what a verdict rested on, or let a rejection lapse."""
    open_now = {gap.result.id for gap in now.gaps}
    opened = (gap for gap in then.gaps if gap.result.id not in open_now)
    if any(record.on(gap.column or 0).is_judged(gap.item) for gap in opened):
        return True
    try:
        repaired = written(record, then, None, None, judges=True, recheck=recheck)
    except SignatureNeededError:
        return True
    return record.status is Status.REJECT and repaired.status is not Status.REJECT


def last_recorded(record: Record, entries: Sequence[Entry]) -> int:
    """The number of the last entry that any of the record's events came from, or 0."""
    events = (e for history in (record.events, *record.branches.set_aside) for e in history)
    sources = {event.id.partition(".")[0] for event in events}
    return max((entry.number for entry in entries if entry.id in sources), default=0)


def query_in(record: Record, sheet: Sheet, *, of_lot: bool) -> LotQuery | None:
    """The record's first query about the lot as a whole or else about values, with its answers."""
    for at, characteristic in enumerate(record.characteristics):
        for found in _without_hold(characteristic.queries):
            if found.kind.is_of_lot == of_lot:
                cells = [] if found.position is None else _rows(sheet, at)[found.position :][:1]
                offers = tuple(_answers_to(found, cells, sheet, at))
                return LotQuery(QueryCause.VALUE, tuple(cells), offers, found=found, column=at)
    return None


def _answers_to(found: Query, cells: Sequence[Cell], sheet: Sheet, at: int) -> Iterator[Repair]:
    for cell in cells:
        if found.meant is not None:
            yield repairs.use_value(sheet, cell, found.meant)
        yield repairs.measure_again(sheet, cell)
        yield repairs.vouch(sheet, QueryCause.VALUE, cell)
    if found.kind.is_of_sample:
        column = sheet.columns[at]
        level = level_of(ordinary_readings(column.plan.specification, column.values))
        yield repairs.start_again(sheet, at)
        yield Repair(
            Action.RIGHT, column.cells, (Vouch(sheet.id, (), QueryCause.VALUE, (at, level)),)
        )
    elif found.kind is QueryKind.PLAN_CHANGED:
        yield Repair(Action.CHOOSE_PART)
        yield repairs.vouch(sheet, QueryCause.VALUE, target=THE_PLAN)
    elif found.kind is QueryKind.REJECTED_BEFORE:
        yield from (Repair(Action.RENUMBER), Repair(Action.RETEST))
    elif found.kind is QueryKind.GAUGE_OVERDUE:
        yield from (Repair(Action.OTHER_GAUGE), Repair(Action.KEEP_GAUGE))


def _rows(sheet: Sheet, at: int) -> list[Cell]:
    """The column's cells as the record has them: without gaps, and with tolerated readings."""
    after_verdict = [
        cell._replace(reading=Reading(cell.result.text, cell.result.value))
        for cell in sheet.tolerated
        if cell.result.value is not None
    ]
    column = sheet.columns[at]
    return [
        *(filter(lambda c: c.reading, column.cells) if column.gaps else column.cells),
        *after_verdict,
    ]


def _with_rows(record: Record, at: int, sheet: Sheet, signature: Signature | None) -> Record:
    """Bring one characteristic's readings up to date with its column.

    One changed value is a correction. Any other change withdraws all readings from there on.
    """
    characteristic, column = record.characteristics[at], sheet.columns[at]
    if characteristic.values == column.values and not (sheet.tolerated or sheet.serials):
        return record
    cells, old = _rows(sheet, at), characteristic.rows
    same = len(old)
    if column.by_attributes or sheet.serials or column.values[:same] != characteristic.values:
        pairs = enumerate(zip(old, cells, strict=False))
        differ = [n for n, (row, cell) in pairs if not _is_row_of(row, _reading_in(cell, sheet))]
        same = differ[0] if differ else min(len(old), len(cells))
        if len(differ) == 1 and len(old) == len(cells):
            new, row = _reading_in(cells[same], sheet), old[same]
            if _is_row_of(replace(row, value=new.value), new):
                how = "suggested" if cells[same].result.is_suggested else ""
                return record.on(at).with_correction(row.position or 0, new, signature, how)
    if same < len(old):
        record = record.on(at).without_entries_from(old[same].position or 0, signature)
    if readings := [_reading_in(cell, sheet) for cell in cells[same:]]:
        record = record.on(at).with_rows(readings, cells[-1].result.note, signature)
    return record


def _reading_in(cell: Cell, sheet: Sheet) -> Reading:
    """The cell's reading with its item's serial number, which may come from another column."""
    assert cell.reading is not None, "a row has a reading"
    serial = cell.result.serial or (cell.column is not None and sheet.serials.get(cell.item))
    is_named = serial and cell.reading.items == 1
    return replace(cell.reading, serial=str(serial)) if is_named else cell.reading


def _is_row_of(row: Event, reading: Reading) -> bool:
    is_same_item = not (row.item and reading.serial) or row.item == reading.serial
    return is_same_item and (row.value, row.items) == (reading.value, reading.items)


def _confirmed(sheet: Sheet, at: int) -> list[int]:
    """The places of the column's readings that a person has said are right."""
    rows = _rows(sheet, at) if sheet.answers and not sheet.columns[at].by_attributes else ()
    return [n for n, cell in enumerate(rows) if sheet.is_vouched(cell.result.id, QueryCause.VALUE)]


def _with_answers(record: Record, at: int, sheet: Sheet, signature: Signature | None) -> Record:
    for place in _confirmed(sheet, at):
        record = record.on(at)
        known = {(event.position, event.value) for event in record.all_of(Kind.CONFIRMATION)}
        if (place, record.values[place]) not in known:
            record = record.with_confirmation(place)
    for level in (level for column, level in sheet.levels if column == at):
        record = record.on(at)
        if event_data.encoded(level) not in (e.data for e in record.all_of(Kind.LEVEL_CONFIRMED)):
            record = record.with_level_confirmed(level)
    asks = at == 0 and any(
        q.kind is QueryKind.PLAN_CHANGED for q in record.characteristics[0].queries
    )
    return (
        record.with_plan_confirmed(signature)
        if asks and sheet.is_vouched(THE_PLAN, QueryCause.VALUE)
        else record
    )


def _value_queries(record: Record, at: int, sheet: Sheet, asked: Sequence[Query]) -> list[Query]:
    characteristic, precedent = record.characteristics[at], record.background.of_characteristic(at)
    levels = (level for column, level in sheet.levels if column == at)
    precedent = replace(precedent, confirmed=(*precedent.confirmed, *levels))
    confirmed = _confirmed(sheet, at)
    found = reading_queries(characteristic.plan, characteristic.values, precedent, asked)
    return [query for query in found if query.position not in confirmed]


def _lot_queries(record: Record, sheet: Sheet, anew: bool) -> list[Query]:
    is_confirmed = sheet.is_vouched(THE_PLAN, QueryCause.VALUE)
    open_now = [query for query in record.characteristics[0].queries if query.kind.is_of_lot]
    return record.lot_queries(is_confirmed) if anew or open_now else []


def _with_verdict(
    record: Record, at: int, sheet: Sheet, hold: Query | None, is_new: bool
) -> Record:
    """Add the column's verdict. A rejection only notes the bench's query, which would hide it."""
    characteristic, decision = record.characteristics[at], sheet.columns[at].lot.decision
    if decision is None or sheet.columns[at].gaps:
        return record
    noted = [
        *([] if is_new else _without_hold(characteristic.noted)),
        *([_same_hold(hold, characteristic.noted)] if hold else []),
    ]
    is_told = characteristic.has_verdict(decision) and tuple(noted) == characteristic.noted
    return record if is_told else record.on(at).with_verdict(decision, noted)


def _hold(sheet: Sheet, query: LotQuery | None) -> Query | None:
    """The bench's query in the form that the record stores, naming the entries with no place."""
    if query is None:
        return None
    loose = tuple(
        c.result.text
        for c in sheet.cells
        if c.column is None and c not in sheet.tolerated and c.result.text
    )
    named = loose or tuple(cell.result.text or "–" for cell in query.cells)
    # After an uneven lot, more may be in doubt than these, and another station cannot tell what.
    alone = loose if all(boundary.leaves for _, boundary in sheet.boundaries) else ()
    return Query(QueryKind.ENTRIES_WAITING, text="; ".join(named[:_MOST_NAMED]), waiting=alone)


def _same_hold(hold: Query, queries: Sequence[Query]) -> Query:
    """The stored hold if it names the same entries, else `hold`, so that viewing adds no event."""
    same = (q for q in queries if q.kind is hold.kind and (q.waiting or (q.text,)) == hold.waiting)
    return next(same, hold)


def _without_hold(queries: Sequence[Query]) -> list[Query]:
    return [query for query in queries if query.kind is not QueryKind.ENTRIES_WAITING]


def copy_of(record: Record, entries: Sequence[Entry]) -> Copy | None:
    """The record as a step for the tape, if it has changes that did not come from these entries."""
    copies = [step for entry in entries for step in entry.steps if isinstance(step, Copy)]
    last = next(event for event in reversed(record.events) if event.kind not in _NOT_OF_A_SHEET)
    is_own = last.id.partition(".")[0] in {entry.id for entry in entries}
    if is_own or any(copy.event == last.id for copy in copies):
        return None
    known = max([last_recorded(record, entries), *(copy.after for copy in copies)])
    needed = [characteristic.lot.judged().needed for characteristic in record.characteristics]
    defects = record.defects
    rows = (row for characteristic in record.characteristics for row in characteristic.rows)
    results = {
        (row.characteristic, row.position): _result_in(row, needed[row.characteristic], defects)
        for row in rows
    }
    answers = [Vouch(record.id, (THE_PLAN,), QueryCause.VALUE)] * bool(
        record.latest(Kind.PLAN_CONFIRMED)
    )
    for event in record.events:
        result = results.get((event.characteristic, event.position))
        if event.kind is Kind.CONFIRMATION and result and result.value == event.value:
            answers.append(Vouch(record.id, (result.id,), QueryCause.VALUE))
        elif event.kind is Kind.LEVEL_CONFIRMED:
            level = event.characteristic, event_data.level_in(event.data)
            answers.append(Vouch(record.id, (), QueryCause.VALUE, level))
    ordered = sorted(results, key=lambda place: (place[1] or 0, place[0]))
    every = (*(results[place] for place in ordered), *_held_in(record))
    return Copy(record.id, known, last.id, record.details, every, tuple(answers))


def _result_in(event: Event, needed: int, defects: Sequence[Defect]) -> Result:
    is_mark = event.items == 1 and result_of(event.typed, Sheet(""), "", 0, 0).is_mark
    return Result(
        event.id,
        event.typed,
        event.value,
        is_mark=is_mark,
        serial=event.item,
        column=event.characteristic,
        is_fixed=True,
        items=event.items,
        is_converted="converted" in event.data,
        is_spare=(event.position or 0) >= needed,
        codes=tuple(x.code for x in defects if x[:2] == (event.characteristic, event.position)),
    )


def _held_in(record: Record) -> Iterator[Result]:
    """The entries that hold the recorded lot, as queried results.

    A query about entries that have a place in the grid becomes one result, marked by a `note`.
    """
    queries = (
        query
        for characteristic in record.characteristics
        for query in (*characteristic.queries, *characteristic.noted)
    )
    if hold := next((each for each in queries if each.kind is QueryKind.ENTRIES_WAITING), None):
        last = record.events[-1].id
        for at, text in enumerate(hold.waiting):
            yield changed(
                result_of(text, Sheet(""), f"{last}.{at}", 0, 0), cause=QueryCause.EARLIER
            )
        if not hold.waiting:
            yield Result(last + ".0", hold.text, cause=QueryCause.EARLIER, note=hold.kind)


def check_room(record: Record, samples: Mapping[int, Sequence[Reading]]) -> None:
    """Refuse a file's readings unless they fit the sample of each column that they are for.

    One table may serve samples of several sizes, so long as one of them explains its length.
    """
    totals = {
        at: len(record.characteristics[at].values) + len(each) for at, each in samples.items()
    }
    explained = {
        n for at, n in totals.items() if n in record.part.characteristics[at].cumulative_sizes
    }
    for at, readings in samples.items():
        view = record.on(at)
        try:
            if view.lot.is_decided or record.status is Status.VOID:
                raise RefusalError(Fault.ALREADY_DECIDED)
            view.plan.specification.check_readings(
                (x.value for x in readings), len(view.values) + 1
            )
            is_explained = record.part.has_several and totals[at] in explained
            view.lot.check_room_for(1 if is_explained else sum(each.items for each in readings))
        except InputError as error:
            raise InputError(with_characteristic_name(view, str(error))) from error
