"""The supplier scorecard on paper."""

from PySide6.QtCore import QSize

from asplan_gui.records.events import now
from asplan_gui.services.records import scorecard_text as words
from asplan_gui.services.records.history import local_time
from asplan_gui.services.records.logbook import Logbook
from asplan_gui.services.records.next_inspection import next_inspections
from asplan_gui.services.records.scorecard import Score, Scorecard
from asplan_gui.text.language import tr
from asplan_gui.ui.charts.export import image_of
from asplan_gui.ui.charts.suppliers import month_figure, pareto_figures
from asplan_gui.ui.reports import markup
from asplan_gui.ui.reports.document import Document
from asplan_gui.ui.reports.letterhead import headed
from asplan_gui.ui.reports.pages import WIDTH, Pages, text
from asplan_gui.ui.reports.pictures import picture

_PLOT = QSize(WIDTH, 190)


def scorecard_report(card: Scorecard, logbook: Logbook) -> Document:
    """The answer, the suppliers, the plots for all of them, and then each supplier's parts."""
    title = tr("Supplier scorecard")

    def pages() -> Pages:
        inspections = next_inspections(logbook, card)
        figures = list(filter(None, [month_figure(card.total), *pareto_figures(card.total)]))
        suppliers = [(each, words.supplier_name(each)) for each in card.suppliers]

        def table(first: str, rows: list[tuple[Score, str]]) -> str:
            headings = [first, *words.headings()[1:]]
            cells = [words.cells_of(score, name, inspections) for score, name in rows]
            wanted = [*[True] * 6, bool(card.total.skipped), bool(inspections)]
            kept = (
                [x for x, is_wanted in zip(row, wanted, strict=True) if is_wanted]
                for row in (headings, *cells)
            )
            return markup.grid(next(kept), kept, numbers=range(1, 6 + wanted[6]))

        html = [
            markup.STYLE,
            markup.title(title),
            markup.paragraphs([words.scope_text(card)]),
            f'<p style="font-size: 14px"><b>{text(words.headline(card))}</b></p>',
            table(tr("Supplier"), [*suppliers, (card.total, tr("All suppliers"))]),
            markup.paragraphs([words.method_text()]),
        ]
        for at, figure in enumerate(figures):
            plot = picture(at, _PLOT.width(), _PLOT.height())
            html.append(f"{markup.heading(figure.title, rule=True)}<p>{plot}</p>")
        for supplier, name in suppliers:
            parts = [(each, words.score_name(each)) for each in supplier.parts]
            html.append(markup.heading(name, rule=True) + table(tr("Part"), parts))
        printed = tr("Printed {time}.").format(time=local_time(now(), "%Y-%m-%d %H:%M %z"))
        html.append(f"<p>{text(printed)}</p>")
        images = [image_of(figure, _PLOT * 1.3) for figure in figures]
        return headed(Pages(title, "".join(html), images), logbook)

    return Document(title, pages)
