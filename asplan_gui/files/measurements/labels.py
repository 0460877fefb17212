"""Queries about the labels beside the readings. A label is known by its form, in any language."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from math import inf

from asplan_gui.core import progress
from asplan_gui.core.model.specification import Specification
from asplan_gui.core.model.units import Likeness, is_common_unit, likeness
from asplan_gui.files.measurements.cells import is_number, rough_value
from asplan_gui.files.measurements.file_queries import FileQuery, Weight, rows_text
from asplan_gui.files.measurements.file_units import unit_columns
from asplan_gui.files.measurements.grid import Role, Row
from asplan_gui.files.measurements.layout import Table
from asplan_gui.files.measurements.vocabulary import (
    OF_THE_DRAWING,
    asks_if_passed,
    casts_doubt,
    is_yes_or_no,
    key_of,
    names_no_reading,
    passes,
    role_of,
    says_invalid,
    without_brackets,
    word_of,
)
from asplan_gui.gauges.lines import LineStatus, status_text
from asplan_gui.text.figures import quoted
from asplan_gui.text.language import tr

Groups = dict[str, list[Row]]
_WITHOUT_DIGITS = str.maketrans("", "", "0123456789")
# A label's form: with a digit, one letter, any other text, or none.
_NUMBERED, _LETTER, _WORD, _BLANK = "numbered", "letter", "word", "blank"
_MOST_GROUPS, _MOST_COLUMNS = 30, 200
# Rows stand apart if the gap between their values and the rest's is this many times their range.
_APART = 10
# Figures that follow from the reading or from the drawing, and so say nothing of their own.
_DERIVED = (Role.DEVIATION, Role.STATISTIC, Role.UNIT)
_SORTING = (Role.LOT, Role.GROUP, Role.CHARACTERISTIC, Role.FEATURE, *OF_THE_DRAWING)


class Labels:
    """The queries that the other columns raise about `rows`, whose values are in `columns`."""

    def __init__(
        self,
        table: Table,
        rows: Sequence[Row],
        columns: list[int],
        names: Sequence[str],
        specification: Specification,
    ) -> None:
        self._table, self._rows, self._given = table, rows, specification
        self._names = {*map(key_of, names), key_of(specification.characteristic)}
        self._columns, self._column = columns, columns[0]

    def queries(self, characteristics: Sequence[str]) -> Iterator[FileQuery]:
        """The queries that each other column raises.

        A column raises none if it only names or dates the items, holds one explained value, or is
        headed by another of the part's `characteristics`.
        """
        own = {*self._columns, *unit_columns(self._table, self._rows, self._column)}
        own |= {column for name in characteristics for column in self._table.named(name)}
        for other in range(min(self._table.width, _MOST_COLUMNS)):
            progress.checkpoint()
            if other not in own and self._table.role(other) not in _DERIVED:
                labels = [row.cell(other) for row in self._rows]
                if self._table.role(other) not in (*_SORTING, Role.STATUS) and _are_serial(labels):
                    continue
                # "ok." and "OK" are one label, which is shown as it is first written.
                first: dict[str, str] = {}
                spelt = {x: first.setdefault(word_of(x), x) for x in dict.fromkeys(labels)}
                groups: Groups = defaultdict(list)
                for label, row in zip(labels, self._rows, strict=True):
                    groups[spelt[label]].append(row)
                yield from self._of_column(other, groups)

    def _of_column(self, other: int, groups: Groups) -> Iterator[FileQuery]:
        role, words = self._table.role(other), list(filter(None, groups))
        if len(words) > _MOST_GROUPS and not self._table.sheet.roles:
            words = [label for label in words if _form(label) != _NUMBERED]
        for label in words:
            if (query := self._of_known_word(other, label, groups[label])) is not None:
                yield query
                del groups[label]
        if role is Role.REMARK:
            yield from self._of_remarks(other, groups)
        elif role is Role.ITEM and self._table.sheet.roles:
            # The format vouches for each row, whatever its serial number looks like.
            if len(groups) > 1 and any(label and rows[1:] for label, rows in groups.items()):
                yield from self._of_split(other, groups)
        elif self._only_judges(other, groups):
            return
        elif len(groups) == 1:
            yield from self._of_constant(other, next(iter(groups)))
        elif role in _SORTING:
            # A merged or ditto cell is empty, and means the same as the one above it.
            if len(groups) - ("" in groups) > 1 and not self._only_numbers_rows(other, groups):
                yield from self._of_split(other, groups)
        elif groups and not self._agrees_with_limits(groups):
            yield from self._of_labels(other, groups)

    def _of_remarks(self, other: int, groups: Groups) -> Iterator[FileQuery]:
        text = tr("Row {row} has the remark {text}. Is it a reading of an item of this sample?")
        for remark, rows in list(groups.items())[: 100 * _MOST_GROUPS]:
            if casts_doubt(remark):
                numbers = frozenset(row.number for row in rows)
                asked = text.format(row=rows[0].number, text=quoted(remark))
                yield FileQuery(asked, self._key(other, remark), numbers)

    def _only_judges(self, other: int, groups: Groups) -> bool:
        """Whether a column says pass or fail. That may be for any reason, and changes no reading.

        Yes or no could say anything, unless the heading is the question.
        """
        labels = [label for label in groups if label]
        is_asked = asks_if_passed(self._table.heading(other))
        is_whole = is_asked or "" not in groups
        return is_whole and all(
            passes(label) is not None and (is_asked or not is_yes_or_no(label)) for label in labels
        )

    def _only_numbers_rows(self, other: int, groups: Groups) -> bool:
        return (
            self._table.role(other) is Role.CHARACTERISTIC
            and len(groups) == len(self._rows)
            and all(map(is_number, groups))
        )

    def _of_known_word(self, other: int, label: str, rows: list[Row]) -> FileQuery | None:
        numbers = frozenset(row.number for row in rows)
        key, role = self._key(other, label), self._table.role(other)
        if role is Role.STATUS and self._table.sheet.roles:
            what = status_text(LineStatus(label)) if label in list(LineStatus) else label
            text = tr("Row {row} is no reading: {what}.").format(row=rows[0].number, what=what)
            return FileQuery(text, key, numbers, Weight.BARS, suggests_dropping=True)
        # A remark such as "max burr" may begin with any word.
        is_summary = names_no_reading(label) and (role is not Role.REMARK or " " not in label)
        if len(rows) < len(self._rows) and is_summary:
            text = tr("Row {row}, {text}, looks like a summary or a limit, and not a reading.")
        elif self._marks_invalid(other, label):
            text = tr("Row {row}, {text}, is marked as no valid reading.")
        else:
            return None
        return FileQuery(
            text.format(row=rows[0].number, text=_shown(rows[0])), key, numbers, Weight.STOPS, True
        )

    def _marks_invalid(self, other: int, label: str) -> bool:
        role = self._table.role(other)
        if not says_invalid(label):
            return False
        if role is Role.STATUS or (len(label) > 2 and role is not Role.CONTEXT):
            return True
        # Two letters may be somebody's initials, unless a balance's ST is among them.
        return any(row.cell(other) == "ST" for row in self._rows[:50])

    def _of_constant(self, other: int, label: str) -> Iterator[FileQuery]:
        """One word for all rows could be their unit, their state or another feature's name."""
        table, role, unit = self._table, self._table.role(other), self._given.unit
        if _form(label) != _WORD or key_of(without_brackets(label)) in self._names:
            return
        if role_of(label) in (Role.ITEM, Role.CONTEXT, Role.VALUE) and role is Role.UNKNOWN:
            return
        if role is Role.UNKNOWN and is_common_unit(label):
            explained = not unit or likeness(label, unit) is Likeness.SAME
        elif role is Role.STATUS:
            explained = passes(label) is not None
        else:
            explained = role is not Role.UNKNOWN or bool(passes(label))
        if not explained:
            text = tr("Column {column} says {label} of every reading, which is unexplained.")
            text = text.format(column=table.label(other), label=quoted(label))
            yield FileQuery(text, self._key(other, label))

    def _agrees_with_limits(self, groups: Groups) -> bool:
        """A machine's own OK and NOK are explained if they only repeat what the limits say."""
        if any(passes(label) is None for label in groups):
            return False
        low = -inf if self._given.lsl is None else float(self._given.lsl)
        high = inf if self._given.usl is None else float(self._given.usl)
        return all(
            passes(label) == (low <= value <= high)
            for label, rows in groups.items()
            for value in self._values(rows)
        )

    def _of_labels(self, other: int, groups: Groups) -> Iterator[FileQuery]:
        """The form that most labels have is the usual one, and a label of any other is odd."""
        role = self._table.role(other)
        forms: dict[str, Groups] = defaultdict(dict)
        for label, rows in groups.items():
            forms[_form(label)][label] = rows
        usual = max(forms, key=lambda form: (_row_count(forms[form]), form == _NUMBERED))
        ordinary = forms.pop(usual)
        repeats = len(ordinary) < _row_count(ordinary)
        sorts = repeats and len(ordinary) > 1 and role is not Role.CONTEXT
        if usual == _NUMBERED and self._holds_figures(other):
            if sorts and self._are_codes(other, ordinary):
                yield from self._of_split(other, groups)
            # Another measurement may have gaps. A gap in a column of one code is a second code.
            odd = forms[_WORD] | forms[_LETTER] | (forms[_BLANK] if len(ordinary) == 1 else {})
            odd |= {label: rows for label, rows in ordinary.items() if not is_number(label)}
        elif usual == _BLANK or (sorts and not _is_time(next(iter(ordinary)))):
            yield from self._of_split(other, groups)
            return
        else:
            odd = {label: rows for each in forms.values() for label, rows in each.items()}
            odd |= self._unlike_the_rest(ordinary, usual)
            if usual == _WORD and not repeats and role is not Role.CONTEXT:
                yield self._of_free_words(other, ordinary)
        if len(odd) > _MOST_GROUPS:
            odd = {next(iter(odd)): [row for rows in odd.values() for row in rows]}
        for label, rows in odd.items():
            if label or role is not Role.CONTEXT or self._at_edge(rows):
                yield self._of_odd_label(other, label, rows, usual)

    def _holds_figures(self, other: int) -> bool:
        """Whether a column holds numbers other than item or row numbers."""
        table = self._table
        if other not in table.numeric or table.role(other) is Role.ITEM:
            return False
        return not table.counts_rows(other, mostly=True)

    def _are_codes(self, other: int, groups: Groups) -> bool:
        """Whether a few whole numbers group the rows.

        Not so for twin headings such as x1 and x2.
        """
        few = len(groups) <= max(2, len(self._rows) // 4) and all(map(str.isdigit, groups))
        headings = (self._table.heading(column) for column in (other, self._column))
        return few and not all(_form(heading) == _NUMBERED for heading in headings)

    def _unlike_the_rest(self, groups: Groups, form: str) -> Groups:
        """Labels of the usual kind, but not of the usual pattern: Q95 among P1 to P20."""
        if form == _NUMBERED:
            patterns = Counter(label.translate(_WITHOUT_DIGITS) for label in groups)
            pattern, count = patterns.most_common(1)[0]
            if count == len(groups) or 2 * count <= len(groups):
                return {}
            return {
                label: rows
                for label, rows in groups.items()
                if label.translate(_WITHOUT_DIGITS) != pattern
            }
        if len(groups) == _row_count(groups):
            return {}
        return {
            label: rows for label, rows in groups.items() if len(rows) == 1 and self._at_edge(rows)
        }

    def _of_odd_label(self, other: int, label: str, rows: list[Row], usual: str) -> FileQuery:
        text = tr("Row {row}, {text}, is labelled unlike the others, and may be no reading.")
        worded = _form(label) == _WORD and usual == _NUMBERED and self._at_edge(rows)
        weight = Weight.STOPS if worded or self._stand_apart(rows) else Weight.WARNS
        numbers = frozenset(row.number for row in rows)
        return FileQuery(
            text.format(row=rows[0].number, text=_shown(rows[0])),
            self._key(other, label),
            numbers,
            weight,
            weight > Weight.WARNS,
        )

    def _of_free_words(self, other: int, groups: Groups) -> FileQuery:
        sizes = [abs(value) for rows in groups.values() for value in self._values(rows)]
        unlike = (
            len(sizes) > 2
            and max(sizes) > _APART * min(sizes)
            and self._table.role(other) is not Role.ITEM
        )
        text = tr(
            "Column {column} gives each row a name of its own ({labels}). Are they all items?"
        )
        text = text.format(column=self._table.label(other), labels=_listed(groups))
        return FileQuery(
            text, self._key(other, "*"), weight=Weight.STOPS if unlike else Weight.WARNS
        )

    def _of_split(self, other: int, groups: Groups) -> Iterator[FileQuery]:
        """A query for each group, so that the next file can keep and drop the same groups."""
        text = tr(
            "Column {column} sorts the rows into {labels}. Do they all belong to this sample?"
        )
        text = text.format(column=self._table.label(other), labels=_listed(groups))
        is_lot = self._table.role(other) is Role.LOT
        if len(groups) > _MOST_GROUPS:
            yield FileQuery(text, "" if is_lot else self._key(other, "*"))
            return
        apart = [rows for rows in groups.values() if self._stand_apart(rows)]
        for label, rows in groups.items():
            numbers = frozenset(row.number for row in rows)
            yield FileQuery(text, "" if is_lot else self._key(other, label), numbers)
        if apart:
            rows = min(apart, key=len)
            more = tr("The values of rows {rows} are unlike the rest.")
            yield FileQuery(
                f"{text} {more.format(rows=rows_text(row.number for row in rows))}",
                "",
                weight=Weight.STOPS,
            )

    def _key(self, other: int, label: str) -> str:
        return f"label:{other}:{key_of(label)}"

    def _values(self, rows: Sequence[Row]) -> list[float]:
        return [value for row in rows if (value := rough_value(row.cell(self._column))) is not None]

    def _at_edge(self, rows: list[Row]) -> bool:
        """Whether the rows are near the top or the bottom, where limits and statistics stand."""
        depth = max(min(len(self._rows) // 3, 10), 1)
        head, foot = self._rows[depth - 1], self._rows[-depth]
        return rows[0].number <= head.number or rows[-1].number >= foot.number

    def _stand_apart(self, rows: list[Row]) -> bool:
        taken = {row.number for row in rows}
        ours = self._values(rows)
        rest = self._values([row for row in self._rows if row.number not in taken])
        if not (ours and rest) or len(ours) + len(rest) < 4:
            return False
        low, high = min(rest), max(rest)
        # Negative if any of them lies among the rest.
        gap = min(max(low - value, value - high) for value in ours)
        own_range = max(ours) - min(ours)
        both_ranges = own_range + high - low
        # The rest may be several things far apart, so a group with a spread is judged by its own.
        spread = own_range if len(ours) > 2 and own_range else both_ranges
        return gap > _APART * spread > 0


def _form(label: str) -> str:
    if label.translate(_WITHOUT_DIGITS) != label:
        return _NUMBERED
    return _BLANK if not label else _LETTER if len(label) == 1 else _WORD


def _are_serial(labels: list[str]) -> bool:
    """Whether many labels differ, and only in their digits. It is quicker than to group them."""
    if len(labels) <= _MOST_GROUPS or len(different := set(labels)) < len(labels):
        return False
    patterns = set("\0".join(labels).translate(_WITHOUT_DIGITS).split("\0"))
    return len(patterns) == 1 and not patterns & different


def _row_count(groups: Groups) -> int:
    return sum(map(len, groups.values()))


def _is_time(label: str) -> bool:
    marks = label.translate(_WITHOUT_DIGITS)
    return ":" in marks or marks in ("--", "//", "..")


def _shown(row: Row) -> str:
    return quoted(" ".join(filter(None, row.cells)))


def _listed(groups: Groups) -> str:
    labels = [quoted(label) if label else tr("blank") for label in list(groups)[:4]]
    return ", ".join(labels) + ", …" * (len(groups) > len(labels))
