"""Multiple and sequential attributes plans, plans for defects, and samples by the lot's size."""

from collections import defaultdict
from decimal import Decimal
from fractions import Fraction
from itertools import combinations_with_replacement, product
from math import ceil, comb

import numpy as np
import pytest
from scipy import stats

from asplan_gui.core.errors import InputError
from asplan_gui.core.model.decision import Verdict
from asplan_gui.core.model.lot import Lot
from asplan_gui.core.model.lot_rule import LotRule, RuleKind, parse_lot_rule
from asplan_gui.core.model.origin import Criterion, Method, Origin
from asplan_gui.core.model.requirement import Claim, DefectsRequirement
from asplan_gui.core.plans.attributes.counts import CountModel
from asplan_gui.core.plans.attributes.paths import exact_acceptance
from asplan_gui.services.design.request import Request, summary_for
from tests.builders import attributes, decimals, defects, design, requirement, specification

ITEMS = specification(by_attributes=True)
DEFECTS = specification(by_attributes=True, counts_defects=True)
# Two of its stages cannot accept, as in the standards' multiple plans.
SEVEN = tuple(zip([13] * 7, [None, None, 0, 0, 1, 1, 2], [2, 2, 2, 3, 3, 3, 3], strict=True))


def stage_by_stage(stages, p, size=None, of_defects=False):
    """The OC and the ASN, by SciPy's distributions of each sample in turn."""
    going_on, pa, asn, taken = {0: 1.0}, 0, 0, 0
    for at, (n, accept, reject) in enumerate(stages, 1):
        asn, after = asn + n * sum(going_on.values()), defaultdict(float)
        more = np.arange(stages[-1][2])
        for count, chance in going_on.items():
            if size:
                chances = stats.hypergeom.pmf(more, size - taken, round(p * size) - count, n)
            else:
                chances = (
                    stats.poisson.pmf(more, n * p) if of_defects else stats.binom.pmf(more, n, p)
                )
            for total, each in zip(count + more, chance * chances, strict=True):
                if each > 0 and total < (reject or stages[-1][2]):
                    after[total] += each
        ends = [x for x in after if at == len(stages) or (accept is not None and x <= accept)]
        pa += sum(map(after.pop, ends))
        going_on, taken = after, taken + n
    return pa, asn


def figures(plan):
    return [tuple(vars(stage).values()) for stage in plan.stages]


@pytest.mark.parametrize(("size", "of_defects"), [(None, False), (200, False), (None, True)])
def test_curves_of_many_stages_are_those_of_each_sample_in_turn(size, of_defects):
    plan = defects(*SEVEN) if of_defects else attributes(*SEVEN, lot_size=size)
    p = [0, 0.005, 0.02, 0.1, 0.5, 1]
    pa, asn = zip(*(stage_by_stage(SEVEN, x, size, of_defects) for x in p), strict=True)
    found = plan.oc.curves(p)
    assert (*found.pa_max, *found.asn) == pytest.approx((*pa, *asn), abs=1e-9)
    assert plan.oc.stopping_chances(p).sum(axis=0) == pytest.approx(1)
    fine = plan.oc.asn(np.linspace(0, 0.2, 8001))
    assert plan.oc.largest_asn() == pytest.approx(fine.max(), abs=1e-5)


@pytest.mark.parametrize("size", [None, 10])
def test_the_curve_is_that_of_the_decision_function_and_stopping_early_changes_no_verdict(size):
    plan, p = attributes((2, None, None), (3, 0, 3), (3, 2, 3), lot_size=size), Fraction(3, 10)
    accepted = Fraction(0)
    for marks in product((0, 1), repeat=8):
        verdict, count = plan.decide(decimals(*marks)).verdict, sum(marks)
        early = (Lot(plan, tuple(decimals(*marks[:n]))).judged() for n in range(1, 9))
        first = next(lot for lot in early if lot.is_decided)
        assert first.decision.verdict is verdict
        assert verdict is Verdict.ACCEPT or sum(marks[: first.decision.n - 1]) == 2
        chance = p**count * (1 - p) ** (8 - count)
        if size:
            chance = Fraction(comb(2, 3 - count), comb(10, 3)) if count <= 3 else 0
        accepted += chance * (verdict is Verdict.ACCEPT)
    assert exact_acceptance(plan, CountModel(size), p) == accepted
    assert plan.oc.acceptance([0.3])[0] == pytest.approx(float(accepted), abs=1e-13)


