"""A watched folder: each finished file is one item of the lot on show, exactly once."""

import os
import shutil
from random import Random

import pytest

from asplan_gui.core.errors import InputError
from asplan_gui.records.events import Status
from asplan_gui.services.inspection import corrections, opening
from asplan_gui.services.inspection.repairs import Action
from asplan_gui.services.inspection.watching import Watch, choose_folder, record_awaiting_files
from asplan_gui.system.errors import StorageError
from tests.builders import BORE, SLEEVE, part_of, single
from tests.files.qif_files import item, qif

BUSH = part_of("Bush", BORE)
# Simulated.
BORES = ["12.010", "11.990", "12.003"]


class Machine:
    """Writes files to a folder that the shift's bench watches."""

    def __init__(self, shift, folder):
        self.shift, self.folder, self.count = shift, folder, 0
        folder.mkdir()
        (folder / "old.csv").write_text("Bore\n12.5\n")
        shift.do(choose_folder, str(folder), "")
        self.restart()
        self.wait(1)

    def restart(self):
        self.shift.restart()
        bench = self.shift.bench
        self.watch = Watch(bench, bench.station.memory.watched, lambda: self.shift.now)

    def write(self, text, name=None):
        self.count += 1
        path = self.folder / (name or f"{self.count}.csv")
        path.write_text(text)
        os.utime(path, (self.shift.now + self.count / 100,) * 2)

    def measure(self, *values):
        for value in values:
            self.write(f"Bore\n{value}\n")
            self.wait(4)

    def wait(self, seconds=20):
        bench = self.shift.bench
        for _ in range(seconds):
            self.shift.now += 1
            self.look = self.watch.look(bench.lot.id, record_awaiting_files(bench))
            self.watch.take(self.look)


@pytest.fixture
def machine(shift, tmp_path):
    shift.open(BUSH)
    shift.enter("L-1", "Ann")
    return Machine(shift, tmp_path / "results")


def test_each_new_file_is_one_item_also_across_restarts(shift, machine):
    assert "1 file was in the watched folder already" in shift.bench.news.text
    machine.measure(BORES[0])
    machine.write(f"Bore\n{BORES[1]}\n")
    machine.write("anything", "report.pdf")
    machine.restart()
    machine.wait()
    machine.restart()
    machine.measure(BORES[2])
    machine.wait()
    assert (shift.typed, shift.statuses) == (BORES, {"L-1": Status.ACCEPT})


def test_a_half_written_file_is_waited_for(shift, machine):
    for text in ("", "Bo", "Bore\n", "Bore\n12.0"):
        machine.write(text, "a.csv")
        machine.wait(10)
        assert (shift.bench.sheet.cells, machine.look.waiting) == ((), 1)
    machine.write("Bore\n12.012\n", "a.csv")
    machine.wait(4)
    assert shift.typed == ["12.012"]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Part: Sleeve\n\nBore\n12.01\n", 'of part "Sleeve"'),
        ("Lot: L-9\n\nBore\n12.01\n", 'of lot "L-9"'),
        ("Part,Bore\nSleeve,12.01\n", 'of part "Sleeve"'),
        ("Bore: 12.01\nLot: L-9\n", 'of lot "L-9"'),
        ("Shaft\n12.01\n", 'named "Shaft"'),
        ("Bore\n12.01\n12.02\n", "2 values"),
        ("Bore\nOVER\n", "No numbers"),
        ("", "empty"),
    ],
)
def test_a_file_that_raises_a_question_holds_the_lot_and_later_ones_wait(
    shift, machine, text, cause
):
    machine.measure(*BORES[:2])
    machine.write(text)
    machine.measure(BORES[2])
    machine.wait()
    machine.restart()
    machine.wait()
    assert (shift.statuses, shift.typed) == ({"L-1": Status.HELD}, BORES[:2])
    assert cause in shift.banner.reason
    shift.answer("Leave the file out")
    machine.wait()
    assert (shift.statuses, shift.typed) == ({"L-1": Status.ACCEPT}, BORES)


def test_a_file_that_grows_after_it_was_taken_withdraws_the_verdict(shift, machine):
    machine.measure(*BORES)
    machine.write(f"Bore\n{BORES[2]}\n12.3\n", "3.csv")
    machine.wait()
    assert shift.statuses == {"L-1": Status.HELD}
    assert "written again" in shift.banner.reason


def test_a_later_lot_may_use_the_names_again(shift, machine):
    machine.measure(*BORES)
    shift.enter("L-2")
    machine.wait(1)
    machine.count = 0
    machine.measure(*BORES[1:], BORES[0])
    assert shift.statuses == {"L-1": Status.ACCEPT, "L-2": Status.ACCEPT}


def test_a_file_from_before_the_label_is_not_given_to_the_new_lot_unasked(shift, machine):
    machine.measure(*BORES[:2])
    machine.write(f"Bore\n{BORES[2]}\n")
    shift.enter("L-2")
    machine.wait()
    assert shift.typed == []
    assert "may be of the lot before" in shift.banner.reason


def test_one_file_too_many_holds_and_after_a_pause_begins_a_lot(shift, machine):
    machine.measure(*BORES, "12.02")
    assert shift.statuses == {"L-1": Status.HELD}
    shift.answer("Remove")
    machine.wait(100)
    machine.measure("12.03")
    machine.wait(2)
    assert (shift.statuses, shift.typed) == ({"L-1": Status.ACCEPT}, ["12.03"])


