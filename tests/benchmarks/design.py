"""The speed of designs and curves, beside the baseline in the same run."""

from statistics import median

import numpy as np

from asplan_gui.core.plans.summary import forget_figures
from tests.benchmarks import baseline
from tests.benchmarks.timing import Row, seconds
from tests.builders import constants_of, design, requirement, requirement_in, specification
from tests.reference import table

ONE_LIMIT, TWO_LIMITS = specification(), specification(lsl=0, usl=1)
# AQLs, each with the RQLs that need a single plan of about 100 and of about 10,000.
SCALED = [
    (0.02, 0.056, 0.0225),
    (0.001, 0.0072, 0.00125),
    (0.05, 0.115, 0.0547),
    (1e-4, 0.0016, 0.000137),
]
# The slowest found among 59 requirements that need few items, or constants below 1.
SMALL = [
    (0.1, 0.5),
    (0.3, 0.6),
    (0.01, 0.25),
    (0.0834, 0.485),
    (0.1065, 0.593, 0.01, 0.05),
    (0.0472, 0.312, 0.1, 0.1),
]


def designing(wanted, given=ONE_LIMIT, stage_count=2):
    forget_figures()
    return seconds(design, wanted, given, stage_count)


def baseline_time(wanted):
    return seconds(baseline.design, *map(float, vars(wanted).values()))


def against_baseline(work, pairs, least):
    theirs, ours = (median(times) for times in zip(*pairs, strict=True))
    measured = (
        f"{ours * 1e3:.1f} ms against {theirs * 1e3:.0f} ms: {theirs / ours:.1f} times faster"
    )
    return Row(work, measured, f"{least} times", theirs >= least * ours)


def run():
    requirements = [requirement_in(row) for row in table("best_double_plans")]
    # Turn about, so that a change in the machine's speed hits both alike.
    pairs = [(baseline_time(wanted), designing(wanted)) for wanted in requirements]
    yield against_baseline("Exact, integer-optimal double design", pairs, 10)

    curves = []
    for wanted in requirements:
        plan = design(wanted, ONE_LIMIT, 2).plan
        p = plan.oc.plotted_qualities()[-200:]
        curves.append(
            (seconds(baseline.acceptance, *constants_of(plan), p), seconds(plan.oc.acceptance, p))
        )
    yield against_baseline("Exact OC curve of 200 points", curves, 30)

    times = [[designing(requirement(aql, rql)) for rql in rqls] for aql, *rqls in SCALED * 5]
    ratio = np.divide(*np.median(times, axis=0)[::-1])
    yield Row(
        "Design with n about 10,000, against about 100",
        f"{ratio:.1f} times",
        "at most 3",
        ratio <= 3,
    )

    base = median(theirs for theirs, _ in pairs)
    for kind, stage_count, most in (("single", 1, 2), ("double", 2, 15)):
        times = [designing(wanted, TWO_LIMITS, stage_count) / base for wanted in requirements[3::4]]
        measured = f"{median(times):.1f} baseline designs; slowest {max(times):.1f}"
        yield Row(f"Two-limit {kind} design", measured, f"at most {most}", max(times) <= most)

    def beside_baseline(wanted):
        """These take seconds, in which the machine's speed drifts, so each has its own baseline."""
        before, ours, after = usual_baseline(), designing(wanted, TWO_LIMITS), usual_baseline()
        return 2 * ours / (before + after), ours

    def usual_baseline():
        return median(baseline_time(each) for each in middling)

    by_time = sorted(requirements, key=lambda each: min(baseline_time(each) for _ in range(2)))
    middling = by_time[len(by_time) // 2 - 2 : len(by_time) // 2 + 1]
    small = [[beside_baseline(requirement(*each)) for _ in range(5)] for each in SMALL]
    ratio, took = max(np.median(runs, axis=0).tolist() for runs in small)
    measured = f"{took:.1f} s: {ratio:.1f} baseline designs"
    yield Row("Slowest small two-limit double design", measured, "at most 5", ratio <= 5)

    for work, given, stage_count, most in (
        ("Design of 5 stages", ONE_LIMIT, 5, 8),
        ("Sequential design", ONE_LIMIT, None, 4),
        ("Two-limit design of 5 stages", TWO_LIMITS, 5, 100),
        ("Two-limit sequential design", TWO_LIMITS, None, 12),
    ):
        # Requirements that differ in their last digit, so that no recursion is remembered.
        wanted = [requirement(0.02, 0.05 + at * 1e-6) for at in range(3)]
        took = median(designing(each, given, stage_count) for each in wanted)
        yield Row(
            work,
            f"{took:.2f} s: {took / base:.1f} baseline designs",
            f"at most {most}",
            took <= most * base,
        )

    # Once only, since the simulated lots are then remembered.
    took = designing(requirement(0.01, 0.06), specification(distribution="zero-bounded"), 1)
    yield Row("Zero-bounded single design", f"{took:.1f} s", "at most 2 s", took <= 2)
