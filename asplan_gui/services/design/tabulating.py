"""A table of plans over several values of the RQL."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from asplan_gui.core.errors import InputError
from asplan_gui.core.model.numbers import proportion
from asplan_gui.core.model.origin import Origin
from asplan_gui.core.model.requirement import Requirement
from asplan_gui.core.model.shape import Shape
from asplan_gui.core.model.specification import Specification
from asplan_gui.core.plans.family import design
from asplan_gui.core.plans.summary import Summary
from asplan_gui.files.tables import save_table
from asplan_gui.text.risks import design_warnings
from asplan_gui.text.tables import exported_rows


@dataclass(frozen=True)
class TableRow:
    """A requirement and its plan, or the `refusal` that says why it has none."""

    requirement: Requirement
    summary: Summary | None
    warnings: list[str]
    refusal: str = ""


@dataclass(frozen=True)
class TableOrder:
    """The plans that a table is to hold."""

    requirements: list[Requirement]
    specification: Specification
    shape: Shape
    origin: Origin

    def design_row(self, at: int) -> TableRow:
        """Design one row. A requirement with no plan gives a refusal row, not an error."""
        wanted = self.requirements[at]
        label = f"RQL {proportion(wanted.rql)}"
        try:
            summary = design(wanted, self.specification, self.shape, self.origin)
        except InputError as error:
            return TableRow(wanted, None, [], f"{label}: {error}")
        warnings = design_warnings(summary, self.shape)
        return TableRow(wanted, summary, [f"{label}: {warning}" for warning in warnings])

    def design_rows(self) -> list[TableRow]:
        """The whole table."""
        return [self.design_row(at) for at in range(len(self.requirements))]

    def export(self, rows: Sequence[TableRow], path: Path) -> None:
        """Save designed rows as CSV or XLSX."""
        pairs = [(row.requirement, row.summary) for row in rows]
        save_table(exported_rows(pairs, self.specification, self.shape), path)
