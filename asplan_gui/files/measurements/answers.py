"""The user's saved answers about a file, reused for the next file of that layout and part."""

import hashlib
import re
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path

import msgspec

from asplan_gui.core.errors import InputError
from asplan_gui.core.model.specification import Specification
from asplan_gui.files.measurements.cells import is_number
from asplan_gui.files.measurements.file_queries import FileQuery
from asplan_gui.files.measurements.grid import Choice, Role, Sheet
from asplan_gui.files.measurements.layout import table_of
from asplan_gui.files.measurements.naming import names_sought
from asplan_gui.files.measurements.reader import Examination
from asplan_gui.files.measurements.sources import Source, sheet_of
from asplan_gui.system.disk import read_bytes, write_atomically
from asplan_gui.system.errors import StorageError

_MAX_BYTES, _MOST_LAYOUTS = 10_000_000, 2000
_ROWS_COMPARED = 3
_ONE_OFF = ("hidden", "covered", "merged", "total", "leading limits", "above")


@dataclass(frozen=True)
class _Answer:
    """A range that stops short of the table's end holds only for a file with this `last_row`."""

    choice: Choice
    last_row: int = 0
    # Each column's label that was the same in every row of the range. The next file must match.
    labels: dict[int, str] = field(default_factory=dict)


def layout_key(source: Source, part: str, specification: Specification) -> str:
    """A hash that is the same for files that differ only in their figures, items and length."""
    any_mark = Choice(decimal_mark=",")
    names = names_sought(any_mark, specification)
    sheets = source if isinstance(source, list) else [sheet_of(source, any_mark, names)]

    def look(sheet: Sheet) -> object:
        table = table_of(sheet, Choice())
        above = [
            [re.sub("[0-9]+", "0", cell) for cell in row.cells[:200]]
            for row in table.above[-_ROWS_COMPARED:]
        ]
        # Details above the headings change from file to file, but their labels do not.
        headings = [table.headings(column) for column in range(min(table.width, 200))]
        kinds = [is_number(cell) for row in table.data[:1] for cell in row.cells[:200]]
        labels = [row[:1] for row in above if len(row) > 1]
        # An answer about decimal commas does not hold for a file with decimal points.
        figures = "".join(
            filter(is_number, (c for row in table.data[:50] for c in row.cells[:200]))
        )
        marks, top = [mark in figures for mark in ".,"], [row.number for row in table.data[:1]]
        unpaired = sheet.layout.unpaired
        headings += [[re.sub("[0-9]+", "0", unpaired.cells[0])]] if unpaired else []
        # Such a format has no columns that could move, whatever line its first value is on.
        top = [] if table.is_typed and sheet.delimiter else top
        return sheet.delimiter, headings, labels, kinds, marks, top

    looks = [look(sheet) for sheet in sheets[:20]]
    return hashlib.sha256(
        repr(((part, specification.characteristic), specification.unit, looks)).encode()
    ).hexdigest()


class Answers:
    """The store of answers. They are a convenience, so read and write errors are ignored."""

    def __init__(self, path: Path) -> None:
        self._path = path

    def recall(self, key: str, source: Source, specification: Specification) -> Choice | None:
        """The choice that was made for this layout, if it can hold for this file."""
        if (answer := self._load().get(key)) is None:
            return None
        with suppress(InputError):
            sheet = sheet_of(source, answer.choice, names_sought(answer.choice, specification))
            same_labels = answer.labels.items() <= _labels_of_range(sheet, answer.choice).items()
            if same_labels and answer.last_row in (0, _last_row(sheet)):
                return answer.choice
        return None

    def keep(
        self, key: str, choice: Choice, examined: Examination, asked: Iterable[FileQuery]
    ) -> None:
        """Save the choice.

        `asked` are the queries that were open when the user took the readings.
        """
        kept = {row.number for row in examined.kept.rows}
        answers = dict(choice.answers) | {query.key: True for query in asked}
        for query in examined.raised:
            if query.rows and not query.rows & kept:
                answers[query.key] = False
            elif query.rows - kept:
                # Some of its rows were kept and some not, which says nothing of the next file.
                answers.pop(query.key, None)
        # Rows that their label explains need no rule that would drop an unlabelled reading.
        labelled = (q.rows for q in examined.raised if q.key.startswith("label:"))
        by_label = frozenset[int]().union(*labelled)
        if any(q.key == "total" and q.rows <= by_label for q in examined.raised):
            answers.pop("total", None)
        # To keep a hidden row or a total once is no reason to keep every later one.
        answers = {
            name: keeps
            for name, keeps in answers.items()
            if name and not (keeps and name in _ONE_OFF)
        }
        choice, last_row = (
            replace(choice, answers=answers, dropped=frozenset()),
            _last_row(examined.table.sheet),
        )
        if choice.cells and (choice.cells.bottom or last_row) >= last_row:
            choice = replace(choice, cells=choice.cells._replace(bottom=None))
        is_cut = bool(choice.cells and choice.cells.bottom)
        self._save(
            {name: each for name, each in self._load().items() if name != key}
            | {
                key: _Answer(
                    choice, last_row * is_cut, _labels_of_range(examined.table.sheet, choice)
                )
            }
        )

    def _load(self) -> dict[str, _Answer]:
        with suppress(InputError, ValueError):
            return msgspec.json.decode(read_bytes(self._path, _MAX_BYTES), type=dict[str, _Answer])
        return {}

    def _save(self, answers: dict[str, _Answer]) -> None:
        with suppress(StorageError):
            write_atomically(
                self._path, msgspec.json.encode(dict(list(answers.items())[-_MOST_LAYOUTS:]))
            )


def _labels_of_range(sheet: Sheet, choice: Choice) -> dict[int, str]:
    if choice.cells is None or not (table := table_of(sheet, choice)).data:
        return {}
    return {
        column: label
        for column, label in enumerate(table.data[0].cells[:200])
        if table.role(column) not in (Role.CONTEXT, Role.LOT)
        and not is_number(label)
        and all(row.cell(column) == label for row in table.data)
    }


def _last_row(sheet: Sheet) -> int:
    return sheet.rows[-1].number if sheet.rows else 0
