"""What only a person can do to a lot's entries: a repair, an undo, or a change of its details."""

from asplan_gui.core.errors import InputError
from asplan_gui.core.model.numbers import parse_lot_size
from asplan_gui.records.events import Signature
from asplan_gui.services.inspection import opening, wording
from asplan_gui.services.inspection.bench import Bench
from asplan_gui.services.inspection.entries import (
    Add,
    AnyStep,
    Copy,
    Detail,
    Entry,
    Note,
    QueryCause,
    Undo,
    Vouch,
)
from asplan_gui.services.inspection.labels import with_pattern_of
from asplan_gui.services.inspection.repairs import Action, Repair
from asplan_gui.services.inspection.scale import is_whole
from asplan_gui.services.inspection.sheet import sheet_of, standing
from asplan_gui.services.records.switching import check_same_plans, for_lot
from asplan_gui.text.language import tr


def carry_out(bench: Bench, repair: Repair, signature: Signature | None = None) -> None:
    """Make one of the repairs that a query or the grid offers."""
    steps, shown = list[AnyStep](repair.steps), ""
    if repair.hands_on is not None:
        shown, begun = opening.beginning(bench, repair.text, is_label=False)
        steps += [*begun, Add(shown, repair.hands_on, moved=True)]
    for step in repair.steps:
        if isinstance(step, Detail):
            check_detail(bench, step)
    bench.commit(title := wording.repair_title(repair), steps, shown, signature, is_repair=True)
    bench.say(tr("Done: {repair}.").format(repair=title))
    if any(isinstance(s, Vouch) and s.cause is QueryCause.CUT_SHORT for s in repair.steps):
        bench.station.remember(drops_zeros=True)
    # One answer tells the station what its numeric labels look like.
    setting = {Action.AS_LOT: "lot_pattern", Action.AS_NAME: "badge_pattern"}.get(repair.action)
    if setting and is_whole(repair.text):
        patterns = with_pattern_of(repair.text, getattr(bench.station.memory, setting))
        bench.station.remember(**{setting: patterns})


def last_entry(bench: Bench) -> Entry | None:
    """The entry that `undo` would take back. None if the last change came from elsewhere."""
    visible = [e for e in standing(bench.lot.entries) if e.text or isinstance(e.steps[0], Copy)]
    return visible[-1] if visible and visible[-1].text else None


def undo(bench: Bench, signature: Signature | None = None) -> None:
    """Take back the last entry, whatever it was."""
    if (last := last_entry(bench)) is None:
        raise InputError(tr("There is nothing to undo. To take a reading out, click it."))
    if any(isinstance(step, Note) and step.final for step in last.steps):
        raise InputError(tr("This cannot be undone: {act}").format(act=last.text))
    _check_details_stay(bench, last)
    # A badge is undone with the entry that brought it.
    earlier = [e.person for e in bench.lots[last.before].entries if e.number < last.number]
    bench.commit(
        told := tr("Undone: {entry}").format(entry=last.text),
        [Undo(each, last.number) for each in dict.fromkeys([*last.lots, last.before])],
        last.before,
        signature,
        is_repair=True,
        recheck=isinstance(last.steps[0], Vouch),
        person=earlier[-1] if earlier else "",
    )
    bench.warn(told)


def _check_details_stay(bench: Bench, last: Entry) -> None:
    """A record cannot lose its number, its inspector or its plan, unless the whole lot goes."""
    lot = bench.lot
    if lot.is_stored and last.before == lot.id:
        then = sheet_of(lot.id, (), [each for each in lot.entries if each is not last]).details
        for step in last.steps:
            if isinstance(step, Detail) and step.lot == lot.id:
                check_detail(bench, Detail(lot.id, step.name, then.value_of(step.name)))


def set_detail(bench: Bench, name: str, text: str, signature: Signature | None = None) -> None:
    """Change one of the fields of the lot's `Details`."""
    text = text.strip()
    value = (parse_lot_size(text) if text else None) if name == "size" else text
    if value != bench.sheet.details.value_of(name):
        if not bench.lot.is_stored:
            # A lot whose number is typed has had no label, at which its plan would have been read.
            opening.plan_read_again(bench)
        check_detail(bench, step := Detail(bench.lot.id, name, value))
        bench.commit(wording.detail_news(name, text), [step], signature=signature, is_repair=True)
        if name == "gauge":
            bench.warn(wording.unlisted_gauges(bench.sheet.details, bench.station.register))


def check_detail(bench: Bench, step: Detail) -> None:
    """Raise `InputError` unless the lot on show can have this detail."""
    lot, issued = bench.lot, bench.lots.issued(bench.sheet.plan)
    details = lot.sheet.details.with_value(step.name, step.value)
    is_needed = step.name in ("lot", "inspector") or (
        step.name == "size" and lot.saved is not None and lot.saved.part.needs_lot_size
    )
    if lot.is_stored and is_needed and not step.value and not lot.is_practice:
        text = tr(
            "This lot is in the records, and needs its number, its inspector and any size that "
            "chose its plan. Under Change, you can correct them or void the lot."
        )
        raise InputError(text, step.name)
    if lot.saved and lot.is_stored and step.name in ("size", "supplier"):
        check_same_plans(lot.saved, details, issued, bench.logbook)
    elif issued and step.name == "size":
        for_lot(issued, details.size)
