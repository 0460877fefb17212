"""The library's public plans and parts, and conversion to and from the internal ones."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from decimal import Decimal
from os import PathLike
from typing import Any, TypeAlias

import numpy as np

from asplan_gui.core.analysis.long_run import SkipLotFigures
from asplan_gui.core.analysis.whole_lot import whole_lot
from asplan_gui.core.errors import InputError
from asplan_gui.core.model import part as model
from asplan_gui.core.model.header import Header
from asplan_gui.core.model.plan import Plan as ExactPlan
from asplan_gui.core.plans.summary import Summary, summarise
from asplan_gui.services.commands.results import PlanFigures, plan_figures
from asplan_gui.services.design.skipping import figures_under
from asplan_gui.text.risks import shortfalls

Number: TypeAlias = float | str | Decimal | np.floating[Any] | np.integer[Any]
Numbers: TypeAlias = Number | Iterable[Number]
File: TypeAlias = str | PathLike[str]


@dataclass(frozen=True, kw_only=True)
class Plan(PlanFigures):
    """A sampling plan with its exact figures, as `design`, `enter` and `load` give it.

    Two plans are equal if they would be saved alike.

    Attributes
    ----------
    type : str
        ``"single"``, ``"double"``, ``"multiple"`` or ``"sequential"``.
    stages : tuple of Stage, or of CountStage for a plan by attributes
        Each sample's size and constants.
    max_asn, asn_aql : float or None
        The average sample number at the worst quality, and at the AQL if there is a requirement.
    relaxed_asn : float or None
        For a plan just designed, the optimum with fractional sample sizes.
    pa_aql, pa_rql : float or None
        The true chance of acceptance at the AQL and at the RQL. With two limits, the worst case,
        however the nonconforming items divide between them.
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
    distribution, gauge_ratio : str, float or None
        What the risks assume of the lot and of the gauge.
    correction : float or None
        A zero-bounded plan's constant a. Its Q is lowered by a·(s/mean)³.
    reject_outside : bool
        Whether one measured item outside the limits rejects the lot.
    simulated_lots : int or None
        If the figures are simulated, from how many lots. Each risk is then its upper 99.9% bound.
    perfect_gauge_asn : float or None
        For a plan just designed with a gauge ratio, the `max_asn` that it would have without.
    kind, instruction : str
        ``"variables"``, ``"attributes"`` or ``"defects"``, and what the inspector is told to do.
    per_lot : str or None
        The rule that gives each lot its sample: ``"risk"``, ``"all"``, a number or a percentage.
    machine_name : str
        What a measuring machine's files call the characteristic, if that differs.
    defect_class : str or None
        ``"critical"``, ``"major"`` or ``"minor"``.
    skip_lot : SkipLotFigures or None
        What skip-lot saves and risks. The other figures are those of a lot that is inspected.
    lot_size : int or None
        The lot size for which an attributes plan was designed, or a table's plan looked up.
    confidence, reliability : float or None
        The plan's claim. `pa_rql` is then the chance that a lot which just fails it passes.
    p95, p10 : float or None
        For a claim or a table's plan: the qualities accepted 95% and 10% of the time.
    standard, level, severity, code_letter : str or None
        Where a table's plan was found.
    inspect_all : bool or None
        Whether its sample is the whole lot.
    warnings : list of str
        A missed risk, or that the plan has fewer stages than were asked for.
    """

    # Narrower than a table's row, which may have no plan.
    type: str
    stages: tuple[Any, ...]
    max_asn: float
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
    instruction: str
    machine_name: str = ""
    defect_class: str | None = None
    skip_lot: SkipLotFigures | None = None
    warnings: list[str] = field(compare=False)
    _exact: model.Part = field(repr=False)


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


@dataclass(frozen=True)
class Part:
    """A part with several characteristics, as `part` and `load` give it.

    Attributes
    ----------
    part, revision, approver : str
        Its name, its revision and who approved that.
    characteristics : tuple of Plan
        Each characteristic's plan.
    alpha_independent, alpha_at_worst : float
        The chance of rejecting a lot that is at every characteristic's AQL: if the characteristics
        are independent, and at worst.
    """

    part: str
    revision: str
    approver: str
    characteristics: tuple[Plan, ...]
    alpha_independent: float
    alpha_at_worst: float


def public(summary: Summary, header: Header, warnings: list[str] | None = None) -> Plan:
    """The public `Plan` for an internal plan's summary."""
    exact = summary.plan
    given: dict[str, Any] = dict.fromkeys(("aql", "rql", "alpha", "beta"))
    given |= vars(exact.requirement) if exact.requirement else {}
    given |= {"aql": exact.origin.standard.aql} if exact.origin.standard else {}
    given |= {
        name: value
        for name, value in vars(exact.specification).items()
        if name in Plan.__annotations__
    }
    given |= {name: float(x) for name, x in given.items() if isinstance(x, Decimal)}
    given |= {"part": header.name, "revision": header.revision, "approver": header.approver}
    warnings = shortfalls(summary) if warnings is None else warnings
    return Plan(
        **vars(plan_figures(summary)),
        **given,
        skip_lot=figures_under(header.receiving.skip_lot, exact),
        warnings=warnings,
        _exact=model.Part((exact,), header),
    )


def public_part(part: model.Part) -> Part:
    """The public `Part` for an internal one."""
    header, risks = part.header, whole_lot(part)
    plans = tuple(public(summarise(plan), header) for plan in part.characteristics)
    return Part(
        header.name, header.revision, header.approver, plans, risks.independent, risks.at_worst
    )


def exact_plan(plan: Plan) -> ExactPlan:
    """The internal plan behind a public one. Raises `InputError` if a field was changed."""
    if not isinstance(plan, Plan):
        raise InputError(
            "plan: give a plan from design, enter, lookup or load, or one characteristic of a "
            "part.",
            "plan",
        )
    # `dataclasses.replace` would change the public fields but not the plan that decides lots.
    (exact,) = plan._exact.characteristics
    if plan != public(summarise(exact), plan._exact.header):
        raise _changed()
    return exact


def exact_part(plan: Plan | Part) -> model.Part:
    """As `exact_plan`, for a plan or a part."""
    if not isinstance(plan, Part):
        return model.Part((exact_plan(plan),), plan._exact.header)
    plans = tuple(map(exact_plan, plan.characteristics))
    part = model.Part(plans, plan.characteristics[0]._exact.header if plans else Header())
    if plan != public_part(part):
        raise _changed()
    return part


def _changed() -> InputError:
    return InputError("plan: a plan's fields cannot be changed. Design or enter it anew.", "plan")
