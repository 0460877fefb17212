"""A lot while its readings come in."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cached_property

from asplan_gui.core.decision import Decision, Verdict, decide, unused_warning, wrong_count
from asplan_gui.core.errors import InputError
from asplan_gui.core.language import tr
from asplan_gui.core.plan import Plan


@dataclass(frozen=True)
class Lot:
    plan: Plan
    readings: tuple[Decimal, ...] = ()

    @cached_property
    def decision(self) -> Decision | None:
        """The verdict on the whole samples in hand. A part of a sample gives none."""
        whole = [size for size in self.plan.cumulative_sizes if size <= len(self.readings)]
        return decide(self.plan, self.readings[: whole[-1]]) if whole else None

    @property
    def is_decided(self) -> bool:
        return self.decision is not None and self.decision.verdict is not Verdict.NEXT_SAMPLE

    @property
    def stage(self) -> int:
        """The number, from 0, of the sample that is being taken or that decided the lot."""
        if self.decision is None:
            return 0
        return self.decision.stage + (0 if self.is_decided else 1)

    @property
    def needed(self) -> int:
        """The count of readings at the end of that sample."""
        return self.plan.cumulative_sizes[self.stage]

    @property
    def warnings(self) -> list[str]:
        if self.decision is None:
            return []
        warnings = list(self.decision.warnings)
        # A correction can settle the lot while a later sample is only partly taken.
        if self.is_decided and len(self.readings) not in self.plan.cumulative_sizes:
            warnings.append(unused_warning(self.decision.n, len(self.readings)))
        return warnings

    def with_added(self, values: Sequence[Decimal]) -> "Lot":
        """A batch may overrun a sample only to end exactly with a later one."""
        if self.is_decided:
            raise InputError(tr("This lot is already decided and takes no more readings."))
        count = len(self.readings) + len(values)
        if count > self.needed and count not in self.plan.cumulative_sizes:
            if not self.readings:
                raise wrong_count(self.plan, count)
            message = tr("Readings found: {found}. This sample needs only {left} more.")
            left = self.needed - len(self.readings)
            raise InputError(message.format(found=len(values), left=left))
        return replace(self, readings=(*self.readings, *values))

    def with_corrected(self, index: int, value: Decimal) -> "Lot":
        return replace(self, readings=(*self.readings[:index], value, *self.readings[index + 1 :]))
