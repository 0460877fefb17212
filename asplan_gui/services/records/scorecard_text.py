"""The scorecard in words and tables, for the screen, the shell, paper and a workbook."""

from collections.abc import Mapping
from datetime import timedelta

from asplan_gui.core.analysis.rejection_rate import CONFIDENCE
from asplan_gui.files.tables import Cell
from asplan_gui.records.listing import Subject
from asplan_gui.services.records.history import local_time
from asplan_gui.services.records.scorecard import Score, Scorecard, by_month, each_part, pareto
from asplan_gui.text.language import local, sentences, tr, trc, trn

Inspections = Mapping[Score, str]


def subject_name(subject: Subject) -> str:
    """A part and its characteristic, for a list."""
    return ", ".join(filter(None, subject)) or tr("Unnamed part")


def score_name(score: Score) -> str:
    """The part or the supplier that a row is about."""
    return subject_name(score.subject) if score.subject else supplier_name(score)


def supplier_name(score: Score) -> str:
    """The supplier, or words for the lots that name none."""
    return score.supplier or tr("No supplier named")


def headline(card: Scorecard) -> str:
    """The answer: who is worst, and whether that is sure."""
    total, first = card.total, card.first
    if not total.judged:
        return tr("No matching lot has a verdict.")
    if first is None:
        text = tr("No rejected lot names its supplier.")
        return text if total.rejected else tr("No lot was rejected.")
    own = trn(
        "{supplier} had {rejected} of {judged} lot rejected ({share}).",
        "{supplier} had {rejected} of {judged} lots rejected ({share}).",
        "judged",
    ).format(
        supplier=first.supplier,
        rejected=first.rejected,
        judged=first.judged,
        share=_percent(first.share),
    )
    if first.judged == total.judged:
        return own
    if not card.is_clearly_worst(first):
        return sentences(tr("No supplier is clearly worse than the rest."), own)
    rest = (total.rejected - first.rejected) / (total.judged - first.judged)
    text = tr("That is clearly worse than the rest ({share}).")
    return sentences(own, text.format(share=_percent(rest)))


def scope_text(card: Scorecard) -> str:
    """Which lots the scorecard is of."""
    wanted, day = card.wanted, "%Y-%m-%d"
    chosen = {
        tr("First day"): wanted.since and local_time(wanted.since, day),
        tr("Last day"): wanted.until and local_time(wanted.until - timedelta(seconds=1), day),
        tr("Supplier"): wanted.supplier,
        tr("Part"): subject_name(wanted.subject) if wanted.subject else wanted.part,
        tr("Station"): wanted.station,
        tr("Search"): wanted.text,
    }
    return "; ".join(f"{k}: {value}" for k, value in chosen.items() if value) or tr("All lots")


def method_text() -> str:
    """How to read the table."""
    return tr(
        "The true share lies in the likely range with {confidence} confidence. Suppliers are "
        "ranked by its lower end, so a few lots cannot make one the worst. The ppm estimates the "
        "nonconforming items per million, from all the samples together."
    ).format(confidence=f"{CONFIDENCE:.0%}")


def headings() -> list[str]:
    """For the cells of `cells_of`."""
    return [
        tr("Supplier"),
        tr("Lots judged"),
        trc("number of lots", "Rejected"),
        tr("Share rejected"),
        tr("Likely range"),
        tr("Estimated ppm"),
        trc("number of lots", "Skipped"),
        tr("Inspection now"),
    ]


def cells_of(score: Score, name: str, inspections: Inspections) -> list[str]:
    """One row, as a person reads it."""
    least, most = map(_percent, score.likely)
    return [
        name,
        str(score.judged),
        str(score.rejected),
        _percent(score.share),
        tr("{low} to {high}").format(low=least, high=most) if score.judged else "–",
        ppm_text(score.nonconforming),
        str(score.skipped),
        inspections.get(score, ""),
    ]


def sort_keys(score: Score, inspections: Inspections) -> list[object]:
    """What each of those cells sorts by."""
    counts = score.judged, score.rejected, score.share or 0, score.rank, score.nonconforming or 0
    return [score_name(score).casefold(), *counts, score.skipped, inspections.get(score, "")]


def ppm_text(fraction: float | None) -> str:
    """An estimate in parts per million, to two digits, since a sample gives no more."""
    return "–" if fraction is None else local(f"{float(f'{fraction * 1e6:.2g}'):,.0f}")


def _percent(fraction: float | None) -> str:
    if fraction is None:
        return "–"
    is_small = 0 < fraction < 0.1 or 0.99 < fraction < 1
    return local(f"{fraction:.{int(is_small) + (0 < fraction < 0.001)}%}")


def workbook(card: Scorecard, inspections: Inspections) -> dict[str, list[list[Cell]]]:
    """Each sheet's name and rows. The first sheet is all that a CSV file takes."""
    names = [
        tr("Lots judged"),
        trc("number of lots", "Rejected"),
        tr("Rejected (%)"),
        tr("Likely at least (%)"),
        tr("Likely at most (%)"),
        tr("Estimated ppm"),
        trc("number of lots", "Skipped"),
    ]
    now, faults, total = tr("Inspection now"), pareto(card.total), card.total
    suppliers = [[supplier_name(x), *_numbers(x), inspections.get(x)] for x in card.suppliers]
    parts = [
        [supplier_name(each), *each.subject, *_numbers(each), inspections.get(each)]
        for each in each_part(total)
        if each.subject
    ]
    months = [
        [month, supplier_name(supplier), *_numbers(each)]
        for supplier in card.suppliers
        for month, each in by_month(supplier).items()
    ]
    failed: list[list[Cell]] = [[*subject, count] for subject, count in faults.characteristics]
    codes: list[list[Cell]] = [[code, count] for code, count in faults.codes]
    return {
        tr("Suppliers"): [[tr("Supplier"), *names, now], *suppliers],
        tr("Total"): [[tr("Lots"), *names], [scope_text(card), *_numbers(total)]],
        tr("Parts"): [[tr("Supplier"), tr("Part"), tr("Characteristic"), *names, now], *parts],
        tr("Months"): [[tr("Month"), tr("Supplier"), *names], *months],
        tr("Characteristics"): [[tr("Part"), tr("Characteristic"), tr("Lots rejected")], *failed],
        tr("Defect codes"): [[tr("Defect code"), tr("Items")], *codes],
    }


def _numbers(score: Score) -> list[Cell]:
    shares = (score.share, *score.likely) if score.judged else (None,) * 3
    ppm = None if score.nonconforming is None else round(1e6 * score.nonconforming, 1)
    percents = (None if each is None else round(100 * each, 2) for each in shares)
    return [score.judged, score.rejected, *percents, ppm, score.skipped]
