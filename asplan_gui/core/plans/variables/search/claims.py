"""Plans for a claim of confidence and reliability."""

import math
from decimal import ROUND_CEILING, Decimal

from scipy.optimize import brentq

from asplan_gui.core import progress
from asplan_gui.core.arrays import floats
from asplan_gui.core.errors import Fault, RefusalError
from asplan_gui.core.model.oc import GREATEST
from asplan_gui.core.model.origin import Method, Origin
from asplan_gui.core.model.plan import MAX_N, check_size
from asplan_gui.core.model.requirement import Claim
from asplan_gui.core.model.specification import Specification, least_possible_p
from asplan_gui.core.plans.variables.oc.batch import StageBatch
from asplan_gui.core.plans.variables.oc.select_model import exact_model
from asplan_gui.core.plans.variables.plan import VariablesPlan
from asplan_gui.core.plans.variables.stages import MAX_K, MIN_N, MIN_N_TWO_LIMITS, single_stage

_LAST_DIGIT = Decimal("0.0001")


def variables_claim(claim: Claim, specification: Specification, n: int) -> VariablesPlan:
    """The least k for n readings, rounded up. Under two limits it holds at the worst split."""
    two = specification.has_two_limits
    check_size(n, MIN_N_TWO_LIMITS if two else MIN_N)
    if (least := least_possible_p(specification)) >= claim.quality:
        raise RefusalError(Fault.CLAIM_BEYOND_PROCESS, "sigma", least=Decimal(f"{least:.4g}"))
    model, p = exact_model(specification), floats([float(claim.quality)])

    def excess(scaled: float) -> float:
        progress.checkpoint()
        k = floats([math.sinh(scaled)])
        pa = model.acceptance((StageBatch(floats([n]), k, k),), p, floats([GREATEST]))
        return float(pa[0, 0]) + model.error(1) - float(claim.risk)

    most = math.asinh(30 if specification.sigma_known else float(MAX_K) / 2)
    low = 0.01 if two else -most
    if excess(most) > 0:
        raise RefusalError(Fault.CLAIM_TOO_STRONG, "reliability", most=MAX_N)
    if excess(low) < 0:
        raise RefusalError(Fault.CLAIM_TOO_WEAK, "reliability")
    k = Decimal(math.sinh(brentq(excess, low, most, xtol=1e-11))).quantize(
        _LAST_DIGIT, ROUND_CEILING
    )
    return VariablesPlan(
        single_stage(n, k), specification, origin=Origin(Method.CLAIM, claim=claim)
    )
