"""`receive`, and the options for receiving, in the shell and the library."""

import json
from pathlib import Path

import numpy as np
import pytest
from pypdf import PdfReader
from scipy.stats import hypergeom

from asplan_gui import api
from asplan_gui.files.plan_file import open_part
from asplan_gui.services.design.classes import following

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


def test_the_aoql_under_skip_lot_is_that_of_a_process_whatever_the_lot_size(asplan):
    large, small, whole = (
        asplan.json(f"enter --n {plan} --skip-lot 5:1/4")["skip_lot"]["aoql"]
        for plan in ("20 --ac 0", "20 --ac 0 --lot-size 20", "all --per-lot --lot-size 20")
    )
    p = np.linspace(0, 0.2, 2001)
    pa = (1 - p) ** 20
    expected = max(p * (1 - (1 - pa) / (1 + 3 * pa**5)))
    assert [large, small, whole] == pytest.approx([expected] * 3, rel=1e-3)


def test_a_percentage_names_the_largest_lot_that_it_leaves_unprotected(asplan):
    rule = "enter --n 10% --per-lot --aql 1% --rql 5%"
    sizes = np.arange(1, 2000)
    passes = hypergeom.pmf(0, sizes, -(-sizes // 20), -(-sizes // 10))
    asplan.run(rule)
    assert f"up to a lot of {sizes[passes > 0.1][-1]}." in asplan.err


def test_a_finite_lots_asn_is_for_the_lot_of_the_producers_risk(asplan):
    found = asplan.json("enter --n 20,20 --ac 0,1 --re 2,2 --aql 1.6% --rql 20% --lot-size 50")
    assert (found["pa_aql"], found["asn_aql"]) == (1, 20)


def test_a_part_gives_the_skip_lot_risk_of_its_least_protected_characteristic(asplan):
    for name, beta in (("Bore", "5%"), ("Length", "20%"), ("Width", "10%")):
        line = f"design single --aql 1% --rql 9% --usl 5 --beta {beta}"
        asplan.json(f"{line} --characteristic {name} -o {name}")
    asplan.run("part Bore Length Width --part Pin -o p.asplan --skip-lot 10:1/4")
    said = " ".join(asplan.out.split())
    asplan.run("sheet p.asplan -o p.pdf")
    for text in (said, text_of("p.pdf")):
        assert "lot at 9.00% passes 79." in text
        assert "That is for Length" in text


@pytest.mark.parametrize(
    "other",
    ["--defects --aql 40% --rql 90%", "--attributes --zero-acceptance --per-lot --rql 5%"],
)
def test_a_requirement_that_suits_no_measurement_does_not_pass_to_one(asplan, other):
    line = "design single --defect-class major --characteristic"
    asplan.json(f"{line} Length --aql 1% --rql 5% --usl 5 -o a.asplan")
    asplan.json(f"{line} Finish {other} -o b.asplan")
    asplan.json("part a.asplan b.asplan --part Pin -o p.asplan")
    plans = list(open_part(Path("p.asplan")).characteristics)
    assert [following(plans, each) for each in plans] == [plans, plans]
