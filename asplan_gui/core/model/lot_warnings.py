"""Warnings about a lot. Unlike a query, a warning never holds or changes the verdict."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import Enum, auto
from typing import Any


class WarningCause(Enum):
    """The reason for a warning."""

    LOT_NO_LARGER_THAN_SAMPLE = auto()
    LOT_MAY_RUN_OUT = auto()
    IDENTICAL_READINGS = auto()
    UNUSED_READINGS = auto()
    NOT_NORMAL = auto()
    NOT_LOGNORMAL = auto()
    NEAR_ZERO = auto()
    COARSE_GAUGE = auto()
    OUTSIDE_YET_ACCEPTED = auto()
    CONTRADICTS_SIGMA = auto()
    OTHER_MAGNITUDE = auto()
    OTHER_LOT_SIZE = auto()
    FAILED_YET_ACCEPTED = auto()


@dataclass(frozen=True)
class LotWarning:
    """A reason code, and the figures that its sentence needs."""

    cause: WarningCause
    figures: Mapping[str, Any] = field(default_factory=dict)
