"""The smallest single and the cheapest double plan that keep both risks at every offset.

A few lots steer the search. The constants are then set on the lots that give the printed risks.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from decimal import ROUND_CEILING, Decimal
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy.special import bdtrik, ndtr, ndtri

from asplan_gui.core import progress
from asplan_gui.core.arrays import Floats, floats
from asplan_gui.core.errors import Fault, RefusalError
from asplan_gui.core.model.origin import Criterion, Method, Origin
from asplan_gui.core.model.plan import MAX_N, check_size
from asplan_gui.core.model.requirement import Claim, Requirement
from asplan_gui.core.model.shape import DOUBLE, Shape
from asplan_gui.core.model.specification import Specification
from asplan_gui.core.plans.attributes.equivalent import attributes_plan
from asplan_gui.core.plans.summary import Summary, summarise
from asplan_gui.core.plans.variables.plan import VariablesPlan
from asplan_gui.core.plans.variables.stages import (
    MIN_N,
    Stages,
    double_stages,
    single_stage,
    with_correction,
)
from asplan_gui.core.plans.variables.zero_bounded.samples import Values, lots_for, samples, sums

LEAST_RISK = Decimal("0.005")
_STEERING_LOTS = 2**14
# Rounding in single precision may move a lot or two across a constant.
_SPARE_LOTS = 3
_CORRECTIONS = floats([*range(0, 200, 5), *range(200, 500, 25), *range(500, 2001, 100)]) / 100
_LAST_DIGIT = Decimal("0.0001")
# The first sample, and both together, as shares of the single plan's n.
_FIRST_SHARES = {Criterion.MAX_ASN: (0.55, 0.65, 0.75), Criterion.AQL_ASN: (0.35, 0.45, 0.55)}
_TOTAL_SHARES, _EQUAL_SHARES = (1.1, 1.2, 1.35), (0.54, 0.57, 0.6, 0.65)
_STEPS_EACH_WAY = 12


class _Room(NamedTuple):
    """With this correction, both risks hold for any k from `least` to `most`."""

    correction: float
    least: float
    most: float

    @property
    def width(self) -> float:
        return self.most - self.least - 2 * float(_LAST_DIGIT)


class _Double(NamedTuple):
    asn: float
    sizes: tuple[int, int]
    # kr1, ka and kr2.
    constants: tuple[float, ...]


def design_zero_bounded(
    wanted: Requirement, specification: Specification, shape: Shape, origin: Origin
) -> Summary:
    """The best plan. If counting takes no more items, the summary has that plan too."""
    _check_risks(alpha=wanted.alpha, beta=wanted.beta)
    with progress.part(0, 0.4 if shape == DOUBLE else 0.9):
        n, room = _smallest_single(wanted)
    stages, made = single_stage(n, _digits((room.least + room.most) / 2)), Origin(Method.EXACT)
    if shape == DOUBLE:
        with progress.part(0.4, 0.9):
            stages = _cheapest_double(wanted, origin, n, room) or stages
    stages = with_correction(stages, _digits(room.correction).normalize())
    with progress.part(0.9, 1):
        plan = VariablesPlan(stages, specification, wanted, origin if stages[1:] else made)
        summary = summarise(plan)
    counted = attributes_plan(*map(float, vars(wanted).values()))
    return replace(summary, single_n=n, by_attributes=counted if counted[0] <= n else None)


def zero_bounded_claim(claim: Claim, specification: Specification, n: int) -> VariablesPlan:
    """The least k for n readings, with the correction that is kindest to much better lots."""
    _check_risks(confidence=claim.risk)
    quality, lots = float(claim.quality), lots_for(check_size(n, MIN_N))
    room = _room(lots, n, (quality / 10, quality), (0.05, float(claim.risk)))
    k = Decimal(room.least).quantize(_LAST_DIGIT, ROUND_CEILING)
    stages = with_correction(single_stage(n, k), _digits(room.correction).normalize())
    return VariablesPlan(stages, specification, origin=Origin(Method.CLAIM, claim=claim))


def _check_risks(**risks: Decimal) -> None:
    for name, risk in risks.items():
        if risk < LEAST_RISK:
            raise RefusalError(Fault.RISK_TOO_SMALL_TO_SIMULATE, name, least=LEAST_RISK)


def _digits(k: float) -> Decimal:
    return Decimal(f"{k:.4f}")


def _allowed(risk: float, readings: int) -> float:
    """The share of simulated lots that may go wrong, for the 99.9% bound to meet the risk."""
    lots = lots_for(readings)
    return (math.floor(bdtrik(0.001, lots, risk)) - _SPARE_LOTS) / lots


@lru_cache(maxsize=32)
def _smallest_single(wanted: Requirement) -> tuple[int, _Room]:
    aql, rql, alpha, beta = map(float, vars(wanted).values())
    good, bad, spread = -ndtri(aql), -ndtri(rql), -ndtri(alpha) - ndtri(beta)
    as_normal = (spread / (good - bad)) ** 2 * (1 + ((good + bad) / 2) ** 2 / 2)
    if as_normal > MAX_N / 2:
        raise RefusalError(Fault.ZERO_BOUNDED_TOO_LARGE, "rql", most=MAX_N)
    # The room for k grows by about this much as 1/√n falls by 1.
    slope = 1.5 * (good - bad) * math.sqrt(as_normal)
    with progress.part(0, 0.2):
        rough, room = _least_n(
            lambda n: _room(_STEERING_LOTS, n, (aql, rql), (alpha, beta)),
            1.7 * as_normal,
            slope,
            0.03,
        )
    with progress.part(0.2, 0.7):
        # Every size that is tried then only adds items to these.
        sums(lots_for(rough), max(int(0.95 * rough) - 1, 1))
    with progress.part(1, 1):
        near = room.correction
        return _least_n(
            lambda n: _room(lots_for(n), n, (aql, rql), (alpha, beta), near), rough, slope, 0.003
        )


def _least_n(
    room_of: Callable[[int], _Room], start: float, slope: float, tolerance: float
) -> tuple[int, _Room]:
    """The least size with room for a k, to within a share `tolerance` of it."""
    fails, holds, n = MIN_N - 1, MAX_N + 1, min(max(round(start), MIN_N), MAX_N)
    rooms = {}
    while holds - fails > max(tolerance * fails, 1):
        rooms[n] = room = room_of(n)
        fails, holds = (fails, n) if room.width >= 0 else (n, holds)
        aim = max(n**-0.5 + room.width / slope, (3 * n) ** -0.5) ** -2
        # Each step goes at least the tolerance, and towards the middle if the aim has failed often.
        step = max(int(tolerance * n), 1)
        n = math.ceil(min(aim, n - step) if room.width >= 0 else max(aim, n + step))
        n = (fails + holds) // 2 if len(rooms) > 6 and holds <= MAX_N else n
        n = min(max(n, fails + 1), holds - 1)
    if holds > MAX_N:
        raise RefusalError(Fault.ZERO_BOUNDED_TOO_LARGE, "rql", most=MAX_N)
    return holds, rooms[holds]


def _room(
    lots: int,
    n: int,
    qualities: tuple[float, float],
    risks: tuple[float, float],
    near: float | None = None,
) -> _Room:
    """The correction that leaves the most room for k. With `near`, only those close to it."""
    ranks = [int(_allowed(risk, n) * lots) for risk in risks]
    corrections = _CORRECTIONS
    if near is not None:
        at = int(np.abs(corrections - near).argmin())
        corrections = corrections[max(at - 3, 0) : at + 4]
    # For each side: Q without its correction, and (s/mean)³, signed so that low values go wrong.
    tails: tuple[list[tuple[Values, Values]], ...] = ([], [])
    for each in samples(lots, n):
        cubes = each.cubes
        for side, sign in enumerate((1, -1)):
            q, c = sign * each.q(qualities[side], 0), sign * cubes
            if near is not None:
                # The lots that could set the constant, which are a small share of all.
                small, large = map(float, corrections[[0, -1]][::sign])
                lowest, highest = q - large * c, q[:8192] - small * c[:8192]
                kept = lowest <= np.quantile(highest, min(1.2 * risks[side] + 0.004, 1))
                q, c = (q[kept], c[kept]) if kept.sum() > ranks[side] else (q, c)
            tails[side].append((q, c))

    @lru_cache
    def room(at: int) -> _Room:
        a = float(corrections[at])
        most, least = (
            min(float(np.partition(q - a * c, rank)[rank]) for q, c in tail)
            for tail, rank in zip(tails, ranks, strict=True)
        )
        return _Room(a, -least, most)

    low, high = 0, len(corrections) - 1
    while low < high:
        progress.checkpoint()
        middle = (low + high) // 2
        low, high = (
            (middle + 1, high) if room(middle + 1).width > room(middle).width else (low, middle)
        )
    return room(low)


def _cheapest_double(wanted: Requirement, origin: Origin, n: int, room: _Room) -> Stages:
    """The stages, or none if no double plan was found that takes fewer items than n."""
    sizes = {
        (first := max(round(n * share), MIN_N), max(round(n * total) - first, MIN_N))
        for share in _FIRST_SHARES[origin.criterion]
        for total in _TOTAL_SHARES
    }
    if origin.equal_sizes:
        sizes = {(max(round(n * share), MIN_N),) * 2 for share in _EQUAL_SHARES}
    k, trials = (room.least + room.most) / 2, []
    for at, each in enumerate(sorted(sizes)):
        spread = 1.3 * math.sqrt((1 + k * k / 2) / each[0])
        start = _Double(math.inf, each, (k - 0.6 * spread, k + 0.8 * spread, k))
        with progress.part(0.4 * at / len(sizes), 0.4 * (at + 1) / len(sizes)):
            found = _best_near(start, spread / 8, _STEERING_LOTS, wanted, origin, room.correction)
        trials.append((found, spread))
    for rough, spread in sorted(trials)[:3]:
        with progress.part(0.4, 1):
            lots = lots_for(sum(rough.sizes))
            best = _best_near(rough, spread / 24, lots, wanted, origin, room.correction)
        if best.asn < n:
            return double_stages(*best.sizes, *map(_digits, best.constants))
    return ()


def _best_near(
    start: _Double, step: float, lots: int, wanted: Requirement, origin: Origin, correction: float
) -> _Double:
    """Try every set of constants on a lattice around `start`, by counting the lots in cells."""
    aql, rql, alpha, beta = map(float, vars(wanted).values())
    (n1, n2), around = start.sizes, np.arange(-_STEPS_EACH_WAY, _STEPS_EACH_WAY + 1)
    step, fine = (max(round(each, 4), 1e-4) for each in (step, step / 4))
    reject, accept = (round(k / step) + around for k in start.constants[:2])
    last = round(start.constants[2] / fine) + np.arange(2 * around[0], 2 * around[-1] + 1)
    low = min(reject[0], accept[0])
    count, reject, accept = (
        max(reject[-1], accept[-1]) - low + 2,
        reject - low + 1,
        accept - low + 1,
    )

    def cells(index: Values, size: float, first: int, many: int) -> Values:
        return np.asarray((np.floor(index / size) - (first - 1)).clip(0, many - 1), np.intp)

    def at_least(counts: Floats, axis: int = 0) -> Floats:
        return floats(np.flip(np.flip(counts, axis).cumsum(axis), axis))

    meets = np.broadcast_to((reject[:, None] < accept)[..., None], (*2 * around.shape, len(last)))
    goes_on = np.zeros(meets.shape[:2])
    worst = origin.criterion is Criterion.MAX_ASN
    costed = ndtr(np.linspace(ndtri(aql), ndtri(rql), 7)) if worst else [aql]
    for one, both in zip(samples(lots, n1), samples(lots, n1 + n2), strict=True):
        for p, risk, sign in ((aql, alpha, -1), (rql, beta, 1)):
            cell = cells(one.q(p, correction), step, low, count) * (len(last) + 1)
            cell += cells(both.q(p, correction), fine, last[0], len(last) + 1)
            counts = np.bincount(cell, minlength=count * (len(last) + 1)).reshape(count, -1)
            above = at_least(at_least(floats(counts)), 1) / lots
            pa = above[accept, :1] + above[reject, None, 1:] - above[accept, 1:]
            meets = meets & ((pa if sign > 0 else 1 - pa) <= _allowed(risk, n1 + n2))
        few = one._replace(mean=one.mean[:_STEERING_LOTS], s=one.s[:_STEERING_LOTS])
        for p in costed:
            cell = cells(few.q(p, correction), step, low, count)
            above = at_least(floats(np.bincount(cell, minlength=count))) / len(cell)
            goes_on = np.maximum(goes_on, above[reject, None] - above[accept])
    asn = np.where(meets.any(axis=2), n1 + n2 * goes_on, np.inf)
    row, column = np.unravel_index(asn.argmin(), asn.shape)
    if math.isinf(asn[row, column]):
        return start._replace(asn=math.inf)
    pooled = last[meets[row, column]]
    first = ((each + low - 1) * step for each in (reject[row], accept[column]))
    return _Double(float(asn[row, column]), start.sizes, (*first, pooled[len(pooled) // 2] * fine))
