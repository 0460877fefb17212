"""A plan together with its exact figures."""

from dataclasses import dataclass

from asplan_gui.core import wording
from asplan_gui.core.oc.curves import largest_asn, true_risks
from asplan_gui.core.plan import Plan, Risks


@dataclass(frozen=True)
class Summary:
    """`relaxed_asn` and `single_n` are known only for a plan that has just been designed."""

    plan: Plan
    risks: Risks | None
    max_asn: float
    relaxed_asn: float | None = None
    single_n: int | None = None

    @property
    def warnings(self) -> list[str]:
        return wording.missed_risks(self.plan.requirement, self.risks)


def summarise(plan: Plan) -> Summary:
    return Summary(plan, true_risks(plan), largest_asn(plan))
