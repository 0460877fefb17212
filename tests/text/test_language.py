import ast
import gettext
import re
from decimal import Decimal
from pathlib import Path

import pytest
from babel.messages.pofile import read_po, write_po

import asplan_gui
from asplan_gui.text.language import local, speak, tr, trc, trn
from tests import messages


@pytest.fixture(autouse=True)
def english():
    yield
    speak(gettext.NullTranslations(), ".")


@pytest.fixture(scope="module")
def template():
    return messages.extracted()


@pytest.mark.parametrize(("n", "text"), [(0, "0 items"), (1, "1 item"), (2, "2 items")])
def test_english_plurals(n, text):
    assert trn("{n} item", "{n} items", "n").format(n=n) == text


def test_a_new_language_has_its_own_plurals_and_contexts_and_falls_back_to_english(
    tmp_path, template
):
    messages.main(tmp_path, ["pl"], template)
    with (path := tmp_path / "pl/LC_MESSAGES/asplan.po").open("rb") as file:
        catalogue = read_po(file)
    catalogue["Measure {n} item"].string = ("{n} sztuka", "{n} sztuki", "{n} sztuk")
    catalogue.get("Normal", "severity").string = "Normalna"
    catalogue.get("Normal", "distribution").string = "Normalny"
    with path.open("wb") as file:
        write_po(file, catalogue)
    messages.main(tmp_path, [], template)
    speak(gettext.translation("asplan", tmp_path, ["pl"]), ",")
    text = trn("Measure {n} item", "Measure {n} items", "n")
    assert [text.format(n=n) for n in (1, 3, 5)] == ["1 sztuka", "3 sztuki", "5 sztuk"]
    assert [trc(each, "Normal") for each in ("severity", "distribution")] == [
        "Normalna",
        "Normalny",
    ]
    assert trn("Inspect {n} item", "Inspect {n} items", "n").format(n=1) == "Inspect 1 item"


def test_numbers_take_the_comma_where_they_fill_a_blank_and_nowhere_else():
    speak(gettext.NullTranslations(), ",")
    text = tr("{part}: {k} and {p:.1%}, by clause 4.2")
    assert text.format(part="P-1.2", k=Decimal("1.8683"), p=0.25) == (
        "P-1.2: 1,8683 and 25,0%, by clause 4.2"
    )
    assert local("12,345.6") == "12\u202f345,6"


def test_babel_extracts_every_text_with_its_plural_and_its_context(template):
    calls = [
        (node.func.id, [getattr(each, "value", None) for each in node.args])
        for path in Path(asplan_gui.__path__[0]).rglob("*.py")
        for node in ast.walk(ast.parse(path.read_text("utf-8")))
        if isinstance(node, ast.Call) and getattr(node.func, "id", "") in messages.KEYWORDS
    ]
    wanted = {
        {"tr": (None, args[0]), "trn": (None, tuple(args[:2])), "trc": tuple(args)}[name]
        for name, args in calls
    }
    assert {(each.context, each.id) for each in template if each.id} == wanted
    assert len(wanted) > 1000
    plurals = [args for name, args in calls if name == "trn"]
    assert [many for _, many, blank in plurals if not re.search(f"{{{blank}[:}}]", many)] == []


def test_no_text_hides_a_plural_or_a_decimal_number_from_the_translator(template):
    texts = [each.id if isinstance(each.id, str) else each.id[1] for each in template]
    hidden = r"\(s\)|(?<![\w{:.,])[0-9]+\.[0-9]"
    assert [text for text in texts if re.search(hidden, text)] == []
