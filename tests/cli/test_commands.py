import csv
import json
import os
import subprocess
import sys
from datetime import date
from pathlib import Path

import pytest
from pypdf import PdfReader

from tests.builders import example_lot, example_lot_path, example_plan_path


def test_design_save_and_reopen(asplan):
    designed = asplan.json("design double --aql 2% --rql 100000ppm --usl 74.03 -o plan.asplan")
    assert [stage["n"] for stage in designed["stages"]] == [22, 17]
    assert designed["relaxed_asn"] < designed["max_asn"] == pytest.approx(29.58, abs=0.01)
    assert designed["meets_risks"] is True
    curve = asplan.json("oc plan.asplan --p 0.02,10%,0")
    assert curve["p"] == [0.02, 0.1, 0]
    assert curve["pa"] == pytest.approx([designed["pa_aql"], designed["pa_rql"], 1], abs=1e-10)
    assert curve["asn"][2] == 22


def test_design_in_words(asplan):
    assert asplan.run("design single --aql 1% --rql 5% --lsl -1e-3 --sigma 0,5") == 0
    assert "Measure 19 items" in asplan.out
    assert "Q = (mean + 0.001) / σ. Here σ = 0.5 is the known" in asplan.out


def test_design_says_when_no_double_plan_is_better(asplan):
    assert len(asplan.json("design double --aql 0.1% --rql 90%")["stages"]) == 1
    assert "No double plan" in asplan.err


def test_an_entered_plan_shows_its_true_risks(asplan):
    entered = asplan.json("enter --n 21,16 --kr1 2.263 --ka 2.806 --kr2 2.489 --aql 0.1% --rql 2%")
    assert entered["pa_rql"] == pytest.approx(0.1277, abs=5e-5)
    assert (entered["meets_risks"], entered["relaxed_asn"]) == (False, None)
    assert "misses the consumer's risk" in asplan.err


def test_keys_that_do_not_apply_are_null(asplan):
    found = asplan.json("enter --n 5 --k -1.5")
    assert (found.pop("type"), found.pop("kind")) == ("single", "variables")
    assert found.pop("distribution") == "normal"
    assert found == dict.fromkeys(found) | {
        "reject_outside": False,
        "stages": [{"n": 5, "k_accept": -1.5, "k_reject": -1.5}],
        "max_asn": 5,
        **dict.fromkeys(["asn_aql", "relaxed_asn", "pa_aql", "pa_rql", "meets_risks"]),
    }


def test_decide_gives_each_verdict(asplan):
    plan = example_plan_path()
    assert asplan.json("decide", plan, example_lot_path("reject"))["decision"] == "reject"
    both = asplan.json("decide", plan, example_lot_path("second-sample"))
    assert (both["decision"], both["n"], both["next_n"]) == ("accept", 39, None)
    assert both["q_upper"] == pytest.approx((74.03 - both["mean"]) / both["s"])
    Path("first.txt").write_text("\n".join(example_lot("second-sample")[:22]))
    first = asplan.json("decide", plan, "first.txt")
    assert (first["decision"], first["next_n"], first["q_lower"]) == ("next_sample", 17, None)
    asplan.run("decide", plan, "first.txt")
    assert "TAKE SECOND SAMPLE: measure 17 more" in asplan.out


def test_an_infinite_index_is_null(asplan):
    asplan.run("enter --n 2 --k 1 --usl 5 -o plan.asplan")
    Path("lot.txt").write_text("4\n4\n")
    result = asplan.json("decide plan.asplan lot.txt")
    assert (result["decision"], result["q_upper"]) == ("accept", None)
    assert result["warnings"][0] in asplan.err


