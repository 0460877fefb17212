"""Which plots show a lot that is inspected by variables."""

from collections.abc import Callable

from asplan_gui.core.plans.variables.plan import VariablesLot, VariablesPlan
from asplan_gui.ui.charts.boundaries import boundaries_figure, path_figure
from asplan_gui.ui.charts.family import Charts, LotPlot
from asplan_gui.ui.charts.figure import Figure
from asplan_gui.ui.charts.lot import (
    index_figure,
    plan_region_figure,
    probability_figure,
    readings_figure,
    region_figure,
)


class VariablesCharts(Charts):
    """Nothing is drawn that would hint at a sequential plan's verdict before it falls."""

    def on_screen(self, lot: VariablesLot) -> dict[LotPlot, Callable[[VariablesLot], Figure]]:
        plots: dict[LotPlot, Callable[[VariablesLot], Figure]] = {LotPlot.READINGS: readings_figure}
        many = lot.plan.shape.is_multistage
        if many and lot.is_decided:
            plots[LotPlot.PATH] = path_figure
        if lot.decision is not None and not lot.keeps_measuring:
            plots[LotPlot.PROBABILITY] = probability_figure
        # An undecided multiple or sequential lot has no one stage to be shown against.
        if lot.plan.specification.has_two_limits and (lot.is_decided or not many):
            plots[LotPlot.REGION] = region_figure
        elif not many:
            plots[LotPlot.SCALE] = index_figure
        return plots

    def on_paper(self, lot: VariablesLot) -> list[Figure]:
        figures = [readings_figure(lot)]
        if lot.decision is not None and not lot.keeps_measuring:
            if lot.plan.shape.is_multistage and lot.is_decided:
                figures.append(path_figure(lot))
            if lot.plan.specification.has_two_limits and not lot.plan.is_census:
                figures.append(region_figure(lot))
            figures.append(probability_figure(lot))
        return figures

    def region(self, plan: VariablesPlan) -> Figure | None:
        return (
            plan_region_figure(plan) if plan.specification.has_band and not plan.is_census else None
        )

    def boundaries(self, plan: VariablesPlan) -> Figure:
        return boundaries_figure(plan)


CHARTS = VariablesCharts()
