"""`stored/` is a station of commit 2cd01f8 that stopped in mid-lot, with entries waiting."""

import shutil
from pathlib import Path

import pytest

from asplan_gui.services.inspection import opening, record_acts
from tests.services.conftest import Shift

QUEUED = ["L-4", "10.048", "10.055", "10.031", "10.060", "10.044"]


@pytest.fixture
def station(home, monkeypatch):
    shutil.copytree(Path(__file__).with_name("stored"), home)
    # The sample names its plan by a relative path.
    monkeypatch.chdir(home)
    made = Shift(home)
    yield made
    made.close()


def test_every_waiting_entry_is_there_once_however_often_it_starts(station, home):
    for is_cut_short in (False, True):
        if is_cut_short:
            shutil.copy(Path(__file__).with_name("stored") / "bench.json", home)
        station.restart()
        assert (station.bench.sheet.details.lot, station.typed) == ("L-3", ["10.002", "10.011"])
        assert station.loose == ["10.004", *QUEUED]
    assert station.statuses == {"L-1": "accept", "L-2": "held", "L-3": "held"}
    ((held, _),) = record_acts.open_lots(station.bench)
    station.do(opening.open_lot, held)
    assert station.loose == ["10.0o9"]


def test_the_waiting_lot_gets_its_own_readings(station):
    station.answer("Remove")
    station.answer("It is a lot number")
    station.answer()
    assert station.statuses == {"L-1": "accept", "L-2": "held", "L-3": "open", "L-4": "reject"}
    assert (station.typed, station.bench.sheet.details.inspector) == (QUEUED[1:], "QA")
