"""Which language the window speaks: the variable's, the chosen one, or the system's."""

import gettext
import os
from functools import cache
from pathlib import Path

from PySide6.QtCore import QCoreApplication, QLibraryInfo, QLocale, QTranslator

from asplan_gui.system.locations import resource
from asplan_gui.text.language import speak

ENGLISH = "en"


def languages(catalogues: Path | None = None) -> list[str]:
    """English, and the code of each catalogue."""
    found = (catalogues or resource("locale")).glob("*/LC_MESSAGES/asplan.mo")
    return [ENGLISH, *sorted(path.parents[1].name for path in found)]


def native_name(code: str) -> str:
    """The language's name in that language, without its country's."""
    names = {ENGLISH: "English", "es": "Español"}
    return names.get(code) or QLocale(code).nativeLanguageName().capitalize()


def follow_locale(catalogues: Path | None = None, chosen: str = "") -> str:
    """Speak a language, also in Qt's own dialogs, and return its code.

    The decimal mark is the system's in every language, since that is what its keyboard types.
    """
    # Qt ends every Chinese list with a bare zh, which would mean simplified.
    systems = [each for each in QLocale().uiLanguages() if each != "zh"]
    wishes = [os.environ.get("ASPLAN_LANGUAGE", ""), chosen, *systems]
    known = {_kind(code): code for code in languages(catalogues)}
    code = next((known[_kind(each)] for each in wishes if each and _kind(each) in known), ENGLISH)
    folder = catalogues or resource("locale")
    speak(
        gettext.translation("asplan", folder, [code], fallback=True), QLocale().decimalPoint(), code
    )
    QCoreApplication.removeTranslator(_qt_texts())
    qt_folder = QLibraryInfo.path(QLibraryInfo.LibraryPath.TranslationsPath)
    if code != ENGLISH and _qt_texts().load(f"qtbase_{code}", qt_folder):
        QCoreApplication.installTranslator(_qt_texts())
    return code


def _kind(name: str) -> tuple[QLocale.Language, QLocale.Script]:
    """Austria reads German and Singapore simplified Chinese, but Taiwan does not."""
    return QLocale(name).language(), QLocale(name).script()


@cache
def _qt_texts() -> QTranslator:
    return QTranslator()
