"""What a plan decides about a lot, whatever its family."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from enum import StrEnum
from typing import Any, Self


class Verdict(StrEnum):
    """The outcome of a stage."""

    ACCEPT = "accept"
    REJECT = "reject"
    NEXT_SAMPLE = "next_sample"


# The four fields that every decision has.
Outcome = tuple[Verdict, int, int, int | None]


@dataclass(frozen=True)
class Decision(ABC):
    """The verdict after stage number `stage` (from 0), on the first `n` items.

    `next_n` is the size of the next sample, if one is due. Each family adds its own figures.
    """

    verdict: Verdict
    stage: int
    n: int
    next_n: int | None

    @property
    @abstractmethod
    def statistic(self) -> float:
        """The figure that was compared with the stage's bounds."""

    @property
    @abstractmethod
    def recorded(self) -> dict[str, Any]:
        """The figures that the records keep. `Plan.recall` reads them back."""

    @property
    @abstractmethod
    def reported(self) -> dict[str, float | None]:
        """The figures under their names in the JSON output and the library."""

    def agrees_with(self, other: Self) -> bool:
        """Whether both are the same verdict on the same readings."""
        return self == other
