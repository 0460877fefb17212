"""Setting the letterhead, the gauges and the plant's own lot details."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QBuffer, QIODevice, QSize, Qt
from PySide6.QtGui import QImage, QImageReader, QPainter, QPixmap
from PySide6.QtWidgets import QHBoxLayout, QLabel, QLineEdit, QWidget

from asplan_gui.core.errors import ASPlanError, InputError
from asplan_gui.records.events import Signature
from asplan_gui.services.records import people
from asplan_gui.services.records.logbook import Logbook
from asplan_gui.services.records.register_text import Lists, changes_to, lists_in
from asplan_gui.text.language import tr
from asplan_gui.ui.background.tasks import wait_for
from asplan_gui.ui.common import dialogs
from asplan_gui.ui.common.fields import LinesEdit
from asplan_gui.ui.common.widgets import Text, button, take_numbers
from asplan_gui.ui.signing.signature import SignatureDialog
from asplan_gui.ui.signing.working_dialog import WorkingDialog

# About 300 dots an inch on paper.
_LOGO, _LOGO_SHOWN = QSize(720, 180), QSize(200, 50)


def manage_lists(parent: QWidget, logbook: Logbook) -> None:
    """Ask for the lists, after a supervisor's password if people are on."""
    try:
        signature = None
        if logbook.register().has_people:
            what = tr("Sign to change the company, the gauges or the lot details")
            if not (signature := SignatureDialog(parent, logbook, what, asks_reason=False).ask()):
                return
        ListsDialog(parent, logbook, signature).run()
    except ASPlanError as error:
        dialogs.tell(parent, str(error))


def logo_from(path: Path) -> bytes:
    """A picture file as a small PNG on white."""
    reader = QImageReader(str(path))
    reader.setAutoTransform(True)
    reader.setDecideFormatFromContent(True)
    if (picture := reader.read()).isNull():
        text = tr("{name} is no picture that can be read. Choose a PNG, JPEG or SVG file.")
        raise InputError(text.format(name=path.name))
    picture = picture.scaled(
        _LOGO, Qt.AspectRatioMode.KeepAspectRatio, Qt.TransformationMode.SmoothTransformation
    )
    paper = QImage(picture.size().expandedTo(QSize(1, 1)), QImage.Format.Format_RGB32)
    paper.fill(Qt.GlobalColor.white)
    with QPainter(paper) as painter:
        painter.drawImage(0, 0, picture)
    buffer = QBuffer()
    buffer.open(QIODevice.OpenModeFlag.WriteOnly)
    paper.save(buffer, "PNG")  # type: ignore[call-overload]
    return bytes(buffer.data().data())


class ListsDialog(WorkingDialog):
    """Only what is changed here is stored, so that another station's changes meanwhile stay."""

    def __init__(self, parent: QWidget, logbook: Logbook, signature: Signature | None) -> None:
        super().__init__(parent, tr("Company, gauges and lot details"), tr("Save"))
        self._logbook, self._signature, self._register = logbook, signature, logbook.register()
        take_numbers(self)
        self.setMinimumWidth(600)
        lists = lists_in(self._register)
        self.company, self.logo, self._picture = QLineEdit(lists.company), b"", QLabel()
        self._picture.setMinimumSize(_LOGO_SHOWN)
        self.gauges, self.details = LinesEdit(lists.gauges), LinesEdit(lists.details)
        self.choose = button(tr("Choose a &logo…"), self._choose_logo)
        self.remove = button(tr("Remove"), partial(self._show_logo, b""))
        logo = QHBoxLayout()
        logo.addWidget(self._picture, 1)
        for each in (self.choose, self.remove):
            each.setAutoDefault(False)
            logo.addWidget(each)
        self.form.addRow(tr("&Company"), self.company)
        self.form.addRow(tr("Logo"), logo)
        self.form.addRow(
            "", Text(tr("The name and the logo are printed at the top of every report."), "muted")
        )
        gauges = tr(
            "One gauge on each line, as in CAL-12 2027-03-31. The date is optional, and is the "
            "last day of its calibration. A lot that names an overdue gauge is held."
        )
        details = tr("One name on each line, such as Heat number. Each gets a field at the bench.")
        for label, edit, lines, about in (
            (tr("&Gauges"), self.gauges, 6, gauges),
            (tr("Your own lot &details"), self.details, 4, details),
        ):
            edit.setTabChangesFocus(True)
            edit.setFixedHeight((lines + 1) * self.fontMetrics().lineSpacing())
            edit.setSizePolicy(self.company.sizePolicy())
            self.form.addRow(label, edit)
            self.form.addRow("", Text(about, "muted"))
        self._show_logo(lists.logo)

    def job(self) -> Callable[[], object]:
        lists = Lists(self.company.text(), self.logo, self.gauges.text(), self.details.text())
        changes = changes_to(self._register, lists)
        return partial(people.set_up, self._logbook, changes, self._signature)

    def _choose_logo(self) -> None:
        kinds = dialogs.file_kinds(tr("Pictures"), "png", "jpg", "jpeg", "svg")
        path = dialogs.file_to_open(self, tr("Logo"), None, kinds)
        if path and (done := wait_for(self, tr("Reading…"), partial(logo_from, path))):
            self._show_logo(done.result)

    def _show_logo(self, logo: bytes) -> None:
        self.logo, picture = logo, QPixmap.fromImage(QImage.fromData(logo))
        modes = Qt.AspectRatioMode.KeepAspectRatio, Qt.TransformationMode.SmoothTransformation
        self._picture.setPixmap(picture.scaled(_LOGO_SHOWN, *modes) if logo else picture)
        self.remove.setEnabled(bool(logo))
