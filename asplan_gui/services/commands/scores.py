"""The scorecard under the public names."""

from dataclasses import dataclass

from asplan_gui.services.records.scorecard import Score, Scorecard, by_month, pareto
from asplan_gui.services.records.scorecard_text import Inspections, headline


@dataclass(frozen=True)
class SupplierScore:
    """Some lots, added up: a supplier's, those of one of its parts, a month's, or all.

    Attributes
    ----------
    supplier, part, characteristic : str
        Each is "" where the lots are of several, or name none.
    lots, rejected, skipped : int
        `lots` are those that were accepted or rejected.
    share_rejected : float or None
        None without such a lot.
    share_min, share_max : float
        The exact 95% confidence interval of the share. Suppliers are ranked by `share_min`.
    ppm : float or None
        The estimated nonconforming items per million, with each lot weighted by its sample's size.
    inspection : str
        The present severity or skip level in words, if the plan has one.
    parts : list of SupplierScore
        A supplier's parts, the worst first.
    """

    supplier: str
    part: str
    characteristic: str
    lots: int
    rejected: int
    skipped: int
    share_rejected: float | None
    share_min: float
    share_max: float
    ppm: float | None
    inspection: str
    parts: list["SupplierScore"]


@dataclass(frozen=True)
class ScorecardResult:
    """The supplier scorecard.

    Attributes
    ----------
    summary : str
        Who is worst, and whether that is sure.
    suppliers : list of SupplierScore
        The worst first.
    total : SupplierScore
    months : dict
        The total of each month, under a name such as ``"2026-03"``.
    characteristics, defect_codes : list of tuple
        Each part, characteristic and number of lots that it rejected, and each code and number of
        items. The commonest is first.
    """

    summary: str
    suppliers: list[SupplierScore]
    total: SupplierScore
    months: dict[str, SupplierScore]
    characteristics: list[tuple[str, str, int]]
    defect_codes: list[tuple[str, int]]


def scorecard_result(card: Scorecard, inspections: Inspections) -> ScorecardResult:
    """The scorecard as the shell and the library give it."""

    def public(score: Score) -> SupplierScore:
        return SupplierScore(
            score.supplier,
            *(score.subject or ("", "")),
            score.judged,
            score.rejected,
            score.skipped,
            score.share,
            *score.likely,
            None if score.nonconforming is None else 1e6 * score.nonconforming,
            inspections.get(score, ""),
            [] if score is card.total else list(map(public, score.parts)),
        )

    faults = pareto(card.total)
    return ScorecardResult(
        headline(card),
        list(map(public, card.suppliers)),
        public(card.total),
        {f"{month:%Y-%m}": public(each) for month, each in by_month(card.total).items()},
        [(*subject, count) for subject, count in faults.characteristics],
        faults.codes,
    )
