"""Polynomials and powers of arrays, with no more temporary arrays than they need."""

from collections.abc import Iterable

from asplan_gui.core.arrays import Floats


def horner(coefficients: Iterable[Floats], x: Floats) -> Floats:
    """A polynomial from two or more coefficients, highest first, which broadcast to `x`."""
    remaining = iter(coefficients)
    value = next(remaining) * x
    value += next(remaining)
    for each in remaining:
        value *= x
        value += each
    return value


def whole_power(x: Floats, exponent: int) -> Floats:
    """By squaring, which is several times faster than a logarithm and an exponential."""
    value = x.copy() if exponent else x**0
    for digit in f"{exponent:b}"[1:]:
        value *= value
        if digit == "1":
            value *= x
    return value
