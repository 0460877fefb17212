"""A plan together with its exact figures."""

from dataclasses import dataclass
from functools import lru_cache

from asplan_gui.core.model.plan import Plan
from asplan_gui.core.model.requirement import Risks
from asplan_gui.core.oc.curves import average_sample_number, largest_asn, true_risks


@dataclass(frozen=True)
class Summary:
    """The last three are known only for a plan that has just been designed.

    `one_limit_asn` is what the same kind of plan would need if it had one limit and not two.
    """

    plan: Plan
    risks: Risks | None
    max_asn: float
    aql_asn: float | None
    relaxed_asn: float | None = None
    single_n: int | None = None
    one_limit_asn: float | None = None

    @property
    def misses_a_risk(self) -> bool:
        """False for a plan that has no requirement."""
        return self.risks is not None and not self.risks.met


@lru_cache(maxsize=32)
def risks_of(plan: Plan) -> Risks | None:
    """Remembered, since lot after lot asks it of the same plan."""
    return true_risks(plan)


def summarise(plan: Plan) -> Summary:
    """The exact figures of the constants as printed."""
    return Summary(plan, risks_of(plan), *_sample_numbers(plan))


@lru_cache(maxsize=32)
def _sample_numbers(plan: Plan) -> tuple[float, float | None]:
    wanted = plan.requirement
    aql_asn = float(average_sample_number(plan, [float(wanted.aql)])[0]) if wanted else None
    return largest_asn(plan), aql_asn


def forget_figures() -> None:
    """Empty the caches, so that a benchmark times the work and not the memory of it."""
    risks_of.cache_clear()
    _sample_numbers.cache_clear()
