"""The exhaustive search for the double plan by attributes with the least ASN."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from asplan_gui.core import progress
from asplan_gui.core.arrays import Floats, floats
from asplan_gui.core.model.origin import Criterion, Origin
from asplan_gui.core.model.plan import MAX_N
from asplan_gui.core.model.requirement import Requirement
from asplan_gui.core.plans.attributes.counts import CLEAR, CountModel, Population
from asplan_gui.core.plans.attributes.plan import AttributesStage, AttributesStages

_AT_ONCE = 400


class SinglePlan(NamedTuple):
    """The smallest single plan, which bounds every other search."""

    n: int
    accept: int


@dataclass(frozen=True)
class DoubleSearch:
    """Every feasible first stage, in order of a bound on its ASN. `slack` is added to each risk."""

    model: CountModel
    wanted: Requirement
    origin: Origin
    slack: float

    def best(self, single: SinglePlan) -> AttributesStages:
        """The stages with the least ASN, or () if no double plan beats the single plan."""
        n1, accept, reject = firsts = self._first_stages(single)
        if self.origin.criterion is Criterion.MAX_ASN:
            goes_on = self.model.most_going_on(n1, accept, reject)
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
        return self.model.lots(float(self.model.attainable(self.wanted.aql, at_least=False)))

    @property
    def _bad(self) -> Population:
        return self.model.lots(float(self.model.attainable(self.wanted.rql, at_least=True)))

    @property
    def _risks(self) -> tuple[float, float]:
        return float(self.wanted.alpha) + self.slack, float(self.wanted.beta) + self.slack

    def _first_stages(self, single: SinglePlan) -> Floats:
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
        return floats([size + 1, low, high + 1])[:, high <= self.model.most_per_item * (size + 1)]

    def _least_total(self, single: SinglePlan) -> float:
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
