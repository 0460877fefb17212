"""Which lot comes on show, and by which plan: after a label, a choice or a restart."""

from contextlib import suppress
from pathlib import Path

from asplan_gui.core.errors import ASPlanError, InputError
from asplan_gui.core.model.part import Part, name_key
from asplan_gui.records.details import Details
from asplan_gui.records.events import Status, new_id
from asplan_gui.records.listing import Filter
from asplan_gui.services.inspection import catalogue, upgrade
from asplan_gui.services.inspection.bench import Bench
from asplan_gui.services.inspection.entries import (
    Add,
    AnyStep,
    Boundary,
    Detail,
    Note,
    PlanFile,
    QueryCause,
    Remove,
    Result,
)
from asplan_gui.services.inspection.labels import same_form
from asplan_gui.services.inspection.lots import PRACTICE, BenchLot
from asplan_gui.services.inspection.repairs import OF_A_LABEL, ids_of
from asplan_gui.services.records.in_force import InForce
from asplan_gui.services.records.receiving import is_same_delivery, skipped_before
from asplan_gui.services.records.switching import is_by
from asplan_gui.system.errors import StorageError
from asplan_gui.text.language import sentences, tr

_NO_LABEL = Details()


def resumed(bench: Bench) -> Bench:
    """The bench with the lot that was on show when the program ended, however it ended."""
    lots, station = bench.lots, bench.station
    with bench.acting():
        bench.warn(station.unread)
        bench.warn(lots.tape.loss)
        upgrade.move_to_tape(station, lots)
        lots.settle()
        if bench.lot.is_practice or (lots.tape.last is None and station.memory.plan):
            shown, steps = beginning(bench, "", station.memory.plan)
            bench.commit("", steps, shown)
        if bench.sheet.plan:
            lots.read_plan(bench.sheet.plan)
    return bench


def choose_part(bench: Bench, path: Path) -> None:
    """Inspect by a plan file. If it cannot be used, the bench is left with no plan at all."""
    key = str(path.absolute())
    try:
        plan = bench.lots.read_plan(key)
    except ASPlanError:
        # Or the readings of the part that was asked for would go to the one before it.
        change_plan(bench, "", path.stem)
        raise
    if catalogue.is_example(path):
        practise(bench, plan)
    else:
        bench.station.note_plan(plan, key)
        change_plan(bench, key, plan.name or path.stem)


def practise(bench: Bench, plan: Part) -> None:
    """Try a plan that is in no file. Nothing of it enters the records."""
    bench.lots.in_force[key := PRACTICE + new_id()] = InForce(plan.check_can_judge())
    change_plan(bench, key, tr("Practice"))


def next_lot(bench: Bench, number: str = "") -> None:
    """Begin a lot of the same part, or carry on the open one that has this number."""
    shown, steps = beginning(bench, number)
    bench.commit(number or tr("Next lot"), steps, shown)


def open_lot(bench: Bench, lot_id: str) -> None:
    """Show an earlier lot. The lots after it are of its part, by that part's plan file."""
    bench.lots.forget(lot_id)
    lot, now = bench.lots[lot_id], bench.lot
    plan = lot.sheet.plan
    if lot.saved and lot.is_stored:
        issued = None if now.is_practice else bench.lots.issued(now.sheet.plan)
        is_same = issued is not None and issued.subject == lot.saved.part.subject
        plan = now.sheet.plan if is_same else bench.station.file_for(lot.saved.part) or plan
    text = tr("Opened lot {lot}").format(lot=lot.sheet.details.lot)
    bench.commit(text, _resuming(bench, lot, plan), lot_id)


def open_tagged(bench: Bench, code: str) -> None:
    """Show the lot whose hold tag was scanned."""
    if not (found := bench.logbook.search(Filter(code), 1)):
        raise InputError(tr("The lot of this hold tag is not in this station's records."))
    open_lot(bench, found[0].id)


