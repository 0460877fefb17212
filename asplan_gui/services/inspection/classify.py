"""Classifying an entry, once, on arrival. A hand, a scanner and a gauge send the same keys."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from decimal import Decimal
from difflib import get_close_matches
from enum import Enum, auto
from functools import cached_property
from itertools import islice

from asplan_gui.core.errors import InputError
from asplan_gui.core.inspection.levels import level_of
from asplan_gui.core.model.numbers import parse_lot_size
from asplan_gui.core.model.part import name_key
from asplan_gui.core.model.receiving import Receiving
from asplan_gui.core.model.specification import DefectClass
from asplan_gui.core.model.units import Likeness, is_common_unit, likeness
from asplan_gui.files.bench_file import PlanListing
from asplan_gui.gauges.lines import (
    MULTIPLEXER_ERRORS,
    GaugeLine,
    LineStatus,
    is_net_mark,
    parse_line,
)
from asplan_gui.gauges.supplier_labels import SupplierLabel, readings_of, separate_code
from asplan_gui.records.listing import id_end_in
from asplan_gui.services.inspection.catalogue import named, on_label
from asplan_gui.services.inspection.defects import FAIL, PASS, cell_to_code
from asplan_gui.services.inspection.entries import QueryCause, Result
from asplan_gui.services.inspection.keys import Line
from asplan_gui.services.inspection.labels import Labels, matches, same_form
from asplan_gui.services.inspection.repairs import can_name
from asplan_gui.services.inspection.scale import Scale, has_decimals, is_whole, number_in
from asplan_gui.services.inspection.sheet import Sheet

_MARKS = {PASS: 0, "p": 0, "ok": 0, FAIL: 1, "f": 1, "nok": 1}
_MARKS |= dict.fromkeys(DefectClass, 1)
_LEAST_USUAL_LOT = 10
# A number this many deviations from the lot's readings is unlike them.
_UNLIKE = 4
_BROKEN_NUMBER = re.compile(r"[0-9][.,]|[.,][0-9]")


class Meaning(Enum):
    """What an entry is, unless it raises a query."""

    RESULT = auto()
    PART = auto()
    LOT = auto()
    NAME = auto()
    SIZE = auto()
    SERIAL = auto()
    CODE = auto()
    SUPPLIERS_LABEL = auto()
    HOLD_TAG = auto()
    # These change nothing: a label scanned again, a reading's unit, a tare, a mistyped part.
    NOTHING_NEW = auto()
    UNSTEADY = auto()
    OTHER_FIGURE = auto()
    NO_SUCH_PART = auto()


_OF_A_LOT = (Meaning.LOT, Meaning.SUPPLIERS_LABEL)


@dataclass(frozen=True)
class Scene:
    """The context in which an entry is classified.

    `previous` is what the entry before it was, and `shares_line` whether that ended with Tab. The
    lot `is_over` if its sample is complete or it has a verdict. `prefix` begins every scan.
    `receiving` has the part's defect codes.
    """

    sheet: Sheet
    labels: Labels
    parts: Sequence[PlanListing] = ()
    previous: Meaning | QueryCause | None = None
    shares_line: bool = False
    is_over: bool = False
    needs_size: bool = False
    awaits_serial: bool = False
    prefix: str = ""
    receiving: Receiving = field(default_factory=Receiving)

    @cached_property
    def readings(self) -> tuple[Decimal, ...]:
        """The readings so far of the first measured characteristic."""
        return next((each.values for each in self.sheet.columns if not each.by_attributes), ())

    @cached_property
    def scale(self) -> Scale:
        columns = self.sheet.columns
        levels = (level for column in columns for level in column.levels[:1])
        return Scale.of((column.plan for column in columns), levels, self.readings)

    @property
    def has_number(self) -> bool:
        """Whether the lot has a number. A possible one counts, so that the name can follow it."""
        maybe = (cell.cause is QueryCause.MAYBE_LOT for cell in self.sheet.cells[:1])
        return bool(self.sheet.details.lot) or any(maybe)

    def is_label(self, text: str) -> bool:
        """Whether the text is surely a lot's label or a part's, wherever it was scanned."""
        text = text.removeprefix(self.prefix)
        is_suppliers = self.suppliers_label(text) is not None
        return (
            is_suppliers
            or bool(id_end_in(text))
            or self.labels.is_lot(text)
            or bool(named(self.parts, text))
        )

    def suppliers_label(self, text: str) -> list[SupplierLabel] | None:
        """The ways to read the text as a supplier's label, or None if it is not one."""
        text = text.removeprefix(self.prefix)
        if named(self.parts, text):
            return None
        if (found := readings_of(text, self.labels.separator)) is not None:
            return found
        code = separate_code(text) if self.labels.has_separate_codes else None
        is_known_part = code is not None and on_label(self.parts, code.parts)
        return [code] if code and (is_known_part or not self.labels.is_plain(text)) else None

    @property
    def is_at_label(self) -> bool:
        """Whether nothing has come since the lot's label, which a name may follow."""
        return self.has_number and not self.sheet.cells and self.previous in _OF_A_LOT

    @property
    def follows_label(self) -> bool:
        """Whether the lot awaits its first result. A skipped one is over at its label."""
        is_begun = any(c.cause is not QueryCause.MAYBE_LOT for c in self.sheet.cells)
        return self.has_number and not (is_begun or self.is_over)


