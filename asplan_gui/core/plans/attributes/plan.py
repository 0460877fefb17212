"""A plan by attributes: items pass or fail, and the failures are counted."""

import math
from bisect import bisect_left
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from functools import cached_property
from itertools import accumulate
from typing import TYPE_CHECKING, Any, Self

from asplan_gui.core.errors import Fault, RefusalError
from asplan_gui.core.model.decision import Outcome, Verdict
from asplan_gui.core.model.lot import Lot
from asplan_gui.core.model.lot_rule import RuleKind
from asplan_gui.core.model.lot_warnings import LotWarning, WarningCause
from asplan_gui.core.model.origin import Origin
from asplan_gui.core.model.plan import MAX_N, Plan, PlanStage, check_size
from asplan_gui.core.model.shape import LEAST_MULTIPLE_STAGES, MOST_MULTIPLE_STAGES
from asplan_gui.core.model.specification import Specification
from asplan_gui.core.plans.attributes.decision import AttributesDecision

if TYPE_CHECKING:
    from asplan_gui.core.model.oc import OC
    from asplan_gui.core.plans.attributes.counts import CountModel

# In a larger lot, drawing the sample does not change the fraction nonconforming.
MAX_FINITE_LOT = 10_000_000
MOST_SEQUENTIAL = 3000
_NEVER = Decimal("Infinity")


@dataclass(frozen=True)
class AttributesStage(PlanStage):
    """Inspect `n` more. On the count so far, accept up to `accept`, and reject from `reject`.

    Either is None at a stage that cannot do so.
    """

    accept: int | None
    reject: int | None

    def __post_init__(self) -> None:
        check_size(self.n, 1)
        accept, reject = self.bounds
        if (self.accept or 0) < 0 or reject <= max(accept, Decimal(0)):
            raise RefusalError(Fault.COUNTS_REVERSED, "re", accept=self.accept or 0, reject=reject)

    @property
    def bounds(self) -> tuple[Decimal, Decimal]:
        return (
            -_NEVER if self.accept is None else Decimal(self.accept),
            _NEVER if self.reject is None else Decimal(self.reject),
        )


AttributesStages = tuple[AttributesStage, ...]


