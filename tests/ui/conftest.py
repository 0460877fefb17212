import pytest
from PySide6.QtCore import QEvent, QLocale, Qt, QTimer
from PySide6.QtGui import QMouseEvent
from PySide6.QtWidgets import QApplication, QFileDialog, QLineEdit, QMessageBox, QProgressDialog

from asplan_gui.services.logbook import Logbook
from asplan_gui.ui.background.workers import Worker
from asplan_gui.ui.window.application import open_settings, prepare_application
from asplan_gui.ui.window.main_window import MainWindow


class User:
    """Works the real window with key presses and clicks."""

    def __init__(self, qtbot, home):
        self.qtbot, self._home, self._windows = qtbot, home, []
        self.questions = []
        self.start()

    def start(self):
        self.window = MainWindow(open_settings(self._home), Logbook())
        self._windows.append(self.window)
        self.design, self.inspect = self.window.design, self.window.inspect
        self.editor = self.design.editor
        self.form, self.entry, self.view = self.editor.form, self.inspect.entry, self.inspect.view
        self.window.resize(1366, 700)
        self.window.show()
        self.qtbot.waitActive(self.window)
        self.wait()

    def finish(self):
        for window in self._windows:
            window.shut_down()
            window.hide()
            window.deleteLater()

    def wait(self):
        workers = self.window.findChildren(Worker)
        self.qtbot.waitUntil(lambda: not any(each.is_busy for each in workers), timeout=120_000)

    @property
    def record(self):
        return self.inspect.station.record

    def identify(self, **texts):
        for name, text in texts.items():
            edit = self.inspect.details.fields[name].edit
            edit.setFocus()
            self.fill(edit, text)
            self.qtbot.keyClick(edit, Qt.Key.Key_Return)

    @property
    def plan(self):
        self.wait()
        return self.editor.result.summary.plan

    def fill(self, field, text):
        edit = getattr(field, "edit", field)
        edit.selectAll()
        self.qtbot.keyClick(edit, Qt.Key.Key_Delete)
        self.qtbot.keyClicks(edit, text)

    def click(self, button):
        self.qtbot.mouseClick(button, Qt.MouseButton.LeftButton, pos=button.rect().center() * 0.3)

    def point_at(self, chart, x, y, kind=QEvent.Type.MouseMove):
        place, left = chart.canvas.place_of(x, y), Qt.MouseButton.LeftButton
        event = QMouseEvent(kind, place, place, left, left, Qt.KeyboardModifier.NoModifier)
        QApplication.sendEvent(chart.canvas.viewport(), event)

    def measure(self, *readings):
        for reading in readings:
            self.qtbot.keyClicks(self.entry.box, reading)
            self.qtbot.keyClick(self.entry.box, Qt.Key.Key_Return)

    def paste(self, text):
        QApplication.clipboard().setText(text)
        self.qtbot.keyClick(self.entry.box, Qt.Key.Key_V, Qt.KeyboardModifier.ControlModifier)

    def in_next_dialog(self, act):
        def when_open():
            dialog = QApplication.activeModalWidget()
            if dialog is None or isinstance(dialog, QProgressDialog):
                QTimer.singleShot(10, self.window, when_open)
                return
            try:
                act(dialog)
            except BaseException:
                dialog.reject()
                raise

        QTimer.singleShot(0, self.window, when_open)

    def will_answer(self, label):
        def answer(box):
            self.questions.append(box.text())
            next(each for each in box.buttons() if label in each.text()).click()

        self.in_next_dialog(answer)

    def will_sign(self, person="Lead B", reason="Measured again"):
        def sign(dialog):
            assert not dialog.ok.isEnabled()
            dialog.person.setText(person)
            dialog.reason.setText(reason)
            dialog.ok.click()

        self.in_next_dialog(sign)

    def will_choose(self, path):
        def choose(dialog):
            dialog.findChild(QLineEdit, "fileNameEdit").setText(str(path))
            QFileDialog.accept(dialog)

        self.in_next_dialog(choose)

    def told(self):
        """The text of the message on show, which is then dismissed."""
        (box,) = (box for box in self.window.findChildren(QMessageBox) if box.isVisible())
        text = box.text()
        box.accept()
        return text


@pytest.fixture(scope="session")
def application(qapp, tmp_path_factory):
    qapp.setAttribute(Qt.ApplicationAttribute.AA_DontUseNativeDialogs)
    return prepare_application(open_settings(tmp_path_factory.mktemp("settings")))


@pytest.fixture
def user(application, qtbot, home):
    QLocale.setDefault(QLocale("en_US"))
    made = User(qtbot, home)
    yield made
    made.finish()
