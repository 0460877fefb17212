"""A lot's details. A new text field needs one line in `Details`, and no other change."""

import json
import re
from collections.abc import Callable
from dataclasses import dataclass, field, fields, replace
from functools import lru_cache
from typing import Any

import msgspec

from asplan_gui.core.errors import InputError
from asplan_gui.core.model.part import name_key
from asplan_gui.core.model.specification import MAX_TEXT_LENGTH, check_text
from asplan_gui.text.language import tr

Value = str | int | None
# Versions 1 and 2 of the records have exactly these, and so they are always written.
FIRST_FIELDS = ("lot", "inspector", "supplier", "size", "note")
# A detail that the plant has named is stored under this and its name.
OWN = "own:"


def _detail(label: Callable[[], str], blank: Value = "", longest: int = MAX_TEXT_LENGTH) -> Any:
    return field(default=blank, metadata={"label": label, "longest": longest})


@dataclass(frozen=True)
class Details:
    """Which lot this is, and who inspects it.

    `others` are the plant's own details, and any that only a later ASPlan knows.
    """

    lot: str = _detail(lambda: tr("Lot number"))
    inspector: str = _detail(lambda: tr("Inspector"))
    supplier: str = _detail(lambda: tr("Supplier"))
    size: int | None = _detail(lambda: tr("Lot size"), None)
    note: str = _detail(lambda: tr("Note"), longest=1000)
    purchase_order: str = _detail(lambda: tr("Purchase order"))
    gauge: str = _detail(lambda: tr("Gauge"))
    others: tuple[tuple[str, Value], ...] = field(default=(), kw_only=True)

    def __post_init__(self) -> None:
        for each in _FIELDS:
            if isinstance(text := getattr(self, each.name), str):
                check_text(text, each.name, each.metadata["longest"])
        for name, text in self.own.items():
            check_text(text, name)
        if self.size is not None and self.size < 1:
            raise InputError(tr("The lot size must be at least 1."), "size")

    @classmethod
    @lru_cache(maxsize=1024)
    def from_json(cls, data: str) -> "Details":
        """A field that is missing is blank. Raises `ValueError` if one has the wrong type."""
        stored = msgspec.json.decode(data, type=dict[str, Value])
        known = {each.name: stored.pop(each.name) for each in _FIELDS if each.name in stored}
        return msgspec.convert(known | {"others": tuple(stored.items())}, cls)

    def to_json(self) -> str:
        """The JSON that a `details` event stores."""
        return json.dumps(self.stored, ensure_ascii=False)

    @property
    def stored(self) -> dict[str, Value]:
        """The values by field name. A blank field is left out, unless every version has it."""
        known = ((each.name, getattr(self, each.name)) for each in _FIELDS)
        return {k: value for k, value in (*known, *self.others) if value or k in FIRST_FIELDS}

    @property
    def own(self) -> dict[str, str]:
        """The plant's own details, by their names."""
        return {k.removeprefix(OWN): str(x) for k, x in self.others if k.startswith(OWN) and x}

    @property
    def gauges(self) -> list[str]:
        """The names in `gauge`, which may list several."""
        return [name.strip() for name in re.split("[,;]", self.gauge) if name.strip()]

    def value_of(self, name: str) -> Value:
        """One detail, by the name under which it is stored."""
        return self.stored.get(name, "")

    def with_value(self, name: str, value: Value) -> "Details":
        """These details with one of them changed."""
        if not name.startswith(OWN):
            return replace(self, **{name: value})  # type: ignore[arg-type]
        others = dict(self.others) | {name: value}
        return replace(self, others=tuple((k, each) for k, each in others.items() if each))

    @property
    def is_complete(self) -> bool:
        return bool(self.lot and self.inspector)

    def may_be(self, other: "Details") -> bool:
        """Whether two lots of one number may be one delivery, by their suppliers and orders."""
        pairs = (self.supplier, other.supplier), (self.purchase_order, other.purchase_order)
        return all(not (a and b) or name_key(a) == name_key(b) for a, b in pairs)


_FIELDS = [each for each in fields(Details) if each.metadata]
TEXT_FIELDS = tuple(each.name for each in _FIELDS if each.default == "")
LATER_FIELDS = tuple(each.name for each in _FIELDS if each.name not in FIRST_FIELDS)


def detail_name(name: str) -> str:
    """The label of the detail that is stored under this name."""
    labels = (each.metadata["label"]() for each in _FIELDS if each.name == name)
    return next(labels, name.removeprefix(OWN))
