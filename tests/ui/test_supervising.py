"""The supervisor's view, the plant and the daily backup, in the window."""

from dataclasses import replace
from statistics import NormalDist

import pytest
from PySide6.QtCore import QDate, QPoint, Qt

from asplan_gui.records.events import Disposition, Signature
from asplan_gui.services.records import syncing
from asplan_gui.services.records.logbook import Logbook
from asplan_gui.ui.window.menus import Place
from tests.builders import RING, example_lot, part_of, readings, record_of, single

PIN = part_of("Pin", single(3, 1.2, usl=10, sigma=1))
SIGNED = Signature("Lead B", "Measured again")


def lot(number, values, supplier, day, station):
    record = record_of(values, PIN, number, supplier=supplier)
    stamp = {"at": f"2026-03-{day:02}T12:00:00+00:00", "station": station}
    return replace(record, events=tuple(replace(event, **stamp) for event in record.events))


def show(user):
    user.window.go_to(Place.RECORDS)
    user.wait()
    return user.window.records


def listed(user, column=1):
    user.wait()
    return [row[column] for row in user.window.records.table.rows]


@pytest.fixture
def records(user, logbook):
    logbook.save(lot("B-1", [7, 8, 9], "Acme", 1, "North"))
    logbook.save(lot("a-2", [8, 9, 10], "Acme", 10, "South"))
    logbook.save(lot("C-3", [6, 7, 8], "Bolt", 20, "North"))
    return show(user)


def test_alone_there_is_no_sign_of_a_plant(user, logbook):
    logbook.save(record_of([7, 8, 9], PIN))
    records = show(user)
    shown = (records.filters.station, user.window.plant.status, user.window.menus.publish)
    assert not any(each.isVisible() for each in (*shown, records.settle_button))
    assert (len(records.table.rows[0]), "Station" in records.detail.toPlainText()) == (6, False)


def test_a_heading_sorts(user, records):
    header = records.table.horizontalHeader()
    for expected in (["a-2", "B-1", "C-3"], ["C-3", "B-1", "a-2"]):
        place = QPoint(header.sectionViewportPosition(1) + 20, 8)
        user.qtbot.mouseClick(header.viewport(), Qt.MouseButton.LeftButton, pos=place)
        assert listed(user) == expected


def test_filters_and_the_trend_that_follows_them(user, records):
    filters = records.filters
    records.tabs.setCurrentWidget(records.trend)
    filters.supplier.setCurrentText("Acme")
    assert listed(user) == ["a-2", "B-1"]
    figure = records.trend.index_chart.figure
    assert ([name for _, name in figure.x.ticks], set(figure.marks[0].y)) == (["B-1", "a-2"], {1.2})
    assert records.trend.rate_chart.figure.x.ticks[1][1].startswith("2026-03-1")
    filters.supplier.setCurrentIndex(0)
    filters.station.setCurrentText("North")
    user.fill(filters.search, "pin")
    assert listed(user) == ["C-3", "B-1"]
    filters.period.setCurrentText("From, to…")
    filters.days[0].setDate(QDate(2026, 3, 1))
    filters.days[1].setDate(QDate(2026, 3, 15))
    assert (listed(user), "1 of the last 1" in records.trend.caption.text()) == (["B-1"], True)


def test_the_list_marks_what_needs_a_look(user, records, logbook):
    changed = (
        logbook.load(records.lots[2].id).with_correction(0, readings(9.9)[0], SIGNED).reviewed()
    )
    logbook.save(changed.with_disposition(Disposition.SORTED, SIGNED))
    logbook.save(record_of([7, 7, 7], PIN))
    records.refresh()
    assert listed(user, 3) == ["warning", "", "no disposition", "verdict changed"]


def test_a_lot_with_both_verdicts_is_marked(user, records, logbook):
    logbook.save(lot("a-2", [6, 7, 8], "Acme", 21, "North"))
    records.refresh()
    assert ["other verdict" in each for each in listed(user, 3)] == [True, False, True, False]


