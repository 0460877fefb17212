"""What every sampling plan can do. Each family in `core/plans` has a subclass.

A plan is an immutable value that is valid by construction. Its numbers are decimals, because a
plan is what is printed and saved, digit for digit.
"""

from abc import ABC, abstractmethod
from bisect import bisect_left
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cached_property
from itertools import accumulate
from typing import TYPE_CHECKING, Any, Self

from asplan_gui.core.errors import Fault, RefusalError
from asplan_gui.core.model.decision import Decision, Outcome, Verdict
from asplan_gui.core.model.lot_warnings import LotWarning
from asplan_gui.core.model.origin import Method, Origin
from asplan_gui.core.model.requirement import Requirement
from asplan_gui.core.model.shape import SEQUENTIAL, Shape
from asplan_gui.core.model.specification import Specification

if TYPE_CHECKING:
    from asplan_gui.core.model.lot import Lot
    from asplan_gui.core.model.oc import OC

MAX_N = 20_000


@dataclass(frozen=True)
class PlanStage(ABC):
    """Take `n` more items, and compare a statistic of all items so far with two bounds."""

    n: int

    @property
    @abstractmethod
    def bounds(self) -> tuple[Decimal, Decimal]:
        """The bound that accepts, and the bound that rejects."""


@dataclass(frozen=True)
class Plan(ABC):
    """A characteristic's stages, with what they were made for and how."""

    stages: tuple[PlanStage, ...]
    specification: Specification
    requirement: Requirement | None = None
    origin: Origin = field(default_factory=Origin)
    is_sequential: bool = False

    @property
    def family(self) -> str:
        return self.specification.family

    @property
    def shape(self) -> Shape:
        return SEQUENTIAL if self.is_sequential else Shape(len(self.stages))

    @property
    def limits_producers_risk(self) -> bool:
        """False for a c = 0 plan, which is chosen for the consumer's risk alone."""
        is_c_0 = self.origin.method in (Method.ZERO_ACCEPTANCE, Method.PER_LOT)
        return not is_c_0 or self.stages[0].bounds[0] != 0

    @cached_property
    def cumulative_sizes(self) -> tuple[int, ...]:
        """The number of items in hand at the end of each stage."""
        return tuple(accumulate(stage.n for stage in self.stages))

    @property
    @abstractmethod
    def oc(self) -> "OC":
        """The plan's exact curves and risks. The first use loads SciPy, which is slow."""

    @property
    @abstractmethod
    def rule(self) -> dict[str, list[Any]]:
        """Each stage's constants, under their names in plan files."""

    @abstractmethod
    def decide(self, readings: Sequence[Decimal]) -> Decision:
        """Decide a lot from one or more whole samples. The first stage that decides stands."""

    def early_rejection(self, readings: Sequence[Decimal]) -> Decision | None:
        """The rejection, if the readings end inside a sample whose rest could not avert it."""
        return None

    def recall(self, verdict: Verdict, n: int, figures: Mapping[str, Any]) -> Decision:
        """A recorded decision. No reading is looked at, so no later code can change it."""
        stage = bisect_left(self.cumulative_sizes, n)
        if n != self.cumulative_sizes[stage] and verdict is not Verdict.REJECT:
            raise ValueError("only a rejection can come before the end of a sample")
        next_n = self.stages[stage + 1].n if verdict is Verdict.NEXT_SAMPLE else None
        return self._recall((verdict, stage, n, next_n), figures)

    @abstractmethod
    def _recall(self, outcome: Outcome, figures: Mapping[str, Any]) -> Decision: ...

    @abstractmethod
    def warnings_about(self, lot: "Lot[Any, Any]") -> list[LotWarning]:
        """The family's own reasons to look at a lot's verdict again."""

    @abstractmethod
    def fraction_nonconforming(self, decision: Any) -> float | None:
        """The lot's quality as estimated from its decision, or None if the sample is too small."""

    def for_lots_of(self, size: int) -> Self:
        """The plan with the curves of lots of this size. Only some families' depend on it."""
        return self

    def can_judge(self, count: int) -> bool:
        """Whether the plan can give a decision on `count` readings."""
        return count >= self.stages[0].n if self.is_sequential else count in self.cumulative_sizes

    def wrong_count(self, found: int) -> RefusalError:
        """The error for a number of readings that is no stage's cumulative sample size."""
        sizes = self.cumulative_sizes[: 1 if self.is_sequential else None]
        return RefusalError(Fault.WRONG_COUNT, found=found, first=sizes[0], sizes=sizes)


def check_size(n: int, least: int, name: str = "n") -> int:
    """Refuse a sample size that no plan can have."""
    if not least <= n <= MAX_N:
        raise RefusalError(Fault.SIZE_OUT_OF_RANGE, name, least=least, most=MAX_N, n=n)
    return n
