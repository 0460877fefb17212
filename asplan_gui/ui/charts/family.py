"""The plots that differ between plan families."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from enum import IntEnum
from importlib import import_module
from typing import Any, cast

from asplan_gui.core.model.plan import Plan
from asplan_gui.ui.charts.figure import Figure


class LotPlot(IntEnum):
    """The plots of a lot that a family may offer. The first three are tabs, in this order."""

    READINGS = 0
    PATH = 1
    PROBABILITY = 2
    # These two stand beside the figures under Details.
    REGION = 3
    SCALE = 4


class Charts(ABC):
    """Each `plan` and `lot` is of the family's own kind."""

    @abstractmethod
    def on_screen(self, lot: Any) -> dict[LotPlot, Callable[[Any], Figure]]:
        """The plots that suit the lot as it stands, each as the function that draws it."""

    def on_paper(self, lot: Any) -> list[Figure]:
        """The plots in the lot's report."""
        return []

    def region(self, plan: Any) -> Figure | None:
        """The samples that the plan accepts, where its constants do not show them."""
        return None

    def boundaries(self, plan: Any) -> Figure | None:
        """The plan's bounds against the number of items, if the family has such a plot."""
        return None


def charts_of(plan: Plan) -> Charts:
    """The plots of the plan's family."""
    return cast(Charts, import_module(f"{__package__}.families.{plan.family}").CHARTS)
