"""The window in a made-up language, whose texts are in brackets and a quarter longer."""

import re

import pytest
from babel.messages.catalog import Catalog
from PySide6.QtCore import QLocale
from PySide6.QtWidgets import (
    QAbstractButton,
    QApplication,
    QComboBox,
    QLabel,
    QMenu,
    QTabBar,
    QWidget,
)

from asplan_gui.ui.common.widgets import OneLine
from asplan_gui.ui.window.languages import follow_locale
from tests import messages
from tests.builders import SLEEVE
from tests.ui.test_finish import screens

# The user's own texts, and names that no language changes.
NOT_OURS = r"Piston ring \(example\)|diameter|Ring|Ann|Sleeve|Bore|Length|Burrs|ring\.asplan|mm"
SYMBOLS = r"\b(AQL|RQL|ASN|AOQ|ATI|OC|Ppk|XLSX|CSV|PDF|PNG|SVG|ASPlan|Ctrl|Alt|Ins|Shift|Ac|Re)\b"
SYMBOLS += "|Strg|English|Deutsch|Español"


def made_up(text):
    return f"[{text}{'ü' * (len(text) // 4)}]"


@pytest.fixture(scope="module")
def catalogues(tmp_path_factory):
    folder, catalogue = tmp_path_factory.mktemp("locale"), Catalog("de", fuzzy=False)
    for each in filter(lambda message: message.id, messages.extracted()):
        text = tuple(map(made_up, each.id)) if each.pluralizable else made_up(each.id)
        catalogue.add(each.id, text, context=each.context)
    messages.compile_to(catalogue, folder / "de/LC_MESSAGES/asplan.po")
    return folder


@pytest.fixture
def foreigner(user, catalogues):
    QLocale.setDefault(QLocale("de_DE"))
    follow_locale(catalogues)
    user.start()
    yield user
    QLocale.setDefault(QLocale("en_US"))
    follow_locale()


def visible(user):
    def every_screen():
        yield from screens(user)
        user.open(SLEEVE, "sleeve")
        yield user.enter("L-2", "12,01", "11,99", "49,97")

    for _ in every_screen():
        user.wait()
        QApplication.processEvents()
        yield from (each for each in user.window.findChildren(QWidget) if each.isVisible())
    yield from user.window.findChildren(QMenu)


def texts_of(widget):
    if isinstance(widget, QMenu):
        return [action.text() for action in widget.actions()]
    if isinstance(widget, QTabBar):
        return [widget.tabText(at) for at in range(widget.count())]
    if isinstance(widget, QComboBox):
        return [widget.itemText(at) for at in range(widget.count())]
    if isinstance(widget, OneLine):
        return [widget.whole]
    return [widget.text()] if isinstance(widget, QLabel | QAbstractButton) else []


def untranslated(text):
    rest = re.sub("<[^>]*>|&\\w+;", " ", text)
    while (shorter := re.sub(r"\[[^][]*\]", " ", rest)) != rest:
        rest = shorter
    return re.findall("[A-Za-z]{2,}", re.sub(f"{NOT_OURS}|{SYMBOLS}", " ", rest))


def is_clipped(widget):
    is_one_line = isinstance(widget, QLabel) and not (
        widget.wordWrap() or isinstance(widget, OneLine)
    )
    if not (is_one_line or isinstance(widget, QAbstractButton)) or "<" in widget.text():
        return False
    return widget.fontMetrics().horizontalAdvance(widget.text().replace("&", "")) > widget.width()


def test_every_screen_is_translated_and_nothing_is_clipped(foreigner):
    texts, clipped = set(), set()
    for widget in visible(foreigner):
        texts |= set(texts_of(widget))
        clipped |= {widget.text()} if is_clipped(widget) else set()
    assert len(texts) > 200
    assert ({text for text in texts if untranslated(text)}, clipped) == (set(), set())


def test_the_two_checks_of_this_file_can_fail(application):
    label = QLabel("[Zu lang] Supplier")
    label.resize(10, 20)
    assert (untranslated(label.text()), is_clipped(label)) == (["Supplier"], True)
