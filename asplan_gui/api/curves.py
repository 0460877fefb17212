"""A plan's OC, ASN, AOQ and ATI, and its risks when its assumptions fail."""

from asplan_gui.api.values import (
    Number,
    Numbers,
    Plan,
    exact_part,
    exact_plan,
)
from asplan_gui.core.model.numbers import parse_count
from asplan_gui.services.commands.departures import WhatIfResult, risks_under_departures
from asplan_gui.services.commands.evaluating import evaluate
from asplan_gui.services.commands.options import Options, fraction, rate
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
    parse = rate if exact.specification.counts_defects else fraction
    qualities = [float(each) for each in options.several("p", parse)]
    size = options.one("lot_size", parse_count)
    skip_lot = exact_part(plan).header.receiving.skip_lot
    return evaluate(exact, qualities, options.split(exact.specification), size, skip_lot)


def what_if(
    plan: Plan,
    *,
    skew: Number | None = None,
    tails: Number | None = None,
    strays: Number | None = None,
    noise: Number | None = None,
    step: Number | None = None,
    bias: Number | None = None,
) -> WhatIfResult:
    """Simulate a variables plan's risks for lots and gauges that are not as it assumes.

    Parameters
    ----------
    plan : Plan
    skew : number, optional
        A skewed lot's standard deviation of the logarithms. The default is 0.25.
    tails : number, optional
        A heavy-tailed lot's degrees of freedom. The default is 5.
    strays : number, optional
        How many σ the strays lie from the good items. The default is 20.
    noise, step, bias : number, optional
        The gauge's standard deviation, step and bias, as shares of the lot's σ. The defaults
        are 0.3, 0.5 and 0.3.

    Returns
    -------
    WhatIfResult

    Examples
    --------
    >>> found = what_if(design("single", aql=0.02, rql=0.10, usl=74.03))
    >>> found.scenarios[0].departure, found.scenarios[0].worse
    ('skew', True)
    """
    return risks_under_departures(exact_plan(plan), Options(locals(), in_shell=False))
