"""ASPlan as a library: design a plan, save it, compute its curves and decide lots.

Arguments and fields are named as the command line's options and JSON keys are. A number may be a
float, a string, a decimal or a NumPy value, and a float counts as its shortest representation.
A quality or a risk is a fraction, or a string with its unit: ``"2%"`` or ``"500ppm"``.

Examples
--------
>>> from asplan_gui import api
>>> plan = api.design("double", aql=0.02, rql=0.10, usl=74.03)
>>> [stage.n for stage in plan.stages]
[22, 17]
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from os import PathLike
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np

from asplan_gui.core.design import best_plan
from asplan_gui.core.errors import ASPlanError, InputError
from asplan_gui.core.model import plan as model
from asplan_gui.core.model.numbers import parse_count
from asplan_gui.core.model.reading import Reading
from asplan_gui.core.model.shape import Shape
from asplan_gui.core.oc.summary import Summary, summarise
from asplan_gui.files.errors import StorageError
from asplan_gui.files.plan_file import open_plan, save_plan
from asplan_gui.records.events import Details
from asplan_gui.services import judging
from asplan_gui.services.evaluating import evaluate
from asplan_gui.services.importing import read_files
from asplan_gui.services.options import Options, fraction, measured
from asplan_gui.services.results import AttributesPlan, LotResult, OCResult, plan_figures
from asplan_gui.services.results import StageFigures as Stage
from asplan_gui.services.safekeeping import RecordsResult
from asplan_gui.services.station_api import backup, restore, sync
from asplan_gui.services.syncing import SyncResult
from asplan_gui.services.tabulating import TableOrder
from asplan_gui.text.risks import design_warnings

__all__ = [
    "ASPlanError",
    "AttributesPlan",
    "InputError",
    "LotResult",
    "OCResult",
    "Plan",
    "RecordsResult",
    "Stage",
    "StorageError",
    "SyncResult",
    "TableRow",
    "backup",
    "decide",
    "design",
    "enter",
    "load",
    "oc",
    "restore",
    "save",
    "sync",
    "table",
]

_Number: TypeAlias = float | str | Decimal | np.floating[Any] | np.integer[Any]
_Numbers: TypeAlias = _Number | Iterable[_Number]
_File: TypeAlias = str | PathLike[str]


@dataclass(frozen=True)
class Plan:
    """A sampling plan with its exact figures, as `design`, `enter` and `load` give it.

    Two plans are equal if they would be saved alike.

    Attributes
    ----------
    type : str
        ``"single"``, ``"double"``, ``"multiple"`` or ``"sequential"``.
    stages : tuple of Stage
        Each sample's size and constants.
    max_asn, asn_aql : float or None
        The average sample number at the worst quality, and at the AQL if there is a requirement.
    relaxed_asn : float or None
        For a plan just designed, the optimum with fractional sample sizes.
    pa_aql, pa_rql : float or None
        The true chance of acceptance at the AQL and at the RQL, at the worst split if two limits.
    meets_risks : bool or None
        Whether both risks hold. None without a requirement.
    aql, rql, alpha, beta : float or None
        The requirement, as fractions.
    lsl, usl, sigma : float or None
        The limits, and the process's standard deviation if it is known.
    part, characteristic, unit : str
        What is measured.
    revision, approver : str
        The plan's revision, and who approved it.
    plausible_min, plausible_max : float or None
        The range outside which a reading is queried.
    warnings : list of str
        A missed risk, or that the plan has fewer stages than were asked for.
    """

    stages: tuple[Stage, ...]
    max_asn: float
    asn_aql: float | None
    relaxed_asn: float | None = field(compare=False)
    pa_aql: float | None
    pa_rql: float | None
    meets_risks: bool | None
    aql: float | None
    rql: float | None
    alpha: float | None
    beta: float | None
    lsl: float | None
    usl: float | None
    sigma: float | None
    part: str
    characteristic: str
    unit: str
    revision: str
    approver: str
    plausible_min: float | None
    plausible_max: float | None
    warnings: list[str] = field(compare=False)
    _exact: model.Plan = field(repr=False)
    type: str = field(default="", kw_only=True)


@dataclass(frozen=True)
class TableRow:
    """One requirement of a table.

    Attributes
    ----------
    aql, rql : float
        Its two qualities.
    plan : Plan or None
        Its best plan, if it has one.
    refusal : str
        Why it has none.
    """

    aql: float
    rql: float
    plan: Plan | None
    refusal: str


def design(
    kind: str,
    *,
    aql: _Number,
    rql: _Number,
    alpha: _Number | None = None,
    beta: _Number | None = None,
    lsl: _Number | None = None,
    usl: _Number | None = None,
    sigma: _Number | None = None,
    part: str = "",
    characteristic: str = "",
    unit: str = "",
    revision: str = "1",
    approver: str = "",
    plausible_min: _Number | None = None,
    plausible_max: _Number | None = None,
    method: str = "exact",
    minimise: str = "max-asn",
    equal_sizes: bool = False,
    stages: _Number | None = None,
    first: _Number | None = None,
    most: _Number | None = None,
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
    """
    options = Options(locals(), in_shell=False)
    shape = options.shape
    summary = best_plan.design(options.requirement, options.specification, shape, options.origin)
    return _public(summary, shape)


