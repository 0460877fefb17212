"""Each promise about skewed lots and real gauges, against lots judged by the real function."""

from dataclasses import replace
from decimal import Decimal

import numpy as np
import pytest
from scipy import optimize, stats

from asplan_gui.core.analysis.process import Steadiness, fit_of, spread_of, zero_bounded_fit
from asplan_gui.core.errors import InputError
from asplan_gui.core.inspection.normality import normality, step_of
from asplan_gui.core.inspection.queries import Precedent, reading_queries
from asplan_gui.core.model.decision import Verdict
from asplan_gui.core.model.oc import GREATEST, LEAST
from asplan_gui.core.model.origin import Method, Origin
from asplan_gui.core.plans.variables.float_rule import FloatRule
from tests.builders import (
    STEPWISE,
    decimals,
    design,
    double,
    exact,
    requirement,
    single,
    specification,
)
from tests.simulated import false_alarms

WANTED = requirement(0.04, 0.25)


def share_accepted(plan, lots):
    return np.mean(
        [plan.decide(decimals(*lot)).verdict is Verdict.ACCEPT for lot in lots.round(7).tolist()]
    )


def assert_near(share, pa, count):
    assert abs(share - pa) < 3.5 * np.sqrt(pa * (1 - pa) / count)


@pytest.mark.parametrize("stages", [1, 2, 3, None])
@pytest.mark.parametrize("given", [{}, {"lsl": 0.5}, {"lsl": 0.5, "sigma": 0.6}])
def test_a_lognormal_plan_judges_as_a_normal_one_does_the_logarithms(stages, given):
    plan = {1: single(6, 1.2), 2: double(4, 3, 0.8, 2, 1.3), None: STEPWISE}.get(stages) or design(
        WANTED, specification(), stages
    ).plan
    logs = {key: np.log(x) if key == "lsl" else x for key, x in given.items()}
    ours = replace(
        plan,
        requirement=None,
        specification=specification(usl=8, distribution="lognormal", **given),
    )
    plain = replace(ours, specification=specification(usl=np.log(8), **logs))
    verdicts = set()
    for lot in np.random.default_rng(1).lognormal(1, 0.7, (60, plan.cumulative_sizes[-1])).round(3):
        found, expected = ours.decide(decimals(*lot)), plain.decide(decimals(*np.log(lot)))
        assert (found.verdict, found.n) == (expected.verdict, expected.n)
        assert (float(found.q), float(found.mean)) == pytest.approx(
            (float(expected.q), lot[: found.n].mean())
        )
        verdicts.add(found.verdict)
    assert verdicts == {Verdict.ACCEPT, Verdict.REJECT}


def test_a_lognormal_plan_keeps_the_risk_that_a_normal_one_loses():
    usl = np.exp(0.5 * stats.norm.isf(0.1))
    plain = design(requirement(0.02, 0.1), specification(usl=usl), 2).plan
    ours = design(plain.requirement, specification(usl=usl, distribution="lognormal"), 2).plan
    lots = np.random.default_rng(2).lognormal(0, 0.5, (2000, 39))
    assert_near(share_accepted(ours, lots), 0.1, 2000)
    assert_near(share_accepted(plain, lots), 0.29, 2000)


def test_a_tie_of_logarithms_accepts_and_zero_is_refused():
    for usl, verdict in (("27", Verdict.ACCEPT), ("26.99999999999", Verdict.REJECT)):
        assert (
            single(3, 2, usl=usl, distribution="lognormal").decide(decimals(1, 3, 9)).verdict
            is verdict
        )
    with pytest.raises(InputError, match=r"Reading 2 is 0\.000.*above zero"):
        single(3, 2, usl=1, distribution="lognormal").decide(decimals(1, "0.000", 9))
    with pytest.raises(InputError, match="lower limit of zero"):
        specification(lsl=0, usl=1, distribution="lognormal")


