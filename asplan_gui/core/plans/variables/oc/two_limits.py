"""The OC models for two limits, where lots of one quality differ in their split between the limits.

`combined_rule` gives the chance for one lot. These choose the lots, and take the worst of them.
"""

from abc import abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtr

from asplan_gui.core.arrays import Floats, floats
from asplan_gui.core.model.shape import MOST_MULTIPLE_STAGES
from asplan_gui.core.plans.variables.oc.batch import DoublePlans
from asplan_gui.core.plans.variables.oc.combined_rule import CombinedRule, Lots
from asplan_gui.core.plans.variables.oc.exact_model import ExactOCModel, Figure, one_index_error
from asplan_gui.core.plans.variables.oc.multistage.boundaries import Boundaries, Stops
from asplan_gui.core.plans.variables.oc.peak import busiest_theta, climb
from asplan_gui.core.plans.variables.oc.quality_index import spread, theta_of
from asplan_gui.core.plans.variables.oc.region import largest_offset, offset_for_fraction
from asplan_gui.core.progress import checkpoint

Chance = Callable[[Lots], Floats]
PlanChance = Callable[[Sequence[float], Lots], Floats]
Rows = NDArray[np.intp]

# A limit this many σ away might as well be absent.
_FAR = 1e3
# Splits are searched as Φ(−y), since small plans still feel a split of one in a million.
_THOROUGH_GRID = np.arange(0, 5.6, 0.5)
_ROUGH_GRID = np.arange(0, 3.1, 0.75)
# The spacings, in y, of the parabolas that close in on each local extreme.
_REFINEMENTS = (0.12, 0.03)
# A smaller gain over the grid is the quadrature's noise, far inside every stated error.
_NOISE = 1e-8


def lots_of(p: Floats, split: Floats | float) -> Lots:
    """The lots that have the fraction p outside, with the share `split` of it below."""
    lower, upper = (np.clip(theta_of(p * share), -_FAR, 2 * _FAR) for share in (split, 1 - split))
    return Lots(floats((lower - upper) / 2), floats(np.maximum(lower + upper, 1e-9) / 2))


@dataclass(frozen=True)
class _TwoLimits(ExactOCModel):
    rule: CombinedRule

    @property
    def variance_growth(self) -> float:
        return self.rule.variance_growth

    @abstractmethod
    def _sampled(self, p: Floats) -> list[Lots]:
        """Lots of each p: the only ones, or a few that span the band."""

    def _extreme(self, chance: Chance, p: Floats, sides: Floats) -> Floats:
        """The least or greatest chance among the lots of each p."""
        return chance(*self._sampled(p))

    @abstractmethod
    def _peak(self, plan: Sequence[float], tolerance: float) -> float:
        """The greatest chance of a second sample among all lots."""

    def error(self, stage_count: int) -> float:
        """A second stage adds two dimensions to the integral."""
        if stage_count <= 2:
            return 1e-6 if stage_count == 1 else 1e-5
        if not self.variance_growth:
            return one_index_error(stage_count)
        return 1e-4 if stage_count <= MOST_MULTIPLE_STAGES else 5e-4

    def stops(self, plan: Boundaries, p: Floats) -> list[Stops]:
        """One for each split that is sampled."""
        sampled = self._sampled(p)
        together = self.rule.stops(plan, Lots(*map(np.concatenate, zip(*sampled, strict=True))))
        return [
            together.of_lots(slice(at * len(p), (at + 1) * len(p))) for at in range(len(sampled))
        ]

    def extreme(self, plan: Boundaries, figure: Figure, p: Floats, sides: Floats) -> Floats:
        """Over all the lots that this OC model allows."""
        return self._extreme(lambda lots: figure(self.rule.stops(plan, lots)), p, sides)

    def _single(self, n: Floats, k: Floats, p: Floats, sides: Floats) -> Floats:
        chances = (partial(self.rule.single, *plan) for plan in zip(n, k, strict=True))
        return floats([self._extreme(chance, p, sides) for chance in chances])

    def _double(self, plans: DoublePlans, p: Floats, sides: Floats) -> Floats:
        return self._extremes(self.rule.double, plans, p, sides)

    def _double_asn(self, plans: DoublePlans, p: Floats) -> Floats:
        chances = self._extremes(self._goes_on, plans, p, np.ones(p.shape))
        return floats(plans.n1[:, None] + plans.n2[:, None] * chances)

    def _double_max_asn(self, plans: DoublePlans, tolerance: float) -> Floats:
        return floats(plans.n1 + plans.n2 * self._peaks(plans, max(tolerance, 1e-7)))

    def _extremes(self, chance: PlanChance, plans: DoublePlans, p: Floats, sides: Floats) -> Floats:
        return floats([self._extreme(partial(chance, plan), p, sides) for plan in plans.rows])

    def _peaks(self, plans: DoublePlans, tolerance: float) -> Floats:
        return floats([self._peak(plan, tolerance) for plan in plans.rows])

    def _goes_on(self, plan: Sequence[float], lots: Lots) -> Floats:
        n1, _, kr1, ka, _ = plan
        not_rejected, accepted = (self.rule.single(n1, k, lots) for k in (kr1, ka))
        return floats(np.maximum(not_rejected - accepted, 0.0))

    def _peaks_at(self, plan: Sequence[float], splits: Floats, tolerance: float) -> Floats:
        def chance(theta: Floats) -> Floats:
            lots = lots_of(floats(ndtr(-theta)).ravel(), np.repeat(splits, theta.shape[1]))
            return self._goes_on(plan, lots).reshape(theta.shape)

        n1, _, kr1, ka, _ = plan
        start = np.full(splits.shape, min(float(busiest_theta(self.variance_growth, kr1, ka)), 30))
        return climb(chance, start, partial(spread, self.variance_growth, n1), tolerance)


