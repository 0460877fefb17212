"""A plan's boundaries against the number of readings, and a lot's path between them."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from asplan_gui.core.arrays import Floats, floats
from asplan_gui.core.plans.variables.path import index_path
from asplan_gui.core.plans.variables.plan import VariablesLot, VariablesPlan
from asplan_gui.text.families.variables_verdicts import index_text
from asplan_gui.text.language import tr
from asplan_gui.ui.charts.figure import Axis, Figure, Line, Mark, Note, Points


def boundaries_figure(plan: VariablesPlan) -> Figure:
    """A lot is accepted on or above the upper line, and rejected below the lower."""
    return _figure(tr("Boundaries"), plan, plan.cumulative_sizes[-1], [], [])


def path_figure(lot: VariablesLot) -> Figure:
    """A decided lot's path of Q. An open lot has none, since it would hint at the verdict."""
    decision = lot.decision
    assert decision is not None, "a lot without a verdict shows no path"
    q = np.nan_to_num(index_path(lot.plan, lot.readings[: decision.n]), posinf=1e6, neginf=-1e6)
    n = floats(lot.plan.cumulative_sizes[: len(q)])
    most = lot.plan.cumulative_sizes[-1]
    shown = min(max(2 * decision.n, most // 4), most) if lot.plan.is_sequential else most
    # The first few readings' Q may be wild, and must not squeeze the rest.
    axis = _figure("", lot.plan, shown, [], [*q[len(q) // 3 :].clip(-5, 8)]).y
    assert axis is not None
    room, last = 0.06 * (axis.high - axis.low), float(q[-1])
    shown_last = floats([min(max(last, axis.low + room), axis.high - room)])
    # A path that is off the scale runs off the plot, and its end says where it is.
    q = q.clip(axis.low - 10, axis.high + 10)
    marks: list[Mark] = [
        Line(tr("This lot"), n, q),
        Points("", n[:-1], q[:-1], size=0 if lot.plan.is_sequential else 8),
        Points(tr("Decided"), n[-1:], shown_last, "text", "d", 15),
    ]
    if last != shown_last[0]:
        text = tr("off the scale: Q = {q}").format(q=index_text(lot.plan, decision))
        marks.append(Note(text, n[-1], shown_last[0], beside=True))
    return replace(_figure(tr("Path to the verdict"), lot.plan, shown, marks, []), y=axis)


def _figure(
    title: str, plan: VariablesPlan, most: int, more: Sequence[Mark], seen: list[float]
) -> Figure:
    n = floats(plan.cumulative_sizes)
    accept, reject = floats(plan.constants).T
    marks: list[Mark] = []
    for name, k, ink, symbol in (
        (tr("Accept"), accept, "good", "t1"),
        (tr("Reject"), reject, "bad", "t"),
    ):
        acts = np.isfinite(k)
        marks.append(Line(name, n[acts], k[acts], ink, dashed=not plan.is_sequential))
        if not plan.is_sequential:
            marks.append(Points("", n[acts], k[acts], ink, symbol, 11))
    # A sequential plan's first constants are far out, and seldom reached.
    usual = n >= (min(n[-1] / 10, most / 4) if plan.is_sequential else 0)
    ceiling = (
        4 * accept[-1] - 3 * min(reject[usual & np.isfinite(reject)])
        if plan.is_sequential
        else np.inf
    )
    shown = accept[usual].clip(max=max(ceiling, accept[-1] + 0.5))
    low, high = _range(np.concatenate([shown, reject[usual], floats(seen)]))
    name = (
        tr("Q of both limits together")
        if plan.specification.has_two_limits
        else tr("Quality index Q")
    )
    across = Axis(tr("Readings so far"), "", 0, 1.04 * most, whole=True)
    return Figure(title, across, Axis(name, "", low, high), [*marks, *more])


def _range(values: Floats) -> tuple[float, float]:
    values = values[np.isfinite(values)]
    room = 0.12 * float(np.ptp(values)) or 0.5
    return float(values.min()) - room, float(values.max()) + room