@pytest.mark.parametrize("sigma", [0.25, 1])
@pytest.mark.parametrize("n", [4, 10, 22])
def test_a_long_tail_is_no_slip(sigma, n):
    plan = single(n, 1.5, usl=np.exp(2 * sigma), distribution="lognormal")
    lots = np.random.default_rng(3).lognormal(0, sigma, (1000, n)).round(4).tolist()
    assert (
        np.mean([bool(reading_queries(plan, decimals(*lot), Precedent())) for lot in lots]) < 0.01
    )


def test_a_moved_point_among_lognormal_readings_is_queried():
    lot = decimals(*np.random.default_rng(3).lognormal(-4, 0.25, 22).round(4))[::-1]
    for shift in (-1, 1):
        typed = [lot[0].scaleb(shift), *lot[1:]]
        (query,) = reading_queries(
            single(22, 1.5, usl=0.04, distribution="lognormal"), typed, Precedent()
        )
        assert (query.position, query.meant) == (0, lot[0])


def placed(given, p):
    """The limits of a standard normal lot with p outside: evenly, unless σ fixes their distance."""
    if "lsl" not in given:
        return {"usl": stats.norm.isf(p)}
    if "sigma" not in given:
        return {"lsl": stats.norm.ppf(p / 2), "usl": stats.norm.isf(p / 2)}
    usl = optimize.brentq(
        lambda u: stats.norm.sf(u) + stats.norm.cdf(u - given["usl"]) - p, -5, given["usl"] / 2
    )
    return {"lsl": usl - given["usl"], "usl": usl}


RULES = [
    {"usl": 1},
    {"usl": 1, "sigma": 1},
    {"lsl": 0, "usl": 1},
    {"lsl": 0, "usl": 4.5, "sigma": 1},
]


@pytest.mark.parametrize("stages", [1, 2, 3])
@pytest.mark.parametrize("given", RULES)
def test_both_risks_hold_for_every_gauge_up_to_the_ratio(given, stages):
    summary = design(WANTED, specification(gauge_ratio=0.5, **given), stages)
    plan, rule, chance = summary.plan, FloatRule(summary.plan), np.random.default_rng(4)
    assert summary.max_asn > 1.1 * summary.perfect_gauge_asn
    true, noise = chance.normal(size=(2, 100_000, plan.cumulative_sizes[-1]))
    good, bad = ([] for _ in "ab")
    for ratio in (0, 0.25, 0.5):
        found = rule.statistics(true + ratio * noise)
        for p, shares in ((0.04, good), (0.25, bad)):
            limits = placed(given, p)
            shares.append(rule.judge(found, limits.get("lsl", -np.inf), limits["usl"])[0].mean())
    assert min(good) > 0.95 - 0.0025
    assert max(bad) < 0.1 + 0.0035
    # With σ unknown and one limit, these very gauges are the worst, so nothing is to spare.
    if given == RULES[0]:
        assert (good[-1], bad[0]) == pytest.approx(
            (summary.risks.pa_aql, summary.risks.pa_rql), abs=0.0035
        )


@pytest.mark.parametrize("given", RULES)
def test_the_edge_of_the_range_is_what_the_real_function_does_with_a_noisy_gauge(given):
    p, side = (0.25, GREATEST) if "sigma" in given else (0.04, LEAST)
    plan = double(6, 5, 0.8, 1.6, 1.2, gauge_ratio=0.8, **given | placed(given, p))
    lots = np.random.default_rng(5).normal(0, np.hypot(1, 0.8), (4000, 11))
    assert_near(share_accepted(plan, lots), plan.oc.acceptance([p], side)[0], 4000)


def test_a_known_sigma_may_be_that_of_the_readings():
    widening, usl = np.hypot(1, 0.5), stats.norm.isf(0.04)
    plan = design(WANTED, specification(usl=usl, sigma=widening, gauge_ratio=0.5), None).plan
    lots = np.random.default_rng(6).normal(0, widening, (3000, plan.cumulative_sizes[-1]))
    assert_near(share_accepted(plan, lots), 0.95, 3000)


