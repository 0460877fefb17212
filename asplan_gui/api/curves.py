"""A plan's OC, ASN, AOQ and ATI."""

from asplan_gui.api.values import (
    Number,
    Numbers,
    Plan,
    exact_plan,
)
from asplan_gui.core.model.numbers import parse_count
from asplan_gui.services.commands.evaluating import evaluate
from asplan_gui.services.commands.options import Options, fraction
from asplan_gui.services.commands.results import OCResult


def oc(
    plan: Plan, p: Numbers, *, split: Number | None = None, lot_size: Number | None = None
) -> OCResult:
    """Compute a plan's chance of acceptance and its average sample number.

    Parameters
    ----------
    plan : Plan
    p : number or sequence of number
        Fractions nonconforming.
    split : number, optional
        Under two limits, the share of the nonconforming items below the lower one.
    lot_size : int, optional
        Adds the figures of rectifying inspection for lots of this size. By attributes, the
        curve is then hypergeometric.

    Returns
    -------
    OCResult

    Examples
    --------
    >>> plan = design("double", aql=0.02, rql=0.10)
    >>> [round(pa, 3) for pa in oc(plan, [0.02, 0.10]).pa]
    [0.95, 0.1]
    """
    options, exact = Options(locals(), in_shell=False), exact_plan(plan)
    qualities = [float(each) for each in options.several("p", fraction)]
    size = options.one("lot_size", parse_count)
    return evaluate(exact, qualities, options.split(exact.specification), size)
