from fractions import Fraction
from itertools import product

import numpy as np
import pytest
from scipy import stats

from asplan_gui.core.errors import InputError
from asplan_gui.core.model.decision import Verdict
from asplan_gui.core.model.origin import Criterion, Method, Origin
from asplan_gui.core.model.requirement import Claim
from asplan_gui.core.plans.attributes.search import attributes_claim
from asplan_gui.core.plans.summary import summarise
from asplan_gui.core.plans.variables.search.claims import variables_claim
from tests.builders import attributes, decimals, design, requirement, single, specification

COUNTED = specification(by_attributes=True)


def first_counts(n, p, size):
    return stats.hypergeom(size, round(p * size), n) if size else stats.binom(n, p)


def by_scipy(stages, p, size):
    """A double plan's OC and ASN."""
    (n1, accept, reject), (n2, final, _) = stages
    first, between = first_counts(n1, p, size), np.arange(accept + 1, reject)
    between = between[first.pmf(between) > 0]
    if size:
        later = stats.hypergeom.cdf(final - between, size - n1, round(p * size) - between, n2)
    else:
        later = stats.binom.cdf(final - between, n2, p)
    return first.cdf(accept) + first.pmf(between) @ later, n1 + n2 * first.pmf(between).sum()


@pytest.mark.parametrize("size", [None, 200, 5000])
def test_curves_are_binomial_or_hypergeometric(size):
    p, stages = [0, 0.005, 0.02, 0.1, 0.5, 1], ((50, 1, 4), (60, 4, 5))
    one = [first_counts(80, each, size).cdf(2) for each in p]
    assert attributes((80, 2, 3), lot_size=size).oc.acceptance(p) == pytest.approx(one, abs=1e-10)
    found = attributes(*stages, lot_size=size).oc.curves(p)
    pa, asn = zip(*(by_scipy(stages, each, size) for each in p), strict=True)
    assert (*found.pa_max, *found.asn) == pytest.approx((*pa, *asn), abs=1e-8)
    fine = attributes(*stages, lot_size=size).oc.curves(np.linspace(0, 0.2, 4001)).asn
    assert attributes(*stages, lot_size=size).oc.largest_asn() == pytest.approx(
        fine.max(), abs=1e-4
    )


def test_the_curve_is_that_of_the_decision_function():
    plan, p, accepted = attributes((3, 0, 3), (4, 2, 3)), Fraction(1, 5), 0
    for marks in product((0, 1), repeat=7):
        if plan.decide(decimals(*marks)).verdict is Verdict.ACCEPT:
            accepted += p ** sum(marks) * (1 - p) ** (7 - sum(marks))
    assert plan.oc.acceptance([0.2])[0] == pytest.approx(float(accepted), abs=1e-14)


@pytest.mark.parametrize("size", [None, 100, 1000])
@pytest.mark.parametrize("points", [(0.01, 0.06), (0.02, 0.1), (0.1, 0.3)])
def test_no_smaller_single_plan_meets_both_risks(points, size):
    summary = design(requirement(*points), COUNTED, 1, Origin(Method.EXACT, lot_size=size))
    (stage,), counts = summary.plan.stages, np.arange(30)

    def serves(n):
        good, bad = (first_counts(n, p, size).cdf(counts) for p in points)
        return (good >= 0.95) & (bad <= 0.1)

    assert serves(stage.n)[stage.accept]
    assert not any(serves(n).any() for n in range(1, stage.n))


