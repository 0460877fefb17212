from dataclasses import replace

import numpy as np
import pytest

from asplan_gui.core.model.shape import PlanType
from asplan_gui.core.plans.variables.scenarios import Departure
from asplan_gui.records.events import Status
from asplan_gui.services.design.result import results_for
from asplan_gui.ui.design.design_screen import PLAN, WHAT_IF
from asplan_gui.ui.reports.lot_report import lot_report
from asplan_gui.ui.reports.plan_sheet import plan_sheet
from asplan_gui.ui.window.menus import Place
from tests.builders import as_part, part_of, readings, record_of, requirement, single

RUNOUT = part_of(
    "Shaft",
    single(5, 1.5, lsl="0.001", usl="0.050", unit="mm", distribution="lognormal", gauge_ratio=0.3),
)


@pytest.fixture
def what_if(user):
    user.design.turn_to(WHAT_IF)
    user.wait()
    return user.design.what_if


def test_what_if_puts_the_true_risks_beside_the_printed_ones(user, what_if):
    printed, skewed, _, _, _, noisy, _, _ = what_if.table.rows
    assert printed[1:] == ["5.00%", "10.0%"]
    assert (skewed[2][:4], noisy[1][:3]) in [(f"✗ {a}", f"✗ {b}") for a in (21, 22) for b in (8, 9)]
    assert ("±" in skewed[2], "simulated from 40,000" in what_if.note.text()) == (True, True)
    user.fill(what_if.sizes[Departure.TAILS], "2")
    user.wait()
    assert (len(what_if.table.rows), "2.5" in what_if.sizes[Departure.TAILS].message.text()) == (
        7,
        True,
    )


def test_each_safer_plan_is_one_click_away(user, what_if, tmp_path):
    user.click(what_if.gauge.buttons[0])
    given = user.plan.specification
    assert (str(given.gauge_ratio), user.design.page) == ("0.30", PLAN)
    assert "costs 6.7 more items than the 29.6" in user.explanation
    user.window.design.document.save_to(tmp_path / "p.asplan")
    user.window.design.document.new()
    user.window.design.document.open(tmp_path / "p.asplan")
    assert (user.plan.specification, user.window.design.document.is_modified) == (given, False)
    user.design.turn_to(WHAT_IF)
    user.wait()
    user.click(what_if.zero_bounded.buttons[0])
    assert (user.plan.specification.is_zero_bounded, user.plan.correction > 0) == (True, True)
    user.design.turn_to(WHAT_IF)
    user.wait()
    user.click(what_if.pass_or_fail.buttons[0])
    assert (user.plan.specification.by_attributes, user.plan.stages[0].n) == (True, 65)


@pytest.mark.bench_only
def test_a_reading_of_zero_holds_the_verdict(user):
    user.open(RUNOUT)
    user.enter("L-1", "Ann", "0.012", "0.000")
    assert ("above zero" in user.reason, user.loose) == (True, ["0.000"])
    user.press("F7")
    assert (user.typed, user.loose) == (["0.012"], ["0.000"])
    user.enter("0.009", "0.015", "0.011", "0.007")
    assert user.record.status is Status.HELD
    user.press("F8")
    assert user.record.status is Status.ACCEPT
    user.wait()
    assert user.view.readings_plot.figure.y.high > 0.05
    user.start()
    stored = user.window.logbook.load(user.window.logbook.with_number("L-1")[0].id)
    assert float(stored.lot.decision.logs[0]) == pytest.approx(
        np.log([0.012, 0.009, 0.015, 0.011, 0.007]).mean()
    )


@pytest.mark.parametrize(
    ("plan", "words"),
    [
        (RUNOUT, ["a lognormal lot", "at most 30% of the lot"]),
        (single(5, 1, usl=1), ["a normal lot", "no allowance"]),
    ],
)
def test_the_sheet_and_the_report_state_the_assumptions(application, logbook, plan, words):
    record = record_of(["0.012", "0.009", "0.015", "0.011", "0.007"], plan)
    for document in (
        plan_sheet(as_part(plan), results_for(as_part(plan))),
        lot_report(record, logbook),
    ):
        assert all(each in document.pages().html for each in words)


@pytest.mark.parametrize(
    ("draw", "shape", "sigma"),
    [
        (
            lambda chance: chance.lognormal(2, 0.25, 22),
            "Make it lognormal",
            "σ of the logarithms is steady at 0.2",
        ),
        (
            lambda chance: chance.normal(8, 2, 22),
            "The plan assumes normal, which fits",
            "the consumer's risk would be about 1",
        ),
        (
            lambda chance: chance.normal(9, chance.lognormal(-1, 0.5), 22),
            "fit",
            "Do not take it as known",
        ),
        (lambda chance: abs(chance.normal(0, 2, 22)), "Make it zero-bounded", "σ is"),
        (lambda chance: chance.normal(12, 0.1, 22), "apart: normal, zero-bounded, lognormal", ""),
        (lambda chance: chance.normal(8, 1e-4, 22), "too coarse", ""),
    ],
)
def test_the_history_speaks(user, draw, shape, sigma):
    plan, chance = (
        part_of("Shaft", single(22, 1.6, requirement(0.02, 0.15), usl=15)),
        np.random.default_rng(2),
    )
    for number in range(40):
        record = replace(
            record_of(["1"], plan, f"L-{number}").without_entries_from(0), holds_verdict=False
        )
        user.window.logbook.save(record.with_readings(readings(*draw(chance).round(2))))
    user.window.go_to(Place.RECORDS)
    user.wait()
    view = user.window.records.process
    user.window.records.tabs.setCurrentWidget(view)
    user.wait()
    assert "880 readings of 40 lots" in view.caption.text()
    assert (shape in view.shape.text(), sigma in view.sigma.text()) == (True, True), (
        view.shape.text(),
        view.sigma.text(),
    )


@pytest.mark.parametrize(
    ("limits", "is_offered", "bands"), [("74 +-0.03", False, 5), ("0 to 8", True, 6)]
)
def test_two_limits_leave_the_printed_curve_in_sight_and_offer_only_what_helps(
    user, limits, is_offered, bands
):
    user.fill(user.form.specification.drawn, limits)
    user.choose_type(PlanType.SINGLE)
    user.wait()
    user.design.turn_to(WHAT_IF)
    user.wait()
    page = user.design.what_if
    assert page.zero_bounded.isVisible() == is_offered
    hollow = [
        mark.dashed for mark in page.chart.figure.marks if getattr(mark, "upper", None) is not None
    ]
    assert hollow == [False] + [True] * bands
