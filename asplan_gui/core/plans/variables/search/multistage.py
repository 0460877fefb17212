"""The best multiple or sequential plan: its constants by induction, and its sizes by search."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from decimal import Decimal
from functools import partial
from itertools import product
from typing import NamedTuple

import numpy as np
from scipy.special import ndtr, ndtri

from asplan_gui.core import progress
from asplan_gui.core.arrays import Floats, floats
from asplan_gui.core.model.oc import GREATEST, LEAST
from asplan_gui.core.model.origin import Criterion
from asplan_gui.core.model.plan import MAX_N
from asplan_gui.core.model.shape import MOST_MULTIPLE_STAGES, USUAL_MOST
from asplan_gui.core.plans.variables.oc.batch import StageBatch, batch_of
from asplan_gui.core.plans.variables.oc.known_sigma import KnownSigma
from asplan_gui.core.plans.variables.oc.multistage import one_index
from asplan_gui.core.plans.variables.oc.multistage.boundaries import Boundaries
from asplan_gui.core.plans.variables.oc.multistage.walks import (
    KnownSigmaWalk,
    UnknownSigmaWalk,
    Walk,
)
from asplan_gui.core.plans.variables.oc.oc_model import OCModel
from asplan_gui.core.plans.variables.oc.quadrature import COARSE, ROUGH
from asplan_gui.core.plans.variables.oc.quality_index import theta_of
from asplan_gui.core.plans.variables.oc.select_model import exact_model
from asplan_gui.core.plans.variables.oc.unknown_sigma import UnknownSigma
from asplan_gui.core.plans.variables.search.induction import Induction, Multipliers
from asplan_gui.core.plans.variables.search.multipliers import MultiplierSolver
from asplan_gui.core.plans.variables.search.problem import Problem
from asplan_gui.core.plans.variables.search.rounding import DECIMALS, printed
from asplan_gui.core.plans.variables.search.single import RelaxedSingle
from asplan_gui.core.plans.variables.stages import Stage, Stages

# The readings in hand at each stage.
Sizes = tuple[int, ...]

# Margins are differences of normal quantiles. This much of one costs about 0.02% of the ASN.
_STEERING_TOLERANCE, _SPARE_MARGIN = 5e-3, 2e-4
_STEERING_TRIES, _PRINTING_TRIES, _SIZE_ROUNDS, _PEAK_ROUNDS = 25, 12, 30, 4
# Shares of the single plan's n: the first and the last step of the search for sizes.
_FIRST_STEP, _LAST_STEP = 0.02, 0.004
# The first sample and all together usually take the share a + b/stages of it.
_USUAL_SHARES = {
    Criterion.MAX_ASN: ((0.23, 0.81), (1.42, -0.63)),
    Criterion.AQL_ASN: ((0.16, 0.67), (1.52, -0.76)),
}
# The ASN may peak this far from the θ that is minimised, as a share of the RQL-to-AQL distance.
_PEAK_TOLERANCE = 0.015
# Moving that θ hands margin from the consumer to the producer. This is the ratio of the two, each
# as a share of the distance between the requirement's points.
_MARGIN_BY_PEAK = 0.23
# The stages of the two plans that steer a sequential one.
_STEERING_STAGES = 8, 24
# Sizes are worth solving if they promise to save this share of the ASN.
_LEAST_GAIN = 1e-4
# Rounding may move a boundary by this share of the index's deviation at the last stage.
_ROUNDING = 1e-3
# A search usually takes about so many inductions, so progress shows a half after them.
_USUAL_INDUCTIONS, _USUAL_PRINTINGS = 12, 2
_SIGNS = floats([1, -1])


@dataclass(frozen=True, eq=False)
class _Trial:
    """A forecast for these sizes, from one plan that was induced for them.

    At `log_multipliers` both risks should just hold, with this `asn`, which peaks at `theta`.
    """

    sizes: Sizes
    log_multipliers: Floats
    theta: float
    asn: float = math.inf
    margins: Floats = field(default_factory=lambda: np.zeros(2))


class _Printed(NamedTuple):
    """A plan with rounded constants, its multipliers, and its margins on the exact curve."""

    stages: Stages
    log_multipliers: Floats
    margins: Floats

    @property
    def spare(self) -> float:
        return float(self.margins.sum()) if self.margins.min() >= 0 else math.inf


class MultistageSearch:
    """The search for a multiple or sequential plan, steered by a one-index OC model.

    Where the split or the gauge matters, it steers by the plan without them that has the same
    single plan. The last steps then adjust the multipliers until the worst case meets both risks.
    """

    def __init__(self, problem: Problem, single: RelaxedSingle) -> None:
        self._problem, self._single, self._solver = problem, single, MultiplierSolver()
        self._inductions, self._usual_inductions = 0, _USUAL_INDUCTIONS
        given = problem.specification
        width = given.half_width_in_sigmas
        self._walk: Walk = KnownSigmaWalk(width) if given.sigma_known else UnknownSigmaWalk()
        self._lots = theta_of(problem.seen_qualities)
        self._wanted = problem.required_quantiles(1)
        if width is not None:
            from asplan_gui.core.plans.variables.oc.region import offset_for_fraction

            self._lots = width - offset_for_fraction(np.log(problem.seen_qualities), width)
        if given.has_range:
            plain = replace(given, gauge_ratio=None, lsl=None if given.has_band else given.lsl)
            stage = StageBatch(*floats([[single.n], [single.k], [single.k]]))
            self._wanted = floats(
                ndtri(exact_model(plain).acceptance((stage,), problem.seen_qualities, _SIGNS)[0])
            )
        good, bad = self._lots.tolist()
        growth = (KnownSigma if given.sigma_known else UnknownSigma).variance_growth
        self._induction = Induction(self._walk, growth, good, bad, width or math.inf)

    def sequential(self, first: int, most: int) -> Stages:
        """The stages, or none if no printable plan meets both risks."""

        def spaced(every: int) -> Sizes:
            return (*range(first, most - every + 1, every), most)

        # A plan that looks only at every few readings is quicker. Its multipliers differ a little,
        # in proportion to the readings skipped, so two such plans point to those of the full one.
        # Few lots get past the usual last stage, so further stages do not widen the spacing.
        span = min(most, math.ceil(USUAL_MOST * (self._single.n + 1))) - first
        wide, narrow = (max(span // count, 1) for count in _STEERING_STAGES)
        with progress.part(0, 0.2):
            steered = self._solve(spaced(wide), self._start)
            onward = np.zeros(2)
            if narrow < wide:
                closer = self._trial(spaced(narrow), steered.log_multipliers, steered.theta)
                change = closer.log_multipliers - steered.log_multipliers
                onward += change * (narrow - 1) / (wide - narrow)
                if abs(closer.theta - steered.theta) < 2 * _PEAK_TOLERANCE * np.ptp(self._lots):
                    steered = replace(closer, theta=steered.theta)
                else:
                    steered = self._solve(closer.sizes, closer)
            if self._problem.specification.has_band:
                onward += self._allowance_for_band(steered)
        self._inductions, self._usual_inductions = 0, _USUAL_PRINTINGS
        with progress.part(0.2, 1):
            return self._printable(
                _Trial(spaced(1), steered.log_multipliers + onward, steered.theta)
            )

    def multiple(self, count: int) -> Stages:
        """As `sequential`. All samples but the first are of one size."""
        best = self._solve(self._usual_sizes(count), self._start)
        solved, step = {best.sizes}, max(round(_FIRST_STEP * self._single.n), 1)
        for _ in range(_SIZE_ROUNDS):
            rivals = (each for each in self._neighbours(best.sizes, step) if each not in solved)
            trials = (self._trial(each, best.log_multipliers, best.theta) for each in rivals)
            rival = min(trials, key=lambda trial: trial.asn, default=None)
            if rival is not None and rival.asn < best.asn * (1 - _LEAST_GAIN):
                solved.add(rival.sizes)
                best = min(best, self._solve(rival.sizes, rival), key=lambda trial: trial.asn)
            elif (step := step // 2) < max(_LAST_STEP * self._single.n, 1):
                break
        return self._printable(best)

    def _allowance_for_band(self, solved: _Trial) -> Floats:
        """How far the multipliers must move for the worst split to meet both risks."""
        boundaries = self._induced(solved.sizes, solved.log_multipliers, solved.theta)
        stages = self._rounded(boundaries, self._unable_to_reject(boundaries))
        rough = exact_model(self._problem.specification, ROUGH)
        return self._solver.step(self._margins(rough, stages))

    def _unable_to_reject(self, boundaries: Boundaries) -> set[int]:
        return {n for n, _, k in zip(*boundaries, strict=True) if k < self._problem.k_range[0]}

    def _usual_sizes(self, count: int) -> Sizes:
        n, origin = self._single.n, self._problem.origin
        share, total = (base + more / count for base, more in _USUAL_SHARES[origin.criterion])
        first = round(n * (total / count if origin.equal_sizes else share))
        first = min(max(first, self._problem.least_n), MAX_N)
        later = min(max(round((n * total - first) / (count - 1)), 1), MAX_N)
        if origin.equal_sizes:
            first = later = max(first, int(n / count) + 1)
        return _evenly(first, max(later, int((n - first) / (count - 1)) + 1), count)

    @property
    def _start(self) -> _Trial:
        """Starting multipliers: a little below the single plan's cost in items per unit of risk."""
        (good, bad), (high, low) = self._lots, self._wanted
        slopes = (
            2 * self._single.n / (high - low) * math.sqrt(2 * math.pi) * np.exp(self._wanted**2 / 2)
        )
        worst = self._problem.origin.criterion is Criterion.MAX_ASN
        theta = (high * bad - low * good) / (high - low) if worst else good
        return _Trial(
            (),
            np.log(slopes * (0.85 if worst else floats([0.4, 0.8]))),
            float(np.clip(theta, bad, good)),
        )

    def _solve(self, sizes: Sizes, near: _Trial) -> _Trial:
        """The multipliers at which these sizes meet both risks. The ASN is infinite if none do."""
        trials = [near]

        def margins_at(log_multipliers: Floats, theta: float) -> Floats:
            trials.append(self._trial(sizes, log_multipliers, theta))
            return trials[-1].margins

        for _ in range(_PEAK_ROUNDS):
            start = trials[-1]
            at_theta = partial(margins_at, theta=start.theta)
            if not self._solver.solve(
                at_theta, start.log_multipliers, _STEERING_TOLERANCE, _STEERING_TRIES
            ):
                return replace(trials[-1], asn=math.inf)
            moved = (trials[-1].theta - start.theta) / np.ptp(self._lots)
            if abs(moved) < _PEAK_TOLERANCE:
                break
            step = self._solver.step(_SIGNS * _MARGIN_BY_PEAK * moved * np.ptp(self._wanted))
            trials.append(replace(trials[-1], log_multipliers=trials[-1].log_multipliers + step))
        return replace(trials[-1], theta=start.theta)

    def _trial(self, sizes: Sizes, log_multipliers: Floats, theta: float) -> _Trial:
        boundaries, (good, bad) = self._induced(sizes, log_multipliers, theta), self._lots
        width = (good - bad) / 10
        lots = np.append(self._lots, theta + width * floats([-1, 0, 1]))
        stops = one_index.stops(self._walk, boundaries, lots, COARSE)
        asn, _, below, here, above = stops.asn(boundaries)
        if self._problem.origin.criterion is Criterion.MAX_ASN:
            slope, bulge = (above - below) / 2, 2 * here - below - above
            shift = slope / max(bulge, abs(slope) / 3, 1e-12)
            # The peak moves away from the θ whose ASN is minimised, so go only part of the way.
            asn = here + shift * (slope - bulge * shift / 2)
            theta = float(np.clip(theta + 0.8 * shift * width, bad, good))
        margins = _SIGNS * (ndtri(stops.pa[:2].clip(1e-12, 1 - 1e-12)) - self._wanted)
        step = self._solver.step(margins)
        # Value the spare risk at its multiplier, taken half-way through the step that spends it.
        spare = _SIGNS * (stops.pa[:2] - ndtr(self._wanted))
        asn -= np.exp(log_multipliers + step / 2) @ spare
        return _Trial(sizes, log_multipliers + step, theta, float(asn), floats(margins))

    def _neighbours(self, sizes: Sizes, step: int) -> Iterator[Sizes]:
        equal = self._problem.origin.equal_sizes
        # The later samples all change by the same number of items.
        later_step = max(round(step / math.sqrt(len(sizes) - 2)), 1)
        moves = product((-step, 0, step), (-later_step, 0, later_step))
        for one, other in [(-later_step,) * 2, (later_step,) * 2] if equal else moves:
            first, later = sizes[0] + one, sizes[1] - sizes[0] + other
            if (one or other) and self._problem.least_n <= first <= MAX_N and 1 <= later <= MAX_N:
                moved = _evenly(first, later, len(sizes))
                # No rule on N readings discriminates better than the single plan of N.
                if moved[0] < self._single.n < moved[-1]:
                    yield moved

    def _induced(self, sizes: Sizes, log_multipliers: Floats, theta: float) -> Boundaries:
        """The boundaries from backward induction, up to the first stage that always decides."""
        self._inductions += 1
        progress.report(self._inductions / (self._inductions + self._usual_inductions))
        producer, consumer = np.exp(log_multipliers).tolist()
        accept, reject = self._induction.solve(sizes, Multipliers(producer, consumer, theta))
        sizes = sizes[: int((accept == reject).argmax()) + 1]
        constants = (list(map(self._walk.to_constant, sizes, x.tolist())) for x in (accept, reject))
        return Boundaries.of(sizes, *constants)

    def _printable(self, solved: _Trial) -> Stages:
        """Move the multipliers until the printed digits clear both risks on the exact curve."""
        tried: list[_Printed] = []
        unable_to_reject: set[int] | None = None
        exact = self._problem.model

        def margins_at(log_multipliers: Floats, model: OCModel = exact) -> Floats:
            nonlocal unable_to_reject
            boundaries = self._induced(solved.sizes, log_multipliers, solved.theta)
            if unable_to_reject is None:
                unable_to_reject = self._unable_to_reject(boundaries)
            stages = self._rounded(boundaries, unable_to_reject)
            tried.append(_Printed(stages, log_multipliers, self._margins(model, stages)))
            return tried[-1].margins - aim

        aim, start = _SPARE_MARGIN / 2, solved.log_multipliers
        if len(solved.sizes) > MOST_MULTIPLE_STAGES and not self._problem.specification.has_band:
            # A coarse curve takes the long steps, so that the first exact one usually passes.
            # A band has none that is close enough.
            coarse = partial(margins_at, model=exact_model(self._problem.specification, COARSE))
            self._solver.solve(coarse, start, _STEERING_TOLERANCE, _STEERING_TRIES)
            start = tried[-1].log_multipliers + self._solver.step(tried[-1].margins - aim)
            tried.clear()
        self._solver.solve(margins_at, start, _STEERING_TOLERANCE, _STEERING_TRIES)
        for number in range(1, _PRINTING_TRIES):
            best = min(tried, key=lambda each: each.spare)
            # Rounding errors are erratic, so allow more spare margin after each failed try.
            if best.spare < 4 * aim * (1 + number):
                break
            aim *= 1.6 if number > 2 and math.isinf(best.spare) else 1
            last = tried[-1]
            step = self._solver.step(last.margins - aim)
            self._solver.learn(step, margins_at(last.log_multipliers + step) + aim - last.margins)
        best = min(tried, key=lambda each: each.spare)
        return best.stages if math.isfinite(best.spare) and len(best.stages) > 1 else ()

    def _margins(self, model: OCModel, stages: Stages) -> Floats:
        problem = self._problem
        pa = model.acceptance(batch_of(stages), problem.qualities, floats([LEAST, GREATEST]))
        wanted = problem.required_quantiles(len(stages))
        return floats(_SIGNS * (ndtri(pa[0].clip(1e-12, 1 - 1e-12)) - wanted))

    def _rounded(self, boundaries: Boundaries, unable_to_reject: set[int]) -> Stages:
        """Round the constants.

        The combined rule needs k > 0, so a lower k is raised or left out.
        """
        walk, least = self._walk, self._problem.k_range[0]
        n, k = boundaries.sizes[-1], boundaries.accept[-1]
        x = walk.from_constant(n, k)
        decimals = next(
            (
                d
                for d in DECIMALS
                if walk.from_constant(n, k + 10.0**-d / 2) - x < _ROUNDING * walk.deviation(n, x)
            ),
            DECIMALS[-1],
        )

        def digits(k: float) -> Decimal:
            return printed(max(k, least), decimals) if math.isfinite(k) else Decimal(k)

        stages = []
        for before, n, accept, reject in zip((0, *boundaries.sizes), *boundaries, strict=False):
            never = n in unable_to_reject and reject < accept
            stages.append(Stage(n - before, digits(accept), digits(-math.inf if never else reject)))
            if stages[-1].k_accept == stages[-1].k_reject:
                break
        # A double plan cannot have n2 = 1 or lack a constant, so add a third, unreachable stage.
        lacks = not (stages[0].k_accept - stages[0].k_reject).is_finite()
        return tuple(stages + stages[1:] * (len(stages) == 2 and (stages[1].n == 1 or lacks)))


def _evenly(first: int, later: int, count: int) -> Sizes:
    return tuple(range(first, first + count * later, later))
