"""Figures and users' text as they stand in sentences."""

from collections.abc import Callable, Mapping, Sequence
from decimal import Decimal
from typing import Any

from asplan_gui.core.model import numbers
from asplan_gui.core.model.numbers import EXACT
from asplan_gui.core.model.specification import Specification
from asplan_gui.text.language import Figures, Phrase, local, tr

ONE_PPM = 1e-6
_MOST_DECIMALS, _MOST_DIGITS = 50, 12


def plain(value: Decimal) -> str:
    """Every digit of the value."""
    return local(numbers.plain(value))


def proportion(value: Decimal) -> str:
    """A fraction as 2% or 500 ppm."""
    return local(numbers.proportion(value))


def proportion_in_percent(value: Decimal) -> str:
    """A fraction in percent, as standards write an AQL."""
    return local(numbers.proportion_in_percent(value))


def quoted(text: str) -> str:
    """The user's text for a message: short, on one line and free of control characters."""
    shown = "".join(c if c.isprintable() else " " for c in text[:30])
    return f'"{shown}..."' if len(text) > 30 else f'"{shown}"'


def measure(value: Decimal, specification: Specification) -> str:
    """A value with the part's unit."""
    return f"{plain(value)} {specification.unit}".strip()


def share(fraction: float, digits: int = 3) -> str:
    """A computed fraction or chance, rounded as a person would: 4.51%, 994 ppm, below 1 ppm."""
    if fraction <= 0:
        return "0%"
    if fraction < ONE_PPM:
        return tr("below 1 ppm")
    value = Decimal(f"{fraction:.{digits - 1}e}")
    if fraction < 1 <= value:
        return tr("above {share}").format(share=f"{plain(100 - Decimal(1).scaleb(2 - digits))}%")
    if value < Decimal("0.001"):
        return f"{plain(value.scaleb(6))} ppm"
    return f"{plain(value.scaleb(2))}%"


def digits_apart(fraction: float, bounds: Sequence[float], least: int = 3) -> int:
    """The digits with which `share` shows the fraction to differ from each bound."""
    for digits in range(least, _MOST_DIGITS):
        if all(share(fraction, digits) != share(bound, digits) for bound in bounds):
            return digits
    return least


def faithfully(value: Decimal, bounds: Sequence[Decimal], decimals: int) -> str:
    """The value, with enough decimals to stay on its own side of each bound."""
    while decimals < _MOST_DECIMALS and any(
        rounded(value, decimals).compare(bound) != value.compare(bound) for bound in bounds
    ):
        decimals += 1
    return plain(rounded(value, decimals))


def rounded(value: Decimal, decimals: int) -> Decimal:
    """The value to so many decimals, however large it is."""
    return value.quantize(Decimal(1).scaleb(-decimals), context=EXACT)


class _Figures(Figures):
    def format_field(self, value: Any, format_spec: str) -> Any:
        forms: dict[str, Callable[[Any], str]] = {
            "plain": plain,
            "proportion": proportion,
            "quoted": quoted,
            "share": share,
        }
        return (
            forms[format_spec](value)
            if format_spec in forms
            else super().format_field(value, format_spec)
        )


def filled(template: str, figures: Mapping[str, object]) -> str:
    """Like `str.format`, with more formats: plain, proportion, quoted and share."""
    text = template.suited_to(figures) if isinstance(template, Phrase) else template
    return _Figures().vformat(text, (), figures)


def first_names(names: Sequence[str], most: int = 30) -> str:
    """The names with commas between them, and an ellipsis in place of any beyond `most`."""
    return ", ".join(names[:most]) + ", …" * (len(names) > most)
