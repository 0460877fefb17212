"""A plan's figures under skip-lot, for Design, the sheet and the commands."""

from functools import lru_cache

from asplan_gui.core.analysis.long_run import SkipLotFigures, skip_lot_figures, two_points
from asplan_gui.core.model.plan import Plan
from asplan_gui.core.model.receiving import SkipLot
from asplan_gui.text.skipping import skip_lot_gain, skip_lot_risk, skip_lot_rule


@lru_cache(maxsize=16)
def figures_under(skip_lot: SkipLot | None, plan: Plan) -> SkipLotFigures | None:
    """None without skip-lot. It is as slow as drawing the plan's curves."""
    if skip_lot is None:
        return None
    return skip_lot_figures(skip_lot, plan.oc.drawn(plan.oc.plotted_qualities()), two_points(plan))


def skip_lot_lines(skip_lot: SkipLot | None, plan: Plan) -> list[str]:
    """The rule, what it saves and what it risks, or nothing without skip-lot."""
    if (figures := figures_under(skip_lot, plan)) is None:
        return []
    return [skip_lot_rule(skip_lot), skip_lot_gain(figures), skip_lot_risk(figures)]