def numbered(bench: Bench, number: str, label: Details = _NO_LABEL) -> tuple[str, list[AnyStep]]:
    """The id of the lot that a scanned number names, begins or resumes, and the steps for that."""
    lot, sheet = bench.lot, bench.sheet
    # A first entry that may have been a lot number was none, if a label follows it at once.
    may_be_named = bench.scene.has_number and len(sheet.cells) > 1
    is_unnamed = not (lot.is_stored or sheet.details.lot or may_be_named)
    if is_unnamed and label == _NO_LABEL and bench.station.memory.reads_separate_codes:
        label = sheet.details
    if is_unnamed and not open_with(bench, number, sheet.plan, label):
        plan_read_again(bench)
        return "", [Detail(lot.id, "lot", number, is_scanned=True)]
    if (
        lot.query
        and name_key(number) == name_key(sheet.details.lot)
        and label.may_be(sheet.details)
    ):
        return "", [Note(lot.id)]
    shown, steps = beginning(bench, number, is_label=not is_unnamed, label=label)
    stray = "" if sheet.cells or lot.is_stored else sheet.details.lot
    if is_unnamed and sheet.cells:
        results = tuple(cell.result for cell in sheet.cells)
        steps += [Remove(lot.id, ids_of(sheet.cells)), Add(shown, results, moved=True)]
    elif stray and name_key(stray) != name_key(number):
        # What was taken for a lot number may have been a badge, or a part that is not known here.
        is_lot = same_form(stray, number) or bench.station.labels().is_lot(stray)
        cause = QueryCause.TWO_LABELS if is_lot else QueryCause.STRAY_LABEL
        at = bench.lots.tape.next_number
        own = {k: x for k, x in sheet.details.stored.items() if x and k in OF_A_LABEL}
        held = Add(shown, (Result(f"{at}.0", stray, number=at, cause=cause, readings=(own,)),))
        steps.append(held if is_lot or bench.lots.person else Detail(shown, "inspector", stray))
    return shown, steps


def beginning(
    bench: Bench,
    number: str,
    plan: str | None = None,
    *,
    is_label: bool = True,
    label: Details = _NO_LABEL,
) -> tuple[str, list[AnyStep]]:
    """The id of the lot that a label leads to, and the steps that begin or resume it."""
    left, plan = bench.sheet, plan_read_again(bench) if plan is None else plan
    if lot_id := open_with(bench, number, plan, label):
        steps = _resuming(bench, bench.lots[lot_id], plan)
    else:
        lot_id, name = new_id(), bench.lots.person
        # It shows that the first lot's number and the badge were scanned the wrong way round.
        if same_form(number, name) and not same_form(number, left.details.lot):
            name = ""
        last = _NO_LABEL if _was_only_looked_at(bench.lot) else left.details
        supplier = label.supplier or (last.supplier if _keeps_supplier(bench, plan) else "")
        details = {"lot": number, "inspector": name, "supplier": supplier}
        if plan == left.plan and last.gauge:
            details["gauge"] = last.gauge
        steps = [PlanFile(lot_id, plan), *(Detail(lot_id, *each) for each in details.items())]
    # A lot that is received, and is to be inspected, lacks its whole sample.
    is_due = bench.lot.is_received and bench.lot.status.is_open
    is_uneven = left.surplus or ((left.cells or is_due) and not left.is_full)
    is_alike = bench.lot.is_practice == plan.startswith(PRACTICE)
    if is_label and is_uneven and is_alike and lot_id != left.id:
        steps += [Boundary(left.id, lot_id, leaves=True), Boundary(lot_id, left.id, leaves=False)]
    return lot_id, steps


def _was_only_looked_at(lot: BenchLot) -> bool:
    """Whether an earlier lot was brought back on show, and has had no reading since."""
    for entry in reversed(lot.entries):
        if any(isinstance(step, Add) for step in entry.steps):
            return False
        if entry.before != lot.id and entry.shown == lot.id:
            return not any(isinstance(step, Detail) and step.name == "lot" for step in entry.steps)
    return False


def _keeps_supplier(bench: Bench, plan: str) -> bool:
    """Whether the next lot is taken to be from the same supplier as the one on show.

    Not where each label names its own, nor where skip-lot would draw at once on a guess.
    """
    if plan != bench.sheet.plan or bench.station.memory.reads_separate_codes:
        return False
    if (issued := bench.lots.issued(plan)) is None or not issued.header.receiving.skip_lot:
        return True
    with suppress(StorageError):
        return len(bench.logbook.suppliers_of(issued)) <= 1
    return False


