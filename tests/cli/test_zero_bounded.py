import json
from pathlib import Path

import numpy as np
import pytest

from asplan_gui import api

FLATNESS = "--aql 1% --rql 6% --usl 0.05 --distribution zero-bounded"
ENTERED = "enter --n 3 --k 2 --correction 8 --distribution zero-bounded -o p --usl"


def lot_of(*readings):
    Path("lot.txt").write_text("\n".join(map(str, readings)))
    return "lot.txt"


def test_a_zero_bounded_plan_from_design_to_verdict(asplan):
    found = asplan.json(f"design single {FLATNESS} -o p")
    assert (found["max_asn"] <= 72, found["meets_risks"]) == (True, True)
    assert json.loads(Path("p").read_text())["version"] == 3
    loaded = api.load("p")
    assert (loaded.pa_aql, loaded.correction) == (found["pa_aql"], found["correction"])
    assert asplan.run(f"design single {FLATNESS}") == 0
    assert f"simulated, from {found['simulated_lots']:,} lots" in asplan.out
    lot = abs(np.random.default_rng(1).normal(0, 0.01, loaded.stages[0].n)).round(3)
    assert lot.min() == 0
    assert asplan.json("decide p --strict", lot_of(*lot))["decision"] == "accept"
    assert "below zero" in asplan.refusal("decide p --strict", lot_of(-0.001, *lot[1:]))
    for readings in ([0] * 71 + [0.001], [0] * 64 + [0.01] * 8):
        assert asplan.json("decide p", lot_of(*readings))["decision"] == "accept"
    band = asplan.json("oc p --p 1%,6%")
    assert band["pa_min"][1] < band["pa_max"][1] <= found["pa_rql"]


def test_a_tie_of_the_corrected_index_accepts(asplan):
    # The mean is 2 and s is 1, so Q is the limit less 2, less 8/8.
    for usl, decision in (("5", "accept"), ("4.99999999999999", "reject")):
        asplan.json(ENTERED, usl)
        assert asplan.json("decide p", lot_of(1, 2, 3))["decision"] == decision
    assert asplan.json("decide p", lot_of(0, 0, 0))["decision"] == "accept"


def test_counting_is_offered_where_it_is_cheaper(asplan):
    asplan.json("design single --aql 2% --rql 5% --usl 1 --distribution zero-bounded")
    assert "Counting is cheaper" in asplan.err


@pytest.mark.parametrize(
    ("line", "words"),
    [
        (f"design sequential {FLATNESS}", "a single or a double"),
        (f"design single {FLATNESS} --lsl 0", "only an upper limit"),
        (f"design single {FLATNESS} --sigma 0.01", "σ"),
        (f"design single {FLATNESS} --beta 0.1%", "0.5%"),
        ("enter --n 9 --k 2 --usl 1 --distribution zero-bounded", "--correction"),
        ("enter --n 9 --k 2 --usl 1 --correction 1", "zero-bounded"),
    ],
)
def test_what_a_zero_bounded_plan_cannot_have_is_refused(asplan, line, words):
    assert words in asplan.refusal(line)


def test_a_lot_that_is_rejected_only_for_nearness_to_zero_says_so(asplan):
    asplan.json("design single --aql 5% --rql 50% --lsl 0 --usl 0.05 -o p")
    assert "natural bound" in asplan.err
    n = api.load("p").stages[0].n
    for last, is_told in ((0.004, True), (0.2, False)):
        found = asplan.json("decide p", lot_of(*[0] * (n - 1), last))
        told = any("close to the lower limit of 0" in each for each in found["warnings"])
        assert (found["decision"], told) == ("reject", is_told)


def test_the_rule_for_items_outside_is_saved_and_shows_its_cost(asplan):
    found = asplan.json("design single --aql 2% --rql 10% --usl 2 --reject-outside -o p")
    assert found["pa_aql"] == pytest.approx(0.98**35, abs=0.015)
    assert "of lots at the AQL" in asplan.err
    assert api.load("p") == api.design("single", aql=0.02, rql=0.1, usl=2, reject_outside=True)
    assert asplan.json("decide p", lot_of(*[1, 1.1] * 17, 2.01))["decision"] == "reject"


def test_an_item_outside_rejects_even_after_the_stage_that_accepts(asplan):
    asplan.json("design sequential --aql 5% --rql 20% --usl 1 --sigma 0.1 --reject-outside -o p")
    good = [0.5, 0.6, 0.45, 0.55, 0.5, 0.52]
    verdicts = [asplan.json("decide p", lot_of(*good, last))["decision"] for last in (0.5, 1.2)]
    assert verdicts == ["accept", "reject"]
    asplan.run("table single --aql 2% --rql 10% --usl 1 --reject-outside")
    assert "only β met" in asplan.out


def test_what_if_in_the_shell_and_the_library(asplan):
    asplan.json("design single --aql 5% --rql 30% --lsl 1 -o p")
    found = asplan.json("what-if p --bias 50%")
    same = api.what_if(api.load("p"), bias=0.5)
    assert found["scenarios"] == [vars(each) for each in same.scenarios]
    by_name = {each.departure: each for each in same.scenarios}
    assert (by_name["bias"].size, by_name["bias"].worse) == (0.5, True)
    assert (by_name["zero_bounded"].alpha, asplan.run("what-if p")) == (None, 0)
    assert "no such lot" in asplan.out
    assert "--tails: Give a number from 2.5" in asplan.refusal("what-if p --tails 1")
    asplan.json("design single --aql 5% --rql 30% --attributes -o counted")
    assert "assumes nothing" in asplan.refusal("what-if counted")
