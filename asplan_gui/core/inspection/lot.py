"""A lot while its readings come in."""

import re
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property

from asplan_gui.core.errors import Fault, RefusalError
from asplan_gui.core.inspection.cautions import Cause, Caution
from asplan_gui.core.inspection.decision import Decision, Verdict, decide, wrong_count
from asplan_gui.core.inspection.slips import likely_slips
from asplan_gui.core.model.numbers import parse_number
from asplan_gui.core.model.plan import Plan
from asplan_gui.core.model.reading import Reading
from asplan_gui.core.model.specification import Specification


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
    def slips(self) -> dict[int, Decimal | None]:
        return likely_slips(self.plan.specification, self.readings)

    @cached_property
    def cautions(self) -> tuple[Caution, ...]:
        """All that speaks against taking the verdict at face value."""
        found = []
        if self.size is not None and self.size <= self.needed:
            figures = {"size": self.size, "n": self.needed}
            found.append(Caution(Cause.LOT_NO_LARGER_THAN_SAMPLE, figures))
        if (decision := self.decision) is not None:
            # Late, so that the window can open before SciPy has loaded.
            from asplan_gui.core.inspection.assumptions import sample_cautions

            if decision.s == 0:
                found.append(Caution(Cause.IDENTICAL_READINGS, {"n": decision.n}))
            if self.is_decided and (rest := len(self.readings) - decision.n):
                found.append(Caution(Cause.UNUSED_READINGS, {"used": decision.n, "rest": rest}))
            found += sample_cautions(self.plan.specification, self.readings[: decision.n], decision)
        return tuple(found)

    def check_room_for(self, count: int) -> None:
        """A batch may overrun a sample only to end exactly with a later one."""
        if self.is_decided:
            raise RefusalError(Fault.ALREADY_DECIDED)
        total = len(self.readings) + count
        if total > self.needed and total not in self.plan.cumulative_sizes:
            if not self.readings:
                raise wrong_count(self.plan, total)
            raise RefusalError(
                Fault.PAST_END_OF_SAMPLE, found=count, left=self.needed - len(self.readings)
            )
