from decimal import Decimal

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from scipy import integrate, optimize, special, stats

from asplan_gui.core.errors import InputError
from asplan_gui.core.model.decision import Verdict
from asplan_gui.core.plans.variables.acceptance_region import outline
from asplan_gui.core.plans.variables.curves import VariablesOC
from asplan_gui.core.plans.variables.estimate import constant_for
from asplan_gui.core.plans.variables.oc.quadrature import Precision
from asplan_gui.core.plans.variables.oc.select_model import exact_model
from asplan_gui.core.plans.variables.search.double import DoubleSearch
from asplan_gui.text.families import variables_verdicts
from tests.builders import (
    decimals,
    design,
    double,
    double_in,
    requirement,
    requirement_in,
    single,
    specification,
)
from tests.reference import table

BOTH = {"lsl": 0, "usl": 1}
SPLITS = np.r_[0, np.geomspace(1e-7, 0.02, 25), np.linspace(0.025, 0.5, 40)]
sizes = st.integers(3, 12) | st.integers(3, 300) | st.integers(3, 20_000)
constants = st.floats(0.1, 5).map(lambda k: round(k, 4))


def at_split(plan, p, split):
    return plan.oc.at_split(split).acceptance([p])[0]


@pytest.mark.parametrize("row", table("two_limit_oc"))
def test_the_reference_figures_from_either_side(row):
    plan = double_in(row, **BOTH) if row["n2"] else single(row["n1"], row["ka"], **BOTH)
    expected = pytest.approx(float(row["pa"]), abs=6e-5 if row["n2"] else 1e-6)
    assert at_split(plan, float(row["p"]), float(row["split"])) == expected
    assert at_split(plan, float(row["p"]), 1 - float(row["split"])) == expected


@pytest.mark.parametrize(
    ("n", "k", "p", "split"),
    [
        (3, 0.9, 0.2, 0.5),
        (4, 1.2, 0.1, 0.3),
        (5, 2.2, 0.02, 0.4),
        (9, 0.3, 0.4, 0.1),
        (4000, 3, 0.0013, 0.3),
    ],
)
def test_single_plans_match_adaptive_integration_of_the_rule_itself(n, k, p, split):
    lower, upper = -stats.norm.isf(p * split), stats.norm.isf(p * (1 - split))

    def estimate(q):
        return special.betainc(n / 2 - 1, n / 2 - 1, np.clip(0.5 - q * n**0.5 / (2 * n - 2), 0, 1))

    def passes(mean):
        most = min(mean - lower, upper - mean) / k

        def excess(s):
            return estimate((mean - lower) / s) + estimate((upper - mean) / s) - estimate(k)

        s = optimize.brentq(excess, 1e-12, most, xtol=1e-14) if excess(most) > 1e-15 else most
        density = np.exp(-n * mean**2 / 2) * np.sqrt(n / (2 * np.pi))
        return special.gammainc((n - 1) / 2, (n - 1) * s * s / 2) * density

    edges = np.linspace(max(lower, -7 / n**0.5), min(upper, 7 / n**0.5), 30)
    expected = integrate.quad(passes, edges[0], edges[-1], points=edges[1:-1], limit=400)[0]
    assert at_split(single(n, k, **BOTH), p, split) == pytest.approx(expected, abs=1e-6)


@settings(max_examples=30)
@given(sizes, sizes | st.just(2), constants, constants, constants, st.sampled_from([None, 1e-4]))
def test_a_far_limit_gives_the_one_limit_plan(n1, n2, k1, k2, kr2, sigma):
    plan, p = (n1, n2, min(k1, k2), max(k1, k2), kr2), float(special.ndtr(-kr2))
    one, two = double(*plan, sigma=sigma), double(*plan, sigma=sigma, **BOTH)
    assert at_split(two, p, 0) == pytest.approx(one.oc.acceptance([p])[0], abs=1e-5)
    asn = two.oc.at_split(0).asn([p])[0]
    assert asn == pytest.approx(one.oc.asn([p])[0], abs=2e-6 * n2)


