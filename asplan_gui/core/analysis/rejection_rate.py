"""How sure a share of rejected lots is."""

CONFIDENCE = 0.95


def likely_range(rejected: int, judged: int) -> tuple[float, float]:
    """The exact two-sided interval for the chance of a rejection (Clopper and Pearson, 1934).

    Wilson's shorter one would put one rejection in two lots at 9% or more, above most suppliers.
    """
    # Late, so that the window can open before SciPy has loaded.
    from scipy.special import betaincinv

    tail, accepted = (1 - CONFIDENCE) / 2, judged - rejected
    least = float(betaincinv(rejected, accepted + 1, tail)) if rejected else 0.0
    most = float(betaincinv(rejected + 1, accepted, 1 - tail)) if accepted else 1.0
    return least, most
