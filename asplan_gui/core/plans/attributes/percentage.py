"""The small lots that a percentage of the lot leaves unprotected."""

import math
from functools import lru_cache

import numpy as np

from asplan_gui.core.arrays import floats
from asplan_gui.core.model.lot_rule import RuleKind
from asplan_gui.core.model.plan import MAX_N, Plan
from asplan_gui.core.plans.attributes.counts import CLEAR, Hypergeometric


@lru_cache(maxsize=16)
def largest_unprotected_lot(plan: Plan) -> int | None:
    """The largest lot for which a percentage misses the consumer's risk. None for other plans."""
    rule, wanted = plan.origin.per_lot, plan.requirement
    if not (rule and wanted and rule.kind is RuleKind.SHARE and rule.figure < 1):
        return None
    share, rql, beta = float(rule.figure), float(wanted.rql), float(wanted.beta)
    # The sample misses each bad item with a chance of at most 1 − share, which bounds the search.
    bound = math.ceil(math.log(beta) / math.log1p(-share)) / rql
    sizes = floats(np.arange(1, min(bound, MAX_N / share, 1e6) + 1))
    bad, n = (np.ceil(each * sizes - 1e-9) for each in (rql, share))
    missed = sizes[Hypergeometric(sizes, bad).exactly(0, n) > beta + CLEAR]
    return int(missed[-1]) if len(missed) else None
