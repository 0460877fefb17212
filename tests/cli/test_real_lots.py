import json
from pathlib import Path

import numpy as np
import pytest

from asplan_gui import api


def test_a_lognormal_plan_from_design_to_verdict(asplan):
    asplan.json("design single --aql 5% --rql 40% --usl 0.05 --distribution lognormal -o p")
    assert json.loads(Path("p").read_text())["checks"][0]["distribution"] == "lognormal"
    lot = np.linspace(0.005, 0.03, api.load("p").stages[0].n).round(4)
    np.savetxt("lot.txt", lot, "%.4f")
    found = asplan.json("decide p lot.txt")
    assert (found["mean"], found["log_s"]) == pytest.approx((lot.mean(), np.log(lot).std(ddof=1)))
    assert found["q_upper"] == pytest.approx((np.log(0.05) - found["log_mean"]) / found["log_s"])
    np.savetxt("lot.txt", lot - 0.005, "%.4f")
    assert "Reading 1 is 0.0000" in asplan.refusal(
        "decide p lot.txt --record --lot A --inspector B"
    )
    assert asplan.json("lots") == []


def test_a_gauge_ratio_gives_a_range_and_its_cost(asplan):
    found = asplan.json("design single --aql 2% --rql 10% --gauge-ratio 0.3 -o p")
    assert (found["max_asn"], found["perfect_gauge_asn"], found["gauge_ratio"]) == (42, 35, 0.3)
    curve = asplan.json("oc p --p 2%,10%")
    assert (curve["pa_min"][0], curve["pa_max"][1]) == pytest.approx(
        (found["pa_aql"], found["pa_rql"])
    )
    assert curve["pa"] == curve["pa_max"]
    assert api.design("single", aql=0.02, rql=0.1, gauge_ratio="30%") == api.load("p")
    assert "30%" in asplan.refusal("design single --aql 2% --rql 10% --gauge-ratio 30")


def test_a_gauge_is_checked_against_an_entered_plan(asplan):
    line = "enter --n 22,17 --kr1 1.4692 --ka 1.8683 --kr2 1.6353 --aql 2% --rql 10% --gauge-ratio"
    assert [round(1 - asplan.json(line, ratio)["pa_aql"], 2) for ratio in (0, 0.3, 0.5)] == [
        0.05,
        0.09,
        0.2,
    ]
