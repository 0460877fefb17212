"""Readings from one file or several, and the preview of what would be taken."""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path

from asplan_gui.core import progress
from asplan_gui.core.errors import InputError
from asplan_gui.core.model.lot import Lot
from asplan_gui.core.model.part import Part
from asplan_gui.core.model.specification import Specification
from asplan_gui.files.measurements.answers import Answers, layout_key
from asplan_gui.files.measurements.file_queries import FileQuery, texts_of
from asplan_gui.files.measurements.grid import Choice, ChoiceNeededError, Sheet
from asplan_gui.files.measurements.layout import table_of
from asplan_gui.files.measurements.mark_columns import marks_in
from asplan_gui.files.measurements.naming import (
    name_sought,
    names_in,
    names_offered,
    names_sought,
)
from asplan_gui.files.measurements.reader import Examination, Extract, examine, extract
from asplan_gui.files.measurements.sources import Source, sheet_of
from asplan_gui.files.measurements.vocabulary import key_of
from asplan_gui.records.record import Record
from asplan_gui.services.records.lot_warnings import (
    MOST_QUERIES,
    with_characteristic_name,
)
from asplan_gui.text.figures import plain, quoted
from asplan_gui.text.language import sentences, tr, trn

MOST_FILES = 2000
ANSWERS_FILE = "layouts.json"


@dataclass(frozen=True)
class Marks:
    """The cells that are taken, each by its row's identity, and the numbers of other rows."""

    taken: frozenset[tuple[int, int]] = frozenset()
    dropped: frozenset[int] = frozenset()
    in_question: frozenset[int] = frozenset()


@dataclass(frozen=True)
class Preview:
    """One source under one choice. It has what was `found`, or the `problem` with it.

    `needs` names the part of `Choice` that would settle the problem, if one would.
    """

    choice: Choice
    sheet: Sheet = field(default_factory=lambda: Sheet("", []))
    sheet_names: Sequence[str] = ()
    columns: dict[int, str] = field(default_factory=dict)
    characteristics: Sequence[str] = ()
    examined: Examination | None = None
    found: Extract | None = None
    problem: str = ""
    needs: str = ""
    marks: Marks = Marks()

    @property
    def queries(self) -> list[FileQuery]:
        """The open queries about the file."""
        return self.found.queries if self.found else self.examined.open if self.examined else []

    @property
    def file_query_texts(self) -> list[str]:
        """The texts of the open queries, and then of those whose rows have been dropped."""
        raised = self.examined.raised if self.examined else []
        settled = (q for q in raised if q.rows and q.rows <= self.marks.dropped)
        dropped = [
            sentences(text, tr("Dropped."))
            for text in texts_of(q for q in settled if q.suggests_dropping)
        ]
        return [*texts_of(self.queries), *dropped]

    def outcome(self, lot: Lot | None) -> tuple[str, bool]:
        """A description of the import, and whether it can go ahead. It must fit `lot`, if given."""
        if (found := self.found) is None:
            advice = {
                "convert": tr("Tick Convert to take them."),
                "dropped": tr("Drop the row."),
                "": "",
            }
            otherwise = tr("Choose above, or select the cells.")
            return f"{self.problem} {advice.get(self.needs, otherwise)}", False
        first = "; ".join(plain(reading.value) for reading in found.readings[:3])
        text = " ".join(
            [*found.warnings, found.origin, tr("They begin: {values}").format(values=first)]
        )
        try:
            if lot is not None:
                lot.check_room_for(len(found.readings))
        except InputError as error:
            return f"{error} {text}", False
        return text, True

    @property
    def suggested_drops(self) -> frozenset[int]:
        """The rows that are probably no readings."""
        return frozenset().union(*(q.rows for q in self.queries if q.suggests_dropping))


