from decimal import Decimal

import openpyxl
import pytest

from asplan_gui.core.errors import InputError
from asplan_gui.files.tables import save_table
from asplan_gui.system.disk import safe_name

ROWS = [["Lot", "Reading"], ["=1+1", Decimal("-1.50")], ["0012", None]]


def test_text_in_a_csv_file_is_no_formula(tmp_path):
    save_table(ROWS, tmp_path / "a.csv")
    assert (tmp_path / "a.csv").read_text("utf-8-sig") == "Lot,Reading\n'=1+1,-1.50\n0012,\n"


def test_text_in_a_workbook_stays_text(tmp_path):
    save_table(ROWS, tmp_path / "a.xlsx")
    sheet = openpyxl.load_workbook(tmp_path / "a.xlsx").active
    cells = [(sheet[name].value, sheet[name].data_type) for name in ("A2", "B2", "A3")]
    assert cells == [("=1+1", "s"), (-1.5, "n"), ("0012", "s")]


def test_another_ending_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"\.csv or \.xlsx"):
        save_table(ROWS, tmp_path / "a.txt")


def test_text_in_a_file_name_leads_nowhere_else():
    assert safe_name('../A/B\\C:"D"?') == "A B C D"
