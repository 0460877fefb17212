"""From options to the core's values, alike for the command line and the library."""

import re
from collections.abc import Callable, Iterable, Mapping
from decimal import Decimal
from functools import cached_property, partial
from typing import Any, TypeVar

from asplan_gui.core.errors import Fault, InputError, RefusalError
from asplan_gui.core.model.header import FIRST_REVISION, Header
from asplan_gui.core.model.numbers import (
    ambiguous_mark,
    parse_count,
    parse_number,
    parse_proportion,
    proportion,
    split_unit,
)
from asplan_gui.core.model.origin import APPROXIMATIONS, Criterion, Method, Origin
from asplan_gui.core.model.receiving import DefectCode, Receiving, SkipLot
from asplan_gui.core.model.requirement import (
    DEFAULT_ALPHA,
    DEFAULT_BETA,
    DefectsRequirement,
    Requirement,
    requirement_of,
)
from asplan_gui.core.model.shape import (
    USUAL_SHAPES,
    PlanType,
    Shape,
    multiple,
)
from asplan_gui.core.model.specification import DefectClass, Distribution, Specification
from asplan_gui.files.measurements.grid import Block, Choice, Range, column_index
from asplan_gui.records.events import Role, Signature
from asplan_gui.services.commands.signing import signed
from asplan_gui.services.design.saving import approved_header
from asplan_gui.services.design.series import parse_series
from asplan_gui.services.records.logbook import Logbook
from asplan_gui.services.records.people import are_people_on
from asplan_gui.text.figures import quoted

T = TypeVar("T")
# A bare AQL or M this large is a percentage that lacks its sign.
BARE_PERCENT = Decimal("0.5")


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


def rate(text: str, bare_below: Decimal | None = None) -> Decimal:
    """Defects an item. With its % sign it is defects per hundred units, and may be above 100."""
    if not (split_unit(text)[1] and (value := parse_proportion(text)) > 1):
        return fraction(text, bare_below)
    if value > (most := DefectsRequirement.worst_quality):
        raise InputError(f"{quoted(text)} is not from 0% to 100%, or to {most:.0%} for defects.")
    return value


def measured(text: str) -> Decimal:
    """A number in the part's unit. 1,500 is refused, since it has two meanings."""
    if ambiguous_mark(text) == ",":
        raise InputError(
            f"{quoted(text)} is ambiguous. Write {text.replace(',', '.')} "
            f"or {text.replace(',', '')}."
        )
    return parse_number(text)


def _range(text: str) -> Range:
    found = re.fullmatch(
        r"([A-Z]{1,3})([1-9][0-9]{0,6}):([A-Z]{1,3})([1-9][0-9]{0,6})?", text.upper()
    )
    if found is None or column_index(found[1]) > column_index(found[3]):
        raise InputError("write the top left and the bottom right cell, as in B2:F9 or B2:B.")
    return Range(
        int(found[2]),
        column_index(found[1]),
        int(found[4]) if found[4] else None,
        column_index(found[3]),
    )


def _rows(text: str) -> range:
    if (found := re.fullmatch(r"\s*([0-9]{1,6})(?:-([0-9]{1,6}))?\s*", text)) is None:
        raise InputError("write rows and runs of rows, as in 3,7-9.")
    return range(int(found[1]), int(found[2] or found[1]) + 1)


