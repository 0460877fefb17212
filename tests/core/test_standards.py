from itertools import product

import pytest

from asplan_gui.core.errors import InputError
from asplan_gui.core.model.decision import Verdict
from asplan_gui.core.model.standard import MIL_STD_105E, MIL_STD_414, TABLED_SEVERITIES, Severity
from asplan_gui.core.plans.summary import summarise
from asplan_gui.core.plans.variables.estimate import estimate
from asplan_gui.core.schemes.switching import Outcome, Reason, Switch, switch_after
from asplan_gui.files.standard_tables import built_in, own_table
from tests.builders import attributes, decimals, design, exact, single, tabled

NORMAL, TIGHTENED, REDUCED = TABLED_SEVERITIES


@pytest.mark.parametrize(
    ("size", "severity", "aql", "letter", "stage"),
    [
        (1000, "normal", 1.0, "J", (80, 2, 3)),
        (1200, "normal", 1.0, "J", (80, 2, 3)),
        (1201, "normal", 1.0, "K", (125, 3, 4)),
        (5000, "normal", 1.5, "L", (200, 7, 8)),
        (5000, "tightened", 1.5, "L", (200, 5, 6)),
        (1000, "reduced", 1.0, "J", (32, 1, 3)),
        # An arrow leads to 50 items, which is more than the lot has.
        (40, "normal", 0.25, "D", (40, 0, 1)),
    ],
)
def test_published_plans_by_attributes(size, severity, aql, letter, stage):
    plan = tabled(MIL_STD_105E, aql, size, severity=severity)
    found = plan.origin.standard
    assert (found.code_letter, plan.stages) == (letter, attributes(stage).stages)
    assert found.inspects_all == (size == 40)


def test_414_judges_one_limit_by_k_and_two_by_m():
    assert tabled(MIL_STD_414, 1.0, 40, usl=209).stages == single(5, 1.53).stages
    result = tabled(MIL_STD_414, 1.0, 40, lsl=180, usl=209).decide(
        decimals(197, 188, 184, 205, 201)
    )
    assert (result.verdict, round(result.estimates.m_accept, 6)) == (Verdict.ACCEPT, 0.0332)
    assert [tabled(MIL_STD_414, 1.0, 5000, level).stages[0].n for level in ("II", "IV")] == [25, 50]


def test_every_k_of_414_agrees_with_its_m_as_far_as_rounding_allows():
    rows = {(r.n, r.k, r.m) for rows in built_in(MIL_STD_414).columns.values() for r in rows}
    assert len(rows) > 190
    for n, k, m in rows:
        slack = 0.011 if k >= 1 else 0.003
        assert estimate(float(k) + slack, n, False) <= m <= estimate(float(k) - slack, n, False)


@pytest.mark.parametrize("name", [MIL_STD_414, MIL_STD_105E])
def test_every_lot_size_has_one_plan_in_every_column(name):
    for ((_, aql), rows), severity in product(built_in(name).columns.items(), TABLED_SEVERITIES):
        own = [row for row in rows if row.severity is severity]
        ends = [row.lot_min - 1 for row in own[1:]] + [None]
        # 414 has no tightened plans at its lowest AQL, and no reduced ones at its highest.
        lacking = name == MIL_STD_414 and (aql * 100, severity) in [
            (exact(0.04), TIGHTENED),
            (15, REDUCED),
        ]
        assert [row.lot_max for row in own] == ([] if lacking else ends)


def test_a_measured_sample_as_large_as_the_lot_needs_every_item_to_conform():
    plan = tabled(MIL_STD_414, 0.1, 4, usl=10)
    assert (plan.stages[0].n, plan.is_census) == (4, True)
    assert plan.decide(decimals(5, 9, 10, 7)).verdict is Verdict.ACCEPT
    assert plan.decide(decimals(5, 5, 5, 10.1)).verdict is Verdict.REJECT


@pytest.mark.parametrize("stages", [2, 5, None])
def test_the_same_protection_takes_fewer_items(stages):
    plan = tabled(MIL_STD_414, 1.0, 1200, usl=1)
    figures = summarise(plan).tabled
    wanted = figures.same_protection
    assert figures.p95 <= wanted.aql < wanted.rql <= figures.p10
    better = design(wanted, plan.specification, stages)
    assert better.risks.met
    assert better.aql_asn < 0.8 * plan.stages[0].n


