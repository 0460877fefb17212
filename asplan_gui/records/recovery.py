"""The outcome of keeping the records safe."""

from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Recovery:
    """The outcome of a backup, a restore or a repair.

    `lots` counts the lots in a backup or in repaired records, and otherwise the lots that gained
    events. The tuples hold lot numbers. `may_lack_more` is true if lots could be gone without a
    trace. `aside` is the file in which damaged records are kept. `left_people_out` is true if the
    backup has changes to people that no engineer signed for.
    """

    lots: int = 0
    was_damaged: bool = False
    lost: tuple[str, ...] = ()
    incomplete: tuple[str, ...] = ()
    conflicts: tuple[str, ...] = ()
    may_lack_more: bool = False
    aside: Path | None = None
    left_people_out: bool = False