def test_an_edited_plan_file_has_its_risks_recomputed(asplan):
    Path("plan.asplan").write_text(example_plan_path().read_text().replace("1.8683", "1.5"))
    result = asplan.json("decide plan.asplan", example_lot_path("accept"))
    assert "misses the consumer's risk" in result["warnings"][0]


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("design single --aql 5% --rql 2%", "must be larger than the AQL"),
        ("design single --aql 0.65 --rql 90%", "write 0.65%"),
        ("design single --aql 1% --rql 5% --alpha 5", "write 5%"),
        ("design single --aql 1% --rql 5% --alpha 60% --beta 40%", "less than 100%"),
        ("design double --aql 2% --rql 2.001%", "20,000"),
        ("design single --aql nan --rql 2%", '--aql: "nan" is not a number'),
        ("design single --aql 1% --rql 5% --usl 1,500", "1.500 or 1500"),
        ("design single --aql 1% --rql 5% --sigma -1", "above zero"),
        ("design single --aql 1%", "--rql"),
        ("enter --n 5,5 --k 1", "--kr1"),
        ("enter --n 5 --k 1 --aql 1%", "both --aql and --rql"),
        ("oc absent.asplan --p 1%", "Cannot read absent.asplan"),
        ("desing", "invalid choice"),
    ],
)
def test_bad_input_gets_one_message(asplan, line, cause):
    assert cause in asplan.refusal(line)


@pytest.mark.parametrize(
    ("last", "cause"),
    [("", "found: 21. This plan needs 22"), *((x, " 22") for x in ("NaN", "inf", "1e999999", "x"))],
)
def test_bad_readings_get_one_message(asplan, last, cause):
    Path("lot.txt").write_text("\n".join([*example_lot("accept")[:-1], last]))
    assert cause in asplan.refusal("decide", example_plan_path(), "lot.txt")


def test_an_unexpected_error_is_logged_and_is_status_1(asplan, home, database):
    asplan.json(
        "decide --record --lot 1 --inspector A", example_plan_path(), example_lot_path("accept")
    )
    with database.writing() as connection:
        connection.execute("UPDATE lot_index SET status = 'spoilt'")
    assert asplan.run("lots") == 1
    assert str(home / "asplan.log") in asplan.err
    assert "'spoilt' is not a valid Status" in (home / "asplan.log").read_text()


def test_a_failed_verification_is_status_1():
    # An installation whose SciPy gives a slightly wrong normal distribution.
    script = (
        "import numpy as np, scipy.special as s; "
        "true = s.ndtr; s.ndtr = lambda x: true(np.add(x, 1e-4)); "
        "from asplan_gui.cli.main import main; raise SystemExit(main(['verify']))"
    )
    done = run_without_display("-c", script)
    assert (done.returncode, done.stderr) == (1, "")
    assert "Do not use this installation" in done.stdout


def test_a_row_without_a_plan_does_not_end_the_table(asplan):
    assert asplan.run("table single --aql 2% --rql 2.001%,5% --json -o plans.csv") == 2
    assert [[s["n"] for s in row["stages"]] for row in json.loads(asplan.out)] == [[], [138]]
    assert asplan.err.startswith("asplan: RQL 2.001%: This requirement needs")
    assert "no plan" in Path("plans.csv").read_text("utf-8-sig").splitlines()[1]
    assert "RQL 2.001%" in asplan.refusal("table single --aql 2% --rql 2.001%")


def run_without_display(*arguments, **environment):
    hidden = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    environment |= {key: value for key, value in os.environ.items() if key not in hidden}
    return subprocess.run(
        [sys.executable, *arguments], capture_output=True, text=True, env=environment, timeout=200
    )


def test_computing_loads_no_qt_and_prints_on_any_console():
    line = "-X importtime -m asplan_gui design double --aql 2% --rql 10%"
    done = run_without_display(*line.split(), PYTHONIOENCODING="ascii")
    assert "Accept if Q >= 1.86" in done.stdout
    assert "numpy" in done.stderr
    assert "PySide6" not in done.stderr


def test_self_test_passes():
    done = run_without_display("-m", "asplan_gui", "self-test")
    assert (done.returncode, done.stdout.splitlines()[-1]) == (0, "Self-test passed.")


@pytest.mark.skipif(sys.platform != "linux", reason="other systems always have a display")
def test_the_window_without_a_display_is_a_message_and_no_crash():
    done = run_without_display("-m", "asplan_gui")
    assert (done.returncode, "no display" in done.stderr) == (2, True)


