"""Backups of cloned stations and to network folders, and a gauge's parity."""

import os
import shutil
import sqlite3
import sys
import threading
from contextlib import closing
from datetime import date
from pathlib import PureWindowsPath

import pytest

from asplan_gui.files.station_file import change_settings
from asplan_gui.gauges.serial_port import Listener, PortSettings
from asplan_gui.records.backup import sqlite_address
from asplan_gui.services.records.logbook import Logbook
from asplan_gui.services.records.safekeeping import back_up_daily
from tests.builders import record_of


def test_two_cloned_stations_with_one_folder_are_both_backed_up(tmp_path):
    (shared := tmp_path / "shared").mkdir()
    with Logbook(tmp_path / "a" / "records.sqlite") as first:
        first.save(record_of(["74.001"], lot="before"))
        change_settings(tmp_path / "a", backup_folder=str(shared))
        back_up_daily(first, date(2026, 1, 1))
    shutil.copytree(tmp_path / "a", tmp_path / "b")
    for day in (2, 3):
        for name in "ab":
            with Logbook(tmp_path / name / "records.sqlite") as station:
                station.save(record_of(["74.001"], lot=f"{name}{day}"))
                assert back_up_daily(station, date(2026, 1, day)).lots == day
                assert back_up_daily(station, date(2026, 1, day)) is None
    stems = sorted(path.name[:-17] for path in shared.iterdir())
    assert (len(stems), len(set(stems))) == (5, 2)


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux reads //a/b as /a/b")
def test_a_unc_path_is_one_that_sqlite_can_open(tmp_path, logbook):
    logbook.save(record_of(["74.001"]))
    logbook.back_up(backup := tmp_path / "50% #1?.sqlite")
    unc = PureWindowsPath(f"/{backup}")
    with pytest.raises(sqlite3.OperationalError, match="authority"):
        sqlite3.connect(unc.as_uri(), uri=True)
    with closing(sqlite3.connect(f"{sqlite_address(unc)}?mode=ro", uri=True)) as connection:
        assert connection.execute("SELECT count(*) FROM lots").fetchone() == (1,)
    assert sqlite_address(PureWindowsPath(r"D:\a b\c")) == "file:///D:/a%20b/c"


@pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")
def test_parity_is_checked_and_a_bad_byte_is_marked():
    import termios

    gauge, port = os.openpty()
    opened, problems = threading.Event(), []
    settings = PortSettings(os.ttyname(port), parity="E")
    listener = Listener(settings, print, lambda problem: (problems.append(problem), opened.set()))
    try:
        assert opened.wait(30)
        flags = termios.tcgetattr(port)[0] & (termios.INPCK | termios.PARMRK | termios.IGNPAR)
        assert (problems, flags) == ([""], termios.INPCK | termios.PARMRK)
    finally:
        listener.stop()
        os.close(gauge)
        os.close(port)
