"""What a plan cannot see: departures from its assumptions, strays, and items outside."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from asplan_gui.core.model.decision import Verdict
from asplan_gui.core.model.origin import Method, Origin
from asplan_gui.core.plans.variables.float_rule import FloatRule
from asplan_gui.core.plans.variables.scenarios import Departure, Scenario, cases_of
from asplan_gui.core.plans.variables.strays import stray_risk
from asplan_gui.core.plans.variables.what_if import simulate
from tests.builders import STEPWISE, decimals, design, double, requirement, single, specification
from tests.core.test_real_lots import RULES, assert_near, share_accepted

SCENARIOS = [Scenario(*x) for x in zip(Departure, (0.25, 5, 0, 20, 0.3, 1, 0.3), strict=True)]
WANTED = requirement(0.02, 0.1)


def is_accepted(plan, lot):
    """Nobody measures on after Q has decided, so later items cannot be found outside."""
    readings = decimals(*lot)
    measured = readings[: plan.without_outside_rule.decide(readings).n]
    return plan.decide(measured).verdict is Verdict.ACCEPT


def worst(plan, departure, size=0):
    points = [float(plan.requirement.aql), float(plan.requirement.rql)]
    found = simulate(plan, cases_of(Scenario(departure, size), plan.specification), points)
    return 1 - found.pa_min[0], found.pa_max[1]


@pytest.mark.parametrize("scenario", SCENARIOS, ids=lambda each: each.departure)
@pytest.mark.parametrize("given", [*RULES, RULES[2] | {"rejects_outside": True}])
@pytest.mark.parametrize("plan", [double(4, 3, 0.8, 2, 1.3), STEPWISE])
def test_what_if_judges_each_lot_as_the_real_function_does(plan, given, scenario):
    plan = replace(plan, specification=specification(**given))
    case, rule = cases_of(scenario, plan.specification)[0], FloatRule(plan)
    draws = np.random.default_rng(7).normal(size=(2, 60, plan.cumulative_sizes[-1]))
    lots = case.readings(*draws, 0.08)
    lower, upper = case.limits(plan.specification, 0.08, (0.3,))[0]
    limits = {"usl": upper, "lsl": lower if "lsl" in given else None}
    real = replace(plan, specification=specification(**given | limits))
    expected = [is_accepted(real, lot) for lot in lots.tolist()]
    assert rule.judge(rule.statistics(lots), lower, upper)[0].tolist() == expected


@pytest.mark.parametrize("scenario", SCENARIOS[:4], ids=lambda each: each.departure)
@pytest.mark.parametrize("given", RULES[::2] + RULES[3:])
def test_a_scenarios_lots_have_the_share_outside_that_it_says(scenario, given):
    draws, given = np.random.default_rng(8).normal(size=(2, 200_000, 1)), specification(**given)
    for case in cases_of(scenario, given):
        values = case.readings(*draws, 0.08)
        if not case.strays:
            assert values.std() == pytest.approx(1, abs=0.01)
        # Good items among strays are themselves outside, where a known σ puts the limits close.
        own = case.lot.outside(*case.limits(given, 0.08, (0,))[0]) * bool(case.strays)
        for lower, upper in case.limits(given, 0.08, (0, 0.3, 1)):
            assert_near(np.mean((values < lower) | (values > upper)), 0.08 + 0.92 * own, 200_000)


@pytest.mark.parametrize(
    ("points", "sigma", "pa"), [((0.02, 0.1), 0.25, 0.22), ((0.001, 0.02), 0.5, 0.72)]
)
def test_what_if_gives_the_reference_figures(points, sigma, pa):
    plan = design(requirement(*points), specification(), 2).plan
    assert worst(plan, Departure.SKEW, sigma)[1] == pytest.approx(pa, abs=0.009)


def test_every_nonconforming_item_may_be_below_the_lower_limit():
    plan = design(WANTED, specification(lsl=73.97, usl=74.03), 2).plan
    assert worst(plan, Departure.SKEW, 0.25)[0] == pytest.approx(0.42, abs=0.01)


@pytest.mark.parametrize(("departure", "size"), [(Departure.SKEW, 0.25), (Departure.BIAS, 0.3)])
def test_either_limit_alone_meets_both_directions(departure, size):
    lower, upper = (
        worst(design(WANTED, specification(**{name: 1}), 2).plan, departure, size)
        for name in ("lsl", "usl")
    )
    assert lower == upper
    assert (lower[0] > 0.15, lower[1] > 0.2) == (True, True)


def test_a_normal_plan_accepts_bad_zero_bounded_lots():
    plan = design(requirement(0.01, 0.06), specification(usl=stats.halfnorm.isf(0.06)), 1).plan
    lots = abs(np.random.default_rng(1).normal(size=(1500, plan.stages[0].n)))
    assert_near(share_accepted(plan, lots), worst(plan, Departure.ZERO_BOUNDED)[1], 1400)


def test_early_acceptance_misses_strays_until_the_first_sample_is_larger():
    wanted, given, chance = requirement(0.01, 0.06), specification(usl=4), np.random.default_rng(2)
    plans = [design(wanted, given, count).plan for count in (1, None)]
    once, early = map(stray_risk, plans)
    assert (once.accepted < 0.1, early.accepted > 0.4) == (True, True)
    later = design(wanted, given, None, Origin(Method.EXACT, first=early.first)).plan
    size = (1000, later.cumulative_sizes[-1])
    lots = chance.normal(size=size) + 20 * (chance.random(size) < 0.06)
    assert_near(share_accepted(plans[1], lots), early.accepted, 800)
    assert share_accepted(later, lots) < early.level + 0.04
    assert 0.94**early.first <= early.level < 0.94 ** (early.first - 1)


def test_one_item_outside_rejects_whatever_q_is():
    lot, plan = decimals(*[1] * 29, "2.01"), single(30, 1.5, usl=2)
    strict = replace(plan, specification=specification(usl=2, rejects_outside=True))
    assert (plan.decide(lot).verdict, strict.decide(lot).verdict) == (
        Verdict.ACCEPT,
        Verdict.REJECT,
    )
    assert strict.decide(decimals(*[1] * 29, 2)).verdict is Verdict.ACCEPT


@pytest.mark.parametrize("stages", [1, 2, None])
def test_the_producer_pays_for_rejecting_any_item_outside(stages):
    summary = design(WANTED, specification(usl=stats.norm.isf(0.02), rejects_outside=True), stages)
    lots = np.random.default_rng(3).normal(size=(1500, summary.plan.cumulative_sizes[-1]))
    found = np.mean([is_accepted(summary.plan, lot) for lot in lots.round(7).tolist()])
    assert_near(found, summary.risks.pa_aql, 1000)
    assert (found < 0.85, summary.risks.consumer_met) == (True, True)
