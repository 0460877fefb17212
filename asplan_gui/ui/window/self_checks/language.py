"""Speak German for a moment. All the other checks are made in English."""

import os
from collections.abc import Iterator
from contextlib import contextmanager

from PySide6.QtCore import QCoreApplication, QLocale

from asplan_gui.text.language import tr
from asplan_gui.ui.reports.help_pages import NAMES, HelpPage
from asplan_gui.ui.window.languages import follow_locale
from asplan_gui.ui.window.self_checks.check import Check

_VARIABLE = "ASPLAN_LANGUAGE"


@contextmanager
def wishing_for(code: str) -> Iterator[None]:
    """Make `follow_locale` choose this language and its decimal mark, whatever the user's are."""
    wish, locale = os.environ.pop(_VARIABLE, None), QLocale()
    QLocale.setDefault(QLocale(code))
    try:
        yield
    finally:
        QLocale.setDefault(locale)
        if wish is not None:
            os.environ[_VARIABLE] = wish


def language_checks() -> Iterator[Check]:
    """English is spoken again before the first check is given."""
    page = HelpPage(NAMES[0])
    english_title = page.title
    try:
        with wishing_for("de"):
            follow_locale()
            ours, qts = _words()
            title, pictures = page.title, page.pages().images
    finally:
        follow_locale()
    yield Check("the German catalogue is loaded", "Sprache" in ours)
    yield Check("Qt's own dialogs are in German", qts == "Abbrechen")
    yield Check(
        "a page of the help is in German, with its picture",
        title != english_title and bool(pictures) and not any(x.isNull() for x in pictures),
    )
    yield Check("English is spoken again", _words() == ("&Language", "Cancel"))


def _words() -> tuple[str, str]:
    return tr("&Language"), QCoreApplication.translate("QPlatformTheme", "Cancel")
