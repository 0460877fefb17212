"""Units, and the formats of measuring machines, beyond the cases that tests/cli runs."""

from decimal import Decimal

import pytest

from asplan_gui.core.errors import InputError
from asplan_gui.core.model.units import Likeness, converted, likeness
from asplan_gui.files.measurements.grid import ChoiceNeededError
from tests.builders import decimals, specification
from tests.files.reading import asked, found, values

BORE = specification(lsl=11.9, usl=12.1, characteristic="Bore", unit="mm")
DESCRIPTION = (
    "K0100 3\nK1001 P-1\nK2002/1 Burrs\nK2004/1 1\nK2002/2 Length\nK2142/0 mm\n"
    "K2002/3 Bore\nK2110/3 11,9\nK2111/3 12,1\n"
)


def part(bore, attribute="0"):
    return f"1000\x140\x0f40.1\x140\x0f{bore}\x14{attribute}\x1401.01.2026/10:00:00\x14\x14#B7\n"


@pytest.mark.parametrize(
    ("unit", "wanted", "expected"),
    [
        *((a, b, Likeness.SAME) for a, b in [("MM", "mm"), ("um", "µm"), ("N/mm²", "MPa")]),
        *((a, b, Likeness.SAME) for a, b in [("Nm", "N·m"), ("gr", "g"), ("IN", "inch")]),
        *((a, b, Likeness.CONVERTIBLE) for a, b in [("mil", "mm"), ("lbFin", "Nm"), ("°F", "°C")]),
        *((a, b, Likeness.CONVERTIBLE) for a, b in [("mΩ", "MΩ"), ("mPa", "MPa"), ("ppm", "%")]),
        *((a, b, Likeness.OTHER) for a, b in [("nm", "Nm"), ("°", "%"), ("kg", "N")]),
        *((a, b, Likeness.OTHER) for a, b in [("dBm", "mW"), ("W", "dBW"), ("dB", "%")]),
        *((a, b, Likeness.OTHER) for a, b in [("MV", "V"), ("MA", "A"), ("MW", "kW")]),
        ("MV", "mV", Likeness.SAME),
        ("HRC", "HRC", Likeness.SAME),
        ("HRB", "HRC", Likeness.UNKNOWN),
        ("9**9**9", "mm", Likeness.UNKNOWN),
    ],
)
def test_units_are_compared_by_meaning(unit, wanted, expected):
    assert likeness(unit, wanted) is expected


@pytest.mark.parametrize(
    ("value", "unit", "wanted", "expected"),
    [
        ("0.4729", "in", "mm", "12.01166"),
        ("212", "°F", "°C", "100"),
        ("2", "mil", "µm", "50.8"),
        ("10.00", "lbFin", "Nm", "1.129848"),
        ("12012", "µm", "mm", "12.012"),
    ],
)
def test_conversions(value, unit, wanted, expected):
    assert converted(Decimal(value), unit, wanted) == Decimal(expected)


@pytest.mark.parametrize(
    "form",
    [
        "Bore (@)\n0.5\n0.25",
        "Bore [@]\n0.5\n0.25",
        "Bore, @\n0.5\n0.25",
        "Bore/@\n0.5\n0.25",
        "No;Bore\n-;@\n1;0.5\n2;0.25",
        "Bore;Unit\n0.5;@\n0.25;@",
        "0.5;@\n0.25;@",
        "Bore\n0.5 @\n0.25 @",
        "Unit: @\nBore\n0.5\n0.25",
        "All values in @\nNo;Bore\n1;0.5\n2;0.25",
    ],
)
def test_a_unit_wherever_it_stands(form):
    same, other = form.replace("@", "MM"), form.replace("@", "inch")
    assert (values(same, BORE), asked(same, BORE)) == (decimals(0.5, 0.25), "")
    with pytest.raises(ChoiceNeededError) as query:
        values(other, BORE)
    readings = found(other, BORE, convert=True).readings
    assert (query.value.field, readings[0].typed) == ("convert", "0.5 inch")
    assert [reading.value for reading in readings] == decimals(12.7, 6.35)
    with pytest.raises(InputError, match="mm"):
        values(form.replace("@", "kg"), BORE, convert=True)


