"""Lists of values in which a range may stand for many."""

import re
from collections.abc import Callable, Sequence
from decimal import Decimal

from asplan_gui.core.errors import InputError
from asplan_gui.text.figures import quoted
from asplan_gui.text.language import tr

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
                    "{text} is no rising range. Give its least value, its greatest and a step."
                )
                raise InputError(message.format(text=quoted(item)))
            count, step = int((rest[0] - first) / rest[1]) + 1, rest[1]
        if len(values) + count > MAX_ROWS:
            raise InputError(tr("A table has at most {most} row(s).").format(most=MAX_ROWS))
        values += [first + step * at for at in range(count)]
    return values
