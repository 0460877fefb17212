"""What many characteristics do to the producer's risk for the whole lot."""

import math
from dataclasses import dataclass
from decimal import ROUND_FLOOR, Context, Decimal

from asplan_gui.core import progress
from asplan_gui.core.errors import Fault, RefusalError
from asplan_gui.core.model.origin import APPROXIMATIONS, Method
from asplan_gui.core.model.part import Part
from asplan_gui.core.model.plan import Plan
from asplan_gui.core.model.requirement import MIN_RISK


@dataclass(frozen=True)
class WholeLot:
    """Each characteristic's chance of rejecting a lot at its AQL, or None if it has no AQL."""

    risks: tuple[float | None, ...]

    @property
    def independent(self) -> float:
        """The chance of rejecting a lot that is at every AQL, for independent characteristics."""
        return 1 - math.prod(1 - risk for risk in self.risks if risk)

    @property
    def at_worst(self) -> float:
        """An upper bound on that chance of rejection, however the characteristics are related."""
        return min(sum(risk for risk in self.risks if risk), 1)


def whole_lot(part: Part) -> WholeLot:
    """Each characteristic's producer's risk. A standard's plan is taken as it was looked up."""
    risks = []
    for at, characteristic in enumerate(part.characteristics):
        with progress.part(at / len(part.characteristics), (at + 1) / len(part.characteristics)):
            risks.append(_producers_risk(characteristic))
    return WholeLot(tuple(risks))


def can_take_share(characteristic: Plan) -> bool:
    """Whether the characteristic is designed for a producer's risk."""
    return (
        characteristic.origin.method in (Method.EXACT, *APPROXIMATIONS)
        and characteristic.requirement is not None
        and characteristic.limits_producers_risk
    )


def share_of(alpha: Decimal, part: Part) -> Decimal:
    """Share α equally among the characteristics that are designed for a requirement."""
    risks = zip(part.characteristics, whole_lot(part).risks, strict=True)
    taken = sum(risk or 0 for characteristic, risk in risks if not can_take_share(characteristic))
    count = sum(map(can_take_share, part.characteristics))
    share = Context(3, ROUND_FLOOR).divide(alpha - Decimal(taken), max(count, 1))
    if share < MIN_RISK or not count:
        raise RefusalError(Fault.NOTHING_TO_SHARE, "alpha", taken=taken)
    return share


def _producers_risk(characteristic: Plan) -> float | None:
    # Late, since they bring in SciPy, which the window opens without.
    from asplan_gui.core.model.oc import LEAST
    from asplan_gui.core.plans.summary import risks_of

    if (risks := risks_of(characteristic)) is not None:
        return 1 - risks.pa_aql
    if (standard := characteristic.origin.standard) is None or standard.aql is None:
        return None
    return 1 - float(characteristic.oc.acceptance([float(standard.aql)], LEAST)[0])