def preview_of(
    source: Source, choice: Choice, specification: Specification, lot: str = ""
) -> Preview:
    """Preview a source as far as it can be read. `lot` is the lot number at the bench."""
    names = [] if isinstance(source, str) else [sheet.name for sheet in source if sheet.rows]
    preview = Preview(choice, sheet_names=names)
    try:
        sheet = sheet_of(source, choice, names_sought(choice, specification))
        table = table_of(sheet, choice)
        columns = {column: table.label(column) for column in table.numeric[:200]}
        offered = names_offered(table, name_sought(table, choice, specification)[0])
        preview = Preview(choice, sheet, names, columns, offered[:200])
        examined = examine(table, choice, specification)
        preview = replace(preview, examined=examined, marks=_marks(examined))
        found = extract(examined, choice, specification)
        return replace(
            preview,
            found=replace(found, queries=found.queries + other_lot_queries(found.lots, lot)),
        )
    except InputError as error:
        # Should the sheet itself be in question, the user still needs something to look at.
        if not preview.sheet.rows:
            with suppress(InputError):
                other = Choice(names[0]) if names else Choice(decimal_mark=",")
                preview = replace(preview, sheet=sheet_of(source, other))
        needs = error.field if isinstance(error, ChoiceNeededError) else ""
        return replace(preview, problem=str(error), needs=needs or "")


def _marks(examined: Examination) -> Marks:
    found, kept = (
        {row.number for row, _ in each.places} for each in (examined.found, examined.kept)
    )
    return Marks(
        frozenset((id(row), column) for row, column in examined.kept.places),
        frozenset(found - kept),
        frozenset().union(*(query.rows for query in examined.open)),
    )


def read_until_query(
    loads: Sequence[Callable[[], Source]], answers: Answers, record: Record, whole: bool
) -> tuple[list[Extract], tuple[Source, Preview] | None]:
    """The readings of the sources that raise no question, up to the first one that does.

    A source that is a `whole` sample must also fit the lot.
    """
    taken: list[Extract] = []
    for at, load in enumerate(loads):
        with progress.part(at / len(loads), (at + 1) / len(loads)):
            source = load()
            preview = first_look(source, answers, record)
        if not preview.sheet.rows:
            raise InputError(preview.problem)
        if (
            preview.found is None
            or preview.queries
            or (whole and not preview.outcome(record.lot)[1])
        ):
            return taken, (source, preview)
        taken.append(preview.found)
    return taken, None


def first_look(source: Source, answers: Answers, record: Record) -> Preview:
    """Preview a source with the answers given for the last file of this layout, if any."""
    given, choice = record.plan.specification, None
    with suppress(InputError):
        choice = answers.recall(layout_key(source, record.part.name, given), source, given)
    choice = (choice or Choice()).for_part(record.part)
    return preview_of(source, choice, given, record.details.lot)


def characteristics_named(source: Source, part: Part, choice: Choice) -> list[int]:
    """The numbers of the measured characteristics that a file names."""
    given = [each.specification for each in part.characteristics]
    table = table_of(sheet_of(source, choice, names_sought(choice, *given)), choice)
    sought = [(at, name) for at, each in enumerate(given) for name in names_sought(Choice(), each)]
    found = {sought[place][0] for place in names_in(table, [name for _, name in sought])}
    return [at for at in sorted(found) if not given[at].by_attributes]


def marks_named(source: Source, part: Part, choice: Choice) -> dict[int, Extract]:
    """The marks of each pass-or-fail characteristic that heads a column."""
    by_attributes = [
        at
        for at, characteristic in enumerate(part.characteristics)
        if characteristic.specification.is_pass_or_fail
    ]
    if not by_attributes:
        return {}
    table = table_of(sheet_of(source, choice), choice)
    return {at: found for at in by_attributes if (found := marks_in(table, part.names[at]))}


def sources_by_characteristic(
    loads: Sequence[Callable[[], Source]], record: Record
) -> tuple[dict[int, list[tuple[int, Source]]], dict[int, Extract]]:
    """Sort the sources by the measured characteristics that they name, or else the one on show.

    The second result has the marks of the attributes characteristics, which need no preview.
    """
    found: dict[int, list[tuple[int, Source]]] = {}
    marks: dict[int, list[Extract]] = {}
    for place, load in enumerate(loads):
        progress.report(place / len(loads))
        source, named, marked = load(), [], {}
        # The preview will ask about a file that cannot even be looked through.
        with suppress(ChoiceNeededError):
            named = characteristics_named(source, record.part, Choice())
            marked = marks_named(source, record.part, Choice())
        if not (named or marked) and record.plan.specification.by_attributes:
            raise InputError(tr("No column of that is headed by a characteristic's name."))
        for at in named or [record.at] * (not marked):
            found.setdefault(at, []).append((place, source))
        for at, each in marked.items():
            marks.setdefault(at, []).append(each)
    return dict(sorted(found.items())), {at: joined(each) for at, each in marks.items()}


