"""A plan by variables: items are measured, and the lot is judged by their mean and spread."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from functools import cached_property
from typing import TYPE_CHECKING, Any

from asplan_gui.core.errors import Fault, RefusalError
from asplan_gui.core.model.decision import Outcome
from asplan_gui.core.model.lot import Lot
from asplan_gui.core.model.lot_warnings import LotWarning
from asplan_gui.core.model.plan import Plan, check_size
from asplan_gui.core.model.requirement import Requirement
from asplan_gui.core.model.shape import (
    LEAST_MULTIPLE_STAGES,
    multiple,
)
from asplan_gui.core.model.specification import Specification, least_possible_p
from asplan_gui.core.plans.attributes.plan import AttributesPlan, AttributesStage
from asplan_gui.core.plans.variables.decision import (
    VariablesDecision,
    decide,
    estimated_fractions,
    recall,
)
from asplan_gui.core.plans.variables.stages import (
    MAX_CORRECTION,
    MIN_N,
    MIN_N_TWO_LIMITS,
    NEVER_ACCEPTS,
    NEVER_REJECTS,
    Stages,
)

if TYPE_CHECKING:
    from asplan_gui.core.model.oc import OC

# Longer sequential plans would take minutes to design, or to check.
_MOST_SEQUENTIAL, _MOST_SEQUENTIAL_IN_A_BAND = 3000, 900


def most_sequential(specification: Specification) -> int:
    """The most readings that a sequential plan may take."""
    return _MOST_SEQUENTIAL_IN_A_BAND if specification.has_band else _MOST_SEQUENTIAL


@dataclass(frozen=True)
class VariablesPlan(Plan):
    """Each stage compares the quality index Q of all readings so far with two constants."""

    stages: Stages
    specification: Specification = field(default_factory=Specification)

    def __post_init__(self) -> None:
        if self.is_sequential:
            _check_sequential(self.stages, self.specification)
        elif len(self.stages) not in (1, 2):
            multiple(len(self.stages))
        for stage in self.stages[: 1 if self.shape.is_multistage else 2]:
            check_size(stage.n, MIN_N)
        if not self.shape.is_multistage:
            for stage in self.stages:
                if stage.k_accept == NEVER_ACCEPTS or stage.k_reject == NEVER_REJECTS:
                    raise RefusalError(Fault.CONSTANT_MISSING, "stages")
        if self.stages[-1].k_accept != self.stages[-1].k_reject:
            raise RefusalError(Fault.LAST_STAGE_UNDECIDED)
        if self.specification.has_two_limits:
            _check_for_two_limits(self.stages)
            check_tolerance(self.specification, self.requirement)
        if self.specification.is_zero_bounded and self.shape.is_multistage:
            raise RefusalError(Fault.ZERO_BOUNDED_STAGES, "distribution")
        corrections = {stage.correction for stage in self.stages}
        if len(corrections) > 1 or (self.correction and not self.specification.is_zero_bounded):
            raise RefusalError(Fault.CORRECTION, "correction", most=MAX_CORRECTION)

    @property
    def correction(self) -> Decimal:
        """The constant a of a zero-bounded plan, and 0 for any other."""
        return self.stages[0].correction

    @property
    def limits_producers_risk(self) -> bool:
        """False if an item outside rejects the lot, since no constants can make up for that."""
        return not self.specification.rejects_outside

    @property
    def without_outside_rule(self) -> "VariablesPlan":
        """The plan that judges by Q alone."""
        return replace(self, specification=replace(self.specification, rejects_outside=False))

    @property
    def is_census(self) -> bool:
        """Whether a standard's sample is the whole lot, each item of which must then conform."""
        return self.origin.standard is not None and self.origin.standard.inspects_all

    @cached_property
    def constants(self) -> list[tuple[float, float]]:
        """Each stage's k_accept and k_reject, as floats. No verdict rests on these."""
        return [(float(stage.k_accept), float(stage.k_reject)) for stage in self.stages]

    @property
    def oc(self) -> "OC":
        if self.is_census:
            stages = (AttributesStage(self.stages[0].n, 0, 1),)
            return AttributesPlan(stages, requirement=self.requirement).oc
        if self.specification.rejects_outside:
            from asplan_gui.core.plans.variables.outside_rule import OutsideRuleOC

            return OutsideRuleOC(self)
        if self.specification.is_zero_bounded:
            from asplan_gui.core.plans.variables.zero_bounded.curves import ZeroBoundedOC

            return ZeroBoundedOC(self)
        from asplan_gui.core.plans.variables.curves import VariablesOC

        return VariablesOC(self)

    @property
    def rule(self) -> dict[str, list[Any]]:
        return {
            "k_accept": [stage.k_accept for stage in self.stages],
            "k_reject": [stage.k_reject for stage in self.stages[:-1]],
            "correction": [self.correction] * self.specification.is_zero_bounded,
        }

    def decide(self, readings: Sequence[Decimal]) -> VariablesDecision:
        """A sequential plan takes any count of readings from its first stage's on."""
        return decide(self, readings)

    def _recall(self, outcome: Outcome, figures: Mapping[str, Any]) -> VariablesDecision:
        return recall(self, outcome, figures)

    def warnings_about(self, lot: "VariablesLot") -> list[LotWarning]:
        if (decision := lot.decision) is None or lot.keeps_measuring or self.is_census:
            return []
        # Late, so that the window can open before SciPy has loaded.
        from asplan_gui.core.plans.variables.assumptions import sample_warnings

        return sample_warnings(self, lot.readings, decision)

    def fraction_nonconforming(self, decision: VariablesDecision) -> float | None:
        """Under three readings give no estimate, unless σ is known."""
        if decision.n < 3 and not self.specification.sigma_known:
            return None
        if decision.estimates is not None:
            return decision.estimates.total
        return estimated_fractions(self, decision.stage, [decision.q])[0]


VariablesLot = Lot[VariablesPlan, VariablesDecision]


def _check_sequential(stages: Stages, specification: Specification) -> None:
    if len(stages) < LEAST_MULTIPLE_STAGES or any(stage.n != 1 for stage in stages[1:]):
        raise RefusalError(Fault.NOT_SEQUENTIAL, "stages")
    if (total := sum(stage.n for stage in stages)) > (most := most_sequential(specification)):
        raise RefusalError(Fault.SEQUENTIAL_TOO_LONG, "stages", size=total, most=most)


def _check_for_two_limits(stages: Stages) -> None:
    fields = {1: ["n", "k"], 2: ["n1", "kr1", "kr2"]}.get(len(stages), [])
    if stages[0].n < MIN_N_TWO_LIMITS:
        name = fields[0] if fields else "stages"
        raise RefusalError(Fault.TOO_FEW_FOR_TWO_LIMITS, name, least=MIN_N_TWO_LIMITS)
    for number, stage in enumerate(stages, 1):
        if stage.k_accept <= 0 or NEVER_REJECTS < stage.k_reject <= 0:
            if not fields:
                raise RefusalError(Fault.STAGE_NOT_POSITIVE, "stages", number=number)
            raise RefusalError(Fault.CONSTANT_NOT_POSITIVE, fields[number], name=fields[number])


def check_tolerance(specification: Specification, requirement: Requirement | None) -> None:
    """Refuse an AQL that not even a centred process with the known σ can have."""
    least = least_possible_p(specification)
    if requirement is not None and least > requirement.aql:
        shown = Decimal(f"{least:.4g}")
        raise RefusalError(Fault.PROCESS_TOO_WIDE, "sigma", least=shown, aql=requirement.aql)
