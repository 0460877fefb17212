"""Plans that count, through the shell and the library: many stages, defects and lot sizes."""

import json
from decimal import Decimal
from itertools import combinations
from pathlib import Path

import pytest
from scipy import stats

from asplan_gui import api
from asplan_gui.core.model.specification import Specification
from asplan_gui.core.model.standard import Severity
from asplan_gui.files.standard_tables import own_table
from asplan_gui.services.records.switching import looked_up

COUNTED = Specification(by_attributes=True)

# Invented figures, in the form of a standard's double and multiple plans.
TABLE = """lot_min,lot_max,stage,n,ac,re
2,500,1,20,0,3
,,2,20,3,4
501,,1,8,#,2
501,,2,8,0,3
501,,3,8,2,3
"""


def counts(result):
    return [tuple(stage.values()) for stage in result["stages"]]


def version_of(name):
    return json.loads(Path(name).read_text())["version"]


def test_a_multiple_plan_is_entered_with_stages_that_cannot_accept(asplan):
    line = "enter --n 13,13,13,13 --ac none,0,1,2 --re 2,3,3,3 --aql 1% --rql 12% -o m.asplan"
    found = asplan.json(line)
    assert (found["type"], counts(found)[:2]) == ("multiple", [(13, None, 2), (13, 0, 3)])
    assert version_of("m.asplan") == 3
    given = {"0": "next_sample", "2": "reject", "0,0": "accept", "1,1,0": "next_sample"}
    for each, verdict in given.items():
        assert asplan.json(f"decide m.asplan --nonconforming {each}")["decision"] == verdict
    wanted = {"aql": "1%", "rql": "12%"}
    assert api.load("m.asplan") == api.enter(n=[13] * 4, ac=[None, 0, 1, 2], re="2,3,3,3", **wanted)
    assert asplan.run("sheet m.asplan -o m.pdf") == 0


def test_a_sequential_plan_is_designed_saved_entered_again_and_used(asplan):
    found = asplan.json("design sequential --attributes --aql 10% --rql 40% -o s.asplan")
    sizes, accept, reject = zip(*counts(found), strict=True)
    assert (found["type"], set(sizes), found["meets_risks"]) == ("sequential", {1}, True)
    assert api.enter(n=1, ac=accept, re=reject, aql=0.1, rql=0.4).pa_rql == found["pa_rql"]
    plan, passes = api.load("s.asplan"), accept.index(0) + 1
    verdicts = [api.decide(plan, nonconforming=[0] * n).decision for n in (passes - 1, passes)]
    assert verdicts == ["next_sample", "accept"]
    assert asplan.run("table sequential --attributes --aql 10% --rql 40% -o t.csv") == 0
    assert ",".join(map(str, accept)).lower() in Path("t.csv").read_text(encoding="utf-8-sig")


def test_marks_that_must_reject_need_no_whole_sample(asplan):
    asplan.json("enter --n 50 --ac 1 --characteristic burr -o a.asplan")
    assert version_of("a.asplan") == 2
    Path("marks.csv").write_text("item,burr\n1,pass\n2,fail\n3,fail\n")
    found = asplan.json("decide a.asplan marks.csv --record --lot L-1 --inspector QA")
    assert (found["decision"], found["n"], found["nonconforming"]) == ("reject", 3, 2)
    assert asplan.json("lots")[0]["status"] == "reject"
    Path("marks.csv").write_text("item,burr\n1,pass\n2,fail\n3,pass\n")
    assert "needs 50" in asplan.refusal("decide a.asplan marks.csv")


@pytest.mark.parametrize(
    ("size", "stages"),
    [
        (100, [(20, 0, 3), (20, 3, 4)]),
        (900, [(8, None, 2), (8, 0, 3), (8, 2, 3)]),
        (30, [(20, 0, 3), (10, 3, 4)]),
        (20, [(20, 2, 3)]),
        (3, [(3, 2, 3)]),
        (2, [(2, 1, 2)]),
    ],
)
def test_a_table_of_ones_own_has_a_row_for_each_stage(asplan, size, stages):
    Path("own.csv").write_text(TABLE)
    assert counts(asplan.json(f"lookup own.csv --lot-size {size} -o own.asplan")) == stages
    Path("own.csv").unlink()
    assert version_of("own.asplan") == 3
    assert asplan.json("decide own.asplan --lot-size 900 --nonconforming 0")["next_n"] == 8
    small = "decide own.asplan --lot-size 90 --nonconforming 0"
    assert asplan.json(f"{small} --record --lot L-1 --inspector QA")["decision"] == "accept"
    assert asplan.json(small)["decision"] == "accept"


