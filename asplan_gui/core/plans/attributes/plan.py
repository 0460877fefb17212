"""A plan by attributes: items pass or fail, and the failures are counted."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from typing import TYPE_CHECKING, Any, Self

from asplan_gui.core.errors import Fault, RefusalError
from asplan_gui.core.model.decision import Outcome, Verdict
from asplan_gui.core.model.lot import Lot
from asplan_gui.core.model.lot_warnings import LotWarning, WarningCause
from asplan_gui.core.model.plan import Plan, PlanStage, check_size
from asplan_gui.core.model.specification import Specification
from asplan_gui.core.plans.attributes.decision import AttributesDecision

if TYPE_CHECKING:
    from asplan_gui.core.model.oc import OC

# In a larger lot, drawing the sample does not change the fraction nonconforming.
MAX_FINITE_LOT = 10_000_000


@dataclass(frozen=True)
class AttributesStage(PlanStage):
    """Inspect `n` more. On the count so far, accept up to `accept`, and reject from `reject`."""

    accept: int
    reject: int

    def __post_init__(self) -> None:
        check_size(self.n, 1)
        if not 0 <= self.accept < self.reject:
            raise RefusalError(Fault.COUNTS_REVERSED, "re", accept=self.accept, reject=self.reject)

    @property
    def bounds(self) -> tuple[Decimal, Decimal]:
        return Decimal(self.accept), Decimal(self.reject)


AttributesStages = tuple[AttributesStage, ...]


@dataclass(frozen=True)
class AttributesPlan(Plan):
    """An attributes plan of one or two stages. At the last, a count between Ac and Re accepts.

    That is MIL-STD-105E's rule for reduced inspection, which such a count ends.
    """

    stages: AttributesStages
    specification: Specification = field(default_factory=lambda: Specification(by_attributes=True))

    def __post_init__(self) -> None:
        if len(self.stages) not in (1, 2) or not self.specification.by_attributes:
            raise RefusalError(Fault.NOT_FOR_ATTRIBUTES, "kind")
        first, last, total = self.stages[0], self.stages[-1], self.cumulative_sizes[-1]
        if first.accept >= first.n or last.reject > total:
            raise RefusalError(
                Fault.NEVER_REJECTS, "ac" if first.accept >= first.n else "re", n=total
            )
        if first.accept > last.accept or first.reject > last.reject:
            raise RefusalError(Fault.COUNTS_FALL, "ac")
        if (size := self.origin.lot_size) is not None:
            check_lot_size(size)
            if size < total:
                raise RefusalError(Fault.LOT_SMALLER_THAN_SAMPLE, "lot_size", n=total)

    @property
    def oc(self) -> "OC":
        from asplan_gui.core.plans.attributes.curves import AttributesOC

        return AttributesOC(self)

    @property
    def rule(self) -> dict[str, list[Any]]:
        return {name: [str(getattr(s, name)) for s in self.stages] for name in ("accept", "reject")}

    def decide(self, readings: Sequence[Decimal]) -> AttributesDecision:
        """The readings are 1 for each nonconforming item, and 0 for each other."""
        if not self.can_judge(len(readings)):
            raise self.wrong_count(len(readings))
        for number, (stage, n) in enumerate(zip(self.stages, self.cumulative_sizes, strict=True)):
            count, is_last = int(sum(readings[:n])), number == len(self.stages) - 1
            if count >= stage.reject:
                return AttributesDecision(Verdict.REJECT, number, n, None, count)
            if count <= stage.accept or is_last:
                return AttributesDecision(
                    Verdict.ACCEPT, number, n, None, count, count > stage.accept
                )
            if n == len(readings):
                break
        return AttributesDecision(Verdict.NEXT_SAMPLE, number, n, self.stages[number + 1].n, count)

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
        return replace(self, origin=replace(self.origin, lot_size=size))


AttributesLot = Lot[AttributesPlan, AttributesDecision]


def check_lot_size(size: int) -> None:
    """Refuse a size for which no hypergeometric curve is worked out."""
    if not 1 <= size <= MAX_FINITE_LOT:
        raise RefusalError(Fault.LOT_SIZE_OUT_OF_RANGE, "lot_size", most=MAX_FINITE_LOT)
