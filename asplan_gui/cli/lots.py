"""The command `decide`."""

from argparse import Namespace
from decimal import Decimal

from asplan_gui.cli.output import report
from asplan_gui.core import wording
from asplan_gui.core.decision import decide as decide_lot
from asplan_gui.core.errors import InputError
from asplan_gui.core.oc.curves import true_risks
from asplan_gui.files.plan_file import open_plan
from asplan_gui.files.readings import AmbiguousCommaError, open_readings


def decide(arguments: Namespace) -> None:
    plan = open_plan(arguments.plan)
    try:
        readings = open_readings(arguments.file, decimal_comma=arguments.decimal_comma)
    except AmbiguousCommaError as error:
        raise InputError(
            f"{error} Add --decimal-comma, or take the thousands separators out."
        ) from error
    notes = [readings.heading_note] if readings.heading else []
    try:
        decision = decide_lot(plan, readings.values)
    except InputError as error:
        raise InputError(" ".join([str(error), *notes])) from error

    warnings = [
        *notes,
        *decision.warnings,
        *wording.missed_risks(plan.requirement, true_risks(plan)),
    ]
    estimates = decision.estimates
    data = {
        "decision": decision.verdict,
        "n": decision.n,
        "mean": float(decision.mean),
        "s": float(decision.s),
        "q_lower": _finite(decision.q_lower),
        "q_upper": _finite(decision.q_upper),
        "p_lower": estimates.lower if estimates else None,
        "p_upper": estimates.upper if estimates else None,
        "p_total": estimates.total if estimates else None,
        "m_accept": estimates.m_accept if estimates else None,
        "m_reject": estimates.m_reject if estimates else None,
        "next_n": decision.next_n,
        "warnings": warnings,
    }
    lines = [wording.headline(decision), *wording.explanation(plan, decision)]
    report(arguments.json, data, lines, warnings)


def _finite(value: Decimal | None) -> float | None:
    return float(value) if value is not None and value.is_finite() else None