def test_an_unknown_unit_is_a_question():
    assert "may name a unit" in asked("Bore (tum)\n12.01\n12.02", BORE)


@pytest.mark.parametrize(("upper", "is_asked"), [("0.4764", False), ("0.4800", True)])
def test_limits_in_another_unit_are_compared_too(upper, is_asked):
    text = f"Bore (in);LSL;USL\n0.472;0.4685;{upper}\n0.473;0.4685;{upper}"
    assert ("file's limits" in asked(text, BORE, convert=True)) is is_asked


class TestQdas:
    def test_the_two_notations_mix(self):
        text = DESCRIPTION + part("1.20100000000000E+0001") + "K0001/3 12,02\nK0006/3 B7\n"
        taken = found(text + part(0, 255) + part(12.03) + "K0001/3/1 12.04\n", BORE)
        assert [reading.value for reading in taken.readings] == decimals(12.04, 12.02, 12.03)
        assert (taken.queries, taken.lots) == ([], {"B7"})

    @pytest.mark.parametrize("named", ["a.dfd", "a.DFX"])
    def test_either_half_of_a_pair_opens_both(self, tmp_path, named):
        (tmp_path / "a.dfd").write_text(DESCRIPTION)
        (tmp_path / "a.DFX").write_text(part(12.01) + part(12.02))
        assert values(tmp_path / named, BORE) == decimals(12.01, 12.02)

    def test_half_a_pair(self, tmp_path):
        (tmp_path / "a.dfx").write_text(part(12.01))
        with pytest.raises(InputError, match=r"a\.dfd is not beside it"):
            values(tmp_path / "a.dfx", BORE)

    def test_a_value_with_another_attribute_is_no_reading(self):
        with pytest.raises(InputError, match=r"Row 11 is no reading: invalid \(280\)"):
            values(DESCRIPTION + part(12.01) + part(12.02, 280), BORE)

    def test_other_limits_are_queried(self):
        assert "11.9 to 12.2" in asked(DESCRIPTION.replace("12,1", "12,2") + part(12.01), BORE)

    def test_two_characteristics_of_one_name_are_never_pooled(self):
        text = "K0100 2\nK1001/1 A\nK2002/1 Bore\nK1001/2 B\nK2002/2 Bore\n12.01\x0f12.02\n"
        with pytest.raises(ChoiceNeededError, match="Bore, B no"):
            values(text, BORE)
        assert values(text, BORE, characteristic="Bore, B no. 2") == decimals(12.02)

    def test_another_name_is_asked_for(self):
        text, hole = DESCRIPTION + part(12.01), specification(characteristic="Hole", unit="mm")
        with pytest.raises(ChoiceNeededError, match='"Length", "Bore"'):
            values(text, hole)
        assert values(text, hole, characteristic="Bore") == decimals(12.01)


def test_a_pcdmis_dimension_with_several_axes_is_asked_about():
    def dimension(name, diameter, axes=""):
        return (
            f"DIM {name}= LOCATION OF CIRCLE CIR1  UNITS=MM\n"
            "AX    NOMINAL       +TOL       -TOL       MEAS        DEV     OUTTOL\n"
            f"{axes}D      12.000      0.100      0.100     {diameter}      0.010      0.000 --#-\n"
        )

    report = dimension("BORE", 12.011) + dimension("PIN", 12.055) + dimension("BORE", 12.012)
    assert (values(report, BORE), asked(report, BORE)) == (decimals(12.011, 12.012), "")
    untoleranced = "X      12.000                           12.002      0.002\n"
    both = dimension("BORE", 12.011, untoleranced) * 2
    with pytest.raises(ChoiceNeededError, match='"Bore / X", "Bore / D"'):
        values(both, BORE)
    assert values(both, BORE, characteristic="Bore / D") == decimals(12.011, 12.011)
