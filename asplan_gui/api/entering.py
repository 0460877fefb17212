"""Plans whose constants are given: by the caller, or by a standard."""

from collections.abc import Iterable

from asplan_gui.api.values import (
    File,
    Number,
    Numbers,
    Plan,
    public,
)
from asplan_gui.services.commands.options import Options
from asplan_gui.services.commands.plan_options import (
    entered_request,
    lookup_request,
)
from asplan_gui.services.design.request import summary_for


def enter(
    *,
    n: Numbers,
    k: Number | None = None,
    m: Number | None = None,
    kr1: Number | None = None,
    ka: Number | None = None,
    kr2: Number | None = None,
    correction: Number | None = None,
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
    reject_outside: bool = False,
    instruction: str = "",
    machine_name: str = "",
    ac: Number | Iterable[Number | None] | None = None,
    re: Number | Iterable[Number | None] | None = None,
    lot_size: Number | None = None,
    defects: bool = False,
    per_lot: bool = False,
    defect_class: str | None = None,
    visual: bool = False,
    skip_lot: str | None = None,
    defect_codes: Iterable[str] = (),
    label_numbers: Iterable[str] = (),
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
    correction : number, optional
        For a zero-bounded plan, and needed for it: the constant a.
    k_accept, k_reject : sequence of number or None, optional
        For any plan: each stage's constants, or None where it cannot accept or cannot reject.
    ac, re : int, or sequence of int or None, optional
        By attributes: accept if the count so far is at most `ac`, and reject from `re`. None is
        for a stage that cannot do so.
    per_lot : bool, optional
        Whether `n` is a rule for each lot, which allows no failure: ``"all"``, 20 or ``"10%"``.
    aql, rql, alpha, beta, lsl, usl, sigma, part, characteristic, unit : optional
        As for `design`. With a requirement, the plan is checked against it.
    revision, approver, plausible_min, plausible_max, instruction, lot_size : optional
        As for `design`.
    distribution, gauge_ratio, reject_outside, machine_name, defects : optional
        As for `design`.
    defect_class, visual, skip_lot, defect_codes, label_numbers : optional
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
    options = Options(locals(), in_shell=False)
    return public(summary_for(entered_request(options)), options.header)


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
    reject_outside: bool = False,
    instruction: str = "",
    machine_name: str = "",
    defects: bool = False,
    defect_class: str | None = None,
    visual: bool = False,
    skip_lot: str | None = None,
    defect_codes: Iterable[str] = (),
    label_numbers: Iterable[str] = (),
) -> Plan:
    """Look a plan up in a standard, and compute its true figures.

    Parameters
    ----------
    standard : {"mil-std-414", "mil-std-105e"} or path
        A standard, or the file of a table of your own.
    lot_size : int
    aql : number
        An AQL that the table lists.
    level : str, optional
        By default IV for MIL-STD-414, and II for MIL-STD-105E.
    severity : {"normal", "tightened", "reduced"}, optional
    lsl, usl, sigma, part, characteristic, unit, revision, approver : optional
        As for `design`.
    plausible_min, plausible_max, instruction, distribution, gauge_ratio : optional
        As for `design`.
    reject_outside, machine_name, defects : optional
        As for `design`.
    defect_class, visual, skip_lot, defect_codes, label_numbers : optional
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
    options = Options(locals(), in_shell=False)
    request, warnings = lookup_request(options)
    return public(summary_for(request), options.header, warnings)
