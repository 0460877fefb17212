"""The plan in Design as a document: its file and its unsaved changes."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QObject, Signal

from asplan_gui.core.errors import ASPlanError, InputError
from asplan_gui.core.model.header import Header, next_revision
from asplan_gui.core.model.part import Part
from asplan_gui.core.model.plan import Plan
from asplan_gui.files.plan_file import SUFFIX, open_part
from asplan_gui.files.revisions import kept_revisions, save_with_revisions
from asplan_gui.records.events import Role
from asplan_gui.services.design.saving import (
    approved,
    check_can_approve,
    header_as_new_plan,
    is_another_part,
    part_in,
    unissued_changes,
    unused_revision,
)
from asplan_gui.services.inspection.catalogue import example_path, is_example
from asplan_gui.services.records.logbook import Logbook
from asplan_gui.services.records.switching import for_lot
from asplan_gui.system.disk import safe_name
from asplan_gui.system.errors import StorageError
from asplan_gui.text.language import tr
from asplan_gui.text.plans import part_line
from asplan_gui.text.queries import changes_text
from asplan_gui.text.revisions import approval_line, revision_rows
from asplan_gui.ui.common import dialogs
from asplan_gui.ui.common.dialogs import plan_kinds
from asplan_gui.ui.common.recent_plans import RecentPlans
from asplan_gui.ui.design.editor import EditorState
from asplan_gui.ui.design.part_editor import PartEditor
from asplan_gui.ui.reports import markup
from asplan_gui.ui.signing.signature import SignatureDialog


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
        self.changed.connect(self._show_approval)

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
            typed = parts.header_for(())
            header = Header(typed.name, receiving=typed.receiving)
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
        answers = {"new": tr("Save as a &new plan…"), "replace": tr("&Replace it")}
        if part.name not in ("", other.name):
            answers["rename"] = tr("Rename the part, and keep its &history")
        text = tr("{name} holds another plan: {other}.")
        answer = dialogs.ask(
            self._editor, text.format(name=self.path.name, other=part_line(other)), answers
        )
        if answer == "new":
            self._parts.set_header(header_as_new_plan(part, other))
            return self.save_as()
        if answer == "rename":
            header, typed = other.header.renamed(part.name), part.header
            self._parts.set_header(
                replace(header, revision=typed.revision, receiving=typed.receiving)
            )
        return answer is not None and self.save_to(self.path)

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
        """Save. A change to an approved plan becomes a draft of the next revision."""
        if self._editor.result is None or (part := self._parts.settled()) is None:
            return False
        if not self._settle_revision(part, path) or (part := self._parts.settled()) is None:
            return False
        return self._write(part, path)

    def approve(self) -> bool:
        """Ask for a name and a reason, and save the plan as approved. False if it was not."""
        self._parts.finishing.emit()
        saved = self._parts.saved
        # A file that was changed by hand is a draft that still has the approved one's revision.
        if (
            self.is_modified or self.path is None or (saved and saved.header.is_draft)
        ) and not self.save():
            return False
        if self.path is None or (part := self._parts.settled()) is None:
            return False
        try:
            check_can_approve(part)
            what = tr("Approve revision {revision} of {part}")
            note = tr("The bench uses it from the next lot. Any later change makes a new draft.")
            what = what.format(revision=part.header.revision, part=part.name)
            with Logbook(only_reads=True) as logbook:
                dialog = SignatureDialog(self._editor, logbook, what, (), note, Role.ENGINEER)
                signature = dialog.ask()
            return signature is not None and self._write(approved(part, signature), self.path)
        except ASPlanError as error:
            dialogs.tell(self._editor, str(error))
            return False

    def show_revisions(self) -> None:
        """List the approved revisions and any draft, each with its changes."""
        if (part := self._parts.settled()) is not None:
            kept = kept_revisions(part, self.path) if self.path else []
            headings, *rows = revision_rows(kept if part in kept else [*kept, part])
            dialogs.show_report(
                self._editor, tr("Revisions"), markup.STYLE + markup.grid(headings, rows)
            )

    def _write(self, part: Part, path: Path) -> bool:
        try:
            part = save_with_revisions(part, path)
        except StorageError as error:
            elsewhere = dialogs.ask(self._editor, str(error), {"save": tr("Save elsewhere…")})
            return bool(elsewhere) and self.save_as()
        self._settle(path, part)
        dialogs.confirm_saved(self._editor, path)
        self.saved.emit()
        return True

    def _show_approval(self) -> None:
        parts, line = self._parts, self._editor.form.header.approval
        header, saved = parts.header_for(()), parts.saved
        with suppress(InputError):
            header = parts.part().header
        line.say(approval_line(header))
        # It keeps its place while a name is typed, so that the form holds still.
        line.setVisible(bool(line.whole or (saved and approval_line(saved.header))))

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
        self._parts.finishing.emit()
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
        if plan.header.is_draft:
            self._parts.set_header(replace(plan.header, revision=unused_revision(plan, path)))
            return True
        if (old := part_in(path)) is None or not (changes := unissued_changes(old, plan)):
            return True
        revision, following = plan.header.revision, next_revision(plan.header.revision)
        text = tr("{name} has revision {revision} with different limits or constants: {changes}.")
        answer = dialogs.ask(
            self._editor,
            text.format(name=path.name, revision=revision, changes=changes_text(changes)),
            {
                "new": tr("Save as &revision {next}").format(next=following),
                "keep": tr("&Keep revision {revision}").format(revision=revision),
            },
        )
        if answer == "new":
            self._parts.set_header(replace(plan.header, revision=following))
        return answer is not None

    def _settle(self, path: Path | None, saved: Part | None = None) -> None:
        self.path = path and path.absolute()
        self._parts.mark_saved(saved)
        if self.path:
            self._recent.note(self.path)
        self.changed.emit()