def test_the_supplier_summary_and_its_export(user, records, tmp_path):
    def estimate(q):
        return 100 * NormalDist().cdf(-q * 1.5**0.5)

    records.tabs.setCurrentWidget(records.suppliers)
    user.wait()
    counts = [["Acme", "Pin", "2", "1"], ["Bolt", "Pin", "1", "0"]]
    assert [row[:4] for row in records.suppliers.rows] == counts
    user.will_choose(tmp_path / "suppliers.csv")
    records.export_button.menu().actions()[5].trigger()
    acme = (tmp_path / "suppliers.csv").read_text("utf-8").splitlines()[1].split(",")
    assert float(acme[-1]) == pytest.approx((estimate(2) + estimate(1)) / 2)


def test_a_conflict_is_settled_with_a_signature(user, logbook, tmp_path):
    def choose(dialog):
        dialog.person.setText("Lead B")
        dialog.reason.setText("The first gauge was off")
        next(each for each in dialog.choices if "Rejected" in each.text()).click()
        dialog.ok.click()

    begun = logbook.save(record_of([8, 9], PIN))
    logbook.back_up(tmp_path / "other")
    with Logbook(tmp_path / "other") as other:
        other.save(begun.with_readings(readings(10)))
    logbook.save(begun.with_readings(readings(7)))
    logbook.restore(tmp_path / "other")
    records = show(user)
    assert (listed(user, 2), "The other history" in records.detail.toPlainText()) == (
        ["Conflict"],
        True,
    )
    user.in_next_dialog(choose)
    user.click(records.settle_button)
    assert (listed(user, 2), "set aside" in records.detail.toPlainText()) == (["Rejected"], True)


def test_the_bench_goes_on_without_the_server_and_catches_up(user, postgres, url, tmp_path):
    def join(dialog):
        dialog.setTextValue(url)
        dialog.accept()

    def until(words):
        user.window.plant.nudge()
        user.qtbot.waitUntil(lambda: words in user.window.plant.status.text(), timeout=30_000)

    with Logbook(tmp_path / "desk" / "records.sqlite") as desk:
        syncing.join(desk, url)
        syncing.publish(desk, RING, "Lead B")
        syncing.sync(desk)
        user.in_next_dialog(join)
        user.window.plant.set_up()
        user.qtbot.waitUntil(lambda: bool(user.bench.station.parts), timeout=30_000)
        user.press("Ctrl+2")
        postgres.crash()
        try:
            user.enter("Ring", "L-1", "Ann", *example_lot("accept"))
            assert user.headline.startswith("ACCEPT")
            until("waiting to be sent: 1. Cannot use the plant's database")
        finally:
            postgres.start()
        user.start()
        until("waiting to be sent: 0.")
        syncing.sync(desk)
        assert [each.status for each in desk.with_number("L-1")] == ["accept"]


def test_only_a_saved_plan_is_published(user, url, logbook, tmp_path):
    syncing.join(logbook, url)
    user.start()
    user.window.menus.publish.trigger()
    assert "Save the plan first" in user.told()
    user.will_choose(tmp_path / "mine.asplan")
    user.click(user.editor.save_button)
    user.will_answer("Publish")
    user.window.menus.publish.trigger()
    with logbook.exchange() as ours:
        assert ours.published() == [user.part]


def test_a_failed_backup_is_shown_until_one_succeeds(inspector, tmp_path, home):
    backup = inspector.window.daily_backup
    inspector.enter("74.001")
    (home / "backups").touch()
    backup.timer.start(0)
    inspector.qtbot.waitUntil(backup.prompt.isVisible)
    assert "backup has failed" in backup.prompt.label.text()
    (folder := tmp_path / "safe").mkdir()
    inspector.will_choose(folder)
    inspector.click(backup.prompt.buttons[1])
    inspector.wait()
    assert (backup.prompt.isVisible(), len(list(folder.iterdir()))) == (False, 1)


def test_a_reading_that_comes_during_a_restore_is_stored_afterwards(inspector):
    inspector.enter("74.001")
    with inspector.window.logbook.set_by():
        inspector.enter("74.002")
    assert inspector.answers == ["Try again  (F5)"]
    inspector.enter("74.003")
    assert inspector.typed == ["74.001", "74.002", "74.003"]
