from decimal import Decimal

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from asplan_gui.core.errors import InputError
from asplan_gui.core.model.decision import Verdict
from asplan_gui.core.model.lot import Lot
from asplan_gui.text.families import variables_verdicts
from asplan_gui.text.lot_warnings import warning_text
from tests.builders import decimals, double, single

ACCEPT, REJECT, NEXT = Verdict.ACCEPT, Verdict.REJECT, Verdict.NEXT_SAMPLE
UNIT_SPREAD = decimals(-1, 0, 1)


@pytest.mark.parametrize(
    ("k", "limits", "verdict"),
    [
        ("2", {"usl": "1.2"}, ACCEPT),
        ("2.0000000000000000001", {"usl": "1.2"}, REJECT),
        ("2", {"lsl": "0.8"}, ACCEPT),
        ("-2", {"usl": "0.8"}, ACCEPT),
        ("-1.9999999999999999999", {"usl": "0.8"}, REJECT),
        ("2", {"usl": "0.8"}, REJECT),
        ("-2", {"usl": "1.2"}, ACCEPT),
        ("0", {"usl": "1"}, ACCEPT),
        ("2", {"usl": "1.6", "sigma": "0.3"}, ACCEPT),
        ("2", {"usl": "1.5", "sigma": "0.3"}, REJECT),
    ],
)
def test_ties_accept_and_signs_count(k, limits, verdict):
    assert single(3, k, **limits).decide(decimals("0.9", "1.0", "1.1")).verdict is verdict


@pytest.mark.parametrize(
    ("usl", "verdict"), [(2, ACCEPT), (1.999, NEXT), (1, NEXT), (0.999, REJECT)]
)
def test_the_first_stage_has_three_outcomes(usl, verdict):
    decision = double(3, 2, 1, 2, 1.5, usl=usl).decide(UNIT_SPREAD)
    assert (decision.verdict, decision.next_n) == (verdict, 2 if verdict is NEXT else None)


def test_the_second_stage_pools_all_readings():
    decision = double(3, 2, 1, 2, 1.5, usl=1.5).decide(UNIT_SPREAD + decimals(-1, 1))
    assert (decision.verdict, decision.n, decision.s, decision.q_upper) == (ACCEPT, 5, 1, 1.5)
    assert decision.q_lower is None


def test_a_first_sample_that_decides_stands():
    lot = Lot(double(3, 2, 1, 2, 1.5, usl=2), (*UNIT_SPREAD, *decimals(90, 99))).judged()
    assert (lot.decision.verdict, lot.decision.n) == (ACCEPT, 3)
    assert "(2) were not used" in warning_text(lot.warnings[0])


@pytest.mark.parametrize(
    ("usl", "k", "q", "verdict"),
    [(6, 9, "Inf", ACCEPT), (4, -9, "-Inf", REJECT), (5, 1, "0", REJECT), (5, 0, "0", ACCEPT)],
)
def test_identical_readings(usl, k, q, verdict):
    plan = single(3, k, usl=usl)
    decision = plan.decide(decimals(5, 5, "5.00"))
    assert (decision.q, decision.verdict) == (Decimal(q), verdict)
    assert "gauge is too coarse" in warning_text(
        Lot(plan, tuple(decimals(5, 5, "5.00"))).judged().warnings[0]
    )
    assert variables_verdicts.statistics(plan, decision) == "Mean 5, standard deviation s 0."


@pytest.mark.parametrize("count", [0, 2, 4, 6])
def test_a_wrong_count_names_what_was_found_and_needed(count):
    with pytest.raises(InputError, match=rf"found: {count}\..* 3 .* 5 "):
        double(3, 2, 1, 2, 1.5, usl=2).decide(decimals(*range(count)))


@pytest.mark.parametrize("bad", ["NaN", "Infinity", "1e999999"])
def test_a_reading_that_is_no_measurement_is_refused(bad):
    with pytest.raises(InputError):
        single(3, 1, usl=2).decide(decimals(1, 2, bad))


