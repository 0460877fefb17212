"""Translation, plurals and the decimal mark, with no dependence on Qt.

The window plugs in Qt's lookup and the user's mark. The shell keeps English and the point.
"""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from string import Formatter
from typing import Any

# From a text, and the count that chooses its plural form or else -1.
Lookup = Callable[[str, int], str]

_COUNTED = re.compile(r"\{(\w+)[^}]*\} (?:\w+ )?\w+\(s\)")
_DECIMAL = re.compile(r"(?<![\w{:.,])([0-9]+)\.(?=[0-9])")
_WITH_COMMA = str.maketrans(".,", ",\u202f")


@dataclass
class _Language:
    lookup: Lookup = lambda text, _: text
    has_comma: bool = False


_language = _Language()


class Figures(Formatter):
    """Writes numbers with the user's decimal mark, and leaves the user's own texts alone."""

    def format_field(self, value: Any, format_spec: str) -> Any:
        text = format(value, format_spec)
        return local(text) if isinstance(value, float | int | Decimal) else text


class Phrase(str):
    """A translated text with blanks. "{n} item(s)" takes the form that suits what fills `n`."""

    source: str

    def format(self, *values: object, **named: object) -> str:
        """Fill the blanks."""
        text = self.suited_to(values, named)
        return (
            Figures().vformat(text, values, named)
            if _language.has_comma
            else text.format(*values, **named)
        )

    def suited_to(self, values: Sequence[object], named: Mapping[str, object]) -> str:
        """The text in the form for its counts. A translation goes by the first of them."""

        def count(found: re.Match[str]) -> int:
            value = str(values[int(found[1])] if found[1].isdigit() else named[found[1]])
            return int(value) if value.isdigit() else 2

        if (first := _COUNTED.search(self.source)) is None:
            return str(self)
        text = _looked_up(self.source, count(first))
        return _COUNTED.sub(lambda found: found[0][:-3] + "s" * (count(found) != 1), text)


def tr(text: str) -> str:
    """The text in the user's language."""
    if "{" not in text:
        return _looked_up(text, -1)
    phrase = Phrase(
        _looked_up(text, -1).replace("(s)", "s") if _COUNTED.search(text) else _looked_up(text, -1)
    )
    phrase.source = text
    return phrase


def local(number: str) -> str:
    """A number that was written with a point, with the user's decimal mark."""
    return number.translate(_WITH_COMMA) if _language.has_comma else number


def speak(lookup: Lookup, decimal_mark: str) -> None:
    """Look every later text up with this function, and write numbers with this mark."""
    _language.lookup, _language.has_comma = lookup, decimal_mark == ","


def _looked_up(text: str, count: int) -> str:
    text = _language.lookup(text, count)
    return _DECIMAL.sub(r"\1,", text) if _language.has_comma else text