def classify(line: Line, scene: Scene) -> Meaning | QueryCause:
    """The line's meaning, or a `QueryCause` if it is to be a queried result that holds its lot."""
    text, sheet = line.text, scene.sheet
    if id_end_in(text.removeprefix(scene.prefix)):
        return Meaning.HOLD_TAG
    if sheet.cells and scene.receiving.code_named(text.removeprefix(scene.prefix)):
        return QueryCause.CODE_ALONE if cell_to_code(sheet) is None else Meaning.CODE
    if text.casefold() not in _MARKS and scene.suppliers_label(text) is not None:
        return Meaning.SUPPLIERS_LABEL
    if scene.prefix and text.startswith(scene.prefix) and not line.from_port:
        return _as_label(text.removeprefix(scene.prefix), scene, is_scan=True)
    if not line.from_port and named(scene.parts, text):
        return QueryCause.MAYBE_READING if scene.scale.fits(text) else Meaning.PART
    if _is_mark(text, sheet, line):
        return Meaning.RESULT
    gauge = _gauge_line(text, sheet)
    is_number = number_in(text) is not None
    if (
        scene.shares_line
        and not is_number
        and sheet.cells
        and (beside := _beside(text, gauge, scene))
    ):
        return beside
    if gauge and (line.from_port or _is_from_gauge(text, gauge, scene)):
        return _of_gauge(gauge)
    if line.from_port:
        return Meaning.RESULT if is_number else QueryCause.GARBLED
    if is_number and not re.fullmatch("[0-9]+([eE][0-9]+)?", text) and not is_whole(text):
        if scene.shares_line and scene.previous in (QueryCause.TEXT, QueryCause.GARBLED):
            return QueryCause.MAYBE_READING
        return _as_size(text, scene) or Meaning.RESULT
    meaning = _as_label(text, scene, is_scan=False)
    if meaning in (Meaning.RESULT, QueryCause.MAYBE_NAME) and is_whole(text) and not line.ends_line:
        return _before_tab(text, scene)
    return meaning


def result_of(text: str, sheet: Sheet, result_id: str, number: int, at: float) -> Result:
    """The entry as a result. It has no value if it is no number, no mark and no steady line."""
    if (mark := _MARKS.get(text.casefold())) is not None:
        return Result(result_id, text, Decimal(mark), number, at, is_mark=True)
    if (gauge := _gauge_line(text, sheet)) is None:
        return Result(result_id, text, number_in(text), number, at)
    value = number_in(gauge.value) if gauge.status is LineStatus.STABLE else None
    return Result(
        result_id, text, value, number, at, None, gauge.unit, gauge.channel, is_gauge_line=True
    )


def _is_mark(text: str, sheet: Sheet, line: Line) -> bool:
    """A key sends a mark for any part. A word is one only where the part has a use for it."""
    given = [column.plan.specification for column in sheet.columns]
    is_class = text.casefold() in tuple(DefectClass)
    has_use = any(each.is_visual if is_class else each.by_attributes for each in given)
    return text.casefold() in _MARKS and (line.from_port or has_use)


def _gauge_line(text: str, sheet: Sheet) -> GaugeLine | None:
    """None for a bare number, and for text that has no gauge's form."""
    is_code = text in MULTIPLEXER_ERRORS and any(cell.result.channel for cell in sheet.cells)
    line = parse_line(text, from_multiplexer=is_code)
    return line if line and (line.coded or line.unit or " " in text) else None


def _is_from_gauge(text: str, line: GaugeLine, scene: Scene) -> bool:
    """Whether a gauge sent the text. Labels (N-1002, 2051B) and initials (ES) can look the same."""
    if not line.value:
        is_named = scene.sheet.details.is_complete and not scene.labels.is_known_name(text)
        return is_named or not text.isalpha()
    if scene.labels.is_lot(text):
        return False
    has_unit = " " in text and bool(line.unit)
    return has_decimals(text) or has_unit or bool(line.channel) or scene.scale.fits(line.value)


