import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, special, stats

from asplan_gui.core.plans.variables.oc.batch import DoublePlans, batch_of
from asplan_gui.core.plans.variables.oc.quadrature import Precision
from asplan_gui.core.plans.variables.oc.quality_index import theta_of
from asplan_gui.core.plans.variables.oc.unknown_sigma import UnknownSigma
from tests.builders import constants_of, double, double_in, requirement, requirement_in, single
from tests.reference import paper, table

QUALITIES = np.array([1e-9, 1e-6, 1e-3, 0.02, 0.1, 0.3, 0.5, 0.7, 0.94, 0.999, 1 - 1e-9])
sizes = st.integers(2, 12) | st.integers(2, 300) | st.integers(2, 20_000)
constants = (st.floats(-7, 7) | st.floats(-1e6, 1e6)).map(lambda k: round(k, 6))
sigmas = st.sampled_from([None, 1])


@st.composite
def double_plans(draw, sigma=sigmas):
    kr1, ka = sorted([draw(constants), draw(constants)])
    return double(draw(sizes), draw(sizes), kr1, ka, draw(constants), sigma=draw(sigma))


@pytest.mark.parametrize("row", table("double_oc"))
def test_awkward_double_plans_match_the_reference(row):
    plan, p = double_in(row), [float(row["p"])]
    assert plan.oc.acceptance(p)[0] == pytest.approx(float(row["pa"]), abs=1e-10)
    assert plan.oc.asn(p)[0] == pytest.approx(float(row["asn"]), abs=1e-6)
    first = single(row["n1"], row["ka"]).oc.acceptance(p)[0]
    assert first == pytest.approx(float(row["pa_first"]), abs=1e-10)


@pytest.mark.parametrize("row", table("paper_double_plans"))
def test_the_papers_double_plans_get_their_true_risks(row):
    plan = double_in(row, requirement_in(row))
    risks = plan.oc.risks()
    assert risks.pa_aql == pytest.approx(float(row["exact_pa_aql"]), abs=1e-9)
    assert risks.pa_rql == pytest.approx(float(row["exact_pa_rql"]), abs=1e-9)
    assert risks.consumer_met == (float(row["exact_pa_rql"]) <= float(row["beta"]))
    assert plan.oc.largest_asn() == pytest.approx(float(row["exact_max_asn"]), abs=1e-4)


@pytest.mark.parametrize("n", [2, 3, 5, 35, 500, 20_000])
@pytest.mark.parametrize("k", [-3, -0.2, 0, 0.4, 1.89, 5.9, 40])
def test_single_plans_match_lenths_series(n, k):
    near_the_fall = special.ndtr(-np.clip(k + np.array([-1, 0, 1]) / np.sqrt(n), -6, 6))
    p = np.append(QUALITIES, near_the_fall)
    expected = [paper.lenth_acceptance(n, k, each) for each in p]
    assert single(n, k).oc.acceptance(p) == pytest.approx(expected, abs=2e-9)


@pytest.mark.parametrize(
    ("plan", "p"),
    [
        ((22, 17, 1.4689, 1.868, 1.6355), 0.05),
        ((87, 69, 1.7266, 1.9429, 1.8295), 0.02),
        ((21, 16, 2.263, 2.806, 2.489), 0.02),
        ((532, 400, 1.91, 2.0, 1.958), 0.025),
        ((300, 250, 4.3, 4.7, 4.5), 3e-6),
    ],
)
def test_double_plans_match_the_krumbholz_rohr_integral(plan, p):
    expected = paper.krumbholz_rohr_acceptance(*plan, p)
    assert double(*plan).oc.acceptance([p])[0] == pytest.approx(expected, abs=1e-9)


@pytest.mark.parametrize(
    ("plan", "p"),
    [((2, 20_000, 0.5, 3, 1.2), 0.115), ((3, 5000, -1, 40, 0.1), 0.46), ((2, 900, 2, 9, 4), 3e-5)],
)
def test_a_tiny_first_sample_matches_direct_integration(plan, p):
    """Given the first sample and the second's mean, acceptance is a bound on one chi-square."""
    (n1, n2, kr1, ka, kr2), theta = plan, stats.norm.isf(p)
    total = n1 + n2
    z, z_weights = paper.gauss(-8.0, 8.0, 300)

    def second_stage(s):
        edges = np.clip(np.sqrt(n1) * (np.array([kr1, ka]) * s - theta), -8, 8)
        y, y_weights = paper.gauss(*edges, 60)
        first, second = theta + y[:, None] / np.sqrt(n1), theta + z / np.sqrt(n2)
        pooled = np.maximum(n1 * first + n2 * second, 0) / total
        room = (total - 1) * (pooled / kr2) ** 2 - n1 * n2 / total * (first - second) ** 2
        passes = special.gammainc((n2 - 1) / 2, np.maximum(room - (n1 - 1) * s * s, 0) / 2)
        inner = (stats.norm.pdf(y) * y_weights) @ passes @ (stats.norm.pdf(z) * z_weights)
        return inner * stats.chi.pdf(s, n1 - 1, scale=(n1 - 1) ** -0.5)

    if kr2 < 1:
        z, z_weights = paper.gauss(-8.0, 8.0, 900)
    second = integrate.quad(second_stage, 0, 8, epsabs=1e-10, points=[0.05, 0.3, 1])[0]
    expected = paper.lenth_acceptance(n1, ka, p) + second
    assert double(*plan).oc.acceptance([p])[0] == pytest.approx(expected, abs=1e-8)


