"""The one table of all a lot's characteristics, for the first page of its report."""

from decimal import Decimal

from asplan_gui.core import progress
from asplan_gui.core.analysis.sample_figures import sample_figures
from asplan_gui.records.events import Status
from asplan_gui.records.record import Record
from asplan_gui.services.records.history import status_name
from asplan_gui.text.figures import plain, rounded
from asplan_gui.text.language import local, tr, trc
from asplan_gui.text.parts import limits_text
from asplan_gui.ui.reports import markup

# Which of the columns the Records screen has room for.
_ON_SCREEN = (0, 2, 3, 4, 7, 8, 9)


def results_html(record: Record, *, on_paper: bool) -> str:
    """A row for each characteristic, and what its columns mean."""
    if not record.has_readings:
        return ""
    headings = [tr("Characteristic"), tr("Limits"), "n", tr("Mean"), "s", tr("Least")]
    headings += [tr("Greatest"), trc("number of items", "Outside"), "Ppk", tr("Result")]
    rows = [headings, *map(_row, record.views)]
    if not on_paper:
        rows = [[row[at] for at in _ON_SCREEN] for row in rows]
    given = [each.specification for each in record.part.characteristics]
    notes = [
        tr("Ppk is the distance from the mean to the nearer limit, divided by 3s.")
        * any(not each.by_attributes for each in given),
        tr("A lognormal characteristic's Ppk is that of the logarithms.")
        * any(each.is_lognormal for each in given),
        tr("Ppk can overstate how capable a zero-bounded characteristic is.")
        * any(each.is_zero_bounded for each in given),
        tr("Where items are not measured, Outside counts the failures or defects.")
        * any(each.by_attributes for each in given),
    ]
    numbers = range(1 + on_paper, len(rows[0]) - 1)
    table = markup.grid(rows[0], rows[1:], numbers=numbers)
    return table + markup.paragraphs([" ".join(filter(None, notes))] * on_paper)


def _row(view: Record) -> list[str]:
    progress.checkpoint()
    lot, status = view.lot, view.characteristic.status
    figures = sample_figures(lot)
    result = status_name(status) if status is Status.ACCEPT else status_name(status).upper()
    first = [view.part.names[view.at] or "–", limits_text(view.plan), str(figures.n)]
    if lot.decision is None or lot.keeps_measuring:
        # Nothing may hint at a verdict that the plan has not given.
        return [*first, *["–"] * 6, result]
    # One more decimal than the gauge gave.
    decimals = 1 + max(max(-int(each.as_tuple().exponent), 0) for each in lot.readings)

    def shown(value: Decimal | None, places: int | None = None) -> str:
        return "–" if value is None else plain(value if places is None else rounded(value, places))

    return [
        *first,
        shown(figures.mean, decimals),
        shown(figures.s, decimals + 1),
        shown(figures.least),
        shown(figures.greatest),
        str(figures.outside),
        "–" if figures.ppk is None else local(f"{figures.ppk:.2f}"),
        result,
    ]
