"""A plan by attributes: items pass or fail, and the failures are counted."""

from dataclasses import dataclass, field
from itertools import accumulate
from typing import ClassVar

from asplan_gui.core.errors import Fault, RefusalError
from asplan_gui.core.model.origin import Origin
from asplan_gui.core.model.requirement import Requirement
from asplan_gui.core.model.shape import Shape
from asplan_gui.core.model.specification import Specification
from asplan_gui.core.plans.variables.plan import VariablesPlan, check_size

# In a larger lot, drawing the sample does not change the fraction nonconforming.
MAX_FINITE_LOT = 10_000_000


@dataclass(frozen=True)
class AttributesStage:
    """Inspect `n` more. On the count so far, accept up to `accept`, and reject from `reject`."""

    n: int
    accept: int
    reject: int

    def __post_init__(self) -> None:
        check_size(self.n, 1)
        if not 0 <= self.accept < self.reject:
            raise RefusalError(Fault.COUNTS_REVERSED, "re", accept=self.accept, reject=self.reject)


AttributesStages = tuple[AttributesStage, ...]


@dataclass(frozen=True)
class AttributesPlan:
    """An attributes plan of one or two stages. At the last, a count between Ac and Re accepts.

    That is MIL-STD-105E's rule for reduced inspection, which such a count ends.
    """

    stages: AttributesStages
    specification: Specification = field(default_factory=lambda: Specification(by_attributes=True))
    requirement: Requirement | None = None
    origin: Origin = field(default_factory=Origin)
    is_sequential: ClassVar[bool] = False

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
    def shape(self) -> Shape:
        return Shape(len(self.stages))

    @property
    def cumulative_sizes(self) -> tuple[int, ...]:
        """The items inspected by the end of each stage."""
        return tuple(accumulate(stage.n for stage in self.stages))


Plan = VariablesPlan | AttributesPlan


def check_lot_size(size: int) -> None:
    """Refuse a size for which no hypergeometric curve is worked out."""
    if not 1 <= size <= MAX_FINITE_LOT:
        raise RefusalError(Fault.LOT_SIZE_OUT_OF_RANGE, "lot_size", most=MAX_FINITE_LOT)


def attributes_form(plan: Plan) -> AttributesPlan | None:
    """The plan as an attributes plan (Ac = 0 for a census), or None for a variables plan."""
    if isinstance(plan, AttributesPlan):
        return plan
    stages = (AttributesStage(plan.stages[0].n, 0, 1),)
    return AttributesPlan(stages, requirement=plan.requirement) if plan.is_census else None
