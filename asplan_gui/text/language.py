"""Translation of text for users, with no dependence on Qt: the window plugs Qt's lookup in."""

from collections.abc import Callable

_lookup: Callable[[str], str] = str


def tr(text: str) -> str:
    """The text in the user's language."""
    return _lookup(text)


def translate_with(lookup: Callable[[str], str]) -> None:
    """Look every later text up with this function."""
    global _lookup
    _lookup = lookup