def test_two_limits(asplan):
    asplan.run("enter --n 138 --k 1.8265 --lsl -1 --usl 0 -o plan.asplan")
    assert '"rule": "combined"' in Path("plan.asplan").read_text()
    band, centred = (asplan.json(f"oc plan.asplan --p 5% {more}") for more in ("", "--split 0.5"))
    assert (set(band) - set(centred), set(centred) - set(band)) == ({"pa_min", "pa_max"}, {"pa"})
    assert centred["pa"] == band["pa_max"] == pytest.approx([0.105867], abs=1e-6)
    assert "two limits" in asplan.refusal("oc --p 1% --split 0.5", example_plan_path())


def test_a_plan_given_by_m_decides_with_both_estimates(asplan):
    asplan.run("enter --n 5 --m 3.32% --lsl 180 --usl 209 -o plan.asplan")
    Path("lot.txt").write_text("197\n188\n184\n205\n201\n")
    result = asplan.json("decide plan.asplan lot.txt")
    assert result["decision"] == "accept"
    assert result["p_lower"] + result["p_upper"] == pytest.approx(0.0280, abs=5e-5)


def test_no_lot_is_better_than_a_known_sigma_allows(asplan):
    asplan.run("enter --n 5 --k 1.5 --lsl -2 --usl 2 --sigma 1 -o plan.asplan")
    band = asplan.json("oc plan.asplan --p 1%,10%")
    assert band["pa_min"] == band["pa_max"]
    assert (band["pa_min"][0], "4.55%" in asplan.err) == (None, True)


def test_an_approximate_plan_warns_and_its_file_says_how_it_was_made(asplan):
    plan = asplan.json("design double --aql 2% --rql 5% --method l5 -o plan.asplan")
    assert (plan["meets_risks"], round(plan["relaxed_asn"], 1)) == (False, 117.6)
    assert "misses the consumer's risk" in asplan.err
    assert '"method": "l5"' in Path("plan.asplan").read_text()


def test_a_table_is_a_design_for_each_rql(asplan):
    options = "double --aql 2% --minimise aql-asn --equal-sizes"
    rows = asplan.json(f"table {options} --rql 5%,10%:20%:10% -o plans.csv")
    assert [row["rql"] for row in rows] == [0.05, 0.1, 0.2]
    assert rows[0] == asplan.json(f"design {options} --rql 5%") | {"aql": 0.02, "rql": 0.05}
    assert (
        Path("plans.csv")
        .read_text("utf-8-sig")
        .splitlines()[1]
        .startswith("0.02,0.05,0.05,0.1,78,78,")
    )
    assert "larger than the AQL" in asplan.refusal("table single --aql 2% --rql 5%,1%")


def test_oc_with_a_lot_size(asplan):
    asplan.run("enter --n 50 --k 3.5575 --sigma 1 -o plan.asplan")
    curve = asplan.json("oc plan.asplan --p 100ppm --lot-size 2500")
    assert curve["ati"] == pytest.approx([360.4], abs=0.05)
    assert curve["aoq"][0] < curve["aoql"] < curve["p50"]


def test_verify_saves_a_dated_pdf(tmp_path):
    done = run_without_display("-m", "asplan_gui", "verify", "-o", tmp_path / "checked.pdf")
    assert (done.returncode, done.stderr) == (0, "")
    text = PdfReader(tmp_path / "checked.pdf").pages[0].extract_text()
    assert ("Passed" in text, str(date.today().year) in text) == (True, True)


def test_an_exported_table_names_its_rule(asplan):
    asplan.run("table single --aql 2% --rql 5% --lsl 0 --usl 1 -o plans.csv")
    (row,) = csv.DictReader(Path("plans.csv").read_text("utf-8-sig").splitlines())
    assert row["for"] == "σ unknown, two limits, by the combined rule"
    assert float(row["m_k"]) == pytest.approx(0.033, abs=0.001)


def test_the_window_opens_without_scipy():
    names = ("window.application", "inspect.inspect_screen", "design.design_screen")
    modules = ", ".join(f"asplan_gui.ui.{name}" for name in names)
    done = run_without_display("-c", f"import sys, {modules}; print('scipy' in sys.modules)")
    assert done.stdout == "False\n"
