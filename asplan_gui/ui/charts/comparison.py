"""Figures of several plans together."""

from collections.abc import Sequence

import numpy as np

from asplan_gui.core.arrays import Floats, floats
from asplan_gui.core.model.numbers import proportion_parts
from asplan_gui.core.model.origin import Method
from asplan_gui.core.model.shape import SINGLE, Shape
from asplan_gui.core.plans.summary import Summary
from asplan_gui.services.design.comparing import Compared
from asplan_gui.text.language import tr
from asplan_gui.text.words import words_of
from asplan_gui.ui.charts.figure import Axis, Figure, Line, Mark, Points, Rule
from asplan_gui.ui.charts.quality import QualityScale


def oc_lines(
    scale: QualityScale,
    name: str,
    plan: Compared,
    split: bool,
    approximate: Method | None,
) -> list[Line]:
    """A plan's OC curve, then, if asked for, its split by sample and an approximate curve."""
    curves, x = plan.curves, plan.curves.p * scale.factor
    lines = [scale.oc_line(name, curves)]
    if split and plan.splits_by_sample:
        first, *later = curves.acceptance_by_stage
        rest = tr("{name}, later") if later[1:] else tr("{name}, 2nd sample")
        lines.append(Line(tr("{name}, 1st sample").format(name=name), x, 100 * first, "good", True))
        lines.append(Line(rest.format(name=name), x, 100 * np.sum(later, axis=0), "caution", True))
    if approximate in plan.approximate:
        label = tr("{name}, by {curve}").format(name=name, curve=curve_name(approximate))
        lines.append(Line(label, x, 100 * plan.approximate[approximate], "text", dashed=True))
    return lines


def curve_name(method: Method) -> str:
    """The paper's name for a method's curve."""
    return "L3" if method is Method.WALLIS else method.value.upper()


def difference_figure(scale: QualityScale, first: Line, second: Line) -> Figure:
    """The first curve minus the second. A band counts by its middle.

    Both lines are on one grid, though either may begin later.
    """
    count = min(len(first.x), len(second.x))
    gap = _middle(first)[-count:] - _middle(second)[-count:]
    extent = 1.15 * max(float(np.abs(gap).max()), 0.01)
    line = Line(f"{first.name} − {second.name}", first.x[-count:], gap)
    up = Axis(tr("Accepted"), tr("% points"), -extent, extent)
    return Figure(tr("Difference"), scale.axis, up, [Rule("", 0, dashed=False), line])


def _middle(line: Line) -> Floats:
    return line.y if line.upper is None else floats((line.y + line.upper) / 2)


def table_figures(summaries: Sequence[Summary], shape: Shape) -> list[Figure]:
    """Sample sizes, then constants, against the RQL."""
    rows = sorted(
        ((wanted.rql, each) for each in summaries if (wanted := each.plan.requirement)),
        key=lambda row: row[0],
    )
    unit = proportion_parts(rows[-1][0])[1]
    x = floats([float(rql) for rql, _ in rows]) * (100 if unit == "%" else 1e6)
    room = 0.02 * (x[-1] - x[0]) or 0.1 * x[0]
    across = Axis("RQL", unit, x[0] - room, x[-1] + room)
    words = words_of(rows[0][1].plan)
    table = floats(
        [
            [np.nan if v is None else float(v) for v in words.table_values(each.plan, shape)]
            for _, each in rows
        ]
    )
    columns = dict(zip(words.table_headings(shape), table.T, strict=True))
    sizes = {name: values for name, values in columns.items() if name.startswith("n")}
    constants = {name: values for name, values in columns.items() if name not in sizes}
    if shape != SINGLE:
        sizes[tr("Max ASN")] = floats([each.max_asn for _, each in rows])

    def marks(series: dict[str, Floats]) -> list[Mark]:
        made: list[Mark] = []
        for ink, (name, values) in enumerate(series.items()):
            known = np.isfinite(values)
            made.append(Line(name, x[known], values[known], str(ink)))
            made.append(Points("", x[known], values[known], str(ink), "ostd"[ink], 7))
        return made

    most = float(np.nanmax(list(sizes.values())))
    low, high = (float(extreme(list(constants.values()))) for extreme in (np.nanmin, np.nanmax))
    room = 0.08 * (high - low) or 0.1
    return [
        Figure(
            tr("Sample sizes"), across, Axis(tr("Size"), tr("items"), 0, 1.08 * most), marks(sizes)
        ),
        Figure(
            tr("Constants"),
            across,
            Axis(tr("Constant"), words.plot_names.constant_unit, low - room, high + room),
            marks(constants),
        ),
    ]
