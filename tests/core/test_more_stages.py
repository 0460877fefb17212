"""More stages never give a worse plan."""

import numpy as np
import pytest

from tests.builders import design, requirement, specification


def drawn(seed):
    """A requirement with small samples, where whole numbers matter most."""
    chance = np.random.default_rng(seed)
    aql = round(chance.uniform(0.02, 0.35), 2)
    points = aql, round(aql + chance.uniform(0.2, 0.35), 2), *chance.choice([0.05, 0.07, 0.1], 2)
    return points, [{"usl": 1}, {"usl": 1, "sigma": 1}, {"lsl": -3, "usl": 3, "sigma": 1}][seed % 3]


@pytest.mark.parametrize(
    ("points", "given", "counts"),
    [
        ((0.3, 0.62, 0.07, 0.07), {"lsl": -1, "usl": 1}, (1, 2, 3)),
        ((0.4, 0.55), {"lsl": -0.872, "usl": 0.872, "sigma": 1}, (1, 2, 3, None)),
        *((*drawn(seed), (1, 2, 3, 4, None)) for seed in range(6)),
    ],
)
def test_the_highest_asn_never_rises_with_the_stages(points, given, counts):
    summaries = [design(requirement(*points), specification(**given), count) for count in counts]
    costs = [each.max_asn for each in summaries]
    assert costs == sorted(costs, reverse=True)
    assert all(each.risks.met for each in summaries)
