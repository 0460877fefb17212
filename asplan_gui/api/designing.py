"""Designing a plan, or a table of plans."""

from collections.abc import Iterable

from asplan_gui.api.values import (
    Number,
    Numbers,
    Plan,
    TableRow,
    public,
)
from asplan_gui.services.commands.options import Options
from asplan_gui.services.commands.plan_options import (
    design_request,
)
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
    reject_outside: bool = False,
    method: str = "exact",
    minimise: str = "max-asn",
    equal_sizes: bool = False,
    stages: Number | None = None,
    first: Number | None = None,
    most: Number | None = None,
    instruction: str = "",
    machine_name: str = "",
    attributes: bool = False,
    lot_size: Number | None = None,
    zero_acceptance: bool = False,
    confidence: Number | None = None,
    reliability: Number | None = None,
    n: Number | None = None,
    ac: Number | None = None,
    defects: bool = False,
    per_lot: bool = False,
    defect_class: str | None = None,
    visual: bool = False,
    skip_lot: str | None = None,
    defect_codes: Iterable[str] = (),
    label_numbers: Iterable[str] = (),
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
        The range in which any true reading lies, good or bad. One outside it is queried.
    distribution : {"normal", "lognormal", "zero-bounded"}, optional
        The distribution of a lot's values. If lognormal, `sigma` is of their natural logarithms.
        A zero-bounded value, such as flatness, takes only `usl`, and a single or a double plan.
    gauge_ratio : number, optional
        The most that the gauge's standard deviation can be, as a share of the lot's.
    reject_outside : bool, optional
        Whether one measured item outside the limits also rejects the lot. That raises the
        producer's risk.
    method : {"exact", "wallis", "l5", "l6", "sommers"}, optional
        The curve to design by. The result's risks are the true ones whatever the method.
    minimise : {"max-asn", "aql-asn"}, optional
        Which ASN a plan of several stages minimises: the highest, or that at the AQL.
    equal_sizes : bool, optional
        Whether a double or a multiple plan's samples must be of one size.
    stages : int
        For a multiple plan, and needed for it: the number of samples, from 3 to 7.
    first, most : int, optional
        A sequential plan's least and most readings: by default 5, and 1.5 times the single plan's.
    instruction : str, optional
        What the inspector is to do.
    machine_name : str, optional
        What a measuring machine's files call the characteristic, if that differs.
    attributes : bool, optional
        Whether items only pass or fail.
    defects : bool, optional
        Whether defects are counted. A quality of ``"150%"`` is 150 defects per hundred units.
    per_lot : bool, optional
        Give each lot the smallest zero-acceptance sample for its size. It needs no `aql`.
    lot_size : int, optional
        By attributes: design for lots of just this size, and not for large ones.
    zero_acceptance : bool, optional
        By attributes: allow no failure. Only the consumer's risk is then designed for.
    defect_class : {"critical", "major", "minor"}, optional
        In one part, the characteristics of a class must have one requirement.
    visual : bool, optional
        Whether this counts one class of a visual inspection, whose classes share one sample.
    skip_lot : str, optional
        ``"10:1/4"`` inspects a quarter of a supplier's lots once ten in a row are accepted.
        ``"10:1/2,1/4"`` has two levels.
    defect_codes, label_numbers : sequence of str, optional
        Codes for failed items, such as ``"SCR scratch"``, and what suppliers' labels call the part.
    confidence, reliability : number, optional
        A claim, in place of `aql` and `rql`: the confidence that at least the share
        `reliability` of an accepted lot conforms.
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
    options = Options(locals(), in_shell=False)
    request = design_request(options)
    summary = summary_for(request)
    return public(summary, options.header, design_warnings(summary, request.shape))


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
    reject_outside: bool = False,
    method: str = "exact",
    minimise: str = "max-asn",
    equal_sizes: bool = False,
    stages: Number | None = None,
    first: Number | None = None,
    most: Number | None = None,
    attributes: bool = False,
    lot_size: Number | None = None,
    zero_acceptance: bool = False,
    defects: bool = False,
) -> list[TableRow]:
    """Design a plan for each of several RQLs.

    Parameters
    ----------
    rql : sequence of number
        Up to 500 qualities. A string such as ``"5%:20%:5%"`` is a range with its step.
    kind, aql, alpha, beta, lsl, usl, sigma, part, characteristic, unit
        As for `design`.
    revision, approver, plausible_min, plausible_max, method, minimise, equal_sizes, reject_outside
        As for `design`.
    stages, first, most, attributes, lot_size, zero_acceptance, distribution, gauge_ratio, defects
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
            public(row.summary, options.header, design_warnings(row.summary, shape))
            if row.summary
            else None,
            row.refusal,
        )
        for row in order.design_rows()
    ]
