"""Run the benchmarks named on the command line, or all of them, and print a table."""

import sys
from importlib import import_module

import psutil

NAMES = ("design", "window", "bench", "records", "files", "plant")

missed, before = False, psutil.cpu_times()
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
after = psutil.cpu_times()
if stolen := getattr(after, "steal", 0) - getattr(before, "steal", 0):
    worked = after.user + after.system - before.user - before.system
    print(f"\nOther virtual machines took {stolen / (stolen + worked):.0%} of the time wanted.")
raise SystemExit(missed)
