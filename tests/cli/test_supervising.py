"""Listing lots, dispositions and the scorecard, in the shell and in the library."""

import json
from dataclasses import asdict
from datetime import date, datetime, timedelta
from pathlib import Path

import openpyxl
import pytest
from pypdf import PdfReader

from asplan_gui import api
from asplan_gui.files.tables import save_table
from asplan_gui.records.listing import Filter, tag_code
from asplan_gui.records.register import Gauge, OwnDetail
from asplan_gui.services.records import people
from asplan_gui.services.records.exporting import export_rows
from tests.cli.test_commands import run_without_display

SIGNED = "--by Lead --reason Cracked"
FORMULA = "=1+1"


@pytest.fixture
def lots(asplan, logbook):
    people.set_up(logbook, [OwnDetail("Heat no."), Gauge("OLD", due=date(2020, 1, 1))], None)
    for part in ("Cap", "Lid"):
        api.save(api.enter(n=20, ac=0, part=part), f"{part}.asplan")
    for part, lot, supplier, failed in (
        ("Cap", "007", "Acme", 2),
        ("Cap", "C-2", "Acme", 0),
        ("Lid", "L-1", FORMULA, 1),
    ):
        given = {"lot": lot, "inspector": "Ann", "supplier": supplier, "lot_size": 500}
        api.record(f"{part}.asplan", nonconforming=failed, details={"heat NO.": f"H{lot}"}, **given)
    return asplan


@pytest.mark.parametrize(
    ("filters", "expected"),
    [
        ({}, ["007", "C-2", "L-1"]),
        ({"supplier": "acme", "status": "reject"}, ["007"]),
        ({"part": "lid"}, ["L-1"]),
        ({"part": "Nothing"}, []),
        ({"search": "hc-2"}, ["C-2"]),
        ({"since": date.today(), "until": date.today()}, ["007", "C-2", "L-1"]),
        ({"since": date.today() + timedelta(days=1)}, []),
        ({"until": date.today() - timedelta(days=1)}, []),
    ],
)
def test_the_shell_and_the_library_list_the_same_lots(lots, filters, expected):
    shell = lots.json("lots", *(f"--{name}={value}" for name, value in filters.items()))
    assert shell == [asdict(each) for each in api.lots(**filters)]
    assert [each["lot"] for each in shell] == expected


def test_a_disposition_with_its_quantities(lots):
    line = f"disposition 007 sorted --good 480 --scrapped 20 --nonconformance NCR-17 {SIGNED}"
    assert lots.run(line) == 0
    assert "Sorted (Good: 480, Scrapped: 20, Nonconformance no. NCR-17). Signed by Lead" in lots.out
    (lot,) = api.lots(search="ncr-17")
    assert (lot.status, lot.disposition, lot.good, lot.scrapped) == ("reject", "sorted", 480, 20)
    assert [each["lot"] for each in lots.json("lots --awaiting-disposition")] == ["L-1"]
    (waiting,) = api.lots(awaiting_disposition=True)
    done = api.disposition(tag_code(waiting.id), "returned", quantity=500, by="Lead", reason="Bad")
    assert (done.quantity, list(api.lots(awaiting_disposition=True))) == (500, [])


@pytest.mark.parametrize(
    ("line", "words"),
    [
        (f"disposition C-2 scrapped {SIGNED}", "Only a rejected lot"),
        (f"disposition X-9 scrapped {SIGNED}", 'no lot "X-9"'),
        (f"disposition 007 sorted --good 490 --scrapped 20 {SIGNED}", "come to 510"),
        (f"disposition 007 returned --good 5 {SIGNED}", "Any other has one quantity"),
        (f"disposition 007 returned --quantity -5 {SIGNED}", "--quantity"),
        ("disposition 007 returned --by Lead --reason 12", "a name and a reason"),
        ("lots --since 03/04/2026", "Write it as 2026-03-31"),
        ("lots --since 2026-05-01 --until 2026-04-01", "--since is after --until"),
        ("lots --status good", "not one of"),
        ("suppliers -o card.docx", ".pdf, .xlsx or .csv"),
        ("report C-2 --hold-tag -o tag.pdf", "Only a rejected lot"),
        ("receive Cap.asplan --lot N --inspector A --detail Colour=red", "It has: Heat no."),
        ("receive Cap.asplan --lot N --inspector A --detail red", "NAME=TEXT"),
    ],
)
def test_refusals_change_nothing(lots, line, words):
    before = list(api.lots())
    assert words in lots.refusal(line)
    assert list(api.lots()) == before


