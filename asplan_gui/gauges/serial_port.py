"""A serial gauge, listened to on a thread that outlasts unplugging."""

import os
import re
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from typing import TYPE_CHECKING

from asplan_gui.gauges.supplier_labels import with_pictures
from asplan_gui.text.language import tr

if TYPE_CHECKING:
    import serial

BAUD_RATES = (1200, 2400, 4800, 9600, 19200, 38400, 57600, 115200)
_POLL_SECONDS, _RETRY_SECONDS = 0.05, 0.5
# A line that stops for this long without its end has been cut off.
_SILENCE_SECONDS = 1.0
# Bytes that come this soon after the port opens may be the tail of a line.
_SETTLING_SECONDS = 0.15
_LONGEST_LINE = 200
# The system puts this before a byte that failed its parity check.
_PARITY_ERROR = b"\xff\0"
_LINE_END = re.compile(rb"[\r\n\x03]")


@dataclass(frozen=True)
class PortSettings:
    """`parity` is N, E or O. With no `port`, no gauge is listened to."""

    port: str = ""
    baud: int = 9600
    bits: int = 8
    parity: str = "N"
    stop_bits: int = 1


@dataclass(frozen=True)
class Heard:
    """A line from the gauge. One that is not `whole` may lack its start or its end."""

    text: str
    whole: bool


def ports() -> list[str]:
    """The serial ports that this computer has now. If they cannot be listed, one can be typed."""
    try:
        from serial.tools import list_ports

        return sorted(port.device for port in list_ports.comports())
    except (AttributeError, OSError):
        # Wine lacks a function that pyserial looks up.
        return []


class Listener:
    """Calls `heard` for each line, and `changed` with "" on connecting or else with the error.

    Both are called on the listener's own thread. `has_settled` is true once incoming bytes can no
    longer be the tail of a line that began before the port was opened.
    """

    def __init__(
        self, settings: PortSettings, heard: Callable[[Heard], None], changed: Callable[[str], None]
    ) -> None:
        self._settings, self._heard, self._changed = settings, heard, changed
        self._stopping, self._pending = threading.Event(), b""
        self._is_whole, self.has_settled = True, False
        self._thread = threading.Thread(target=self._run, name="serial gauge", daemon=True)
        self._thread.start()

    def stop(self) -> None:
        """Close the port. Bytes received so far are passed on before this returns."""
        self._stopping.set()
        self._thread.join()

    def _run(self) -> None:
        told = None
        while not self._stopping.is_set():
            try:
                with self._opened() as port:
                    self._changed(told := "")
                    self._listen(port)
            except Exception as error:
                # Each system has errors of its own for a port that is gone or a setting it lacks.
                code = getattr(error, "errno", None)
                problem = (
                    os.strerror(code) if isinstance(code, int) else str(error) or tr("unplugged")
                )
                if problem != told:
                    self._changed(told := problem)
                self._stopping.wait(_RETRY_SECONDS)

    def _opened(self) -> "serial.Serial":
        import serial

        given = self._settings
        # Two programs on one port would each get pieces of the lines.
        port = serial.Serial(
            given.port,
            given.baud,
            given.bits,
            given.parity,
            given.stop_bits,
            _POLL_SECONDS,
            exclusive=True,
        )
        if given.parity != "N":
            _check_parity(port)
        return port

    def _listen(self, port: "serial.Serial") -> None:
        opened = last = time.monotonic()
        try:
            while not self._stopping.is_set():
                data, now = port.read(port.in_waiting or 1), time.monotonic()
                self.has_settled = now - opened >= _SETTLING_SECONDS
                if data and last == opened and not self.has_settled:
                    self._is_whole = False
                last = now if data else last
                *lines, self._pending = _LINE_END.split(self._pending + data)
                for line in lines:
                    self._pass_on(line, self._is_whole)
                    self._is_whole = True
                if self._pending and (
                    now - last > _SILENCE_SECONDS or len(self._pending) > _LONGEST_LINE
                ):
                    self._cut_off()
        finally:
            self.has_settled = False
            self._cut_off()

    def _cut_off(self) -> None:
        # Should the rest of it still come, that is no whole line either.
        self._is_whole = not self._pending
        self._pass_on(self._pending, whole=False)
        self._pending = b""

    def _pass_on(self, line: bytes, whole: bool) -> None:
        text = line.decode("latin-1")
        with suppress(UnicodeDecodeError):
            text = line.decode("utf-8")
        # A scanner on the port sends a supplier's label with its separators.
        text = with_pictures(text) if "\x1d" in text else text
        text = "".join(
            c if c.isprintable() or c == "\t" else "?" for c in text.strip(" \t\x02\x11\x13\0")
        )
        if text:
            self._heard(Heard(text, whole and _PARITY_ERROR not in line))


def _check_parity(port: "serial.Serial") -> None:
    """Outside Windows pyserial turns the check off, and a flipped bit passes as another digit."""
    if sys.platform != "win32":
        import termios

        flags = termios.tcgetattr(port.fileno())
        # Unmarked, a bad byte would come as a NUL, which is stripped from the end of a line.
        flags[0] = flags[0] & ~termios.IGNPAR | termios.INPCK | termios.PARMRK
        termios.tcsetattr(port.fileno(), termios.TCSANOW, flags)
