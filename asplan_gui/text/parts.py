"""A part of several characteristics, in words."""

from typing import TYPE_CHECKING

from asplan_gui.core.model.plan import Plan
from asplan_gui.core.model.specification import DefectClass
from asplan_gui.text.figures import share
from asplan_gui.text.language import tr, trc
from asplan_gui.text.lot_rules import rule_name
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
        "A lot that is at the AQL in every characteristic is rejected {independent} of the "
        "time if the characteristics are independent, and at worst {worst}."
    ).format(independent=share(risks.independent), worst=share(risks.at_worst))
    left_out = tr("This leaves out the characteristics that have no AQL ({count}).").format(
        count=unknown
    )
    return f"{text} {left_out}" if unknown else text


def whole_lot_in_brief(risks: "WholeLot") -> str:
    """The producer's risk of all the characteristics together, in one short line."""
    if all(risk is None for risk in risks.risks):
        return ""
    text = tr("Producer's risk for the whole lot: {risk}, at worst {worst}")
    return text.format(risk=share(risks.independent), worst=share(risks.at_worst))


def class_name(defect_class: DefectClass) -> str:
    """The class in one word."""
    return {
        DefectClass.CRITICAL: trc("defect class", "Critical"),
        DefectClass.MAJOR: trc("defect class", "Major"),
        DefectClass.MINOR: trc("defect class", "Minor"),
    }[defect_class]


def limits_text(plan: Plan) -> str:
    """What the characteristic's items must meet."""
    return words_of(plan).limits(plan.specification)


def brief_plan(characteristic: Plan) -> str:
    """A plan in brief for a list. A standard is only named, as its n is not yet known."""
    if characteristic.origin.standard is not None:
        return scheme_name(characteristic.origin.standard)
    if characteristic.origin.per_lot is not None:
        return rule_name(characteristic.origin)
    return f"{short_type_name(characteristic.shape.type)}, n = {sizes_text(characteristic)}"
