"""The plan types, and how many stages a plan of one has."""

from dataclasses import dataclass
from enum import StrEnum

from asplan_gui.core.errors import Fault, RefusalError

LEAST_MULTIPLE_STAGES, MOST_MULTIPLE_STAGES = 3, 7
# A sequential plan's default first sample, and its default maximum n over the single plan's n.
USUAL_FIRST, USUAL_MOST = 5, 1.5


class PlanType(StrEnum):
    """The values are the names in commands and in plan files."""

    SINGLE = "single"
    DOUBLE = "double"
    MULTIPLE = "multiple"
    SEQUENTIAL = "sequential"


@dataclass(frozen=True)
class Shape:
    """A sequential plan has no `stage_count`, since it decides after each reading."""

    stage_count: int | None

    @property
    def type(self) -> PlanType:
        named = {1: PlanType.SINGLE, 2: PlanType.DOUBLE, None: PlanType.SEQUENTIAL}
        return named.get(self.stage_count, PlanType.MULTIPLE)

    @property
    def is_multistage(self) -> bool:
        """Whether the plan is multiple or sequential."""
        return self.stage_count not in (1, 2)


SINGLE, DOUBLE, SEQUENTIAL = Shape(1), Shape(2), Shape(None)
USUAL_MULTIPLE = Shape(5)
# One of each type, in rising order of what it asks of the inspector.
USUAL_SHAPES = {shape.type: shape for shape in (SINGLE, DOUBLE, USUAL_MULTIPLE, SEQUENTIAL)}


def multiple(stage_count: int) -> Shape:
    """The shape of a multiple plan."""
    if not LEAST_MULTIPLE_STAGES <= stage_count <= MOST_MULTIPLE_STAGES:
        raise RefusalError(Fault.STAGE_COUNT, "stages", count=stage_count)
    return Shape(stage_count)
