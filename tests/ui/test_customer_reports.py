"""The first page of a lot's report, and the hold tag on each paper."""

from math import log
from statistics import mean, stdev

import pypdfium2
import pytest
import zxingcpp
from pypdf import PdfReader
from PySide6.QtGui import QImage

from asplan_gui.core.analysis.sample_figures import sample_figures
from asplan_gui.core.model.header import Approval
from asplan_gui.core.model.reading import count_reading
from asplan_gui.records.details import Details
from asplan_gui.records.dispositions import Disposal, Disposition
from asplan_gui.records.events import Signature
from asplan_gui.records.listing import Filter
from asplan_gui.records.record import Record
from asplan_gui.records.register import Company
from asplan_gui.services.records import people
from asplan_gui.ui.reports.hold_tag import hold_tag
from asplan_gui.ui.reports.lot_report import lot_report
from asplan_gui.ui.reports.pages import Paper, save_pdf
from asplan_gui.ui.window.lists_dialog import logo_from
from tests.builders import (
    BORE,
    BURRS,
    STEPWISE,
    STEPWISE_LOT,
    attributes,
    part_of,
    readings,
    record_of,
    single,
)

APPROVED = {"revision": "C", "approver": "Lead Q", "approval": Approval("2026-03-04T12:00:00Z")}


def first_page(path):
    return " ".join(PdfReader(path).pages[0].extract_text().split())


@pytest.fixture
def rejected(application, logbook, tmp_path):
    logo = QImage(40, 10, QImage.Format.Format_RGB32)
    logo.fill(0xFF0000)
    logo.save(str(tmp_path / "logo.png"))
    company = Company("Example <Works>", logo=logo_from(tmp_path / "logo.png"))
    people.set_up(logbook, [company], None)
    own = (("own:Heat no.", "H-7"),)
    details = Details("L-1", "Ann", "Acme", 500, purchase_order="PO-9", gauge="CAL-1", others=own)
    record = Record(part_of("Sleeve", BORE, BURRS, **APPROVED)).with_details(details)
    record = record.with_readings(readings("12.04", "12.12", "12.08")).on(1)
    return logbook.load(logbook.save(record.with_readings([count_reading(1, 8)])).id)


def test_the_first_page_has_all_that_a_customer_asks_for(rejected, logbook, tmp_path):
    save_pdf(lot_report(rejected, logbook).pages(), path := tmp_path / "report.pdf", Paper.A4)
    text = first_page(path)
    expected = [
        "Example <Works>",
        "REJECT",
        "Purchase order PO-9",
        "Gauge CAL-1",
        "Heat no. H-7",
        "Plan revision C",
        "Approved by Lead Q, 2026-03-04",
        "Characteristic Limits n Mean s Least Greatest Outside Ppk Result",
        "Bore 11.9 to 12.1 mm 3 12.080 0.0400 12.04 12.12 1 0.17 REJECTED",
        "Burrs pass or fail 8 – – – – 1 – Accepted",
        "Readings",
    ]
    places = [text.replace(" ", "").find(each.replace(" ", "")) for each in expected]
    assert (min(places) >= 0, places) == (True, sorted(places)), text
    with pypdfium2.PdfDocument(path) as pdf:
        head = pdf[0].render(rev_byteorder=True).to_numpy()[:100]
        assert (head[..., :3] == (255, 0, 0)).all(axis=2).sum() > 3000


def test_a_samples_figures():
    lognormal = single(3, 1, usl=20, distribution="lognormal")
    logs = [log(each) for each in (4, 5, 8)]
    ppk = (log(20) - mean(logs)) / (3 * stdev(logs))
    assert sample_figures(record_of([4, 5, 8], lognormal).lot).ppk == pytest.approx(ppk)
    assert sample_figures(record_of([5, 5, 5], single(3, 1, lsl=4)).lot).ppk is None
    assert sample_figures(record_of([5, 6, 7], single(3, 1, lsl=3, usl=12)).lot).ppk == 1
    # Readings after a sequential verdict count only if one of them is outside.
    for last, n, outside in (("9.6", 7, 0), ("10.2", 8, 1)):
        figures = sample_figures(record_of([*STEPWISE_LOT[:7], last], STEPWISE).lot)
        assert (figures.n, figures.outside) == (n, outside)


def scanned(path):
    """At the 203 dots an inch of a label printer, in black and white."""
    with pypdfium2.PdfDocument(path) as pdf:
        (page,) = pdf
        grey = page.render(scale=203 / 72, grayscale=True).to_numpy().squeeze()
        (found,) = zxingcpp.read_barcodes(((grey > 127) * 255).astype("uint8"))
        return found.text, [round(each / 72 * 25.4) for each in page.get_size()]


@pytest.mark.parametrize(
    ("paper", "size"), [("a4", [210, 297]), ("letter", [216, 279]), ("label", [100, 150])]
)
def test_the_hold_tag_fits_its_paper_and_its_bar_code_finds_the_lot(
    rejected, logbook, tmp_path, paper, size
):
    logbook.save(record_of([1, 2, 3], single(3, 1, usl=2), "L-1"))
    save_pdf(hold_tag(rejected, logbook).pages(), path := tmp_path / "tag.pdf", Paper(paper))
    code, measured = scanned(path)
    assert (measured, [each.id for each in logbook.search(Filter(code))]) == (size, [rejected.id])
    assert "Bore: 1 of 3 items outside the limits" in first_page(path)


def test_a_crowded_label_can_still_be_scanned(rejected, logbook, tmp_path):
    long = "Wide words " * 18
    plans = (attributes((5, 0, 1), characteristic=f"{at} {long[:150]}") for at in range(9))
    record = Record(part_of(long.strip(), *plans, revision="W" * 100))
    record = record.with_details(Details(long, long, long, 500, purchase_order=long))
    for at in range(9):
        record = record.on(at).with_readings([count_reading(2, 5)])
    disposal = Disposal(Disposition.SORTED, None, 100, 400, long)
    record = logbook.save(record.with_disposition(disposal, Signature("Lead B", "Sorted")))
    save_pdf(hold_tag(record, logbook).pages(), path := tmp_path / "tag.pdf", Paper.LABEL)
    assert [each.id for each in logbook.search(Filter(scanned(path)[0]))] == [record.id]
    assert "Further characteristics failed: 5" in first_page(path)
