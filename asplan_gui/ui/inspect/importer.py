"""Imports files and pastes into the lot, with a preview only for those that raise a query."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QWidget

from asplan_gui.files.measurements.answers import Answers
from asplan_gui.files.measurements.file_queries import texts_of
from asplan_gui.files.measurements.reader import Extract
from asplan_gui.files.measurements.registry import suffixes
from asplan_gui.files.measurements.sources import Source, open_source
from asplan_gui.records.record import Record
from asplan_gui.services.inspection import importing
from asplan_gui.services.inspection.importing import Preview
from asplan_gui.text.language import tr
from asplan_gui.ui.background.tasks import wait_for
from asplan_gui.ui.common import dialogs, modal
from asplan_gui.ui.inspect.import_dialog import ImportDialog

# A name for the preview's title, and how to load its source.
Input = tuple[str, Callable[[], Source]]


class Importer:
    """`folder` is where the user's answers are kept."""

    def __init__(self, parent: QWidget, folder: Path) -> None:
        self._parent, self._answers = parent, Answers(folder / importing.ANSWERS_FILE)

    def choose_files(self) -> list[Path]:
        """Ask for one file or several."""
        kinds = dialogs.file_kinds(tr("Readings"), *suffixes())
        return dialogs.files_to_open(self._parent, tr("Import readings"), kinds)

    def of_files(self, paths: Sequence[Path], record: Record) -> dict[int, Extract] | None:
        """Each characteristic's readings, or None if the user gave up or has been told why not."""
        return self._by_characteristic(
            [(path.name, partial(open_source, path)) for path in importing.checked_files(paths)],
            record,
        )

    def of_item(self, path: Path, record: Record) -> dict[int, Extract] | None:
        """As `of_files`, for a file that holds one item and need not fill a sample."""
        return self._by_characteristic([(path.name, partial(open_source, path))], record, False)

    def of_text(self, text: str, record: Record) -> dict[int, Extract] | None:
        """As `of_files`, for a paste."""
        return self._by_characteristic([(tr("the paste"), lambda: text)], record)

    def _by_characteristic(
        self, inputs: Sequence[Input], record: Record, may_be_whole: bool = True
    ) -> dict[int, Extract] | None:
        by_characteristic, found = {record.at: inputs}, dict[int, Extract]()
        if record.part.has_several or record.plan.specification.by_attributes:
            job = partial(importing.sources_by_characteristic, [load for _, load in inputs], record)
            if (done := wait_for(self._parent, tr("Reading…"), job, only_reads=True)) is None:
                return None
            by_characteristic = {
                at: [
                    (f"{inputs[place][0]}: {record.part.names[at]}", partial(_itself, source))
                    for place, source in sources
                ]
                for at, sources in done.result[0].items()
            }
            found = done.result[1]
        for at, own in by_characteristic.items():
            whole = may_be_whole and len(own) == len(by_characteristic) == 1 and not found
            if (extract := self._read(own, record.on(at), whole)) is None:
                return None
            found[at] = extract
        return found

    def _read(self, inputs: Sequence[Input], record: Record, whole: bool) -> Extract | None:
        extracts: list[Extract] = []
        while len(extracts) < len(inputs):
            job = partial(
                importing.read_until_query,
                [load for _, load in inputs[len(extracts) :]],
                self._answers,
                record,
                whole,
            )
            if (done := wait_for(self._parent, tr("Reading…"), job, only_reads=True)) is None:
                return None
            plain, doubtful = done.result
            extracts += plain
            if doubtful is not None:
                if (found := self._ask(inputs[len(extracts)][0], *doubtful, record, whole)) is None:
                    return None
                extracts.append(found)
        found = importing.joined(extracts)
        own = [query for each in extracts for query in each.queries]
        between = texts_of(found.queries[len(own) :])
        if between and not dialogs.ask(
            self._parent, "\n".join(between), {"take": tr("&Take them all")}
        ):
            return None
        return found

    def _ask(
        self, name: str, source: Source, first: Preview, record: Record, alone: bool
    ) -> Extract | None:
        dialog = ImportDialog(self._parent, name, source, first, record, alone)
        taken = dialog.preview if modal.run(dialog) else None
        dialog.deleteLater()
        if taken is None:
            return None
        wait_for(
            self._parent,
            tr("Reading…"),
            partial(importing.remember, source, taken, self._answers, record.plan.specification),
        )
        return taken.found


def _itself(source: Source) -> Source:
    return source
