import numpy as np
import pytest
from scipy import stats

from asplan_gui.core.analysis.trend import running_acceptance
from asplan_gui.core.arrays import floats_of
from asplan_gui.core.errors import InputError
from asplan_gui.core.inspection.normality import normality
from asplan_gui.core.inspection.queries import Precedent, reading_queries
from asplan_gui.core.model.decision import Verdict
from asplan_gui.core.model.lot import Lot
from asplan_gui.text.lot_warnings import warning_text
from tests.builders import decimals, double, example_lot, single

PLAN = double(3, 2, 1, 2, 1.5, usl=1.5)
GOOD = example_lot("accept")


def lot_of(values, size=None, k=1.5, **limits):
    return Lot(single(len(values), k, **limits), tuple(decimals(*values)), size).judged()


def test_part_of_a_sample_gives_no_verdict():
    assert Lot(PLAN, tuple(decimals(-1, 0))).judged().decision is None
    lot = Lot(PLAN, tuple(decimals(-1, 0, 1, 99))).judged()
    assert (lot.decision.verdict, lot.decision.n, lot.needed) == (Verdict.NEXT_SAMPLE, 3, 5)


def test_a_correction_can_settle_a_lot_during_its_second_sample():
    lot = Lot(PLAN, tuple(decimals(-1, 0, 0, 0))).judged()
    assert lot.decision.verdict is Verdict.ACCEPT
    assert "(1) were not used" in warning_text(lot.warnings[0])
    with pytest.raises(InputError, match="is decided"):
        lot.check_room_for(1)


def test_an_ordinary_lot_has_no_warning_and_no_query():
    lot = lot_of(GOOD, size=500, usl=74.03, sigma=0.011)
    assert (lot.warnings, reading_queries(lot.plan, lot.readings, Precedent())) == ((), [])


@pytest.mark.parametrize(
    ("lot", "words"),
    [
        (lot_of([f"{x:.3f}" for x in np.geomspace(1, 90, 30)], usl=200), "Anderson–Darling"),
        (lot_of([5.0, 5.0, 5.1, 5.0, 5.0], usl=5.1), "step of 0.1"),
        (lot_of(["5.00"] * 9 + ["5.05"] * 3, usl=5.05), "step of 0.05"),
        (lot_of(GOOD, k=1, usl=74.022), "set aside the items outside the limits"),
        (lot_of(GOOD, usl=74.03, sigma=0.005), "contradicts the known σ"),
        (lot_of(GOOD, usl=74.1, sigma=0.03), "contradicts the known σ"),
        (lot_of(GOOD, size=22, usl=74.03), "no larger than the sample"),
        (lot_of([1.234, 1.251, 1.199], usl=1500), "thousands separator"),
    ],
)
def test_a_warning_leaves_the_verdict_alone(lot, words):
    assert any(words in warning_text(caution) for caution in lot.warnings)
    values, given = floats_of(lot.readings), lot.plan.specification
    q = (float(given.usl) - values.mean()) / float(given.sigma or values.std(ddof=1))
    assert float(lot.decision.q) == pytest.approx(q, rel=1e-9)
    assert lot.decision.verdict is Verdict.ACCEPT


def test_the_normality_test_has_scipys_statistic_and_its_stated_level():
    samples = np.random.default_rng(1).normal(size=(3000, 22))
    tests = [normality(tuple(decimals(*sample))) for sample in samples.tolist()]
    z = np.sort(stats.zscore(samples[0], ddof=1))
    by_scipy = stats.goodness_of_fit(stats.norm, z, statistic="ad", n_mc_samples=1, rng=1)
    assert tests[0].statistic == pytest.approx(by_scipy.statistic)
    for level in (0.01, 0.1, 0.4, 0.8):
        rate = np.mean([test.p_value < level for test in tests])
        assert rate == pytest.approx(level, abs=3.5 * np.sqrt(level * (1 - level) / 3000))


def test_the_acceptance_rate_runs_over_the_last_twenty_lots():
    rate = running_acceptance([False, *[True] * 20])
    assert rate[[0, 1, 19, 20]] == pytest.approx([0, 0.5, 0.95, 1])
