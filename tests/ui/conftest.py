import pytest
from PySide6.QtCore import QAbstractEventDispatcher, QEvent, QEventLoop, QLocale, Qt, QTimer
from PySide6.QtGui import QKeyEvent, QKeySequence, QMouseEvent
from PySide6.QtWidgets import (
    QApplication,
    QFileDialog,
    QLabel,
    QLineEdit,
    QMessageBox,
    QProgressDialog,
)
from pytestqt.qtbot import QtBot

from asplan_gui.core.model.shape import PlanType
from asplan_gui.files.plan_file import save_plan
from asplan_gui.records.listing import Filter
from asplan_gui.services.records.logbook import Logbook
from asplan_gui.ui.background import turns
from asplan_gui.ui.background.workers import Worker
from asplan_gui.ui.common import modal
from asplan_gui.ui.design.type_tabs import TypeTabs
from asplan_gui.ui.window.application import open_settings, prepare_application
from asplan_gui.ui.window.main_window import MainWindow
from asplan_gui.ui.window.startup import Application
from tests.builders import RING, as_part


def run_until(is_done):
    """Run the event loop, and look again whenever it has nothing left to do."""
    if is_done():
        return
    loop, dispatcher = QEventLoop(), QAbstractEventDispatcher.instance()

    def look():
        if is_done():
            loop.quit()

    QTimer.singleShot(120_000, loop, loop.quit)
    dispatcher.aboutToBlock.connect(look)
    loop.exec()
    dispatcher.aboutToBlock.disconnect(look)
    assert is_done(), "the window is still busy"


