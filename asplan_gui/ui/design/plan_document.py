"""The plan in Design as a document: its file and its unsaved changes."""

from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import QObject, Signal

from asplan_gui.core.errors import InputError
from asplan_gui.core.model.header import Header
from asplan_gui.core.model.part import Part
from asplan_gui.core.model.plan import Plan
from asplan_gui.files.plan_file import SUFFIX, open_part, save_plan
from asplan_gui.services.design.saving import is_another_part, part_in, unissued_changes
from asplan_gui.services.inspection.catalogue import example_path, is_example
from asplan_gui.services.records.switching import for_lot
from asplan_gui.system.disk import safe_name
from asplan_gui.system.errors import StorageError
from asplan_gui.text.language import tr
from asplan_gui.text.plans import part_line
from asplan_gui.text.queries import changes_text
from asplan_gui.ui.common import dialogs
from asplan_gui.ui.common.dialogs import plan_kinds
from asplan_gui.ui.common.recent_plans import RecentPlans
from asplan_gui.ui.design.editor import EditorState
from asplan_gui.ui.design.part_editor import PartEditor


class PlanDocument(QObject):
    """`path` is None for a plan that has never been saved."""

    changed = Signal()
    saved = Signal()

    def __init__(self, parts: PartEditor, recent: RecentPlans) -> None:
        super().__init__(editor := parts.editor)
        self._parts, self._editor, self._recent = parts, editor, recent
        self.path: Path | None = None
        editor.changed.connect(self.changed)
        parts.changed.connect(self.changed)

    @property
    def is_modified(self) -> bool:
        return self._parts.is_modified

    @property
    def part(self) -> Part | None:
        """The part as edited. None if it is not valid, and the user has been told why."""
        return self._parts.settled()

    def new(self) -> bool:
        """Start again from the worked example."""
        if not self.may_discard():
            return False
        self._parts.load(open_part(example_path()), redesign=True)
        self._settle(None)
        return True

    def show_unsaved(self, plan: Plan) -> None:
        """Show a plan that has no file. In a part of several, it replaces the one in the form."""
        parts = self._parts
        if len(parts.characteristics) > 1:
            if (part := parts.settled()) is not None:
                parts.change(
                    part,
                    [
                        *part.characteristics[: parts.at],
                        plan,
                        *part.characteristics[parts.at + 1 :],
                    ],
                    parts.at,
                )
        elif self.may_discard():
            header = self._editor.form.header.read() or parts.header
            parts.load(Part((plan,), header))
            self._settle(None)

    def take_unsaved(
        self, header: Header, characteristics: Sequence[Plan], at: int, path: Path | None
    ) -> None:
        """Show recovered, unsaved characteristics. `path` is their plan file, if they have one."""
        self.path = path
        self._parts.load_unsaved(header, characteristics, at)

    def open(self, path: Path) -> bool:
        """False if the file cannot be opened, or the user keeps the plan on show."""
        try:
            plan = open_part(path)
            if self.is_modified:
                if not self.may_discard():
                    return False
                # The changes may just have been saved to this very file.
                plan = open_part(path)
            # Report now, and not in the form, if the standard's table cannot give the plan.
            for_lot(plan, None)
        except InputError as error:
            dialogs.tell(self._editor, str(error))
            return False
        self._parts.load(plan)
        self._settle(None if is_example(path) else path)
        return True

    def save(self) -> bool:
        """Save, asking before overwriting another part's plan. False if nothing was saved."""
        if self.path is None:
            return self.save_as()
        if self._editor.result is None or (part := self._parts.settled()) is None:
            return False
        if (other := part_in(self.path)) is None or not is_another_part(other, part):
            return self.save_to(self.path)
        answer = dialogs.ask(
            self._editor,
            tr("{name} holds another plan: {other}.").format(
                name=self.path.name, other=part_line(other)
            ),
            {"new": tr("Save as a &new plan…"), "replace": tr("&Replace it")},
        )
        if answer != "new":
            return answer == "replace" and self.save_to(self.path)
        self._editor.form.header.write(part.header.apart_from(other.header))
        return self.save_as()

    def save_as(self) -> bool:
        """Ask for a file first. False if nothing was saved."""
        if self._editor.result is None or (part := self._parts.settled()) is None:
            return False
        name = (safe_name(" ".join(part.subject)) or tr("Plan")) + SUFFIX
        suggestion = self.path or self._recent.folder / name
        if self.path and (old := part_in(self.path)) and is_another_part(old, part):
            suggestion = self.path.with_name(name)
        path = dialogs.file_to_save(self._editor, tr("Save plan"), suggestion, plan_kinds())
        return path is not None and self.save_to(path)

    def save_to(self, path: Path) -> bool:
        """Save, asking first if the file has the same revision with other limits or constants."""
        if self._editor.result is None or (part := self._parts.settled()) is None:
            return False
        if not self._settle_revision(part, path) or (part := self._parts.settled()) is None:
            return False
        try:
            save_plan(part, path)
        except StorageError as error:
            elsewhere = dialogs.ask(self._editor, str(error), {"save": tr("Save elsewhere…")})
            return bool(elsewhere) and self.save_as()
        self._settle(path)
        dialogs.confirm_saved(self._editor, path)
        self.saved.emit()
        return True

    def settle_changes(self) -> bool:
        """Have any changes saved or dropped, so that none is left in the form. False for Cancel."""
        if not self.may_discard():
            return False
        if self.is_modified:
            self._parts.load(open_part(example_path()), redesign=True)
            self._settle(None)
        return True

    def may_discard(self) -> bool:
        """Whether the plan on show may go. The user is asked about unsaved changes."""
        if not self.is_modified:
            return True
        savable = self._editor.state in (EditorState.CURRENT, EditorState.WORKING)
        answers = {"save": tr("&Save")} if savable else {}
        answers["discard"] = tr("&Discard changes")
        answer = dialogs.ask(self._editor, tr("The plan has changes that are not saved."), answers)
        if answer == "save":
            self._editor.wait_for_result()
        return self.save() if answer == "save" else answer == "discard"

    def _settle_revision(self, plan: Part, path: Path) -> bool:
        if (old := part_in(path)) is None or not (changes := unissued_changes(old, plan)):
            return True
        revision, revised = plan.header.revision, plan.header.revised()
        text = tr("{name} has revision {revision} with different limits or constants: {changes}.")
        new = tr("Save as &revision {next}")
        if plan.header.approver:
            new = tr("Save as &revision {next}, not yet approved")
        answer = dialogs.ask(
            self._editor,
            text.format(name=path.name, revision=revision, changes=changes_text(changes)),
            {
                "new": new.format(next=revised.revision),
                "keep": tr("&Keep revision {revision}").format(revision=revision),
            },
        )
        if answer == "new":
            self._editor.form.header.write(revised)
        return answer is not None

    def _settle(self, path: Path | None) -> None:
        self.path = path and path.absolute()
        self._parts.mark_saved()
        if self.path:
            self._recent.note(self.path)
        self.changed.emit()