class Options:
    """Values by their names in Python. An error names the option as the user wrote it.

    A value is text, a number, or for a list, a sequence or text with commas.
    """

    def __init__(self, values: Mapping[str, object], *, in_shell: bool) -> None:
        self._values, self._in_shell = values, in_shell

    def spelled(self, name: str) -> str:
        """`lot_size` in the library is `--lot-size` in the shell."""
        return f"--{name.replace('_', '-')}" if self._in_shell else name

    def one(self, name: str, parse: Callable[[str], T]) -> T | None:
        """The option's value, or None if it was not given."""
        value = self._values.get(name)
        return None if value is None else self._parsed(name, value, parse)

    def has(self, name: str) -> bool:
        """Whether the option was given. Zero counts as given, and False does not."""
        value = self._values.get(name)
        return value is not None and value is not False

    def several(self, name: str, parse: Callable[[str], T]) -> list[T]:
        """The values of an option that takes a list of at least one."""
        value = self._values[name]
        items = value.split(",") if isinstance(value, str) else value
        try:
            listed = list(items) if isinstance(items, Iterable) else [items]
        except TypeError:
            # A NumPy array of no dimensions claims to be iterable.
            listed = [items]
        return [self._parsed(name, item, parse) for item in listed or [""]]

    def named(self, name: str) -> dict[str, str]:
        """The values of an option that takes a mapping, or in the shell NAME=TEXT many times."""
        value = self._values.get(name) or {}
        if not isinstance(value, Mapping):
            texts = value if self._in_shell and isinstance(value, list) else [""]
            if not all("=" in each for each in texts):
                form = "NAME=TEXT" if self._in_shell else "a mapping from names to texts"
                raise InputError(f"{self.spelled(name)}: give {form}.", name)
            value = dict(each.split("=", 1) for each in texts)
        return {str(key).strip(): str(text).strip() for key, text in value.items()}

    def choice(self, name: str, allowed: Mapping[str, T]) -> T | None:
        """The value that stands for the option's word."""

        def look_up(text: str) -> T:
            if text not in allowed:
                raise InputError(f"{quoted(text)} is not one of {', '.join(allowed)}.")
            return allowed[text]

        return self.one(name, look_up)

    @property
    def shape(self) -> Shape:
        """The shape of the plan type that the `kind` option names."""
        if (kind := self.choice("kind", {each.value: each for each in PlanType})) is None:
            raise InputError(f"kind: give one of {', '.join(PlanType)}.", "kind")
        owners = {
            "stages": PlanType.MULTIPLE,
            "first": PlanType.SEQUENTIAL,
            "most": PlanType.SEQUENTIAL,
        }
        for name, owner in owners.items():
            if kind is not owner and self._values.get(name) is not None:
                raise InputError(f"{self.spelled(name)} applies only to a {owner} plan.", name)
        if kind is not PlanType.MULTIPLE:
            return USUAL_SHAPES[kind]
        if (shape := self.one("stages", lambda text: multiple(parse_count(text)))) is None:
            raise InputError(
                f"a multiple plan needs {self.spelled('stages')}, from 3 to 7.", "stages"
            )
        return shape

    @property
    def origin(self) -> Origin:
        """The method and the criterion to design by."""
        methods = {each.value: each for each in Method if each in (Method.EXACT, *APPROXIMATIONS)}
        method = self.choice("method", methods) or Method.EXACT
        return Origin(
            Method.ZERO_ACCEPTANCE if self.has("zero_acceptance") else method,
            self.choice("minimise", {each.value: each for each in Criterion}) or Criterion.MAX_ASN,
            bool(self._values.get("equal_sizes")),
            self.one("first", parse_count),
            self.one("most", parse_count),
            self._finite_lot,
        )

    def signature(self, needed: Role, person: str, reason: str) -> Signature:
        """A signature for an act that needs this role. With people on, it takes their password."""
        password = self.one("password", str)
        return signed(Signature(person, reason), needed, password, in_shell=self._in_shell)

    @cached_property
    def header(self) -> Header:
        """The part's name and revision. Naming an approver approves the plan as it is made now."""
        name, revision, approver = (
            self.one(each, str) for each in ("part", "revision", "approver")
        )
        header = Header(name or "", revision or FIRST_REVISION, receiving=self.receiving)
        if not approver:
            return header
        with Logbook(only_reads=True) as logbook:
            if not are_people_on(logbook):
                return approved_header(header, approver, None)
        signature = self.signature(Role.ENGINEER, approver, "Approved as it was made")
        return approved_header(header, signature.person, signature)

    @property
    def receiving(self) -> Receiving:
        """Any skip-lot, defect codes and numbers on suppliers' labels."""
        codes, numbers = (
            tuple(self.several(name, str.strip)) if self._values.get(name) else ()
            for name in ("defect_codes", "label_numbers")
        )
        skip_lot = self.one("skip_lot", SkipLot.parse)
        return Receiving(skip_lot, tuple(map(DefectCode.parse, codes)), numbers)

    @property
    def specification(self) -> Specification:
        """The characteristic, its limits and any known σ."""
        numbers = self.given(measured, "lsl", "usl", "sigma", "plausible_min", "plausible_max")
        texts = self.given(str, "characteristic", "unit", "instruction", "machine_name")
        given: dict[str, Any] = numbers | {name: text for name, text in texts.items() if text}
        given["distribution"] = (
            self.choice("distribution", {each.value: each for each in Distribution})
            or Distribution.NORMAL
        )
        given["gauge_ratio"] = self.one("gauge_ratio", fraction) or None
        given["rejects_outside"] = self.has("reject_outside")
        given["defect_class"] = self.choice("defect_class", {x.value: x for x in DefectClass})
        given["is_visual"] = self.has("visual")
        is_counted = any(map(self.has, ("attributes", "ac", "defects", "per_lot", "visual")))
        return Specification(**given, by_attributes=is_counted, counts_defects=self.has("defects"))

    @property
    def requirement(self) -> Requirement:
        """The AQL, the RQL and the risks. Raises `InputError` unless AQL and RQL are given."""
        quality = rate if self.has("defects") else fraction
        values = self.given(partial(quality, bare_below=BARE_PERCENT), "aql")
        values |= self.given(partial(quality, bare_below=Decimal(1)), "rql")
        risks = {"alpha": DEFAULT_ALPHA, "beta": DEFAULT_BETA}
        values |= risks | self.given(partial(fraction, bare_below=Decimal(1)), *risks)
        if not {"aql", "rql"} <= values.keys():
            aql, rql = map(self.spelled, ("aql", "rql"))
            raise InputError(f"a requirement needs both {aql} and {rql}.")
        return requirement_of(*values.values(), of_defects=self.has("defects"))

    @property
    def requirements(self) -> list[Requirement]:
        """A requirement for each RQL of a table. All are checked before the first is designed."""
        items, quality = self.several("rql", str), rate if self.has("defects") else fraction
        rqls = self._parsed("rql", "", lambda _: parse_series(items, quality))
        rows = ({**self._values, "rql": proportion(rql)} for rql in rqls)
        return [Options(row, in_shell=self._in_shell).requirement for row in rows]

    @property
    def file_choice(self) -> Choice:
        """Where in a file the readings are."""
        rows = re.fullmatch(r"([1-9][0-9]{0,8})?-([1-9][0-9]{0,8})?", self.one("rows", str) or "-")
        if rows is None:
            advice = "write the first and the last row, as in 5-26, 5- or -26."
            raise InputError(f"{self.spelled('rows')}: {advice}", "rows")
        first, last = (int(row) if row else None for row in rows.groups())
        blocks: dict[str, Block] = {"rows": "rows", "columns": "columns"}
        mark = self.choice("decimal_mark", {"point": ".", "comma": ","})
        sheet, column = (self.one(name, str) for name in ("sheet", "column"))
        return Choice(
            *(sheet, column, self.choice("block", blocks), first, last, mark),
            characteristic=self.one("characteristic", str),
            cells=self.one("cells", _range),
            dropped=frozenset().union(*self.several("drop", _rows))
            if self._values.get("drop")
            else frozenset(),
            convert=bool(self._values.get("convert")),
        )

    def split(self, specification: Specification) -> float | None:
        """The share of the nonconforming items below the lower limit, if it is given."""
        if self._values.get("split") is not None and not specification.has_two_limits:
            raise InputError(
                f"{self.spelled('split')} applies only to a plan with two limits.", "split"
            )
        if self.has("split") and specification.sigma_known and specification.gauge_ratio:
            raise InputError(
                "with σ known and a gauge ratio, the limits alone fix the split.", "split"
            )
        return self.one("split", lambda text: float(fraction(text)))

    @property
    def _finite_lot(self) -> int | None:
        if self.has("lot_size") and not self.specification.by_attributes:
            raise InputError(
                f"{self.spelled('lot_size')} applies only to a plan by attributes.", "lot_size"
            )
        if self.has("lot_size") and self.has("defects"):
            raise RefusalError(Fault.NOT_FOR_DEFECTS, "lot_size")
        return self.one("lot_size", parse_count)

    def given(self, parse: Callable[[str], T], *names: str) -> dict[str, T]:
        """The parsed values of the named options, leaving out any that were not given."""
        values = {name: self.one(name, parse) for name in names}
        return {name: value for name, value in values.items() if value is not None}

    def _parsed(self, name: str, value: object, parse: Callable[[str], T]) -> T:
        try:
            # The text of a float, NumPy's included, is its shortest representation.
            return parse(str(value))
        except InputError as error:
            raise InputError(f"{self.spelled(name)}: {error}", name) from error