@settings(max_examples=25)
@given(sizes, sizes | st.just(2), constants, constants, constants, st.floats(0.001, 0.5))
@example(180, 114, 1.0, 3.0, 2.0, 0.5)
@example(3, 2, 0.9697, 2.0473, 1.1747, 0.5)
@example(4, 2, 2.107, 2.909, 2.293, 0.5)
@example(3, 3, 2.363, 4.283, 2.779, 0.5)
def test_more_nodes_change_no_double_plan(n1, n2, k1, k2, kr2, split):
    plan, p = double(n1, n2, min(k1, k2), max(k1, k2), kr2, **BOTH), float(special.ndtr(-kr2))
    finer = exact_model(plan.specification, Precision(80, 1e-14), split)
    assert at_split(plan, p, split) == pytest.approx(
        VariablesOC(plan, finer).acceptance([p])[0], abs=1e-5
    )


@pytest.mark.parametrize(
    ("plan", "p"),
    [
        (single(3, 1.1, **BOTH), 0.2),
        (single(13, 1.39, **BOTH), 0.02),
        (single(13, 1.39, **BOTH), 0.2),
        (single(5000, 2.3, **BOTH), 0.0107),
        (double(12, 9, 1.3, 1.8, 1.5, **BOTH), 0.15),
    ],
)
def test_the_band_is_the_range_over_all_splits(plan, p):
    band, each = plan.oc.curves([p]), [at_split(plan, p, split) for split in SPLITS]
    assert min(each) - 5e-5 <= band.pa_min[0] <= min(each) + 1e-6
    assert max(each) - 1e-6 <= band.pa_max[0] <= max(each) + 5e-5


@pytest.mark.parametrize("sigma", [None, 0.2])
def test_the_largest_asn_is_the_top_of_the_drawn_curve(sigma):
    plan = double(12, 9, 1.3, 1.8, 1.5, sigma=sigma, **BOTH)
    p = plan.oc.plotted_qualities()
    drawn, exact = plan.oc.drawn(p), plan.oc.curves(p[5::40])
    assert plan.oc.largest_asn() == pytest.approx(drawn.asn.max(), abs=0.005)
    assert drawn.pa_min[5::40] == pytest.approx(exact.pa_min, abs=1e-3)
    assert drawn.pa_max[5::40] == pytest.approx(exact.pa_max, abs=1e-3)


@pytest.mark.parametrize(
    ("sizes_and_constants", "p", "split", "sigma"),
    [
        ((3, 0.9), 0.2, 0.5, None),
        ((5, 2.2), 0.03, 0.5, None),
        ((8, 6, 1.192, 1.8211, 1.4092), 0.1, 0.3, None),
        ((3, 2, 0.6, 1.6, 0.9), 0.2, 0.5, None),
        ((6, 1.3), 0.1, 0.2, 1),
        ((4, 3, 1.1, 1.5, 1.35), 0.09, 0.35, 1),
    ],
)
def test_simulated_lots_agree_with_the_curve(sizes_and_constants, p, split, sigma):
    limits = {"lsl": -stats.norm.isf(p * split), "usl": stats.norm.isf(p * (1 - split))}
    build = single if len(sizes_and_constants) == 2 else double
    plan, lots = build(*sizes_and_constants, sigma=sigma, **limits), 10_000
    samples = np.random.default_rng(414).normal(size=(lots, plan.cumulative_sizes[-1])).round(6)
    verdicts = [plan.decide(decimals(*sample)).verdict for sample in samples.tolist()]
    # With σ known, the limits and p alone must lead to the same lot.
    pa = plan.oc.acceptance([p])[0] if sigma else at_split(plan, p, split)
    error = np.sqrt(pa * (1 - pa) / lots)
    assert verdicts.count(Verdict.ACCEPT) / lots == pytest.approx(pa, abs=3.5 * error)


@pytest.mark.parametrize("row", table("two_limit_single_plans"))
def test_single_designs(row):
    summary = design(requirement_in(row), specification(**BOTH), 1)
    (stage,) = summary.plan.stages
    assert (stage.n, summary.one_limit_asn) == (int(row["n"]), int(row["one_limit_n"]))
    assert float(row["k_min"]) <= stage.k_accept <= float(row["k_max"])


@pytest.mark.parametrize(("sigma", "most"), [(None, 127), (0.1, 45), (0.2145, 45)])
def test_a_double_design_holds_at_every_split(sigma, most):
    summary = design(requirement(0.02, 0.05), specification(sigma=sigma, **BOTH), 2)
    assert summary.risks.met
    assert summary.max_asn <= min(most, summary.single_n)
    for split in SPLITS[::4] if sigma is None else ():
        assert at_split(summary.plan, 0.02, split) >= 0.95
        assert at_split(summary.plan, 0.05, split) <= 0.1


