"""Design speed, beside the baseline in the same run."""

from statistics import median

from asplan_gui.core.design.optimal import design
from tests.benchmarks import baseline
from tests.benchmarks.timing import Row, seconds
from tests.builders import requirement_in, specification
from tests.reference import table


def run():
    requirements = [requirement_in(row) for row in table("best_double_plans")]
    theirs, ours = [], []
    for wanted in requirements:
        theirs.append(seconds(baseline.design, *map(float, vars(wanted).values())))
        ours.append(seconds(design, wanted, specification(), 2))
    base, double = median(theirs), median(ours)
    yield Row(
        "Exact double design",
        f"{double * 1e3:.0f} ms, {base / double:.1f} times faster than {base * 1e3:.0f} ms",
        "no slower than the baseline",
        double <= base,
    )
    varied = requirements[::4]
    for kind, stage_count, most in (("single", 1, 2), ("double", 2, 25)):
        both = specification(lsl=0, usl=1)
        times = [seconds(design, wanted, both, stage_count) for wanted in varied]
        yield Row(
            f"Two-limit {kind} design",
            f"{median(times) / base:.1f} baselines, slowest {max(times) / base:.1f}",
            f"at most {most}",
            median(times) <= most * base,
        )
