"""Keeps a copy of unsaved changes to the design, and brings them back after a crash."""

from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path

import msgspec
from PySide6.QtCore import QObject, QTimer

from asplan_gui import __version__
from asplan_gui.files.unsaved_design import UnsavedDesign, forget_design, keep_design, kept_design
from asplan_gui.system.errors import StorageError
from asplan_gui.ui.background.workers import Worker
from asplan_gui.ui.design.form import FormState
from asplan_gui.ui.design.part_editor import PartEditor
from asplan_gui.ui.design.plan_document import PlanDocument

_DELAY_MS = 1000


class SafetyCopy(QObject):
    """The copy is written a second after a change, and removed once nothing is unsaved."""

    def __init__(self, document: PlanDocument, parts: PartEditor, path: Path) -> None:
        super().__init__(document)
        self._document, self._parts, self._path = document, parts, path
        self.worker, self.timer = Worker(self), QTimer(self, singleShot=True, interval=_DELAY_MS)
        self._is_ours = False
        self.timer.timeout.connect(
            lambda: self.worker.submit(partial(keep_design, self._design, path))
        )
        document.changed.connect(self._follow)

    def recover(self) -> None:
        """Put the copy in the form. Raises `InputError` if it cannot be read."""
        design, editor = kept_design(self._path), self._parts.editor
        self._document.take_unsaved(
            design.header,
            design.characteristics,
            design.at,
            Path(design.path) if design.path else None,
        )
        # Another version's form has other fields, so only its characteristics are restored.
        with suppress(msgspec.ValidationError, KeyError, TypeError):
            state, pinned = msgspec.convert(design.form[__version__], tuple[FormState, bool])
            editor.take_typed(state, pinned=pinned)

    @property
    def _design(self) -> UnsavedDesign:
        parts, state = self._parts, self._parts.editor.form.state
        characteristics = list(parts.characteristics)
        characteristics[parts.at] = parts.editor.plan or characteristics[parts.at]
        # A plant's own table is already stored in the characteristic's plan.
        state = replace(state, standard=state.standard._replace(own=None))
        header = parts.header_for(())
        form = {__version__: (state, parts.editor.is_pinned)}
        return UnsavedDesign(
            header, tuple(characteristics), parts.at, form, str(self._document.path or "")
        )

    def write_now(self) -> None:
        """Write the copy at once, for when the program may be ended at any moment."""
        if self._document.is_modified:
            self.worker.shut_down()
            with suppress(StorageError):
                keep_design(self._design, self._path)

    def forget(self) -> None:
        """Delete the copy, once the changes are saved or discarded."""
        self.timer.stop()
        self.worker.shut_down()
        self._is_ours = False
        forget_design(self._path)

    def _follow(self) -> None:
        if self._document.is_modified:
            self._is_ours = True
            if not self.timer.isActive():
                self.timer.start()
        elif self._is_ours:
            self.forget()