def _of_gauge(line: GaugeLine) -> Meaning | QueryCause:
    if line.status is LineStatus.STABLE:
        return QueryCause.GARBLED if number_in(line.value) is None else Meaning.RESULT
    if line.status in (LineStatus.OVERLOAD, LineStatus.ERROR):
        return QueryCause.GAUGE_FAULT
    return Meaning.UNSTEADY if line.status is LineStatus.UNSTABLE else Meaning.OTHER_FIGURE


def _beside(text: str, gauge: GaugeLine | None, scene: Scene) -> Meaning | QueryCause | None:
    """Text after a reading on its line may be its unit, or say that it is no steady net value."""
    last = scene.sheet.cells[-1]
    if scene.previous not in (Meaning.RESULT, Meaning.NOTHING_NEW) or last.column is None:
        return None
    if (gauge and gauge.value) or any(map(str.isdigit, text)) or scene.labels.is_badge(text):
        return None
    unit = scene.sheet.columns[last.column].plan.specification.unit
    # A reading has one unit. After it, G is a gross weight and no longer grams.
    lacks_unit = scene.previous is Meaning.RESULT and not last.result.unit
    is_unit = text == unit or (
        is_common_unit(text) and (not unit or likeness(text, unit) is Likeness.SAME)
    )
    return (
        Meaning.NOTHING_NEW
        if is_net_mark(text) or (lacks_unit and is_unit)
        else QueryCause.TEXT_BESIDE
    )


def _before_tab(text: str, scene: Scene) -> Meaning | QueryCause:
    """Some gauges count the items, and send that number and a Tab before each reading."""
    counts_item = number_in(text) == len(scene.readings) + 1
    if scene.scale.fits(text):
        return QueryCause.MAYBE_READING if counts_item else Meaning.RESULT
    return Meaning.NOTHING_NEW if counts_item else QueryCause.MAYBE_READING


def _as_label(text: str, scene: Scene, *, is_scan: bool) -> Meaning | QueryCause:
    """Classify digits or text that may be a label. A scan is never a reading."""
    sheet, labels, has_digit = scene.sheet, scene.labels, any(map(str.isdigit, text))
    if not can_name(text):
        return QueryCause.GARBLED
    if is_scan and named(scene.parts, text):
        return Meaning.PART
    if not (sheet.columns or has_digit or sheet.details.lot):
        return Meaning.NO_SUCH_PART
    may_read = not is_scan and _may_be_reading(text, scene)
    is_serial_due = scene.awaits_serial or (sheet.next_serial and not may_read)
    known = (sheet.next_serial, *islice(sheet.serials.values(), 1))
    if is_serial_due and any(same_form(text, each) for each in known) and not labels.is_lot(text):
        return _as_serial(text, sheet)
    if may_read and scene.prefix and is_whole(text):
        return _as_size(text, scene) or Meaning.RESULT
    is_known = name_key(text) in (name_key(sheet.details.lot), name_key(sheet.details.inspector))
    if is_known and (
        not may_read or (scene.follows_label and scene.previous is not Meaning.NOTHING_NEW)
    ):
        # The number of a lot that is over, scanned again, means to inspect that lot again.
        is_again = sheet.is_full and name_key(text) == name_key(sheet.details.lot)
        return Meaning.LOT if is_again else Meaning.NOTHING_NEW
    if is_whole(text):
        return _as_digits(text, scene, may_read, is_scan)
    if may_read:
        return QueryCause.GARBLED
    if labels.is_lot(text):
        return Meaning.LOT
    if labels.is_badge(text):
        return Meaning.NAME
    if size := _as_size(text, scene):
        return size
    if not scene.has_number:
        is_first = has_digit and not labels.lots
        return Meaning.LOT if is_first or not sheet.cells else QueryCause.TEXT
    if not sheet.details.inspector:
        return Meaning.NAME
    if scene.awaits_serial:
        return _as_serial(text, sheet)
    if scene.follows_label or (scene.is_at_label and not has_digit):
        parts = [name_key(each.part) for each in scene.parts]
        is_name = scene.previous in _OF_A_LOT and any(map(str.isalpha, text)) and not has_digit
        if is_name and not get_close_matches(name_key(text), parts):
            return Meaning.NAME
        return QueryCause.MAYBE_NAME if has_digit else QueryCause.TEXT
    return Meaning.LOT if has_digit and scene.is_over else QueryCause.TEXT


