"""Limits as drawn."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from asplan_gui.core.errors import InputError
from asplan_gui.core.model.tolerance import drawn_text, parse_drawn
from tests.builders import exact


@pytest.mark.parametrize(
    ("text", "lsl", "usl", "unit"),
    [
        ("25 ± 0.05", "24.95", "25.05", ""),
        ("Ø25,00+/-0,05mm", "24.95", "25.05", "mm"),
        ("25 +-.05", "24.95", "25.05", ""),
        ("25 +0.1/−0", "25", "25.1", ""),
        ("25 +0.1 -0.2 µm", "24.8", "25.1", "µm"),
        ("25 0/-0.021", "24.979", "25", ""),
        ("25 -0.02/-0.041", "24.959", "24.98", ""),
        ("25 +0.035/+0.022", "25.022", "25.035", ""),
        ("20 +0.1/0", "20", "20.1", ""),
        ("-5 ± 2 °C", "-7", "-3", "°C"),
        ("24.9 to 25.1", "24.9", "25.1", ""),
        ("24..26", "24", "26", ""),
        ("-3 – -1", "-3", "-1", ""),
        ("max 0.05", None, "0.05", ""),
        ("0.05 mm MAX", None, "0.05", "mm"),
        ("≥ 470 N", "470", None, "N"),
        ("470 min", "470", None, ""),
        ("24.9-25.1", "24.9", "25.1", ""),
        ("25.1/24.9", "24.9", "25.1", ""),
        ("90° ± 0.5°", "89.5", "90.5", "°"),
        ("25 mm ± 0.05", "24.95", "25.05", "mm"),
        ("max 5%", None, "5", "%"),
        ("max 5e-3", None, "0.005", ""),
        ("25 +0.1/\u20130.05", "24.95", "25.1", ""),
        ("", None, None, ""),
    ],
)
def test_a_drawings_forms_are_read_exactly(text, lsl, usl, unit):
    assert parse_drawn(text) == (lsl and exact(lsl), usl and exact(usl), unit)


@pytest.mark.parametrize(
    "text",
    [
        "25",
        "25 +0.1",
        "20 +0.1",
        "250 -0.1",
        "25 -0.1",
        "25 0.1/0.2",
        "25 ± 1%",
        "25 H7",
        "25/0.1",
        "25-0.1",
        "0.5-0.3",
        "max 5e-",
        "25 mm ± 5 µm",
        "25 ± -1",
        "24 to",
        "1.000,5 ± 1",
        "25 +0.10",
    ],
)
def test_a_form_that_could_mean_two_things_is_refused(text):
    with pytest.raises(InputError) as refusal:
        parse_drawn(text)
    assert refusal.value.field == "drawn"


limits = st.none() | st.decimals(-1000, 1000, places=3) | st.integers(-99, 99).map(exact)


@given(limits, limits)
def test_what_is_shown_reads_back_as_the_same_limits(lsl, usl):
    assert parse_drawn(drawn_text(lsl, usl))[:2] == (lsl, usl)
