"""What a reading of this part looks like, to tell it from a number that names something."""

import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property

from asplan_gui.core.errors import InputError
from asplan_gui.core.inspection.levels import Level, level_of
from asplan_gui.core.inspection.slips import meant
from asplan_gui.core.model.numbers import narrowed, parse_number
from asplan_gui.core.model.plan import Plan

_DECIMAL = re.compile(r"[0-9]{1,12}[.,][0-9]{1,12}")
_LEADING = re.compile(r"([-+−]?) *([0-9]{1,12})(?:\s|$)")
_READINGS_LOOKED_AT = 25


def number_in(text: str) -> Decimal | None:
    """The text's value, if it is one number."""
    with suppress(InputError):
        return parse_number(text)
    return None


def is_whole(text: str) -> bool:
    """Whether the text is digits alone, as a lot number, a badge or a counter may be."""
    return narrowed(text.strip()).isdigit()


def has_decimals(text: str) -> bool:
    """Whether a decimal number stands anywhere in the text."""
    return _DECIMAL.search(narrowed(text)) is not None


@dataclass(frozen=True)
class Scale:
    """Readings are expected in the `spans`, and near the lot's first `readings`.

    With neither, as without a plan, nothing is expected.
    """

    spans: tuple[tuple[float, float], ...] = ()
    readings: tuple[Decimal, ...] = ()

    @classmethod
    def of(
        cls, plans: Iterable[Plan], levels: Iterable[Level], readings: Sequence[Decimal]
    ) -> "Scale":
        """From the plans' limits and ranges, the part's earlier lots and this lot so far."""
        spans = list(map(_span_of, levels))
        for plan in plans:
            given = plan.specification
            if limits := [float(limit) for limit in given.limits]:
                room = max(map(abs, limits)) / 2
                spans.append((limits[0] - room, limits[-1] + room))
            if given.plausible_min is not None and given.plausible_max is not None:
                spans.append((float(given.plausible_min), float(given.plausible_max)))
            if given.by_attributes:
                most_defects = 3 * int(plan.stages[-1].bounds[1]) * given.counts_defects
                spans.append((0, max(plan.cumulative_sizes[-1], most_defects)))
        return cls(tuple(spans), tuple(readings[:_READINGS_LOOKED_AT]))

    def fits(self, text: str) -> bool:
        """Whether the text is a number of the size that readings have."""
        if (value := number_in(text)) is None:
            return False
        return any(low <= value <= high for low, high in self._every_span())

    def is_reading(self, text: str) -> bool:
        """Whether the text is a number that would hardly be meant as a name."""
        if (value := number_in(text)) is None or not is_whole(text):
            return value is not None and not re.fullmatch("[0-9]+[eE][0-9]+", text)
        lost_its_point = self._own and meant(value, self._own.mean, 4 * self._own.s) is not None
        return self.fits(text) or bool(lost_its_point)

    def is_carried_by(self, text: str) -> bool:
        """Whether longer text contains a reading, as in a gauge's line or after half a name."""
        text = narrowed(text)
        if (leading := _LEADING.match(text)) and self.fits(leading[1] + leading[2]):
            return True
        tails = (match[0][at:] for match in _DECIMAL.finditer(text) for at in range(len(match[0])))
        return any(
            has_decimals(tail) and (self.fits(tail) or self.fits(f"-{tail}")) for tail in tails
        )

    @cached_property
    def _own(self) -> Level | None:
        return level_of(self.readings) if self.readings else None

    def _every_span(self) -> Iterator[tuple[float, float]]:
        """The expected ranges. The lot's own comes last, since it is costly and seldom needed."""
        yield from self.spans
        if self._own is not None:
            yield _span_of(self._own)


def _span_of(level: Level) -> tuple[float, float]:
    room = max(abs(level.mean) / 2, 4 * level.s)
    return level.mean - room, level.mean + room
