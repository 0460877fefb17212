"""A lot while its readings come in."""

from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cached_property

from asplan_gui.core.errors import Fault, RefusalError
from asplan_gui.core.inspection.cautions import Cause, Caution
from asplan_gui.core.inspection.decision import Decision, Verdict, decide, wrong_count
from asplan_gui.core.model.plan import Plan


@dataclass(frozen=True)
class Lot:
    """`decision` is the verdict that stands. A part of a sample, or a held one, has none."""

    plan: Plan
    readings: tuple[Decimal, ...] = ()
    size: int | None = None
    decision: Decision | None = None

    def judged(self) -> "Lot":
        """This lot with the verdict on the whole samples in hand."""
        whole = [size for size in self.plan.cumulative_sizes if size <= len(self.readings)]
        return replace(
            self, decision=decide(self.plan, self.readings[: whole[-1]]) if whole else None
        )

    @property
    def is_decided(self) -> bool:
        return self.decision is not None and self.decision.verdict is not Verdict.NEXT_SAMPLE

    @property
    def keeps_measuring(self) -> bool:
        """Whether a sequential plan wants another reading. Nothing may hint at the verdict then."""
        return self.plan.is_sequential and not self.is_decided

    @property
    def needed(self) -> int:
        """The count of readings that ends the sample being taken, or that decided the lot."""
        sizes = self.plan.cumulative_sizes
        if self.keeps_measuring:
            return min(max(len(self.readings) + 1, sizes[0]), sizes[-1])
        if self.decision is None:
            return next((n for n in sizes if n >= len(self.readings)), sizes[-1])
        return self.decision.n + (self.decision.next_n or 0)

    @cached_property
    def cautions(self) -> tuple[Caution, ...]:
        """All that speaks against taking the verdict at face value."""
        found = []
        if self.size is not None and self.size <= self.needed:
            figures = {"size": self.size, "n": self.needed}
            found.append(Caution(Cause.LOT_NO_LARGER_THAN_SAMPLE, figures))
        if (decision := self.decision) is not None and not self.keeps_measuring:
            # Late, so that the window can open before SciPy has loaded.
            from asplan_gui.core.inspection.assumptions import sample_cautions

            if decision.s == 0:
                found.append(Caution(Cause.IDENTICAL_READINGS, {"n": decision.n}))
            if self.is_decided and (rest := len(self.readings) - decision.n):
                found.append(Caution(Cause.UNUSED_READINGS, {"used": decision.n, "rest": rest}))
            found += sample_cautions(self.plan.specification, self.readings[: decision.n], decision)
        return tuple(found)

    def check_room_for(self, count: int) -> None:
        """A batch may overrun a sample only to end exactly with a later one.

        A sequential plan has room for any, since nobody can know which reading will be the last.
        """
        if self.plan.is_sequential:
            return
        if self.is_decided:
            raise RefusalError(Fault.ALREADY_DECIDED)
        if len(self.readings) == self.needed:
            raise RefusalError(Fault.VERDICT_HELD)
        total = len(self.readings) + count
        if total > self.needed and total not in self.plan.cumulative_sizes:
            if not self.readings:
                raise wrong_count(self.plan, total)
            raise RefusalError(
                Fault.PAST_END_OF_SAMPLE, found=count, left=self.needed - len(self.readings)
            )
