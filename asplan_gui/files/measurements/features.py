"""One name may stand for several features, such as a bore's diameter and its position.

They are never pooled. Each has a longer name, such as "bore / CYL1", by which it is chosen.
"""

from collections import Counter
from collections.abc import Mapping, Sequence

from asplan_gui.files.measurements.file_queries import FileQuery
from asplan_gui.files.measurements.grid import ChoiceNeededError, Role, Row
from asplan_gui.files.measurements.layout import Table
from asplan_gui.files.measurements.vocabulary import key_of, names_a_measure, role_of
from asplan_gui.text.figures import quoted
from asplan_gui.text.language import tr

JOINT = " / "
MOST_NAMED = 20
_MOST_COLUMNS = 200
# What the file says of a row's feature: the title above it, and then some of its cells.
Feature = tuple[str, ...]


def features_of(table: Table, rows: Sequence[Row], name_column: int | None) -> list[Feature]:
    """The feature of each of these rows. A blank cell means the same as the one above it."""
    titles = _titles_over(table, rows) if name_column is not None else {}
    columns = [
        column
        for column in range(min(table.width, _MOST_COLUMNS))
        if column != name_column and _tells_features(table, rows, column, name_column is not None)
    ]
    if not (titles or columns):
        return []
    features, last, spelt = [], [""] * len(columns), dict[str, str]()
    for row in rows:
        above = [""] * len(columns) if table.sheet.roles else last
        last = [row.cell(column) or cell for column, cell in zip(columns, above, strict=True)]
        features.append((titles.get(row.number, ""), *last))
    # One feature is one however it is spaced, and is shown as it is first written.
    same = {
        each: tuple(spelt.setdefault(key_of(cell), cell) for cell in each)
        for each in dict.fromkeys(features)
    }
    return [same[each] for each in features]


def _tells_features(table: Table, rows: Sequence[Row], column: int, are_named: bool) -> bool:
    role = table.role(column)
    if role is Role.FEATURE or table.sheet.roles or column in table.numeric:
        return role is Role.FEATURE
    labels = {row.cell(column) for row in rows} - {""}
    if role is Role.CHARACTERISTIC:
        return are_named or len(labels) < len(rows)
    if role not in (Role.UNKNOWN, Role.GROUP, Role.STATISTIC):
        return False
    # A row of its own for each item may have any label. With the items across, it is a feature's.
    measures = [label for label in labels if names_a_measure(label)]
    is_measures = len(measures) == len(labels) or any(len(label) > 2 for label in measures)
    return bool(labels) and (is_measures or (are_named and bool(table.samples_across)))


def _titles_over(table: Table, rows: Sequence[Row]) -> Mapping[int, str]:
    """The title of each row's section, unless that names an item, a lot or a page.

    Where several items each have the name more than once, its place there tells the features apart.
    """
    if not (table.title_rows or table.first_title):
        return {}
    own, titles, places = {row.number for row in rows}, dict[int, str](), dict[int, int]()
    title, item, counts = "", "", Counter[str]()
    texts = {row.number: row.cells[-1] for row in table.data if row.number in table.title_rows}
    for number, text in [
        (-1, table.first_title),
        *((x.number, texts.get(x.number)) for x in table.data),
    ]:
        if text:
            role = role_of(text.strip("/#:* ").partition(" ")[0].rstrip("0123456789"))
            item = text if role is Role.ITEM else item
            title = "" if role in (Role.ITEM, Role.LOT, Role.CONTEXT, Role.VALUE) else text
        elif number in own:
            counts[item] += 1
            titles[number], places[number] = title, counts[item]
    if len(counts) > 1 and max(counts.values()) > 1 and len(set(titles.values())) == 1:
        return {number: f"#{place}" for number, place in places.items()}
    return titles


def feature_names(name: str, features: Sequence[Feature]) -> list[str]:
    """The longer name of each different feature, with only what tells it from the others."""
    different = list(dict.fromkeys(features))
    varies = [len(set(cells)) > 1 for cells in zip(*different, strict=True)]
    return [
        JOINT.join(
            [name, *(cell or "–" for cell, is_so in zip(each, varies, strict=True) if is_so)]
        )
        for each in different
    ]


def of_one_feature(
    table: Table, name_column: int | None, rows: list[Row], name: Sequence[str], out: frozenset[int]
) -> tuple[list[Row], list[FileQuery]]:
    """The rows of the feature that the parts of `name` give. Raises for several, or for none.

    The rows in `out` have been dropped, and do not count.
    """
    if not (features := features_of(table, rows, name_column)):
        features = [()] * len(rows)
    wanted = set(map(key_of, name[1:]))
    fitting = {each for each in set(features) if wanted <= {key_of(x or "–") for x in each}}
    own = [(row, each) for row, each in zip(rows, features, strict=True) if each in fitting]
    left = [each for row, each in own if row.number not in out]
    names = feature_names(name[0], left)
    if own and len(names) < 2:
        return [row for row, _ in own], []
    offered = feature_names(name[0], features)
    listed = ", ".join(map(quoted, (names or offered)[:MOST_NAMED]))
    if len(names) == len(left) > 0 and len({x[1:] for x in left}) == 1 and not table.samples_across:
        text = tr("Each value stands under a title of its own: {names}. Are they different items?")
        return [row for row, _ in own], [FileQuery(text.format(names=listed), "titles")]
    text = tr("{name} stands for several features, which cannot be one sample: {names}.")
    if not own:
        text = tr("The file has no {name}. It has: {names}.")
    whole = quoted(JOINT.join(name))
    raise ChoiceNeededError(text.format(name=whole, names=listed), "characteristic")
