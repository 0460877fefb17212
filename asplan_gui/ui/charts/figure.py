"""What a plot shows. An `ink` is the name of one of the theme's colours."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from asplan_gui.core.arrays import Floats
from asplan_gui.text.language import local


@dataclass(frozen=True)
class Axis:
    name: str
    unit: str
    low: float
    high: float
    logarithmic: bool = False
    whole: bool = False
    ticks: Sequence[tuple[float, str]] | None = None

    @property
    def title(self) -> str:
        return f"{self.name} ({self.unit})" if self.unit else self.name

    def text(self, value: float) -> str:
        """A value with its unit, to about a thousandth of the axis."""
        spare = max(abs(self.low), abs(self.high)) / ((self.high - self.low) or 1)
        number = f"{value:.{3 + len(str(int(spare)))}g}" if abs(value) < 1e4 else f"{value:.0f}"
        number = local(number)
        return f"{number}%" if self.unit == "%" else f"{number} {self.unit}".strip()


@dataclass(frozen=True, eq=False)
class Line:
    """With `upper`, a band up to that, hollow if dashed. If `filled`, the area down to zero."""

    name: str
    x: Floats
    y: Floats
    ink: str = "accent"
    dashed: bool = False
    upper: Floats | None = None
    filled: bool = False


@dataclass(frozen=True, eq=False)
class Points:
    """A `handle` names points that can be dragged."""

    name: str
    x: Floats
    y: Floats
    ink: str = "accent"
    symbol: str = "o"
    size: int = 9
    handle: str = ""


@dataclass(frozen=True, eq=False)
class Bars:
    """A bar at each place, from `low` or zero to `high`. One that `is_across` lies on its side."""

    name: str
    at: Floats
    high: Floats
    low: Floats | None = None
    ink: str = "accent"
    is_across: bool = False


@dataclass(frozen=True)
class Rule:
    """A straight line across the whole plot."""

    name: str
    at: float
    ink: str = "muted"
    dashed: bool = True
    vertical: bool = False


@dataclass(frozen=True)
class Note:
    """Text centred on a place, or beside it on the side that has room."""

    text: str
    x: float
    y: float
    ink: str = "text"
    beside: bool = False


Mark = Line | Points | Bars | Rule | Note


@dataclass(frozen=True)
class Figure:
    title: str
    x: Axis
    y: Axis | None
    marks: Sequence[Mark]
    # The part and the plan, which the screen shows elsewhere and an export must carry.
    about: str = ""

    def rows(self) -> Iterator[Sequence[str | float]]:
        """The plotted numbers as a table, headings first."""
        yield "Series", self.x.title, self.y.title if self.y else ""
        for mark in self.marks:
            if isinstance(mark, Rule) and mark.name:
                yield (mark.name, mark.at, "") if mark.vertical else (mark.name, "", mark.at)
            elif isinstance(mark, Bars):
                yield from self._rows_of_bars(mark)
            elif isinstance(mark, Line | Points) and mark.name:
                columns = {mark.name: mark.y}
                if isinstance(mark, Line) and mark.upper is not None:
                    columns = {f"{mark.name}, least": mark.y, f"{mark.name}, most": mark.upper}
                for name, heights in columns.items():
                    pairs = zip(mark.x.tolist(), heights.tolist(), strict=True)
                    yield from ((name, x, y) for x, y in pairs)

    def _rows_of_bars(self, bars: Bars) -> Iterator[Sequence[str | float]]:
        axis = self.y if bars.is_across else self.x
        names = dict(axis.ticks or ()) if axis and bars.is_across else {}
        ends = {bars.name: bars.high}
        if bars.low is not None:
            ends = {f"{bars.name}, least": bars.low, f"{bars.name}, most": bars.high}
        for name, sizes in ends.items():
            for at, size in zip(bars.at.tolist(), sizes.tolist(), strict=True):
                yield (name, size, names.get(at, at)) if bars.is_across else (name, at, size)
