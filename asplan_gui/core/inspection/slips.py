"""Readings that look like slips of the hand. They are queried, and still count as entered."""

from collections.abc import Sequence
from decimal import Decimal

import numpy as np

from asplan_gui.core.model.specification import Specification

_ENOUGH_TO_COMPARE = 5
_SHIFTS = (1, -1, 2, -2, 3, -3, 4, -4)


def likely_slips(
    specification: Specification, readings: Sequence[Decimal]
) -> dict[int, Decimal | None]:
    """For the index of each doubtful reading, the value that was probably meant, if any."""
    if len(readings) >= _ENOUGH_TO_COMPARE:
        values = np.array(readings, dtype=float)
        centre = float(np.median(values))
        distances = np.abs(values - centre)
        # The upper quartile of the distances is 1.15σ, and a few slips do not move it.
        spread = max(float(np.quantile(distances, 0.75, method="lower")), _step(readings))
        window = spread * (10 if len(readings) >= 10 else 20)
        doubtful = np.flatnonzero(distances > window).tolist()
        return {at: _suggestion(readings[at], centre, window) for at in doubtful}

    # Too few to compare with each other, so compare them with the limits.
    limits = [float(x) for x in specification.limits]
    centre = sum(limits) / len(limits)
    window = 3 * (limits[-1] - limits[0]) or 0.02 * abs(centre)
    return {
        at: _suggestion(reading, centre, window)
        for at, reading in enumerate(readings)
        if abs(float(reading) - centre) > window
        and (len(limits) == 2 or _meant(reading, centre, window))
        and (not specification.contains(reading) or len(reading.as_tuple().digits) > 3)
    }


def _step(readings: Sequence[Decimal]) -> float:
    """The last digit's worth, by most of the first readings."""
    exponents = sorted(int(reading.as_tuple().exponent) for reading in readings[:25])
    return float(10.0 ** exponents[len(exponents) // 2])


def _meant(reading: Decimal, centre: float, window: float) -> Decimal | None:
    options = [-reading, *(reading.scaleb(shift) for shift in _SHIFTS)]
    near = [option for option in options if abs(float(option) - centre) <= window]
    return min(near, key=lambda option: abs(float(option) - centre), default=None)


def _suggestion(reading: Decimal, centre: float, window: float) -> Decimal | None:
    return _meant(reading, centre, min(window, abs(centre) / 2))