def test_an_undone_file_stays_out_and_a_file_fills_a_gap(shift, machine):
    machine.measure(BORES[0], "12.09")
    shift.do(corrections.undo)
    machine.measure(BORES[1])
    shift.repair(Action.AGAIN, 0)
    machine.measure("12.02")
    assert shift.typed == ["12.02", BORES[1]]


def test_renamed_files_are_not_taken_again_and_a_copy_holds(shift, machine):
    machine.measure(*BORES)
    shift.enter("L-2")
    machine.wait(3)
    for path in list(machine.folder.iterdir()):
        path.rename(path.with_stem(f"L-1 {path.stem}"))
    machine.wait()
    assert shift.bench.sheet.cells == ()
    machine.measure("12.02")
    shutil.copy2(machine.folder / "4.csv", machine.folder / "4 - Copy.csv")
    machine.wait()
    assert (shift.typed, shift.loose) == (["12.02"], ["4 - Copy.csv"])


def test_a_restart_does_not_give_an_earlier_file_to_the_new_lot(shift, machine):
    machine.measure(BORES[1])
    machine.write(f"Bore\n{BORES[0]}\n")
    shift.enter("L-2")
    machine.restart()
    machine.wait()
    assert "may be of the lot before" in shift.banner.reason


def test_a_waiting_file_does_not_go_without_a_word(shift, machine):
    for name in ("a.csv", "b.csv"):
        machine.write("Bore\n12.5", name)
    machine.wait(10)
    (machine.folder / "b.csv").unlink()
    machine.write("Bore\n12.01\n", "a.csv")
    machine.wait(1)
    assert '"b.csv" left the watched folder' in shift.bench.news.text
    machine.wait()
    assert "overwritten" in shift.banner.reason


def test_a_serial_number_above_the_value_counts(shift, machine):
    for value in BORES[:2]:
        machine.write(f"Serial: S1\n\nBore\n{value}\n")
    machine.wait()
    assert '"S1" is in this sample already' in shift.banner.reason


def test_practice_takes_no_file(shift, machine):
    shift.do(opening.practise, BUSH)
    machine.measure(BORES[0])
    assert (shift.bench.sheet.cells, machine.look.waiting) == ((), 1)


def test_one_file_fills_every_column_and_a_missing_value_holds(shift, tmp_path):
    shift.open(SLEEVE, "Sleeve")
    shift.enter("L-1", "Ann")
    machine = Machine(shift, tmp_path / "results")
    for text in ("Bore;Length\n12.01;50.02\n", "Bore;Length\n11.99;49.97\n", "Bore\n12.00\n"):
        machine.write(text)
    machine.wait()
    assert [len(each.values) for each in shift.bench.record.characteristics] == [2, 2, 0]
    assert "has no Length" in shift.banner.reason


def test_an_item_that_comes_twice_holds_the_lot(shift, tmp_path):
    shift.open(part_of("Bush", single(3, 1, lsl=11.95, usl=12.1, characteristic="bore", unit="mm")))
    shift.enter("L-1", "Ann")
    machine = Machine(shift, tmp_path / "results")
    for at, serial in enumerate(["SN1", "SN2", "SN1"]):
        machine.write(qif([item("bore")], {serial: {("bore", "CYL1"): BORES[at]}}), f"{at}.qif")
    machine.wait()
    assert [each.item for each in shift.bench.record.entries] == ["SN1", "SN2"]
    assert '"SN1" is in this sample already' in shift.banner.reason


def test_a_crash_while_the_tape_fails_does_not_take_a_file_twice(shift, machine):
    machine.measure(BORES[0])
    with shift.failing(shift.folder / "tape.sqlite", "entries"):
        machine.measure(BORES[1])
    machine.restart()
    machine.wait()
    assert shift.typed == BORES[:2]
    assert "of that name already" in shift.banner.reason


def test_a_lost_tape_takes_no_old_file_again(shift, machine):
    machine.measure(*BORES[:2])
    shift.close()
    (shift.folder / "tape.sqlite").unlink()
    machine.restart()
    shift.open(BUSH)
    machine.wait()
    assert (shift.bench.sheet.cells, machine.look.waiting) == ((), 0)


def test_a_folder_that_is_out_of_reach_is_named_and_nothing_is_taken_twice(shift, machine):
    machine.measure(BORES[0])
    away = machine.folder.rename(machine.folder.with_name("away"))
    with pytest.raises(StorageError, match="Cannot read the watched folder"):
        machine.wait(1)
    with pytest.raises(InputError, match="no folder"):
        shift.do(choose_folder, str(machine.folder), "")
    away.rename(machine.folder)
    machine.wait()
    assert shift.typed == BORES[:1]


@pytest.mark.parametrize("seed", range(10))
def test_slow_writes_and_restarts_in_any_order_give_each_value_once(shift, tmp_path, seed):
    chance = Random(seed)
    shift.open(part_of("Bush", single(8, 1, usl=13, characteristic="Bore")))
    shift.enter("L-1", "Ann")
    machine = Machine(shift, tmp_path / "results")
    values = [f"{chance.gauss(12, 0.05):.3f}" for _ in range(8)]
    for at, value in enumerate(values):
        text = f"Bore\n{value}\n"
        for end in sorted({*chance.sample(range(len(text)), 2), len(text)}):
            machine.write(text[:end], f"{at}.txt")
            machine.wait(chance.randrange(8))
            if chance.random() < 0.3:
                machine.restart()
    machine.wait()
    assert shift.typed == values
