"""What an earlier release left at the bench: its lot on show, and the entries that waited."""

from collections import Counter
from collections.abc import Sequence

from msgspec.structs import replace as changed

from asplan_gui.files.bench_file import BenchMemory, Waiting
from asplan_gui.records.events import new_id
from asplan_gui.services.inspection.classify import result_of
from asplan_gui.services.inspection.entries import Add, AnyStep, Detail, PlanFile, QueryCause
from asplan_gui.services.inspection.lots import Lots
from asplan_gui.services.inspection.station import Station


def memory_from_settings(lot_id: str, inspector: str, held: Sequence[str]) -> BenchMemory:
    """What the first release kept in its settings, for a bench that has no file of its own yet."""
    waiting = tuple(Waiting(new_id(), text) for text in held)
    return BenchMemory(lot_id=lot_id, inspector=inspector, waiting=waiting)


def move_to_tape(station: Station, lots: Lots) -> None:
    """Move the old state to the tape. A waiting entry holds its lot if open, else the one shown."""
    old = station.memory
    if not (old.lot_id or old.inspector or old.waiting):
        return
    shown, lots.person = old.lot_id or new_id(), old.inspector
    is_stored = lots[shown].is_stored
    if not lots[shown].status.is_open and old.waiting:
        shown, is_stored = new_id(), False
    steps: list[AnyStep] = [PlanFile(shown, old.plan)]
    if not is_stored:
        names = ["inspector", "supplier", *(["lot", "size", "note"] * (shown == old.lot_id))]
        steps += [Detail(shown, name, getattr(old, name)) for name in names]
    by_lot: dict[str, list[Waiting]] = {}
    for entry in old.waiting:
        is_open = (
            entry.lot_id and lots[entry.lot_id].is_stored and lots[entry.lot_id].status.is_open
        )
        by_lot.setdefault(entry.lot_id if is_open else shown, []).append(entry)
    sheets = {lot_id: lots[lot_id].sheet for lot_id in by_lot}
    for lot_id, entries in by_lot.items():
        # The lot's record may name them too, and a crash may have cut an earlier upgrade short.
        known = Counter(
            c.result.text for c in sheets[lot_id].queried if c.cause is QueryCause.EARLIER
        )
        results = []
        for entry in entries:
            known[entry.text] -= 1
            if known[entry.text] < 0:
                result = result_of(entry.text, sheets[lot_id], entry.id, lots.tape.next_number, 0)
                results.append(changed(result, cause=QueryCause.EARLIER))
        steps += [Add(lot_id, tuple(results))] if results else []
    lots.append(lots.entry("", steps, shown))
    if not lots.tape.unsaved:
        station.remember(
            lot_id="", lot="", inspector="", supplier="", size=None, note="", waiting=()
        )
