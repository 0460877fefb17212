"""The serial gauge in the window: its settings, its state in the status bar, and its lines."""

from collections.abc import Mapping
from dataclasses import asdict

from PySide6.QtCore import QCoreApplication, QEvent, QObject, QSettings, Qt, Signal
from PySide6.QtWidgets import (
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QFormLayout,
    QMainWindow,
    QPlainTextEdit,
)

from asplan_gui.gauges.lines import LineStatus, parse_line, status_text
from asplan_gui.gauges.serial_port import BAUD_RATES, Heard, Listener, PortSettings, ports
from asplan_gui.text.language import tr, trc
from asplan_gui.ui.background.workers import Worker
from asplan_gui.ui.common import modal
from asplan_gui.ui.common.widgets import Message, Text, take_numbers


class SerialGauge(QObject):
    """With no port chosen, it does nothing and shows nothing.

    While its settings dialog is open, a line is emitted as `tried` instead of `heard`.
    """

    heard = Signal(object)
    tried = Signal(object)
    changed = Signal()
    lost = Signal()
    _line_came = Signal(object)
    _state_came = Signal(str)

    def __init__(self, window: QMainWindow, settings: QSettings) -> None:
        super().__init__(window)
        self._window, self._settings = window, settings
        self.listener: Listener | None = None
        self._is_trying = self.is_connected = False
        self.port, self.status = PortSettings(), Message()
        self.status.setWordWrap(False)
        self.status.setMinimumWidth(0)
        window.statusBar().addPermanentWidget(self.status)
        self._line_came.connect(self._pass_on, Qt.ConnectionType.QueuedConnection)
        self._state_came.connect(self._show_state, Qt.ConnectionType.QueuedConnection)
        self.listen(self._saved())

    def listen(self, port: PortSettings) -> None:
        """Close any port that is open, and keep trying this one."""
        self.stop()
        self.port, self.is_connected = port, False
        self.status.say("")
        if port.port:
            self.listener = Listener(port, self._line_came.emit, self._state_came.emit)
        self.changed.emit()

    def stop(self) -> None:
        """Close the port, and pass on the lines that were on their way."""
        if self.listener is not None:
            self.listener.stop()
            self.listener = None
            QCoreApplication.sendPostedEvents(self, QEvent.Type.MetaCall)

    def set_up(self) -> None:
        """Ask for the port and its settings, showing what arrives."""
        before, self._is_trying = self.port, True
        dialog = PortDialog(self._window, self)
        accepted, self._is_trying = modal.run(dialog), False
        dialog.worker.shut_down()
        dialog.deleteLater()
        if accepted:
            for name, value in asdict(self.port).items():
                self._settings.setValue(f"gauge/{name}", value)
        elif self.port != before:
            self.listen(before)

    def _saved(self) -> PortSettings:
        usual = asdict(PortSettings())
        try:
            return PortSettings(
                **{
                    key: type(x)(self._settings.value(f"gauge/{key}", x))
                    for key, x in usual.items()
                }
            )
        except (TypeError, ValueError):
            return PortSettings()

    def _pass_on(self, line: Heard) -> None:
        (self.tried if self._is_trying else self.heard).emit(line)

    def _show_state(self, problem: str) -> None:
        was_connected, self.is_connected = self.is_connected, not problem
        text = (
            tr("GAUGE NOT CONNECTED on {port}. Check its cable. ({problem})")
            if problem
            else tr("Gauge on {port}")
        )
        self.status.say(
            text.format(port=self.port.port, problem=problem[:60]),
            "warning" if problem else "muted",
        )
        self.changed.emit()
        if was_connected and problem:
            self.lost.emit()


class PortDialog(QDialog):
    """The port's settings. Each change is applied to the gauge at once."""

    def __init__(self, parent: QMainWindow, gauge: SerialGauge) -> None:
        super().__init__(parent)
        self.setWindowTitle(tr("Serial gauge"))
        self.setMinimumWidth(560)
        take_numbers(self)
        self._gauge, given = gauge, gauge.port
        self.port = QComboBox(editable=True)
        self.port.setCurrentText(given.port)
        self.port.setPlaceholderText(trc("no port", "none"))
        parities = {tr("None"): "N", tr("Even"): "E", tr("Odd"): "O"}
        self.choices = {
            tr("&Baud rate"): _choice({str(rate): rate for rate in BAUD_RATES}, given.baud),
            tr("&Data bits"): _choice({"7": 7, "8": 8}, given.bits),
            tr("P&arity"): _choice(parities, given.parity),
            tr("&Stop bits"): _choice({"1": 1, "2": 2}, given.stop_bits),
        }
        self.state, self.lines = Text(), QPlainTextEdit(readOnly=True, maximumBlockCount=200)
        self.lines.setAccessibleName(tr("What arrives"))
        self.lines.setPlaceholderText(
            tr("Send a value from the gauge. It shows here, and goes into no lot.")
        )
        self.lines.setTabChangesFocus(True)
        standard = QDialogButtonBox.StandardButton
        buttons = QDialogButtonBox(standard.Ok | standard.Cancel)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        form = QFormLayout(self)
        form.addRow(tr("&Port"), self.port)
        for label, box in self.choices.items():
            form.addRow(label, box)
            box.currentIndexChanged.connect(self._try)
        for widget in (self.state, self.lines, buttons):
            form.addRow(widget)
        self.port.currentTextChanged.connect(self._try)
        gauge.tried.connect(self._show_line)
        gauge.changed.connect(self._show_state)
        self._show_state()
        self.worker = Worker(self)
        self.worker.finished.connect(self._offer)
        self.worker.submit(ports)

    def _offer(self, names: list[str]) -> None:
        typed = self.port.currentText()
        self.port.blockSignals(True)
        self.port.addItems(["", *names])
        self.port.setCurrentText(typed)
        self.port.blockSignals(False)

    def _try(self) -> None:
        self._gauge.listen(
            PortSettings(
                self.port.currentText().strip(),
                *(box.currentData() for box in self.choices.values()),
            )
        )

    def _show_state(self) -> None:
        self.state.setText(
            self._gauge.status.text() or tr("Choose a port, or none for a gauge that types.")
        )

    def _show_line(self, heard: Heard) -> None:
        line = parse_line(heard.text)
        if line is None or not heard.whole:
            meaning = tr("not understood: check the settings against the gauge's")
        else:
            meaning = (
                f"{line.value} {line.unit}"
                if line.status is LineStatus.STABLE
                else status_text(line.status)
            )
        self.lines.appendPlainText(f"{heard.text}   →   {meaning}")


def _choice(options: Mapping[str, object], chosen: object) -> QComboBox:
    box = QComboBox()
    for label, value in options.items():
        box.addItem(label, value)
    box.setCurrentIndex(max(box.findData(chosen), 0))
    return box
