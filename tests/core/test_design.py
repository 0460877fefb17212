import math
from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from scipy import optimize, stats

from asplan_gui.core.errors import InputError
from asplan_gui.core.plans.variables.oc.batch import DoublePlans
from asplan_gui.core.plans.variables.oc.quadrature import COARSE
from asplan_gui.core.plans.variables.oc.select_model import exact_model
from asplan_gui.core.progress import watched_by
from tests.builders import constants_of, design, requirement, requirement_in, specification
from tests.reference import paper, table

UNKNOWN, KNOWN = specification(), specification(sigma=1)


@pytest.mark.parametrize("row", table("paper_single_plans"))
def test_single_plans_are_the_smallest(row):
    (stage,) = design(requirement_in(row), UNKNOWN, 1).plan.stages
    assert stage.n == int(row["exact_n"])
    assert float(row["exact_k_min"]) <= stage.k_accept <= float(row["exact_k_max"])
    assert stage.k_accept.as_tuple().exponent == -4


@pytest.mark.parametrize("row", table("best_double_plans"))
def test_double_plans_are_the_best_known(row):
    summary = design(requirement_in(row), UNKNOWN, 2)
    best = float(row["max_asn"])
    assert summary.single_n == int(row["single_n"])
    assert constants_of(summary.plan)[:2] == (int(row["n1"]), int(row["n2"]))
    assert best * 0.999 <= summary.relaxed_asn <= best + 2e-3
    assert summary.max_asn <= best * 1.001
    assert summary.risks.met
    assert {stage.k_reject.as_tuple().exponent for stage in summary.plan.stages} == {-4}


@pytest.mark.parametrize(
    "wanted",
    [("0.02", "0.1"), ("1e-6", "2e-5", "0.001", "0.25"), ("0.01", "0.0135", "0.25", "0.001")],
)
def test_printed_constants_meet_the_risks_by_the_papers_own_integral(wanted):
    wanted = requirement(*wanted)
    plan = constants_of(design(wanted, UNKNOWN, 2).plan)
    assert paper.krumbholz_rohr_acceptance(*plan, float(wanted.aql)) >= 1 - wanted.alpha
    assert paper.krumbholz_rohr_acceptance(*plan, float(wanted.rql)) <= wanted.beta


def least_asn_of_sizes(wanted, spec, n1, n2, k, spread):
    """Plain SLSQP on the three constants: none of the product's search is used."""
    model = exact_model(spec, COARSE)
    p = np.array([float(wanted.aql), float(wanted.rql)])
    needed = stats.norm.ppf([float(1 - wanted.alpha), float(wanted.beta)])

    def plans(x):
        return DoublePlans.from_rows(
            [n1, n2, *(k + spread * np.array([x[0], x[0] + x[1], x[2]]))]
        ).stages

    def margins(x):
        pa = np.clip(model.acceptance(plans(x), p, np.array([-1, 1]))[0], 1e-12, 1 - 1e-12)
        return (stats.norm.ppf(pa) - needed) * [1, -1]

    found = optimize.minimize(
        lambda x: model.max_asn(plans(x), 1e-9)[0] / n1,
        [-0.7, 1.5, 0],
        method="SLSQP",
        bounds=[(-9, 3), (1e-3, 60), (-9, 9)],
        constraints={"type": "ineq", "fun": margins},
        options={"ftol": 1e-7, "eps": 1e-5, "maxiter": 30},
    )
    return found.fun * n1 if margins(found.x).min() > -1e-5 else math.inf