def enter(
    *,
    n: _Numbers,
    k: _Number | None = None,
    m: _Number | None = None,
    kr1: _Number | None = None,
    ka: _Number | None = None,
    kr2: _Number | None = None,
    k_accept: str | Iterable[_Number | None] | None = None,
    k_reject: str | Iterable[_Number | None] | None = None,
    aql: _Number | None = None,
    rql: _Number | None = None,
    alpha: _Number | None = None,
    beta: _Number | None = None,
    lsl: _Number | None = None,
    usl: _Number | None = None,
    sigma: _Number | None = None,
    part: str = "",
    characteristic: str = "",
    unit: str = "",
    revision: str = "1",
    approver: str = "",
    plausible_min: _Number | None = None,
    plausible_max: _Number | None = None,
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
    aql, rql, alpha, beta, lsl, usl, sigma, part, characteristic, unit : optional
        As for `design`. With a requirement, the plan is checked against it.
    revision, approver, plausible_min, plausible_max : optional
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
    return _public(summarise(Options(locals(), in_shell=False).entered_plan))


def table(
    kind: str,
    *,
    aql: _Number,
    rql: _Numbers,
    alpha: _Number | None = None,
    beta: _Number | None = None,
    lsl: _Number | None = None,
    usl: _Number | None = None,
    sigma: _Number | None = None,
    part: str = "",
    characteristic: str = "",
    unit: str = "",
    revision: str = "1",
    approver: str = "",
    plausible_min: _Number | None = None,
    plausible_max: _Number | None = None,
    method: str = "exact",
    minimise: str = "max-asn",
    equal_sizes: bool = False,
    stages: _Number | None = None,
    first: _Number | None = None,
    most: _Number | None = None,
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
    stages, first, most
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
            _public(row.summary, shape) if row.summary else None,
            row.refusal,
        )
        for row in order.design_rows()
    ]


def save(plan: Plan, path: _File) -> None:
    """Write a plan file. The old file, if any, stays whole until the new one is.

    Parameters
    ----------
    plan : Plan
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
    save_plan(_exact(plan), Path(path))


def load(path: _File) -> Plan:
    """Open a plan file, and recompute its figures.

    Parameters
    ----------
    path : str or path

    Returns
    -------
    Plan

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
    return _public(summarise(open_plan(Path(path))))


def oc(
    plan: Plan, p: _Numbers, *, split: _Number | None = None, lot_size: _Number | None = None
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
        Adds the figures of rectifying inspection for lots of this size.

    Returns
    -------
    OCResult

    Examples
    --------
    >>> plan = design("double", aql=0.02, rql=0.10)
    >>> [round(pa, 3) for pa in oc(plan, [0.02, 0.10]).pa]
    [0.95, 0.1]
    """
    options, exact = Options(locals(), in_shell=False), _exact(plan)
    qualities = [float(each) for each in options.several("p", fraction)]
    size = options.one("lot_size", parse_count)
    return evaluate(exact, qualities, options.split(exact.specification), size)


def decide(
    plan: Plan,
    readings: Iterable[_Number] | _File | Sequence[Path],
    *,
    lot_size: _Number | None = None,
    sheet: str | None = None,
    column: str | None = None,
    block: str | None = None,
    rows: str | None = None,
    decimal_mark: str | None = None,
    cells: str | None = None,
    drop: str | Iterable[int] | None = None,
    characteristic: str | None = None,
    convert: bool = False,
) -> LotResult:
    """Decide a lot, in exact arithmetic. The records are neither read nor written.

    Parameters
    ----------
    plan : Plan
    readings : sequence of number, or path
        One or more whole samples in the order of measuring, or a file that holds them. A list of
        `pathlib.Path` is several files that make one sample.
    lot_size : int, optional
        Warns if the lot is no larger than its sample.
    sheet, column, block, rows, decimal_mark, cells, drop, characteristic, convert : optional
        Where a file can be read in more than one way, as for ``asplan decide``.

    Returns
    -------
    LotResult

    Raises
    ------
    InputError
        If a reading is no number, or their count ends no sample. A sequential plan takes any.

    Examples
    --------
    >>> result = decide(enter(n=3, k=2, usl=1.2), [0.9, 1.0, 1.1])
    >>> result.decision, result.q_upper
    ('accept', 2.0)
    """
    options, exact = Options(locals(), in_shell=False), _exact(plan)
    details = Details(size=options.one("lot_size", parse_count))
    if paths := _paths_in(readings):
        found = read_files(paths, exact, options)
        return judging.result_of(judging.judge(exact, found.readings, details, found), found)
    values = options.several("readings", lambda text: Reading(text, measured(text)))
    return judging.result_of(judging.judge(exact, values, details))


def _paths_in(readings: object) -> list[Path]:
    """Texts in a list are readings, so several files must be given as paths."""
    if isinstance(readings, str | PathLike):
        return [Path(readings)]
    if isinstance(readings, list | tuple) and all(isinstance(x, PathLike) for x in readings):
        return [Path(each) for each in readings]
    return []


def _exact(plan: Plan) -> model.Plan:
    if not isinstance(plan, Plan):
        raise InputError("plan: give a plan from design, enter or load.", "plan")
    # `dataclasses.replace` would change what is shown and not what decides.
    if plan != _public(summarise(plan._exact)):
        raise InputError(
            "plan: a plan's fields cannot be changed. Design or enter it anew.", "plan"
        )
    return plan._exact


def _public(summary: Summary, asked: Shape | None = None) -> Plan:
    exact = summary.plan
    given: dict[str, Any] = dict.fromkeys(("aql", "rql", "alpha", "beta"))
    given |= vars(exact.requirement) if exact.requirement else {}
    given |= vars(exact.specification)
    given |= {name: float(x) for name, x in given.items() if isinstance(x, Decimal)}
    return Plan(
        **vars(plan_figures(summary)),
        **given,
        warnings=design_warnings(summary, asked or exact.shape),
        _exact=exact,
    )
