"""The search for a multiple or a sequential plan by attributes. docs/method.md has the method.

For given sizes and Lagrange multipliers, backward induction gives the best Ac and Re at once.
Differential evolution looks for the sizes and multipliers whose plan meets both risks with the
least ASN, and then the plans near it are tried. Arrays have an axis for the stages, the
candidate plans and the counts, in that order.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from asplan_gui.core.arrays import Floats, floats
from asplan_gui.core.errors import Fault, RefusalError
from asplan_gui.core.model.origin import Criterion, Origin
from asplan_gui.core.model.plan import MAX_N, check_size
from asplan_gui.core.model.requirement import Requirement
from asplan_gui.core.model.shape import USUAL_MOST, Shape
from asplan_gui.core.plans.attributes.counts import CountModel
from asplan_gui.core.plans.attributes.double import SinglePlan
from asplan_gui.core.plans.attributes.evolution import Niches, evolve, evolve_near
from asplan_gui.core.plans.attributes.plan import MOST_SEQUENTIAL, AttributesStage, AttributesStages

Counts = NDArray[np.int64]
# Each multiplier is the single plan's n over its risk, times a factor between e^-5 and e^1.5.
_LOG_FACTORS = (-5.0, 1.5)
# The ASN is compared at these qualities, on a scale on which the AQL is 0 and the RQL is 1.
_PLACES = np.linspace(-0.4, 1.0, 8)
_GOOD, _BAD = 2, 7
# Induction takes the two multipliers, and the place at which the ASN is to be low.
_OF_INDUCTION = [_LOG_FACTORS, _LOG_FACTORS, (0.0, float(_BAD))]
_GENERATIONS, _MOST_WORK, _MOST_USEFUL = 30, 100_000, 4


class _Tables(NamedTuple):
    """The chances of some plans' samples.

    `steps` is the chance of each count in a stage's own sample, at a quality that serves as the
    reference. `ratios` turn a chance there into the chance at each of `_PLACES`, their last axis.
    """

    sizes: Counts
    steps: Floats
    ratios: Floats


class MultistageSearch:
    """`slack` is added to each risk."""

    def __init__(
        self,
        model: CountModel,
        wanted: Requirement,
        origin: Origin,
        single: SinglePlan,
        slack: float,
    ) -> None:
        self._model, self._origin, self._single = model, origin, single
        self._risks = floats([float(wanted.alpha), float(wanted.beta)]) + slack
        good = float(model.attainable(wanted.aql, at_least=False))
        bad = float(model.attainable(wanted.rql, at_least=True))
        # Even steps in √p, in which the spread of a count is nearly the same everywhere.
        roots = (good**0.5 + _PLACES * (bad**0.5 - good**0.5)).clip(min=0)
        self._lots = model.lots(roots**2)
        self._reference = replace(model, lot_size=None).lots((good + bad) / 2)
        self._counts = np.arange(int(1.6 * single.accept) + 5)
        self._least_asn, self._best = float(single.n), np.zeros((3, 0), dtype=np.int64)

    def best(self, shape: Shape) -> AttributesStages:
        """The stages with the least ASN that was found, or () if none beats the single plan."""
        if shape.stage_count is None:
            self._search_sequential()
        elif self._single.n > 1:
            self._search_multiple(shape.stage_count)
        return self._stages()

    def _search_sequential(self) -> None:
        n, origin = self._single.n, self._origin
        first = check_size(1 if origin.first is None else origin.first, 1, "first")
        if origin.most is not None and origin.most < first + 2:
            raise RefusalError(Fault.MOST_BELOW_FIRST, "most", first=first, most=origin.most)
        most = min(origin.most or int(USUAL_MOST * n), _MOST_USEFUL * n, origin.lot_size or MAX_N)
        if most > MOST_SEQUENTIAL:
            name = "most" if origin.most else "rql"
            raise RefusalError(Fault.SEQUENTIAL_TOO_LONG, name, size=most, most=MOST_SEQUENTIAL)
        if most < n:
            raise RefusalError(Fault.MOST_TOO_FEW, "most", most=most, n=n)
        if first >= n or most < first + 2:
            return
        self._counts = np.arange(int((self._single.accept + 2) * most / n) + 3)
        tables = self._tables(np.array([first, *[1] * (most - first)])[:, None])
        evolve(
            lambda genes: self._costs(tables, *self._induced(tables, genes)),
            _OF_INDUCTION,
            25,
            popsize=12,
        )
        if self._best.size:
            self._refine_steps(tables)

    def _refine_steps(self, tables: _Tables) -> None:
        """Move the items at which Ac and Re rise. Induction cannot reach every good plan."""
        stages = np.arange(self._best.shape[1])[:, None, None]
        rises = floats((self._best[1:, None] < self._counts[:, None]).sum(axis=2))

        def cost(genes: Floats) -> Floats:
            accept, reject = (
                (stages + 0.5 >= half.T).sum(axis=2) - 1 for half in np.split(genes, 2)
            )
            return self._costs(tables, accept, reject)

        generations = min(2 * _GENERATIONS, _MOST_WORK // (len(stages) * len(self._counts)))
        evolve_near(cost, rises.ravel(), 0.04 * self._single.n + 1, generations)

    def _search_multiple(self, count: int) -> None:
        n, is_equal = self._single.n, self._origin.equal_sizes
        first, later = (0.5, n - 0.5), (0.5, max(n * min(3 / count, 1), 1) + 0.49)
        sizes = [(0.5, min(later[1], first[1]))] if is_equal else [first, *[later] * (count - 1)]

        def tables_for(genes: Floats) -> _Tables:
            each = genes.round().clip(1, MAX_N).astype(np.int64)
            return self._tables(np.broadcast_to(each, (count, each.shape[1])))

        def induced(genes: Floats) -> Floats:
            tables = tables_for(genes[3:])
            accept, reject = self._induced(tables, genes)
            plans = floats(np.vstack([accept, reject, tables.sizes[: len(sizes)]]))
            return niches.note(plans, self._costs(tables, accept, reject))

        def given(genes: Floats) -> Floats:
            accept, reject = np.split(genes[: 2 * count].astype(np.int64), 2)
            return self._costs(tables_for(genes[2 * count :]), accept, reject)

        # Each set of Ac and Re has sizes that suit it, far from those that suit the next.
        niches = Niches(2 * count)
        evolve(induced, [*_OF_INDUCTION, *sizes], _GENERATIONS, strategy="rand1bin")
        niches.breed(given, floats([*[0.23] * (2 * count), *[0.03 * n + 0.5] * len(sizes)]))

    def _tables(self, sizes: Counts) -> _Tables:
        # Candidates share most of their sizes, so each distinct one is worked out once.
        totals, at_total = np.unique(sizes.cumsum(axis=0), return_inverse=True)
        each, at_size = np.unique(sizes, return_inverse=True)
        usual = self._reference.exactly(self._counts, totals[:, None])[..., None]
        chances = self._lots.exactly(self._counts[:, None], totals[:, None, None])
        ratios = np.divide(chances, usual, out=np.zeros_like(chances), where=usual > 1e-290)
        width = int(min(self._model.most_per_item * each[-1] + 1, len(self._counts)))
        steps = self._reference.exactly(self._counts[:width], each[:, None])
        return _Tables(sizes, steps[at_size], ratios[at_total])

    def _induced(self, tables: _Tables, genes: Floats) -> tuple[Counts, Counts]:
        """Each stage's Ac and Re, as the cheapest of accepting, rejecting and going on."""
        multipliers = np.exp(genes[:2]) * self._single.n / self._risks[:, None]
        rejecting = multipliers[0, :, None] * tables.ratios[..., _GOOD]
        accepting = multipliers[1, :, None] * tables.ratios[..., _BAD]
        peak = genes[2] if self._origin.criterion is Criterion.MAX_ASN else genes[2] * 0 + _GOOD
        weights = (1 - abs(np.arange(len(_PLACES)) - peak[:, None])).clip(min=0)
        an_item = np.einsum("sbcq,bq->sbc", tables.ratios, weights, optimize=True)
        stopping, top = np.minimum(rejecting, accepting), len(self._counts)
        going_on = np.full(stopping.shape, np.inf)
        going_on[:-1] = tables.sizes[1:, :, None] * an_item[:-1]
        # A count beyond the top rejects, which a good lot all but never reaches.
        later = np.zeros((stopping.shape[1], top + tables.steps.shape[2] - 1))
        ahead = sliding_window_view(later, tables.steps.shape[2], axis=1)
        for at in range(len(stopping) - 1, 0, -1):
            np.minimum(stopping[at], going_on[at], out=later[:, :top])
            going_on[at - 1] += np.einsum("bck,bk->bc", ahead, tables.steps[at])
        accepts = accepting < np.minimum(rejecting, going_on)
        accept = np.where(accepts, self._counts, -1).max(axis=2)
        rejects = (rejecting <= going_on) & (self._counts > accept[..., None])
        # Early on, a count that no sample can have is no reason to reject a later one.
        rejects &= self._counts <= self._model.most_per_item * tables.sizes.cumsum(0)[..., None]
        reject = np.where(rejects, self._counts, top).min(axis=2)
        return accept, reject

    def _costs(self, tables: _Tables, accept: Counts, reject: Counts) -> Floats:
        """Each plan's ASN, with a penalty for a missed risk. The best sound plan is kept."""
        top, width = len(self._counts), tables.steps.shape[2]
        # These change no verdict, and make every candidate a plan whose numbers never fall.
        accept = np.maximum.accumulate(accept.clip(-1, top - 1))
        reject = np.maximum(reject, accept.clip(min=0) + 1)
        reject[-1] = accept[-1] + 1
        reject = np.minimum.accumulate(reject[::-1])[::-1]
        accepts = self._counts <= accept[..., None]
        goes_on = ~accepts & (self._counts < reject[..., None])
        reached, earlier = np.empty(accepts.shape), np.zeros((accept.shape[1], width - 1 + top))
        earlier[:, width - 1] = 1
        behind = sliding_window_view(earlier, width, axis=1)
        for at in range(len(accept)):
            np.einsum("bck,bk->bc", behind, tables.steps[at, :, ::-1], out=reached[at])
            np.multiply(reached[at], goes_on[at], out=earlier[:, width - 1 :])
        pa = np.einsum("sbc,sbcq->bq", reached * accepts, tables.ratios, optimize=True)
        items = (reached * goes_on)[:-1] * tables.sizes[1:, :, None]
        asn = np.einsum("sbc,sbcq->bq", items, tables.ratios[:-1], optimize=True)
        asn += tables.sizes[0, :, None]
        aimed = _peak(asn) if self._origin.criterion is Criterion.MAX_ASN else asn[:, _GOOD]
        # Among plans that are equal in their aim, the one with the lower ASN elsewhere wins.
        aimed = aimed + 1e-4 * (asn.mean(axis=1) - self._single.n)
        excess = (floats([1 - pa[:, _GOOD], pa[:, _BAD]]) / self._risks[:, None] - 1).clip(min=0)
        missed = excess.sum(axis=0) + (tables.sizes.sum(0) > (self._model.lot_size or np.inf))
        sound = np.where(missed == 0, aimed, np.inf)
        if sound[at := int(sound.argmin())] < self._least_asn - 1e-9:
            sizes = np.broadcast_to(tables.sizes, accept.shape)
            self._least_asn = float(sound[at])
            self._best = np.array([sizes[:, at], accept[:, at], reject[:, at]])
        return floats(aimed + self._single.n * missed)

    def _stages(self) -> AttributesStages:
        """The best plan, up to the first stage that decides every lot."""
        stages, most = list[AttributesStage](), 0.0
        for n, accept, reject in self._best.T.tolist():
            most += self._model.most_per_item * n
            if min(most, reject - 1) <= accept:
                return (*stages, AttributesStage(n, accept, accept + 1))
            stage = n, accept if accept >= 0 else None, reject if reject <= most else None
            stages.append(AttributesStage(*stage))
            most = min(most, reject - 1)
        return ()


def _peak(asn: Floats) -> Floats:
    """The top of each row, by a parabola through its highest point and that point's neighbours."""
    rows, at = np.arange(len(asn)), asn.argmax(axis=1).clip(1, asn.shape[1] - 2)
    left, middle, right = (asn[rows, at + step] for step in (-1, 0, 1))
    bend = np.minimum(left - 2 * middle + right, -1e-12)
    is_between = middle >= np.maximum(left, right)
    return floats(np.where(is_between, middle - (right - left) ** 2 / (8 * bend), asn.max(axis=1)))
