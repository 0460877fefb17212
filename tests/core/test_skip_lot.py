"""Skip-lot's figures, against a stream of lots that the program's own rule receives."""

from datetime import UTC, datetime
from fractions import Fraction
from functools import cache
from random import Random

import numpy as np
import pytest

from asplan_gui.core.analysis.long_run import long_run, share_inspected
from asplan_gui.core.errors import InputError
from asplan_gui.core.model.receiving import SkipLot
from asplan_gui.core.schemes.skipping import Cause, Delivery, drawn, standing
from asplan_gui.services.design.skipping import figures_under
from tests.builders import attributes, requirement, single

NOW = datetime(2026, 3, 2, tzinfo=UTC)
GOOD, BAD = Delivery("", NOW, counts=True), Delivery("", NOW, ends=Cause.REJECTED)
PLAN = attributes((20, 0, 3), (30, 2, 3), wanted=requirement(0.02, 0.12))


def stream(skip_lot, samples, chance, accepted=0):
    """For each lot in turn, whether it passes and how many items it takes."""
    while True:
        if drawn(receipt_after(skip_lot, accepted), chance).inspect:
            first, second = next(samples)
            passes = first == 0 or first + second <= 2
            accepted = min(accepted + 1, 100) * passes
            yield passes, 20 + 30 * (0 < first < 3)
        else:
            yield True, 0


@cache
def receipt_after(skip_lot, accepted):
    return standing(skip_lot, [GOOD] * accepted + [BAD], NOW)


def samples_at(p):
    return iter(np.random.default_rng(0).binomial([20, 30], p, (40_000, 2)).tolist())


@pytest.mark.parametrize("rule", ["10:1/4", "4:1/2,1/5"])
def test_the_figures_are_those_of_a_simulated_stream(rule):
    skip_lot, chance, count = SkipLot.parse(rule), Random(rule), 40_000
    figures = figures_under(skip_lot, PLAN)
    worst = max(np.linspace(0.02, 0.08, 61), key=lambda p: p * run_at(skip_lot, p))
    found = {}
    for p in (0.02, 0.12, worst):
        lots = stream(skip_lot, samples_at(p), chance)
        found[p] = np.array([next(lots) for _ in range(count)])
    assert found[0.02][:, 0].mean() == pytest.approx(figures.pa_aql, abs=0.003)
    assert found[0.02][:, 1].mean() == pytest.approx(figures.asn_aql, rel=0.04)
    assert (found[0.02][:, 1] > 0).mean() == pytest.approx(figures.inspected_aql, abs=0.015)
    assert found[0.12][:, 0].mean() == pytest.approx(figures.pa_rql, abs=0.006)
    assert worst * found[worst][:, 0].mean() == pytest.approx(figures.aoql, rel=0.02)
    passed, samples = [], samples_at(0.12)
    for _ in range(10_000):
        lots = stream(skip_lot, samples, chance, accepted=100)
        passed.append(next(at for at, (passes, _) in enumerate(lots) if not passes))
    assert np.mean(np.array(passed) > 0) == pytest.approx(figures.first_bad_passes, abs=0.013)
    assert np.mean(passed) == pytest.approx(figures.bad_lots_passed, rel=0.035)


def run_at(skip_lot, p):
    return long_run(skip_lot, PLAN.oc.curves([p])).pa_max[0]


def test_two_worked_cases():
    """The two levels are those of 7 CFR 42.121."""
    inspected = share_inspected(SkipLot.parse("10:50%;0.25"), 0.95)
    assert 1 - inspected * 0.05 == pytest.approx(0.978, abs=5e-4)
    figures = figures_under(
        SkipLot(10, (Fraction(1, 4),)), single(42, 1.9053, requirement(0.01, 0.06))
    )
    assert (figures.asn_aql, figures.first_bad_passes) == pytest.approx((14.9, 0.775), rel=0.01)


@pytest.mark.parametrize(
    "text",
    ["", "10", "0:1/4", "101:1/4", "10:1", "10:0", "10:1/0", "10:1/4,1/2", "10:1/21", "10:4"],
)
def test_a_rule_that_makes_no_sense_is_refused(text):
    with pytest.raises(InputError, match="Write skip-lot as"):
        SkipLot.parse(text)
