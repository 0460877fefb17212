"""Reading large files, refusing those past a limit, and giving up on one."""

import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from itertools import pairwise
from pathlib import Path
from statistics import median

from asplan_gui.core import progress
from asplan_gui.core.errors import InputError
from asplan_gui.files.tables import save_table
from tests.benchmarks.timing import Row, peak_bytes, seconds
from tests.builders import specification
from tests.files.qif_files import item, qif
from tests.files.reading import values
from tests.files.workbooks import write_shared_strings, write_wide_row

TARGET_SECONDS = {"csv": 0.43, "xlsx": 1.53}
_BORE = specification(characteristic="bore", unit="mm")
SCALED = {
    "aligned text": lambda bores: (
        "Part No        bore       shaft\n"
        + "".join(f"{at:7}   {x}   {x}\n" for at, x in enumerate(bores, 1))
    ),
    "named lines": lambda bores: "".join(f"bore: {x}\nlength: 40.1\n" for x in bores),
    "QIF": lambda bores: qif(
        [item("bore")], {f"SN{at}": {("bore", "CYL1"): x} for at, x in enumerate(bores)}
    ),
}
_ENTITIES = "".join(f'<!ENTITY e{at + 1} "{f"&e{at};" * 10}">' for at in range(9))
OVERSIZED = {
    "a QIF file whose entities swell to a gigabyte": lambda path: path.write_text(
        f'<!DOCTYPE QIFDocument [<!ENTITY e0 "a">{_ENTITIES}]><QIFDocument>&e9;</QIFDocument>'
    ),
    "4 million elements of QIF": lambda path: path.write_text("<QIFDocument>" + "<a/>" * 4_000_000),
    "a 19 MB line of spaced numbers": lambda path: path.write_text("1.5 " * 4_750_000),
    "5 million cells in a row of XLSX": lambda path: write_wide_row(path, 5_000_000),
    "5 million shared strings": lambda path: write_shared_strings(path, 5_000_000),
}
_REFUSING = """
import sys, time, psutil, threading
from pathlib import Path
from asplan_gui.core.errors import InputError
from tests.files.reading import values
peak, process = 0, psutil.Process()
def watch():
    global peak
    while True:
        peak = max(peak, process.memory_info().rss)
        time.sleep(0.002)
threading.Thread(target=watch, daemon=True).start()
start = time.perf_counter()
try:
    values(Path(sys.argv[1]))
except InputError:
    print(time.perf_counter() - start, peak / 1e6)
"""


def reading(folder, suffix):
    files = {count: folder / f"{count}.{suffix}" for count in (4_000, 40_000)}
    for count, file in files.items():
        save_table(([f"P{at}", 74 + at / 1e6] for at in range(count)), file)
    rounds = [[seconds(values, file) for file in files.values()] for _ in range(5)]
    less, more = (median(times) for times in zip(*rounds, strict=True))
    small, large = (peak_bytes(values, file) for file in files.values())
    measured = f"{more:.2f} s; {more / less:.1f} times the time, {large / small:.1f} the memory"
    met = max(more / less, large / small) < 15 and more <= TARGET_SECONDS[suffix]
    work = f"Reading {suffix.upper()}, 40,000 rows against 4,000"
    yield Row(work, measured, f"{TARGET_SECONDS[suffix]} s, linear", met)

    times = [time.perf_counter()]
    with progress.watched_by(lambda _: times.append(time.perf_counter())), suppress(InputError):
        values(files[40_000])
    gap = max(later - earlier for earlier, later in pairwise([*times, time.perf_counter()]))
    yield Row("Longest wait in that for a Cancel to be seen", f"{gap:.2f} s", "0.3 s", gap < 0.3)


def scaling(folder, name):
    """The formats that have no table of their own."""
    files = [folder / f"{count}.txt" for count in (400, 4_000)]
    for file in files:
        file.write_text(SCALED[name]([f"{12 + at / 1e6:.6f}" for at in range(int(file.stem))]))
    rounds = [[seconds(values, file, _BORE) for file in files] for _ in range(5)]
    less, more = (median(times) for times in zip(*rounds, strict=True))
    small, large = (peak_bytes(values, file, _BORE) for file in files)
    measured = f"{more:.2f} s; {more / less:.1f} times the time, {large / small:.1f} the memory"
    met = max(more / less, large / small) < 15
    return Row(f"Reading {name}, 4,000 items against 400", measured, "linear", met)


def refusing(path, name):
    """In a process of its own, so that its memory is its own."""
    OVERSIZED[name](path)
    printed = subprocess.check_output([sys.executable, "-c", _REFUSING, path])
    taken, peak = map(float, printed.split())
    met = taken < 2 and peak < 500
    return Row(f"Refusing {name}", f"{taken:.2f} s, {peak:.0f} MB", "2 s, 500 MB", met)


def run():
    with tempfile.TemporaryDirectory() as folder:
        for suffix in TARGET_SECONDS:
            yield from reading(Path(folder), suffix)
        for name in SCALED:
            yield scaling(Path(folder), name)
        for name in OVERSIZED:
            yield refusing(Path(folder) / "oversized", name)
