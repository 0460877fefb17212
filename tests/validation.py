"""Recompute the tables of docs/validation.md, and print them as Markdown."""

import sys
from collections import defaultdict
from multiprocessing import Pool

import numpy as np
from scipy import special

from asplan_gui.core.model.decision import Verdict
from asplan_gui.core.model.origin import Method, Origin
from asplan_gui.core.plans.summary import summarise
from asplan_gui.core.plans.variables.curves import VariablesOC
from asplan_gui.core.plans.variables.oc.select_model import exact_model
from tests.builders import (
    constants_of,
    decimals,
    design,
    double,
    double_in,
    multiple_in,
    requirement_in,
    single,
    specification,
)
from tests.reference import paper, table
from tests.simulated import CAPABLE, PROCESSES, false_alarms, share_held, shares_interrupted
from tests.slips import PARTS, pair_of_slips, single_slips, work

ONE_LIMIT, BOTH = specification(), {"lsl": 0, "usl": 1}
PAPER = table("paper_double_plans")


def show(title, headings, rows):
    print(f"\n### {title}\n\n| {' | '.join(headings)} |\n|{'---|' * len(headings)}")
    for row in rows:
        print(f"| {' | '.join(map(str, row))} |")


def largest(differences):
    sizes = np.abs(list(differences))
    return len(sizes), f"{sizes.max():.0e}"


def equal(pairs):
    same = [found == int(expected) for found, expected in pairs]
    return len(same), f"{sum(same)} equal"


def of_table(number, labelled=None):
    return [row for row in PAPER if row["table"] == number and labelled in (None, row["labelled"])]


def two_limit_difference(row):
    plan = double_in(row, **BOTH) if row["n2"] else single(row["n1"], row["ka"], **BOTH)
    model = exact_model(plan.specification, split=float(row["split"]))
    return VariablesOC(plan, model).acceptance([float(row["p"])])[0] - float(row["pa"])


def curve_checks():
    cases = [
        (n, k, special.ndtr(-np.clip(k + z / n**0.5, -6, 6)))
        for n in (2, 3, 5, 35, 500, 20_000)
        for k in (-3, 0, 0.4, 1.89, 5.9)
        for z in (-2, 0, 2)
    ]
    yield (
        "Single OC",
        "Lenth's series (Eq. 13–20)",
        *largest(
            single(n, k).oc.acceptance([p])[0] - paper.lenth_acceptance(n, k, p)
            for n, k, p in cases
        ),
    )
    plans = [(double_in(row), float(row["rql"])) for row in of_table("4")[:10]]
    yield (
        "Double OC",
        "The Krumbholz–Rohr integral (Eq. 53–65)",
        *largest(
            plan.oc.acceptance([p])[0] - paper.krumbholz_rohr_acceptance(*constants_of(plan), p)
            for plan, p in plans
        ),
    )
    yield (
        "Double OC, awkward plans",
        "`double_oc.csv`",
        *largest(
            double_in(row).oc.acceptance([float(row["p"])])[0] - float(row["pa"])
            for row in table("double_oc")
        ),
    )
    yield (
        "Multiple OC",
        "`multiple_plans.csv`",
        *largest(
            multiple_in(row).oc.acceptance([float(row[p])])[0] - float(row[f"pa_{p}"])
            for row in table("multiple_plans")
            for p in ("aql", "rql")
        ),
    )
    risks = [double_in(row, requirement_in(row)).oc.risks() for row in PAPER]
    yield (
        "True risks of the paper's double plans",
        "`paper_double_plans.csv`",
        *largest(
            max(
                abs(each.pa_aql - float(row["exact_pa_aql"])),
                abs(each.pa_rql - float(row["exact_pa_rql"])),
            )
            for each, row in zip(risks, PAPER, strict=True)
        ),
    )
    for kind, wanted in (("single", False), ("double", True)):
        rows = [row for row in table("two_limit_oc") if bool(row["n2"]) == wanted]
        yield (
            f"Two-limit {kind} OC",
            "`two_limit_oc.csv`",
            *largest(map(two_limit_difference, rows)),
        )


def design_checks():
    def n(row, given=ONE_LIMIT, method=Method.EXACT):
        return design(requirement_in(row), given, 1, Origin(method)).plan.stages[0].n

    singles = table("paper_single_plans")
    yield (
        "Smallest single n",
        "`paper_single_plans.csv`",
        *equal((n(r), r["exact_n"]) for r in singles),
    )
    yield (
        "Wallis's n",
        "Table 1",
        *equal((n(r, method=Method.WALLIS), r["wallis_n"]) for r in singles),
    )
    yield (
        "Smallest two-limit n",
        "`two_limit_single_plans.csv`",
        *equal(
            (n(row, specification(**BOTH)), row["n"]) for row in table("two_limit_single_plans")
        ),
    )
    best = table("best_double_plans")
    excess = [
        design(requirement_in(r), ONE_LIMIT, 2).max_asn / float(r["max_asn"]) - 1 for r in best
    ]
    yield (
        "Maximum ASN, constants as printed",
        "`best_double_plans.csv`",
        len(best),
        f"{max(excess):.3%} above",
    )
    for number, labelled, method in (
        ("2", "l5", Method.L5),
        ("3", "l6", Method.L6),
        ("4", "l7", Method.EXACT),
        ("6", "l7", Method.L5),
        ("7", "l7", Method.L5),
        ("2", "sommers", Method.SOMMERS),
    ):
        rows = of_table(number, labelled)
        printed = np.array([float(row["printed_asn"]) for row in rows])
        found = [
            design(requirement_in(row), ONE_LIMIT, 2, Origin(method)).relaxed_asn for row in rows
        ]
        gaps = np.abs(found - printed)
        worst = f"{gaps.max():.2f} items; {(gaps / printed).max():.2%}"
        yield f"Continuous optimum, `{method}`", f"Table {number}", len(rows), worst


