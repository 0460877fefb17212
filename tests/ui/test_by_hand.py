"""A plan sheet is worked as an inspector would, from its PDF alone, and compared with `decide`."""

import re

import numpy as np
import pytest
from pypdf import PdfReader

from asplan_gui.core.plans.variables.decision import estimated_fractions
from asplan_gui.services.design.result import results_for
from asplan_gui.ui.reports.pages import save_pdf
from asplan_gui.ui.reports.plan_sheet import plan_sheet
from tests.builders import decimals, design, part_of, requirement, specification, tabled

LIMITS = {"lsl": "24.95", "usl": "25.05"}


def printed(plan, folder):
    part = part_of("Housing", plan)
    save_pdf(plan_sheet(part, results_for(part)).pages(), folder / "sheet.pdf")
    return " ".join(
        " ".join(page.extract_text() for page in PdfReader(folder / "sheet.pdf").pages).split()
    )


def by_largest_s(text):
    text = text[text.index("Judging two limits by hand") :]
    means = [float(x) for x in re.search(r"Mean((?: [0-9.]+){26})", text)[1].split()]
    rows = re.findall(r"n = ([0-9]+): (accept|reject) if s [≤>]((?: [0-9.]+){13})", text)
    table = {(int(n), act): [float(x) for x in cells.split()] for n, act, cells in rows}

    def verdict(lot):
        for n in sorted({n for n, _ in table}):
            mean, s = lot[:n].mean(), lot[:n].std(ddof=1)
            across = means[1::2] if mean > means[0] else [-x for x in means[::2]]
            largest = {
                act: np.interp(mean if mean > means[0] else -mean, across, cells)
                for (at, act), cells in table.items()
                if at == n
            }
            if s <= largest.get("accept", -1):
                return "accept", n
            if s > largest.get("reject", np.inf):
                return "reject", n
        return "reject", n

    return verdict


def by_range_of_mean(text):
    rows = re.findall(r"([0-9]+) ([0-9.]+) to ([0-9.]+) ([0-9.]+) to ([0-9.]+)", text)

    def verdict(lot):
        for n, *ends in rows:
            low, high, lowest, highest = map(float, ends)
            if low <= (mean := lot[: int(n)].mean()) <= high:
                return "accept", int(n)
            if not lowest <= mean <= highest:
                return "reject", int(n)
        raise AssertionError("the last row decides every lot")

    return verdict


@pytest.mark.parametrize(
    ("stage_count", "sigma"), [(1, None), (2, None), (4, None), (None, None), (2, "0.018")]
)
def test_the_sheet_gives_the_programs_verdict(application, tmp_path, stage_count, sigma):
    # A shorter sequential plan is compared with every multiple plan, which takes seconds.
    wanted = requirement(0.02, 0.2 if stage_count else 0.15)
    plan = design(wanted, specification(**LIMITS, sigma=sigma), stage_count).plan
    by_hand = (by_range_of_mean if sigma else by_largest_s)(printed(plan, tmp_path))
    chance, differ, accepted = np.random.default_rng(24), 0, 0
    for _ in range(1000):
        mean, spread = chance.uniform(24.96, 25.04), float(sigma or chance.uniform(0.005, 0.03))
        lot = chance.normal(mean, spread, plan.cumulative_sizes[-1]).round(4)
        decision = plan.decide(decimals(*lot))
        differ += by_hand(lot)[0] != decision.verdict
        accepted += decision.verdict == "accept"
    # Only a lot within the error of interpolation, under 1% of s, can come out otherwise.
    assert (differ <= 3, 300 < accepted < 700) == (True, True), (differ, accepted)


def test_a_standards_sheet_has_a_row_for_each_lot_size_and_severity(application, tmp_path):
    text = printed(tabled("mil-std-414", 1.0, **LIMITS), tmp_path)
    for size, severity in (
        (1000, "normal"),
        (1000, "tightened"),
        (60, "reduced"),
        (9000, "normal"),
    ):
        plan = tabled("mil-std-414", 1.0, size, severity=severity, **LIMITS)
        n, m = plan.stages[0].n, 100 * estimated_fractions(plan, 0, [plan.stages[0].k_accept])[0]
        rows = re.findall(rf"n {n}, M ([0-9.]+)%: accept if s ≤ ([0-9.]+)", text)
        (largest,) = (float(s) for printed_m, s in rows if abs(float(printed_m) - m) < 0.001)
        z = np.linspace(-1, 1, n) / np.linspace(-1, 1, n).std(ddof=1)
        lots = ((25 + z * largest * factor).round(9) for factor in (0.999, 1.001))
        assert [plan.decide(decimals(*lot)).verdict for lot in lots] == ["accept", "reject"]