@pytest.mark.parametrize(
    ("name", "aql", "more", "cause"),
    [
        (MIL_STD_414, 1.2, {}, r"AQL.* 1%, 1\.5%"),
        (MIL_STD_414, 1.0, {"level": "S-2"}, "S-2.* I, II, III, IV, V"),
        (MIL_STD_105E, 1.0, {"level": "IV"}, "IV.* S-1"),
        (MIL_STD_105E, 15, {}, "per hundred"),
        (MIL_STD_414, 1.0, {"lot_size": 2}, "≥ 3"),
        (MIL_STD_414, 1.0, {"sigma": 1}, "σ"),
        ("Z1.9", 1.0, {}, "differ from MIL-STD-414"),
    ],
)
def test_a_bad_look_up_names_its_cause(name, aql, more, cause):
    with pytest.raises(InputError, match=cause):
        tabled(name, aql, **more)


def table_of(folder, text):
    (path := folder / "Customer.csv").write_text(text.replace("|", "\n"))
    return path


def test_a_plants_own_table(tmp_path):
    path = table_of(
        tmp_path, "Our scheme|Lot min;Lot max;Severity;n;k|2;500.0;normal;5;1,4|501;;Normal;10;1,55"
    )
    plan = tabled(path, None, 501, usl=1)
    assert (plan.stages, plan.origin.standard.name) == (single(10, 1.55).stages, "Customer")
    assert own_table(table_of(tmp_path, "lot_min,lot_max,n,M|3,,5,3.32")).columns["", None][
        0
    ].m == exact(0.0332)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("lot_min,lot_max,n,ac|2,50,5,0|61,,8,0", "51.* 60"),
        ("lot_min,lot_max,n,ac|2,50,5,0|50,,8,0", "50"),
        (
            "lot_min,lot_max,severity,n,ac|2,,normal,5,0|2,90,tightened,8,0",
            "lots of 91 .*tightened",
        ),
        ("lot_min,lot_max,severity,n,ac|2,,tightened,8,0", "normal"),
        ("lot_min,lot_max,n,ac|2,,5,7", "row 2"),
        ("lot_min,lot_max,n,ac,k|2,,5,0,1.2", "row 2"),
        ("lot_min,lot_max,n,ac,k|2,9,5,0,|10,,5,,1.2", "both count and measure"),
        ("lot_min,lot_max,n,kk|2,,5,1", "kk"),
        ("lot_min,lot_max,n,k|9,2,5,1", "row 2"),
    ],
)
def test_a_bad_table_names_its_fault(tmp_path, text, cause):
    with pytest.raises(InputError, match=cause):
        own_table(table_of(tmp_path, text))


def after(lots):
    """A and R are verdicts, m is marginal, - does not count, and a digit orders that severity."""
    history = []
    for at, lot in enumerate(lots):
        now = switch_after(history, Switch(), TABLED_SEVERITIES).severity
        if lot.isdigit():
            history.append(Outcome(str(at), TABLED_SEVERITIES[int(lot)], None, ordered=True))
        else:
            history.append(Outcome(str(at), now, None if lot == "-" else lot != "R", lot == "m"))
    return switch_after(history, Switch(), TABLED_SEVERITIES)


@pytest.mark.parametrize(
    ("lots", "severity", "reason"),
    [
        ("RAAAAR", NORMAL, Reason.START),
        ("RAAAR", TIGHTENED, Reason.TWO_REJECTED),
        ("RA--AAR", TIGHTENED, Reason.TWO_REJECTED),
        ("RRAAAARAAAA", TIGHTENED, Reason.TWO_REJECTED),
        ("RRAAAAA", NORMAL, Reason.FIVE_ACCEPTED),
        ("RRAAAAAR", NORMAL, Reason.FIVE_ACCEPTED),
        ("RRRARARAR", TIGHTENED, Reason.TWO_REJECTED),
        ("RRRARARARAR", Severity.DISCONTINUED, Reason.FIVE_REJECTED),
        ("RRRRRRR1R", TIGHTENED, Reason.ORDERED),
        ("A" * 30, NORMAL, Reason.START),
        ("A" * 10 + "2AAA", REDUCED, Reason.ORDERED),
        ("A" * 10 + "2AR", NORMAL, Reason.REJECTED_ON_REDUCED),
        ("A" * 10 + "2Am", NORMAL, Reason.MARGINAL_ON_REDUCED),
    ],
)
def test_switching(lots, severity, reason):
    assert (after(lots).severity, after(lots).reason) == (severity, reason)


def test_reduced_may_be_approved_after_ten_acceptances_on_normal():
    assert [after(each).may_reduce for each in ("A" * 9, "R" + "A" * 10, "RR" + "A" * 14)] == [
        False,
        True,
        False,
    ]
