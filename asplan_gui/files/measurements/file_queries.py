"""What is unexplained about a file's readings."""

from collections.abc import Iterable
from dataclasses import dataclass
from enum import IntEnum


class Weight(IntEnum):
    """The window asks every question. A command goes by its weight."""

    # The file may well be right as it is read, so a command warns and goes on.
    WARNS = 0
    # These rows are probably no readings. A command stops, unless it was told just which rows.
    STOPS = 1
    # They are certainly none, whatever anybody says.
    BARS = 2


@dataclass(frozen=True)
class FileQuery:
    """`rows` are those in doubt, if it is not about all. `key` finds its answer in the next file.

    A question with no key is about this file alone, and is asked again of the next.
    """

    text: str
    key: str = ""
    rows: frozenset[int] = frozenset()
    weight: Weight = Weight.WARNS
    # Whether the likely answer is to leave the rows out.
    suggests_dropping: bool = False


def texts_of(queries: Iterable[FileQuery]) -> list[str]:
    """The weightiest first, and each text once."""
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
