"""What a station knows: its plans, its habits, and the lot numbers and names that it has seen."""

from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from asplan_gui.core.model.part import Part
from asplan_gui.files.bench_file import BenchMemory, PlanListing, load_memory, save_memory
from asplan_gui.records.details import Details
from asplan_gui.records.events import Status
from asplan_gui.records.listing import Filter
from asplan_gui.records.register import Register
from asplan_gui.services.inspection import catalogue
from asplan_gui.services.inspection.labels import Labels
from asplan_gui.services.records.logbook import Logbook
from asplan_gui.system.errors import StorageError

_MOST_KNOWN = 50


class Station:
    """`unread` says why its settings could not be read, and `trouble` why they were not saved."""

    def __init__(self, logbook: Logbook, first_memory: BenchMemory) -> None:
        self.logbook, self._file = logbook, logbook.path.with_name("bench.json")
        self.trouble = self.unread = ""
        self._saved: BenchMemory | None = None
        try:
            self._saved = load_memory(self._file)
            self.memory = self._saved or first_memory
        except StorageError as error:
            self.memory, self.unread = BenchMemory(), str(error)
        self.parts = catalogue.all_parts(self.memory)
        self.register = Register()
        self.read_register()
        self._seen: dict[str, tuple[str, str]] = {}
        with suppress(StorageError):
            lots = (x for x in logbook.search(Filter(), _MOST_KNOWN) if x.status is not Status.VOID)
            self._seen = {lot.id: (lot.lot, lot.inspector) for lot in lots}

    def read_register(self) -> None:
        """Take up the people, gauges and own details. If that fails, the last ones stay."""
        with suppress(StorageError):
            self.register = self.logbook.register()

    def labels(self, *current: Details) -> Labels:
        """The station's labels, learnt from the `current` details and the latest recorded lots."""
        seen = [*((each.lot, each.inspector) for each in current), *self._seen.values()]
        lots, names = ([*dict.fromkeys(filter(None, (each[at] for each in seen)))] for at in (0, 1))
        own = self.memory
        patterns = own.lot_pattern, own.badge_pattern
        return Labels(
            lots, names, *patterns, own.separator, own.reads_separate_codes, self.register.badges
        )

    def note_lot(self, lot_id: str, details: Details) -> None:
        """A lot has been recorded under this number and name."""
        others = [each for each in self._seen.items() if each[0] != lot_id]
        self._seen = dict([(lot_id, (details.lot, details.inspector)), *others[:_MOST_KNOWN]])

    def note_plan(self, plan: Part, path: str) -> None:
        """Remember this plan file as the current one, and the most recent."""
        others = [each for each in self.memory.recent if each.path != path]
        recent = (catalogue.listing_of(plan, Path(path)), *others)[: catalogue.MOST_RECENT]
        self.remember(plan=path, recent=recent)

    def take_listings(
        self, in_folder: tuple[PlanListing, ...], others: tuple[PlanListing, ...]
    ) -> None:
        """Remember the plans in the plans folder, and add the `others` to the recent ones."""
        recent = {each.path: each for each in (*self.memory.recent, *others)}
        self.remember(in_folder=in_folder, recent=tuple(recent.values())[: catalogue.MOST_RECENT])

    def file_for(self, plan: Part) -> str:
        """The path of the one known plan file for this part, or ""."""
        part, characteristic = plan.subject
        listed = catalogue.named(self.parts, part)
        paths = [each.path for each in listed if each.characteristic == characteristic]
        return paths[0] if len(paths) == 1 else ""

    def remember(self, **changes: Any) -> None:
        """Change the settings, and write them if they differ from the file."""
        self.memory = replace(self.memory, **changes)
        if self.memory != self._saved:
            self.parts = catalogue.all_parts(self.memory)
            try:
                save_memory(self.memory, self._file)
                self._saved, self.trouble = self.memory, ""
            except StorageError as error:
                self.trouble = str(error)
