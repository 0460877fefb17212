import numpy as np
import pytest
from scipy.interpolate import CubicSpline
from scipy.special import ndtr, ndtri
from scipy.stats import nct

from asplan_gui.core.analysis.rectifying import rectified
from asplan_gui.core.plans.variables.curves import VariablesOC
from asplan_gui.core.plans.variables.oc.batch import batch_of
from asplan_gui.core.plans.variables.oc.exact_model import boundaries_of
from asplan_gui.core.plans.variables.oc.multistage.density import index_density
from asplan_gui.core.plans.variables.oc.quadrature import Precision
from asplan_gui.core.plans.variables.oc.select_model import exact_model
from asplan_gui.core.plans.variables.oc.spline import spline_through
from tests.builders import double, double_in, multiple_in, staged
from tests.reference import table
from tests.simulated import simulated_outcomes

FINER = Precision(96, 1e-13)
BAND = {"lsl": -1, "usl": 1}
RULES = [{"usl": 1}, {"lsl": -1, "sigma": 0.3}, BAND, {**BAND, "sigma": 0.3}]
N = None
# Few readings, one or two at a time, constants that jump about, and stages that cannot decide.
AWKWARD = [
    ([3, 1, 1, 1, 1], [N, 2.5, 2.0, 1.8, 1.6], [0.4, 0.8, 1.3, 1.5, 1.6]),
    ([4, 2, 2, 3], [2.5, 2.0, 1.8, 1.6], [N, 1.3, 1.5, 1.6]),
    ([12, 30, 3, 60], [1.6, 2.5, 1.3, 1.4], [0.3, 1.2, 0.5, 1.4]),
    ([6, 5, 5], [1.0, 0.6, 0.3], [0.05, 0.1, 0.3]),
    ([3000, 2000, 2000], [2.05, 2.02, 2.0], [1.95, 1.98, 2.0]),
]


def closing_in(k, most, **values):
    n = np.arange(5, most + 1)
    gap = 8 * (1 + abs(k) / 2) / (n + 3) * (1 - n / most)
    accept = [N if at < 4 else x for at, x in enumerate((k + gap).round(4))]
    reject = np.maximum(k - gap, 0.05 if k > 0 else -9).round(4)
    return staged([5] + [1] * (most - 5), accept, reject, sequential=True, **values)


def qualities(plan):
    k, n = float(plan.stages[-1].k_accept), plan.cumulative_sizes[-1]
    return ndtr(-k - np.array([-2, -0.7, 0, 0.7, 2]) * np.sqrt((1 + k * k / 2) / n))


def pa(plan, p, split=None, **more):
    return VariablesOC(plan, exact_model(plan.specification, split=split, **more)).acceptance(p)


def by_recursion(plan, p, split=None):
    model = exact_model(plan.specification, split=split)
    (boundaries,) = boundaries_of(batch_of(plan.stages))
    (stops,) = model.stops(boundaries, np.array(p))
    return stops.pa, stops.asn(boundaries)


@pytest.mark.parametrize("n", [2, 3, 10, 200, 5000])
def test_the_density_is_that_of_a_noncentral_t(n):
    x = 1.5 + np.linspace(-3, 3, 13) * 1.5 / np.sqrt(n)
    expected = nct.pdf(x * np.sqrt(n - 1), n - 1, 1.5 * np.sqrt(n)) * np.sqrt(n - 1)
    assert index_density(n, x, np.array([1.5]))[0] == pytest.approx(expected, rel=1e-8)


def test_densities_of_different_sizes_may_be_taken_together():
    sizes, x, theta = [2, 200, 10, 200], np.array([3, 1.4, -0.5, 1.6]), np.array([0.2, 1.5])
    each = [index_density(n, x[at : at + 1], theta) for at, n in enumerate(sizes)]
    assert index_density(np.array(sizes, float), x, theta) == pytest.approx(np.hstack(each))


@pytest.mark.parametrize("count", [4, 30])
@pytest.mark.parametrize("first_slope", [None, -1.5])
def test_splines_are_scipys(count, first_slope):
    random = np.random.default_rng(count)
    knots, values = np.sort(random.random(count)), random.normal(size=(3, count))
    start = "not-a-knot" if first_slope is None else (1, [first_slope] * 3)
    expected = CubicSpline(knots, values, axis=1, bc_type=(start, "not-a-knot"))
    spline, x = spline_through(knots, values, first_slope), np.linspace(knots[0], knots[-1], 50)
    assert spline.at(x) == pytest.approx(expected(x), rel=1e-9)
    assert spline.slope_at(x) == pytest.approx(expected(x, 1), rel=1e-9)


@pytest.mark.parametrize("row", table("double_oc"))
def test_the_recursion_gives_the_double_plans_curves(row):
    found, asn = by_recursion(double_in(row), [float(row["p"])])
    assert found[0] == pytest.approx(float(row["pa"]), abs=1e-8)
    assert asn[0] == pytest.approx(float(row["asn"]), abs=1e-5)


