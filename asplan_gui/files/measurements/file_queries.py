"""Queries about a file's readings."""

from collections.abc import Iterable
from dataclasses import dataclass
from enum import IntEnum


class Weight(IntEnum):
    """How serious a query is. The window asks every query; a command goes by its weight."""

    # The file may well be right as it is read, so a command warns and goes on.
    WARNS = 0
    # These rows are probably no readings. A command stops, unless it was told just which rows.
    STOPS = 1
    # These rows are certainly not readings, and no answer can keep them.
    BARS = 2


@dataclass(frozen=True)
class FileQuery:
    """A query about `rows`, or about all rows if empty. `key` finds its answer in the next file.

    A query with no key is about this file alone, and is asked again of the next.
    """

    text: str
    key: str = ""
    rows: frozenset[int] = frozenset()
    weight: Weight = Weight.WARNS
    # Whether the likely answer is to leave the rows out.
    suggests_dropping: bool = False


def texts_of(queries: Iterable[FileQuery]) -> list[str]:
    """The queries' distinct texts, the most serious first."""
    ordered = sorted(queries, key=lambda query: -query.weight)
    return list(dict.fromkeys(query.text for query in ordered))


def rows_text(rows: Iterable[int]) -> str:
    """For example: 3, 5-9, 12, as `--drop` takes them."""
    runs: list[list[int]] = []
    for row in sorted(rows):
        if runs and row == runs[-1][-1] + 1:
            runs[-1][1:] = [row]
        else:
            runs.append([row])
    return ",".join("-".join(map(str, run)) for run in runs[:8]) + "…" * (len(runs) > 8)
