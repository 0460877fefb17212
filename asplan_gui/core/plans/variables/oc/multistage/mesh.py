"""Where panels belong: narrow beside the traces of earlier boundaries, and wider away from them."""

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from asplan_gui.core.arrays import Floats, floats

# A trace is dropped if another makes panels at most this many times as wide as it would.
_COVERED = 1.3


class Trace(NamedTuple):
    """The blurred step that an earlier boundary leaves in the chance of reaching a stage."""

    place: float
    width: float


class Grading(NamedTuple):
    """A panel's greatest width: per width of a trace, per distance from it, and per deviation."""

    near: float
    growth: float
    widest: float

    def edges(
        self, ends: Sequence[float], traces: Sequence[Trace], deviation: Callable[[float], float]
    ) -> Floats:
        """Panels from the first of the rising `ends` to the last, with an edge at each."""
        growth, edges = self.growth, [ends[0]]
        narrowest = [(place, self.near * blur) for place, blur in traces]

        def width_from(x: float) -> float:
            width = self.widest * deviation(x)
            for place, least in narrowest:
                # A panel that runs towards a trace must suit its far end.
                if place > x:
                    allowed = max(least, (least + growth * (place - x)) / (1 + growth))
                else:
                    allowed = least + growth * (x - place)
                if allowed < width:
                    width = allowed
            return width

        for end in ends[1:]:
            marched = [edges[-1]]
            while (following := marched[-1] + width_from(marched[-1])) < end:
                marched.append(following)
            if len(marched) > 1:
                # Equal shares of the march, so that no sliver is left at the end.
                count, last = len(marched), marched[-1]
                total = count - 1 + (end - last) / (following - last)
                marched.append(following)
                for number in range(1, count):
                    at, part = divmod(number * total / count, 1)
                    start, stop = marched[int(at) : int(at) + 2]
                    edges.append(start + part * (stop - start))
            if end > edges[-1]:
                edges.append(end)
        return floats(edges)

    def needed(self, traces: Iterable[Trace]) -> list[Trace]:
        """The traces that need narrow panels of their own, as no sharper trace covers them."""
        kept: list[Trace] = []
        for trace in sorted(traces, key=lambda each: each.width):
            if not any(
                self.near * width + self.growth * abs(place - trace.place)
                <= _COVERED * self.near * trace.width
                for place, width in kept
            ):
                kept.append(trace)
        return kept