@pytest.mark.parametrize("size", [7, 8, 12, 16, 20])
def test_a_lot_that_runs_out_is_judged_as_if_the_missing_items_conformed(size, tmp_path):
    (table := tmp_path / "own.csv").write_text(
        TABLE.replace("2,500,1,20,0,3\n,,2,20,3,4\n501", "2").replace("501", "")
    )
    whole, cut = (
        looked_up(own_table(table).standard(None, None, each, Severity.NORMAL), COUNTED)
        for each in (900, size)
    )
    for failures in (x for count in range(4) for x in combinations(range(size), count)):
        items = [Decimal(at in failures) for at in range(24)]
        assert cut.decide(items[:size]).verdict is whole.decide(items).verdict, failures


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("501,,2,8", "501,,3,8", "row 5: Number each"),
        ("501,,2,8", "502,,2,8", "same lots"),
        ("3,8,2,3", "3,8,#,3", "last sample must decide"),
        ("1,20,0,3", "1,20,0,", "needs its ac and re"),
        ("501,,3,8,2,3\n", "", "stage missing"),
        ("2,500,1,20", "2,500,2,20", "row 2: Number each"),
    ],
)
def test_a_table_with_muddled_stages_is_refused(asplan, old, new, cause):
    Path("own.csv").write_text(TABLE.replace(old, new))
    assert cause in asplan.refusal("lookup own.csv --lot-size 100")


def test_defects_may_outnumber_the_items(asplan):
    found = asplan.json("design double --defects --aql 150% --rql 400% -o d.asplan")
    assert (found["kind"], found["meets_risks"], version_of("d.asplan")) == ("defects", True, 3)
    assert asplan.json("oc d.asplan --p 150%,400%")["pa"] == [found["pa_aql"], found["pa_rql"]]
    line = "decide d.asplan --nonconforming 40 --record --lot L-1 --inspector QA"
    assert asplan.json(line)["decision"] == "reject"
    assert asplan.json("lots")[0]["characteristics"][0]["nonconforming"] == 40
    assert (asplan.run("backup b.sqlite"), asplan.json("restore b.sqlite")["lost"]) == (0, [])
    assert api.load("d.asplan") == api.design("double", defects=True, aql="150%", rql="400%")
    assert "write 1.5%" in asplan.refusal("design single --defects --aql 1.5 --rql 6")
    assert "no lot size" in asplan.refusal(
        "design single --defects --aql 1% --rql 6% --lot-size 90"
    )


@pytest.mark.parametrize(
    ("options", "stage"),
    [("--aql 25%", (50, 21, 22)), ("--aql 1000%", (3, 44, 45)), ("--aql 1% --defects", (80, 2, 3))],
)
def test_the_standards_plans_for_defects(asplan, options, stage):
    found = asplan.json(f"lookup mil-std-105e --lot-size 1000 {options} -o t.asplan")
    assert (found["kind"], counts(found)) == ("defects", [stage])
    assert found["p10"] == pytest.approx(stats.chi2.ppf(0.9, 2 * stage[2]) / (2 * stage[0]))
    for count, verdict in zip(stage[1:], ("accept", "reject"), strict=True):
        assert asplan.json(f"decide t.asplan --nonconforming {count}")["decision"] == verdict


def test_each_lots_size_chooses_its_sample(asplan):
    found = asplan.json(
        "design single --attributes --zero-acceptance --per-lot --rql 5% -o z.asplan"
    )
    assert (counts(found), found["per_lot"], found["meets_risks"]) == ([(45, 0, 1)], "risk", True)
    assert "must be given" in asplan.refusal("decide z.asplan --nonconforming 0")
    for at, (size, n) in enumerate({20: 18, 100: 37, 5000: 45}.items()):
        line = f"decide z.asplan --nonconforming 0 --lot-size {size} --record --inspector QA"
        found = asplan.json(f"{line} --lot L-{at}")
        assert (found["decision"], found["n"], found["warnings"]) == ("accept", n, [])
        assert asplan.json(f"oc z.asplan --p 5% --lot-size {size}")["pa"][0] <= 0.1 + 1e-12
    assert api.load("z.asplan") == api.design("single", per_lot=True, rql=0.05)
    assert counts(asplan.json("enter --n 10% --per-lot -o p.asplan")) == [(100, 0, 1)]
    assert api.decide(api.load("p.asplan"), nonconforming=1, lot_size=41).n == 5
    assert "allows no failure" in asplan.refusal("enter --n 10% --per-lot --ac 1")
