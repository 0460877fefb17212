"""The Lagrange multipliers at which backward induction just meets both risks."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from asplan_gui.core.arrays import Floats, floats

# Steps in the logarithm of a multiplier: to measure a slope, and the longest.
_PROBE, _LONGEST = 0.04, 0.7
# A smaller change in the margins may be mostly that of rounding the constants.
_LEAST_TELLING = 2e-3
# Each risk falls as its own multiplier rises, and rises with the other's.
_USUAL_SLOPES = floats([[0.5, -0.3], [-0.2, 0.45]])


@dataclass
class MultiplierSolver:
    """Broyden's method on the multipliers' logarithms. It keeps its slopes from use to use."""

    slopes: Floats | None = None

    def solve(
        self, margins_at: Callable[[Floats], Floats], start: Floats, tolerance: float, tries: int
    ) -> bool:
        """Call `margins_at` until both margins are near zero. Return whether it converged."""
        point, margins = start, margins_at(start)
        for _ in range(tries):
            if np.abs(margins).max() < tolerance:
                return True
            if self.slopes is None:
                probes = [margins_at(point + _PROBE * unit) - margins for unit in np.eye(2)]
                self.slopes = floats(probes).T / _PROBE
            moved = point + self.step(margins)
            after = margins_at(moved)
            self.learn(moved - point, after - margins)
            if math.hypot(*after) > max(math.hypot(*margins), 2 * tolerance):
                self.slopes = None
            point, margins = moved, after
        return bool(np.abs(margins).max() < tolerance)

    def step(self, margins: Floats) -> Floats:
        """The move that should take these margins to zero."""
        slopes = self.slopes if self.slopes is not None else _USUAL_SLOPES
        step = -np.linalg.lstsq(slopes, margins)[0]
        return floats(step / max(np.abs(step).max() / _LONGEST, 1))

    def learn(self, step: Floats, change: Floats) -> None:
        """Broyden's update of the slopes, skipped if the margins changed too little to trust."""
        if self.slopes is not None and math.hypot(*change) > _LEAST_TELLING and step.any():
            self.slopes = self.slopes + np.outer(change - self.slopes @ step, step) / (step @ step)
