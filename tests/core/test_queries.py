import pytest

from asplan_gui.core.inspection.levels import Level, level_of
from asplan_gui.core.inspection.queries import Precedent, QueryKind, reading_queries
from asplan_gui.core.model.changes import changes_between
from asplan_gui.text.families.variables_verdicts import plain_reason
from asplan_gui.text.queries import changes_text
from tests.builders import as_part, decimals, double, exact, example_lot, part_of, single
from tests.simulated import PROCESSES, share_held

GOOD = example_lot("accept")
RINGS = (level_of(decimals(*GOOD)),)


def asked(plan, values, **precedent):
    queries = reading_queries(plan, decimals(*values), Precedent(**precedent))
    return [(query.kind, query.position, query.meant) for query in queries]


@pytest.mark.parametrize("before", [0, 1, 2, 3, 15])
@pytest.mark.parametrize("limits", [{"usl": 74.03}, {"lsl": 73.97, "usl": 74.03}])
@pytest.mark.parametrize("slip", ["7.4011", "740.11", "74011", "-74.011"])
def test_a_misplaced_point_is_queried_with_the_likely_value(before, limits, slip):
    ((_, position, meant),) = asked(single(22, 1.5, **limits), [*GOOD[:before], slip])
    assert (position, meant) == (before, exact("74.011"))


@pytest.mark.parametrize("sigma", [None, 0.5])
@pytest.mark.parametrize(
    ("values", "expected"),
    [
        ([12.1, 11.8, 122, 12.0, 11.9], {2: 12.2}),
        ([12.1, 119, 122, 12.0, 11.9], {1: 11.9, 2: 12.2}),
        ([12.1, 122, 12.0], {1: 12.2}),
    ],
)
def test_slips_in_small_samples_do_not_hide_each_other(values, expected, sigma):
    found = asked(single(len(values), 1, lsl=12, sigma=sigma), values)
    assert {at: float(meant) for _, at, meant in found if at is not None} == expected


@pytest.mark.parametrize("sigma", [None, 0.5])
@pytest.mark.parametrize("values", [[12.1, 122], [12.1, 74, 11.9]])
def test_a_value_of_another_size_holds_the_smallest_sample(values, sigma):
    assert asked(single(len(values), 1, lsl=12, sigma=sigma), values) != []


def test_a_query_outlasts_the_later_slips_that_would_hide_it():
    plan, values = single(22, 1, usl=75), decimals(*GOOD[:6], 76.5, 77, 78, 75.5)
    raised = reading_queries(plan, values[:7], Precedent())
    assert reading_queries(plan, values, Precedent()) == []
    assert [query.position for query in reading_queries(plan, values, Precedent(), raised)] == [6]


@pytest.mark.parametrize("n", [2, 3, 5, 22])
@pytest.mark.parametrize(
    ("more", "precedent", "kind"),
    [
        ({}, {}, QueryKind.SAMPLE_FAR_FROM_LIMITS),
        ({"plausible_max": 700}, {}, QueryKind.SAMPLE_FAR_FROM_LIMITS),
        ({"plausible_min": 400}, {}, QueryKind.SAMPLE_OUT_OF_RANGE),
        ({}, {"levels": (Level(525, 2, 22),)}, QueryKind.SAMPLE_UNLIKE_EARLIER),
    ],
)
def test_rings_under_a_boilers_plan_are_queried_until_confirmed(n, more, precedent, kind):
    plan = single(n, 1.5, usl=560, **more)
    assert asked(plan, GOOD[:n], **precedent) == [(kind, None, None)]
    assert asked(plan, GOOD[:n], confirmed=RINGS, **precedent) == []


def test_a_very_good_lot_is_credible_by_its_range_or_by_its_like():
    assert asked(single(22, 1, usl=75), GOOD) != []
    assert asked(single(22, 1, usl=75), GOOD, levels=RINGS) == []
    assert asked(single(22, 1, usl=75, plausible_min=73, plausible_max=76), GOOD) == []


def test_inches_near_zero_are_told_by_their_spread():
    inches = [f"{(float(x) - 73.98) / 25.4:.5f}" for x in GOOD]
    ((kind, *_),) = asked(single(22, 1, usl=0.05), inches, levels=(Level(0.02, 0.011, 22),))
    assert kind is QueryKind.SAMPLE_UNLIKE_EARLIER


def test_one_reading_outside_the_plausible_range():
    plan = single(22, 1, usl=74.03, plausible_min=73.9, plausible_max=74.05)
    assert asked(plan, [*GOOD[:9], 74.051]) == [(QueryKind.OUT_OF_RANGE, 9, None)]
    assert asked(plan, [740.1]) == [(QueryKind.OUT_OF_RANGE, 0, exact(74.01))]


@pytest.mark.parametrize("process", PROCESSES)
@pytest.mark.parametrize(("n", "earlier_lots"), [(3, 0), (3, 1), (5, 0), (5, 3), (12, 1)])
def test_fewer_than_one_normal_lot_in_a_hundred_is_held(process, n, earlier_lots):
    assert share_held(process, n, earlier_lots, 600) < 0.01


def test_what_counts_as_another_plan():
    old = as_part(double(22, 17, 1.4, 1.8, 1.6, usl="74.05"))
    same = as_part(part_of("", double(22, 17, "1.40", 1.8, 1.6, usl="74.050"), revision="B"))
    assert changes_between(old, same) == ()
    changes = changes_between(old, as_part(single(22, 1.8, usl="74.09")))
    assert changes_text(changes) == (
        "upper limit 74.05 → 74.09; sample size 22, 17 → 22; "
        "acceptance constant 1.8, 1.6 → 1.8; rejection constant 1.4 → none"
    )


@pytest.mark.parametrize(
    ("limits", "words"),
    [
        ({"usl": 1}, "Too close to the upper limit"),
        ({"lsl": -1}, "Too close to the lower limit"),
        ({"usl": -0.5}, "average is above the upper"),
        ({"lsl": -9, "usl": 1}, "Too close to the upper limit"),
        ({"lsl": -1, "usl": 1.2}, "Too much spread"),
        ({"lsl": -2}, "Far enough above the lower"),
    ],
)
def test_the_reason_in_plain_words(limits, words):
    plan = single(3, 1.5, **limits)
    assert words in plain_reason(plan, plan.decide(decimals(-1, 0, 1)))


@pytest.mark.parametrize(
    ("given", "texts", "is_queried"),
    [
        ({"usl": "74.03"}, "74 2 12.0 11.9 11.95", True),
        ({"usl": "50.5"}, "12.0 12.6 2", True),
        ({"lsl": 12, "sigma": 0.5}, "74 12.5 126 12.9", True),
        ({"lsl": "11.9", "usl": "12.1"}, "12 74 50 12.01 120", True),
        ({"usl": "0.125"}, "0.012 0.061 0.004 0.033 0.09", False),
        ({"lsl": 235}, "402 371 455 390 344", False),
    ],
)
def test_several_different_slips_do_not_pass_for_a_wide_lot(given, texts, is_queried):
    sample = decimals(*texts.split())
    assert bool(reading_queries(single(len(sample), 1, **given), sample, Precedent())) == is_queried
