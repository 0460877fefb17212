"""Figures over lot quality: the OC, ASN, AOQ and ATI curves of a plan."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from asplan_gui.core.analysis.long_run import long_run
from asplan_gui.core.analysis.rectifying import Rectified
from asplan_gui.core.arrays import Floats, floats
from asplan_gui.core.model.plan import Plan
from asplan_gui.core.model.receiving import SkipLot
from asplan_gui.core.model.requirement import Requirement
from asplan_gui.text.figures import proportion
from asplan_gui.text.language import tr
from asplan_gui.text.words import PlotNames, words_of
from asplan_gui.ui.charts.figure import Axis, Figure, Line, Mark, Points, Rule

if TYPE_CHECKING:
    from asplan_gui.core.model.oc import Curves
    from asplan_gui.core.plans.summary import Summary

_PPM_BELOW = 0.005


@dataclass(frozen=True)
class QualityScale:
    """The horizontal axis, in the unit that reads best, and the factor from fractions to it."""

    axis: Axis
    factor: float

    @classmethod
    def covering(cls, plan: Plan, p: Floats, logarithmic: bool) -> "QualityScale":
        unit, factor = ("ppm", 1e6) if p[-1] < _PPM_BELOW else ("%", 100.0)
        low = p[p > 0][0] if logarithmic else p[0]
        name = words_of(plan).plot_names.quality_axis
        return cls(Axis(name, unit, low * factor, p[-1] * factor, logarithmic), factor)

    def requirement(
        self, wanted: Requirement | None, heights: ArrayLike, *, draggable: bool = False
    ) -> list[Mark]:
        """Marks at the AQL and the RQL, at these two heights."""
        if wanted is None:
            return []
        looks = (("aql", wanted.aql, "good", "o"), ("rql", wanted.rql, "bad", "s"))
        return [
            Points(
                f"{name.upper()} {proportion(p)}",
                floats([float(p) * self.factor]),
                floats([height]),
                ink,
                symbol,
                size=13,
                handle=name if draggable else "",
            )
            for (name, p, ink, symbol), height in zip(looks, floats(heights), strict=True)
        ]

    def required_points(self, wanted: Requirement | None, *, draggable: bool = False) -> list[Mark]:
        """The two points that an OC curve must pass."""
        heights = [float(100 - 100 * wanted.alpha), float(100 * wanted.beta)] if wanted else []
        return self.requirement(wanted, heights, draggable=draggable)

    def points_on(self, wanted: Requirement | None, p: Floats, heights: Floats) -> list[Mark]:
        """Marks where a curve crosses the AQL and the RQL."""
        marked = [float(wanted.aql), float(wanted.rql)] if wanted else []
        return self.requirement(wanted, np.interp(marked, p, heights))

    def oc_line(self, name: str, curves: "Curves") -> Line:
        """The OC curve: a line, or a band where the chance of acceptance has a range."""
        upper = None if np.array_equal(curves.pa_min, curves.pa_max) else 100 * curves.pa_max
        return Line(name, curves.p * self.factor, 100 * curves.pa_min, upper=upper)

    def oc_figure(self, marks: list[Mark]) -> Figure:
        """The marks, on axes of quality and acceptance."""
        accepted = Axis(tr("Lots accepted"), "%", -3, 104)
        return Figure(tr("Chance of acceptance (OC)"), self.axis, accepted, marks)

    def asn_figure(self, marks: list[Mark], most: float, names: PlotNames) -> Figure:
        """The marks, on axes with room for `most` items."""
        up = Axis(names.asn_axis, tr("items"), 0, 1.12 * most)
        return Figure(names.asn_title, self.axis, up, marks)


def plan_oc(
    summary: "Summary",
    curves: "Curves",
    scale: QualityScale,
    wanted: Requirement | None = None,
    skip_lot: SkipLot | None = None,
) -> Figure:
    """The plan's OC figure. Given `wanted`, that requirement's points are shown and draggable."""
    given = summary.plan.specification
    name = tr("This plan, best to worst case") if given.has_range else tr("This plan")
    points = scale.required_points(wanted or summary.plan.requirement, draggable=bool(wanted))
    origin, named = summary.plan.origin, None
    if origin.claim and summary.claim:
        limit = "RQL {p}" if origin.per_lot else tr("The claim's limit {p}")
        named = limit, origin.claim.quality, summary.claim.pa, "bad", "s"
    elif origin.standard and origin.standard.aql and summary.tabled:
        named = "AQL {p}", origin.standard.aql, summary.tabled.pa_aql or 0, "good", "o"
    if named:
        label, p, pa, ink, symbol = named
        place = floats([float(p) * scale.factor]), floats([100 * pa])
        points.append(Points(label.format(p=proportion(p)), *place, ink, symbol, 13))
    skipping = _skipping(
        scale, curves.p, 100 * long_run(skip_lot, curves).pa_max if skip_lot else None
    )
    return scale.oc_figure([scale.oc_line(name, curves), *skipping, *points])


def plan_asn(
    summary: "Summary", curves: "Curves", scale: QualityScale, skip_lot: SkipLot | None = None
) -> Figure:
    """The ASN curve, under the single plan's n."""
    plan = summary.plan
    marks: list[Mark] = [Line(_bound_name(summary), curves.p * scale.factor, curves.asn)]
    marks += _skipping(scale, curves.p, long_run(skip_lot, curves).asn if skip_lot else None)
    single_n = summary.single_n if len(plan.stages) > 1 else None
    if single_n is not None:
        marks.append(Rule(tr("Single plan: {n}").format(n=single_n), single_n))
    marks += scale.points_on(plan.requirement, curves.p, curves.asn)
    most = max(summary.max_asn, single_n or 0)
    return scale.asn_figure(marks, most, words_of(plan).plot_names)


def plan_aoq(
    summary: "Summary", outcome: Rectified, scale: QualityScale, skipping: Rectified | None = None
) -> Figure:
    """The AOQ curve, under its limit."""
    limit, heights = (skipping or outcome).aoql[0] * scale.factor, outcome.aoq * scale.factor
    name = words_of(summary.plan).plot_names.outgoing_axis
    up = Axis(name, scale.axis.unit, 0, 1.15 * limit or 1)
    marks: list[Mark] = [
        Line(_bound_name(summary), outcome.p * scale.factor, heights),
        *(_skipping(scale, skipping.p, skipping.aoq * scale.factor) if skipping else []),
        Rule(f"AOQL {up.text(limit)}", limit),
        *scale.points_on(summary.plan.requirement, outcome.p, heights),
    ]
    return Figure(tr("Average outgoing quality (AOQ)"), scale.axis, up, marks)


def plan_ati(
    summary: "Summary", outcome: Rectified, scale: QualityScale, skipping: Rectified | None = None
) -> Figure:
    """The ATI curve."""
    up = Axis(tr("Inspected"), tr("items"), 0, 1.05 * float(outcome.ati.max()))
    marks: list[Mark] = [
        Line(_bound_name(summary), outcome.p * scale.factor, outcome.ati),
        *(_skipping(scale, skipping.p, skipping.ati) if skipping else []),
        *scale.points_on(summary.plan.requirement, outcome.p, outcome.ati),
    ]
    return Figure(tr("Average total inspection (ATI)"), scale.axis, up, marks)


def _skipping(scale: QualityScale, p: Floats, heights: Floats | None) -> list[Mark]:
    name = tr("With skip-lot, in the long run")
    return [] if heights is None else [Line(name, p * scale.factor, heights, "1", dashed=True)]


def _bound_name(summary: "Summary") -> str:
    return tr("Worst case") if summary.plan.specification.has_range else tr("This plan")
