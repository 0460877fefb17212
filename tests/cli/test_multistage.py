import csv
import json
from pathlib import Path

import pytest

from asplan_gui import api
from asplan_gui.files.plan_file import save_plan
from tests.builders import STEPWISE, STEPWISE_LOT, as_part, open_plan

WANTED = "--aql 2% --rql 20% --usl 10"


def test_a_sequential_plan_is_saved_and_entered_again_digit_for_digit(asplan):
    found = asplan.json(f"design sequential {WANTED} --first 4 --most 24 -o s.asplan")
    assert (found["type"], found["meets_risks"]) == ("sequential", True)
    assert [stage["n"] for stage in found["stages"]] == [4] + [1] * 20
    accept, reject = (
        ",".join(str(s[key]) for s in found["stages"]) for key in ("k_accept", "k_reject")
    )
    assert asplan.json("enter --n 4 --k-accept none,3,2 --k-reject 1,none,2")["stages"][:2] == [
        {"n": 4, "k_accept": None, "k_reject": 1},
        {"n": 1, "k_accept": 3, "k_reject": None},
    ]
    entered = asplan.json(f"enter --n 4 --k-accept {accept} --k-reject {reject} {WANTED}")
    assert entered == found
    assert api.load("s.asplan") == api.design(
        "sequential", aql=0.02, rql=0.2, usl=10, first=4, most=24
    )
    assert asplan.json("oc s.asplan --p 2%,20% --lot-size 500")["pa"] == pytest.approx(
        [found["pa_aql"], found["pa_rql"]]
    )


def test_a_multiple_plan_is_printed_with_its_stages_and_its_caution(asplan):
    assert asplan.run(f"design multiple --stages 3 {WANTED} --lsl 0") == 0
    assert all(
        words in asplan.out
        for words in ("Multiple plan", "Accept if Q ≥", "estimate", "depends more")
    )


@pytest.mark.parametrize(
    ("count", "decision", "n", "next_n"),
    [
        (1, "next_sample", 1, 4),
        (4, "next_sample", 4, 1),
        (6, "next_sample", 6, 1),
        (7, "accept", 7, None),
        (15, "accept", 7, None),
    ],
)
def test_decide_takes_any_count(asplan, count, decision, n, next_n):
    save_plan(as_part(STEPWISE), Path("s.asplan"))
    Path("lot.txt").write_text("\n".join((STEPWISE_LOT * 2)[:count]))
    found = asplan.json("decide s.asplan lot.txt --record --lot A --inspector B")
    assert (found["decision"], found["n"], found["next_n"]) == (decision, n, next_n)
    assert len(asplan.json("lots")[0]["measurements"]) == count
    assert asplan.run("decide s.asplan lot.txt") == 0
    assert asplan.out.startswith("ACCEPT" if next_n is None else "KEEP MEASURING")


def test_a_recorded_lot_is_carried_on(asplan):
    save_plan(as_part(STEPWISE), Path("s.asplan"))
    for count in (3, 5, 6, 8):
        Path("lot.txt").write_text("\n".join(STEPWISE_LOT[:count]))
        asplan.json("decide s.asplan lot.txt --record --lot A --inspector B")
    assert [lot["decision"] for lot in asplan.json("lots")] == ["accept"]


def test_tables_export_every_constant(asplan):
    rows = asplan.json("table multiple --stages 4 --aql 2% --rql 15%,20% -o t.csv")
    exported = list(csv.DictReader(Path("t.csv").read_text("utf-8-sig").splitlines()))
    for row, line in zip(rows, exported, strict=True):
        constants = [None if k == "none" else float(k) for k in line["k_accept"].split(",")]
        assert constants == [stage["k_accept"] for stage in row["stages"]]


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        (f"design multiple {WANTED}", "needs --stages"),
        (f"design multiple --stages 8 {WANTED}", "3 to 7 stages, not 8"),
        (f"design double --stages 3 {WANTED}", "only to a multiple plan"),
        (f"design multiple --stages 3 --most 9 {WANTED}", "only to a sequential plan"),
        (f"design sequential --method l5 {WANTED}", "is for double plans"),
        ("enter --n 5,5,5 --k-accept 3,2 --k-reject 1,1,2", "--k-accept has 2"),
        ("enter --n 5,5,5 --k-accept 3,1,2 --k-reject 1,1.5,2", "At stage 2"),
        ("enter --n 5,5,5 --k-accept 3,2,none --k-reject 1,1,none", "last stage must decide"),
        ("enter --n 5,5 --k-accept none,2 --k-reject 1,2", "three or more stages"),
        (
            "enter --n 5,5,5 --k-accept 3,2,1 --k-reject -,-1,1 --lsl 0 --usl 1",
            "stage 2 must be above zero",
        ),
    ],
)
def test_mistakes_are_named(asplan, line, cause):
    assert cause in asplan.refusal(line)


def test_a_multiple_plan_says_which_counts_it_takes(asplan):
    asplan.json("enter --n 5,2,3 --k-accept 4,3,2 --k-reject 1,1,2 --usl 10 -o m.asplan")
    Path("lot.txt").write_text("\n".join(STEPWISE_LOT[:6]))
    assert "end at 5, 7 and 10" in asplan.refusal("decide m.asplan lot.txt")


def test_a_file_whose_type_does_not_fit_its_stages_is_refused(asplan):
    save_plan(as_part(STEPWISE), Path("s.asplan"))
    assert open_plan(Path("s.asplan")) == STEPWISE
    content = json.loads(Path("s.asplan").read_text())
    content["checks"][0]["stages"][2]["n"] = 2
    Path("s.asplan").write_text(json.dumps(content))
    assert "each but the first is one reading" in asplan.refusal("oc s.asplan --p 1%")
