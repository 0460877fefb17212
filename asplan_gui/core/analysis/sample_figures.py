"""What a customer's report and a trend say of one characteristic's sample."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from statistics import mean, stdev

from asplan_gui.core.model.lot import Lot
from asplan_gui.core.model.specification import Specification


@dataclass(frozen=True)
class SampleFigures:
    """`outside` counts the items beyond the limits or, by attributes, the failures or defects.

    The figures from `mean` on are None by attributes, and where there are too few readings.
    """

    n: int
    outside: int
    mean: Decimal | None = None
    s: Decimal | None = None
    least: Decimal | None = None
    greatest: Decimal | None = None
    ppk: float | None = None

    @property
    def s_for_ppk_1(self) -> float | None:
        """The s at which Ppk would be 1, with the mean where it is."""
        return max(self.ppk, 0) * float(self.s) if self.ppk is not None and self.s else None


def sample_figures(lot: Lot) -> SampleFigures:
    """Of the readings that the verdict rests on, or of all if a later one is outside the limits."""
    given, readings = lot.plan.specification, lot.readings
    if given.by_attributes:
        return SampleFigures(len(readings), int(sum(readings)))
    if given.is_zero_bounded:
        readings = tuple(map(abs, readings))
    if lot.decision and lot.is_decided and all(map(given.contains, readings[lot.decision.n :])):
        readings = readings[: lot.decision.n]
    if not readings:
        return SampleFigures(0, 0)
    outside = sum(not given.contains(each) for each in readings)
    s = stdev(readings) if readings[1:] else None
    ends = min(readings), max(readings)
    return SampleFigures(len(readings), outside, mean(readings), s, *ends, _ppk(given, readings))


def _ppk(given: Specification, readings: Sequence[Decimal]) -> float | None:
    """The distance from the mean to the nearer limit in units of 3s, even where σ is known.

    A lognormal characteristic's is that of its logarithms.
    """
    values = [given.scaled(each) for each in readings]
    if not values[1:] or not (s := stdev(values)):
        return None
    sides = ((given.lsl, -1), (given.usl, 1))
    room = min(sign * (given.scaled(x) - mean(values)) for x, sign in sides if x is not None)
    return float(room / (3 * s))
