"""The outcome of keeping the records safe."""

from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Recovery:
    """What came of a backup, a restore or a repair.

    `lots` is the count in a backup or in repaired records, and otherwise of those that gained.
    The tuples hold lot numbers. It `may_lack_more` if lots could be gone without a trace.
    Damaged records are kept as the file `aside`.
    """

    lots: int = 0
    was_damaged: bool = False
    lost: tuple[str, ...] = ()
    incomplete: tuple[str, ...] = ()
    conflicts: tuple[str, ...] = ()
    may_lack_more: bool = False
    aside: Path | None = None
