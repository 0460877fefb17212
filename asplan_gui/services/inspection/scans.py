"""A supplier's label at the bench: one entry that gives the part, the lot and its details."""

from collections.abc import Sequence
from pathlib import Path

from asplan_gui.core.errors import ASPlanError, InputError
from asplan_gui.core.model.part import name_key
from asplan_gui.gauges.supplier_labels import GS, SupplierLabel, separate_code
from asplan_gui.records.details import Details
from asplan_gui.records.events import Status
from asplan_gui.services.inspection import catalogue, opening, wording
from asplan_gui.services.inspection.bench import Bench
from asplan_gui.services.inspection.entries import (
    LOT_CODE,
    PART_CODE,
    Add,
    AnyStep,
    Detail,
    Note,
    QueryCause,
    Result,
    Vouch,
)
from asplan_gui.services.records.switching import for_lot
from asplan_gui.text.figures import quoted
from asplan_gui.text.language import tr


def take_label(bench: Bench, text: str, readings: Sequence[SupplierLabel]) -> None:
    """Follow the label's likeliest reading. If it has others, the lot is held for a choice."""
    if GS in text[1:] and not bench.station.memory.separator:
        bench.station.remember(separator=GS)
    label, *others = _likely(bench, readings) or [SupplierLabel()]
    plan = _plan_for(bench, label) if readings else ""
    shown, steps, is_new = _lot_for(bench, label, plan)
    details = _usable(bench, label, plan)
    if not is_new:
        # Another box of the lot has its own quantity, so a lot keeps the details that it has.
        known = bench.lots[shown].sheet.details
        details = {name: x for name, x in details.items() if not getattr(known, name)}
    steps += [Detail(shown, name, value) for name, value in details.items() if name != "lot"]
    if separate_code(text) == label and (label.parts or label.lot) and is_new:
        code = PART_CODE if label.parts else LOT_CODE
        steps.append(Vouch(shown, (code,), QueryCause.LABEL_UNCLEAR))
    if others and is_new:
        at, choices = bench.lots.tape.next_number, tuple(x.details for x in (label, *others))
        unclear = Result(
            f"{at}.0", text, number=at, cause=QueryCause.LABEL_UNCLEAR, readings=choices
        )
        steps.append(Add(shown, (unclear,)))
    bench.commit(text, steps or [Note(shown)], shown)
    if not readings:
        bench.warn(wording.unreadable_label())
    elif "size" in details and bench.lot.saved and bench.lot.saved.part.needs_lot_size:
        bench.say(
            tr("The lot size is the label's. For a lot of several boxes, correct it (Alt+Z).")
        )


def _likely(bench: Bench, readings: Sequence[SupplierLabel]) -> list[SupplierLabel]:
    """The readings that fit what the station knows, the likeliest first."""
    known = [x for x in readings if catalogue.on_label(bench.station.parts, x.parts)]
    found, labels = known or list(readings), bench.scene.labels
    usual = [each for each in found if labels.is_usual_lot(each.lot)]
    # The first reading is the scan as it came, which needs no doubt if its lot is as all others.
    return usual[:1] if usual[:1] == readings[:1] else list(dict.fromkeys([*usual, *found]))


def _plan_for(bench: Bench, label: SupplierLabel) -> str:
    """The plan of the label's part, or "" if that is unknown. Without a part, the one in use."""
    issued, now = bench.lots.issued(bench.sheet.plan), bench.sheet.plan
    own = [catalogue.listing_of(issued, Path(now))] if issued else []
    found = catalogue.on_label([*own, *bench.station.parts], label.parts)
    if not label.parts or (own and own[0] in found):
        return now
    name = quoted(label.parts[0])
    if len(found) != 1:
        text = tr("{name} has more than one plan. Choose one with F3.")
        text = text if found else tr("The label is for {name}, which is no known part. Press F3.")
        bench.warn(text.format(name=name))
        return ""
    try:
        bench.station.note_plan(bench.lots.read_plan(found[0].path), found[0].path)
    except ASPlanError as error:
        bench.warn(str(error))
        return ""
    return found[0].path


def _lot_for(bench: Bench, label: SupplierLabel, plan: str) -> tuple[str, list[AnyStep], bool]:
    """The label's lot, the steps that lead to it, and whether its details are still open."""
    lot, known = bench.lot, bench.sheet.details
    is_empty = not (lot.sheet.cells or lot.is_stored)
    is_same = name_key(label.lot) == name_key(known.lot) and known.may_be(_delivery(label))
    is_same &= lot.status is not Status.VOID
    if plan != lot.sheet.plan or (not plan and label.parts):
        if is_empty and not (label.lot or lot.is_practice):
            # The part's own bar code may come after the others of its label, the supplier's too.
            steps = opening.for_another_plan(bench, plan)
            return lot.id, steps[:1] if bench.station.memory.reads_separate_codes else steps, True
        shown, steps = opening.beginning(bench, label.lot, plan, label=_delivery(label))
    elif label.lot and not is_same:
        shown, steps = opening.numbered(bench, label.lot, _delivery(label))
    elif label.lot or _is_for_lot_on_show(bench, label):
        return lot.id, [], is_empty and not label.lot
    else:
        shown, steps = opening.beginning(bench, "")
    shown = shown or lot.id
    is_named = any(isinstance(step, Detail) and step.name == "lot" for step in steps)
    return shown, steps, is_named


def _delivery(label: SupplierLabel) -> Details:
    return Details(supplier=label.supplier, purchase_order=label.purchase_order)


def _is_for_lot_on_show(bench: Bench, label: SupplierLabel) -> bool:
    """Whether a scan without a lot number goes with that lot, and does not begin the next."""
    lot = bench.lot
    pairs = [(getattr(lot.sheet.details, name), x) for name, x in label.details.items()]
    if lot.sheet.cells:
        return lot.status.is_open and all(old == new for old, new in pairs)
    return not lot.is_stored or bool(pairs and not any(old for old, _ in pairs))


def _usable(bench: Bench, label: SupplierLabel, plan: str) -> dict[str, str | int]:
    """The label's details, without a quantity for which the part has no plan."""
    if issued := bench.lots.issued(plan):
        try:
            for_lot(issued, label.size)
        except InputError as error:
            bench.warn(str(error))
            return {name: x for name, x in label.details.items() if name != "size"}
    return label.details
