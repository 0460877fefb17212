"""Normal lots, to count how many are held for a query although nothing is wrong with them."""

from decimal import Decimal

import numpy as np

from asplan_gui.core.inspection.levels import level_of
from asplan_gui.core.inspection.normality import normality
from asplan_gui.core.inspection.queries import Precedent, reading_queries
from asplan_gui.core.model.decision import Verdict
from asplan_gui.services.records.lot_warnings import lot_warnings
from tests.builders import decimals, double, part_of, single
from tests.services.conftest import new_shift

# The lot's mean and σ, the gauge's decimals, the limits in σ from the mean, and whether σ is known.
PROCESSES = {
    "A capable process, one limit": (74, 0.01, 3, (None, 4), False),
    "A gauge as coarse as σ, two limits": (74, 0.01, 2, (-3, 3), False),
    "Readings around zero": (0.1, 0.3, 4, (None, 3), False),
    "A bad lot, σ known": (12, 0.5, 1, (1, None), True),
}


def share_held(process, n, earlier_lots, lots):
    """With earlier lots, each lot's mean also drifts by as much as σ."""
    mean, sigma, places, limits, known = PROCESSES[process]
    lsl, usl = (None if z is None else round(mean + z * sigma, 6) for z in limits)
    plan = single(n, 1, lsl=lsl, usl=usl, sigma=sigma if known else None)
    chance = np.random.default_rng([n, earlier_lots])

    def lot():
        centre = chance.normal(mean, sigma * bool(earlier_lots))
        return [Decimal(f"{x:.{places}f}") for x in chance.normal(centre, sigma, n)]

    held = 0
    for _ in range(lots):
        precedent = Precedent(tuple(level_of(lot()) for _ in range(earlier_lots)))
        readings, queries = lot(), []
        for count in range(1, n + 1):
            queries = reading_queries(plan, readings[:count], precedent, queries)
        held += bool(queries)
    return held / lots


# A caliper of 0.01 mm on a process with a Cpk of 2 and a σ of 0.8 steps.
CAPABLE = {
    "Single, n = 5": part_of("Pin", single(5, 1.5, lsl="24.952", usl="25.048")),
    "Single, n = 13, one limit": part_of("Pin", single(13, 1.8, usl="25.048")),
    "Single, n = 35": part_of("Pin", single(35, 1.89, lsl="24.952", usl="25.048")),
    "Double, n = 22 and 17": part_of("Pin", double(22, 17, 1.4692, 1.8683, 1.6353, usl="25.048")),
}


def shares_interrupted(name, lots):
    """The shares of honest, capable lots that get a query and a warning at the real bench."""
    chance, queried, warned = np.random.default_rng(22), 0, 0
    with new_shift() as shift:
        shift.open(CAPABLE[name])
        shift.set("inspector", "QA")
        for number in range(lots):
            shift.enter(f"L-{number}")
            # The process drifts by up to half a step, so that it meets the gauge's marks anywhere.
            mean, was_queried = 25 + chance.uniform(-0.005, 0.005), False
            while shift.bench.turn is not None:
                shift.enter(f"{chance.normal(mean, 0.008):.2f}")
                was_queried |= shift.banner.is_query
            queried += was_queried
            warned += bool(lot_warnings(shift.bench.record, shift.logbook))
    return queried / lots, warned / lots


def simulated_outcomes(plan, mean, sigma, lots, seed=0):
    """Whether the real decision accepts each seeded normal lot, and on how many readings."""
    chance, most = np.random.default_rng(seed), plan.cumulative_sizes[-1]
    decisions = [
        plan.decide(decimals(*chance.normal(mean, sigma, most).round(7).tolist()))
        for _ in range(lots)
    ]
    accepted = np.array([each.verdict is Verdict.ACCEPT for each in decisions])
    return accepted, np.array([each.n for each in decisions])


def false_alarms(n, step, lots):
    """The share of normal samples, rounded to so many σ, that the test of normality warns of."""
    chance = np.random.default_rng(16)
    samples = np.round(chance.normal(size=(lots, n)) / step + chance.random((lots, 1))).astype(int)
    tests = (normality(tuple(map(Decimal, each))) for each in samples.tolist())
    return np.mean([test is not None and test.p_value < 0.01 for test in tests])
