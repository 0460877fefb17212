"""The help's pages, in the user's language, for the screen and for paper."""

import re
from dataclasses import dataclass
from pathlib import Path

from PySide6.QtGui import QImage, QTextDocument

from asplan_gui.system.locations import resource
from asplan_gui.text.language import language_code
from asplan_gui.ui.reports import markup
from asplan_gui.ui.reports.document import Document
from asplan_gui.ui.reports.pages import WIDTH, Pages
from asplan_gui.ui.reports.pictures import picture

# The first is for the wall beside the bench, and prints as one page.
NAMES = ("bench", "on-hold", "parts", "gauges", "records", "backups", "glossary")


@dataclass(frozen=True)
class HelpPage:
    """A page that is missing in a language is the English one, and so is a picture."""

    name: str

    @property
    def title(self) -> str:
        return self._text.partition("\n")[0].lstrip("# ")

    def pages(self, width: int = WIDTH) -> Pages:
        """The page as HTML, with its pictures this wide."""
        document, images = QTextDocument(), list[QImage]()
        document.setMarkdown(self._text)

        def placed(found: re.Match[str]) -> str:
            images.append(image := QImage(str(_file(found[1]))))
            return picture(len(images) - 1, width, width * image.height() // (image.width() or 1))

        # Qt's own head would set the screen's font, and its tables have no room in their cells.
        body = re.sub("(?s).*<body[^>]*>|</body>.*", "", document.toHtml())
        body = re.sub("<table[^>]*>", markup.GRID, re.sub("<td[^>]*>", "<td>", body))
        body = re.sub('<img src="([^"]+)"[^>]*>', placed, body)
        return Pages(self.title, markup.STYLE + body, images, one_page=self.name == NAMES[0])

    @property
    def document(self) -> Document:
        return Document(self.title, self.pages)

    @property
    def _text(self) -> str:
        return _file(f"{self.name}.md").read_text("utf-8")


def _file(name: str) -> Path:
    own = resource(f"help/{language_code()}/{name}")
    return own if own.exists() else resource(f"help/en/{name}")
