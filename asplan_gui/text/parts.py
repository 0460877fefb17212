"""A part of several characteristics, in words."""

from typing import TYPE_CHECKING

from asplan_gui.core.model.plan import Plan
from asplan_gui.text.language import tr
from asplan_gui.text.plans import short_type_name, sizes_text
from asplan_gui.text.standards import scheme_name
from asplan_gui.text.words import words_of

if TYPE_CHECKING:
    from asplan_gui.core.analysis.whole_lot import WholeLot


def whole_lot_text(risks: "WholeLot") -> str:
    """What the characteristics together do to the producer's risk."""
    unknown = risks.risks.count(None)
    if unknown == len(risks.risks):
        return tr("No characteristic has an AQL, so there is no producer's risk to add up.")
    text = tr(
        "A lot that is at the AQL in every characteristic is rejected {independent:.1%} of the "
        "time if the characteristics are independent, and at worst {worst:.1%}."
    ).format(independent=risks.independent, worst=risks.at_worst)
    left_out = tr("Characteristics without an AQL add to that: {count}.").format(count=unknown)
    return f"{text} {left_out}" if unknown else text


def limits_text(plan: Plan) -> str:
    """What the characteristic's items must meet."""
    return words_of(plan).limits(plan.specification)


def brief_plan(characteristic: Plan) -> str:
    """A plan in brief for a list. A standard is only named, as its n is not yet known."""
    if characteristic.origin.standard is not None:
        return scheme_name(characteristic.origin.standard)
    return f"{short_type_name(characteristic.shape.type)}, n = {sizes_text(characteristic)}"
