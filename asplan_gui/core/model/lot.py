"""One characteristic of a lot while its readings come in."""

from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cached_property, lru_cache
from typing import Generic, Self, cast

from typing_extensions import TypeVar

from asplan_gui.core.errors import Fault, RefusalError
from asplan_gui.core.model.decision import Decision, Verdict
from asplan_gui.core.model.lot_warnings import LotWarning, WarningCause
from asplan_gui.core.model.plan import Plan

P = TypeVar("P", bound=Plan, default=Plan, covariant=True)
D = TypeVar("D", bound=Decision, default=Decision, covariant=True)


@dataclass(frozen=True)
class Lot(Generic[P, D]):
    """A characteristic's readings and `decision`, None for a partial sample or a held verdict.

    By attributes, a reading is 1 for a nonconforming item and 0 for a conforming one, or the number
    of the item's defects.
    """

    plan: P
    readings: tuple[Decimal, ...] = ()
    size: int | None = None
    decision: D | None = None

    def judged(self, *, rejects_early: bool = True) -> Self:
        """This lot with the verdict on the whole samples in hand, or with an early rejection."""
        whole = [size for size in self.plan.cumulative_sizes if size <= len(self.readings)]
        decision = _decision(self.plan, self.readings[: whole[-1]]) if whole else None
        if rejects_early and (decision is None or decision.verdict is Verdict.NEXT_SAMPLE):
            decision = self.plan.early_rejection(self.readings) or decision
        return replace(self, decision=cast("D | None", decision))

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
        return sizes[self.decision.stage] + (self.decision.next_n or 0)

    @property
    def wants_more(self) -> bool:
        """Whether the sample has room for a reading, as it still has after an early rejection."""
        return len(self.readings) < self.needed

    @property
    def is_rejected_early(self) -> bool:
        return self.is_decided and self.wants_more

    @cached_property
    def warnings(self) -> tuple[LotWarning, ...]:
        """The warnings about this lot. They do not hold the verdict."""
        found = []
        if self.size is not None and self.size <= self.needed and not self.plan.origin.is_by_size:
            found.append(
                LotWarning(
                    WarningCause.LOT_NO_LARGER_THAN_SAMPLE, {"size": self.size, "n": self.needed}
                )
            )
        elif (
            self.size
            and not self.is_decided
            and self.plan.shape.is_multistage
            and self.size < (most := self.plan.cumulative_sizes[-1])
        ):
            found.append(LotWarning(WarningCause.LOT_MAY_RUN_OUT, {"size": self.size, "n": most}))
        if self.is_decided and (rest := len(self.readings) - self.needed) > 0:
            found.append(
                LotWarning(WarningCause.UNUSED_READINGS, {"used": self.needed, "rest": rest})
            )
        return (*found, *self.plan.warnings_about(self))

    def check_room_for(self, count: int) -> None:
        """Refuse `count` more readings if they overrun a sample without exactly ending a later one.

        A sequential plan has room for any, since nobody can know which reading will be the last.
        """
        if self.plan.is_sequential:
            return
        if self.is_decided and not self.wants_more:
            raise RefusalError(Fault.ALREADY_DECIDED)
        if len(self.readings) == self.needed:
            raise RefusalError(Fault.VERDICT_HELD)
        total = len(self.readings) + count
        if total > self.needed and total not in self.plan.cumulative_sizes:
            if not self.readings:
                raise self.plan.wrong_count(total)
            raise RefusalError(
                Fault.PAST_END_OF_SAMPLE, found=count, left=self.needed - len(self.readings)
            )
        # A count enters many items at once, and may claim more than the lot has.
        if self.plan.specification.by_attributes and self.size is not None and total > self.size:
            raise RefusalError(Fault.LOT_SMALLER_THAN_SAMPLE, "lot_size", n=total)


@lru_cache(maxsize=256)
def _decision(plan: Plan, readings: tuple[Decimal, ...]) -> Decision:
    """The bench judges one sample for its grid, for its record and for each repair it offers."""
    return plan.decide(readings)
