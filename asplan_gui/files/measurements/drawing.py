"""The nominal and the limits that a file gives, in its rows, its columns or above its table."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from itertools import takewhile
from math import isclose

from asplan_gui.core.model.specification import Specification
from asplan_gui.core.model.units import converted
from asplan_gui.files.measurements.cells import is_number, rough_value
from asplan_gui.files.measurements.file_queries import FileQuery
from asplan_gui.files.measurements.grid import Role, Row
from asplan_gui.files.measurements.layout import Table
from asplan_gui.files.measurements.vocabulary import OF_THE_DRAWING, role_of
from asplan_gui.text.language import local, tr
from asplan_gui.text.plans import range_text

Figures = dict[Role, float]
Limits = tuple[float | None, float | None]
# Limits in another unit were rounded there, so they may be off by this share of the tolerance.
_ROUNDED = 0.02


def rows_of_drawing(
    rows: Sequence[Row], column: int, specification: Specification
) -> tuple[int, Figures]:
    """How many of the first rows give the nominal and the limits, and their values.

    Such rows are recognised by at least two known labels, or by any word labels if their values
    give the plan's own limits.
    """
    labelled = [
        (role_of(_label(row)), rough_value(row.cell(column))) for row in rows[: len(OF_THE_DRAWING)]
    ]
    known = list(takewhile(lambda pair: pair[0] in OF_THE_DRAWING, labelled))
    if len({role for role, _ in known}) == len(known) > 1:
        return len(known), {role: value for role, value in known if value is not None}
    values = [value for _, value in labelled[:3] if value is not None]
    labels = [_label(row) for row in rows[:4]]
    worded = len(set(labels)) == 4 and all(
        label and not any(map(str.isdigit, label)) for label in labels[:3]
    )
    if worded and len(values) == 3 and specification.has_two_limits:
        for lower, upper in (values[1:], values[:0:-1]):
            figures = {Role.NOMINAL: values[0], Role.LOWER_LIMIT: lower, Role.UPPER_LIMIT: upper}
            if not _differ(_limits(figures), specification):
                return 3, figures
    return 0, {}


def of_limits(
    table: Table, row: Row, more: Figures, specification: Specification, unit: str
) -> Iterator[FileQuery]:
    """A query if the file was made to other limits than the plan's.

    `row` is a reading's, and `unit` the one that it is converted from, if any.
    """
    pairs = [(role_of(label), value) for label, value in table.details]
    pairs += [(table.role(column), cell) for column, cell in enumerate(row.cells[:200])]
    values = ((role, rough_value(cell)) for role, cell in pairs if role in OF_THE_DRAWING)
    limits = _limits({role: value for role, value in values if value is not None} | more)
    if unit:
        limits = (
            _converted(limits[0], unit, specification),
            _converted(limits[1], unit, specification),
        )
    if specification.has_limit and _differ(limits, specification, _ROUNDED if unit else 0):
        low, high = ("–" if limit is None else local(f"{limit:.10g}") for limit in limits)
        text = tr("The file's limits are {low} to {high}, while the plan's are: {ours}.")
        ours = range_text(specification.lsl, specification.usl, specification)
        yield FileQuery(text.format(low=low, high=high, ours=ours), f"limits:{low}:{high}:{ours}")


def _converted(limit: float | None, unit: str, specification: Specification) -> float | None:
    if limit is None:
        return None
    return float(converted(Decimal(f"{limit:.12g}"), unit, specification.unit))


def _label(row: Row) -> str:
    return next(
        (cell for cell in takewhile(lambda cell: not is_number(cell), row.cells) if cell), ""
    )


def _limits(figures: Figures) -> Limits:
    lower, upper = figures.get(Role.LOWER_LIMIT), figures.get(Role.UPPER_LIMIT)
    if (nominal := figures.get(Role.NOMINAL)) is None:
        return lower, upper
    # Some machines call an allowance a limit. True limits would lie around the nominal.
    if upper is not None and max(abs(upper), abs(lower or 0)) < abs(nominal) / 2:
        return None if lower is None else nominal + lower, nominal + upper
    below, above = figures.get(Role.LOWER_TOLERANCE), figures.get(Role.UPPER_TOLERANCE)
    if lower is None and below is not None:
        # PC-DMIS gives the lower tolerance without its sign.
        lower = nominal - abs(below)
    if upper is None and above is not None:
        upper = nominal + above
    return lower, upper


def _differ(limits: Limits, specification: Specification, share: float = 0) -> bool:
    """Whether the file's limits differ from the plan's.

    A limit that either lacks is ignored, since a plan may guard only one side of a drawing.
    """
    ours = [float(limit) for limit in specification.limits]
    # With one limit, a hundredth of it stands in for the tolerance.
    slack = share * ((ours[-1] - ours[0]) or abs(ours[0]) / 100) + 1e-12
    pairs = zip(limits, (specification.lsl, specification.usl), strict=True)
    return any(
        a is not None and b is not None and not isclose(a, b, rel_tol=1e-9, abs_tol=slack)
        for a, b in pairs
    )