@pytest.mark.parametrize(
    ("wanted", "sigma", "stride"),
    [
        (("0.01", "0.5", "0.05", "0.1"), None, 1),
        (("0.00048713", "0.75452", "0.096556", "0.0095771"), None, 1),
        (("0.0000056942", "0.78991", "0.0011157", "0.0015714"), None, 1),
        (("0.05", "0.3", "0.25", "0.25"), None, 1),
        (("0.01", "0.25", "0.001", "0.25"), None, 1),
        (("0.000005", "0.0005", "0.25", "0.001"), None, 2),
        (("0.01", "0.012", "0.05", "0.1"), None, 150),
        (("0.01", "0.2", "0.05", "0.1"), 1, 1),
        (("0.0001", "0.0005", "0.01", "0.001"), 1, 2),
    ],
)
def test_no_other_sizes_do_better_far_from_the_papers_tables(wanted, sigma, stride):
    wanted = requirement(*wanted)
    summary = design(wanted, specification(sigma=sigma), 2)
    n1, n2, *_, k = constants_of(summary.plan)
    spread = math.sqrt((1 + (0 if sigma else k * k / 2)) / summary.single_n)
    rivals = [
        least_asn_of_sizes(wanted, summary.plan.specification, first, second, k, spread)
        for first, second in product(*((n - stride, n, n + stride) for n in (n1, n2)))
        if min(first, second) >= 2 and first < summary.single_n <= first + second
    ]
    assert summary.risks.met
    assert summary.max_asn == pytest.approx(min(rivals), rel=1e-3)


risks = st.sampled_from(["0.001", "0.01", "0.05", "0.1", "0.25"])


@settings(max_examples=40)
@given(st.floats(-7, -0.8), st.floats(0.08, 1.5), risks, risks, st.sampled_from([UNKNOWN, KNOWN]))
def test_any_design_meets_its_risks_and_nears_its_bound(log_aql, gap, alpha, beta, spec):
    rql = stats.norm.sf(stats.norm.isf(10**log_aql) - gap)
    wanted = requirement(f"{10**log_aql:.3g}", f"{rql:.3g}", alpha, beta)
    try:
        one = design(wanted, spec, 1)
    except InputError:
        assume(False)
    two = design(wanted, spec, 2)
    assert one.risks.met
    assert two.risks.met
    assert one.max_asn - 1 < one.relaxed_asn <= one.max_asn == two.single_n
    assert two.relaxed_asn <= two.max_asn <= one.max_asn
    if one.max_asn > 30:
        assert two.max_asn <= two.relaxed_asn * 1.001


def test_known_sigma_single_plan_is_the_textbook_one():
    z_alpha, z_beta, at_aql, at_rql = stats.norm.isf([0.05, 0.1, 0.01, 0.05])
    summary = design(requirement("0.01", "0.05"), KNOWN, 1)
    assert summary.relaxed_asn == pytest.approx(((z_alpha + z_beta) / (at_aql - at_rql)) ** 2)
    assert summary.plan.stages[0].n == 19


def test_where_no_double_plan_is_better_the_result_is_the_single_plan():
    summary = design(requirement("0.001", "0.9"), UNKNOWN, 2)
    assert [stage.n for stage in summary.plan.stages] == [2]
    assert summary.risks.met


@pytest.mark.parametrize("stage_count", [1, 2])
@pytest.mark.parametrize("rql", ["0.0201", "0.020000000000000000000001"])
def test_too_large_a_plan_is_refused_before_any_search(stage_count, rql):
    reports = []
    with pytest.raises(InputError, match="20,000 a stage") as refusal, watched_by(reports.append):
        design(requirement("0.02", rql), UNKNOWN, stage_count)
    assert refusal.value.field == "rql"
    assert not reports


def test_a_double_plan_serves_where_the_single_one_is_too_large():
    wanted = requirement("0.12254", "0.12606", "0.027098", "0.23525")
    with pytest.raises(InputError, match="39,"):
        design(wanted, UNKNOWN, 1)
    summary = design(wanted, UNKNOWN, 2)
    assert constants_of(summary.plan)[:2] == (20_000, 20_000)
    assert summary.risks.met


def test_progress_rises_and_can_cancel():
    wanted, reports = requirement("0.02", "0.05"), []
    with watched_by(reports.append):
        design(wanted, UNKNOWN, 2)
    assert 0 < reports[0] < reports[-1] <= 1

    def cancel(share):
        raise TimeoutError

    with pytest.raises(TimeoutError), watched_by(cancel):
        design(wanted, UNKNOWN, 2)


def test_the_design_does_not_depend_on_the_limit():
    wanted = requirement("0.02", "0.1")
    upper = design(wanted, specification(usl=5), 2).plan
    lower = design(wanted, specification(lsl=-3), 2).plan
    assert replace(upper, specification=lower.specification) == lower
