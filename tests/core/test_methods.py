import numpy as np
import pytest
from scipy import stats

from asplan_gui.core.analysis.landmarks import landmarks
from asplan_gui.core.analysis.rectifying import rectified
from asplan_gui.core.errors import InputError
from asplan_gui.core.model.numbers import parse_proportion
from asplan_gui.core.model.origin import Criterion, Method, Origin
from asplan_gui.core.plans.attributes.equivalent import attributes_plan
from asplan_gui.core.plans.summary import summarise
from asplan_gui.services.commands.verification import Finding, conclusion, verify
from asplan_gui.services.design.comparing import compare
from asplan_gui.services.design.series import parse_series
from asplan_gui.text.risks import missed_risks
from tests.builders import (
    constants_of,
    decimals,
    design,
    double,
    requirement,
    requirement_in,
    single,
    specification,
)
from tests.reference import paper, table

UNKNOWN, WANTED = specification(), requirement(0.02, 0.05)
PAPER = table("paper_double_plans")


@pytest.mark.parametrize("row", table("paper_single_plans"))
def test_wallis_gives_table_1_and_its_true_risks(row):
    summary = design(requirement_in(row), UNKNOWN, 1, Origin(Method.WALLIS))
    (stage,) = summary.plan.stages
    assert (stage.n, summary.single_n) == (int(row["wallis_n"]), int(row["exact_n"]))
    assert float(stage.k_accept) == pytest.approx(float(row["wallis_k"]), abs=0.1 / stage.n + 1e-3)
    true = paper.lenth_acceptance(stage.n, float(stage.k_accept), float(row["rql"]))
    assert summary.risks.pa_rql == pytest.approx(true, abs=1e-9)


@pytest.mark.parametrize("row", [row for row in PAPER if row["labelled"] != "sommers"])
def test_the_continuous_optimum_is_the_papers(row):
    # Tables 6 and 7 are labelled exact, but solve L5.
    method = {"3": Method.L6, "4": Method.EXACT}.get(row["table"], Method.L5)
    summary = design(requirement_in(row), UNKNOWN, 2, Origin(method))
    assert summary.relaxed_asn == pytest.approx(float(row["printed_asn"]), abs=0.1, rel=0.003)


@pytest.mark.parametrize("row", [row for row in PAPER if row["labelled"] == "sommers"])
def test_sommerss_plans_are_constrained_and_near_his_own(row):
    summary = design(requirement_in(row), UNKNOWN, 2, Origin(Method.SOMMERS))
    n1, n2, kr1, ka, kr2 = constants_of(summary.plan)
    assert (n1, kr1) == (n2, kr2)
    sizes = [n1 / (1 + kr2**2 / 2)] * 2
    at_aql, at_rql = (
        paper.bowker_goode_acceptance(*sizes, kr1, ka, kr2, float(row[p])) for p in ("aql", "rql")
    )
    assert 0.95 <= at_aql < 0.9505
    assert 0.0995 < at_rql <= 0.1
    # His come from a coarse enumeration, so one item more or fewer is as near as they get.
    assert summary.relaxed_asn == pytest.approx(float(row["printed_asn"]), rel=0.03, abs=1)
    assert "misses the consumer's risk" in missed_risks(summary.plan, summary.risks)[0]


def test_the_criteria():
    at_aql, equal, both = (
        design(WANTED, UNKNOWN, 2, Origin(Method.EXACT, *options))
        for options in ([Criterion.AQL_ASN], [Criterion.MAX_ASN, True], [Criterion.AQL_ASN, True])
    )
    assert (constants_of(at_aql.plan)[:2], round(at_aql.aql_asn, 1)) == ((67, 97), 97.6)
    assert (constants_of(equal.plan)[:2], constants_of(both.plan)[:2]) == ((80, 80), (78, 78))
    assert at_aql.aql_asn < both.aql_asn < equal.aql_asn
    assert 118.72 < equal.max_asn < both.max_asn
    assert all(each.risks.met for each in (at_aql, equal, both))


@pytest.mark.parametrize("limits", [{"sigma": 1}, {"lsl": 0, "usl": 1}])
def test_the_criteria_hold_for_other_rules(limits):
    origin = Origin(Method.EXACT, Criterion.AQL_ASN, equal_sizes=True)
    summary = design(WANTED, specification(**limits), 2, origin)
    n1, n2, *_ = constants_of(summary.plan)
    assert (n1, summary.risks.met) == (n2, True)
    assert summary.aql_asn < 0.75 * summary.single_n


