"""How soon a plan of many stages stops."""

from dataclasses import dataclass

from asplan_gui.core.arrays import Floats
from asplan_gui.core.plans.variables.curves import Curves, stopping_chances
from asplan_gui.core.plans.variables.plan import VariablesPlan


@dataclass(frozen=True, eq=False)
class Stopping:
    """The chance of stopping at each stage: at the worst quality, and at any AQL and RQL."""

    worst: Floats
    aql: Floats | None = None
    rql: Floats | None = None


def stopping_at(plan: VariablesPlan, curves: Curves) -> Stopping:
    """The worst quality is that of the drawn curve's greatest ASN."""
    p = [curves.p[curves.asn.argmax()]]
    if (wanted := plan.requirement) is not None:
        p += [float(wanted.aql), float(wanted.rql)]
    return Stopping(*stopping_chances(plan, p).T)
