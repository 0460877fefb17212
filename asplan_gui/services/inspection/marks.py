"""What an entry is to a pass-or-fail check: one item's mark, or a count."""

from asplan_gui.core.errors import InputError
from asplan_gui.core.inspection.counting import counted
from asplan_gui.core.model.numbers import narrowed, parse_count
from asplan_gui.core.model.reading import Reading
from asplan_gui.records.record import Record
from asplan_gui.text.language import tr

PASS, FAIL = "pass", "fail"
_MARKS = {PASS: 0, "p": 0, "ok": 0, FAIL: 1, "f": 1, "nok": 1}


def is_mark(text: str) -> bool:
    """Whether the text says that one item passed, or failed."""
    return text.strip().casefold() in _MARKS


def count_in(text: str, record: Record, items: int | None = None) -> Reading:
    """A count is of all that is left of the sample, unless it replaces one of so many `items`."""
    if is_mark(text):
        if items not in (None, 1):
            raise InputError(tr("That entry is a count. Give the number that failed."))
        return counted(text, _MARKS[text.strip().casefold()], 1)
    left = max(record.lot.needed - len(record.values), 1)
    return counted(text, parse_count(narrowed(text)), items or left)
