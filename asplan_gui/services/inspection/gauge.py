"""What a gauge's line is to the lot at the bench."""

from collections.abc import Iterator
from contextlib import suppress

from asplan_gui.core.errors import InputError
from asplan_gui.core.model.numbers import check_number, parse_number
from asplan_gui.core.model.reading import Reading
from asplan_gui.core.model.units import Likeness, converted, is_common_unit, likeness
from asplan_gui.files.bench_file import Why
from asplan_gui.files.gauge_lines import MULTIPLEXER_ERRORS, GaugeLine, LineStatus, parse_line
from asplan_gui.records.record import Record
from asplan_gui.services.inspection.marks import count_in


def line_in(text: str, record: Record) -> GaugeLine | None:
    """None for a bare number, and for text that has no gauge's form."""
    may_be_code = text.strip() in MULTIPLEXER_ERRORS
    line = parse_line(text, from_multiplexer=may_be_code and _channel(record) is not None)
    return line if line and (line.coded or line.unit or " " in text.strip()) else None


def objection_to(line: GaugeLine, record: Record) -> Why | None:
    """Why the line must not go into the lot unasked, if it must not."""
    if line.status is not LineStatus.STABLE:
        may_be_the_item = line.status in (LineStatus.OVERLOAD, LineStatus.ERROR)
        return Why.GAUGE_FAULT if may_be_the_item else Why.NOT_STEADY_OR_NET
    if (like := _likeness(line.unit, record)) is not Likeness.SAME:
        return Why.OTHER_UNIT if like is Likeness.CONVERTIBLE else Why.WRONG_UNIT
    if not (line.unit or line.channel) and any(each.unit for each in _lines(record)):
        # Some balances leave the unit out for as long as the value moves.
        return Why.NOT_STEADY_OR_NET
    if line.channel and _channel(record) not in (None, int(line.channel)):
        return Why.OTHER_CHANNEL
    return None


def reading_in(text: str, record: Record | None) -> Reading | None:
    """The reading that a person may make of a text, converted to the plan's unit if need be."""
    with suppress(InputError):
        if record is not None and record.plan.specification.is_counted:
            return count_in(text, record)
        if record is None or (line := line_in(text, record)) is None:
            return Reading(text, parse_number(text))
        value, like = parse_number(line.value), _likeness(line.unit, record)
        if line.status is LineStatus.STABLE and like is Likeness.SAME:
            return Reading(text, value)
        if line.status is LineStatus.STABLE and like is Likeness.CONVERTIBLE:
            value = converted(value, line.unit, record.plan.specification.unit)
            return Reading(text, check_number(value), is_converted=True)
    return None


def _likeness(unit: str, record: Record) -> Likeness:
    if not unit:
        return Likeness.SAME
    if wanted := record.plan.specification.unit:
        return likeness(unit, wanted)
    # A plan with no unit takes any, so long as its readings keep to one.
    first = next((line.unit for line in _lines(record) if line.unit), unit)
    agrees = is_common_unit(unit) and likeness(unit, first) is Likeness.SAME
    return Likeness.SAME if agrees else Likeness.UNKNOWN


def _lines(record: Record) -> Iterator[GaugeLine]:
    return filter(None, (parse_line(entry.typed) for entry in record.entries))


def _channel(record: Record) -> int | None:
    return next((int(line.channel) for line in _lines(record) if line.channel), None)