class User:
    """Works the real window with key presses and clicks."""

    def __init__(self, qtbot, home, *, bench_only=False):
        """If `bench_only`, the first `open` starts the window, which then never builds Design."""
        self.qtbot, self._home, self._windows = qtbot, home, []
        self.queries, self._clock, self._bench_only = [], 10_000, bench_only
        if not bench_only:
            self.start()

    def start(self, plan=None):
        self.finish()
        self.window = MainWindow(open_settings(self._home), Logbook(), plan)
        self._windows.append(self.window)
        if not self._bench_only:
            self.design = self.window.design
            self.editor, self.form = self.design.editor, self.design.editor.form
        self.inspect, self.bench = self.window.inspect, self.window.bench
        self.entry, self.view = self.inspect.entry, self.inspect.view
        self.window.resize(1366, 700)
        self.window.show()
        self.qtbot.waitActive(self.window)
        self.wait()

    def finish(self):
        for window in self._windows:
            window.shut_down()
            window.hide()
            window.deleteLater()
        self._windows = []

    def wait(self):
        """For all work but the other tabs' figures, which take seconds and hold nothing up."""
        workers = [
            w for w in self.window.findChildren(Worker) if not isinstance(w.parent(), TypeTabs)
        ]
        run_until(lambda: not (any(each.is_busy for each in workers) or turns.are_turns_due()))

    @property
    def record(self):
        return self.bench.record

    @property
    def part(self):
        self.wait()
        return self.design.parts.part()

    @property
    def plan(self):
        self.wait()
        return self.editor.result.summary.plan

    def fill(self, field, text):
        edit = getattr(field, "edit", field)
        edit.selectAll()
        self.qtbot.keyClick(edit, Qt.Key.Key_Delete)
        self.qtbot.keyClicks(edit, text)

    def choose_type(self, kind):
        tabs = self.form.types
        place = tabs.tabRect(list(PlanType).index(kind)).center()
        self.qtbot.mouseClick(tabs, Qt.MouseButton.LeftButton, pos=place)

    @property
    def tabs(self):
        """Each plan type's tab, once all have their figures."""
        self.wait()
        tabs = self.form.types
        run_until(lambda: not tabs.worker.is_busy)
        return [" ".join(tabs.tabText(at).split()) for at in range(tabs.count())]

    @property
    def explanation(self):
        """What "How is it judged?" says."""
        self.wait()
        self.editor.statement.how_button.click()
        text = self.editor.explanation.toPlainText()
        self.editor.statement.how_button.click()
        return text

    def click(self, button):
        self.qtbot.mouseClick(button, Qt.MouseButton.LeftButton, pos=button.rect().center() * 0.3)

    def point_at(self, chart, x, y, kind=QEvent.Type.MouseMove):
        place, left = chart.canvas.place_of(x, y), Qt.MouseButton.LeftButton
        event = QMouseEvent(kind, place, place, left, left, Qt.KeyboardModifier.NoModifier)
        QApplication.sendEvent(chart.canvas.viewport(), event)

    def enter(self, *texts):
        self.send("".join(f"{text}\r" for text in texts))

    def open(self, plan, name="plan"):
        path = self._home.parent / f"{name}.asplan"
        save_plan(as_part(plan), path)
        (self.window.open_for_inspection if self._windows else self.start)(path)
        return path

    @property
    def headline(self):
        return self.inspect.verdict.banner.headline

    @property
    def typed(self):
        return [entry.typed for entry in self.record.entries]

    @property
    def reason(self):
        return self.inspect.verdict.reason.text()

    @property
    def answers(self):
        return [each.text() for each in self.inspect.verdict.buttons if not each.isHidden()]

    @property
    def loose(self):
        """The grid's entries that have no place in the sample."""
        rows = self.inspect.grid.cells.rows
        return [row.cells[0].result.text for row in rows if row.item is None]

    @property
    def statuses(self):
        lots = self.window.logbook.search(Filter())
        return {lot.lot: lot.status for lot in reversed(lots)}

    def send(self, keys, ms_apart=0):
        """As a scanner or a gauge does, to whatever has the keys. ↓ is Down."""
        named = {"\r": Qt.Key.Key_Return, "\t": Qt.Key.Key_Tab, "↓": Qt.Key.Key_Down}
        for character in keys:
            key = named.get(character) or Qt.Key(ord(character.upper()))
            event = QKeyEvent(
                QEvent.Type.KeyPress, key, Qt.KeyboardModifier.NoModifier, character.strip("↓")
            )
            self._clock += ms_apart
            event.setTimestamp(self._clock)
            top = modal.open_dialog() or self.window
            QApplication.sendEvent(
                QApplication.activePopupWidget() or top.focusWidget() or top, event
            )

    def pause(self):
        self._clock += 5000

    def press(self, shortcut):
        # A window manager would do this when a dialog closes, but the test platform has none.
        self.window.activateWindow()
        self.qtbot.waitUntil(self.window.isActiveWindow)
        keys = QKeySequence(shortcut)[0]
        target = self.window.focusWidget() or self.window
        self.qtbot.keyClick(target, keys.key(), keys.keyboardModifiers())

    def paste(self, text):
        QApplication.clipboard().setText(text)
        self.qtbot.keyClick(self.entry.box, Qt.Key.Key_V, Qt.KeyboardModifier.ControlModifier)

    def in_next_dialog(self, act):
        def when_open():
            dialog = modal.open_dialog()
            if dialog is None or isinstance(dialog, QProgressDialog):
                QTimer.singleShot(10, self.window, when_open)
                return
            try:
                act(dialog)
            except BaseException:
                dialog.reject()
                raise

        QTimer.singleShot(0, self.window, when_open)

    def will_answer(self, label, then=None):
        def answer(box):
            self.queries.append(box.text())
            next(each for each in box.buttons() if label in each.text()).click()
            if then:
                self.will_answer(then)

        self.in_next_dialog(answer)

    def will_sign(self, person="Lead B", reason="Measured again"):
        def sign(dialog):
            assert not dialog.ok.isEnabled()
            self.signed_for = " ".join(each.text() for each in dialog.findChildren(QLabel))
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
def qapp_cls():
    return Application


@pytest.fixture(scope="session")
def application(qapp, tmp_path_factory):
    qapp.setAttribute(Qt.ApplicationAttribute.AA_DontUseNativeDialogs)
    # The pause between turns leaves time for a person's input, and a test would only sit it out.
    turns._timer().setInterval(1)
    return prepare_application(open_settings(tmp_path_factory.mktemp("settings")))


@pytest.fixture(scope="session")
def opening_plans(application, tmp_path_factory):
    """Design them once. Each window would otherwise begin the slowest, and close before its end."""
    home = tmp_path_factory.mktemp("first") / "home"
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("ASPLAN_HOME", str(home))
        first = User(QtBot(None), home)
        assert all(tab[-1].isdigit() for tab in first.tabs)
        first.finish()


@pytest.fixture
def user(application, opening_plans, qtbot, home, request):
    QLocale.setDefault(QLocale("en_US"))
    made = User(qtbot, home, bench_only="bench_only" in request.keywords)
    yield made
    made.finish()


@pytest.fixture
def inspector(user):
    user.open(RING, "ring")
    user.enter("L-1001", "Ann")
    return user