@pytest.mark.parametrize("row", table("multiple_plans"))
def test_reference_multiple_plans(row):
    plan, p = multiple_in(row), [float(row["aql"]), float(row["rql"])]
    assert plan.oc.acceptance(p) == pytest.approx(
        [float(row["pa_aql"]), float(row["pa_rql"])], abs=1e-7
    )
    assert plan.oc.asn(p[:1])[0] == pytest.approx(float(row["asn_aql"]), abs=1e-4)
    # The reference's own peak is from a coarse search, so a fine grid is the sharper test.
    assert plan.oc.largest_asn() == pytest.approx(float(row["max_asn"]), abs=0.015)
    assert 0 <= plan.oc.largest_asn() + 1e-6 - plan.oc.asn(np.linspace(*p, 300)).max() < 0.002


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize(
    "constants", [(8, 6, 1.192, 1.8211, 1.4092), (22, 30, 1.4692, 1.8683, 1.6353)]
)
def test_stages_that_cannot_decide_change_nothing(rule, constants):
    n1, n2, kr1, ka, kr2 = constants
    plain, p = double(*constants, **rule), [0.01, 0.05, 0.15]
    split = 0.3 if plain.specification.has_band else None
    for sizes in ([n1, 2, 1, n2 - 3], [n1] + [1] * n2):
        idle = [N] * (len(sizes) - 2)
        plan = staged(sizes, [ka, *idle, kr2], [kr1, *idle, kr2], sequential=len(sizes) > 4, **rule)
        error = exact_model(plan.specification).error(len(sizes))
        assert pa(plan, p, split) == pytest.approx(pa(plain, p, split), abs=error)


@pytest.mark.parametrize("stages", [*AWKWARD, ([2, 1, 2], [1, 0, -0.4], [-2, -1, -0.4])])
def test_one_limit_agrees_with_a_finer_rule(stages):
    plan = staged(*stages)
    p = qualities(plan)
    assert pa(plan, p) == pytest.approx(pa(plan, p, precision=FINER), abs=1e-7)


@pytest.mark.parametrize("stages", AWKWARD)
def test_two_limits_agree_with_a_finer_rule_and_far_apart_with_one(stages):
    plan = staged(*stages, **BAND)
    p = qualities(plan)
    for split in (0.5, 0.1):
        assert pa(plan, p, split) == pytest.approx(pa(plan, p, split, precision=FINER), abs=1e-4)
    assert pa(plan, p, 0) == pytest.approx(pa(staged(*stages), p), abs=1e-4)


@pytest.mark.parametrize(("k", "most"), [(1.8, 100), (3.5, 30), (0.3, 40), (-1, 40)])
def test_sequential_curves_agree_with_a_finer_rule(k, most):
    plan = closing_in(k, most)
    p = qualities(plan)
    assert pa(plan, p) == pytest.approx(pa(plan, p, precision=FINER), abs=1e-5)
    if k > 0:
        banded = closing_in(k, most, **BAND)
        assert pa(banded, p, 0.4) == pytest.approx(pa(banded, p, 0.4, precision=FINER), abs=5e-4)
        assert pa(banded, p, 0) == pytest.approx(pa(plan, p), abs=5e-4)


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("sequential", [False, True])
def test_simulated_lots_fare_as_the_curves_say(rule, sequential):
    plan = closing_in(1.5, 30, **rule) if sequential else staged(*AWKWARD[1], **rule)
    mean, sigma = (0.2, 0.5) if rule == BAND else (-0.55 if "sigma" in rule else 0.55, 0.3)
    below = ndtr((-1 - mean) / sigma) * ("lsl" in rule)
    p = below + ndtr((mean - 1) / sigma) * ("usl" in rule)
    model = exact_model(plan.specification, split=below / p if rule == BAND else None)
    expected = VariablesOC(plan, model).curves([p])
    accepted, counts = simulated_outcomes(plan, mean, sigma, 2500)
    assert accepted.mean() == pytest.approx(expected.pa_max[0], abs=3.5 * accepted.std() / 50)
    assert counts.mean() == pytest.approx(expected.asn[0], abs=3.5 * counts.std() / 50)
    if rule != BAND:
        seen = [np.mean(counts == n) for n in plan.cumulative_sizes]
        assert seen == pytest.approx(plan.oc.stopping_chances([p])[:, 0], abs=0.03)


@pytest.mark.parametrize("rule", [{}, BAND])
def test_perfect_and_worthless_lots_stop_at_the_first_stage_that_can(rule):
    found = staged([4, 2, 2, 3], [N, 9, 1.8, 1.6], [N, N, 1.5, 1.6], **rule).oc.curves([0, 1])
    assert (found.pa_min.tolist(), found.asn.tolist()) == ([1, 0], [6, 8])


def test_the_greatest_asn_is_found_wherever_it_lies():
    for stages in AWKWARD[:4]:
        plan = staged(*stages)
        grid = plan.oc.asn(ndtr(-np.linspace(-7, 7, 1401))).max()
        assert plan.oc.largest_asn() == pytest.approx(grid, rel=2e-4)


def test_total_inspection_counts_each_stage():
    plan, p = staged(*AWKWARD[2], usl=0), 0.08
    accepted, counts = simulated_outcomes(plan, ndtri(p), 1, 2000)
    inspected = np.where(accepted, counts, 500)
    ati = rectified(plan, plan.oc.curves([p]), 500).ati[0]
    assert ati == pytest.approx(inspected.mean(), abs=3.5 * inspected.std() / np.sqrt(2000))
