"""Workbooks are read as they are shown, alike in every format."""

import zipfile
from datetime import date

import openpyxl
import pytest
import xlsxwriter

from asplan_gui.core.errors import InputError
from asplan_gui.files.measurements import grid
from asplan_gui.files.measurements.grid import ChoiceNeededError
from tests.builders import decimals, specification
from tests.files import workbooks
from tests.files.reading import asked, values
from tests.files.workbooks import ERROR, Cell, write_ods, write_xls, write_xlsx

DAY = date(2026, 1, 5)


@pytest.fixture(params=[write_xlsx, write_xls, write_ods])
def book(request, tmp_path):
    def write(*column, **sheets):
        request.param(tmp_path / "book", sheets or {"Data": [[cell] for cell in column]})
        return tmp_path / "book"

    return write


def test_numbers_text_numbers_and_dates(book):
    rows = [["Title"], [], ["Day", "Length"], [DAY, 0.1 * 3 * 5], [DAY, -2], [DAY, "30,25"]]
    assert values(book(Notes=[["none"]], Data=rows)) == decimals(1.5, -2, 30.25)


@pytest.mark.parametrize(
    ("cell", "cause"),
    [
        (ERROR, 'Row 2: "#DIV/0!"'),
        (DAY, 'Row 2: "2026-01-05'),
        (Cell(formula="A1*2"), "Row 2.*UNCALCULATED"),
        (Cell(1.9, hides_row=True), "Rows 2 are hidden"),
        (Cell(1.9, '0.0" in"'), "Row 2.*not in mm"),
        (Cell(1.9, '0.0\\"'), "Row 2.*not in mm"),
    ],
)
def test_a_cell_that_is_no_plain_reading_is_named(book, cell, cause):
    with pytest.raises(InputError, match=cause):
        values(book(1.5, cell, 2.5), specification(unit="mm"))


def test_a_value_under_a_merged_cell(book):
    with pytest.raises(ChoiceNeededError, match="Rows 3 have a value under a merged cell"):
        values(book(1.5, Cell(1.7, spans=2), 1.9, 2.5))
    assert "merged with the next" in asked(book(1.5, Cell(1.7, spans=2), None, 2.5))


def test_a_merged_name_holds_for_all_its_rows(book):
    rows = [["Feature", "Actual"], [Cell("Bore", spans=2), 1.5], [None, 2.5], ["Pin", 7]]
    path, bore = book(Data=rows), specification(characteristic="Bore")
    assert (values(path, bore), asked(path, bore)) == (decimals(1.5, 2.5), "")


def test_a_value_that_is_struck_out(book):
    assert "Rows 2 have a value that is struck out" in asked(book(1.5, Cell(1.7, struck=True), 2.6))


def test_a_value_with_a_comment(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "book") as book:
        sheet = book.add_worksheet()
        sheet.write_column("A1", [1.5, 1.7, 2.6])
        sheet.write_comment("A3", "Do not use")
    assert "Rows 3" in asked(tmp_path / "book")


def test_a_total_with_no_label(book):
    path = book(1.5, 2.5, 3.25, Cell(2.4, formula="AVERAGE(A1:A3)"))
    with pytest.raises(InputError, match="Row 4"):
        values(path)
    assert values(path, dropped=frozenset({4})) == decimals(1.5, 2.5, 3.25)


def test_percentages_are_read_as_shown(book):
    path = book(Cell(0.0561, "0.00%"), Cell(0.043, "0.00%"))
    in_percent, without_unit = specification(usl=5, unit="%"), specification(usl=5)
    assert (values(path, in_percent), asked(path, in_percent)) == (decimals(5.61, 4.3), "")
    assert values(path, without_unit) == decimals(5.61, 4.3)
    assert "shown in percent" in asked(path, without_unit)
    with pytest.raises(InputError, match="not in mm"):
        values(path, specification(usl=5, unit="mm"))


def test_formatted_blank_cells_are_nothing(book):
    blank = Cell(style="0.00")
    path = book(Data=[[1.5, blank], [2.5, blank], *[[blank, blank]] * 50])
    assert (values(path), asked(path)) == (decimals(1.5, 2.5), "")


def test_two_sheets_are_asked_about(book):
    path = book(Old=[[1], [2]], New=[[1.234], [4]])
    with pytest.raises(ChoiceNeededError, match='"Old", "New"'):
        values(path)
    assert values(path, sheet="new") == decimals(1.234, 4)


def test_a_file_cut_short(book):
    path = book(1, 2)
    path.write_bytes(path.read_bytes()[:300])
    with pytest.raises(InputError, match="damaged"):
        values(path)


def test_strict_open_xml(tmp_path):
    def strict(_, data):
        old = b"schemas.openxmlformats.org/"
        data = data.replace(old + b"spreadsheetml/2006", b"purl.oclc.org/ooxml/spreadsheetml")
        return data.replace(old + b"officeDocument/2006", b"purl.oclc.org/ooxml/officeDocument")

    write_xlsx(tmp_path / "book", {"Data": [["Length"], [1.5], [2.5]]})
    workbooks.rewrite(tmp_path / "book", strict)
    assert values(tmp_path / "book") == decimals(1.5, 2.5)


def test_a_formula_saved_with_no_result_at_all(tmp_path):
    book = openpyxl.Workbook()
    for cell in (1.5, "=A1*2", 2.5):
        book.active.append([cell])
    book.save(tmp_path / "book.xlsx")
    with pytest.raises(InputError, match=r"Row 2.*UNCALCULATED"):
        values(tmp_path / "book.xlsx")


def test_the_limits(tmp_path):
    path = tmp_path / "big"
    path.write_bytes(b"1" * (grid.MAX_FILE_BYTES + 1))
    with pytest.raises(InputError, match="too large"):
        values(path)
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("xl/sheet.xml", bytes(grid.MAX_UNPACKED_BYTES + 1))
    with pytest.raises(InputError, match="once unpacked"):
        values(path)
    for write in (
        lambda: path.write_text("1\n" * (grid.MAX_ROWS + 1)),
        lambda: path.write_text("1 " * (grid.MAX_COLUMNS + 1)),
        lambda: write_ods(path, {"Data": [[1]]}, repeats=10**9),
        lambda: workbooks.write_wide_row(path, grid.MAX_COLUMNS + 2000),
        lambda: workbooks.write_shared_strings(path, grid.MAX_CELLS + 1000),
    ):
        write()
        with pytest.raises(InputError, match="200,000 rows"):
            values(path)