def remember(
    source: Source, taken: Preview, answers: Answers, specification: Specification
) -> None:
    """Keep the user's answers for the next file of this layout and part."""
    if taken.examined is not None:
        answers.keep(
            layout_key(source, taken.choice.part, specification),
            taken.choice,
            taken.examined,
            taken.queries,
        )


def checked_files(paths: Sequence[Path]) -> list[Path]:
    """Each file once. The two halves of a Q-DAS pair are one file."""
    if len(paths) > MOST_FILES:
        raise InputError(
            trn(
                "At most {most:,} file can make one sample.",
                "At most {most:,} files can make one sample.",
                "most",
            ).format(most=MOST_FILES)
        )
    seen: dict[Path, Path] = {}
    for path in paths:
        is_half = path.suffix.lower() in (".dfd", ".dfx", ".dfb")
        other = seen.setdefault(
            path.resolve().with_suffix(".dfd") if is_half else path.resolve(), path
        )
        if other is not path and other.resolve() == path.resolve():
            raise InputError(tr("{name} is named twice.").format(name=path.name))
    return list(seen.values())


def joined(extracts: Sequence[Extract]) -> Extract:
    """Several files as one sample, in their order."""
    if len(extracts) == 1:
        return extracts[0]
    readings = [reading for each in extracts for reading in each.readings]
    lots = frozenset().union(*(each.lots for each in extracts))
    queries = [query for each in extracts for query in each.queries]
    if len(lots) > 1:
        text = tr("The files are of different lots: {lots}.")
        queries.append(FileQuery(text.format(lots=", ".join(map(quoted, sorted(lots)[:5])))))
    # One value may well come again, but not a whole run of them.
    runs = [
        tuple(reading.value for reading in each.readings)
        for each in extracts
        if len(each.readings) > 2
    ]
    if len(set(runs)) < len(runs):
        queries.append(FileQuery(tr("Two of the files hold the same readings.")))
    # One name in every file is more likely the part's number than an item's.
    serials = Counter(x for each in extracts for x in {r.serial for r in each.readings} if x)
    if len(serials) > 1 and (twice := [serial for serial, count in serials.items() if count > 1]):
        text = tr("Item {serial} is in more than one of the files.")
        queries.append(FileQuery(text.format(serial=quoted(twice[0]))))
    origin = trn(
        "{count} readings from {files} file.", "{count} readings from {files} files.", "files"
    ).format(count=len(readings), files=len(extracts))
    warnings = list(dict.fromkeys(warning for each in extracts for warning in each.warnings))
    return Extract(readings, origin, warnings, queries, lots)


def other_lot_queries(lots: frozenset[str], lot: str) -> list[FileQuery]:
    """Ask if the file names another lot than this one."""
    if not lot or len(lots) != 1 or key_of(lot) == key_of(*lots):
        return []
    text = tr("The file is of lot {theirs}, and this is lot {ours}.")
    return [FileQuery(text.format(theirs=quoted(*lots), ours=quoted(lot)))]


# The readings of each characteristic, by its number.
Samples = Mapping[int, Extract]


def import_news(record: Record, found: Samples) -> str:
    """The message to show after a paste or an import of files."""
    warnings = list(dict.fromkeys(warning for each in found.values() for warning in each.warnings))
    if len(found) == 1:
        ((at, one),) = found.items()
        return " ".join([with_characteristic_name(record.on(at), one.origin), *warnings])
    count = sum(len(each.readings) for each in found.values())
    return " ".join(
        [
            trn(
                "{count} readings of {characteristics} characteristic.",
                "{count} readings of {characteristics} characteristics.",
                "characteristics",
            ).format(count=count, characteristics=len(found)),
            *warnings,
        ]
    )


def import_note(found: Extract) -> str:
    """For the record: where readings came from, and what was asked about them."""
    return " ".join([found.origin, *texts_of(found.queries)[:MOST_QUERIES]])
