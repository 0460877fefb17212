"""Designing, entering, looking up and saving plans, and their curves."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

from asplan_gui.api.values import (
    File,
    Number,
    Numbers,
    Part,
    Plan,
    TableRow,
    exact_part,
    exact_plan,
    public,
    public_part,
)
from asplan_gui.core.model.numbers import parse_count
from asplan_gui.core.oc.summary import summarise
from asplan_gui.files.plan_file import open_part, save_plan
from asplan_gui.services.commands.evaluating import evaluate
from asplan_gui.services.commands.options import Options, fraction
from asplan_gui.services.commands.plan_options import (
    assembled,
    design_request,
    entered_request,
    lookup_request,
)
from asplan_gui.services.commands.results import OCResult
from asplan_gui.services.design.request import summary_for
from asplan_gui.services.design.tabulating import TableOrder
from asplan_gui.text.risks import design_warnings


def design(
    kind: str,
    *,
    aql: Number | None = None,
    rql: Number | None = None,
    alpha: Number | None = None,
    beta: Number | None = None,
    lsl: Number | None = None,
    usl: Number | None = None,
    sigma: Number | None = None,
    part: str = "",
    characteristic: str = "",
    unit: str = "",
    revision: str = "1",
    approver: str = "",
    plausible_min: Number | None = None,
    plausible_max: Number | None = None,
    distribution: str = "normal",
    gauge_ratio: Number | None = None,
    method: str = "exact",
    minimise: str = "max-asn",
    equal_sizes: bool = False,
    stages: Number | None = None,
    first: Number | None = None,
    most: Number | None = None,
    instruction: str = "",
    attributes: bool = False,
    lot_size: Number | None = None,
    zero_acceptance: bool = False,
    confidence: Number | None = None,
    reliability: Number | None = None,
    n: Number | None = None,
    ac: Number | None = None,
) -> Plan:
    """Design the plan with the fewest measurements that meets both risks.

    Parameters
    ----------
    kind : {"single", "double", "multiple", "sequential"}
        The plan type. Where further stages would save nothing, the result has fewer.
    aql, rql : number
        The fractions nonconforming of a good lot and of a bad one.
    alpha, beta : number, optional
        The producer's and the consumer's risk. They default to 5% and 10%.
    lsl, usl : number, optional
        The lower and the upper limit. A plan needs one before it can decide a lot.
    sigma : number, optional
        The process's standard deviation, if it is known.
    part, characteristic, unit : str, optional
        What is measured.
    revision, approver : str, optional
        The plan's revision, and who approved it.
    plausible_min, plausible_max : number, optional
        Where any true reading lies, good or bad. One outside is queried.
    distribution : {"normal", "lognormal"}, optional
        That of a lot's values. If it is lognormal, `sigma` is of their natural logarithms.
    gauge_ratio : number, optional
        The most that the gauge's standard deviation can be, as a share of the lot's.
    method : {"exact", "wallis", "l5", "l6", "sommers"}, optional
        The curve to design by. The result's risks are the true ones whatever the method.
    minimise : {"max-asn", "aql-asn"}, optional
        The ASN that a plan of several stages makes least.
    equal_sizes : bool, optional
        Whether a double or a multiple plan's samples must be of one size.
    stages : int
        For a multiple plan, and needed for it: the number of samples, from 3 to 7.
    first, most : int, optional
        A sequential plan's least and most readings: by default 5, and 1.5 times the single plan's.
    instruction : str, optional
        What the inspector is to do.
    attributes : bool, optional
        Whether items only pass or fail. Such a plan is single or double.
    lot_size : int, optional
        By attributes: design for lots of just this size, and not for large ones.
    zero_acceptance : bool, optional
        By attributes: allow no failure. Only the consumer's risk is then designed for.
    confidence, reliability : number, optional
        A claim, in place of `aql` and `rql`: a lot that passes has so much conforming.
    n, ac : int, optional
        For a claim: the readings to take or, by attributes, the failures to allow.

    Returns
    -------
    Plan

    Raises
    ------
    InputError
        If an argument is bad, or the requirement has no plan.

    Examples
    --------
    >>> plan = design("single", aql="2%", rql="5%")
    >>> plan.stages[0].n, plan.meets_risks
    (138, True)
    >>> [stage.n for stage in design("multiple", stages=3, aql="2%", rql="5%").stages]
    [69, 49, 49]
    >>> design("single", confidence="95%", reliability="99%", attributes=True).stages[0].n
    299
    """
    request = design_request(Options(locals(), in_shell=False))
    summary = summary_for(request)
    return public(summary, design_warnings(summary, request.shape))


def enter(
    *,
    n: Numbers,
    k: Number | None = None,
    m: Number | None = None,
    kr1: Number | None = None,
    ka: Number | None = None,
    kr2: Number | None = None,
    k_accept: str | Iterable[Number | None] | None = None,
    k_reject: str | Iterable[Number | None] | None = None,
    aql: Number | None = None,
    rql: Number | None = None,
    alpha: Number | None = None,
    beta: Number | None = None,
    lsl: Number | None = None,
    usl: Number | None = None,
    sigma: Number | None = None,
    part: str = "",
    characteristic: str = "",
    unit: str = "",
    revision: str = "1",
    approver: str = "",
    plausible_min: Number | None = None,
    plausible_max: Number | None = None,
    distribution: str = "normal",
    gauge_ratio: Number | None = None,
    instruction: str = "",
    ac: Numbers | None = None,
    re: Numbers | None = None,
    lot_size: Number | None = None,
) -> Plan:
    """Take an existing plan by its constants, and compute its true figures.

    Parameters
    ----------
    n : int or sequence of int
        Each sample's size. For a sequential plan, the readings of its first stage.
    k, m : number, optional
        For a single plan, one of them: the least Q or the largest estimate that accepts.
    kr1, ka, kr2 : number, optional
        For a double plan: reject the first sample below `kr1`, accept it from `ka`, and accept
        both samples together from `kr2`.
    k_accept, k_reject : sequence of number or None, optional
        For any plan: each stage's constants, or None where it cannot accept or cannot reject.
    ac, re : int or pair of int, optional
        By attributes: accept up to this count so far, and reject from that.
    aql, rql, alpha, beta, lsl, usl, sigma, part, characteristic, unit : optional
        As for `design`. With a requirement, the plan is checked against it.
    revision, approver, plausible_min, plausible_max, instruction, lot_size : optional
        As for `design`.
    distribution, gauge_ratio : optional
        As for `design`.

    Returns
    -------
    Plan

    Examples
    --------
    >>> plan = enter(n=[21, 16], kr1=2.263, ka=2.806, kr2=2.489, aql="0.1%", rql="2%")
    >>> round(plan.pa_rql, 4), plan.meets_risks
    (0.1277, False)
    """
    return public(summary_for(entered_request(Options(locals(), in_shell=False))))


def lookup(
    standard: File,
    *,
    lot_size: Number,
    aql: Number | None = None,
    level: str | None = None,
    severity: str = "normal",
    lsl: Number | None = None,
    usl: Number | None = None,
    sigma: Number | None = None,
    part: str = "",
    characteristic: str = "",
    unit: str = "",
    revision: str = "1",
    approver: str = "",
    plausible_min: Number | None = None,
    plausible_max: Number | None = None,
    distribution: str = "normal",
    gauge_ratio: Number | None = None,
    instruction: str = "",
) -> Plan:
    """Look a plan up in a standard, and compute its true figures.

    Parameters
    ----------
    standard : {"mil-std-414", "mil-std-105e"} or path
        A standard, or the file of a table of your own.
    lot_size : int
    aql : number
        One that is tabled.
    level : str, optional
        By default IV for MIL-STD-414, and II for MIL-STD-105E.
    severity : {"normal", "tightened", "reduced"}, optional
    lsl, usl, sigma, part, characteristic, unit, revision, approver : optional
        As for `design`.
    plausible_min, plausible_max, instruction, distribution, gauge_ratio : optional
        As for `design`.

    Returns
    -------
    Plan

    Examples
    --------
    >>> plan = lookup("mil-std-105e", lot_size=1200, aql="1.0%")
    >>> plan.code_letter, plan.stages[0].n, plan.stages[0].accept
    ('J', 80, 2)
    """
    request, warnings = lookup_request(Options(locals(), in_shell=False))
    return public(summary_for(request), warnings)


def part(
    plans: Iterable[Plan],
    *,
    part: str,
    revision: str = "1",
    approver: str = "",
    share_alpha: Number | None = None,
) -> Part:
    """Join plans into one part, each lot of which has one verdict.

    Parameters
    ----------
    plans : sequence of Plan
        Up to 200, each with a `characteristic` of its own.
    part, revision, approver : str
        Those of the whole part.
    share_alpha : number, optional
        Design the checks anew, so that a good lot is rejected at most so often in all.

    Returns
    -------
    Part

    Examples
    --------
    >>> bore = design("single", aql="1%", rql="8%", usl=12.1, characteristic="bore")
    >>> burrs = enter(n=20, ac=0, characteristic="burrs")
    >>> len(part([bore, burrs], part="Bush").characteristics)
    2
    """
    options = Options(locals(), in_shell=False)
    return public_part(assembled([exact_plan(each) for each in plans], options))


def table(
    kind: str,
    *,
    aql: Number,
    rql: Numbers,
    alpha: Number | None = None,
    beta: Number | None = None,
    lsl: Number | None = None,
    usl: Number | None = None,
    sigma: Number | None = None,
    part: str = "",
    characteristic: str = "",
    unit: str = "",
    revision: str = "1",
    approver: str = "",
    plausible_min: Number | None = None,
    plausible_max: Number | None = None,
    distribution: str = "normal",
    gauge_ratio: Number | None = None,
    method: str = "exact",
    minimise: str = "max-asn",
    equal_sizes: bool = False,
    stages: Number | None = None,
    first: Number | None = None,
    most: Number | None = None,
    attributes: bool = False,
    lot_size: Number | None = None,
    zero_acceptance: bool = False,
) -> list[TableRow]:
    """Design a plan for each of several RQLs.

    Parameters
    ----------
    rql : sequence of number
        Up to 500 qualities. A string such as ``"5%:20%:5%"`` is a range with its step.
    kind, aql, alpha, beta, lsl, usl, sigma, part, characteristic, unit
        As for `design`.
    revision, approver, plausible_min, plausible_max, method, minimise, equal_sizes
        As for `design`.
    stages, first, most, attributes, lot_size, zero_acceptance, distribution, gauge_ratio
        As for `design`.

    Returns
    -------
    list of TableRow
        A row for each RQL, with a plan or with the reason why there is none.

    Examples
    --------
    >>> [row.plan and row.plan.stages[0].n for row in table("single", aql=0.02, rql=[0.0201, 0.1])]
    [None, 35]
    """
    options = Options(locals(), in_shell=False)
    shape = options.shape
    order = TableOrder(options.requirements, options.specification, shape, options.origin)
    return [
        TableRow(
            float(row.requirement.aql),
            float(row.requirement.rql),
            public(row.summary, design_warnings(row.summary, shape)) if row.summary else None,
            row.refusal,
        )
        for row in order.design_rows()
    ]


def save(plan: Plan | Part, path: File) -> None:
    """Write a plan file. The old file, if any, stays whole until the new one is.

    Parameters
    ----------
    plan : Plan or Part
    path : str or path
        By custom, it ends with ``.asplan``.

    Raises
    ------
    StorageError
        If the file cannot be written.

    Examples
    --------
    >>> save(enter(n=5, k=1.53, usl=209), "oven.asplan")
    >>> load("oven.asplan").usl
    209.0
    """
    save_plan(exact_part(plan), Path(path))


def load(path: File) -> Any:
    """Open a plan file, and recompute its figures.

    Parameters
    ----------
    path : str or path

    Returns
    -------
    Plan or Part
        A part, if the file has several checks.

    Raises
    ------
    InputError
        If the file is missing, damaged or from a newer ASPlan.

    Examples
    --------
    >>> plan = design("double", aql=0.02, rql=0.10, usl=74.03)
    >>> save(plan, "ring.asplan")
    >>> load("ring.asplan") == plan
    True
    """
    opened = open_part(Path(path))
    return public_part(opened) if opened.has_several else public(summarise(opened.checks[0]))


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
