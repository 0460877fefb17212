"""How soon a plan of many stages stops."""

from dataclasses import dataclass

from asplan_gui.core.arrays import Floats
from asplan_gui.core.model.oc import Curves
from asplan_gui.core.model.plan import Plan


@dataclass(frozen=True, eq=False)
class Stopping:
    """The chance of stopping at each stage: at the worst quality, and at any AQL and RQL."""

    worst: Floats
    aql: Floats | None = None
    rql: Floats | None = None


def stopping_at(plan: Plan, curves: Curves) -> Stopping | None:
    """None for one or two stages. The worst quality is that of the drawn curve's greatest ASN."""
    p = [curves.p[curves.asn.argmax()]]
    if (wanted := plan.requirement) is not None:
        p += [float(wanted.aql), float(wanted.rql)]
    chances = plan.oc.stopping_chances(p)
    return None if chances is None else Stopping(*chances.T)
