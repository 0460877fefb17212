import numpy as np
import pytest
from scipy.special import ndtr, ndtri

from asplan_gui.core import progress
from asplan_gui.core.errors import InputError
from asplan_gui.core.model.origin import Criterion, Method, Origin
from asplan_gui.core.model.shape import SINGLE
from asplan_gui.core.plans.variables.curves import VariablesOC
from asplan_gui.core.plans.variables.oc.batch import batch_of
from asplan_gui.core.plans.variables.oc.exact_model import boundaries_of
from asplan_gui.core.plans.variables.oc.multistage import one_index, two_indices
from asplan_gui.core.plans.variables.oc.quadrature import FULL
from asplan_gui.core.plans.variables.oc.select_model import exact_model
from tests.builders import design, requirement, requirement_in, specification
from tests.reference import table
from tests.simulated import simulated_outcomes

USUAL = requirement(0.02, 0.05)
ONE, TWO = specification(usl=1), specification(lsl=-1, usl=1)
RULES = [ONE, TWO, specification(usl=1, sigma=0.4), specification(lsl=-1, usl=1, sigma=0.4)]
FOR_THE_AQL = Origin(Method.EXACT, Criterion.AQL_ASN)


def assert_clears_both_risks(summary):
    plan, risks = summary.plan, summary.risks
    error = exact_model(plan.specification).error(len(plan.stages))
    assert risks.pa_aql >= 1 - float(plan.requirement.alpha) + error
    assert risks.pa_rql <= float(plan.requirement.beta) - error


@pytest.mark.parametrize("row", table("multiple_plans"))
def test_no_worse_than_the_reference_plans(row):
    origin = Origin(Method.EXACT, Criterion(row["minimise"]))
    summary = design(requirement_in(row), ONE, len(row["sizes"].split()), origin)
    assert_clears_both_risks(summary)
    worst = row["minimise"] == "max-asn"
    ours, theirs = (summary.max_asn, row["max_asn"]) if worst else (summary.aql_asn, row["asn_aql"])
    assert ours <= 1.003 * float(theirs)


def test_sequential_plans_take_about_half():
    least_worst, least_at_aql = design(USUAL, ONE, None), design(USUAL, ONE, None, FOR_THE_AQL)
    for summary in (least_worst, least_at_aql):
        assert_clears_both_risks(summary)
        assert summary.plan.cumulative_sizes == tuple(range(5, 208))
    assert least_worst.max_asn <= 98
    assert least_at_aql.aql_asn <= 74.5


@pytest.mark.parametrize(
    ("given", "recursion", "most"), [(ONE, one_index, 1), (TWO, two_indices, 2)]
)
def test_a_sequential_design_needs_few_exact_recursions(given, recursion, most, monkeypatch):
    reached, seen = recursion._reached, set()

    def counted(*arguments):
        seen.add(arguments[-2:])
        return reached(*arguments)

    monkeypatch.setattr(recursion, "_reached", counted)
    plan = design(USUAL, given, None).plan
    (boundaries,) = boundaries_of(batch_of(plan.stages))
    exact = recursion._fineness(boundaries, FULL)
    assert (boundaries, exact) in seen
    assert sum(fineness == exact for _, fineness in seen) <= most


@pytest.mark.parametrize(("stages", "share"), [(4, 0.81), (None, 0.76)])
def test_two_limits_hold_at_every_split(stages, share):
    summary = design(USUAL, TWO, stages)
    assert_clears_both_risks(summary)
    assert summary.max_asn <= share * 145
    for split in (0.5, 0.42, 0.35, 0.2, 0.05, 0.001, 0):
        good, bad = VariablesOC(summary.plan, exact_model(TWO, split=split)).acceptance(
            [0.02, 0.05]
        )
        assert good >= summary.risks.pa_aql - 1e-6
        assert bad <= summary.risks.pa_rql + 1e-6


