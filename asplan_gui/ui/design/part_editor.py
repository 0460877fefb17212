"""The part in Design: its characteristics, one of which is in the form."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QObject, Signal

from asplan_gui.core.errors import InputError
from asplan_gui.core.model.header import Header
from asplan_gui.core.model.part import Part
from asplan_gui.core.model.plan import Plan
from asplan_gui.services.design.classes import following, in_class_of, leader_of, out_of_step
from asplan_gui.text.language import sentences, tr
from asplan_gui.ui.background.tasks import wait_for
from asplan_gui.ui.common import dialogs
from asplan_gui.ui.design.editor import PlanEditor


class PartEditor(QObject):
    """The form edits the characteristic `at`. `settled` gives the part with those edits."""

    changed = Signal()
    # Whatever is still being typed must now be put into the form.
    finishing = Signal()

    def __init__(self, editor: PlanEditor) -> None:
        super().__init__(editor)
        self.editor = editor
        self.characteristics: list[Plan] = []
        self.at = 0
        # As it was opened or last saved. Any change to that part voids its approval.
        self.saved: Part | None = None
        self._header = Header()
        self._clean, self._was_changed = editor.contents, False
        # The characteristics before each change to their list.
        self._earlier: list[tuple[Part, int]] = []
        editor.form.specification.defect_class.box.activated.connect(self._join_class)

    @property
    def is_modified(self) -> bool:
        return self._was_changed or self.editor.contents != self._clean

    @property
    def can_undo(self) -> bool:
        """Only until something else is edited, which going back would lose."""
        return bool(self._earlier) and self.editor.contents == self._clean

    def part(self) -> Part:
        """The part as edited. Raises `InputError` if it is invalid or the form has no plan."""
        if (plan := self.editor.plan) is None:
            mistakes = [
                field.message.text() for field in self.editor.form.fields if field.has_error
            ]
            raise InputError(
                sentences(tr("The characteristic in the form has no plan yet."), *mistakes[:1])
            )
        characteristics = (
            *self.characteristics[: self.at],
            plan,
            *self.characteristics[self.at + 1 :],
        )
        return Part(characteristics, self.header_for(characteristics))

    def header_for(self, characteristics: Sequence[Plan]) -> Header:
        """The header as typed. It stays approved only if nothing differs from the saved part."""
        typed = self.editor.form.header.read(self._header) or self._header.changed()
        if (saved := self.saved) is not None:
            is_alike = (typed.name, typed.revision) == (saved.name, saved.header.revision)
            is_alike &= typed.receiving == saved.header.receiving
            if not self.is_modified or (
                is_alike and tuple(characteristics) == saved.characteristics
            ):
                return saved.header
        return typed

    def set_header(self, header: Header) -> None:
        """Give the part another header, as a change."""
        self._header = header
        self.editor.form.header.write(header)

    def settled(self) -> Part | None:
        """The part, once any design has finished. None if the user has been told why not."""
        self.finishing.emit()
        self.editor.wait_for_result()
        try:
            self._bring_class_along()
            return self.part()
        except InputError as error:
            dialogs.tell(self.editor, str(error))
            return None

    def _bring_class_along(self) -> None:
        """Give the others of the form's class its requirement, or raise `InputError`."""
        plan, plans = self.editor.plan, self.characteristics
        others = [*plans[: self.at], *plans[self.at + 1 :]]
        if plan is None or not (self.is_modified and out_of_step(others, plan)):
            return
        edited = [*plans[: self.at], plan, *plans[self.at + 1 :]]
        if not (done := wait_for(self.editor, tr("Designing…"), partial(following, edited, plan))):
            raise InputError(tr("The other characteristics of this class have no new plan yet."))
        self.characteristics, self._was_changed = done.result, True
        self.changed.emit()

    def _join_class(self) -> None:
        """A characteristic that is given a class takes the requirement that the class has."""
        form, plans = self.editor.form, self.characteristics
        given, others = form.specification.read(), [*plans[: self.at], *plans[self.at + 1 :]]
        if given is None or (leader := leader_of(others, given)) is None:
            return
        join = partial(in_class_of, leader, given, self.editor.plan)
        if done := wait_for(self.editor, tr("Designing…"), join):
            form.write(done.result)
            form.changed.emit()

    def load(self, part: Part, *, redesign: bool = False) -> None:
        """Show a part as it is in its file."""
        self._earlier, self._was_changed = [], False
        self.saved, self._header = part, part.header
        self._show(part.header, part.characteristics, 0, redesign=redesign)

    def load_unsaved(self, header: Header, characteristics: Sequence[Plan], at: int) -> None:
        """Show characteristics that are in no file, and may not yet make a part."""
        self._earlier, self._was_changed = [], True
        self.saved, self._header = None, header
        self._show(header, characteristics, at)

    def mark_saved(self, part: Part | None = None) -> None:
        """Nothing is unsaved now. `part` is what has just been written."""
        if part is not None:
            self.saved, self._header = part, part.header
        self._clean, self._was_changed = self.editor.contents, False

    def turn_to(self, at: int) -> bool:
        """Show another characteristic. False if the one in the form must be finished first."""
        if at != self.at and (part := self.settled()) is not None:
            self._was_changed, self._earlier = self.is_modified, self._earlier * self.can_undo
            self._show(part.header, part.characteristics, at)
        return at == self.at

    def change(
        self,
        before: Part,
        characteristics: Sequence[Plan],
        at: int,
        *,
        redesign: bool = False,
        name: str = "",
    ) -> bool:
        """Replace the characteristics. False, with a message, if they make no valid part."""
        try:
            part = Part(tuple(characteristics), replace(before.header, name=name or before.name))
        except InputError as error:
            dialogs.tell(self.editor, str(error))
            return False
        self._earlier = [*self._earlier * self.can_undo, (before, self.at)]
        self._was_changed = True
        self._show(part.header, part.characteristics, at, redesign=redesign)
        return True

    def undo(self) -> None:
        """Go back to before the last change to the list."""
        if self.can_undo:
            self._was_changed = True
            part, at = self._earlier.pop()
            self._show(part.header, part.characteristics, at)

    def _show(
        self, header: Header, characteristics: Sequence[Plan], at: int, *, redesign: bool = False
    ) -> None:
        self.characteristics, self.at = list(characteristics), at
        name = characteristics[at].specification.characteristic
        saved = self.saved.characteristics if self.saved and not redesign else ()
        in_file = [each for each in saved if each.specification.characteristic == name]
        self.editor.statement.has_others = len(characteristics) > 1
        self.editor.load(header, characteristics[at], in_file, redesign=redesign)
        self._clean = self.editor.contents
        self.changed.emit()
