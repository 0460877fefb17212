import ast
import re
from decimal import Decimal
from pathlib import Path

import pytest

import asplan_gui
from asplan_gui.text.language import local, speak, tr


@pytest.fixture(autouse=True)
def english():
    yield
    speak(lambda text, _: text, ".")


@pytest.mark.parametrize(("n", "text"), [(0, "0 items"), (1, "1 item"), (2, "2 items")])
def test_english_plurals(n, text):
    assert tr("{n} item(s)").format(n=n) == text


def test_each_count_has_its_own_form():
    text = tr("{lots} lot(s) of {n} more item(s)")
    assert text.format(lots=1, n=5) == "1 lot of 5 more items"


def test_a_translation_is_chosen_by_the_count():
    forms = {1: "{n} sztuka", 3: "{n} sztuki", 5: "{n} sztuk"}
    speak(lambda text, n: forms.get(n, text), ",")
    assert [tr("{n} item(s)").format(n=n) for n in forms] == ["1 sztuka", "3 sztuki", "5 sztuk"]


def test_numbers_take_the_comma_and_names_keep_their_points():
    speak(lambda text, _: text, ",")
    text = tr("{part}: {k} and {p:.1%}, at most 1.5 times")
    assert text.format(part="P-1.2", k=Decimal("1.8683"), p=0.25) == (
        "P-1.2: 1,8683 and 25,0%, at most 1,5 times"
    )
    assert local("12,345.6") == "12\u202f345,6"


def test_every_text_is_a_literal_that_a_translator_can_find():
    calls = [
        (path.name, node)
        for path in Path(asplan_gui.__path__[0]).rglob("*.py")
        for node in ast.walk(ast.parse(path.read_text("utf-8")))
        if isinstance(node, ast.Call) and getattr(node.func, "id", "") == "tr"
    ]
    computed = [name for name, call in calls if not isinstance(call.args[0], ast.Constant)]
    assert (computed, len(calls) > 1000) == ([], True)
    texts = [call.args[0].value for _, call in calls]
    counted = r"\{\w+[^}]*\} (?:\w+ )?\w+\(s\)"
    assert [text for text in texts if "(s)" in re.sub(counted, "", text)] == []
