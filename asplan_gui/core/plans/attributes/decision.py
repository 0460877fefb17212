"""The verdict on a count of nonconforming items."""

from dataclasses import dataclass
from typing import Any

from asplan_gui.core.model.decision import Decision


@dataclass(frozen=True)
class AttributesDecision(Decision):
    """A verdict on the `count` of nonconforming items.

    A `marginal` count accepts, though it is above the acceptance number.
    """

    count: int
    marginal: bool = False

    @property
    def statistic(self) -> float:
        return self.count

    @property
    def recorded(self) -> dict[str, Any]:
        return {"count": self.count, "marginal": self.marginal}

    @property
    def reported(self) -> dict[str, float | None]:
        return {"nonconforming": self.count}
