"""The company's name and logo, at the head of a document."""

from contextlib import suppress
from dataclasses import replace

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QImage

from asplan_gui.records.register import Company
from asplan_gui.services.records.logbook import Logbook
from asplan_gui.system.errors import StorageError
from asplan_gui.ui.reports.pages import Pages, text
from asplan_gui.ui.reports.pictures import picture

_LOGO = QSize(200, 50)


def company_in(logbook: Logbook) -> Company:
    """The company, which is blank if none is set. A plan's sheet needs no usable records."""
    with suppress(StorageError):
        return logbook.register().company or Company("")
    return Company("")


def headed(pages: Pages, logbook: Logbook) -> Pages:
    """The pages under the letterhead, if one is set."""
    company = company_in(logbook)
    logo, shown = QImage.fromData(company.logo), ""
    if not logo.isNull():
        size = logo.size().scaled(_LOGO, Qt.AspectRatioMode.KeepAspectRatio)
        shown = picture(len(pages.images), size.width(), size.height())
    if not (company.name or shown):
        return pages
    rule = "border-bottom: 1px solid #555555; padding-bottom: 4px"
    head = (
        '<table width="100%" style="border-collapse: collapse; margin-bottom: 8px"><tr>'
        f'<td valign="middle" style="{rule}; font-size: 17px"><b>{text(company.name)}</b></td>'
        f'<td align="right" style="{rule}">{shown}</td></tr></table>'
    )
    return replace(pages, html=head + pages.html, images=[*pages.images, *[logo] * bool(shown)])
