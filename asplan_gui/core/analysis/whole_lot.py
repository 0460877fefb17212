"""What many checks do to the producer's risk for the whole lot."""

import math
from dataclasses import dataclass
from decimal import ROUND_FLOOR, Context, Decimal

from asplan_gui.core import progress
from asplan_gui.core.errors import Fault, RefusalError
from asplan_gui.core.model.attributes_plan import Plan
from asplan_gui.core.model.origin import APPROXIMATIONS, Method
from asplan_gui.core.model.part import Part
from asplan_gui.core.model.requirement import MIN_RISK
from asplan_gui.core.oc.curves import LEAST, acceptance
from asplan_gui.core.oc.summary import risks_of


@dataclass(frozen=True)
class WholeLot:
    """Each check's chance of rejecting a lot at its AQL, or None if it has no AQL."""

    risks: tuple[float | None, ...]

    @property
    def independent(self) -> float:
        """The chance of rejecting a lot that is at every check's AQL, if they are unrelated."""
        return 1 - math.prod(1 - risk for risk in self.risks if risk)

    @property
    def at_worst(self) -> float:
        """The same, however they are related."""
        return min(sum(risk for risk in self.risks if risk), 1)


def whole_lot(part: Part) -> WholeLot:
    """A standard's plans count as they were looked up."""
    risks = []
    for at, check in enumerate(part.checks):
        with progress.part(at / len(part.checks), (at + 1) / len(part.checks)):
            risks.append(_producers_risk(check))
    return WholeLot(tuple(risks))


def can_take_share(check: Plan) -> bool:
    """Whether the check is designed for a producer's risk."""
    return check.origin.method in (Method.EXACT, *APPROXIMATIONS) and check.requirement is not None


def share_of(alpha: Decimal, part: Part) -> Decimal:
    """An equal share for each check that can take one, such that all together are within α."""
    risks = zip(part.checks, whole_lot(part).risks, strict=True)
    taken = sum(risk or 0 for check, risk in risks if not can_take_share(check))
    count = sum(map(can_take_share, part.checks))
    share = Context(3, ROUND_FLOOR).divide(alpha - Decimal(taken), max(count, 1))
    if share < MIN_RISK or not count:
        raise RefusalError(Fault.NOTHING_TO_SHARE, "alpha", taken=taken)
    return share


def _producers_risk(check: Plan) -> float | None:
    if (risks := risks_of(check)) is not None:
        return 1 - risks.pa_aql
    if (standard := check.origin.standard) is None or standard.aql is None:
        return None
    return 1 - float(acceptance(check, [float(standard.aql)], LEAST)[0])
