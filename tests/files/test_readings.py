import pytest

from asplan_gui.core.errors import InputError
from asplan_gui.files.readings import AmbiguousCommaError, open_readings, parse_readings
from tests.builders import decimals


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
@pytest.mark.parametrize(
    "text", ["1.5\n-2\n3e1\n", "Länge\r\n1,5\r\n\r\n-2\r\n30", '"1.5"\n"-2"\n"30"', "1.5\t-2\t30\n"]
)
def test_a_column_or_a_row_however_saved(tmp_path, text, encoding):
    (tmp_path / "lot.txt").write_bytes(text.encode(encoding))
    assert open_readings(tmp_path / "lot.txt").values == decimals(1.5, -2, 30)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("1\n\nabc\n3", 'Line 3: "abc" is not a number'),
        ("NaN\n2\n3", "Line 1"),
        ("1\n2\t5\n3", "Line 2"),
        ("1\t\t3", "Value 2"),
        ("1.5\n2,5", "one decimal mark"),
    ],
)
def test_a_fault_names_its_place(text, cause):
    with pytest.raises(InputError, match=cause):
        parse_readings(text)


def test_a_comma_that_could_separate_thousands_is_not_guessed():
    with pytest.raises(AmbiguousCommaError, match=r"1\.234 or 1234"):
        parse_readings("1,234\n987")
    assert parse_readings("1,234\n9", decimal_comma=True).values == decimals(1.234, 9)
    assert parse_readings("1,234\n0,987").values == decimals(1.234, 0.987)