@pytest.mark.parametrize("criterion", list(Criterion))
def test_no_double_plan_has_a_lower_asn(criterion):
    origin = Origin(Method.EXACT, criterion)
    summary, least = design(requirement(0.1, 0.35), COUNTED, 2, origin), np.inf
    n2, p = np.arange(1, 40)[:, None], np.linspace(0, 1, 2001)
    for n1, accept, reject in product(range(1, 25), range(5), range(2, 9)):
        between = np.arange(accept + 1, reject)[:, None, None]
        good, bad = (
            stats.binom.cdf(accept, n1, each)
            + (
                stats.binom.pmf(between, n1, each)
                * stats.binom.cdf(np.arange(12) - between, n2, each)
            ).sum(axis=0)
            for each in (0.1, 0.35)
        )
        if len(between) and (serves := ((good >= 0.95) & (bad <= 0.1)).any(axis=1)).any():
            at = p if criterion is Criterion.MAX_ASN else 0.1
            goes_on = np.max(stats.binom.cdf(reject - 1, n1, at) - stats.binom.cdf(accept, n1, at))
            least = min(least, n1 + n2[serves].min() * goes_on)
    cost = summary.max_asn if criterion is Criterion.MAX_ASN else summary.aql_asn
    assert summary.risks.met
    assert cost == pytest.approx(least, abs=1e-4)
    assert cost < summary.single_n


def test_a_risk_that_is_met_exactly_is_met():
    # One bad item among ten is missed by nine of them exactly one time in ten.
    plan = attributes((9, 0, 1), wanted=requirement(0.01, 0.1), lot_size=10)
    assert plan.oc.risks().met
    origin = Origin(Method.EXACT, lot_size=10)
    assert design(plan.requirement, COUNTED, 1, origin).plan.stages == plan.stages


def test_zero_acceptance_keeps_the_consumers_risk_and_shows_the_producers():
    summary = design(requirement(0.01, 0.06), COUNTED, 1, Origin(Method.ZERO_ACCEPTANCE))
    assert summary.plan.stages == attributes((38, 0, 1)).stages
    assert (summary.risks.consumer_met, summary.risks.producer_met) == (True, False)
    assert summary.risks.pa_aql == pytest.approx(0.99**38)


@pytest.mark.parametrize(
    ("claim", "allowed", "n"),
    [((0.95, 0.99), 0, 299), ((0.95, 0.95), 0, 59), ((0.9, 0.9), 0, 22), ((0.95, 0.95), 1, 93)],
)
def test_a_counted_claim_has_the_well_known_sizes(claim, allowed, n):
    plan = attributes_claim(Claim(*decimals(*claim)), COUNTED, allowed, None)
    assert plan.stages == attributes((n, allowed, allowed + 1)).stages
    assert stats.binom.cdf(allowed, n, summarise(plan).claim.p95) == pytest.approx(0.95)


@pytest.mark.parametrize("n", [2, 10, 30, 1000])
def test_a_measured_claim_is_the_tolerance_factor_rounded_up(n):
    claim, z = Claim(*decimals(0.95, 0.99)), stats.norm.ppf(0.99)
    unknown = stats.nct.ppf(0.95, n - 1, z * n**0.5) / n**0.5
    for sigma, k in ((None, unknown), (1, z + stats.norm.ppf(0.95) / n**0.5)):
        plan = variables_claim(claim, specification(usl=1, sigma=sigma), n)
        assert 0 <= float(plan.stages[0].k_accept) - k < 1.1e-4
        assert summarise(plan).claim.holds


def test_a_claim_under_two_limits_holds_at_every_split_and_no_less_would():
    plan = variables_claim(Claim(*decimals(0.95, 0.99)), specification(lsl=0, usl=1), 30)
    less = single(30, float(plan.stages[0].k_accept) - 0.001, lsl=0, usl=1)
    assert plan.oc.acceptance([0.01])[0] <= 0.05 < less.oc.acceptance([0.01])[0]


@pytest.mark.parametrize(
    ("stages", "size", "cause"),
    [
        ([(10, 10, 11)], None, "reject"),
        ([(10, 2, 2)], None, "2"),
        ([(10, 2, 5), (10, 1, 2)], None, "earlier sample"),
        ([(10, 0, 1)], 5, "10"),
    ],
)
def test_a_plan_that_makes_no_sense_is_refused(stages, size, cause):
    with pytest.raises(InputError, match=cause):
        attributes(*stages, lot_size=size)
