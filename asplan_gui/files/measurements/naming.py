"""Whether a file's names for its rows and columns are the plan's characteristic and part."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from difflib import get_close_matches

from asplan_gui.core.model.specification import Specification
from asplan_gui.core.model.units import is_common_unit
from asplan_gui.files.measurements.features import JOINT, MOST_NAMED, feature_names, features_of
from asplan_gui.files.measurements.file_queries import FileQuery, Weight, rows_text
from asplan_gui.files.measurements.grid import Choice, ChoiceNeededError, Role, Row, column_letter
from asplan_gui.files.measurements.layout import Table
from asplan_gui.files.measurements.pairing import is_decimal
from asplan_gui.files.measurements.vocabulary import key_of, names_part, role_of, without_brackets
from asplan_gui.text.figures import quoted
from asplan_gui.text.language import tr

_MOST_COMPARED, _MISSPELT = 500, 0.85


@dataclass(frozen=True)
class OwnRows:
    """The table without other characteristics.

    It `is_named` if its rows are known to be the plan's. `column` then has their names.
    """

    table: Table
    is_named: bool = False
    queries: list[FileQuery] = field(default_factory=list)
    column: int | None = None


def names_sought(choice: Choice, *specifications: Specification) -> list[str]:
    """Every name by which a file may call these characteristics."""
    own = (name for each in specifications for name in (each.machine_name, each.characteristic))
    names = filter(None, [choice.characteristic, *own])
    return list(dict.fromkeys(form for name in names for form in (name, name.split(JOINT)[0])))


def name_sought(table: Table, choice: Choice, specification: Specification) -> list[str]:
    """This table's name for the characteristic, and then the parts of its feature's, if any."""
    own = filter(None, [specification.machine_name, specification.characteristic])
    names = [choice.characteristic] if choice.characteristic else list(own)
    # A plain name of the plan's own needs no search.
    for name in names if names[1:] or JOINT in "".join(names) else ():
        for parts in ([name], name.split(JOINT)):
            if names_in(table, parts[:1]):
                return parts
    return names[:1] or [""]


def names_offered(table: Table, name: str) -> list[str]:
    """What the user may choose from: the features that share `name`, and the other names."""
    features = []
    with suppress(ChoiceNeededError):
        own = own_rows(table, name)
        features = feature_names(name, features_of(table, own.table.data, own.column))
    if len(features) < 2:
        return characteristics_in(table)
    return [
        *features,
        *(each for each in characteristics_in(table) if not _is_name(each, key_of(name))),
    ]


def own_rows(table: Table, name: str) -> OwnRows:
    """The rows of the named characteristic, since a measuring machine lists many features."""
    wanted = key_of(name)
    typed = [column for column in range(table.width) if table.role(column) is Role.CHARACTERISTIC]
    texts = [column for column in range(table.width) if column not in table.numeric]
    for column in (typed if table.sheet.roles else typed + texts) if wanted else ():
        labels = {row.cell(column) for row in table.data}
        if own := {label for label in labels if _is_name(label, wanted)}:
            found = _rows_named(table, column, own)
            others = labels - own
            strays = [] if column in table.numeric else list(filter(is_decimal, others))
            text = tr("The number {text} stands where a name should, and is left out.")
            asked = [
                FileQuery(text.format(text=quoted(x)), weight=Weight.STOPS) for x in strays[:1]
            ]
            return replace(found, queries=[*found.queries, *asked, *_misspelt(others, name)])
    names = characteristics_in(table)
    if len(names) == 1 and words_of(name) <= words_of(names[0]):
        return OwnRows(table, True, about_name(names[0], name, "label"), typed[0])
    if not names or table.named(name):
        return OwnRows(table)
    if typed[0] in table.numeric and len(names) == len(table.data) and not table.sheet.roles:
        # A column of test numbers only counts the rows.
        return OwnRows(table)
    message = tr(
        "Column {column} names several features, and none is the plan's characteristic: {names}."
    )
    if len(names) == 1:
        message = tr(
            "Column {column} names the feature {names}, and not the plan's characteristic."
        )
    listed = ", ".join(map(quoted, names[:MOST_NAMED]))
    raise ChoiceNeededError(
        message.format(column=column_letter(typed[0]), names=listed), "characteristic"
    )


def names_in(table: Table, names: Sequence[str]) -> list[int]:
    """The places of those names that head a column of the table, or label some of its rows."""
    columns = [
        column
        for column in range(min(table.width, _MOST_COMPARED))
        if column not in table.numeric or table.role(column) is Role.CHARACTERISTIC
    ]
    if table.sheet.roles:
        columns = [column for column in columns if table.role(column) is Role.CHARACTERISTIC]
    labels = {row.cell(column) for column in columns for row in table.data}
    keys = {key_of(form(label)) for label in labels for form in (str, without_brackets)}
    return [
        at
        for at, name in enumerate(names)
        if key_of(name) in keys or (not table.sheet.roles and table.named(name))
    ]


def characteristics_in(table: Table) -> list[str]:
    """The names in a column of characteristics, for the user to choose from."""
    columns = [column for column in range(table.width) if table.role(column) is Role.CHARACTERISTIC]
    rows = [row for row in table.data if row.number not in table.title_rows]
    names = dict.fromkeys(row.cell(column) for column in columns[:1] for row in rows)
    return [name for name in names if name]


def words_of(text: str) -> set[str]:
    """The words in the text, without regard to case or order."""
    return set(re.findall(r"\w+", key_of(text)))


def of_heading(table: Table, column: int, name: str) -> list[FileQuery]:
    """A query if the column's heading, or its title, does not name the plan's characteristic."""
    if table.sheet.roles:
        return []
    heading = table.heading(column)
    role = role_of(heading)
    titles = [row for row in table.above[-3:] if len(row.cells) <= 2 or role is Role.VALUE]
    titles = [row for row in titles if heading not in row.cells]
    is_titled = any(words_of(name) <= words_of(" ".join(row.cells)) for row in titles)
    # A title speaks for a column only if the column's own heading says nothing else.
    has_own_name = role is Role.UNKNOWN and is_titled and len(table.above[-1].cells) > 1
    if is_titled and role is not Role.DEVIATION and not has_own_name:
        return []
    return about_name(heading, name, "heading")


def about_name(label: str, name: str, kind: str) -> list[FileQuery]:
    """A query if the label says more than the name, a unit, or a word such as Value."""
    bare = without_brackets(label)
    # A letter is a symbol.
    if not name or len(bare) < 2 or role_of(bare) is Role.VALUE or is_common_unit(bare):
        return []
    added = words_of(bare) - words_of(name)
    harmless = all(role_of(word) is Role.VALUE or is_common_unit(word) for word in added)
    if harmless and words_of(name) <= words_of(bare):
        return []
    text = tr("The readings are named {label}, while the plan's characteristic is {name}.")
    text = text.format(label=quoted(label), name=quoted(name))
    return [FileQuery(text, f"{kind}:{key_of(label)}")]


def of_details(table: Table, rows: Sequence[Row], name: str, part_name: str) -> Iterator[FileQuery]:
    """Queries if the lines above the table, or a column, name another part or feature."""
    parts = [value for label, value in table.details if names_part(label)]
    for column in range(min(table.width, _MOST_COMPARED)):
        # Where it changes from row to row, it names the items.
        if names_part(table.heading(column)):
            first = rows[0].cell(column)
            # In a lone row, a name with a number is an item's, unless it looks like the plan's.
            forms = [re.sub("[0-9]", "0", key_of(each)) for each in (first, part_name)]
            is_of_part = len(rows) > 1 or table.is_typed or "0" not in forms[0]
            if is_of_part or (forms[0] == forms[1] and len(first) > 3):
                parts += [first] if all(row.cell(column) == first for row in rows) else []
    ours = words_of(part_name)
    if ours and any(parts) and not any(_overlap(words_of(part), ours) for part in parts):
        text = tr("The file is of part {theirs}, and the plan of {ours}.")
        text = text.format(theirs=quoted(parts[0]), ours=quoted(part_name))
        yield FileQuery(text, f"part:{key_of(parts[0])}")
    for label, value in table.details:
        if role_of(label) is Role.CHARACTERISTIC and not table.named(name):
            yield from about_name(value, name, "detail")


def _overlap(theirs: set[str], ours: set[str]) -> bool:
    return bool(theirs) and (theirs <= ours or ours <= theirs)


def _rows_named(table: Table, column: int, own: set[str]) -> OwnRows:
    """A blank name may mean the same as the one above it. In a merged cell it surely does."""
    rows, unnamed, label = [], set(), ""
    for row in table.data:
        label = row.cell(column) or label
        if label in own and (row.cell(column) or row.number not in table.title_rows):
            rows.append(row)
            if not row.cell(column) and (row.number, column) not in table.sheet.layout.covered:
                unnamed.add(row.number)
    text = tr("Rows {rows} have no name of their own, and are taken for the feature above them.")
    query = FileQuery(text.format(rows=rows_text(unnamed)), "unnamed", frozenset(unnamed))
    return OwnRows(replace(table, data=rows), True, [query] if unnamed else [], column)


def _misspelt(labels: set[str], name: str) -> Iterator[FileQuery]:
    """Queries for labels much like `name`. One that differs only in digits is another feature."""

    def letters(text: str) -> str:
        return re.sub("[0-9]+", "", key_of(text[:100])).strip()

    others = {letters(label): label for label in sorted(labels)[:_MOST_COMPARED]}
    others.pop(letters(name), None)
    swapped = [each for each in others if len(each) > 3 and sorted(each) == sorted(letters(name))]
    for close in {*swapped, *get_close_matches(letters(name), others, cutoff=_MISSPELT)}:
        text = tr("The rows named {label} are left out, though that is much like {name}.")
        yield FileQuery(
            text.format(label=quoted(others[close]), name=quoted(name)), f"like:{close}"
        )


def _is_name(label: str, wanted: str) -> bool:
    # The quick test first, since there may be a label for each of many rows.
    could_be = wanted.partition(" ")[0] in label.casefold() or not label.isascii()
    return could_be and wanted in (key_of(label), key_of(without_brackets(label)))
