import pytest
from pypdf import PdfReader
from PySide6.QtPrintSupport import QPrinter

from asplan_gui import __version__
from asplan_gui.records import store
from asplan_gui.records.dispositions import Disposal, Disposition
from asplan_gui.records.events import Signature
from asplan_gui.records.listing import PAGE, Filter
from asplan_gui.services.design.result import results_for
from asplan_gui.ui.charts.chart import count_pixels
from asplan_gui.ui.common import theme
from asplan_gui.ui.records import backups
from asplan_gui.ui.reports.hold_tag import hold_tag
from asplan_gui.ui.reports.lot_report import lot_report
from asplan_gui.ui.reports.pages import paint, save_pdf
from asplan_gui.ui.reports.plan_sheet import plan_sheet
from asplan_gui.ui.window.menus import Place
from tests.builders import as_part, double, example_lot, part_of, readings, record_of, single

MARKUP = "<b>bold</b> & <img src=x>"


def text_of(path):
    return " ".join(" ".join(page.extract_text() for page in PdfReader(path).pages).split())


@pytest.fixture
def records(user, database):
    store.save(database, record_of(example_lot("accept"), lot="A-100"))
    record = record_of(example_lot("accept"), lot="B-200", supplier=MARKUP)
    signature = Signature("Lead B", "Measured again")
    store.save(
        database,
        record.with_correction(0, readings("74.2")[0], signature)
        .reviewed()
        .with_confirmation(0)
        .reviewed(),
    )
    user.window.go_to(Place.RECORDS)
    user.wait()
    return user.window.records


def test_search_detail_and_trend(user, records):
    assert [row[1:3] for row in records.table.rows] == [
        ["B-200", "Rejected"],
        ["A-100", "Accepted"],
    ]
    for words in (MARKUP, "changed from 73.999 to 74.2", "Measured again", "Accepted: 22"):
        assert words in records.detail.toPlainText()
    records.tabs.setCurrentIndex(1)
    user.wait()
    assert "1 of the last 2 lots accepted" in records.trend.caption.text()
    assert count_pixels(records.trend.rate_chart.canvas, theme.colours().accent) > 100
    user.fill(records.filters.search, "100")
    user.wait()
    user.click(records.open_button)
    assert user.record.details.lot == "A-100"
    records.filters.status.setCurrentText("Rejected")
    user.wait()
    assert (records.status.text(), records.record) == ("No lot matches.", None)


def test_pages(user, records, database):
    with database.writing() as connection:
        for _ in range(PAGE - 1):
            store.append(connection, record_of(["1"], single(2, 1, usl=9)))
    records.refresh()
    user.wait()
    user.click(records.next_button)
    user.wait()
    assert [row[1] for row in records.table.rows] == ["A-100"]


def test_export(user, records, tmp_path):
    user.will_choose(tmp_path / "lots.csv")
    records.export_button.menu().actions()[1].trigger()
    assert len((tmp_path / "lots.csv").read_text("utf-8").splitlines()) == 3


def test_a_backup_brings_lost_records_back_whole(user, records, tmp_path, database, logbook):
    before = list(logbook.matching(Filter()))
    user.will_choose(tmp_path / "backup.sqlite")
    backups.back_up(user.window, logbook)
    for connected in (database, logbook, user.window.logbook):
        connected.close()
    database.path.unlink()
    assert logbook.search(Filter()) == []
    logbook.close()

    user.will_choose(tmp_path / "backup.sqlite")
    user.window.restore_records()
    assert "Lots restored: 2" in user.told()
    user.wait()
    assert [row[1] for row in records.table.rows] == ["B-200", "A-100"]
    assert list(logbook.matching(Filter())) == before


