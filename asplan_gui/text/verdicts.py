"""A verdict, its reason and the figures behind it."""

from asplan_gui.core.model.decision import Decision, Verdict
from asplan_gui.core.model.lot import Lot
from asplan_gui.core.model.plan import Plan
from asplan_gui.text.language import tr
from asplan_gui.text.plans import plan_lines, plan_title
from asplan_gui.text.words import words_of


def headline(plan: Plan, decision: Decision, left: int | None = None) -> str:
    """The verdict's headline. `left` is how many items remain of a next sample under way."""
    if decision.verdict is not Verdict.NEXT_SAMPLE:
        return tr("ACCEPT") if decision.verdict is Verdict.ACCEPT else tr("REJECT")
    if plan.is_sequential:
        return keep_measuring(plan)
    return words_of(plan).next_sample(plan, decision.stage + 2, left or decision.next_n or 0)


def keep_measuring(plan: Plan) -> str:
    """What a sequential plan says until it decides."""
    return tr("KEEP INSPECTING") if plan.specification.by_attributes else tr("KEEP MEASURING")


def characteristic_reason(lot: Lot) -> str:
    """The plain reason for a characteristic's verdict, if it has one."""
    return words_of(lot.plan).plain_reason(lot.plan, lot.decision) if lot.decision else ""


def figures_of(lot: Lot, *, of_characteristic: bool = False) -> list[str]:
    """The figures behind a verdict. A sequential plan shows none until it has decided."""
    if lot.decision is None or lot.keeps_measuring:
        return []
    return words_of(lot.plan).figures(lot, of_characteristic=of_characteristic)


def lot_details(lot: Lot, *, of_characteristic: bool = False) -> list[str]:
    """Any verdict's figures, and then the plan's rule."""
    figures = figures_of(lot, of_characteristic=of_characteristic)
    rule = [plan_title(lot.plan), *plan_lines(lot.plan)]
    return [*figures, "", *rule] if figures else rule