@dataclass(frozen=True)
class AttributesPlan(Plan):
    """An attributes plan of any type. At the last stage, a count between Ac and Re accepts.

    That is MIL-STD-105E's rule for reduced inspection, which such a count ends.
    """

    stages: AttributesStages
    specification: Specification = field(default_factory=lambda: Specification(by_attributes=True))

    def __post_init__(self) -> None:
        if not self.specification.by_attributes:
            raise RefusalError(Fault.NOT_FOR_ATTRIBUTES, "kind")
        self._check_shape()
        if self.stages[-1].accept is None or self.stages[-1].reject is None:
            raise RefusalError(Fault.COUNT_MISSING, "ac")
        self._check_counts()
        for name in ("accept", "reject"):
            given = [x for stage in self.stages if (x := getattr(stage, name)) is not None]
            if given != sorted(given):
                raise RefusalError(Fault.COUNTS_FALL, "ac")
        if (size := self.origin.lot_size) is not None:
            check_lot_size(size)
            if size < self.cumulative_sizes[-1]:
                raise RefusalError(
                    Fault.LOT_SMALLER_THAN_SAMPLE, "lot_size", n=self.cumulative_sizes[-1]
                )

    def _check_shape(self) -> None:
        count = len(self.stages)
        if not self.is_sequential:
            if not 1 <= count <= MOST_MULTIPLE_STAGES:
                raise RefusalError(Fault.STAGE_COUNT, "stages", count=count)
        elif count < LEAST_MULTIPLE_STAGES or any(stage.n != 1 for stage in self.stages[1:]):
            raise RefusalError(Fault.NOT_SEQUENTIAL, "stages")
        elif (total := self.cumulative_sizes[-1]) > MOST_SEQUENTIAL:
            raise RefusalError(
                Fault.SEQUENTIAL_TOO_LONG, "stages", size=total, most=MOST_SEQUENTIAL
            )

    def _check_counts(self) -> None:
        """Refuse numbers that even a lot of nothing but failures would pass."""
        total, first = self.cumulative_sizes[-1], self.stages[0]
        if first.bounds[0] >= first.n or self.stages[-1].bounds[1] > total:
            name = "ac" if first.bounds[0] >= first.n else "re"
            raise RefusalError(Fault.NEVER_REJECTS, name, n=total)

    @classmethod
    def count_model(cls, lot_size: int | None) -> "CountModel":
        """The distribution of the count in such a plan's samples. The first use loads SciPy."""
        from asplan_gui.core.plans.attributes.counts import CountModel

        return CountModel(lot_size)

    @property
    def oc(self) -> "OC":
        from asplan_gui.core.plans.attributes.curves import AttributesOC

        return AttributesOC(self)

    @property
    def rule(self) -> dict[str, list[Any]]:
        return {
            name: ["–" if (x := getattr(s, name)) is None else str(x) for s in self.stages]
            for name in ("accept", "reject")
        }

    @cached_property
    def deciding_counts(self) -> tuple[tuple[int, int], ...]:
        """For each stage, the greatest count that accepts, or -1, and the least that must reject.

        A count never falls, so one that a later stage is bound to reject is rejected at once.
        """
        reject = int(self.stages[-1].bounds[1])
        counts = [(reject - 1, reject)]
        for stage in reversed(self.stages[:-1]):
            reject = min(reject, stage.reject or reject)
            counts.append((-1 if stage.accept is None else stage.accept, reject))
        return tuple(reversed(counts))

    def decide(self, readings: Sequence[Decimal]) -> AttributesDecision:
        """The readings are each item's own count: 1 if it is nonconforming, and else 0."""
        if not self.can_judge(len(readings)):
            raise self.wrong_count(len(readings))
        so_far = list(accumulate(map(int, readings)))
        for number, n in enumerate(self.cumulative_sizes):
            count, (accept, reject) = so_far[n - 1], self.deciding_counts[number]
            if count >= reject:
                return AttributesDecision(Verdict.REJECT, number, n, None, count)
            if count <= accept:
                is_marginal = count > self.stages[number].bounds[0]
                return AttributesDecision(Verdict.ACCEPT, number, n, None, count, is_marginal)
            if n == len(readings):
                break
        return AttributesDecision(Verdict.NEXT_SAMPLE, number, n, self.stages[number + 1].n, count)

    def early_rejection(self, readings: Sequence[Decimal]) -> AttributesDecision | None:
        """It rests on the items up to the one that made the count, whatever came after."""
        number = bisect_left(self.cumulative_sizes, len(readings))
        if number == len(self.stages) or self.cumulative_sizes[number] == len(readings):
            return None
        so_far = list(accumulate(map(int, readings)))
        if (at := bisect_left(so_far, self.deciding_counts[number][1])) == len(readings):
            return None
        return AttributesDecision(Verdict.REJECT, number, at + 1, None, so_far[at])

    def _recall(self, outcome: Outcome, figures: Mapping[str, Any]) -> AttributesDecision:
        return AttributesDecision(*outcome, int(figures["count"]), bool(figures["marginal"]))

    def warnings_about(self, lot: "AttributesLot") -> list[LotWarning]:
        if (decision := lot.decision) is None:
            return []
        found, meant = [], self.origin.lot_size
        if meant is not None and lot.size != meant:
            found.append(LotWarning(WarningCause.OTHER_LOT_SIZE, {"size": meant}))
        if decision.verdict is Verdict.ACCEPT and decision.count:
            found.append(LotWarning(WarningCause.FAILED_YET_ACCEPTED, {"count": decision.count}))
        return found

    def fraction_nonconforming(self, decision: AttributesDecision) -> float:
        return decision.count / decision.n

    def for_lots_of(self, size: int) -> Self:
        origin = replace(self.origin, lot_size=size)
        if origin.per_lot is None:
            return replace(self, origin=origin)
        return replace(self, stages=(self.stage_by_rule(origin),), origin=origin)

    @classmethod
    def stage_by_rule(cls, origin: Origin) -> AttributesStage:
        """The sample that the origin's rule gives its lot. Without a size, the lot is large."""
        assert origin.per_lot is not None, "only a rule gives each lot its own sample"
        rule, size = origin.per_lot, origin.lot_size
        if size is not None:
            check_lot_size(size)
        if origin.claim is not None:
            n = cls.count_model(size).least_sample(0, origin.claim.quality, origin.claim.risk)
        elif rule.kind is RuleKind.FIXED:
            n = min(int(rule.figure), size or MAX_FINITE_LOT)
        else:
            n = math.ceil((rule.figure or 1) * (size or MAX_FINITE_LOT))
        if n is None or n > MAX_N:
            raise RefusalError(Fault.PER_LOT_TOO_LARGE, "lot_size", most=MAX_N)
        return AttributesStage(n, 0, 1)


AttributesLot = Lot[AttributesPlan, AttributesDecision]


def check_lot_size(size: int) -> None:
    """Refuse a size for which no hypergeometric curve is worked out."""
    if not 1 <= size <= MAX_FINITE_LOT:
        raise RefusalError(Fault.LOT_SIZE_OUT_OF_RANGE, "lot_size", most=MAX_FINITE_LOT)
