"""Which part and which lot are at the bench. Leaving a lot parks it, open, in the records."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from random import SystemRandom

from asplan_gui.core.errors import ASPlanError, InputError
from asplan_gui.core.inspection.random_items import draw_items
from asplan_gui.core.model.numbers import parse_lot_size
from asplan_gui.core.model.part import Part
from asplan_gui.core.model.standard import Severity
from asplan_gui.files.errors import StorageError
from asplan_gui.records.events import Details, Disposition, Kind, Signature, new_id
from asplan_gui.records.listing import Listing
from asplan_gui.records.record import Record
from asplan_gui.services.inspection import catalogue
from asplan_gui.services.inspection.entries import needs_size
from asplan_gui.services.inspection.station import Station, read_plan
from asplan_gui.services.switching import (
    for_lot,
    is_by,
    is_discontinued,
    new_record,
    orders_for,
    switches_for,
)
from asplan_gui.text.language import tr
from asplan_gui.text.standards import switch_lines


class LotChooser:
    """`say` is given each piece of news, and whether it needs a look at the screen."""

    def __init__(self, station: Station, say: Callable[[str, bool], None]) -> None:
        self._station, self._say = station, say

    def open_plan(self, path: Path) -> None:
        """Inspect by a plan file. If it cannot be used, the bench is left with no plan at all."""
        station = self._station
        try:
            plan = read_plan(path)
        except ASPlanError:
            # Or the readings of the part that was asked for would go to the one before it.
            self._switch(None, None)
            raise
        record = station.record
        if catalogue.is_example(path):
            self._switch(plan, None)
        elif record and is_by(record, plan) and record.status.is_open and not record.is_practice:
            station.use(plan, path.absolute())
        else:
            self._switch(plan, path.absolute())

    def practise(self, plan: Part) -> None:
        """Try a plan that is in no file. Nothing of it enters the records."""
        self._switch(plan.check_can_judge(), None)

    def reload_plan(self) -> None:
        """Take up a new revision of the file, unless a lot has begun."""
        station = self._station
        if station.record is not None and not station.has_begun:
            self._reread()
            station.draft(station.record.details)

    def next_lot(self, number: str = "") -> None:
        """Begin a lot of the same part, or carry on the open one that has this number."""
        station = self._station
        details = replace(station.next_details, lot=number)
        if station.part is None and station.record is not None and not station.is_practice:
            # The list of parts may have come since this lot was opened.
            station.use(*self._file_for(station.record.part))
        self._park()
        self._begin(details, anew=True)
        if number and station.record is None:
            raise InputError(tr("Choose a part first."))

    def open_lot(self, lot_id: str) -> None:
        """Show a recorded lot. The lots after it are of its part, by that part's plan file."""
        station = self._station
        if (record := station.logbook.load(lot_id)) is None:
            return
        if station.record is None or station.record.id != lot_id:
            self._park()
        subject = record.part.subject
        if station.path is None or station.part is None or station.part.subject != subject:
            station.use(*self._file_for(record.part))
            station.remember(supplier="")
        station.show(record)
        if record.status.is_open:
            with suppress(StorageError):
                station.commit(self._taken_over)

    def parked(self) -> list[Listing]:
        """The open lots that are not on show. The window says so if the records are unusable."""
        shown = self._station.record
        with suppress(StorageError):
            return [
                lot for lot in self._station.logbook.open_lots() if not shown or lot.id != shown.id
            ]
        return []

    def set_detail(self, name: str, text: str, signature: Signature | None = None) -> None:
        """Change one of the fields of `Details`."""
        station, text = self._station, text.strip()
        if (record := station.record) is None:
            raise InputError(tr("Choose a part first."))
        value = (parse_lot_size(text) if text else None) if name == "size" else text
        details = replace(record.details, **{name: value})  # type: ignore[arg-type]
        if details == record.details:
            return
        if not station.has_begun:
            (self._begin if name == "lot" else station.draft)(details)
            return
        if name in ("lot", "inspector") and not text:
            raise InputError(tr("A lot that has begun keeps a number and an inspector."), name)
        if name in ("size", "supplier"):
            self._check_same_plans(record, details)
        station.commit(lambda record: record.with_details(details, signature), details.lot)
        if name in ("inspector", "supplier") and not record.is_practice:
            station.remember(**{name: text})

    def void(self, signature: Signature | None = None) -> None:
        """The lot on show stays in the records, and counts for nothing."""
        self._station.commit(lambda record: record.voided(signature))

    def dispose(self, disposition: Disposition, signature: Signature | None = None) -> None:
        """Record what is done with the rejected lot on show."""
        self._station.commit(lambda record: record.with_disposition(disposition, signature))

    def judge_by(self, path: Path, signature: Signature | None) -> None:
        """Void the lot on show, and judge its readings by another plan in a new record."""
        station, plan = self._station, read_plan(path)
        if (record := station.record) is None or record.is_practice or catalogue.is_example(path):
            raise InputError(tr("Practice has no record to void or to make."))
        if plan.follows_standard and record.details.size is None:
            raise InputError(tr("That plan is chosen by the lot's size. Give the size first."))
        # The record that is about to be void must have no bearing on its successor.
        blank = replace(
            new_record(plan, record.details, station.logbook, lot_id=record.id), id=new_id()
        )
        if is_discontinued(blank):
            raise InputError(" ".join(switch_lines(plan, blank.switches)))
        waiting = tuple(entry.text for entry in station.holding())
        blank = replace(blank, background=replace(blank.background, waiting=waiting))
        station.commit(lambda record: record.copied_to(blank, signature))
        station.use(plan, path.absolute())

    def orders(self) -> list[Severity]:
        """The severities that a person may sign for, before the lot on show begins."""
        part, record = self._station.part, self._station.record
        return (
            list(orders_for(part, record.switches)) if part and record and not record.stored else []
        )

    def order(self, severity: Severity, signature: Signature | None) -> None:
        """Begin the lot on show under another severity. The signature is stored with it."""
        station, record = self._station, self._named_draft()
        assert station.part is not None, "a draft has its part"
        ordered = new_record(
            station.part, record.details, station.logbook, severity, signature, record.id
        )
        if record.latest(Kind.PLAN_CONFIRMED):
            ordered = ordered.with_plan_confirmed()
        station.commit(lambda _: ordered)

    def draw(self) -> None:
        """Draw the numbers of the items to pull, and record them."""
        record = self._station.record
        if record is None or (size := record.details.size) is None:
            raise InputError(tr("Give the lot size first (Alt+Z)."))
        if not record.stored and not record.is_practice:
            self._named_draft()
        if is_discontinued(record):
            raise InputError(tr("Inspection is discontinued."))
        self._station.commit(lambda lot: lot.with_draw(draw_items(lot.part, size, SystemRandom())))

    def _named_draft(self) -> Record:
        record = self._station.record
        if record is None or record.stored or record.is_practice:
            raise InputError(tr("The severity is set before a real lot's first reading."))
        if not record.details.is_complete or needs_size(record):
            raise InputError(tr("Give the lot number, your name and the lot size first."))
        return record

    def _check_same_plans(self, record: Record, details: Details) -> None:
        """A lot's size and supplier may have chosen its plan, and its size the items to pull."""
        part, same = self._station.part, not record.drawn or details.size == record.details.size
        if record.part.follows_standard and not record.is_practice:
            switches = record.switches
            if part is not None and details.supplier != record.details.supplier:
                switches = switches_for(part, self._station.logbook, details.supplier, record.id)
            other = for_lot(part, details.size, switches) if part and details.size else None
            stages = [
                [check.stages for check in each.checks] for each in (record.part, other) if each
            ]
            same &= (
                len(stages) == 2
                and stages[0] == stages[1]
                and not any(each.severity is Severity.DISCONTINUED for each in switches.values())
            )
        if not same:
            raise InputError(
                tr("That would have given this lot another sample. Void it, and begin it again.")
            )

    def _begin(self, details: Details, *, anew: bool = False) -> None:
        station = self._station
        if station.part is not None and station.path is not None:
            subject = station.part.subject
            with suppress(StorageError):
                for other in station.logbook.with_number(details.lot):
                    goes_on = other.status.is_open or other.status.is_unsettled
                    if goes_on and (other.part, other.characteristic) == subject:
                        station.record = None
                        self.open_lot(other.id)
                        text = tr("Carrying on with lot {lot} after reading {count}.")
                        self._say(text.format(lot=other.lot, count=other.readings), True)
                        return
        self._reread()
        station.draft(details, anew=anew)

    def _reread(self) -> None:
        station = self._station
        if station.path is None or station.part is None:
            return
        try:
            plan = read_plan(station.path)
            if plan.subject != station.part.subject:
                text = tr("{name} now holds the plan of another part. Check the top line.")
                self._say(text.format(name=station.path.name), True)
            station.use(plan, station.path)
        except ASPlanError as error:
            self._say(f"{error} {tr('The plan is used as it was last read.')}", True)

    def _switch(self, plan: Part | None, path: Path | None) -> None:
        station = self._station
        old, details = station.record, station.next_details
        if old is not None and not old.stored and not old.is_practice:
            # The lot's label may well be scanned before the part's.
            details = old.details
        if old is None or plan is None or old.part.name != plan.name:
            details = replace(details, supplier="")
        self._park()
        station.use(plan, path)
        if path is None:
            station.draft(Details(inspector=details.inspector))
        else:
            self._begin(details)

    def _park(self) -> None:
        record = self._station.record
        if record and record.stored and record.status.is_open and not record.is_practice:
            text = tr("Lot {lot} is parked under Open lots.")
            self._say(text.format(lot=record.details.lot), True)

    def _taken_over(self, record: Record) -> Record:
        """The readings to come are by whoever is at the bench now."""
        inspector = self._station.memory.inspector or record.details.inspector
        return record.with_details(replace(record.details, inspector=inspector)).reviewed()

    def _file_for(self, plan: Part) -> tuple[Part | None, Path | None]:
        part, characteristic = plan.subject
        listed = catalogue.named(catalogue.all_parts(self._station.memory), part)
        paths = [Path(each.path) for each in listed if each.characteristic == characteristic]
        with suppress(ASPlanError):
            if len(paths) == 1:
                return read_plan(paths[0]), paths[0]
        return None, None