def test_a_plan_without_a_limit_cannot_decide():
    with pytest.raises(InputError, match="no specification limit"):
        single(3, 1).decide(UNIT_SPREAD)


def test_a_large_offset_costs_no_digits():
    readings = decimals("10000000.2", *["10000000.1", "10000000.3"] * 500)
    decision = single(1001, 1, usl=0).decide(readings)
    assert (decision.mean, decision.s) == (Decimal("10000000.2"), Decimal("0.1"))


def test_the_reason_never_contradicts_the_verdict():
    plan = single(3, "2.0000", usl="1.9999999")
    assert "Q = 1.9999999 from 3 readings is below 2.0000" in variables_verdicts.reason(
        plan, plan.decide(UNIT_SPREAD)
    )


@given(
    st.lists(st.integers(-50, 50), min_size=7, max_size=7), st.integers(-99, 99), st.integers(-9, 9)
)
def test_mirroring_and_rescaling_change_no_verdict(values, limit, exponent):
    def mirrored(value):
        return (1000 - Decimal(value)).scaleb(exponent)

    upper = double(4, 3, -0.5, 2, 1, usl=limit).decide(decimals(*values))
    lower = double(4, 3, -0.5, 2, 1, lsl=mirrored(limit)).decide([mirrored(x) for x in values])
    assert (upper.verdict, upper.n, upper.q) == (lower.verdict, lower.n, lower.q)


@pytest.mark.parametrize(
    ("plan", "p"),
    [
        (single(13, 1.39, usl=0), 0.1),
        (single(5, 1.2, lsl=0, sigma=1), 0.1),
        (double(8, 6, 1.19, 1.82, 1.41, usl=0), 0.1),
        (double(2, 9, -0.3, 2.5, 0.4, lsl=0), 0.3),
        (double(4, 4, 1.0, 1.8, 1.4, usl=0, sigma=1), 0.08),
    ],
)
def test_simulated_lots_agree_with_the_curves(plan, p):
    lots, total = 12_000, plan.cumulative_sizes[-1]
    mean = stats.norm.isf(p) * (1 if plan.specification.usl is None else -1)
    samples = np.random.default_rng(2013).normal(mean, 1, (lots, total)).round(6)
    decisions = [plan.decide(decimals(*sample)) for sample in samples.tolist()]
    pa = plan.oc.acceptance([p])[0]
    accepted = np.mean([decision.verdict is ACCEPT for decision in decisions])
    assert accepted == pytest.approx(pa, abs=3.5 * np.sqrt(pa * (1 - pa) / lots))
    used = [decision.n for decision in decisions]
    assert np.mean(used) == pytest.approx(plan.oc.asn([p])[0], abs=3.5 * stats.sem(used))


@pytest.mark.parametrize(
    ("limits", "texts", "causes"),
    [
        ({"usl": "10.05"}, "10.00 10.01 10.00 9.99 10.00", []),
        ({"lsl": "9.95", "usl": "10.05"}, "10.00 10.01 10.00 9.99 10.00", []),
        ({"usl": "10.05"}, "10.00 10.00 10.00 10.00 10.00", []),
        ({"usl": "10.05"}, "10.04 10.03 10.04 10.05 10.03", ["COARSE_GAUGE"]),
        ({"lsl": "9.985", "usl": "10.015"}, "10.00 10.01 10.00 9.99 10.00", ["COARSE_GAUGE"]),
        ({"usl": "10.05"}, "10.04 10.04 10.04 10.04 10.04", ["IDENTICAL_READINGS"]),
        ({"usl": "10.05"}, "10.001 10.001 10.001 10.001 10.001", ["IDENTICAL_READINGS"]),
    ],
)
def test_a_coarse_gauge_is_warned_of_only_where_it_could_decide_or_be_stuck(limits, texts, causes):
    lot = Lot(single(5, 1.5, **limits), tuple(decimals(*texts.split()))).judged()
    assert [caution.cause.name for caution in lot.warnings] == causes
