"""A zero-bounded plan's printed risks, against raw readings and a rule that is written here."""

from itertools import product

import numpy as np
import pytest
from scipy import stats

from asplan_gui import api

AQL, RQL, ALPHA, BETA = 0.01, 0.06, 0.05, 0.10
USL = 1
LAWS = {"folded": stats.foldnorm, "rice": stats.rice}
# In units of the error's σ, and off any round grid.
OFFSETS = (0, 0.3, 0.83, 1.37, 1.9, 2.13, 2.8, 4.6, 12)
BLOCKS, BLOCK = 200, 500
LOTS = BLOCKS * BLOCK
# Standard errors of this simulation that a risk may lie above its bound.
ERRORS = 3.5
# How far a printed bound may lie above the worst true risk.
SLACK = 0.003


@pytest.fixture(scope="module", params=["single", "double"])
def plan(request):
    made = api.design(request.param, aql=AQL, rql=RQL, usl=USL, distribution="zero-bounded")
    assert made.type == request.param
    return made


def draw_errors(plan, lots, chance):
    """Each item's error along and across the offset."""
    items = sum(stage.n for stage in plan.stages)
    return chance.standard_normal((2, lots, items))


def lengths(errors, law, offset):
    along, across = errors[0] + offset, errors[1]
    return np.abs(along) if law == "folded" else np.sqrt(along**2 + across**2)


def scale(law, offset, quality):
    """The σ that puts this share of the lot above the limit."""
    return USL / LAWS[law].ppf(1 - quality, offset)


def judge(plan, readings):
    """For each row of readings: whether it is accepted, and how many were used."""
    accepted = np.zeros(len(readings), dtype=bool)
    used = np.zeros(len(readings), dtype=int)
    n = 0
    for stage in plan.stages:
        n += stage.n
        rows = np.flatnonzero(used == 0)
        sample = readings[rows, :n]
        mean, s = sample.mean(axis=1), sample.std(axis=1, ddof=1)
        q = (USL - mean) / s - plan.correction * (s / mean) ** 3
        accepted[rows] = q >= stage.k_accept
        used[rows[(q >= stage.k_accept) | (q < stage.k_reject)]] = n
    assert used.all()
    return accepted, used


def standard_error(risk):
    return np.sqrt(risk * (1 - risk) / LOTS)


@pytest.mark.parametrize("law", LAWS)
@pytest.mark.parametrize("offset", OFFSETS)
def test_the_simulated_lots_have_the_stated_quality(law, offset):
    errors = np.random.default_rng(1).standard_normal((2, LOTS))
    for quality in AQL, RQL:
        outside = lengths(errors, law, offset) * scale(law, offset, quality) > USL
        assert outside.mean() == pytest.approx(quality, abs=ERRORS * standard_error(quality))


def test_the_printed_risks_bound_the_worst_true_risks_closely(plan):
    chance = np.random.default_rng(2)
    shapes = list(product(LAWS, OFFSETS))
    scales = {shape: (scale(*shape, AQL), scale(*shape, RQL)) for shape in shapes}
    alphas, betas = dict.fromkeys(shapes, 0), dict.fromkeys(shapes, 0)
    # Small blocks are faster than one large array.
    for _ in range(BLOCKS):
        errors = draw_errors(plan, BLOCK, chance)
        for shape, (good, bad) in scales.items():
            sizes = lengths(errors, *shape)
            alphas[shape] += np.sum(~judge(plan, sizes * good)[0]) / LOTS
            betas[shape] += np.sum(judge(plan, sizes * bad)[0]) / LOTS

    assert plan.meets_risks
    for found, printed, required in (alphas, 1 - plan.pa_aql, ALPHA), (betas, plan.pa_rql, BETA):
        worst = max(found, key=found.get)
        allowance = ERRORS * standard_error(printed)
        assert printed <= required
        assert printed - SLACK - allowance <= found[worst] <= printed + allowance, worst


def test_real_lots_are_decided_by_the_same_rule(plan):
    chance = np.random.default_rng(3)
    outcomes = set()
    for offset in OFFSETS:
        errors = draw_errors(plan, 8, chance)
        for law in LAWS:
            # Between the AQL and the RQL, where every outcome is common.
            lots = (lengths(errors, law, offset) * scale(law, offset, 0.025)).round(6)
            for readings, accepted, used in zip(lots, *judge(plan, lots), strict=True):
                verdict = "accept" if accepted else "reject"
                result = api.decide(plan, readings[:used].tolist())
                assert (result.decision, result.n) == (verdict, used)
                outcomes.add((verdict, used))
    assert len(outcomes) == 2 * len(plan.stages)