def corrected(number):
    def written(plan):
        first, second = plan.stages
        return f"{first.n}, {second.n}, {first.k_reject}, {first.k_accept}, {second.k_accept}"

    for row in of_table(number):
        printed = summarise(double_in(row, requirement_in(row)))
        exact = design(requirement_in(row), ONE_LIMIT, 2)
        yield (
            f"{float(row['rql']):.2%}",
            written(printed.plan),
            f"{printed.risks.pa_rql:.2%}",
            written(exact.plan),
            f"{exact.risks.pa_aql:.2%}, {exact.risks.pa_rql:.2%}",
            f"{exact.max_asn:.1f}",
        )


def simulation(lots=100_000):
    plan = double(21, 16, 2.263, 2.806, 2.489, usl=0)
    samples = np.random.default_rng(6).normal(special.ndtri(0.02), 1, (lots, 37)).round(6)
    share = (
        sum(plan.decide(decimals(*x.tolist())).verdict is Verdict.ACCEPT for x in samples) / lots
    )
    error = (share * (1 - share) / lots) ** 0.5
    yield "10%", f"{plan.oc.acceptance([0.02])[0]:.2%}", f"{share:.2%} ± {error:.2%} of {lots:,}"


def held_lots(lots=2000):
    for process in PROCESSES:
        shares = (
            max(share_held(process, n, earlier, lots) for earlier in (0, 1, 5))
            for n in (3, 5, 10, 22)
        )
        yield process, *(f"{share:.2%}" for share in shares)


def careless_shifts(pool, seeds=4, pairs=100):
    def kind(slips):
        return (
            slips[0][0].capitalize() if len(slips) == 1 else ("None", "", "Two slips")[len(slips)]
        )

    shifts = [(p, seed, s) for p in PARTS for seed in range(seeds) for s in single_slips(p, seed)]
    shifts += [(p, seed, pair_of_slips(p, seed)) for p in PARTS for seed in range(pairs)]
    shifts += [(p, seed, []) for p in PARTS for seed in range(pairs // 2)]
    by_kind = defaultdict(list)
    for shift, outcome in zip(shifts, pool.starmap(work, shifts, 8), strict=True):
        by_kind[kind(shift[2])].append(outcome)
        if outcome.faults:
            print(shift, outcome.faults, file=sys.stderr)
    for name, outcomes in by_kind.items():
        fields = ("was_queried", "wrong", "unaided", "unrepaired", "lost")
        yield name, len(outcomes), *(sum(bool(getattr(x, f)) for x in outcomes) for f in fields)


def bench_tables():
    with Pool() as pool:
        headings = ["Slip", "Shifts", "Queried", "Wrong verdict", "A later lot held"]
        show("Slips", [*headings, "Not repaired", "Entry lost"], careless_shifts(pool))
        shares = pool.starmap(shares_interrupted, [(name, 1000) for name in CAPABLE])
    rows = ([name, *(f"{x:.1%}" for x in each)] for name, each in zip(CAPABLE, shares, strict=True))
    show("Capable lots", ["Plan", "A query", "A warning"], rows)


if __name__ == "__main__":
    bench_tables()
    characteristics = [*curve_checks(), *design_checks()]
    show("Agreement", ["What", "Against", "Cases", "Largest difference"], characteristics)
    show("Normal lots held", ["Process", "n = 3", "5", "10", "22"], held_lots())
    sizes = (8, 22, 39, 100, 500)
    alarms = (
        [step, *(f"{false_alarms(n, step, 10_000):.2%}" for n in sizes)]
        for step in (0.1, 0.25, 0.5, 1)
    )
    show("False alarms of normality", ["Step in σ", *map(str, sizes)], alarms)
    show("Table 6's last plan", ["Allowed", "Computed", "Simulated lots"], simulation())
    columns = [
        "RQL",
        "Printed plan",
        "Its true β",
        "Corrected plan",
        "Accepted at AQL, RQL",
        "Max ASN",
    ]
    show("Table 6: AQL 0.1%, α 5%, β 10%", columns, corrected("6"))
    show("Table 7: AQL 0.1%, α 5%, β 1%", columns, corrected("7"))
