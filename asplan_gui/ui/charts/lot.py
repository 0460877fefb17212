"""Figures of a lot: its readings, and where its verdict falls."""

import numpy as np

from asplan_gui.core.arrays import Floats, floats, floats_of
from asplan_gui.core.model.shape import DOUBLE
from asplan_gui.core.plans.variables.plan import VariablesLot, VariablesPlan
from asplan_gui.text.families import variables_verdicts
from asplan_gui.text.figures import plain
from asplan_gui.text.language import tr, trc
from asplan_gui.text.lot_warnings import normality_text
from asplan_gui.ui.charts.figure import Axis, Figure, Line, Mark, Note, Points, Rule


def _padded(name: str, unit: str, values: list[float]) -> Axis:
    room = 0.1 * (max(values) - min(values)) or 0.001 * abs(values[0]) or 1.0
    return Axis(name, unit, min(values) - room, max(values) + room)


def _unscaled(lot: VariablesLot, values: Floats) -> Floats:
    """From the scale that the plan judges by to the part's unit."""
    return np.exp(values) if lot.plan.specification.is_lognormal else values


def _name(lot: VariablesLot) -> str:
    return lot.plan.specification.characteristic or tr("Reading")


def readings_figure(lot: VariablesLot) -> Figure:
    """The readings in order, against the limits."""
    specification = lot.plan.specification
    values = floats_of(lot.readings)
    numbers = np.arange(1.0, len(values) + 1)
    inside = np.array([specification.contains(x) for x in lot.readings], dtype=bool)
    last = max(lot.needed, len(values))
    if lot.keeps_measuring:
        # Leave room for later readings, in steps, so that the axis does not move with each one.
        last = min(20 * (last // 20 + 1), max(lot.plan.cumulative_sizes[-1], last))

    names = {
        tr("Lower limit {value}"): specification.lsl,
        tr("Upper limit {value}"): specification.usl,
    }
    limits = [
        Rule(name.format(value=plain(limit)), float(limit), "bad", dashed=False)
        for name, limit in names.items()
        if limit is not None
    ]
    marks: list[Mark] = [*limits]
    marks += _sample_ends(lot, last)
    marks.append(
        Points(tr("Reading"), numbers[inside], values[inside], size=9 if last < 200 else 4)
    )
    if not inside.all():
        marks.append(Points(tr("Outside"), numbers[~inside], values[~inside], "bad", "x", 13))
    shown = [
        *(limit.at for limit in limits),
        *([values.min(), values.max()] if lot.readings else []),
    ]
    return Figure(
        tr("Readings"),
        Axis(tr("Reading number"), "", 0.5, last + 0.5, whole=True),
        _padded(_name(lot), specification.unit, shown),
        marks,
    )


def _sample_ends(lot: VariablesLot, last: int) -> list[Rule]:
    if lot.plan.is_sequential:
        unused = lot.is_decided and last > lot.needed
        return [Rule(tr("Not judged"), lot.needed + 0.5, vertical=True)] * unused
    name = tr("Next sample") if lot.plan.shape.is_multistage else tr("2nd sample")
    ends = [end for end in lot.plan.cumulative_sizes if end < last]
    return [Rule(name * (at == 0), end + 0.5, vertical=True) for at, end in enumerate(ends)]


def probability_figure(lot: VariablesLot) -> Figure:
    """The probability plot. Readings that follow the plan's distribution lie along the line."""
    from asplan_gui.core.inspection.normality import normal_scores, normality

    specification, decision = lot.plan.specification, lot.decision
    assert decision is not None, "a part of a sample is not judged"
    readings = lot.readings[: decision.n]
    values, scores = np.sort(floats_of(readings)), normal_scores(decision.n)
    ends = 1.1 * scores[[0, -1]]
    across = np.linspace(ends[0], ends[1], 40 if specification.is_lognormal else 2)
    line = _unscaled(lot, float(decision.judged[0]) + float(decision.judged[1]) * across)
    test = normality(readings, specification.is_lognormal)
    name = tr("Lognormal") if specification.is_lognormal else trc("distribution", "Normal")
    fitted = Line(f"{name}: {normality_text(test)}" if test else name, across, line, "muted", True)
    return Figure(
        tr("Probability plot"),
        Axis(tr("Normal score"), tr("standard deviations"), ends[0], ends[1]),
        _padded(_name(lot), specification.unit, [values[0], values[-1], *line]),
        [
            # A zero-bounded lot need not follow a line.
            *[fitted] * (not specification.is_zero_bounded),
            Points(tr("Reading"), scores, values, size=9 if decision.n < 200 else 4),
        ],
    )


def index_figure(lot: VariablesLot) -> Figure:
    """Q on its decision scale. It shows no running Q, which would invite stopping early."""
    decision = lot.decision
    stage = lot.plan.stages[decision.stage if decision else 0]
    reject, accept = float(stage.k_reject), float(stage.k_accept)
    room = max(1.3 * (accept - reject), 0.5 if accept == reject else 0.01)
    edges = floats([reject - room, reject, accept, accept + room])
    zones = ((tr("Reject"), "bad"), (tr("Second sample"), "caution"), (tr("Accept"), "good"))
    marks: list[Mark] = []
    for at, (name, ink) in enumerate(zones):
        if edges[at] < edges[at + 1]:
            marks.append(Line("", edges[at : at + 2], floats([0.5, 0.5]), ink, filled=True))
            marks.append(Note(name, edges[at : at + 2].mean(), 0.25))
    if decision is not None:
        q = float(np.clip(float(decision.q), edges[0], edges[-1]))
        marks.append(Points("", floats([q]), floats([0.72]), "text", "t", 18))
        marks.append(
            Note(f"Q = {variables_verdicts.index_text(lot.plan, decision)}", q, 0.76, beside=True)
        )
    ticks = [(float(k), plain(k)) for k in sorted({stage.k_reject, stage.k_accept})]
    name = tr("Quality index Q")
    return Figure(name, Axis(name, "", edges[0], edges[-1], ticks=ticks), None, marks)


def region_figure(lot: VariablesLot) -> Figure:
    """Under two limits: the means and standard deviations that pass, with the lot as a point."""
    from asplan_gui.core.plans.variables.acceptance_region import outline

    specification, decision = lot.plan.specification, lot.decision
    number = decision.stage if decision else 0
    stage, sigma = lot.plan.stages[number], specification.sigma
    inner, outer = (outline(lot.plan, number, k) for k in (stage.k_accept, stage.k_reject))
    level = inner.largest_s if sigma is None else float(sigma)
    means = [float(limit) for limit in specification.limits]
    widest = outer.largest_s if stage.k_reject.is_finite() else 2 * level
    top = 1.2 * widest if sigma is None else 2 * level
    point: list[Mark] = []
    if decision is not None:
        mean, s = (
            float(_unscaled(lot, floats(float(decision.judged[0])))),
            float(decision.judged[1]),
        )
        means, top = [*means, mean], max(top, 1.15 * s)
        point = [Points(tr("This lot"), floats([mean]), floats([s]), "text", "d", 16)]

    goes_on = tr("Go on") if lot.plan.shape.is_multistage else tr("Second sample")
    zones = [(goes_on, outer, "caution")] if stage.k_reject < stage.k_accept else []
    marks: list[Mark] = [
        Line(name, _unscaled(lot, line.mean), np.minimum(line.s, 2 * top), ink, filled=True)
        for name, line, ink in (*zones, (tr("Accept"), inner, "good"))
    ]
    name = tr("Largest acceptable s {s:.4g}") if sigma is None else tr("Known σ {s:.4g}")
    return Figure(
        tr("Acceptance region"),
        Axis(
            tr("Geometric mean") if specification.is_lognormal else tr("Mean"),
            specification.unit,
            min(means),
            max(means),
        ),
        Axis(tr("s of the logarithms"), "", 0, top)
        if specification.is_lognormal
        else Axis(tr("Deviation s"), specification.unit, 0, top),
        [*marks, Rule(name.format(s=level), level), *point],
    )


def plan_region_figure(plan: VariablesPlan) -> Figure:
    """Two limits with σ unknown: the means and s that are accepted, at up to five stages."""
    from asplan_gui.core.plans.variables.acceptance_region import outline

    accepting = [at for at, stage in enumerate(plan.stages) if stage.k_accept.is_finite()]
    shown = dict.fromkeys(accepting[round(x)] for x in np.linspace(0, len(accepting) - 1, 5))
    edges = [
        (tr("Accept at n = {n}"), at, plan.stages[at].k_accept, str(ink))
        for ink, at in enumerate(shown)
    ]
    if plan.shape == DOUBLE:
        edges.append((tr("Reject above, at n = {n}"), 0, plan.stages[0].k_reject, "text"))
    marks: list[Line] = []
    for name, at, k, ink in edges:
        edge = outline(plan, at, k)
        name = name.format(n=plan.cumulative_sizes[at])
        marks.append(Line(name, edge.mean, edge.s, ink, dashed=ink == "text", filled=not marks))
    given, top = plan.specification, 1.1 * max(float(line.y.max()) for line in marks)
    unit = "" if given.is_lognormal else given.unit
    name = tr("Mean of ln") if given.is_lognormal else tr("Mean")
    across = Axis(name, unit, float(marks[0].x[0]), float(marks[0].x[-1]))
    return Figure(tr("Acceptance region"), across, Axis("s", unit, 0, top), marks)
