"""The acts that change a lot's record and not its entries. None of them can be undone."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from random import SystemRandom

from asplan_gui.core.errors import InputError
from asplan_gui.core.inspection.random_items import draw_items
from asplan_gui.core.model.standard import Severity
from asplan_gui.records.dispositions import Disposal
from asplan_gui.records.errors import ConflictError
from asplan_gui.records.events import Signature, new_id
from asplan_gui.records.linked_acts import copied_to
from asplan_gui.records.record import Record
from asplan_gui.services.inspection import catalogue
from asplan_gui.services.inspection.bench import Bench
from asplan_gui.services.inspection.entries import Add, AnyStep, Note, PlanFile
from asplan_gui.services.inspection.lots import BenchLot
from asplan_gui.services.inspection.wording import lack_text, open_lot_name, unsettled_state
from asplan_gui.services.records.history import status_name
from asplan_gui.services.records.lot_warnings import as_retest
from asplan_gui.services.records.switching import is_discontinued, new_record, orders_for
from asplan_gui.system.errors import StorageError
from asplan_gui.text.language import tr
from asplan_gui.text.standards import switch_lines


def void(bench: Bench, signature: Signature | None = None) -> None:
    """Void the lot on show. It stays in the records, and counts for nothing."""
    _change(bench, tr("The lot was voided."), lambda record: [record.voided(signature)])


def dispose(bench: Bench, disposal: Disposal, signature: Signature | None = None) -> None:
    """Record what is done with the rejected lot on show."""
    text = tr("The disposition was recorded.")
    _change(bench, text, lambda record: [record.with_disposition(disposal, signature)])


def keep_gauge(bench: Bench, signature: Signature | None = None) -> None:
    """Judge the lot on show although its gauge is overdue."""
    text = tr("The overdue gauge was signed for.")
    _change(bench, text, lambda record: [record.with_gauges_confirmed(signature)])


def retest(bench: Bench, signature: Signature | None = None) -> None:
    """Inspect a lot that was rejected before. Both records name the other, and the reason."""
    text = tr("The lot's second inspection was signed for.")
    _change(bench, text, lambda record: list(as_retest(bench.logbook, record, signature)))


def draw(bench: Bench) -> None:
    """Draw the numbers of the items to pull, and record them."""
    if (size := bench.sheet.details.size) is None:
        raise InputError(tr("Give the lot size first (Alt+Z)."))
    text = tr("The items to pull were drawn.")
    _change(bench, text, lambda lot: [lot.with_draw(draw_items(lot.part, size, SystemRandom()))])


def orders(bench: Bench) -> list[Severity]:
    """The severities that a person may sign for, before the lot on show is recorded."""
    lot, issued = bench.lot, bench.lots.issued(bench.sheet.plan)
    is_draft = issued and lot.saved and _is_before_readings(lot)
    return list(orders_for(issued, lot.saved.switches)) if is_draft and issued and lot.saved else []


def order(bench: Bench, severity: Severity, signature: Signature | None) -> None:
    """Inspect the lot on show under another severity. The signature is stored with it."""
    lot, in_force = bench.lot, bench.lots.in_force.get(bench.sheet.plan)
    if in_force is None or not _is_before_readings(lot) or lot.is_practice:
        raise InputError(tr("The severity is set before a real lot's first reading."))
    if not lot.sheet.details.is_complete or lot.needs_size:
        raise InputError(tr("Give the lot number, your name and the lot size first."))
    ordered = new_record(
        in_force.part, lot.sheet.details, bench.logbook, severity, signature, lot.id, in_force.doubt
    )
    text = tr("The severity was signed for.")
    if lot.saved is None or not lot.is_stored:
        _store(bench, text, [ordered])
        return
    # A record keeps its plan, so a lot that has been received needs a new one.
    ordered = replace(ordered, id=new_id())
    bench.logbook.save(ordered, lot.saved.voided(signature))
    bench.lots.forget(lot.id)
    steps: list[AnyStep] = [PlanFile(ordered.id, lot.sheet.plan), Note(ordered.id, final=True)]
    bench.commit(text, steps, ordered.id)


def _is_before_readings(lot: BenchLot) -> bool:
    return not lot.is_stored or (lot.is_received and not lot.sheet.cells)


def judge_by(bench: Bench, path: Path, signature: Signature | None) -> None:
    """Void the lot on show, and judge its readings by another plan in a new record."""
    lot, key = bench.lot, str(path.absolute())
    if lot.saved is None or not lot.is_stored or lot.is_practice or catalogue.is_example(path):
        raise InputError(
            tr("Practice lots are not recorded, so there is no record to judge again.")
        )
    plan, details = bench.lots.read_plan(key), lot.saved.details
    if plan.needs_lot_size and details.size is None:
        raise InputError(tr("That plan is chosen by the lot's size. Give the size first."))
    # The record that is about to be void must have no bearing on its successor.
    blank = replace(new_record(plan, details, bench.logbook, lot_id=lot.id), id=new_id())
    if is_discontinued(blank):
        raise InputError(" ".join(switch_lines(plan, blank.switches)))
    loose = tuple(cell.result for cell in lot.sheet.cells if cell.column is None)
    bench.logbook.save(*copied_to(lot.saved, blank, signature))
    bench.lots.forget(lot.id)
    bench.station.note_plan(plan, key)
    steps: list[AnyStep] = [PlanFile(blank.id, key), Note(blank.id, final=True)]
    steps += [Add(blank.id, loose, moved=True)] if loose else []
    bench.commit(tr("The lot was judged by another plan."), steps, blank.id, recheck=True)


def open_lots(bench: Bench) -> list[tuple[str, str]]:
    """The id and the name of each unfinished lot that is not on show, the latest first."""
    found = {}
    for lot in (bench.lots[each] for each in reversed(bench.lots.unsettled)):
        part = lot.saved.part.name if lot.saved else ""
        found[lot.id] = open_lot_name(lot.sheet.details.lot, part, unsettled_state(lot))
    # The window says so if the records are unusable.
    with suppress(StorageError):
        for each in bench.logbook.open_lots():
            found.setdefault(
                each.id, open_lot_name(each.lot, each.part, status_name(each.status), each.time)
            )
    return [each for each in found.items() if each[0] != bench.lot.id]


def _change(bench: Bench, text: str, change: Callable[[Record], list[Record]]) -> None:
    lot = bench.lot
    if lot.record is None or lot.trouble or not (lot.is_ready or lot.is_stored):
        raise InputError(lack_text(lot))
    _store(bench, text, change(lot.record))


def _store(bench: Bench, text: str, records: list[Record]) -> None:
    lot = bench.lot
    if lot.is_practice:
        lot.saved = replace(records[0], stored=len(records[0].events))
    else:
        try:
            bench.logbook.save(*records)
        except ConflictError:
            bench.follow_records()
            raise
        bench.lots.forget(lot.id)
    bench.commit(text, [Note(lot.id, final=True)])