def test_a_disposition_never_guesses_between_two_rejected_lots(lots):
    api.record("Lid.asplan", nonconforming=3, lot="007", inspector="Ann")
    assert "2 rejected lots have the number" in lots.refusal(f"disposition 007 scrapped {SIGNED}")


def test_an_overdue_gauge_is_a_query_that_strict_refuses(lots):
    given = {"nonconforming": 0, "lot": "C-3", "inspector": "Ann", "gauge": "old"}
    with pytest.raises(api.InputError, match="calibration of gauge OLD was due on 2020-01-01"):
        api.record("Cap.asplan", strict=True, **given)
    assert list(api.lots(search="C-3")) == []
    result = api.record("Cap.asplan", **given)
    (lot,) = api.lots(search="C-3")
    assert (lot.id, lot.gauge, lot.queries) == (result.id, "old", result.queries)
    assert len(result.queries) == 1


def test_the_scorecard_as_text_json_and_files(lots):
    assert lots.run("suppliers") == 0
    assert lots.out.splitlines()[-1].split()[:4] == ["Total", "3", "2", "67%"]
    shell = lots.json("suppliers -o card.xlsx")
    assert shell == json.loads(json.dumps(asdict(api.suppliers())))
    assert (shell["total"]["ppm"], len(shell["months"])) == (pytest.approx(50_000), 1)
    book = openpyxl.load_workbook("card.xlsx")
    first = book["Suppliers"]["A2"]
    assert (first.value, first.data_type, book["Months"]["A2"].is_date) == (FORMULA, "s", True)
    assert [each.value for each in book["Total"][2]][1:4] == [3, 2, 66.67]


def test_the_scorecard_as_pdf_needs_no_display(lots):
    line = "-m asplan_gui suppliers --supplier Acme -o card.pdf"
    done = run_without_display(*line.split())
    assert (done.returncode, done.stderr) == (0, "")
    text = " ".join(page.extract_text() for page in PdfReader("card.pdf").pages)
    text = " ".join(text.split())
    for words in ("Supplier: Acme", "Acme had 1 of 2 lots rejected", "1.3% to 99%", "Cap"):
        assert words in text


@pytest.mark.parametrize("each_reading", [False, True])
def test_an_export_has_real_dates_a_filter_frozen_headings_and_text_as_text(
    lots, logbook, each_reading
):
    api.disposition("007", "sorted", good=480, scrapped=20, by="Lead", reason="Cracked")
    save_table(export_rows(logbook, Filter(), each_reading=each_reading), Path("lots.xlsx"))
    sheet = openpyxl.load_workbook("lots.xlsx").active
    assert (sheet.freeze_panes, sheet.auto_filter.ref) == ("A2", sheet.dimensions)
    row = {heading.value: cell for heading, cell in zip(sheet[1], sheet[4], strict=True)}
    for name in ("Began", *["Entered"] * each_reading):
        assert abs(row[name].value - datetime.now()) < timedelta(minutes=5)
    number = row["Lot number"]
    assert (number.value, number.number_format, row["Heat no."].value) == ("007", "@", "H007")
    if not each_reading:
        assert (row["Good"].value, row["Scrapped"].value, row["Quantity"].value) == (480, 20, None)
        assert {cell.data_type for line in sheet for cell in line} == {"s", "n", "d"}


@pytest.mark.parametrize("first", ["", "no. 1"])
def test_a_failed_item_without_a_number_is_not_taken_for_a_heading(asplan, first):
    api.save(api.enter(n=3, ac=0, characteristic="Grat"), "cap.asplan")
    Path("m.csv").write_text(f"Teil,Grat\n{first},schlecht\n2,gut\n3,gut\n4,gut\n")
    assert asplan.run("decide cap.asplan m.csv") == 2
    assert 'row 2: "schlecht" has no number beside it' in asplan.err