def test_a_gauge_that_hides_the_difference_is_refused():
    with pytest.raises(InputError, match="better gauge"):
        design(requirement(0.001, 0.002), specification(gauge_ratio=0.5), 1)
    with pytest.raises(InputError, match="exact method"):
        design(WANTED, specification(gauge_ratio=0.1), 1, Origin(Method.WALLIS))


@pytest.mark.parametrize("step", [0.1, 0.5, 1])
@pytest.mark.parametrize("n", [8, 39, 500])
def test_rounding_raises_no_false_alarms_of_normality(n, step):
    assert 0.003 <= false_alarms(n, step, 1500) <= 0.02


def test_the_test_still_sees_a_skew_through_a_coarse_gauge():
    lots = [
        tuple(decimals(*lot))
        for lot in np.random.default_rng(9).lognormal(2, 0.4, (200, 100)).round() * 1
    ]
    assert np.mean([normality(lot).p_value < 0.01 for lot in lots]) > 0.8
    assert np.mean([normality(lot, True).p_value < 0.01 for lot in lots]) < 0.03


def test_a_step_need_not_be_a_round_number():
    counts = [0, 1, 1, 2, 2, 2, 3, 3, 5, 2]
    assert step_of([exact(round(each / 64, 4)) for each in counts]) == pytest.approx(
        1 / 64, rel=0.01
    )
    assert step_of([Decimal("0.005") * each for each in counts]) == pytest.approx(0.005)


def histories(draw, count=300):
    """Each is 20 lots of 22, whose means differ."""
    chance = np.random.default_rng(10)
    return [list(draw(chance, (20, 22)) * chance.uniform(0.9, 1.1, (20, 1))) for _ in range(count)]


def test_twenty_lots_show_a_mild_skew_that_one_hides():
    skewed = histories(lambda chance, size: chance.lognormal(0, 0.25, size))
    assert np.mean([not fit_of(lots).fits for lots in skewed]) >= 0.99
    assert np.mean([fit_of(list(np.log(lots))).fits for lots in skewed]) > 0.96
    heavy = histories(lambda chance, size: chance.standard_t(4, size))
    assert np.mean([not fit_of(lots).fits for lots in heavy]) > 0.9


@pytest.mark.parametrize(
    ("variation", "lots", "found"),
    [(0, 50, Steadiness.STEADY), (0.35, 20, Steadiness.VARIES), (0, 6, Steadiness.UNSURE)],
)
def test_whether_sigma_is_steady(variation, lots, found):
    chance = np.random.default_rng(11)
    drawn = chance.normal(size=(200, lots, 22)) * chance.lognormal(0, variation, (200, lots, 1))
    assert np.mean([spread_of(list(each), 1e-3).steadiness is found for each in drawn]) > 0.9


def test_readings_on_two_far_steps_have_no_shape_to_test():
    assert normality(tuple(decimals(*["0.001"] * 21, 1000)), True) is None


@pytest.mark.parametrize(
    ("draw", "fits"),
    [
        (lambda chance, size: abs(chance.normal(0, 1, size)), True),
        (lambda chance, size: abs(chance.normal(1.3, 1, size)), True),
        (lambda chance, size: np.hypot(*chance.normal(0, 1, (2, *size))), True),
        (lambda chance, size: chance.lognormal(0, 0.5, size), False),
    ],
)
@pytest.mark.parametrize("size", [(20, 35), (200, 72)])
def test_a_history_shows_whether_values_are_zero_bounded(draw, fits, size):
    chance = np.random.default_rng(12)
    for _ in range(4):
        lots = list(draw(chance, size).round(1))
        assert (zero_bounded_fit(lots, 0.1).fits, fit_of(lots).fits) == (fits, False)
