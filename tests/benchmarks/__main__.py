"""Run the benchmarks named on the command line, or all of them, and print a table."""

import sys
from importlib import import_module

NAMES = ("design", "window", "bench", "records", "files", "plant")

missed = False
print("| Work | Measured | Target | Met |\n|---|---|---|---|")
for name in sys.argv[1:] or NAMES:
    if name not in NAMES:
        raise SystemExit(f"No benchmark {name}. There are: {', '.join(NAMES)}.")
    for row in import_module(f"tests.benchmarks.{name}").run():
        missed |= not row.met
        print(
            f"| {row.work} | {row.measured} | {row.target} | {'yes' if row.met else 'NO'} |",
            flush=True,
        )
raise SystemExit(missed)
