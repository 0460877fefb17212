"""The help's window."""

from functools import partial

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QTextDocument
from PySide6.QtWidgets import QDialog, QGridLayout, QHBoxLayout, QListWidget, QWidget

from asplan_gui.text.language import tr
from asplan_gui.ui.common.widgets import ReportView, button, fit_to_screen
from asplan_gui.ui.reports.help_pages import NAMES, HelpPage
from asplan_gui.ui.reports.output import deliver

_PICTURE_WIDTH, _LIST_WIDTH = 700, 250


class Guide(QDialog):
    """A list of the pages, beside the chosen one. It blocks nothing."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle(tr("ASPlan guide"))
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        fit_to_screen(self, _PICTURE_WIDTH + _LIST_WIDTH + 90, 680)
        self._pages = list(map(HelpPage, NAMES))
        self.topics, self.browser = QListWidget(), ReportView()
        self.topics.setAccessibleName(tr("Topics"))
        self.topics.setFixedWidth(_LIST_WIDTH)
        self.topics.setWordWrap(True)
        self.topics.setSpacing(3)
        self.topics.addItems([page.title for page in self._pages])
        self.browser.setAccessibleName(tr("Guide"))
        self.browser.document().setDocumentMargin(14)
        row = QHBoxLayout()
        row.addStretch()
        for each in (
            button(tr("&Save as PDF…"), partial(self.deliver, on_paper=False)),
            button(tr("&Print…"), partial(self.deliver, on_paper=True)),
            button(tr("Close"), self.reject),
        ):
            each.setAutoDefault(False)
            row.addWidget(each)
        grid = QGridLayout(self)
        grid.addWidget(self.topics, 0, 0)
        grid.addWidget(self.browser, 0, 1)
        grid.addLayout(row, 1, 0, 1, 2)
        self.topics.currentRowChanged.connect(self._show_page)
        self.topics.setCurrentRow(0)

    def deliver(self, *, on_paper: bool) -> None:
        """Print the page on show, or save it as PDF."""
        deliver(self, self._pages[self.topics.currentRow()].document, on_paper=on_paper)

    def _show_page(self, row: int) -> None:
        pages = self._pages[row].pages(_PICTURE_WIDTH)
        smoothly = Qt.TransformationMode.SmoothTransformation
        for number, image in enumerate(pages.images):
            scaled = image.scaledToWidth(round(_PICTURE_WIDTH * self.devicePixelRatio()), smoothly)
            kind = QTextDocument.ResourceType.ImageResource
            self.browser.document().addResource(kind, QUrl(f"picture:{number}"), scaled)
        self.browser.setHtml(pages.html)
