"""A plan's risks when its assumptions fail, for the command line and the library."""

import math
from dataclasses import dataclass
from functools import partial

from asplan_gui.core.model.numbers import parse_number
from asplan_gui.core.model.plan import Plan
from asplan_gui.core.plans.variables.scenarios import Departure, Scenario
from asplan_gui.services.commands.options import Options, fraction
from asplan_gui.services.design.what_if import (
    OF_THE_GAUGE,
    SIZES,
    Outcome,
    checked_scenario,
    usual_scenario,
    what_if,
)


@dataclass(frozen=True)
class ScenarioResult:
    """A plan's true risks under one departure from its assumptions.

    Attributes
    ----------
    departure : str
        ``"skew"``, ``"tails"``, ``"zero_bounded"``, ``"strays"``, ``"noise"``, ``"step"`` or
        ``"bias"``.
    size : float or None
        How large it was taken to be. A zero-bounded lot has no size.
    alpha, beta : float or None
        The two risks, at their worst. None if the plan's limits allow no such lot.
    alpha_error, beta_error : float or None
        The simulation's error in each, at 95%.
    worse : bool
        Whether either risk is clearly above the printed one.
    """

    departure: str
    size: float | None
    alpha: float | None
    beta: float | None
    alpha_error: float | None
    beta_error: float | None
    worse: bool


@dataclass(frozen=True)
class WhatIfResult:
    """A plan's printed risks, and its simulated ones under each departure.

    Attributes
    ----------
    aql, rql : float
        The two qualities at which the risks are taken.
    alpha, beta : float
        The risks there, if the plan's assumptions hold.
    simulated_lots : int
        How many lots each scenario's figures come from.
    scenarios : tuple of ScenarioResult
        One for each departure.
    """

    aql: float
    rql: float
    alpha: float
    beta: float
    simulated_lots: int
    scenarios: tuple[ScenarioResult, ...]


def risks_under_departures(plan: Plan, options: Options) -> WhatIfResult:
    """Simulate every departure, at the size that its option gives or else at the usual one."""
    scenarios = [
        options.one(each, partial(_scenario, each)) or usual_scenario(each) for each in Departure
    ]
    found = what_if(plan, scenarios)
    qualities = float(found.points.aql), float(found.points.rql)
    lots = found.outcomes[0].curve.lots
    return WhatIfResult(*qualities, *found.printed, lots, tuple(map(_result, found.outcomes)))


def _scenario(departure: Departure, text: str) -> Scenario:
    parse = fraction if departure in OF_THE_GAUGE else parse_number
    return checked_scenario(departure, float(parse(text)))


def _result(outcome: Outcome) -> ScenarioResult:
    departure, size = outcome.scenario.departure, outcome.scenario.size
    alpha, beta = (None if math.isnan(x) else x for x in (outcome.alpha, outcome.beta))
    alpha_error, beta_error = (None if x is None else outcome.curve.error(x) for x in (alpha, beta))
    shown = size if departure in SIZES else None
    return ScenarioResult(
        departure.value, shown, alpha, beta, alpha_error, beta_error, any(outcome.worse)
    )