@pytest.mark.parametrize(
    "plan", [(2, 2, -1, 1, 0), (30, 24, 1.7, 1.95, 1.82), (400, 2, 0, 0.6, 0.5), (2, 9000, 0, 4, 2)]
)
def test_known_sigma_matches_equations_5_and_33(plan):
    expected = [paper.bowker_goode_acceptance(*plan, p, nodes=1500) for p in QUALITIES]
    assert double(*plan, sigma=1).oc.acceptance(QUALITIES) == pytest.approx(expected, abs=1e-10)
    n1, n2, kr1, ka, _ = plan
    by_eq_5 = stats.norm.cdf(np.sqrt(n1) * (stats.norm.isf(QUALITIES) - ka))
    assert single(n1, ka, sigma=1).oc.acceptance(QUALITIES) == pytest.approx(by_eq_5, abs=1e-12)
    by_eq_68 = n1 + n2 * (2 * stats.norm.cdf(np.sqrt(n1) * (ka - kr1) / 2) - 1)
    assert double(*plan, sigma=1).oc.largest_asn() == pytest.approx(by_eq_68, rel=1e-9)


@given(double_plans())
def test_any_plan_has_a_falling_curve_between_those_of_its_first_stage(plan):
    n1, n2, kr1, ka, _ = constants_of(plan)
    sigma, pa = plan.specification.sigma, plan.oc.acceptance(QUALITIES)
    assert np.all(np.diff(pa) <= 1e-9)
    assert np.all(pa >= single(n1, ka, sigma=sigma).oc.acceptance(QUALITIES) - 1e-9)
    assert np.all(pa <= single(n1, kr1, sigma=sigma).oc.acceptance(QUALITIES) + 1e-9)
    asn = plan.oc.asn(np.append(QUALITIES, plan.oc.plotted_qualities()))
    assert n1 <= asn.min() <= asn.max() <= plan.oc.largest_asn() + 1e-8 * n2 <= n1 + n2 + 1e-3


@given(double_plans(st.none()))
def test_more_nodes_change_nothing(plan):
    p = special.ndtr(-np.clip(constants_of(plan)[2:], -6, 6))
    finer = UnknownSigma(Precision(nodes=100, tail=1e-15)).double(
        DoublePlans.from_stages(batch_of(plan.stages)), theta_of(p)
    )
    assert plan.oc.acceptance(p) == pytest.approx(finer[0], abs=2e-10)


@given(st.integers(8, 20_000), sizes, st.floats(-5, 5).map(lambda k: round(k, 4)), sigmas)
def test_a_plan_that_always_goes_on_is_the_single_plan_of_both_samples(n1, n2, k, sigma):
    n2 = min(n2, max(20_000 - n1, 2))
    n1 = min(n1, 20_000 - n2)
    p = special.ndtr(-(k + np.array([-1, 0, 1]) / np.sqrt(n1 + n2)))
    expected = single(n1 + n2, k, sigma=sigma).oc.acceptance(p)
    assert double(n1, n2, -1e6, 1e6, k, sigma=sigma).oc.acceptance(p) == pytest.approx(
        expected, abs=1e-9
    )


@pytest.mark.parametrize("sigma", [None, 1])
def test_a_perfect_lot_passes_and_a_worthless_one_fails(sigma):
    for plan in (single(5, -2, sigma=sigma), double(2, 2, 0, 3, 1, sigma=sigma)):
        assert plan.oc.acceptance([0, 1]) == pytest.approx([1, 0], abs=1e-10)


def test_plotted_qualities_cover_the_fall_and_the_requirement():
    plan = single(200, 1.8, requirement("0.0001", "0.4"))
    p = plan.oc.plotted_qualities()
    assert np.all(np.diff(p) > 0)
    assert p[0] < 0.0001 < 0.4 < p[-1]
    assert np.abs(np.diff(plan.oc.acceptance(p))).max() < 0.1
