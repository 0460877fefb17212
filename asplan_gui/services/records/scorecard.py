"""The supplier scorecard: what each supplier's lots came to, the surest to be worst first."""

from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import date, datetime
from functools import cache, cached_property
from typing import NamedTuple

from asplan_gui.core import progress
from asplan_gui.core.analysis.rejection_rate import likely_range
from asplan_gui.core.model.part import name_key
from asplan_gui.core.schemes.skipping import LONGEST_GAP
from asplan_gui.records.events import Status
from asplan_gui.records.listing import Filter, Subject, moment, time_of
from asplan_gui.records.outcomes import Delivered, faults_in
from asplan_gui.services.records.logbook import Logbook
from asplan_gui.system.garbage import collecting_seldom

# Plain texts, since an enum is slow to compare 100,000 times.
_REJECT, _SKIPPED = Status.REJECT.value, Status.SKIPPED.value
_MOST_MONTHS = 120


@dataclass(frozen=True, eq=False)
class Score:
    """Some lots, added up: all of them, a supplier's, or those of its part `subject`."""

    lots: Sequence[Delivered]
    supplier: str = ""
    subject: Subject | None = None
    parts: Sequence["Score"] = field(default=())

    @cached_property
    def _statuses(self) -> Counter[str]:
        if self.parts:
            return sum((each._statuses for each in self.parts), Counter())
        return Counter([lot.status for lot in self.lots])

    @property
    def rejected(self) -> int:
        return self._statuses[_REJECT]

    @property
    def skipped(self) -> int:
        return self._statuses[_SKIPPED]

    @property
    def judged(self) -> int:
        return len(self.lots) - self.skipped

    @property
    def share(self) -> float | None:
        """The share of the judged lots that were rejected."""
        return self.rejected / self.judged if self.judged else None

    @cached_property
    def likely(self) -> tuple[float, float]:
        """The least and the most that the true share is likely to be."""
        return likely_range(self.rejected, self.judged)

    @cached_property
    def nonconforming(self) -> float | None:
        """The lots' estimated fractions nonconforming, each weighted by its sample's size.

        A plain mean would be ruled by the samples that stop at their first failure.
        """
        bad, items = self._sampled
        return bad / items if items else None

    @cached_property
    def _sampled(self) -> tuple[float, int]:
        if self.parts:
            return sum(x._sampled[0] for x in self.parts), sum(x._sampled[1] for x in self.parts)
        bad = [lot.estimate * lot.items for lot in self.lots if lot.estimate is not None]
        return sum(bad), sum([lot.items for lot in self.lots if lot.estimate is not None])

    @property
    def rank(self) -> tuple[float, float]:
        """By the least likely share, so that a few lots cannot make a supplier the worst."""
        return self.likely[0], self.nonconforming or 0.0


@dataclass(frozen=True, eq=False)
class Scorecard:
    """`total.parts` are the suppliers, and theirs are their parts. `wanted` chose the lots."""

    total: Score
    wanted: Filter

    @property
    def suppliers(self) -> Sequence[Score]:
        return self.total.parts

    @property
    def first(self) -> Score | None:
        """The named supplier that ranks worst, if it has any rejection."""
        return next((each for each in self.suppliers if each.supplier and each.rejected), None)

    def is_clearly_worst(self, supplier: Score) -> bool:
        """Whether its likely range lies wholly above that of all other lots together."""
        others = self.total.rejected - supplier.rejected, self.total.judged - supplier.judged
        return supplier.likely[0] > likely_range(*others)[1]


class Pareto(NamedTuple):
    """Rejected lots by characteristic, and items by defect code, each with the commonest first."""

    characteristics: list[tuple[Subject, int]]
    codes: list[tuple[str, int]]


@collecting_seldom()
def scorecard(logbook: Logbook, wanted: Filter) -> Scorecard:
    """Add up the lots that match, whatever their status.

    A lot with several records counts once: as rejected if any is, else by its first inspection.
    Another purchase order, or a long gap, makes it another delivery.
    """
    wanted = replace(wanted, status=None, awaits_disposition=False)
    found, today, key_of = logbook.delivered(wanted), logbook.current_subjects(), cache(name_key)
    progress.checkpoint()
    groups: defaultdict[tuple[str, Subject], dict[tuple[str, str], Delivered]] = defaultdict(dict)
    for lot in found:
        subject = lot.part, lot.characteristic
        own = groups[key_of(lot.supplier), today.get(subject, subject)]
        first = own.setdefault(name := (lot.lot_key or lot.id, lot.purchase_order), lot)
        if first is lot:
            continue
        if abs(time_of(lot.time) - time_of(first.time)) > LONGEST_GAP:
            own[first.id, ""], own[name] = first, lot
        elif _outweighs(lot, first):
            own[name] = lot
    parts: defaultdict[str, list[Score]] = defaultdict(list)
    for (key, subject), own in groups.items():
        lots = list(own.values())
        parts[key].append(Score(lots, lots[-1].supplier.strip(), subject))
    suppliers = [_together(each, max(each, key=_latest).supplier) for each in parts.values()]
    return Scorecard(_together(suppliers, ""), wanted)


def _outweighs(later: Delivered, first: Delivered) -> bool:
    return first.status == _SKIPPED or (later.status == _REJECT and first.status != _REJECT)


def _latest(score: Score) -> int:
    return score.lots[-1].time


def _together(parts: list[Score], supplier: str) -> Score:
    ranked = sorted(parts, key=lambda each: each.rank, reverse=True)
    return Score([lot for each in parts for lot in each.lots], supplier, None, ranked)


def by_month(score: Score) -> dict[date, Score]:
    """The lots by the month, on this computer's clock, in which they began. Ten years at most."""
    if not score.lots:
        return {}
    times = [lot.time for lot in score.lots]
    first, last = (time_of(each).astimezone() for each in (min(times), max(times)))
    numbers = range(12 * first.year + first.month - 1, 12 * last.year + last.month)[-_MOST_MONTHS:]
    starts = [datetime(number // 12, number % 12 + 1, 1) for number in numbers]
    bounds = [moment(each.astimezone()) for each in starts]
    months: list[list[Delivered]] = [[] for _ in range(len(starts) + 1)]
    for lot, time in zip(score.lots, times, strict=True):
        months[bisect_right(bounds, time)].append(lot)
    return {start.date(): Score(lots) for start, lots in zip(starts, months[1:], strict=True)}


def pareto(score: Score) -> Pareto:
    """What was wrong with the lots."""
    characteristics, codes = Counter[Subject](), Counter[str]()
    for part in each_part(score):
        assert part.subject is not None, "a score without parts is of one"
        for faults in (faults_in(lot) for lot in part.lots if lot.faults):
            characteristics.update((part.subject[0], name) for name in faults.characteristics)
            codes.update(faults.codes)
    return Pareto(characteristics.most_common(), codes.most_common())


def each_part(score: Score) -> list[Score]:
    """The scores of one supplier's one part that this score is made of."""
    return [score] if score.subject else [x for part in score.parts for x in each_part(part)]
