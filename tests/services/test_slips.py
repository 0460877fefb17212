"""The fault-injection test. docs/validation.md gives the figures of a longer run."""

import pytest

from tests.simulated import shares_interrupted
from tests.slips import PARTS, pair_of_slips, single_slips, work, work_each

# The seeds of the pairs that break a promise, and which.
GET_THROUGH = {
    # A lot's label is never scanned, and something else is scanned in its place.
    "double": {7: ["wrong"]},
    "count": {0: ["wrong"], 2: ["wrong"], 8: ["wrong"], 9: ["wrong"]},
    # The first repair undoes one slip, as if it were the only one.
    "like limits": {6: ["unrepaired"], 8: ["unaided", "unrepaired"]},
    "marks up to a rejection": {7: ["unrepaired"]},
    # A doubled fail rejects, and a sequential plan has no count of its items to show that.
    "sequential marks": {8: ["wrong", "unrepaired"]},
    # Two lots' readings stand under one label, with one too many, which holds a further lot.
    "equal limits": {7: ["unaided"]},
    "unlike limits and a count": {0: ["unaided"]},
    "visual classes with codes": {5: ["unaided"]},
    "suppliers' labels under skip-lot": {7: ["unaided"]},
    # One of the first kind, and one of the last.
    "defects": {6: ["wrong"], 7: ["unaided"]},
}


@pytest.mark.parametrize("part", PARTS)
def test_every_single_slip_at_every_position(part):
    every = single_slips(part, 0)
    outcomes = list(work_each(part, 0, every))
    assert sorted(slips for slips, _ in outcomes) == sorted(every)
    assert [(slips, each.faults) for slips, each in outcomes if each.faults] == []


@pytest.mark.parametrize("part", PARTS)
def test_pairs_of_slips(part):
    pairs = ((seed, pair_of_slips(part, seed)) for seed in range(10))
    outcomes = {seed: work(part, seed, slips).faults for seed, slips in pairs}
    assert {seed: list(each) for seed, each in outcomes.items() if each} == GET_THROUGH.get(
        part, {}
    )


@pytest.mark.parametrize("part", PARTS)
def test_honest_shifts_raise_no_query(part):
    outcomes = [work(part, seed) for seed in range(5)]
    assert [each.faults for each in outcomes] == [{}] * 5
    # This part's first lot has an s of σ/6 by chance, and so lies 24 s from its limit.
    assert [seed for seed, each in enumerate(outcomes) if each.was_queried] == [1] * (
        part == "single"
    )


@pytest.mark.parametrize(("plan", "lots"), [("Single, n = 5", 400), ("Double, n = 22 and 17", 120)])
def test_capable_lots_on_a_caliper_are_seldom_interrupted(plan, lots):
    queried, warned = shares_interrupted(plan, lots)
    assert (queried < 0.01, warned < 0.05) == (True, True)
