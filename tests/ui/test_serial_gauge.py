"""A pseudo-terminal stands in for the gauge's port, and a link to it for the plug."""

import os
import select
import sys

import pytest

from tests.builders import example_lot

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="Windows has no pseudo-terminals")
GOOD = example_lot("accept")


class Gauge:
    def __init__(self, user, link):
        self.user, self.link, self._master = user, link, None

    def plug_in(self):
        self._master, self._slave = os.openpty()
        self.link.symlink_to(os.ttyname(self._slave))

    def unplug(self):
        if self._master is not None:
            self.link.unlink()
            os.close(self._master)
            os.close(self._slave)
            self._master = None

    def wait(self, connected=True):
        self.user.qtbot.waitUntil(lambda: self.user.window.gauge.is_connected is connected)
        # What comes at once may be the tail of a line.
        self.until(lambda: self.user.window.gauge.listener.has_settled is connected)

    def send(self, text):
        os.write(self._master, text.encode())

    def has_been_read(self):
        return not select.select([self._slave], [], [], 0)[0]

    def until(self, condition):
        self.user.qtbot.waitUntil(condition)


@pytest.fixture
def gauge(inspector, tmp_path):
    def set_up(dialog):
        dialog.port.setFocus()
        inspector.send(str(made.link), ms_apart=150)
        made.wait()
        made.send("ST,+074.001 mm\r\nUS,+074.002 mm\r\n")
        made.until(lambda: dialog.lines.blockCount() == 2)
        inspector.queries += dialog.lines.toPlainText().splitlines()
        dialog.accept()

    made = Gauge(inspector, tmp_path / "port")
    made.plug_in()
    inspector.in_next_dialog(set_up)
    inspector.window.gauge.set_up()
    yield made
    made.unplug()


@pytest.mark.bench_only
def test_setting_up_shows_what_arrives_and_takes_none_of_it(gauge, inspector):
    meanings = [line.partition("→")[2].strip() for line in inspector.queries]
    assert meanings == ["+074.001 mm", "an unsteady value"]
    assert (inspector.typed, inspector.loose) == ([], [])


def test_readings_reach_the_lot_wherever_the_focus_is(gauge, inspector):
    def meanwhile(dialog):
        gauge.send(f"{GOOD[3]}\r")
        gauge.until(lambda: len(inspector.typed) == 4)
        dialog.reject()

    for count, keys in enumerate(("Alt+T", "Ctrl+3", "Ctrl+1"), 1):
        inspector.press(keys)
        gauge.send(f"{GOOD[count - 1]}\r\n")
        gauge.until(lambda count=count: len(inspector.typed) == count)
    inspector.in_next_dialog(meanwhile)
    inspector.inspect.controls.choose_part()
    inspector.start()
    gauge.wait()
    gauge.send("".join(f"{text}\n" for text in GOOD[4:]))
    gauge.until(lambda: inspector.headline.startswith("ACCEPT"))
    assert (inspector.typed, inspector.loose) == (GOOD, [])


@pytest.mark.bench_only
def test_unplugging_is_shown_and_recovered_from_and_half_a_line_is_no_reading(gauge, inspector):
    gauge.send("74.001\r74.0")
    gauge.until(lambda: inspector.typed == ["74.001"])
    gauge.until(gauge.has_been_read)
    gauge.unplug()
    gauge.wait(connected=False)
    assert "NOT CONNECTED" in inspector.window.gauge.status.text()
    gauge.plug_in()
    gauge.wait()
    gauge.send("12\r74.003\r")
    gauge.until(lambda: len(inspector.typed) == 2)
    assert (inspector.typed[1], inspector.loose) == ("74.003", ["74.0", "12"])
