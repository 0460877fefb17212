from decimal import Decimal

import numpy as np
import pytest

from asplan_gui.core.model.decision import Verdict
from asplan_gui.core.plans.variables.plan import VariablesPlan
from asplan_gui.records.events import Kind, Signature, SignatureNeededError, Status
from asplan_gui.services.inspection import arrivals
from asplan_gui.services.inspection.banner import wanted_next
from asplan_gui.services.inspection.bench import Sound
from asplan_gui.services.inspection.grid import cell_note
from asplan_gui.services.inspection.repairs import Action
from asplan_gui.services.records.lot_warnings import lot_warnings
from asplan_gui.text.verdicts import lot_details
from tests.builders import (
    STEPWISE,
    STEPWISE_LOT,
    as_part,
    changed,
    decimals,
    only,
    part_of,
    readings,
    staged,
)

LEAD = Signature("Lead B", "Measured again")


@pytest.fixture
def pin(shift):
    shift.open(part_of("Pin", STEPWISE))
    shift.enter("L-1", "Ann")
    return shift


def test_nothing_hints_at_the_verdict_until_it_comes(pin):
    for count, reading in enumerate(STEPWISE_LOT[:6], 1):
        pin.enter(reading)
        assert (pin.banner.headline, pin.bench.sound) == ("KEEP MEASURING", Sound.TAKEN)
        assert wanted_next(pin.bench)[0] == f"{count} of at most 10 readings"
        assert not any("Q = 2" in line for line in lot_details(pin.bench.record.lot))
    pin.enter(STEPWISE_LOT[6])
    assert (pin.banner.headline, pin.bench.sound) == ("ACCEPT  lot L-1", Sound.ACCEPT)
    assert [e.position for e in pin.records[0].events if e.kind is Kind.VERDICT] == [7]


def test_two_good_readings_after_the_verdict_are_kept_but_not_judged(pin):
    pin.enter(*STEPWISE_LOT[:9])
    pin.restart()
    (record,) = pin.records
    assert (record.status, record.lot.decision.n, len(record.values)) == (Status.ACCEPT, 7, 9)
    assert cell_note(pin.bench.sheet.cells[7], pin.bench.sheet)[1] == "not used"
    assert "the rest (2) were not used" in " ".join(lot_warnings(record))


@pytest.mark.parametrize("more", [["10.1"], ["9.5", "10.1"], ["9.5", "9.7", "9.6"]])
def test_a_bad_reading_or_a_third_after_the_verdict_holds_the_lot(pin, more):
    pin.enter(*STEPWISE_LOT[:7], *more)
    assert (pin.statuses, pin.loose) == ({"L-1": Status.HELD}, more)


def test_a_correction_judges_the_path_again_from_its_start(pin):
    pin.enter(*STEPWISE_LOT[:9])
    with pytest.raises(SignatureNeededError):
        pin.repair(Action.AGAIN, 1)
    for value, status, n in (("9.5", Status.ACCEPT, 6), ("10.1", Status.NEXT_SAMPLE, 9)):
        pin.repair(Action.AGAIN, 1, signature=LEAD)
        pin.enter(value)
        assert (pin.records[0].status, pin.records[0].lot.decision.n) == (status, n)
    assert pin.banner.headline == "KEEP MEASURING"
    pin.enter("9.6")
    assert (pin.records[0].status, pin.records[0].lot.decision.n) == (Status.ACCEPT, 10)


def test_a_slip_holds_the_verdict_while_readings_keep_coming(pin):
    pin.enter("9.4", "98", *STEPWISE_LOT[2:8])
    assert (pin.banner.headline, len(pin.bench.sheet.cells)) == ("ON HOLD  lot L-1", 8)
    pin.answer("Use")
    assert (pin.records[0].status, pin.records[0].lot.decision.n) == (Status.ACCEPT, 7)


def test_a_paste_of_any_length_is_taken(pin):
    pin.do(arrivals.add_samples, {0: (readings(*STEPWISE_LOT[:3]), "")})
    pin.do(arrivals.add_samples, {0: (readings(*STEPWISE_LOT[3:], *STEPWISE_LOT), "")})
    assert (pin.records[0].lot.decision.n, len(pin.typed)) == (7, 20)


def test_a_multiple_plan_names_the_sample_that_comes_next(shift):
    shift.open(part_of("Pin", staged([5, 2, 3], [4, 3.5, 1.6], [None, 1, 1.6], usl="10.0")))
    shift.enter("L-1", "Ann", *STEPWISE_LOT[:5])
    assert shift.banner.headline == "TAKE SAMPLE 2: measure 2 more"
    shift.enter(*STEPWISE_LOT[5:8])
    assert shift.banner.headline == "TAKE SAMPLE 3: measure 2 more"
    shift.enter(*STEPWISE_LOT[8:])
    assert (
        shift.records[0].status,
        cell_note(shift.bench.sheet.cells[9], shift.bench.sheet)[1],
    ) == (
        Status.ACCEPT,
        "3rd sample",
    )


def test_a_tie_accepts_and_identical_readings_pass_no_missing_constant():
    plan = staged([2, 1, 1], [None, 2, 9], [None, None, 9], sequential=True, usl="1.2")
    assert plan.decide(decimals(0.9, 1.0, 1.1, 5)).n == 3
    assert plan.decide(decimals(1, 1)).verdict is Verdict.NEXT_SAMPLE
    assert plan.decide(decimals(2, 2, 2)).verdict is Verdict.NEXT_SAMPLE


@pytest.mark.parametrize(
    "limits", [{}, {"lsl": Decimal("9.1")}, {"lsl": Decimal("9.1"), "sigma": Decimal("0.2")}]
)
def test_the_quick_path_decides_as_exact_arithmetic_does_at_every_stage(limits):
    plan = only(changed(as_part(STEPWISE), **limits))
    slow = VariablesPlan(plan.stages, plan.specification)
    chance = np.random.default_rng(5)
    for _ in range(500):
        lot = decimals(*chance.normal(chance.uniform(9.4, 10), chance.uniform(0, 0.3), 10).round(1))
        assert plan.decide(lot) == slow.decide(lot)


def test_a_slip_among_the_first_five_does_not_decide_unasked(pin):
    pin.enter("9.4", "9.8", "19.2", "9.5", "9.7")
    assert (pin.banner.headline, pin.records[0].status) == ("ON HOLD  lot L-1", Status.HELD)


def test_a_lot_that_may_run_out_before_the_verdict_is_warned_of(pin):
    pin.set("size", "8")
    pin.enter("9.4")
    assert "10" in " ".join(lot_warnings(pin.bench.record))
