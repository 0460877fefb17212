"""The smallest single plan by attributes, and the double plan with the least ASN, both exact."""

from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction
from itertools import count

import numpy as np

from asplan_gui.core import progress
from asplan_gui.core.arrays import Floats, floats
from asplan_gui.core.errors import Fault, RefusalError
from asplan_gui.core.model.origin import Criterion, Method, Origin
from asplan_gui.core.model.plan import MAX_N
from asplan_gui.core.model.requirement import Claim, Requirement
from asplan_gui.core.model.shape import DOUBLE, Shape
from asplan_gui.core.model.specification import Specification
from asplan_gui.core.plans.attributes.counts import (
    CLEAR,
    Population,
    accepts,
    attainable,
    most_going_on,
    population,
)
from asplan_gui.core.plans.attributes.plan import (
    AttributesPlan,
    AttributesStage,
    AttributesStages,
    check_lot_size,
)
from asplan_gui.core.plans.summary import Summary, summarise

# The search for a double plan grows as the fourth power of the single plan's acceptance number.
_MOST_ACCEPTED, _MOST_ACCEPTED_IN_A_FINITE_LOT = 30, 22
_AT_ONCE = 400


def design_attributes(
    wanted: Requirement, specification: Specification, shape: Shape, origin: Origin
) -> Summary:
    """Design an attributes plan. Zero acceptance meets only β; the summary gives the true α."""
    size = origin.lot_size
    if size is not None:
        check_lot_size(size)
    single_origin = replace(origin, criterion=Criterion.MAX_ASN, equal_sizes=False)
    for accept in count():
        progress.checkpoint()
        if (n := least_sample(accept, wanted.rql, wanted.beta, size)) is None:
            raise RefusalError(Fault.COUNT_TOO_LARGE, "rql", most=MAX_N)
        single = AttributesPlan(
            (AttributesStage(n, accept, accept + 1),), specification, wanted, single_origin
        )
        if origin.method is Method.ZERO_ACCEPTANCE or _meets_both(single):
            break
    plan = single
    if shape == DOUBLE:
        if accept > (most := _MOST_ACCEPTED_IN_A_FINITE_LOT if size else _MOST_ACCEPTED):
            raise RefusalError(Fault.DOUBLE_TOO_LARGE, "rql", count=accept, most=most)
        # A risk may be met exactly, as in a small lot. So the search first allows it.
        for cause in (CLEAR, -CLEAR):
            stages = _DoubleSearch(wanted, origin, cause).best(single.stages[0])
            if stages and _meets_both(
                double := AttributesPlan(stages, specification, wanted, origin)
            ):
                plan = double
                break
    return replace(summarise(plan), single_n=single.stages[0].n)


def attributes_claim(
    claim: Claim, specification: Specification, accept: int, lot_size: int | None
) -> AttributesPlan:
    """The smallest attributes plan for the claim, with the acceptance number `accept`."""
    if lot_size is not None:
        check_lot_size(lot_size)
    if (n := least_sample(accept, claim.quality, claim.risk, lot_size)) is None:
        raise RefusalError(
            Fault.CLAIM_TOO_STRONG, "reliability", most=min(lot_size or MAX_N, MAX_N)
        )
    origin = Origin(Method.CLAIM, lot_size=lot_size, claim=claim)
    return AttributesPlan((AttributesStage(n, accept, accept + 1),), specification, origin=origin)


def least_sample(accept: int, quality: Decimal, risk: Decimal, lot_size: int | None) -> int | None:
    """The least n that accepts lots of `quality` with chance ≤ `risk`, or None if too large."""
    p, origin = attainable(quality, lot_size, at_least=True), Origin(lot_size=lot_size)

    def protects(n: int) -> bool:
        return accepts(
            AttributesPlan((AttributesStage(n, accept, accept + 1),), origin=origin), p, risk
        ) <= Fraction(risk)

    fails, holds = accept, min(lot_size or MAX_N, MAX_N)
    if holds <= fails or not protects(holds):
        return None
    while holds - fails > 1:
        middle = (fails + holds) // 2
        fails, holds = (fails, middle) if protects(middle) else (middle, holds)
    return holds


def _meets_both(plan: AttributesPlan) -> bool:
    risks = plan.oc.risks()
    return risks is not None and risks.met


