"""Files and pastes at the bench: asked about once, and only when something is unexplained."""

import pytest
from PySide6.QtCore import QItemSelection, QItemSelectionModel, QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDropEvent

from asplan_gui.records.events import Kind
from asplan_gui.ui.reports.lot_report import lot_html
from tests.builders import decimals, part_of, single

BORE = part_of("Bush", single(3, 1, lsl=11.9, usl=12.1, characteristic="Bore", unit="mm"))


class Importing:
    def __init__(self, user, folder):
        self.user, self._folder, self.seen = user, folder, []

    def files(self, *texts, answer=None):
        """With no `answer`, a preview would stay open and fail the test."""
        paths = [self._folder / f"{at}.csv" for at in range(len(texts))]
        for path, text in zip(paths, texts, strict=True):
            path.write_text(text, "utf-8")
        if answer:
            self.user.in_next_dialog(lambda dialog: self._answer(dialog, answer))
        self.user.inspect.controls.import_files(paths)
        return list(self.user.record.values)

    def _answer(self, dialog, answer):
        self.settle(dialog)
        self.seen.append(f"{dialog.queries.text()} {dialog.outcome.text()}")
        answer(dialog)
        self.settle(dialog)
        assert dialog.take.isDefault()
        dialog.take.click() if dialog.take.isEnabled() else dialog.reject()

    def settle(self, dialog):
        self.user.qtbot.waitUntil(lambda: not dialog.worker.is_busy)


def pressing(name, top, left, bottom, right):
    def press(dialog):
        model = dialog.view.model()
        cells = QItemSelection(model.index(top, left), model.index(bottom, right))
        dialog.view.selectionModel().select(cells, QItemSelectionModel.SelectionFlag.ClearAndSelect)
        getattr(dialog, name).click()

    return press


def agree(_):
    pass


def cancel(dialog):
    dialog.take.setEnabled(False)


@pytest.fixture
def bench(user, tmp_path):
    user.open(BORE)
    user.enter("L-1", "Ann")
    return Importing(user, tmp_path)


def test_a_plain_file_needs_no_click(bench):
    assert bench.files("No;Bore\n1;12,01\n2;12,05\n3;11,98") == decimals(12.01, 12.05, 11.98)


def test_a_row_in_an_unknown_language_is_dropped_once_and_for_all(bench):
    form = "Nr;Bore\n1;{}\n2;12.05\n3;11.98\nKeskiarvo;12.013"
    assert bench.files(form.format(12.01), answer=agree) == decimals(12.01, 12.05, 11.98)
    assert ("Keskiarvo" in bench.seen[0], "Dropped." in bench.seen[0]) == (True, True)
    bench.user.start()
    bench.user.enter("L-2")
    assert bench.files(form.format(12.02)) == decimals(12.02, 12.05, 11.98)


def test_an_answer_covers_no_new_label_and_no_other_part(bench):
    form = "Nr;Bore\n1;12.01\n2;12.05\n3;11.98\n{};12.013"
    bench.files(form.format("Keskiarvo"), answer=agree)
    bench.user.enter("L-2")
    assert bench.files(form.format("Hajonta"), answer=cancel) == []
    bench.user.open(part_of("Sleeve", single(3, 1, usl=12.1, characteristic="Bore")), "sleeve")
    assert (bench.files(form.format("Keskiarvo"), answer=cancel), len(bench.seen)) == ([], 3)


def test_a_suggested_row_can_be_kept(bench):
    text = "Nr;Bore\n1;12.01\n2;12.05\nspare;11.98"
    assert bench.files(text, answer=pressing("keep_button", 3, 0, 3, 0))[-1:] == decimals(11.98)


def test_the_rows_of_one_channel_are_dropped_again_wherever_they_stand(bench):
    first = "Ch;Bore\nA;12.01\nA;12.05\nA;11.98\nB;12.02\nB;12.03"
    assert len(bench.files(first, answer=pressing("drop_button", 4, 0, 5, 0))) == 3
    bench.user.enter("L-2")
    second = "Ch;Bore\nB;12.02\nA;12.04\nB;12.03\nA;12.06\nA;11.97"
    assert bench.files(second) == decimals(12.04, 12.06, 11.97)


def test_any_range_can_be_picked_and_is_remembered(bench):
    form = "What;a;b;c;d\nx;1;2;3;4\ny;9;{};12.05;11.98\nz;5;6;7;8"
    picked = bench.files(form.format(12.01), answer=pressing("range_button", 2, 2, 2, 4))
    assert picked == decimals(12.01, 12.05, 11.98)
    bench.user.enter("L-2")
    assert bench.files(form.format(12.03)) == decimals(12.03, 12.05, 11.98)


def test_a_conversion_is_offered_and_both_values_are_recorded(bench):
    text = "Bore (in)\n0.4729\n0.4740\n0.4715"
    assert bench.files(text, answer=agree) == []
    assert "Tick Convert" in bench.seen[0]
    assert bench.files(text, answer=lambda dialog: dialog.convert.click())[:1] == decimals(12.01166)
    stored = bench.user.bench.logbook.load(bench.user.record.id)
    assert stored.latest(Kind.READING).typed == "0.4715 in"
    report = lot_html(stored, bench.user.bench.logbook)
    assert all(figure in report for figure in ("3: 0.4715 in", "11.9761"))


def test_a_file_for_each_part_makes_one_sample(bench):
    form = "id\tpartnb\tactual\tnominal\nPin\t{0}\t8.01\t8\nBore\t{0}\t{1}\t12\nEND\n"
    texts = [form.format(at, x) for at, x in enumerate((12.01, 12.05, 11.98))]
    assert bench.files(*texts) == decimals(12.01, 12.05, 11.98)


def test_a_file_of_another_lot_is_asked_about_each_time(bench):
    text = "Lot;Bore\nL-9;12.01\nL-9;12.05\nL-9;11.98"
    assert len(bench.files(text, answer=agree)) == 3
    bench.user.enter("L-2")
    assert bench.files(text, answer=cancel) == []
    assert all('of lot "L-9"' in each for each in bench.seen)


@pytest.mark.bench_only
def test_a_dropped_file_is_previewed_and_its_column_chosen(inspector, tmp_path):
    (tmp_path / "lot.csv").write_text("a;b\n1,5;74,01\n2,5;74,02\n")
    seen = []

    def choose(dialog):
        inspector.qtbot.waitUntil(lambda: "column" in dialog.outcome.text())
        seen.extend([dialog.outcome.text(), dialog.take.isEnabled()])
        dialog.column.setCurrentText("B: b")
        inspector.qtbot.waitUntil(dialog.take.isEnabled)
        dialog.take.click()

    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(tmp_path / "lot.csv")])
    buttons = Qt.MouseButton.NoButton, Qt.KeyboardModifier.NoModifier
    inspector.window.dropEvent(QDropEvent(QPointF(), Qt.DropAction.CopyAction, data, *buttons))
    inspector.in_next_dialog(choose)
    inspector.qtbot.waitUntil(lambda: bool(inspector.record.entries))
    assert ("More than one column" in seen[0], seen[1]) == (True, False)
    assert list(inspector.record.lot.readings) == decimals(74.01, 74.02)