@pytest.mark.parametrize(
    ("points", "given", "size", "criterion"),
    [
        ((0.02, 0.1), ITEMS, None, Criterion.MAX_ASN),
        ((0.02, 0.1), ITEMS, 200, Criterion.AQL_ASN),
        ((0.4, 0.9), DEFECTS, None, Criterion.AQL_ASN),
    ],
)
def test_more_stages_need_fewer_items_and_keep_both_risks(points, given, size, criterion):
    origin, asns = Origin(Method.EXACT, criterion, lot_size=size), []
    for count in (1, 2, 4, None):
        summary = design(requirement(*points), given, count, origin)
        assert summary.plan.shape.stage_count == count
        good, bad = (
            stage_by_stage(figures(summary.plan), p, size, given.counts_defects) for p in points
        )
        assert (good[0] >= 0.95, bad[0] <= 0.1) == (True, True)
        assert summary.aql_asn == pytest.approx(good[1])
        asns.append(summary.max_asn if criterion is Criterion.MAX_ASN else good[1])
    assert asns == sorted(set(asns), reverse=True)


def test_no_plan_of_three_equal_samples_beats_the_one_that_is_found():
    least, counts = np.inf, np.arange(8)
    for n in range(5, 16):
        steps = [stats.binom.pmf(counts - counts[:, None], n, p) for p in (0.1, 0.35)]
        for (a1, a2), (r1, r2, r3) in product(
            combinations_with_replacement(range(-1, 4), 2),
            combinations_with_replacement(range(1, 8), 3),
        ):
            if a1 < r1 and a2 < r2:
                found = []
                for step in steps:
                    second = (on := step[0] * (counts > a1) * (counts < r1)) @ step
                    third = (further := second * (counts > a2) * (counts < r2)) @ step
                    pa = step[0, : a1 + 1].sum() + second[: a2 + 1].sum() + third[:r3].sum()
                    found.append((pa, n * (1 + on.sum() + further.sum())))
                if found[0][0] >= 0.95 and found[1][0] <= 0.1:
                    least = min(least, found[0][1])
    origin = Origin(Method.EXACT, Criterion.AQL_ASN, equal_sizes=True)
    assert design(requirement(0.1, 0.35), ITEMS, 3, origin).aql_asn == pytest.approx(least)


@pytest.mark.parametrize("points", [(0.015, 0.06), (1.5, 4), (10, 14)])
def test_no_smaller_single_plan_for_defects_meets_both_risks(points):
    (stage,) = design(DefectsRequirement(*decimals(*points)), DEFECTS, 1).plan.stages

    def serves(n):
        good, bad = (stats.poisson.cdf(np.arange(400), n * p) for p in points)
        return (good >= 0.95) & (bad <= 0.1)

    assert serves(stage.n)[stage.accept]
    assert not any(serves(n).any() for n in range(1, stage.n))


def by_rule(rule, size, claim=None):
    return summary_for(Request.by_rule(ITEMS, rule, claim, size))


@pytest.mark.parametrize(("rql", "beta"), [("0.05", "0.1"), ("0.1", "0.05"), ("0.5", "0.5")])
def test_each_lot_gets_the_smallest_sample_that_keeps_the_consumers_risk(rql, beta):
    large = by_rule(LotRule(RuleKind.RISK), None, Claim.against(Decimal(rql), Decimal(beta))).plan
    for size in (*range(1, 130), 999, 1000, 1001, 500_000):
        (stage,), bad = large.for_lots_of(size).stages, ceil(Fraction(rql) * size)
        passes = [Fraction(comb(size - bad, n), comb(size, n)) for n in (stage.n, stage.n - 1)]
        assert passes[0] <= Fraction(beta) < passes[1]
        assert (stage.accept, stage.reject, stage.n <= large.stages[0].n) == (0, 1, True)


@pytest.mark.parametrize(
    ("rule", "samples"), [("all", [3, 41, 1000]), ("20", [3, 20, 20]), ("10%", [1, 5, 100])]
)
def test_a_plain_rule_has_its_true_curve(rule, samples):
    for size, n in zip((3, 41, 1000), samples, strict=True):
        plan = by_rule(parse_lot_rule(rule), size).plan
        assert figures(plan) == [(n, 0, 1)]
        assert plan.oc.acceptance([2 / size])[0] == pytest.approx(
            stats.hypergeom.pmf(0, size, 2, n)
        )


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: attributes((5, 0, 2), (5, 0, 2), (5, None, 2)), "last sample must decide"),
        (lambda: attributes((5, 1, 3), (5, None, 3), (5, 0, 3)), "cannot be below"),
        (lambda: attributes(*[(5, 0, 2)] * 8), "3 to 7 stages"),
        (lambda: attributes((5, None, 0), (5, 0, 1)), "must be above"),
        (lambda: by_rule(parse_lot_rule("all"), 20_001), "divide the lot"),
        (lambda: parse_lot_rule("101%"), "up to 100%"),
        (lambda: parse_lot_rule("0"), "whole number"),
        (lambda: requirement(0.5, 1.5), "RQL must be from"),
    ],
)
def test_a_plan_that_makes_no_sense_is_refused(make, cause):
    with pytest.raises(InputError, match=cause):
        make()
