"""The supervisor's view, the plant and the daily backup, in the window."""

from dataclasses import replace
from statistics import NormalDist

import pytest
from PySide6.QtCore import QDate, QPoint, Qt

from asplan_gui.core.model.reading import count_reading
from asplan_gui.records.details import Details
from asplan_gui.records.dispositions import Disposal, Disposition
from asplan_gui.records.events import Signature
from asplan_gui.records.listing import tag_code
from asplan_gui.records.record import Record
from asplan_gui.services.records import syncing
from asplan_gui.services.records.logbook import Logbook
from asplan_gui.ui.charts.chart import count_pixels
from asplan_gui.ui.common import theme
from asplan_gui.ui.window.menus import Place
from tests.builders import RING, attributes, example_lot, part_of, readings, record_of, single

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
    figure = records.trend.chart.figures["Q"]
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
    logbook.save(changed.with_disposition(Disposal(Disposition.SORTED), SIGNED))
    logbook.save(record_of([7, 7, 7], PIN))
    records.refresh()
    assert listed(user, 3) == ["", "", "Awaited", "Sorted"]
    assert listed(user, 4) == ["warning", "", "", "verdict changed"]


def test_a_lot_with_both_verdicts_is_marked(user, records, logbook):
    logbook.save(lot("a-2", [6, 7, 8], "Acme", 21, "North"))
    records.refresh()
    assert ["other verdict" in each for each in listed(user, 4)] == [True, False, True, False]


def test_trends_of_the_mean_s_and_ppk_against_the_limit(user, records):
    records.tabs.setCurrentWidget(records.trend)
    user.wait()
    figures = records.trend.chart.figures
    seen = {
        name: {mark.name: mark.y.tolist() for mark in figure.marks if len(mark.y)}
        for name, figure in figures.items()
    }
    assert seen["Mean"] == {
        "Least to greatest": [7, 8, 6],
        "Upper limit": [10] * 6,
        "Accepted": [8, 7],
        "Rejected": [9],
    }
    assert (seen["s"]["Accepted"], seen["Ppk"]["Accepted"]) == ([1, 1], pytest.approx([2 / 3, 1]))
    assert seen["s"]["Largest s for a Ppk of 1"][::2] == pytest.approx([2 / 3, 1 / 3, 1])
    records.trend.chart.tabs.setCurrentIndex(2)
    assert records.trend.chart.figure is figures["Ppk"]


def test_the_trend_of_a_count_is_the_share_failed(user, logbook):
    cap = part_of("Cap", attributes((20, 1, 2)))
    for failed in (1, 0, 4):
        record = Record(cap).with_details(Details(f"C-{failed}", "Ann"))
        logbook.save(record.with_readings([count_reading(failed, 20)]))
    records = show(user)
    records.tabs.setCurrentWidget(records.trend)
    user.wait()
    assert [mark.y.tolist() for mark in records.trend.chart.figure.marks] == [[5, 0], [20]]


def test_the_scorecard_opens_on_the_answer_sorts_and_opens_down_to_lots(user, records, tmp_path):
    def names():
        return [tree.topLevelItem(at).text(0) for at in range(tree.topLevelItemCount())]

    records.views.setCurrentIndex(1)
    user.wait()
    view, tree = records.scorecard, records.scorecard.tree
    assert "Acme had 1 of 2 lots rejected" in view.headline.text()
    assert names() == ["All suppliers", "Acme", "Bolt"]
    assert [tree.topLevelItem(0).text(at) for at in (1, 2, 3)] == ["3", "1", "33%"]
    assert count_pixels(view.pareto.canvas, theme.colours().bad) > 100
    for expected in (["Acme", "Bolt"], ["Bolt", "Acme"]):
        user.qtbot.mouseClick(
            tree.header().viewport(), Qt.MouseButton.LeftButton, pos=QPoint(20, 8)
        )
        assert names() == ["All suppliers", *expected]
    (acme := tree.topLevelItem(2)).setExpanded(True)
    (pin := acme.child(0)).setExpanded(True)
    assert [pin.text(0), pin.child(0).text(0), pin.child(1).text(0)] == ["Pin", "a-2", "B-1"]
    tree.setCurrentItem(pin.child(0))
    user.wait()
    assert (view.lot.isVisible(), "REJECT" in view.lot.toPlainText()) == (True, True)
    records.filters.supplier.setCurrentText("Bolt")
    user.wait()
    assert (view.headline.text(), view.pareto.isVisible()) == ("No lot was rejected.", False)
    user.will_choose(tmp_path / "suppliers.csv")
    view.export("csv")
    (_, bolt) = (tmp_path / "suppliers.csv").read_text("utf-8").splitlines()
    ppm = 1e6 * NormalDist().cdf(-3 * 1.5**0.5)
    assert bolt == f"Bolt,1,0,0.0,0.0,97.5,{ppm:.1f},0,"


def test_a_disposition_is_made_in_records_and_leaves_the_awaited(user, records):
    def dispose(dialog):
        dialog.choices[1].click()
        for edit, text in (
            (dialog.counts["good"].edit, "1,200"),
            (dialog.counts["scrapped"].edit, "some"),
            (dialog.number.edit, "NCR-9"),
            (dialog.person, "Lead B"),
            (dialog.reason, "Sorted by gauge"),
        ):
            edit.setText(text)
        dialog.ok.click()
        assert '"some"' in dialog.message.text()
        dialog.counts["scrapped"].edit.setText("14")
        dialog.ok.click()

    assert not records.disposition_button.isVisible()
    records.filters.status.setCurrentText("Awaiting disposition")
    assert listed(user) == ["a-2"]
    user.in_next_dialog(dispose)
    user.click(records.disposition_button)
    assert listed(user) == []
    records.filters.status.setCurrentText("Rejected")
    assert listed(user, 3) == ["Sorted"]
    assert records.record.disposal == Disposal(Disposition.SORTED, None, 1200, 14, "NCR-9")


def test_a_scanned_hold_tag_finds_its_lot_whatever_the_filters(user, records):
    user.open(RING)
    records, code = show(user), tag_code(records.lots[1].id)
    records.filters.supplier.setCurrentText("Bolt")
    user.fill(records.filters.search, code)
    assert listed(user) == ["a-2"]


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
        syncing.publish(desk, RING, Signature("Lead B", "Published"))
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