@dataclass(frozen=True)
class _DoubleSearch:
    """The search for a double plan: every feasible first stage, in order of a bound on its ASN."""

    wanted: Requirement
    origin: Origin
    cause: float

    def best(self, single: AttributesStage) -> AttributesStages:
        """The stages with the least ASN, or () if no double plan beats the single plan."""
        n1, accept, reject = firsts = self._first_stages(single)
        if self.origin.criterion is Criterion.MAX_ASN:
            goes_on = most_going_on(n1, accept, reject, self.origin.lot_size)
        else:
            goes_on = self._good.at_most(reject - 1, n1) - self._good.at_most(accept, n1)
        bounds = n1 + np.maximum(self._least_total(single) - n1, 1) * goes_on
        order, least_asn, stages = (
            np.argsort(bounds, kind="stable"),
            float(single.n),
            tuple[AttributesStage, ...](),
        )
        for at in range(0, len(order), _AT_ONCE):
            rows = order[at : at + _AT_ONCE]
            if not len(rows := rows[bounds[rows] < least_asn]):
                break
            progress.report(at / np.count_nonzero(bounds < least_asn))
            found = self._completed(firsts[:, rows], goes_on[rows], least_asn)
            least_asn, stages = found or (least_asn, stages)
        return stages

    @property
    def _good(self) -> Population:
        size = self.origin.lot_size
        return population(float(attainable(self.wanted.aql, size, at_least=False)), size)

    @property
    def _bad(self) -> Population:
        size = self.origin.lot_size
        return population(float(attainable(self.wanted.rql, size, at_least=True)), size)

    @property
    def _risks(self) -> tuple[float, float]:
        return float(self.wanted.alpha) + self.cause, float(self.wanted.beta) + self.cause

    def _first_stages(self, single: AttributesStage) -> Floats:
        """Rows of n1, Ac1 and Re1, for the first stages that alone break neither risk."""
        (alpha, beta), n = self._risks, np.arange(1.0, single.n)[:, None]
        counts = np.arange(2 * single.accept + 4.0)
        may_accept = self._bad.at_most(counts, n) <= beta
        passes_good = self._good.at_most(counts, n)
        # Past the count that a good lot hardly ever reaches, rejecting later gains nothing.
        may_go_on = (passes_good >= 1 - alpha) & (
            passes_good - self._good.exactly(counts, n) < 1 - alpha * 1e-4
        )
        size, low, high = np.nonzero(
            may_accept[:, :, None] & may_go_on[:, None, :] & (counts[:, None] < counts)
        )
        return floats([size + 1, low, high + 1])[:, high <= size + 1]

    def _least_total(self, single: AttributesStage) -> float:
        """A lower bound on n1 + n2: the least n at which a randomised test meets both risks."""
        (alpha, beta), n = self._risks, np.arange(1.0, single.n + 1)[:, None]
        counts = np.arange(single.accept + 2.0)
        bad, good = self._bad.exactly(counts, n), self._good.exactly(counts, n)
        shares = ((beta - np.cumsum(bad, axis=1) + bad) / np.maximum(bad, 1e-300)).clip(0, 1)
        return float(n[((shares * good).sum(axis=1) >= 1 - alpha - CLEAR).argmax(), 0])

    def _completed(
        self, firsts: Floats, goes_on: Floats, to_beat: float
    ) -> tuple[float, AttributesStages] | None:
        """The least ASN and its stages among these first stages, or None if not below `to_beat`.

        A greater Ac2 needs a greater n2, so the first Ac2 that meets both risks is the best.
        """
        (alpha, beta), best = self._risks, None
        rows = np.vstack([firsts, goes_on, firsts[2] - 1, np.zeros(len(goes_on))])
        while rows.size:
            n1, _, _, goes_on, _, fails = rows
            holds = np.minimum(
                np.ceil((to_beat - n1) / np.maximum(goes_on, 1e-9) - 1 - 1e-9), MAX_N
            )
            holds = np.minimum(holds, (self.origin.lot_size or np.inf) - n1)
            if self.origin.equal_sizes:
                holds, fails = np.where(holds >= n1, n1, 0), n1 - 1
            alive = (holds > fails) & (
                self._accepted(self._bad, rows, np.maximum(holds, 1)) <= beta
            )
            rows, holds, fails = rows[:, alive], holds[alive], fails[alive]
            while (holds - fails).max(initial=0) > 1:
                middle = np.ceil((fails + holds) / 2)
                protects = self._accepted(self._bad, rows, middle) <= beta
                fails, holds = np.where(protects, fails, middle), np.where(protects, middle, holds)
            serves = self._accepted(self._good, rows, holds) >= 1 - alpha
            asn = np.where(serves, rows[0] + holds * rows[3], np.inf)
            if asn.min(initial=np.inf) < to_beat:
                at, to_beat = int(asn.argmin()), float(asn.min())
                size, accept, reject, _, final, _ = (round(each) for each in rows[:, at])
                best = (
                    to_beat,
                    (
                        AttributesStage(size, accept, reject),
                        AttributesStage(round(holds[at]), final, final + 1),
                    ),
                )
            rows[4] += 1
            rows[5] = fails
            rows = rows[:, ~serves]
        return best

    def _accepted(self, lots: Population, rows: Floats, n2: Floats) -> Floats:
        progress.checkpoint()
        n1, accept, reject, _, last, _ = rows[:, :, None]
        counts = accept + np.arange(1, (reject - accept).max(initial=1))
        later = lots.exactly(counts, n1) * lots.after(counts, n1).at_most(
            last - counts, n2[:, None]
        )
        return floats(lots.at_most(accept, n1)[:, 0] + (later * (counts < reject)).sum(axis=1))
