import re
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from asplan_gui.core.errors import Fault, InputError, RefusalError
from asplan_gui.core.model.header import Header, next_revision
from asplan_gui.core.model.numbers import parse_count, parse_number, parse_proportion, proportion
from asplan_gui.core.model.origin import Method
from asplan_gui.core.model.requirement import Risks
from asplan_gui.core.plans.variables.plan import VariablesPlan
from asplan_gui.core.plans.variables.stages import Stage
from asplan_gui.text.families.variables import index_definition
from asplan_gui.text.figures import share
from asplan_gui.text.risks import missed_risks
from asplan_gui.text.words import words_of
from tests.builders import decimals, double, requirement, single, specification


@pytest.mark.parametrize(
    ("text", "value"),
    [("62,5", "62.5"), (" −1.5E-3 ", "-0.0015"), ("+.5", "0.5"), ("74.030", "74.030"), ("7.", "7")],
)
def test_numbers_keep_their_digits(text, value):
    assert str(parse_number(text)) == value


@pytest.mark.parametrize(
    "text",
    [
        "",
        "abc",
        "nan",
        "inf",
        "1e400",
        "1e-400",
        "0e999999",
        "1e" + "9" * 30,
        "1_0",
        "1 2",
        "١٢",
        "1,234.5",
        "1.2.3",
        "0x10",
        "1" * 41,
    ],
)
def test_what_is_no_number_is_refused(text):
    with pytest.raises(InputError):
        parse_number(text)


@given(st.decimals(-(10**12), 10**12, places=8), st.sampled_from(".,"), st.sampled_from("fe"))
def test_any_way_of_writing_a_number_reads_back(value, mark, style):
    assert parse_number(format(value, style).replace(".", mark)) == value


@given(st.text("0123456789.,eE+-− naif%", max_size=9))
def test_any_text_is_refused_or_read_as_python_would(text):
    try:
        value = parse_number(text)
    except InputError:
        return
    assert float(value) == float(text.replace(",", ".").replace("−", "-"))


@pytest.mark.parametrize("text", ["0.05%", "500ppm", "500 PPM", "0,05 %", "0.0005", "5e-4"])
def test_proportions(text):
    assert proportion(parse_proportion(text)) == "500 ppm"


@pytest.mark.parametrize("text", ["1,000", "1.000", "-3", "", "²"])
def test_a_sample_size_is_digits_only(text):
    with pytest.raises(InputError):
        parse_count(text)


@pytest.mark.parametrize(
    ("build", "field"),
    [
        (lambda: requirement(0.05, 0.05), "rql"),
        (lambda: requirement(0, 0.05), "aql"),
        (lambda: requirement(0.01, 1), "rql"),
        (lambda: requirement(0.01, 0.05, 0.7, 0.3), "beta"),
        (lambda: requirement(0.01, 0.05, 0), "alpha"),
        (lambda: requirement("NaN", 0.05), "aql"),
        (lambda: single(1, 2), "n"),
        (lambda: single(20_001, 2), "n"),
        (lambda: single(5, 1e7), "k_accept"),
        (lambda: double(5, 5, 2, 1, 1.5), "k_reject"),
        (lambda: specification(sigma=0), "sigma"),
        (lambda: Header("two\nlines"), "part"),
        (lambda: VariablesPlan((Stage(5, Decimal(2), Decimal(1)),)), None),
        (lambda: VariablesPlan(()), "stages"),
    ],
)
def test_invalid_values_name_their_field(build, field):
    with pytest.raises(InputError) as refusal:
        build()
    assert refusal.value.field == field


def test_a_narrowly_missed_risk_is_not_rounded_into_a_met_one():
    plan = single(5, 1, requirement(0.02, 0.05))
    producer, consumer = missed_risks(plan, Risks(0.94999313, 0.10000257, False, False))
    assert "94.999%" in producer
    assert "10.0003%" in consumer


def test_a_unit_with_braces_is_only_text():
    text = index_definition(specification(lsl=-2, sigma=1, unit="{x}"))
    assert text.startswith("Q = (mean + 2) / σ. Here σ = 1 {x}")


@pytest.mark.parametrize("fault", Fault)
def test_every_refusal_has_a_sentence(fault):
    names = "least most value lsl usl aql rql alpha beta n reject accept count size found first"
    figures = dict.fromkeys(
        [*names.split(), "total", "left", "low", "high", "number", "taken"], Decimal(1)
    )
    figures |= dict.fromkeys(["names", "level", "levels", "aqls", "sizes"], "x")
    figures |= {"severity": "tightened", "other": "double"}
    text = str(RefusalError(fault, **figures, text="x", name="aql", method=Method.L5))
    assert text.endswith(".")
    assert fault.name not in text


@pytest.mark.parametrize(
    ("old", "new"), [("1", "2"), ("C", "D"), ("A.09", "A.10"), ("Z", "Z 2"), ("draft", "draft 2")]
)
def test_the_next_revision(old, new):
    assert next_revision(old) == new


@pytest.mark.parametrize(
    ("fraction", "text"),
    [
        (6.729e-13, "below 1 ppm"),
        (1.414e-11, "below 1 ppm"),
        (0.0009944, "994 ppm"),
        (0.0009996, "0.100%"),
        (1e-6, "1.00 ppm"),
        (0.04512, "4.51%"),
        (0.99996, "above 99.9%"),
        (1, "100%"),
        (0, "0%"),
    ],
)
def test_a_share_is_rounded_as_a_person_would(fraction, text):
    assert share(fraction) == text


@pytest.mark.parametrize("k", ["3.2", "4.4", "5.5"])
def test_a_tiny_bound_is_given_as_the_q_of_a_centred_sample(k):
    plan = single(40, k, lsl=-1, usl=1)
    words, cell = words_of(plan), words_of(plan).stage_table(plan)[1][4]
    said = [*words.instruction(plan), cell]
    for s in (0.1, 0.3):
        said += words.explanation(plan, plan.decide(decimals(*[-s, s] * 20)))
    assert not re.search(r"e-[0-9]|0\.0000[0-9]*%", " ".join(said))
    assert cell.startswith("k* = ") == (k != "3.2")
    if k != "3.2":
        centred = float(cell.split()[-1])
        steps = ((39 / 40) ** 0.5 / (centred + x) for x in (0.0002, -0.0002))
        assert [plan.decide(decimals(*[-s, s] * 20)).verdict for s in steps] == ["accept", "reject"]