@pytest.mark.parametrize("given", RULES)
@pytest.mark.parametrize("stages", [3, None])
def test_small_plans_keep_their_promise_on_simulated_lots(given, stages):
    wanted = requirement(0.02, 0.17 if given.sigma_known else 0.3)
    summary = design(wanted, given, stages, FOR_THE_AQL)
    assert_clears_both_risks(summary)
    assert 7 <= summary.single_n <= 10
    assert summary.aql_asn < summary.single_n
    sigma = 0.4 if given.sigma_known else 0.1
    accepted, _ = simulated_outcomes(
        summary.plan, 1 + sigma * ndtri(float(wanted.rql)), sigma, 2500
    )
    assert accepted.mean() == pytest.approx(0.1, abs=0.021)


def test_a_plan_for_thousands_keeps_its_promise_on_simulated_lots():
    summary = design(requirement(0.02, 0.0265), ONE, 7)
    assert_clears_both_risks(summary)
    assert summary.single_n > 1500
    assert summary.max_asn < 0.76 * summary.single_n
    accepted, counts = simulated_outcomes(summary.plan, 1 + ndtri(0.02), 1, 300)
    assert accepted.mean() == pytest.approx(0.95, abs=0.04)
    assert counts.mean() == pytest.approx(summary.aql_asn, abs=3.5 * counts.std() / np.sqrt(300))


def test_a_tight_tolerance_with_sigma_known():
    given = specification(lsl=-1, usl=1, sigma=0.429)
    assert 2 * ndtr(-1 / 0.429) == pytest.approx(0.0198, abs=1e-4)
    summary = design(USUAL, given, None)
    assert_clears_both_risks(summary)
    assert summary.max_asn < 0.75 * summary.single_n


def test_the_engineer_sets_the_least_and_the_most_readings():
    summary = design(requirement(0.02, 0.1), ONE, None, Origin(Method.EXACT, first=12, most=40))
    assert_clears_both_risks(summary)
    assert summary.plan.cumulative_sizes == tuple(range(12, 41))


def test_samples_of_one_size():
    summary = design(USUAL, ONE, 4, Origin(Method.EXACT, equal_sizes=True))
    assert_clears_both_risks(summary)
    assert len({stage.n for stage in summary.plan.stages}) == 1


def test_with_no_room_for_stages_the_single_plan_is_given():
    summary = design(requirement(0.02, 0.1), ONE, None, Origin(Method.EXACT, first=35))
    assert (summary.plan.shape, summary.max_asn) == (SINGLE, 35)


@pytest.mark.parametrize(
    ("wanted", "given", "stages", "bounds", "advice"),
    [
        (requirement(0.02, 0.022), ONE, None, {}, "out up to 3,000. Use a multiple plan"),
        (requirement(0.02, 0.029), TWO, None, {}, "Use a multiple plan"),
        (requirement(0.02, 0.05, 0.001), TWO, None, {}, "Use a multiple plan"),
        (requirement(0.02, 0.05, 0.0005), TWO, 3, {}, "Use a double plan"),
        (USUAL, ONE, None, {"most": 100}, "the single plan needs 138"),
        (USUAL, ONE, None, {"first": 200, "most": 200}, "at least two more"),
        (USUAL, TWO, None, {"first": 2}, "from 3"),
    ],
)
def test_what_a_type_cannot_do_is_refused_before_any_search(wanted, given, stages, bounds, advice):
    shares = []
    with progress.watched_by(shares.append), pytest.raises(InputError, match=advice):
        design(wanted, given, stages, Origin(Method.EXACT, **bounds))
    assert max(shares, default=0) <= 0.02


@pytest.mark.parametrize("stages", [5, None])
def test_a_design_reports_progress_and_can_be_cancelled(stages):
    shares = []

    def watch(share):
        shares.append(share)
        if share > 0.4:
            raise progress.Cancelled

    with progress.watched_by(watch), pytest.raises(progress.Cancelled):
        design(USUAL, ONE, stages)
    assert shares == sorted(shares)
    assert len(set(shares)) > 3
