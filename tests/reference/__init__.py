"""Reference figures and formulas. docs/validation.md says where each comes from."""

import csv
from pathlib import Path


def table(name):
    with (Path(__file__).parent / f"{name}.csv").open(newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))