@dataclass(frozen=True)
class FixedSplit(_TwoLimits):
    """The OC model for lots whose split is given."""

    split: float

    def _sampled(self, p: Floats) -> list[Lots]:
        return [lots_of(p, self.split)]

    def _peak(self, plan: Sequence[float], tolerance: float) -> float:
        return float(self._peaks_at(plan, floats([self.split]), tolerance)[0])


@dataclass(frozen=True)
class FixedWidth(_TwoLimits):
    """With σ known, the limits are a known distance apart, so p fixes the split up to a mirror."""

    half_width: float

    def _sampled(self, p: Floats) -> list[Lots]:
        return [self._lots(offset_for_fraction(np.log(np.maximum(p, 1e-300)), self._width))]

    def _peak(self, plan: Sequence[float], tolerance: float) -> float:
        n1, _, kr1, ka, _ = plan
        start = largest_offset(n1, [kr1, ka], self._width).mean(keepdims=True)

        def chance(mean: Floats) -> Floats:
            return self._goes_on(plan, self._lots(mean[0]))[None]

        return float(climb(chance, start, lambda _: n1**-0.5, tolerance)[0])

    @property
    def _width(self) -> float:
        return min(self.half_width, _FAR)

    def _lots(self, mean: Floats) -> Lots:
        return Lots(mean, np.full(mean.shape, self._width))


