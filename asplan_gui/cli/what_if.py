"""The command `what-if`."""

from argparse import Namespace
from dataclasses import asdict

from asplan_gui.cli.output import aligned, report
from asplan_gui.core.plans.variables.scenarios import Departure
from asplan_gui.files.plan_file import open_part
from asplan_gui.services.commands.departures import ScenarioResult, risks_under_departures
from asplan_gui.services.commands.options import Options
from asplan_gui.services.design.parts import chosen_characteristic
from asplan_gui.text.departures import departure_name, method_note
from asplan_gui.text.figures import share


def what_if(arguments: Namespace) -> None:
    """A plan's two risks as printed, and under each departure from its assumptions."""
    plan = chosen_characteristic(open_part(arguments.plan), arguments.check, "--check")
    result = risks_under_departures(plan, Options(vars(arguments), in_shell=True))
    rows = [
        ["", "Size", f"α at {share(result.aql)}", f"β at {share(result.rql)}", ""],
        ["As printed", "", share(result.alpha), share(result.beta), ""],
        *map(_row, result.scenarios),
    ]
    lines = [*map(str.rstrip, aligned(rows)), method_note(result.simulated_lots)]
    report(arguments.json, asdict(result), lines)


def _row(each: ScenarioResult) -> list[str]:
    risks = [
        "no such lot" if risk is None else f"{risk:.1%} ± {max(error or 0, 0.001):.1%}"
        for risk, error in ((each.alpha, each.alpha_error), (each.beta, each.beta_error))
    ]
    size = "" if each.size is None else f"{each.size:g}"
    return [departure_name(Departure(each.departure)), size, *risks, "worse" * each.worse]