@pytest.mark.parametrize(
    ("method", "stages", "limits", "cause"),
    [
        (Method.WALLIS, 2, {}, "for single plans"),
        (Method.L5, 1, {}, "for double plans"),
        (Method.L6, 2, {"sigma": 1}, "unknown σ"),
        (Method.SOMMERS, 2, {"lsl": 0, "usl": 1}, "one limit only"),
    ],
)
def test_a_method_that_does_not_apply(method, stages, limits, cause):
    with pytest.raises(InputError, match=cause):
        design(WANTED, specification(**limits), stages, Origin(method))


def test_minitabs_example_of_rectifying_inspection():
    plan = single(50, 3.5575, sigma=1)
    outcome = rectified(plan, plan.oc.curves([100e-6, 300e-6]), 2500)
    assert outcome.aoq * 1e6 == pytest.approx([85.6, 54.9], abs=0.05)
    assert outcome.ati == pytest.approx([360.4, 2042.6], abs=0.05)


def test_rectifying_a_double_plan():
    plan = double(85, 72, 1.722, 1.949, 1.829)
    first, both = 0.263072997671, 0.505989503330
    ati = 85 * first + 157 * (both - first) + 1000 * (1 - both)
    outcome = rectified(plan, plan.oc.curves([0.034]), 1000)
    assert (outcome.ati[0], outcome.aoq[0]) == pytest.approx((ati, 0.034 * (1 - ati / 1000)))
    aoql, at = rectified(plan, plan.oc.curves(plan.oc.plotted_qualities()), 1000).aoql
    closely = rectified(plan, plan.oc.curves(at * np.linspace(0.98, 1.02, 101)), 1000)
    assert aoql == pytest.approx(closely.aoq.max(), rel=1e-6)
    with pytest.raises(InputError, match="at least the 157"):
        rectified(plan, plan.oc.curves([0.034]), 156)


@pytest.mark.parametrize("plan", [single(5, 1.5), double(85, 72, 1.722, 1.949, 1.829, sigma=1)])
def test_the_qualities_accepted_95_50_and_10_percent_of_the_time(plan):
    marks = landmarks(summarise(plan), plan.oc.drawn(plan.oc.plotted_qualities()))
    found = plan.oc.acceptance([marks.p95, marks.p50, marks.p10])
    assert found == pytest.approx([0.95, 0.5, 0.1], abs=2e-5)
    assert marks.attributes == attributes_plan(marks.p95, marks.p10, 0.05, 0.1)


@pytest.mark.parametrize(
    "points", [(0.02, 0.05, 0.05, 0.1), (0.001, 0.02, 0.25, 0.001), (0.3, 0.33, 0.001, 0.25)]
)
def test_the_attributes_plan_is_the_smallest(points):
    aql, rql, alpha, beta = points
    sizes = np.arange(1, 5000)
    allowed = stats.binom.ppf(1 - alpha, sizes, aql)
    first = np.flatnonzero(stats.binom.cdf(allowed, sizes, rql) <= beta)[0]
    assert attributes_plan(*points) == (sizes[first], allowed[first])


def test_comparing_gives_table_5_its_true_risks():
    plans = [double(96, 96, 1.78, 1.91, 1.78, WANTED), double(86, 68, 1.716, 1.935, 1.822)]
    sommers, by_l5 = compare(plans)
    risks = [each.summary.risks.pa_rql for each in (sommers, by_l5)]
    assert risks == pytest.approx([0.1120, 0.1112], abs=5e-5)
    assert by_l5.items_saved == pytest.approx(138 - 117.5267, abs=1e-3)
    believed = np.interp(0.05, by_l5.curves.p, by_l5.approximate[Method.L5])
    assert believed == pytest.approx(0.1, abs=0.002)


def test_a_series_of_values_and_ranges():
    found = parse_series(["500ppm", "1%:2%:0.5%", "5% to 6% by 2%"], parse_proportion)
    assert found == decimals(0.0005, 0.01, 0.015, 0.02, 0.05)
    for bad in ("1%:2%", "2%:1%:1%", "1%:2%:0", "1%:2%:1e-20"):
        with pytest.raises(InputError):
            parse_series([bad], parse_proportion)


def test_verification_passes_and_can_fail():
    findings = verify()
    assert conclusion(findings).startswith("Passed")
    assert conclusion([*findings, Finding("", "", 1, 0.1, float("nan"))]).startswith("FAILED: 1 ")
