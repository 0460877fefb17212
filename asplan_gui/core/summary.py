"""A plan together with its exact figures."""

from dataclasses import dataclass

from asplan_gui.core import wording
from asplan_gui.core.oc.curves import largest_asn, true_risks
from asplan_gui.core.plan import Plan, Risks


@dataclass(frozen=True)
class Summary:
    """The last three are known only for a plan that has just been designed.

    `one_limit_asn` is what the same kind of plan would need if it had one limit and not two.
    """

    plan: Plan
    risks: Risks | None
    max_asn: float
    relaxed_asn: float | None = None
    single_n: int | None = None
    one_limit_asn: float | None = None

    @property
    def effort(self) -> str:
        usual = wording.effort(self.plan, self.max_asn, self.single_n)
        return (
            f"{usual} {wording.two_limit_cost(self.plan, self.max_asn, self.one_limit_asn)}".strip()
        )

    @property
    def warnings(self) -> list[str]:
        return wording.missed_risks(self.plan.requirement, self.risks)


def summarise(plan: Plan) -> Summary:
    return Summary(plan, true_risks(plan), largest_asn(plan))
