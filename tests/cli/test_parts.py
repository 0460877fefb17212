from dataclasses import asdict
from pathlib import Path

import numpy as np
import pytest
from scipy import stats

from asplan_gui import api
from asplan_gui.files.plan_file import save_plan
from tests.builders import SLEEVE

# Simulated.
TABLE = "Serial,Length,Bore\nS1,50.02,12.01\nS2,49.97,11.99\nS3,50.05,12.00\n"


@pytest.fixture
def sleeve(asplan):
    save_plan(SLEEVE, Path("sleeve.asplan"))
    Path("lot.csv").write_text(TABLE)
    return asplan


def test_plans_by_attributes(asplan):
    found = asplan.json("design single --attributes --aql 1% --rql 6% -o a")
    assert found["stages"] == [{"n": 110, "accept": 3, "reject": 4}]
    finite = asplan.json("oc a --p 2% --lot-size 500")
    assert finite["pa"] == pytest.approx([stats.hypergeom.cdf(3, 500, 10, 110)])
    assert asplan.json("enter --n 50,50 --ac 0,3 --re 3,4 -o b")["meets_risks"] is None
    verdicts = [
        asplan.json(f"decide b --nonconforming {each}")["decision"]
        for each in ("0", "2", "3", "2,1", "2,2")
    ]
    assert verdicts == ["accept", "next_sample", "reject", "accept", "reject"]
    assert "51" in asplan.refusal("decide b --nonconforming 51")


def test_claims(asplan):
    found = asplan.json("design single --confidence 95% --reliability 99% --n 30 --usl 1")
    assert (found["stages"][0]["k_accept"], found["meets_risks"]) == (3.064, True)
    assert asplan.run("design single --confidence 95% --reliability 99% --attributes") == 0
    assert all(word in asplan.out for word in ("299", "95% confidence", "99%"))
    assert "--n" in asplan.refusal("design single --confidence 95% --reliability 99%")


def test_a_look_up_shows_the_true_curve_and_what_would_save_items(asplan):
    found = asplan.json("lookup mil-std-105e --lot-size 1200 --level II --aql 1.0% --alternatives")
    assert (found["code_letter"], found["inspect_all"], found["stages"][0]["n"]) == ("J", False, 80)
    assert stats.binom.cdf(2, 80, [found["p95"], found["p10"]]) == pytest.approx([0.95, 0.1])
    assert found["alternatives"][0]["asn_aql"] < 80
    assert "1.0%" in asplan.refusal("lookup mil-std-414 --lot-size 40 --aql 1.0")
    assert api.lookup("MIL-STD-105E", lot_size=1200, aql=0.01).p10 == found["p10"]


def test_a_part_is_made_of_plans_and_may_share_its_risk(asplan):
    for name in "ab":
        asplan.run(f"design single --aql 2% --rql 10% --usl 1 --characteristic {name} -o {name}")
    assert asplan.json("part a b --part P -o p")["alpha_at_worst"] > 0.08
    assert asplan.json("part a b --part P --share-alpha 5% -o p")["alpha_at_worst"] <= 0.05
    assert "Two characteristics" in asplan.refusal("part a a --part P -o p")
    assert "--check" in asplan.refusal("oc p --p 1%")


def test_one_file_fills_the_checks_that_it_names(sleeve):
    assert sleeve.json("decide sleeve.asplan lot.csv")["decision"] == "next_sample"
    found = sleeve.json("decide sleeve.asplan lot.csv --nonconforming Burrs=1")
    rows = [
        (each["characteristic"], each["n"], each["decision"]) for each in found["characteristics"]
    ]
    assert rows == [("Bore", 3, "accept"), ("Length", 3, "accept"), ("Burrs", 8, "accept")]
    assert found["characteristics"][0]["mean"] == 12
    assert asdict(api.decide(api.load("sleeve.asplan"), "lot.csv", nonconforming=1)) == found
    assert sleeve.json("decide sleeve.asplan --nonconforming 2")["decision"] == "reject"


def test_a_recorded_part_is_one_lot_that_can_be_carried_on(sleeve):
    sleeve.json("decide sleeve.asplan lot.csv --record --lot L-1 --inspector Ann")
    sleeve.json("decide sleeve.asplan --nonconforming 0 --record --lot L-1 --inspector Ann")
    (lot,) = sleeve.json("lots")
    assert (lot["decision"], lot["characteristics"][1]["serials"]) == ("accept", ["S1", "S2", "S3"])


def test_eight_columns_are_eight_checks_of_several_sample_sizes(asplan):
    table = np.random.default_rng(3).normal(500 + 5 * np.arange(8), 4, (25, 8)).round()
    np.savetxt(
        "burners.csv",
        table,
        "%d",
        ",",
        header=",".join(f"t{at}" for at in range(1, 9)),
        comments="",
    )
    plans = [
        api.enter(n=20 if at == 3 else 25, k=1.5, usl=570, characteristic=f"t{at}")
        for at in range(1, 9)
    ]
    api.save(api.part(plans, part="Boiler"), "boiler.asplan")
    found = asplan.json("decide boiler.asplan burners.csv")["characteristics"]
    means = [column[: 20 if at == 3 else 25].mean() for at, column in enumerate(table.T, 1)]
    assert [each["mean"] for each in found] == pytest.approx(means)


def test_recorded_lots_switch_in_the_shell_too(asplan):
    asplan.run("lookup mil-std-105e --lot-size 1000 --aql 1% --part Cover -o c")
    line = "decide c --record --inspector Ann --lot-size 1000 --nonconforming"
    found = [asplan.json(f"{line} {count} --lot L-{at}") for at, count in enumerate([3, 3, 2])]
    assert [(each["severity"], each["decision"]) for each in found][1:] == [
        ("normal", "reject"),
        ("tightened", "reject"),
    ]
    assert "do not allow" in asplan.refusal(
        f"{line} 0 --lot L-9 --switch reduced --by B --reason x"
    )
    assert "size" in asplan.refusal("decide c --record --inspector Ann --nonconforming 0 --lot L-9")


def test_a_lot_that_is_not_recorded_is_told_of_a_stricter_severity(asplan):
    asplan.run("lookup mil-std-105e --lot-size 1000 --aql 1% --part Cover -o c")
    for lot in "ab":
        asplan.run(
            f"decide c --record --inspector Ann --lot-size 1000 --nonconforming 3 --lot {lot}"
        )
    assert "Tightened" in asplan.refusal("decide c --nonconforming 2 --strict")


def test_a_column_of_marks_fills_a_pass_or_fail_check(sleeve):
    rows = [line.split(",")[1:] for line in TABLE.split()] + [["", ""]] * 5
    marks = ["Burrs", "ok", "FAIL", "pass", "NOK", *["pass"] * 4]
    Path("lot.csv").write_text(
        "\n".join(",".join([*row, mark]) for row, mark in zip(rows, marks, strict=True))
    )
    found = sleeve.json("decide sleeve.asplan lot.csv --strict")
    assert [each["decision"] for each in found["characteristics"]] == ["accept", "accept", "reject"]
    assert "both" in sleeve.refusal("decide sleeve.asplan lot.csv --nonconforming 0")
    Path("lot.csv").write_text(Path("lot.csv").read_text().replace("NOK", "1"))
    assert "Burrs, row 5" in sleeve.refusal("decide sleeve.asplan lot.csv")


def test_a_count_cannot_be_of_more_items_than_the_lot_has(asplan):
    asplan.run("enter --n 58 --ac 1 -o a")
    assert "58" in asplan.refusal("decide a --nonconforming 0 --lot-size 20")
