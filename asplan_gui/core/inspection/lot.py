"""A lot while its readings come in."""

import re
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property

from asplan_gui.core.errors import InputError
from asplan_gui.core.inspection.decision import (
    Decision,
    Verdict,
    decide,
    unused_warning,
    wrong_count,
)
from asplan_gui.core.inspection.slips import likely_slips
from asplan_gui.core.model.numbers import parse_number
from asplan_gui.core.model.plan import Plan
from asplan_gui.core.model.reading import Reading
from asplan_gui.core.model.specification import Specification
from asplan_gui.text.language import tr


def trailing_reading(specification: Specification, text: str) -> Reading | None:
    """The decimal number that ends a text, if it is near enough to a limit to be a reading."""
    match = re.search(r"(?<![0-9.,])(?:(?<!\S)[-+])?[0-9]{1,9}[.,][0-9]{1,9}$", text)
    if match is None:
        return None
    value = parse_number(match[0])
    limits = specification.limits
    room = max(abs(limit) for limit in limits) / 2
    return Reading(match[0], value) if limits[0] - room <= value <= limits[-1] + room else None


@dataclass(frozen=True)
class Lot:
    plan: Plan
    readings: tuple[Decimal, ...] = ()
    size: int | None = None

    @cached_property
    def decision(self) -> Decision | None:
        """The verdict on the whole samples in hand. A part of a sample gives none."""
        whole = [size for size in self.plan.cumulative_sizes if size <= len(self.readings)]
        return decide(self.plan, self.readings[: whole[-1]]) if whole else None

    @property
    def is_decided(self) -> bool:
        return self.decision is not None and self.decision.verdict is not Verdict.NEXT_SAMPLE

    @property
    def needed(self) -> int:
        """The count of readings that ends the sample being taken, or that decided the lot."""
        if self.decision is None:
            return self.plan.stages[0].n
        return self.decision.n + (self.decision.next_n or 0)

    @cached_property
    def slips(self) -> dict[int, str]:
        return likely_slips(self.plan.specification, self.readings)

    @cached_property
    def warnings(self) -> tuple[str, ...]:
        warnings = []
        if self.size is not None and self.size <= self.needed:
            text = tr(
                "The lot of {size} is no larger than the sample of {n}. "
                "Measure every item, and judge each against the limits."
            )
            warnings.append(text.format(size=self.size, n=self.needed))
        if (decision := self.decision) is not None:
            # Late, so that the window can open before SciPy has loaded.
            from asplan_gui.core.inspection.assumptions import sample_warnings

            warnings += decision.warnings
            # A correction can settle the lot while a later sample is only partly taken.
            if self.is_decided and len(self.readings) not in self.plan.cumulative_sizes:
                warnings.append(unused_warning(decision.n, len(self.readings)))
            judged = self.readings[: decision.n]
            warnings += sample_warnings(self.plan.specification, judged, decision)
        return tuple(warnings)

    def check_room_for(self, count: int) -> None:
        """A batch may overrun a sample only to end exactly with a later one."""
        if self.is_decided:
            raise InputError(tr("This lot is decided. Press Next lot (Ctrl+L) to begin another."))
        total = len(self.readings) + count
        if total > self.needed and total not in self.plan.cumulative_sizes:
            if not self.readings:
                raise wrong_count(self.plan, total)
            message = tr("Readings found: {found}. This sample needs only {left} more.")
            raise InputError(message.format(found=count, left=self.needed - len(self.readings)))
