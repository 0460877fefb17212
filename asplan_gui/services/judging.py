"""Judging a lot."""

from asplan_gui.core.model.plan import Plan
from asplan_gui.text.risks import missed_risks


def plan_warnings(plan: Plan) -> list[str]:
    """The risks that a plan misses. Slow the first time, since they are recomputed."""
    from asplan_gui.core.oc.summary import risks_of

    return missed_risks(plan.requirement, risks_of(plan))