@dataclass(frozen=True)
class AnySplit(_TwoLimits):
    """With σ unknown any split is possible.

    A search that is not `thorough` only steers. It takes a batch to be one plan and its close
    neighbours, which to first order have the same worst split. A search that leaves a double plan's
    worst split to a cheaper `scout` also only steers.
    """

    thorough: bool
    scout: CombinedRule | None = None

    def _double(self, plans: DoublePlans, p: Floats, sides: Floats) -> Floats:
        if self.scout is None:
            return super()._double(plans, p, sides)
        found = []
        for plan in plans.rows:
            _, splits = self._worst(partial(self.scout.double, plan), p, sides)
            found.append(self.rule.double(plan, lots_of(p, splits)))
        return floats(found)

    def _sampled(self, p: Floats) -> list[Lots]:
        return [lots_of(p, float(split)) for split in ndtr(-np.append(_ROUGH_GRID[:-1], np.inf))]

    def _extreme(self, chance: Chance, p: Floats, sides: Floats) -> Floats:
        return self._worst(chance, p, sides)[0]

    def _peak(self, plan: Sequence[float], tolerance: float) -> float:
        return self._busiest(plan, tolerance)[0]

    def _extremes(self, chance: PlanChance, plans: DoublePlans, p: Floats, sides: Floats) -> Floats:
        if self.thorough or len(rows := plans.rows) == 1:
            return super()._extremes(chance, plans, p, sides)
        worst, splits = self._worst(partial(chance, rows[0]), p, sides)
        there = floats([chance(plan, lots_of(p, splits)) for plan in rows])
        return floats(np.clip(worst + there - there[0], 0, 1))

    def _peaks(self, plans: DoublePlans, tolerance: float) -> Floats:
        if self.thorough or len(rows := plans.rows) == 1:
            return super()._peaks(plans, tolerance)
        peak, split = self._busiest(rows[0], tolerance)
        # The second stage has no bearing on whether it is reached.
        firsts = [(n1, 0.0, kr1, ka, 0.0) for n1, _, kr1, ka, _ in rows]
        peaks = {first: self._peaks_at(first, split, tolerance) for first in set(firsts)}
        there = np.concatenate([peaks[first] for first in firsts])
        return floats(np.clip(peak + there - there[0], 0, 1))

    def _worst(self, chance: Chance, p: Floats, sides: Floats) -> tuple[Floats, Floats]:
        def signed(rows: Rows, splits: Floats) -> Floats:
            return sides[rows] * chance(lots_of(p[rows], splits))

        greatest, splits = self._greatest(signed, len(p))
        return floats(np.clip(sides * greatest, 0, 1)), splits

    def _busiest(self, plan: Sequence[float], tolerance: float) -> tuple[float, Floats]:
        peak, split = self._greatest(lambda _, splits: self._peaks_at(plan, splits, tolerance), 1)
        return min(float(peak[0]), 1.0), split

    def _greatest(
        self, value: Callable[[Rows, Floats], Floats], count: int
    ) -> tuple[Floats, Floats]:
        """For each of `count` rows, the greatest value over all splits, and that split."""

        def at(rows: Rows, y: Floats) -> Floats:
            checkpoint()
            splits = floats(ndtr(-np.abs(y))).ravel()
            return value(np.repeat(rows, y.shape[1]), splits).reshape(y.shape)

        grid = _THOROUGH_GRID if self.thorough else _ROUGH_GRID
        sampled = at(np.arange(count), np.tile(np.append(grid, np.inf), (count, 1)))
        greatest, best = floats(sampled.max(axis=1)), np.append(grid, np.inf)[sampled.argmax(1)]
        # The rule is symmetric, so the values are mirrored at y = 0.
        line = np.hstack([sampled[:, 1:2], sampled[:, :-1]])
        below, here, above = line[:, :-2], line[:, 1:-1], line[:, 2:]
        bulge = 2 * here - below - above
        rivals = (here >= np.maximum(below, above)) & (here + bulge > greatest[:, None] + 1e-9)
        rows, columns = np.nonzero(rivals)
        if len(rows):
            shift, top = _vertex(np.stack([below, here, above], axis=-1)[rows, columns])
            y = grid[columns] + shift * grid[1]
            for step in _REFINEMENTS if self.thorough else ():
                shift, top = _vertex(at(rows, y[:, None] + step * np.array([-1, 0, 1])))
                y = y + shift * step
            np.maximum.at(greatest, rows, np.where(top > greatest[rows] + _NOISE, top, -np.inf))
            wins = top == greatest[rows]
            best[rows[wins]] = y[wins]
        return greatest, floats(ndtr(-np.abs(best)))


def _vertex(values: Floats) -> tuple[Floats, Floats]:
    """The place, in steps from the middle, and the height of the top of a parabola in each row."""
    below, here, above = values.T
    slope, bulge = (above - below) / 2, 2 * here - below - above
    # Without a top nearby, go uphill, even from the level bottom of a dip at the even split.
    shift = np.divide(slope, bulge, out=np.copysign(1.5, slope), where=1.5 * bulge > np.abs(slope))
    return shift, here + shift * (slope - bulge * shift / 2)
