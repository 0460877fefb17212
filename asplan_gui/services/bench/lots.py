"""Which part and which lot are at the bench. Leaving a lot parks it, open, in the records."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from asplan_gui.core.errors import ASPlanError, InputError
from asplan_gui.core.model.numbers import parse_lot_size
from asplan_gui.core.model.plan import Plan
from asplan_gui.files.errors import StorageError
from asplan_gui.records.events import Details, Disposition, Signature
from asplan_gui.records.listing import Listing
from asplan_gui.records.record import Record
from asplan_gui.services.bench import catalogue
from asplan_gui.services.bench.station import Station, read_plan, usable
from asplan_gui.text.language import tr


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
        elif record and record.plan == plan and record.status.is_open and not record.is_practice:
            station.use(plan, path.absolute())
        else:
            self._switch(plan, path.absolute())

    def practise(self, plan: Plan) -> None:
        """Try a plan that is in no file. Nothing of it enters the records."""
        self._switch(usable(plan), None)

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
        if station.plan is None and station.record is not None and not station.is_practice:
            # The list of parts may have come since this lot was opened.
            station.use(*self._file_for(station.record.plan))
        self._park()
        self._begin(details)
        if number and station.record is None:
            raise InputError(tr("Choose a part first."))

    def open_lot(self, lot_id: str) -> None:
        """Show a recorded lot. The lots after it are of its part, by that part's plan file."""
        station = self._station
        if (record := station.logbook.load(lot_id)) is None:
            return
        if station.record is None or station.record.id != lot_id:
            self._park()
        subject = record.plan.specification.subject
        if (
            station.path is None
            or station.plan is None
            or station.plan.specification.subject != subject
        ):
            station.use(*self._file_for(record.plan))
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
        blank = station.logbook.informed(Record(plan), record.details.lot)
        others = tuple(each for each in blank.precedent.rejections if each != record.id)
        blank = replace(blank, precedent=replace(blank.precedent, rejections=others))
        station.commit(lambda record: record.copied_to(blank, signature))
        station.use(plan, path.absolute())

    def _begin(self, details: Details) -> None:
        station = self._station
        if station.plan is not None and station.path is not None:
            subject = station.plan.specification.subject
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
        station.draft(details)

    def _reread(self) -> None:
        station = self._station
        if station.path is None or station.plan is None:
            return
        try:
            plan = read_plan(station.path)
            if plan.specification.subject != station.plan.specification.subject:
                text = tr("{name} now holds the plan of another part. Check the top line.")
                self._say(text.format(name=station.path.name), True)
            station.use(plan, station.path)
        except ASPlanError as error:
            self._say(f"{error} {tr('The plan is used as it was last read.')}", True)

    def _switch(self, plan: Plan | None, path: Path | None) -> None:
        station = self._station
        old, details = station.record, station.next_details
        if old is not None and not old.stored and not old.is_practice:
            # The lot's label may well be scanned before the part's.
            details = old.details
        if old is None or plan is None or old.plan.specification.part != plan.specification.part:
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

    def _file_for(self, plan: Plan) -> tuple[Plan | None, Path | None]:
        part, characteristic = plan.specification.subject
        listed = catalogue.named(catalogue.all_parts(self._station.memory), part)
        paths = [Path(each.path) for each in listed if each.characteristic == characteristic]
        with suppress(ASPlanError):
            if len(paths) == 1:
                return read_plan(paths[0]), paths[0]
        return None, None
