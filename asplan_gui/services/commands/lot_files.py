"""A lot's readings and counts, from the files and the options that a command is given."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path

from asplan_gui.core.errors import InputError
from asplan_gui.core.model.part import Part
from asplan_gui.files.measurements.grid import Choice, ChoiceNeededError
from asplan_gui.files.measurements.reader import Extract, read
from asplan_gui.files.measurements.sources import Source, open_source
from asplan_gui.services.commands.options import Options
from asplan_gui.services.inspection.importing import (
    characteristics_named,
    checked_files,
    joined,
    marks_named,
    other_lot_queries,
)
from asplan_gui.text.language import tr


def read_files(
    paths: Sequence[Path], part: Part, options: Options, lot: str = ""
) -> dict[int, Extract]:
    """The readings of each characteristic. For an ambiguous file, the error names an option."""
    choice = options.file_choice.for_part(part)
    extracts: dict[int, list[Extract]] = {}
    for path in checked_files(paths):
        characteristic = ""
        try:
            source = open_source(path)
            marks = {} if options.has("check") else marks_named(source, part, choice)
            for at, each in marks.items():
                extracts.setdefault(at, []).append(each)
            for at in (
                characteristics_named(source, part, choice)
                if marks
                else _characteristics_for(source, part, choice, options)
            ):
                characteristic = f"{part.names[at]}: " * part.has_several
                extracts.setdefault(at, []).append(
                    read(source, choice, part.characteristics[at].specification)
                )
        except InputError as error:
            hint = _hint(error.field or "", options) if isinstance(error, ChoiceNeededError) else ""
            name = f"{path.name}: " if len(paths) > 1 and path.name not in str(error) else ""
            raise InputError(
                f"{name}{characteristic}{error} {hint}".strip(), error.field
            ) from error
    found = {at: joined(each) for at, each in extracts.items()}
    return {
        at: replace(each, queries=each.queries + other_lot_queries(each.lots, lot))
        for at, each in found.items()
    }


def _characteristics_for(source: Source, part: Part, choice: Choice, options: Options) -> list[int]:
    name, option = options.one("check", str), options.spelled("check")
    if name is not None or not part.has_several:
        at = 0 if name is None else part.number_of(name)
        if part.characteristics[at].specification.by_attributes:
            text = tr(
                "A pass-or-fail characteristic takes its count from {option}, or a column with its "
                "name."
            )
            raise InputError(text.format(option=options.spelled("nonconforming")))
        return [at]
    if choice.column is not None or choice.block or choice.cells or choice.characteristic:
        raise InputError(
            tr("Say with {option} which characteristic those cells are of.").format(option=option)
        )
    if not (named := characteristics_named(source, part, choice)):
        text = tr(
            "The file names no measured characteristic ({names}). If it is of one, give {option}."
        )
        raise InputError(text.format(names=", ".join(part.names[:20]), option=option))
    return named


def counts_given(
    part: Part, items: Iterable[tuple[str | None, Sequence[int]]]
) -> dict[int, list[int]]:
    """The counts of each attributes characteristic. If the part has only one, it needs no name."""
    by_attributes = [
        at
        for at, characteristic in enumerate(part.characteristics)
        if characteristic.specification.by_attributes
    ]
    counts: dict[int, list[int]] = {}
    for name, each in items:
        at = (
            by_attributes[0]
            if name is None and len(by_attributes) == 1
            else None
            if name is None
            else part.number_of(name)
        )
        if at is None or at not in by_attributes:
            text = tr(
                "A count needs the name of a pass-or-fail characteristic. The part has: {names}."
            )
            raise InputError(
                text.format(names=", ".join(part.names[at] for at in by_attributes) or "–"),
                "nonconforming",
            )
        counts.setdefault(at, []).extend(each)
    return counts


def _hint(field: str, options: Options) -> str:
    hint = {
        "sheet": tr("Choose one with {sheet}."),
        "column": tr("Choose one with {column}, or take them all with {block}."),
        "dropped": tr(
            "Leave rows out with {drop}, or say which to read with {rows} FIRST-LAST or {cells}."
        ),
        "characteristic": tr(
            "Say which is meant with {characteristic}, or give {rows} FIRST-LAST."
        ),
        "decimal_mark": tr("Say which is the decimal mark with {decimal_mark} point or comma."),
        "convert": tr("To convert the readings, give {convert}."),
    }[field]
    return re.sub(r"\{(\w+)\}", lambda name: options.spelled(name[1]), hint)
