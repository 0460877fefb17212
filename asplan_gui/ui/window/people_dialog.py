"""Turning people on, and keeping their list."""

from collections.abc import Callable
from functools import partial

from msgspec.structs import replace as changed
from PySide6.QtWidgets import QComboBox, QDialog, QHBoxLayout, QLineEdit, QVBoxLayout, QWidget

from asplan_gui.core.errors import ASPlanError, InputError
from asplan_gui.records.events import Role, Signature
from asplan_gui.records.register import Person
from asplan_gui.services.records import people
from asplan_gui.services.records.logbook import Logbook
from asplan_gui.services.records.register_text import people_history, person_cells, role_name
from asplan_gui.text.language import tr
from asplan_gui.ui.background.tasks import wait_for
from asplan_gui.ui.common import dialogs, modal
from asplan_gui.ui.common.rows_table import RowsTable
from asplan_gui.ui.common.widgets import Text, button, fit_to_screen, take_numbers
from asplan_gui.ui.reports import markup
from asplan_gui.ui.signing.signature import SignatureDialog
from asplan_gui.ui.signing.working_dialog import WorkingDialog, password_edit


def manage_people(parent: QWidget, logbook: Logbook) -> None:
    """An engineer gets the list, and a supervisor their own password. With none, turn people on."""
    try:
        if not logbook.register().has_people:
            first = PersonDialog(parent, logbook, None, None)
            signature = first.outcome if first.run() else None
        else:
            what = tr("Sign to change the list of people, or your own password")
            signature = SignatureDialog(parent, logbook, what, asks_reason=False).ask()
        if signature and signature.role is Role.ENGINEER:
            modal.run(dialog := PeopleDialog(parent, logbook, signature))
            dialog.deleteLater()
        elif signature:
            own = logbook.register().person(signature.person)
            PersonDialog(parent, logbook, signature, own).run()
    except ASPlanError as error:
        dialogs.tell(parent, str(error))


class PersonDialog(WorkingDialog):
    """Edits `person`, or adds one. Without a signature it adds the first engineer."""

    def __init__(
        self, parent: QWidget, logbook: Logbook, signature: Signature | None, person: Person | None
    ) -> None:
        super().__init__(parent, tr("People"), tr("Save") if signature else tr("Turn people on"))
        self._logbook, self._signature, self._old = logbook, signature, person
        take_numbers(self)
        self.name, self.badge, self.role = QLineEdit(), QLineEdit(), QComboBox()
        self.password, self.again = password_edit(), password_edit()
        self.role.addItems([role_name(each) for each in Role])
        self.badge.setPlaceholderText(tr("optional; you can scan it"))
        self.password.setPlaceholderText(tr("an inspector needs none") if signature else "")
        if person is not None:
            self.name.setText(person.name)
            self.badge.setText(person.badge)
            self.role.setCurrentIndex(list(Role).index(person.role))
            if person.password:
                self.password.setPlaceholderText(tr("leave it blank to keep the old one"))
        if signature is None:
            about = tr(
                "With people on, only those on your list can inspect, and signing takes a role and "
                "a password. Any plant that this station has joined shares the list. Begin with "
                "yourself, as its first engineer."
            )
            self.form.addRow(Text(about))
            self.role.setCurrentIndex(list(Role).index(Role.ENGINEER))
        # The records name a person, so a name never changes.
        self.name.setEnabled(person is None)
        self.role.setEnabled(signature is not None and signature.role is Role.ENGINEER)
        self.badge.setEnabled(signature is None or signature.role is Role.ENGINEER)
        for label, field in (
            (tr("&Name"), self.name),
            (tr("&Badge"), self.badge),
            (tr("&Role"), self.role),
            (tr("New &password"), self.password),
            (tr("Once &more"), self.again),
        ):
            self.form.addRow(label, field)

    def job(self) -> Callable[[], object]:
        if (password := self.password.text()) != self.again.text():
            raise InputError(tr("The two passwords differ."))
        person = changed(
            self._old or Person(self.name.text().strip()),
            badge=self.badge.text().strip(),
            role=list(Role)[self.role.currentIndex()],
        )
        if self._signature is None:
            return partial(people.turn_people_on, self._logbook, person, password)
        change = people.change_person if self._old else people.add_person
        return partial(change, self._logbook, person, password, self._signature)


class PeopleDialog(QDialog):
    """The list, for an engineer who has signed. Each change is stored at once."""

    def __init__(self, parent: QWidget, logbook: Logbook, signature: Signature) -> None:
        super().__init__(parent)
        self._logbook, self._signature = logbook, signature
        self._people: list[Person] = []
        self.setWindowTitle(tr("People"))
        fit_to_screen(self, 760, 420)
        self.table = RowsTable(tr("People"))
        self.add = button(tr("&Add…"), partial(self._edit, None))
        self.edit = button(tr("&Edit…"), lambda: self._edit(self._chosen))
        self.disable = button(tr("&Disable"), self._toggle)
        self.history = button(tr("&History…"), self._show_history)
        self.turn_off = button(tr("Turn people &off…"), self._turn_off)
        row, column = QHBoxLayout(), QVBoxLayout(self)
        close = button(tr("Close"), self.accept)
        for each in (self.add, self.edit, self.disable, self.history, self.turn_off, close):
            # A scanner's Enter must press none of them.
            each.setAutoDefault(False)
            row.addWidget(each)
        about = tr(
            "An inspector inspects. A supervisor also signs for dispositions, corrections, voids "
            "and conflicts. An engineer also approves and publishes plans, and keeps this list."
        )
        column.addWidget(Text(about))
        column.addWidget(self.table, 1)
        column.addLayout(row)
        self.table.row_chosen.connect(self._follow_choice)
        self.table.doubleClicked.connect(self.edit.click)
        self._refresh()

    @property
    def _chosen(self) -> Person:
        return self._people[self.table.chosen or 0]

    def _refresh(self) -> None:
        row, self._people = self.table.chosen, self._logbook.register().every(Person)
        headings = [tr("Name"), tr("Badge"), tr("Role"), tr("Status")]
        self.table.show_rows(headings, list(map(person_cells, self._people)), widest=30)
        self.table.selectRow(row or 0)

    def _follow_choice(self) -> None:
        self.disable.setText(tr("&Disable") if self._chosen.is_active else tr("E&nable"))

    def _edit(self, person: Person | None) -> None:
        PersonDialog(self, self._logbook, self._signature, person).run()
        self._refresh()

    def _toggle(self) -> None:
        person = changed(self._chosen, is_active=not self._chosen.is_active)
        job = partial(people.change_person, self._logbook, person, "", self._signature)
        wait_for(self, tr("Saving…"), job)
        self._refresh()

    def _show_history(self) -> None:
        headings, *rows = people_history(self._logbook.register())
        dialogs.show_report(self, tr("History"), markup.STYLE + markup.grid(headings, rows))

    def _turn_off(self) -> None:
        text = tr("Disable everybody? Any typed name can then inspect and sign, at every station.")
        job = partial(people.turn_people_off, self._logbook, self._signature)
        if dialogs.ask(self, text, {"off": tr("Turn people off")}) and wait_for(
            self, tr("Saving…"), job
        ):
            self.accept()
