"""One characteristic of a lot while its readings come in."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cached_property
from typing import Generic, Self, TypeVar

from asplan_gui.core.errors import Fault, RefusalError
from asplan_gui.core.model.lot_warnings import LotWarning, WarningCause
from asplan_gui.core.plans.attributes.decision import AttributesDecision, decide_count
from asplan_gui.core.plans.attributes.plan import AttributesPlan, Plan
from asplan_gui.core.plans.variables.decision import VariablesDecision, Verdict, decide, wrong_count
from asplan_gui.core.plans.variables.plan import VariablesPlan

P = TypeVar("P", bound=Plan)
D = TypeVar("D", bound=VariablesDecision | AttributesDecision)


@dataclass(frozen=True)
class _Sampled(ABC, Generic[P, D]):
    """A characteristic's readings and `decision`, None for a partial sample or a held verdict."""

    plan: P
    readings: tuple[Decimal, ...] = ()
    size: int | None = None
    decision: D | None = None

    def judged(self) -> Self:
        """This lot with the verdict on the whole samples in hand."""
        whole = [size for size in self.plan.cumulative_sizes if size <= len(self.readings)]
        return replace(self, decision=self._decide(self.readings[: whole[-1]]) if whole else None)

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

    @property
    def wants_more(self) -> bool:
        """Whether the next reading is due, and not a verdict or the answer to a query."""
        return not self.is_decided and len(self.readings) < self.needed

    @cached_property
    def warnings(self) -> tuple[LotWarning, ...]:
        """The warnings about this lot. They do not hold the verdict."""
        found, standard = [], self.plan.origin.standard
        if self.size is not None and self.size <= self.needed and not standard:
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
        if self.is_decided and (rest := len(self.readings) - self.needed):
            found.append(
                LotWarning(WarningCause.UNUSED_READINGS, {"used": self.needed, "rest": rest})
            )
        return (*found, *self._own_warnings())

    def check_room_for(self, count: int) -> None:
        """Refuse `count` more readings if they overrun a sample without exactly ending a later one.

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

    @abstractmethod
    def _decide(self, readings: tuple[Decimal, ...]) -> D: ...

    @abstractmethod
    def _own_warnings(self) -> list[LotWarning]: ...


class VariablesLot(_Sampled[VariablesPlan, VariablesDecision]):
    """One characteristic of a lot, under a variables plan."""

    def _decide(self, readings: tuple[Decimal, ...]) -> VariablesDecision:
        return decide(self.plan, readings)

    def _own_warnings(self) -> list[LotWarning]:
        if (decision := self.decision) is None or self.keeps_measuring or self.plan.is_census:
            return []
        # Late, so that the window can open before SciPy has loaded.
        from asplan_gui.core.plans.variables.assumptions import sample_warnings

        return sample_warnings(self.plan, self.readings, decision)


class AttributesLot(_Sampled[AttributesPlan, AttributesDecision]):
    """A pass-or-fail characteristic. A reading is 1 for a nonconforming item, and else 0."""

    def check_room_for(self, count: int) -> None:
        """Also refuse more items than the lot has, since a count enters many items at once."""
        super().check_room_for(count)
        if self.size is not None and (n := len(self.readings) + count) > self.size:
            raise RefusalError(Fault.LOT_SMALLER_THAN_SAMPLE, "lot_size", n=n)

    def _decide(self, readings: tuple[Decimal, ...]) -> AttributesDecision:
        return decide_count(self.plan, readings)

    def _own_warnings(self) -> list[LotWarning]:
        found, meant = [], self.plan.origin.lot_size
        if meant is not None and self.size != meant and self.decision is not None:
            found.append(LotWarning(WarningCause.OTHER_LOT_SIZE, {"size": meant}))
        if self.decision and self.decision.verdict is Verdict.ACCEPT and self.decision.count:
            found.append(
                LotWarning(WarningCause.FAILED_YET_ACCEPTED, {"count": self.decision.count})
            )
        return found


Lot = VariablesLot | AttributesLot
