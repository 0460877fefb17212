"""The verdict on a count of nonconforming items."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

from asplan_gui.core.errors import Fault, RefusalError
from asplan_gui.core.model.reading import Reading
from asplan_gui.core.plans.attributes.plan import AttributesPlan
from asplan_gui.core.plans.variables.decision import Verdict, wrong_count


@dataclass(frozen=True)
class AttributesDecision:
    """The verdict after stage number `stage`, on the `count` among the first `n` items.

    A `marginal` count accepts, though it is above the acceptance number.
    """

    verdict: Verdict
    stage: int
    n: int
    count: int
    next_n: int | None
    marginal: bool = False


def decide_count(plan: AttributesPlan, marks: Sequence[Decimal]) -> AttributesDecision:
    """`marks` are 1 for each nonconforming item and 0 for each other, in whole samples."""
    if len(marks) not in plan.cumulative_sizes:
        raise wrong_count(plan, len(marks))
    for number, (stage, n) in enumerate(zip(plan.stages, plan.cumulative_sizes, strict=True)):
        count, is_last = int(sum(marks[:n])), number == len(plan.stages) - 1
        if count >= stage.reject:
            return AttributesDecision(Verdict.REJECT, number, n, count, None)
        if count <= stage.accept or is_last:
            return AttributesDecision(Verdict.ACCEPT, number, n, count, None, count > stage.accept)
        if n == len(marks):
            break
    return AttributesDecision(Verdict.NEXT_SAMPLE, number, n, count, plan.stages[number + 1].n)


def counted(typed: str, count: int, items: int) -> Reading:
    """A reading that stands for `count` nonconforming items among `items`."""
    if count > items:
        raise RefusalError(Fault.COUNT_ABOVE_N, "nonconforming", count=count, n=items)
    return Reading(typed, Decimal(count), items=items)


def marks_of(value: Decimal, items: int) -> list[Decimal]:
    """A value for each item. A count does not say which items failed, so its 1s come first."""
    return (
        [value] if items == 1 else [Decimal(1)] * int(value) + [Decimal(0)] * (items - int(value))
    )
