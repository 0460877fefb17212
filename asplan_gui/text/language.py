"""Translation by gettext, and the decimal mark.

The window plugs in the user's catalogue and mark. The shell keeps English and the point. Each text
is a whole literal sentence or label. A number with decimals is never part of it, but fills a blank.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from gettext import NullTranslations
from string import Formatter
from typing import Any

_WITH_COMMA = str.maketrans(".,", ",\u202f")


@dataclass
class _Language:
    catalogue: NullTranslations = field(default_factory=NullTranslations)
    has_comma: bool = False
    code: str = "en"


_language = _Language()


class Figures(Formatter):
    """Writes numbers with the user's decimal mark, and leaves the user's own texts alone."""

    def format_field(self, value: Any, format_spec: str) -> Any:
        text = format(value, format_spec)
        return local(text) if isinstance(value, float | int | Decimal) else text


class Phrase(str):
    """A translated text with blanks. A `plural` one has its English forms and its count's blank."""

    plural: tuple[str, str, str] | None = None

    def format(self, *values: object, **named: object) -> str:
        """Fill the blanks."""
        text = self.suited_to(named)
        if _language.has_comma:
            return Figures().vformat(text, values, named)
        return text.format(*values, **named)

    def suited_to(self, named: Mapping[str, object]) -> str:
        """The text in the form that suits its count. A count with decimals takes the form of 2."""
        if self.plural is None:
            return str(self)
        one, many, blank = self.plural
        count = str(named[blank])
        return _language.catalogue.ngettext(one, many, int(count) if count.isdigit() else 2)


def tr(text: str) -> str:
    """The text in the user's language."""
    return _with_blanks(_language.catalogue.gettext(text))


def trc(context: str, text: str) -> str:
    """As `tr`, for a word whose translation depends on its context."""
    return _with_blanks(_language.catalogue.pgettext(context, text))


def trn(one: str, many: str, blank: str) -> str:
    """As `tr`, for a text whose form depends on the count that will fill the `blank`."""
    phrase = Phrase(many)
    phrase.plural = one, many, blank
    return phrase


def sentences(*texts: object) -> str:
    """Join whole sentences. An f-string would hide their texts from Babel."""
    # A Chinese full stop holds its own space.
    return " ".join(filter(None, map(str, texts))).replace("。 ", "。")


def local(number: str) -> str:
    """A number that was written with a point, with the user's decimal mark."""
    return number.translate(_WITH_COMMA) if _language.has_comma else number


def speak(catalogue: NullTranslations, decimal_mark: str, code: str = "en") -> None:
    """Look every later text up in this catalogue, and write numbers with this mark."""
    _language.catalogue, _language.has_comma = catalogue, decimal_mark == ","
    _language.code = code


def language_code() -> str:
    """The code of the language that is spoken, such as de or zh_CN."""
    return _language.code


def _with_blanks(text: str) -> str:
    return Phrase(text) if "{" in text else text
