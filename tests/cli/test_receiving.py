"""`receive`, and the options for receiving, in the shell and the library."""

import json
from pathlib import Path

import pytest
from pypdf import PdfReader

from asplan_gui import api

LOT = "--supplier Acme --inspector QA --lot"


def text_of(name):
    return " ".join(" ".join(page.extract_text() for page in PdfReader(name).pages).split())


def test_a_skipped_lot_is_recorded_as_skipped_and_can_still_be_inspected(asplan):
    found = asplan.json("enter --n 20 --ac 0 --part Clip --skip-lot 2:1/20 -o c.asplan")
    assert found["skip_lot"]["first_bad_passes"] == pytest.approx(0.955)
    assert api.load("c.asplan").skip_lot == api.SkipLotFigures(**found["skip_lot"])
    assert json.loads(Path("c.asplan").read_text())["version"] == 3
    for lot in ("L-1", "L-2"):
        received = asplan.json(f"receive c.asplan {LOT} {lot}")
        decided = asplan.json(f"decide c.asplan --nonconforming 0 --record {LOT} {lot}")
        assert (received["inspect"], decided["id"]) == (True, received["id"])
    # All twenty are drawn once in 10^26 runs.
    answers = {f"M-{n}": asplan.json(f"receive c.asplan {LOT} M-{n}")["inspect"] for n in range(20)}
    again = {lot: api.receive("c.asplan", lot=lot, inspector="QA").inspect for lot in answers}
    lots = {each["lot"]: (each["status"], each["decision"]) for each in asplan.json("lots")}
    assert again == answers
    assert all(lots[lot] == ("open" if x else "skipped", None) for lot, x in answers.items())
    skipped = min(answers, key=answers.get)
    assert asplan.run(f"report {skipped} -o r.pdf") == 0
    assert ("SKIPPED, not inspected" in text_of("r.pdf"), "ACCEPT" in text_of("r.pdf")) == (
        True,
        False,
    )
    asplan.json(f"decide c.asplan --nonconforming 1 --record {LOT} {skipped}")
    assert len(asplan.json("lots")) == 22
    assert "Rejected" in asplan.json(f"receive c.asplan {LOT} {skipped}")["warnings"][0]
    assert f"Lot {skipped} was rejected" in asplan.json(f"receive c.asplan {LOT} N-1")["reason"]


def test_without_skip_lot_every_lot_is_inspected(asplan):
    asplan.json("lookup mil-std-105e --lot-size 100 --aql 1% -o t.asplan")
    assert "must be given" in asplan.refusal(f"receive t.asplan {LOT} L-1")
    assert asplan.json(f"receive t.asplan --lot-size 900 {LOT} L-1")["inspect"] is True
    assert asplan.json(f"decide t.asplan --nonconforming 2 --record {LOT} L-1")["n"] == 80
    assert "give both" in asplan.refusal("receive t.asplan --lot= --inspector QA")


def test_the_long_run_curve_stands_beside_the_plans_own(asplan):
    asplan.json("design single --aql 1% --rql 6% --usl 9 --skip-lot 10:1/4 -o s.asplan")
    found = asplan.json("oc s.asplan --p 0.1%,1%")
    assert found["skip_lot_asn"] == pytest.approx([10.5, 14.9], abs=0.05)
    assert found["skip_lot_pa"] == api.oc(api.load("s.asplan"), [0.001, 0.01]).skip_lot_pa
    assert found["pa"][1] == pytest.approx(0.95, abs=0.002)


def test_a_part_keeps_its_plans_classes_and_codes(asplan):
    line = "design single --visual --aql 4% --rql 30% --skip-lot 5:1/2 --characteristic"
    for name in ("major", "minor"):
        asplan.json(
            f"{line} {name} --defect-class {name} -o {name}.asplan --defect-codes", f"X{name} y"
        )
    asplan.json("part major.asplan minor.asplan --part Cover -o cover.asplan")
    saved = json.loads(Path("cover.asplan").read_text())
    assert (saved["skip_lot"], saved["defect_codes"]) == ("5:1/2", ["Xmajor y", "Xminor y"])
    assert [x.defect_class for x in api.load("cover.asplan").characteristics] == ["major", "minor"]
    other = "design single --aql 1% --rql 9% --usl 5 --characteristic D"
    asplan.json(f"{other} --defect-class major -o d.asplan")
    assert "requirements differ" in asplan.refusal(
        "part cover.asplan d.asplan --part C -o c.asplan"
    )
    assert "needs a class" in asplan.refusal(f"{line} x")
    assert "cannot be a defect code" in asplan.refusal("enter --n 5 --ac 0 --defect-codes 12")
