"""A lot's readings as tables."""

from asplan_gui.records.events import Event, Kind
from asplan_gui.records.record import Record
from asplan_gui.services.records.lot_warnings import with_characteristic_name
from asplan_gui.text.language import tr
from asplan_gui.text.words import words_of
from asplan_gui.ui.reports import markup

# Columns of readings, on paper and on the screen.
_ACROSS = {True: 10, False: 5}


def readings_html(record: Record, *, on_paper: bool) -> str:
    """In rows of ten. With several characteristics or with serial numbers, a row for each item."""
    listed = [view for view in record.views if view.entries and not _is_count(view)]
    has_serials = any(entry.item for view in listed for entry in view.entries)
    html = ""
    if record.part.has_several or has_serials:
        step = _ACROSS[on_paper] - 2
        html = "".join(
            _by_item(listed[at : at + step], has_serials) for at in range(0, len(listed), step)
        )
    elif listed:
        html = _in_rows(listed[0], _ACROSS[on_paper])
    marks = {"*": tr("outside the limits"), "†": tr("corrected"), "‡": tr("not used")}
    used = "".join(_cell(view, entry) for view in listed for entry in view.entries)
    key = ", ".join(f"{mark} {meaning}" for mark, meaning in marks.items() if mark in used)
    counts = [_counts(view) for view in record.views if _is_count(view)]
    return html + markup.paragraphs([key, *counts, *map(_as_measured, listed)])


def _is_count(view: Record) -> bool:
    return any(entry.items > 1 for entry in view.characteristic.rows)


def _cell(view: Record, entry: Event) -> str:
    given, at = view.plan.specification, entry.position or 0
    outside = not given.by_attributes and not given.contains(view.values[at])
    return (
        _reading_text(view, entry)
        + "*" * outside
        + "†" * (entry.kind is Kind.CORRECTION)
        + "‡" * (at >= view.lot.needed)
    )


def _in_rows(view: Record, across: int) -> str:
    cells = [_cell(view, entry) for entry in view.entries]
    rows = [
        [f"{at + 1}–{min(at + across, len(cells))}", *cells[at : at + across]]
        for at in range(0, len(cells), across)
    ]
    return markup.figures(
        [tr("No."), *(str(at + 1) for at in range(min(len(cells), across)))], rows
    )


def _by_item(views: list[Record], has_serials: bool) -> str:
    rows = [
        [
            item + 1,
            *[views[0].serial_of(item)] * has_serials,
            *(
                _cell(view, view.entries[item]) if item < len(view.entries) else ""
                for view in views
            ),
        ]
        for item in range(max(len(view.entries) for view in views))
    ]
    names = [view.plan.specification.characteristic or tr("Reading") for view in views]
    return (
        markup.figures([tr("Item"), *[tr("Serial number")] * has_serials, *names], rows) + "<p></p>"
    )


def _counts(view: Record) -> str:
    text = tr("items {items}: {found}")
    each = (
        text.format(items=_items_text(entry), found=_reading_text(view, entry))
        for entry in view.characteristic.rows
    )
    name = view.plan.specification.characteristic or tr("Count")
    return f"{name}, {'; '.join(each)}."


def _as_measured(view: Record) -> str:
    converted = [
        f"{number}: {entry.typed}"
        for number, entry in enumerate(view.entries, 1)
        if "converted" in entry.data
    ]
    text = tr("Converted from: {values}").format(values="; ".join(converted))
    return with_characteristic_name(view, text) if converted else ""


def _reading_text(record: Record, entry: Event) -> str:
    """A reading, a mark or a count."""
    return "" if entry.value is None else words_of(record.plan).counted(entry.value, entry.items)


def _items_text(entry: Event) -> str:
    """A reading's item number, or the range of items that a count covers."""
    first = (entry.position or 0) + 1
    return str(first) if entry.items == 1 else f"{first}–{first + entry.items - 1}"
