"""A plan's figures under skip-lot, for Design, the sheet and the commands."""

from functools import lru_cache

from asplan_gui.core.analysis.long_run import (
    SkipLotFigures,
    for_a_process,
    skip_lot_figures,
    two_points,
)
from asplan_gui.core.model.part import Part
from asplan_gui.core.model.plan import Plan
from asplan_gui.core.model.receiving import SkipLot
from asplan_gui.services.design.parts import shared_plans
from asplan_gui.text.skipping import (
    skip_lot_gain,
    skip_lot_risk,
    skip_lot_rule,
    weakest_under_skip_lot,
)


@lru_cache(maxsize=16)
def figures_under(skip_lot: SkipLot | None, plan: Plan) -> SkipLotFigures | None:
    """None without skip-lot. It is as slow as drawing the plan's curves."""
    if skip_lot is None:
        return None
    steady = for_a_process(plan).oc
    return skip_lot_figures(skip_lot, steady.drawn(steady.plotted_qualities()), two_points(plan))


def skip_lot_lines(skip_lot: SkipLot | None, plan: Plan) -> list[str]:
    """The rule, what it saves and what it risks, or nothing without skip-lot."""
    if (figures := figures_under(skip_lot, plan)) is None:
        return []
    return [skip_lot_rule(skip_lot), skip_lot_gain(figures, plan), skip_lot_risk(figures)]


def part_skip_lot_lines(part: Part) -> list[str]:
    """The rule, and what it risks for the characteristic whose first bad lot passes most often."""
    if (skip_lot := part.header.receiving.skip_lot) is None:
        return []
    plans = [part.characteristics[group[0]] for group in shared_plans(part)]
    risks = [(figures, plan) for plan in plans if (figures := figures_under(skip_lot, plan))]
    figures, plan = max(risks, key=lambda each: each[0].first_bad_passes)
    return [skip_lot_rule(skip_lot), weakest_under_skip_lot(figures, plan)]