def change_plan(bench: Bench, plan: str, text: str) -> None:
    """Give the plan to the lot on show if it has no plan or no entry yet. Else leave that lot."""
    lot, issued = bench.lot, bench.lots.issued(plan)
    if not plan:
        bench.station.remember(plan="")
    is_free = not lot.is_stored and (lot.saved is None or not lot.sheet.cells)
    is_same = bool(lot.saved and issued and lot.status.is_open and is_by(lot.saved, issued))
    is_empty = is_free and not lot.sheet.cells
    resumes = is_empty and open_with(bench, lot.sheet.details.lot, plan) not in ("", lot.id)
    if (is_free or is_same) and not (resumes or lot.is_practice or plan.startswith(PRACTICE)):
        bench.commit(text, for_another_plan(bench, plan))
    else:
        shown, steps = beginning(bench, lot.sheet.details.lot if resumes else "", plan)
        bench.commit(text, steps, shown)


def for_another_plan(bench: Bench, plan: str) -> list[AnyStep]:
    """The steps that give the lot on show this plan. No detail carries over to another part."""
    lot, issued = bench.lot, bench.lots.issued(plan)
    is_other = lot.saved and not (issued and issued.name == lot.saved.part.name)
    carried = ["supplier", *["gauge"] * bool(lot.sheet.details.gauge)] if is_other else []
    return [PlanFile(lot.id, plan), *(Detail(lot.id, name, "") for name in carried)]


def reload_plan(bench: Bench) -> None:
    """Read the plan file again, and apply it to the lot on show if that has no record yet."""
    plan_read_again(bench)
    bench.lots.forget(bench.lot.id)
    bench.lots.settle()


def plan_read_again(bench: Bench) -> str:
    """The path of the plan for the next lot, which begins with that file as it is now."""
    lot = bench.lot
    path, old = lot.sheet.plan, bench.lots.issued(lot.sheet.plan)
    path = path or (bench.station.file_for(lot.saved.part) if lot.saved else "")
    try:
        if path and not lot.is_practice:
            bench.station.note_plan(plan := bench.lots.read_plan(path), path)
            if old and plan.subject != old.subject and not plan.is_version_of(old):
                text = tr("{name} now holds the plan of another part. Check the top line.")
                bench.warn(text.format(name=Path(path).name))
    except ASPlanError as error:
        bench.warn(sentences(error, tr("The plan is used as it was last read.") if old else ""))
    return path


def open_with(bench: Bench, number: str, plan: str, label: Details = _NO_LABEL) -> str:
    """The id of the part's lot that has this number and is unfinished or was skipped, or ""."""
    issued = bench.lots.issued(plan)
    if not number or issued is None or plan.startswith(PRACTICE):
        return ""
    for lot in (bench.lots[each] for each in bench.lots.unsettled):
        is_of_part = lot.saved is not None and lot.saved.part.subject == issued.subject
        known = lot.sheet.details
        if is_of_part and name_key(known.lot) == name_key(number) and known.may_be(label):
            return lot.id
    with suppress(StorageError):
        own = [x for x in bench.logbook.with_number(number) if x.subject == issued.subject]
        unfinished = (x for x in own if x.status.is_open or x.status.is_unsettled)
        found = [x.id for x in bench.logbook.load_each(unfinished) if x.details.may_be(label)]
        if own and all(x.status in (Status.SKIPPED, Status.VOID) for x in own):
            skipped = bench.logbook.load_each(x for x in own if x.status is Status.SKIPPED)
            found = [x.id for x in skipped if is_same_delivery(x, label)]
        if found:
            bench.lots.forget(found[0])
            return found[0]
    return ""


def _resuming(bench: Bench, lot: BenchLot, plan: str) -> list[AnyStep]:
    """The steps that resume a lot. Further readings are by whoever is at the bench now."""
    steps: list[AnyStep] = [PlanFile(lot.id, plan)]
    if lot.record is not None and lot.status is Status.SKIPPED:
        bench.warn(skipped_before(lot.record))
    if lot.status.is_open:
        bench.warn(tr("Carrying on with lot {lot}.").format(lot=lot.sheet.details.lot))
        if bench.lots.person not in ("", lot.sheet.details.inspector) and not lot.sheet.is_full:
            steps.append(Detail(lot.id, "inspector", bench.lots.person))
    return steps
