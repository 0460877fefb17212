"""The catalogues that are shipped, and the choice between them."""

import gettext

import pytest
from babel.messages.catalog import Catalog
from babel.messages.pofile import read_po
from pypdf import PdfReader
from PySide6.QtCore import QLocale
from PySide6.QtWidgets import QApplication, QDialogButtonBox

from asplan_gui.files.measurements.vocabulary import passes
from asplan_gui.services.records.history import history
from asplan_gui.system.locations import resource
from asplan_gui.text.language import sentences, tr
from asplan_gui.ui.reports.help_pages import NAMES, HelpPage
from asplan_gui.ui.reports.pages import Paper, save_pdf
from asplan_gui.ui.window.application import open_settings
from asplan_gui.ui.window.languages import follow_locale, languages
from asplan_gui.ui.window.menus import Place
from tests import messages
from tests.builders import SLEEVE, single

TRANSLATED = ["de", "es", "zh_CN"]


@pytest.fixture(autouse=True)
def english_afterwards(application):
    yield
    QLocale.setDefault(QLocale("en_US"))
    follow_locale(chosen="en")


@pytest.mark.parametrize("code", languages()[1:])
def test_a_catalogue_has_no_broken_blank_or_plural_and_is_compiled(code, tmp_path):
    path = resource(f"locale/{code}/LC_MESSAGES/asplan.po")
    with path.open("rb") as file:
        catalogue = read_po(file)
    assert list(messages.faults_in(catalogue)) == []
    messages.compile_to(catalogue, fresh := tmp_path / "asplan.mo")
    with fresh.open("rb") as new, path.with_suffix(".mo").open("rb") as shipped:
        assert gettext.GNUTranslations(new)._catalog == gettext.GNUTranslations(shipped)._catalog


@pytest.mark.parametrize(
    ("english", "german", "fault"),
    [
        ("Lot {lot}", "Los {los}", "blanks differ"),
        ("Lot {lot}", "Los {lot", "blanks differ"),
        ("At {aql:proportion}", "Bei {aql}", "blanks differ"),
        (("{n} lot", "{n} lots"), ("{n} Los", ""), "plural form"),
        (("One lot", "{n} lots"), ("Ein Los", "Lose"), "blanks differ"),
        ("&Print", "&Drucken", "key after"),
    ],
)
def test_a_broken_translation_is_found(english, german, fault):
    catalogue = Catalog("de")
    catalogue.add(english, german)
    assert fault in " ".join(messages.faults_in(catalogue))


@pytest.mark.parametrize(
    ("system", "chosen", "variable", "spoken"),
    [
        ("de_AT", "", "", "de"),
        ("es_MX", "", "", "es"),
        ("zh_SG", "", "", "zh_CN"),
        ("zh_TW", "", "", "en"),
        ("fr_FR", "", "", "en"),
        ("de_DE", "en", "", "en"),
        ("de_DE", "gone", "", "de"),
        ("de_DE", "es", "zh_CN", "zh_CN"),
    ],
)
def test_the_language_follows_the_system_unless_one_is_chosen(
    monkeypatch, system, chosen, variable, spoken
):
    monkeypatch.setenv("ASPLAN_LANGUAGE", variable)
    QLocale.setDefault(QLocale(system))
    assert follow_locale(chosen=chosen) == spoken
    box = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
    assert (tr("ACCEPT"), box.buttons()[0].text().replace("&", "")) == {
        "en": ("ACCEPT", "Cancel"),
        "de": ("ANNEHMEN", "Abbrechen"),
        "es": ("ACEPTAR", "Cancelar"),
        "zh_CN": ("接收", "取消"),
    }[spoken]
    assert tr("A text that no catalogue has") == "A text that no catalogue has"
    monkeypatch.delenv("ASPLAN_LANGUAGE")


def test_the_menu_offers_each_language_and_says_who_translated(user, home):
    actions = {each.text(): each for each in user.window.menus.languages.actions()}
    assert {"English", "Deutsch", "Español", "简体中文"} < set(actions)
    assert "The translations are model-translated." in actions
    actions["Deutsch"].trigger()
    assert "next start" in user.told()
    assert open_settings(home).value("language") == "de"


@pytest.mark.bench_only
def test_a_lot_recorded_in_german_opens_in_chinese(user):
    QLocale.setDefault(QLocale("de_DE"))
    follow_locale()
    user.open(SLEEVE, "sleeve")
    user.enter("L-1", "Ann", "12,01", "49,97")
    user.press("F12")
    german, steps = user.record, [step.what for step in history(user.record)]
    QLocale.setDefault(QLocale("zh_CN"))
    follow_locale()
    user.start()
    user.window.go_to(Place.RECORDS)
    user.wait()
    chinese = user.window.records.record
    assert (chinese.events, chinese.status) == (german.events, german.status)
    assert [len(view.entries) for view in chinese.views] == [1, 1, 1]
    assert [step.what for step in history(chinese)] != steps


@pytest.mark.bench_only
def test_a_suggested_reading_has_the_users_decimal_mark(user):
    QLocale.setDefault(QLocale("de_DE"))
    follow_locale()
    user.open(single(5, 1.5, lsl="9.95", usl="10.05"))
    user.enter("L-1", "Ann", "10,012", "9,994", "10,003", "99,87")
    assert user.answers[0].startswith("9,987 verwenden")


@pytest.mark.parametrize("code", TRANSLATED)
def test_a_file_may_say_pass_and_fail_as_the_buttons_do(code):
    follow_locale(chosen=code)
    assert (passes(tr("Pass")), passes(tr("Fail"))) == (True, False)


def test_chinese_sentences_have_no_space_between_them():
    assert sentences("版次 1。", "测量 6 件。") == "版次 1。测量 6 件。"


@pytest.mark.parametrize("code", ["en", *TRANSLATED])
def test_the_help_has_each_page_and_the_benchs_prints_as_one(code, tmp_path):
    follow_locale(chosen=code)
    assert {path.stem for path in resource(f"help/{code}").glob("*.md")} == set(NAMES)
    pages = [HelpPage(name).pages() for name in NAMES]
    assert [image.isNull() for each in pages for image in each.images] == [False] * 3
    save_pdf(pages[0], tmp_path / "bench.pdf", Paper.LETTER)
    assert len(PdfReader(tmp_path / "bench.pdf").pages) == 1


def test_the_form_widens_for_a_long_label_among_its_options(user):
    user.form.specification.rejects_outside.setText("Zurückweisen " * 6)
    user.form.more.unfold()
    for _ in range(5):
        QApplication.processEvents()
    assert user.form.minimumSizeHint().width() <= user.form.parentWidget().width()
