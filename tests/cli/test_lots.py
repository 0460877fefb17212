from pathlib import Path

import pytest

from asplan_gui.records.listing import Filter
from asplan_gui.services.records.history import follow_ups
from tests.builders import example_lot, example_lot_path, example_plan_path, record_of
from tests.cli.test_commands import run_without_display

PLAN = example_plan_path()
RECORD = "decide --record --lot L-7 --inspector A"


def test_nothing_is_recorded_unless_asked(asplan):
    asplan.json("decide", PLAN, example_lot_path("accept"))
    assert asplan.json("lots") == []
    assert "--inspector" in asplan.refusal("decide --record --lot 1", PLAN, "lot.txt")
    assert "--record" in asplan.refusal("decide --lot 1", PLAN, "lot.txt")


def test_a_second_sample_carries_its_lot_on_and_a_repeat_warns(asplan):
    readings = example_lot("second-sample")
    Path("first.txt").write_text("\n".join(readings[:22]))
    asplan.json(RECORD, PLAN, "first.txt")
    assert asplan.json("lots")[0]["decision"] == "next_sample"
    asplan.json(RECORD, PLAN, example_lot_path("second-sample"))
    assert "seen before" not in asplan.err
    (lot,) = asplan.json("lots")
    assert (lot["lot"], lot["decision"]) == ("L-7", "accept")
    assert lot["measurements"] == [float(text) for text in readings]
    assert "seen before" in asplan.json(RECORD, PLAN, example_lot_path("reject"))["warnings"][-1]
    asplan.run("lots")
    assert ["Accepted" in line for line in asplan.out.splitlines()] == [True, False]


@pytest.mark.parametrize(
    ("text", "option"),
    [
        ("a,b\n1.5,2.5\n3.5,4.5", "--column a"),
        ("1,500\n3,500", "--decimal-mark comma"),
        ("a;1.5\nb;3.5\nTotal;6", "--rows -2"),
    ],
)
def test_a_question_names_the_option_that_answers_it(asplan, text, option):
    asplan.run("enter --n 2 --k 1 --usl 9 -o plan.asplan")
    Path("lot.csv").write_text(text)
    assert option.split()[0] in asplan.refusal("decide plan.asplan lot.csv")
    assert asplan.json(f"decide plan.asplan lot.csv {option}")["mean"] == 2.5


def test_report_and_sheet_need_no_display(asplan):
    asplan.json(RECORD, PLAN, example_lot_path("accept"))
    assert "no lot" in asplan.refusal("report absent -o report.pdf")
    for arguments in (["report", "l-7"], ["sheet", PLAN]):
        done = run_without_display("-m", "asplan_gui", *arguments, "-o", f"{arguments[0]}.pdf")
        assert (done.returncode, done.stderr) == (0, "")
        assert Path(f"{arguments[0]}.pdf").read_bytes().startswith(b"%PDF")


def test_damaged_records_give_one_message(asplan, home):
    home.mkdir()
    (home / "records.sqlite").write_bytes(b"damaged" * 999)
    assert "damaged" in asplan.refusal(RECORD, PLAN, example_lot_path("accept"))


def slipped(asplan):
    asplan.run("enter --n 5 --k 1.2 --lsl 12 --sigma 0.5 -o plan.asplan")
    Path("lot.txt").write_text("12.1\n11.8\n122\n12.0\n11.9\n")
    return "plan.asplan lot.txt"


def test_a_query_is_repeated_as_a_warning_and_kept_with_the_verdict(asplan):
    result = asplan.json(f"{RECORD} {slipped(asplan)}")
    assert result["queries"] == ["Reading 3 is 122. Did you mean 12.2?"]
    assert (result["decision"], result["queries"][0] in result["warnings"]) == ("accept", True)
    (lot,) = asplan.json("lots")
    assert (lot["decision"], lot["queries"]) == ("accept", result["queries"])


def test_strict_fails_on_a_query_and_records_nothing(asplan):
    assert "Did you mean 12.2?" in asplan.refusal(f"{RECORD} --strict {slipped(asplan)}")
    assert asplan.json("lots") == []
    assert asplan.json("decide --strict", PLAN, example_lot_path("accept"))["queries"] == []


def test_a_held_lot_has_no_decision(asplan, logbook):
    logbook.save(record_of([*example_lot("accept")[:21], "740.01"]))
    (lot,) = asplan.json("lots")
    assert (lot["decision"], lot["status"], len(lot["queries"])) == (None, "open", 1)


def test_a_verdict_that_nobody_vouched_for_does_not_become_the_usual_level(asplan):
    asplan.run("enter --n 22 --k 1.5 --usl 560 --part Boiler -o plan.asplan")
    for _ in range(2):
        assert asplan.json(f"{RECORD} plan.asplan", example_lot_path("accept"))["queries"] != []


def test_a_retest_is_queried_unless_it_has_its_reason(asplan, logbook):
    good = example_lot_path("accept")
    assert "was not rejected" in asplan.refusal(f"{RECORD} --retest Sorted", PLAN, good)
    asplan.json(RECORD, PLAN, example_lot_path("reject"))
    assert "rejected before" in asplan.refusal(f"{RECORD} --strict", PLAN, good)
    assert asplan.json(f"{RECORD} --strict --retest Sorted", PLAN, good)["warnings"] == []
    assert all("Sorted" in follow_ups(record)[0] for _, record in logbook.matching(Filter()))


def test_a_lot_is_decided_whatever_state_the_records_are_in(asplan, home):
    asplan.json("decide", PLAN, example_lot_path("accept"))
    assert not home.exists()
    home.mkdir()
    (home / "records.sqlite").write_bytes(b"damaged" * 999)
    assert asplan.json("decide", PLAN, example_lot_path("accept"))["decision"] == "accept"


def test_decide_judges_by_a_draft_and_asks_until_it_is_approved(asplan):
    plan = "enter --n 3 --k 1 --part Pin -o pin.asplan"
    Path("lot.txt").write_text("7.1\n7.3\n7.2\n")
    asplan.json(f"{plan} --usl 7.25 --approver QA")
    asplan.json(f"{plan} --usl 9")
    assert "is now a draft" in asplan.err
    found = asplan.json("decide pin.asplan lot.txt --record --inspector Ann --lot 1")
    assert (found["decision"], "revision 1, may be in force" in found["queries"][0]) == (
        "accept",
        True,
    )
    assert asplan.json("approve pin.asplan --by QA --reason Agreed")["revision"] == "2"
    found = asplan.json("decide pin.asplan lot.txt --record --inspector Ann --lot 2")
    assert not any("in force" in each for each in found["queries"])
