"""How plans for defects are made."""

from asplan_gui.core.errors import Fault, RefusalError
from asplan_gui.core.model.origin import Origin
from asplan_gui.core.model.plan import Plan
from asplan_gui.core.model.requirement import Claim, Requirement
from asplan_gui.core.model.specification import Specification
from asplan_gui.core.plans.attributes.family import Attributes
from asplan_gui.core.plans.defects.plan import DefectsPlan


class Defects(Attributes):
    """As attributes plans are, except where the share of conforming items is what counts."""

    plan = DefectsPlan

    def for_claim(
        self, claim: Claim, specification: Specification, count: int, lot_size: int | None
    ) -> Plan:
        raise RefusalError(Fault.NOT_FOR_DEFECTS, "confidence")

    def for_rule(
        self, specification: Specification, wanted: Requirement | None, origin: Origin
    ) -> Plan:
        raise RefusalError(Fault.NOT_FOR_DEFECTS, "per_lot")


FAMILY = Defects()
