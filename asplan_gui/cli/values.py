"""From the text of options to the core's values, with errors that name the option."""

from argparse import Namespace
from collections.abc import Callable
from decimal import Decimal
from typing import TypeVar

from asplan_gui.core.errors import InputError
from asplan_gui.core.model.estimate import constant_for
from asplan_gui.core.model.numbers import (
    ambiguous_mark,
    parse_count,
    parse_number,
    parse_proportion,
    split_unit,
)
from asplan_gui.core.model.origin import Criterion, Method, Origin
from asplan_gui.core.model.plan import Stages, double_stages, single_stage
from asplan_gui.core.model.requirement import Requirement
from asplan_gui.core.model.specification import Specification
from asplan_gui.text.figures import quoted

T = TypeVar("T")


def option(name: str, text: str, parse: Callable[[str], T]) -> T:
    try:
        return parse(text)
    except InputError as error:
        raise InputError(f"--{name}: {error}") from error


def given(arguments: Namespace, parse: Callable[[str], T], *names: str) -> dict[str, T]:
    texts = {name: getattr(arguments, name) for name in names}
    return {name: option(name, text, parse) for name, text in texts.items() if text is not None}


def fraction(text: str, bare_below: Decimal | None = None) -> Decimal:
    """A proportion from 0 to 1. A bare number from `bare_below` up probably lacks its % sign."""
    value = parse_proportion(text)
    if not split_unit(text)[1] and (value > 1 or (bare_below is not None and value >= bare_below)):
        raise InputError(
            f"a bare number is a fraction, so {quoted(text)} would mean "
            f"{value.scaleb(2):f}%. If you mean {value:f} percent, write {value:f}%."
        )
    if not 0 <= value <= 1:
        raise InputError(f"{quoted(text)} is not from 0% to 100%.")
    return value


def _measure(text: str) -> Decimal:
    if ambiguous_mark(text) == ",":
        raise InputError(
            f"{quoted(text)} is ambiguous. Write {text.replace(',', '.')} "
            f"or {text.replace(',', '')}."
        )
    return parse_number(text)


def requirement_of(arguments: Namespace) -> Requirement | None:
    values = given(arguments, lambda text: fraction(text, Decimal("0.5")), "aql")
    values |= given(arguments, lambda text: fraction(text, Decimal(1)), "rql", "alpha", "beta")
    if not values:
        return None
    if not {"aql", "rql"} <= values.keys():
        raise InputError("a requirement needs both --aql and --rql.")
    return Requirement(**values)


def required(arguments: Namespace) -> Requirement:
    requirement = requirement_of(arguments)
    assert requirement is not None, "the parser requires --aql and --rql"
    return requirement


def origin_of(arguments: Namespace) -> Origin:
    return Origin(Method(arguments.method), Criterion(arguments.minimise), arguments.equal_sizes)


def specification_of(arguments: Namespace) -> Specification:
    return Specification(
        **given(arguments, _measure, "lsl", "usl", "sigma"),
        part=arguments.part,
        characteristic=arguments.characteristic,
        unit=arguments.unit,
    )


def stages_of(arguments: Namespace) -> Stages:
    sizes = [option("n", text, parse_count) for text in arguments.n.split(",")]
    constants = given(arguments, parse_number, "k", "kr1", "ka", "kr2")
    constants |= given(arguments, lambda text: fraction(text, Decimal("0.5")), "m")
    if len(sizes) == 1 and constants.keys() == {"m"}:
        known = arguments.sigma is not None
        return single_stage(sizes[0], constant_for(constants["m"], sizes[0], known))
    if len(sizes) == 1 and constants.keys() == {"k"}:
        return single_stage(sizes[0], constants["k"])
    if len(sizes) == 2 and constants.keys() == {"kr1", "ka", "kr2"}:
        return double_stages(sizes[0], sizes[1], **constants)
    raise InputError(
        "give --n N with --k or --m for a single plan, "
        "or --n N1,N2 with --kr1, --ka and --kr2 for a double plan."
    )
