import csv
import doctest
import json
import pickle
import re
import subprocess
import sys
from dataclasses import asdict, replace
from decimal import Decimal
from pathlib import Path

import numpy as np
import pytest

from asplan_gui import api
from asplan_gui.cli.main import main
from tests.builders import example_lot, example_plan_path

MANUAL = Path(__file__).parents[1] / "docs" / "library.md"


@pytest.fixture(autouse=True)
def in_a_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def in_the_shell(capsys, line, *more):
    assert main([*line.split(), *map(str, more), "--json"]) == 0
    return json.loads(capsys.readouterr().out)


def test_the_examples_in_the_docstrings_and_the_manual_run():
    functions = [name for name in api.__all__ if name.islower()]
    assert all(">>>" in getattr(api, name).__doc__ for name in functions)
    tried = [
        doctest.testmod(each, extraglobs={name: getattr(api, name) for name in functions})
        for each in (
            api,
            api.curves,
            api.designing,
            api.entering,
            api.deciding,
            api.supervising,
            api.saving,
            api.station,
        )
    ]
    assert all(each.attempted and not each.failed for each in tried)
    text = re.sub("(?m)^```.*", "", MANUAL.read_text("utf-8"))
    manual = doctest.DocTestParser().get_doctest(text, {}, "manual", None, 0)
    assert doctest.DocTestRunner().run(manual) == (0, text.count(">>>"))


def test_the_manuals_script_hands_each_change_of_a_lot_on_once(capsys):
    def handed():
        exec(re.search("(?s)```python\n(.*?)```", MANUAL.read_text("utf-8"))[1], {})
        return capsys.readouterr().out.splitlines()

    api.save(api.enter(n=20, ac=0, part="Cap"), "cap.asplan")
    for lot, failed in (("C-1", 0), ("C-2", 3)):
        api.record("cap.asplan", nonconforming=failed, lot=lot, inspector="QA", purchase_order="7")
    assert handed() == ["7 Cap C-1 release accept None", "7 Cap C-2 block reject None"]
    assert handed() == []
    api.disposition("C-2", "returned", by="Lead", reason="Cracked")
    assert handed() == ["7 Cap C-2 block reject returned"]


def test_fields_are_the_commands_json_keys(capsys):
    plan = api.design("double", aql=0.02, rql="10%", lsl=73.9, usl=Decimal("74.03"))
    shell = in_the_shell(capsys, "design double --aql 2% --rql 10% --lsl 73.9 --usl 74.03 -o p")
    assert shell.pop("stages") == [asdict(stage) for stage in plan.stages]
    assert shell == {key: getattr(plan, key) for key in shell}
    assert api.load("p") == plan
    curve = asdict(api.oc(plan, np.array([0.02, 0.1]), lot_size=900))
    assert in_the_shell(capsys, "oc p --p 2%,10% --lot-size 900").items() <= curve.items()
    lot = Path("lot.txt")
    lot.write_text("\n".join(example_lot("second-sample")[: plan.stages[0].n]))
    assert in_the_shell(capsys, "decide p", lot) == asdict(api.decide(plan, lot))


@pytest.mark.parametrize(
    "readings",
    [
        [0.9, 1.0, 1.1],
        ("0,9", "1", " 1.1"),
        [Decimal("0.9"), 1, np.float64(1.1)],
        np.array([0.9, 1.0, 1.1]),
        np.array([0.9, 1.0, 1.1], dtype=np.float32),
        iter([0.9, 1.0, 1.1]),
    ],
)
def test_every_kind_of_number_keeps_a_tie(readings):
    result = api.decide(api.enter(n=np.int64(3), k=2, usl=np.float32(1.2)), readings)
    assert (result.decision, result.q_upper) == ("accept", 2)


def test_a_file_that_can_be_read_two_ways_names_the_argument():
    with Path("lot.csv").open("w", newline="") as file:
        csv.writer(file).writerows([["a", "b"], *([1.5, x] for x in example_lot("reject"))])
    plan = api.load(example_plan_path())
    with pytest.raises(api.InputError, match="Choose one with column,"):
        api.decide(plan, "lot.csv")
    assert api.decide(plan, "lot.csv", column="b").decision == "reject"


PLAN = api.enter(n=3, k=1, usl=9)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: api.design("triple", aql=0.01, rql=0.1), "kind: .* single, double"),
        (lambda: api.design("single", aql=0.65, rql=0.9), "aql: .* write 0.65%"),
        (lambda: api.design("single", aql=0.1, rql=0.01), "must be larger than the AQL"),
        (lambda: api.design("single", aql=0.01, rql=0.1, method="entered"), "method: "),
        (lambda: api.enter(n=[5, 5], k=1), "kr1, ka and kr2"),
        (lambda: api.oc(PLAN, []), "p: "),
        (lambda: api.oc(PLAN, 0.1, split=0.5), "split applies only"),
        (lambda: api.oc("ring.asplan", 0.1), "plan: "),
        (lambda: api.decide(replace(PLAN, usl=1), [1, 2, 3]), "cannot be changed"),
        (lambda: api.decide(PLAN, [1, 2]), "needs 3"),
        (lambda: api.decide(PLAN, [1, 2, float("nan")]), 'readings: "nan"'),
        (lambda: api.decide(PLAN, [1, 2, None]), "readings: "),
        (lambda: api.decide(PLAN, [1, 2, True]), "readings: "),
        (lambda: api.decide(PLAN, [1, 2, "1,234"]), "ambiguous"),
        (lambda: api.decide(PLAN, np.ones((3, 1))), "readings: "),
        (lambda: api.load("absent"), "Cannot read"),
    ],
)
def test_bad_input_names_its_cause_even_from_another_process(call, cause):
    with pytest.raises(api.InputError, match=cause) as refusal:
        call()
    assert str(pickle.loads(pickle.dumps(refusal.value))) == str(refusal.value)


def test_a_failure_to_save_is_not_bad_input():
    with pytest.raises(api.StorageError) as failure:
        api.save(PLAN, "absent/plan.asplan")
    assert not isinstance(failure.value, api.InputError)


def test_the_library_loads_no_qt_and_leaves_no_files(home):
    script = (
        "import sys; from asplan_gui import api; "
        "api.decide(api.enter(n=2, k=1, usl=9), [1, 2]); sys.exit('PySide6' in sys.modules)"
    )
    assert subprocess.call([sys.executable, "-c", script]) == 0
    assert not home.exists()
