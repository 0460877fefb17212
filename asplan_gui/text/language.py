"""Translation of text for users, with no dependence on Qt: the window plugs Qt's lookup in."""

from collections.abc import Callable

# From a text, and the count that chooses its plural form or else -1.
Lookup = Callable[[str, int], str]

_lookups: list[Lookup] = [lambda text, _: text]


def tr(text: str) -> str:
    """The text in the user's language."""
    return _lookups[-1](text, -1)


def tr_n(one: str, many: str, n: int) -> str:
    """The form of a text that suits the count. A translation has all its forms under `many`."""
    translated = _lookups[-1](many, n)
    return one if n == 1 and translated == many else translated


def translate_with(lookup: Lookup) -> None:
    """Look every later text up with this function."""
    _lookups.append(lookup)
