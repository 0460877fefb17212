"""Invented values in the shapes of real files, each with what is right for it."""

import json
from decimal import Decimal
from pathlib import Path

import pytest

from asplan_gui.records.listing import Filter

CASES = Path(__file__).parents[1] / "files" / "cases"


def decided(asplan, case, n):
    limits = [f"--{name}={case[name]}" for name in ("lsl", "usl") if case[name]]
    names = ["--characteristic", case["characteristic"], "--unit", case["unit"]]
    assert asplan.run(f"enter --n {n} --k 1 -o plan.asplan", *limits, *names) == 0
    line = "decide plan.asplan --json --record --lot 1 --inspector A"
    return asplan.run(line, case["file"], *case.get("options", []))


def cases_in(folder):
    listed = json.loads((folder / "files.json").read_text("utf-8"))
    return [
        pytest.param(each | {"file": folder / each["file"]}, id=each["file"]) for each in listed
    ]


@pytest.mark.parametrize("case", [*cases_in(CASES), *cases_in(CASES / "columns")])
def test_each_file_is_read_rightly_or_asked_about(asplan, logbook, case):
    readings = [Decimal(text) for text in case.get("readings", [])]
    status = decided(asplan, case, len(readings) or 5)
    if "Readings found: " in asplan.err:
        # It must not be the count alone that stands between this file and a verdict.
        assert not readings, asplan.err
        status = decided(asplan, case, asplan.err.partition("found: ")[2].partition(".")[0])
    if status == 2:
        assert "stop" in case["expect"], asplan.err
    elif readings:
        ((_, record),) = logbook.matching(Filter())
        assert (list(record.values), json.loads(asplan.out)["queries"]) == (readings, [])
    else:
        assert case["expect"] == "warn or stop"
        assert json.loads(asplan.out)["queries"] != []


def test_options_answer_each_question_and_the_message_names_them(asplan):
    Path("a.csv").write_text("Nr;Merkmal;Wert (in)\n1;D1;0.4729\n1;D2;2\n2;D1;0.4740\nMean;D1;0.49")
    asplan.run("enter --n 2 --k 1 --usl 12.1 --characteristic Bore --unit mm -o plan.asplan")
    line = "decide plan.asplan a.csv"
    for option, value in (("--characteristic", "D1"), ("--drop", "5"), ("--convert", "")):
        assert option in asplan.refusal(line)
        line += f" {option} {value}"
    by_cells = asplan.json("decide plan.asplan a.csv --cells C2:C4 --drop 3 --convert")
    assert asplan.json(line)["mean"] == by_cells["mean"] == pytest.approx(12.02563)


def test_several_files_make_one_sample_and_none_counts_twice(asplan):
    for name, value in (("a", 12.01), ("b", 12.03)):
        Path(name).write_text(f"Bore\n{value}")
    asplan.run("enter --n 2 --k 1 --usl 12.1 --characteristic Bore -o plan.asplan")
    assert asplan.json("decide plan.asplan a b")["mean"] == pytest.approx(12.02)
    assert "named twice" in asplan.refusal("decide plan.asplan a ./a")
