"""What a plan family says about its plans and verdicts. `text/families` has each one's `WORDS`."""

from abc import ABC, abstractmethod
from collections.abc import Iterable
from dataclasses import dataclass, field
from decimal import Decimal
from importlib import import_module
from typing import Any, cast

from asplan_gui.core.model.lot import Lot
from asplan_gui.core.model.plan import Plan
from asplan_gui.core.model.shape import Shape
from asplan_gui.core.model.specification import Specification
from asplan_gui.text.figures import plain, share
from asplan_gui.text.language import tr

Cell = str | int | float | Decimal | None


@dataclass(frozen=True)
class PlotNames:
    """The titles and axis names of the plots that all families share."""

    asn_title: str
    asn_axis: str
    statistic_title: str
    statistic_axis: str
    accepting_bound: str
    constant_unit: str
    quality_axis: str = field(default_factory=lambda: tr("Nonconforming in the lot"))
    outgoing_axis: str = field(default_factory=lambda: tr("Outgoing nonconforming"))


class Words(ABC):
    """Each `plan`, `decision` and `lot` is of the family's own kind."""

    @abstractmethod
    def label(self, given: Specification) -> str:
        """The kind of plan in a few words, such as "σ unknown, lognormal"."""

    @abstractmethod
    def distinctions(self, given: Specification) -> list[str]:
        """Labels for what sets the plan apart from the most usual kind."""

    @abstractmethod
    def limits(self, given: Specification) -> str:
        """What an item must meet, for a list of characteristics."""

    @abstractmethod
    def instruction(self, plan: Any) -> list[str]:
        """A sentence for each stage, or for many stages the way to use `stage_table`."""

    @abstractmethod
    def basis(self, plan: Any, *, with_limits: bool = True) -> str:
        """What the instruction's figures mean, with the plan's own limits or in general."""

    @abstractmethod
    def sample_line(self, plan: Any) -> str:
        """How much there is to inspect, without the constants."""

    @abstractmethod
    def constants(self, plan: Any) -> str:
        """The plan's constants in brief."""

    @abstractmethod
    def working(self, plan: Any) -> list[str]:
        """The names of the figures that lead to a verdict on paper, in the order of working."""

    def by_hand(self, plan: Any) -> tuple[str, list[list[str]]]:
        """A rule and its table, for a plan whose own constants cannot be applied on paper."""
        return "", []

    def assumptions(self, plan: Any) -> str:
        """What the risks assume about the lot and the gauge."""
        return ""

    def claim_assumption(self, given: Specification) -> str:
        """What a reliability claim assumes about the lot."""
        return ""

    def quality(self, p: float) -> str:
        """A lot's quality with its noun, such as "1.2% nonconforming"."""
        return tr("{share} nonconforming").format(share=share(p))

    def note(self, plan: Any) -> str:
        """Any caution for the engineer who chooses this plan."""
        return ""

    @abstractmethod
    def stage_table(self, plan: Any, numbers: Iterable[int] | None = None) -> list[list[str]]:
        """Headings, and a row for each stage or for those numbered from 0."""

    def how_to_enter(self, *, is_marking: bool) -> str:
        """What the bench asks the inspector to do while a sample is under way."""
        return tr("The verdict comes when the sample is complete.")

    def one_by_one(self, left: int) -> str:
        """As `how_to_enter`, for a sequential plan whose stage still lacks `left` items."""
        return tr("The verdict may come after any reading. Stop when it does.")

    def counted(self, value: Decimal, items: int) -> str:
        """One entry in a grid: the value that was found on so many items."""
        return plain(value)

    @abstractmethod
    def next_sample(self, plan: Any, number: int, n: int) -> str:
        """The headline that asks for `n` more items, as the sample with this number from 1."""

    @abstractmethod
    def progress(self, taken: int, needed: int) -> str:
        """How much of a sample is in hand, such as "3 of 35 readings"."""

    @abstractmethod
    def entered(self, first: int, last: int) -> str:
        """A line of a lot's history, for a run of items numbered from 1."""

    @abstractmethod
    def outside(self, count: int, n: int) -> str:
        """How many of a sample's `n` items were bad, for a hold tag."""

    @abstractmethod
    def found(self, plan: Any, decision: Any) -> str:
        """The figure that decided, for a table's cell."""

    @abstractmethod
    def plain_reason(self, plan: Any, decision: Any) -> str:
        """The reason for a verdict, for someone who knows no statistics."""

    def explanation(
        self, plan: Any, decision: Any, *, of_characteristic: bool = False
    ) -> list[str]:
        """The reason with its figures. One characteristic of several cannot accept the lot."""
        return [self.plain_reason(plan, decision)]

    def figures(self, lot: Lot[Any, Any], *, of_characteristic: bool = False) -> list[str]:
        """The lines that a report adds to the plain reason, for a lot that has a verdict."""
        return []

    @abstractmethod
    def table_basis(self, given: Specification) -> str:
        """The rule that a table's plans are for."""

    @abstractmethod
    def table_headings(self, shape: Shape) -> list[str]:
        """The paper's names for a plan's sizes, and then for its constants."""

    @abstractmethod
    def table_values(self, plan: Any, shape: Shape) -> list[int | Decimal | None]:
        """The values under `table_headings`. A single plan among double ones has blanks."""

    def exported_headings(self, given: Specification, shape: Shape) -> list[str]:
        """`table_headings`, and any that only an exported table has room for."""
        return self.table_headings(shape)

    def exported_values(self, plan: Any, shape: Shape) -> list[Cell]:
        """The values under `exported_headings`."""
        return list(self.table_values(plan, shape))

    @property
    @abstractmethod
    def plot_names(self) -> PlotNames:
        """The family's own words on shared plots."""


def stage_start(plan: Plan, number: int | None) -> list[str]:
    """The cells that begin a row of any family's `stage_table`, or for None its headings."""
    if number is None:
        return [tr("Sample"), "n", tr("Total")]
    return [str(number + 1), str(plan.stages[number].n), str(plan.cumulative_sizes[number])]


def table_footnote(table: list[list[str]]) -> str:
    """What k* means, if a `stage_table` has one."""
    text = tr(
        "k* stands for a bound on the estimate that is below 1 ppm. The Q that is needed rises to "
        "k* for a mean midway between the limits."
    )
    return text if any(cell.startswith("k*") for row in table for cell in row) else ""


def words_of(subject: Plan | Specification) -> Words:
    """The words of the family that a plan or a specification belongs to."""
    return cast(Words, import_module(f"{__package__}.families.{subject.family}").WORDS)