def test_the_report_holds_the_whole_record_as_text(user, records, tmp_path):
    user.will_choose(tmp_path / "report.pdf")
    records.report_button.deliver(on_paper=False)
    text = text_of(tmp_path / "report.pdf")
    version = f"ASPlan {__version__}"
    expected = ["REJECT", "so reject the lot", MARKUP, "Accept if Q", "Anderson", "Signature"]
    for words in [*expected, *example_lot("accept"), "Lead B", "Inspector A", version]:
        assert words in text
    pictures = PdfReader(tmp_path / "report.pdf").pages[0]["/Resources"]["/XObject"].values()
    # One more picture, of a single dot, keeps the plots' places.
    assert len([each for each in pictures if each["/Width"] > 500]) == 2


def test_a_long_report_prints_on_several_pages(application, database, logbook, tmp_path):
    values = [f"{number}.5" for number in range(900)]
    record = store.save(database, record_of(values, single(900, 1, lsl=-900, usl=2000)))
    printer = QPrinter()
    printer.setOutputFileName(str(tmp_path / "printed.pdf"))
    paint(lot_report(record, logbook).pages(), printer)
    assert set(values) <= set(text_of(tmp_path / "printed.pdf").split())
    assert "page 2 of" in text_of(tmp_path / "printed.pdf")


@pytest.mark.parametrize(("n1", "words"), [(22, "Second sample"), (130, "199"), (900, "copies")])
def test_a_plan_sheet_is_one_page(application, tmp_path, n1, words):
    plan = part_of(MARKUP, double(n1, 69, 1.7, 1.9, 1.8, usl=1))
    document = plan_sheet(as_part(plan), results_for(as_part(plan)))
    save_pdf(document.pages(), tmp_path / "sheet.pdf")
    text = text_of(tmp_path / "sheet.pdf")
    assert all(each in text for each in (words, MARKUP, f"n = {n1} + 69", "Signature", "1 of 1"))


def test_the_revision_is_on_every_paper_and_a_held_lot_shows_no_verdict(
    application, logbook, tmp_path
):
    plan = part_of("", single(5, 1.2, lsl=12, sigma=0.5), revision="C7", approver="Lead Q")
    held = record_of(["12.1", "11.8", "122", "12.0", "11.9"], plan, lot=MARKUP)
    rejected = held.with_correction(2, readings("12.2")[0]).reviewed()
    rejected = rejected.with_disposition(
        Disposal(Disposition.SCRAPPED), Signature("Lead B", "Cracked")
    )
    documents = [
        (plan_sheet(as_part(plan), results_for(as_part(plan))), ["Lead Q"]),
        (lot_report(held, logbook), ["Lead Q", "NO VERDICT", "Did you mean 12.2?"]),
        (lot_report(rejected, logbook), ["Too close to the lower", "Scrapped. Signed by Lead B"]),
        (hold_tag(rejected, logbook), ["HOLD", MARKUP, "[X] Scrapped", "2 of 5 items outside"]),
    ]
    for document, expected in documents:
        save_pdf(document.pages(), tmp_path / "paper.pdf")
        text = text_of(tmp_path / "paper.pdf")
        assert [words for words in ["C7", *expected] if words not in text] == []
        assert "ACCEPT" not in text


def test_a_reports_plots_stand_where_its_text_keeps_their_places(application, logbook, tmp_path):
    plan = part_of("Odd \ufffc name", single(5, 1.2, lsl=11, usl=13))
    pages = lot_report(record_of(["12.1", "11.8", "12.2", "12.0", "11.9"], plan), logbook).pages()
    save_pdf(pages, tmp_path / "report.pdf")
    drawn = []
    PdfReader(tmp_path / "report.pdf").pages[0].extract_text(
        visitor_operand_before=lambda name, _, matrix, __: name == b"Do" and drawn.append(matrix)
    )
    blanks, plots = drawn[: len(drawn) // 2], drawn[len(drawn) // 2 :]
    assert len(plots) == len(pages.images) == 3
    assert plots == [pytest.approx(each, abs=1) for each in blanks]
