"""Lists of values in which a range may stand for many."""

import re
from collections.abc import Callable, Sequence
from decimal import Decimal
from functools import partial

from asplan_gui.core.errors import InputError
from asplan_gui.core.model.numbers import parse_proportion
from asplan_gui.text.figures import quoted
from asplan_gui.text.language import tr, trn

MAX_ROWS = 500


def parse_series(items: Sequence[str], parse: Callable[[str], Decimal]) -> list[Decimal]:
    """Each item is a value, or a range: FIRST:LAST:STEP, or FIRST to LAST by STEP."""
    values: list[Decimal] = []
    for item in items:
        first, *rest = map(parse, re.split(r":|\bto\b|\bby\b", item))
        count, step = 1, Decimal(0)
        if rest:
            if len(rest) != 2 or rest[1] <= 0 or rest[0] < first:
                message = tr(
                    "{text} is not a rising range. Give its least value, its greatest and a step."
                )
                raise InputError(message.format(text=quoted(item)))
            count, step = int((rest[0] - first) / rest[1]) + 1, rest[1]
        if len(values) + count > MAX_ROWS:
            raise InputError(
                trn(
                    "A table has at most {most} row.", "A table has at most {most} rows.", "most"
                ).format(most=MAX_ROWS)
            )
        values += [first + step * at for at in range(count)]
    return values


def parse_percentages(text: str) -> list[Decimal]:
    """A list, a range or both, as a person types them: 3 4 5 to 20 by 5."""
    return parse_series(_series_items(text) or [""], partial(parse_proportion, bare_unit="%"))


def _series_items(text: str) -> list[str]:
    """Spaces, semicolons and commas separate, except that one comma between digits is a mark."""
    text = re.sub(r"\s*(%|ppm)", r"\1", re.sub(r"\s*(\bto\b|\bby\b|:)\s*", ":", text.lower()))
    items = [item for item in re.split(r",?\s+|;|(?<=[%m]),", text) if item]
    listed = (
        item.split(",") if item.count(",") > item.count(":") + 1 or "." in item else [item]
        for item in items
    )
    return [part for parts in listed for part in parts]