def _may_be_reading(text: str, scene: Scene) -> bool:
    """Whether the text is a number of the readings' kind, or a garbled one."""
    if not is_whole(text):
        is_broken = scene.has_number and _BROKEN_NUMBER.search(text) and text[0] in "0123456789+-.,"
        return scene.scale.is_carried_by(text) or bool(is_broken and not scene.labels.is_lot(text))
    are_whole = scene.readings and not any(has_decimals(str(x)) for x in scene.readings[:5])
    return scene.scale.is_reading(text) or bool(are_whole and not scene.labels.has_numeric_lots)


def _as_digits(text: str, scene: Scene, may_read: bool, is_scan: bool) -> Meaning | QueryCause:
    """Classify bare digits as a lot, a badge, a size, a serial number, a count or a reading."""
    sheet, labels = scene.sheet, scene.labels
    is_lot_due = scene.is_over or not (scene.has_number or sheet.cells)
    if scene.follows_label and not sheet.details.inspector and not labels.is_next_lot(text):
        is_badge = not may_read or matches(text, labels.badge_pattern) or text in labels.people
        return Meaning.NAME if is_badge else QueryCause.MAYBE_NAME
    if size := _as_size(text, scene):
        return size
    if may_read and scene.follows_label and text in labels.people:
        return QueryCause.MAYBE_NAME
    if may_read:
        return _as_lot_or_reading(text, scene, is_lot_due)
    if labels.is_badge(text):
        return Meaning.NAME
    if labels.is_lot(text) or labels.is_next_lot(text):
        return Meaning.LOT
    if scene.awaits_serial:
        return _as_serial(text, sheet)
    if scene.follows_label:
        return QueryCause.MAYBE_SIZE if scene.previous is Meaning.SIZE else QueryCause.MAYBE_NAME
    # Under a standard, it is as likely the size of a lot whose label was not scanned.
    may_be_size = any(each.plan.origin.is_by_size for each in sheet.columns) and sheet.cells
    if (is_lot_due or not scene.has_number) and (
        is_scan or labels.has_numeric_lots or not may_be_size
    ):
        return Meaning.LOT
    return QueryCause.TEXT if is_scan else Meaning.RESULT


def _as_lot_or_reading(text: str, scene: Scene, is_lot_due: bool) -> Meaning | QueryCause:
    """Classify a number that could be either. Only the station's lot pattern makes it a lot."""
    labels, value = scene.labels, float(number_in(text) or 0)
    levels = [level for column in scene.sheet.columns for level in column.levels[:3]]
    levels += [level_of(scene.readings)] if len(scene.readings) > 2 else []
    is_count = any(column.by_attributes for column in scene.sheet.columns) and not levels
    is_alike = is_count or any(abs(value - each.mean) <= _UNLIKE * each.s for each in levels)
    is_next = labels.is_next_lot(text)
    if not is_lot_due:
        return QueryCause.MAYBE_LOT if is_next and not is_alike and levels else Meaning.RESULT
    if matches(text, labels.lot_pattern):
        is_first = not scene.sheet.cells and not levels
        return Meaning.LOT if is_next or is_first or not is_alike else Meaning.RESULT
    may_be_lot = labels.is_lot(text) or is_next or not (labels.lots or scene.sheet.cells)
    return QueryCause.MAYBE_LOT if may_be_lot else Meaning.RESULT


def _as_size(text: str, scene: Scene) -> Meaning | QueryCause | None:
    """Classify the text as the lot size, or return None if it is not that.

    Too small a size would give too easy a plan, so a reading or a count must not pass for it.
    """
    sheet, size = scene.sheet, 0
    if not (scene.needs_size and sheet.details.is_complete):
        return None
    with suppress(InputError):
        size = parse_lot_size(text)
    if not size or any(cell.cause is QueryCause.MAYBE_SIZE for cell in sheet.cells):
        return None
    if not is_whole(text):
        is_measured = not all(column.by_attributes for column in sheet.columns)
        return (
            None
            if (is_measured and scene.scale.fits(text)) or sheet.cells
            else QueryCause.MAYBE_SIZE
        )
    could_be_reading = any(
        column.is_home_of(Decimal(size)) is not False
        for column in sheet.columns
        if not any(has_decimals(str(limit)) for limit in column.plan.specification.limits)
    )
    if size < _LEAST_USUAL_LOT or could_be_reading or scene.labels.is_next_lot(text):
        return None if sheet.cells else QueryCause.MAYBE_SIZE
    return Meaning.SIZE


def _as_serial(text: str, sheet: Sheet) -> Meaning | QueryCause:
    return QueryCause.SERIAL_TWICE if text in sheet.serials.values() else Meaning.SERIAL