@pytest.mark.parametrize("wanted", [(0.1, 0.5), (0.2, 0.6)])
def test_the_forecast_passes_over_no_better_small_plan(wanted, monkeypatch):
    pruned = design(requirement(*wanted), specification(**BOTH), 2)
    monkeypatch.setattr(DoubleSearch, "_in_turn", DoubleSearch._by_trial)
    tried = design(requirement(*wanted), specification(**BOTH), 2)
    assert pruned.risks.met
    assert pruned.max_asn <= tried.max_asn * (1 + 1e-4)


def test_the_example_of_mil_std_414():
    plan = single(5, constant_for(Decimal("0.0332"), 5, False), lsl=180, usl=209)
    decision = plan.decide(decimals(197, 188, 184, 205, 201))
    assert decision.verdict is Verdict.ACCEPT
    assert decision.estimates.total == pytest.approx(0.0280, abs=5e-5)
    assert decision.estimates.m_accept == pytest.approx(0.0332, abs=1e-6)
    assert "Q = 1.7039, estimate 0.617%" in variables_verdicts.explanation(plan, decision)[1]


@pytest.mark.parametrize(
    ("k", "lsl", "sigma", "verdict", "words"),
    [
        (1, -1, None, Verdict.REJECT, "above M"),
        (1, -9, None, Verdict.ACCEPT, "within M"),
        (1, -99, 1, Verdict.ACCEPT, "within M"),
        (1.2, -9, 0.8, Verdict.ACCEPT, "within M"),
        (2.1, -9, 0.5, Verdict.REJECT, "above M"),
    ],
)
def test_each_index_may_pass_while_their_sum_fails(k, lsl, sigma, verdict, words):
    plan = single(3, k, lsl=lsl, usl=1, sigma=sigma)
    decision = plan.decide(decimals(-1, 0, 1))
    assert decision.verdict is verdict
    assert words in variables_verdicts.reason(plan, decision)


def test_where_m_is_zero_the_index_decides():
    plan = single(3, 2, lsl=-1.5, usl=9)
    decision = plan.decide(decimals(-1, 0, 1))
    assert (decision.verdict, decision.estimates.total) == (Verdict.REJECT, 0)
    assert "Q = 1.5000 is below 2" in variables_verdicts.reason(plan, decision)


@given(
    st.lists(st.integers(-40, 90), min_size=3, max_size=9), constants, st.sampled_from([None, 25])
)
def test_a_lot_is_drawn_inside_the_region_exactly_when_it_is_accepted(values, k, sigma):
    plan = single(len(values), k, lsl=-50.5, usl=100.5, sigma=sigma)
    decision, line = plan.decide(decimals(*values)), outline(plan, 0, plan.stages[0].k_accept)
    ceiling = np.interp(float(decision.mean), line.mean, np.minimum(line.s, 1e9), left=-1, right=-1)
    if abs(ceiling - float(decision.s)) > 0.2:
        assert (decision.s < ceiling) == (decision.verdict is Verdict.ACCEPT)


@pytest.mark.parametrize(
    ("build", "cause"),
    [
        (lambda: specification(lsl=1, usl=1), "must be below"),
        (lambda: specification(lsl=0, usl=-1), "must be below"),
        (lambda: single(2, 1, **BOTH), "at least 3"),
        (lambda: double(5, 5, 0, 1, 0.5, **BOTH), "kr1 must be above zero"),
        (lambda: design(requirement(0.01, 0.05), specification(sigma=0.2, **BOTH), 1), "too wide"),
        (lambda: design(requirement(0.6, 0.8), specification(**BOTH), 1), "less than 50%"),
    ],
)
def test_bad_input(build, cause):
    with pytest.raises(InputError, match=cause):
        build()


def test_a_double_plan_still_saves_items_in_a_tolerance_that_barely_holds_the_aql():
    given = specification(lsl=-2.9054, usl=2.9054, sigma=1)
    summary = design(requirement(0.0036811, 0.004669, 0.04, 0.005), given, 2)
    assert summary.risks.met
    assert summary.max_asn < 0.89 * summary.single_n
