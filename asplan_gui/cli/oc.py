"""The command `oc`."""

from argparse import Namespace

from asplan_gui.cli import values
from asplan_gui.cli.output import aligned, report
from asplan_gui.core.analysis.landmarks import landmarks
from asplan_gui.core.analysis.rectifying import rectified
from asplan_gui.core.errors import InputError
from asplan_gui.core.model.numbers import parse_count, proportion
from asplan_gui.core.model.specification import Specification, least_possible_p
from asplan_gui.core.oc.curves import curves
from asplan_gui.core.oc.drawing import drawn_curves, plotted_qualities
from asplan_gui.core.oc.select_law import exact_law
from asplan_gui.core.oc.summary import summarise
from asplan_gui.files.plan_file import open_plan
from asplan_gui.text.figures import share
from asplan_gui.text.risks import landmarks_text, missed_risks

_COLUMNS = {
    "pa": ("P(accept)", ".6f"),
    "pa_min": ("Least P(accept)", ".6f"),
    "pa_max": ("Most P(accept)", ".6f"),
    "asn": ("ASN", ".3f"),
    "aoq": ("AOQ", ".6%"),
    "ati": ("ATI", ".1f"),
}


def oc(arguments: Namespace) -> None:
    plan = open_plan(arguments.plan)
    specification = plan.specification
    qualities = [values.option("p", text, values.fraction) for text in arguments.p.split(",")]
    split, warnings = _split(arguments, specification)
    result = curves(plan, [float(p) for p in qualities], exact_law(specification, split=split))
    summary, whole = summarise(plan), drawn_curves(plan, plotted_qualities(plan))
    marks = landmarks(summary, whole)
    figures, notes = dict(vars(marks)), [landmarks_text(marks)]
    figures["attributes"] = marks.attributes and dict(zip("nc", marks.attributes, strict=True))

    columns = {"pa": result.pa_max, "asn": result.asn}
    if specification.has_two_limits and split is None:
        columns = {"pa_min": result.pa_min, "pa_max": result.pa_max, "asn": result.asn}
    if arguments.lot_size is not None:
        lot_size = values.option("lot-size", arguments.lot_size, parse_count)
        outcome = rectified(plan, result, lot_size)
        columns |= {"aoq": outcome.aoq, "ati": outcome.ati}
        figures["aoql"], figures["aoql_p"] = aoql = rectified(plan, whole, lot_size).aoql
        notes.append("AOQL {} at {} nonconforming.".format(*map(share, aoql)))

    least_p = least_possible_p(specification) if split is None else 0.0
    possible = result.p >= least_p
    if not possible.all():
        warnings.append(f"With this σ, no lot has less than {share(least_p)} outside.")
    data = {
        name: [x if exists else None for x, exists in zip(column.tolist(), possible, strict=True)]
        for name, column in columns.items()
    }
    rows = [["Nonconforming", *(_COLUMNS[name][0] for name in data)]]
    for at, p in enumerate(qualities):
        cells = (
            format(data[name][at], _COLUMNS[name][1]) if possible[at] else "-" for name in data
        )
        rows.append([proportion(p), *cells])
    everything = {"p": result.p.tolist(), **data, **figures}
    report(
        arguments.json,
        everything,
        aligned(rows) + notes,
        warnings + missed_risks(summary.plan.requirement, summary.risks),
    )


def _split(arguments: Namespace, specification: Specification) -> tuple[float | None, list[str]]:
    if arguments.split is None:
        return None, []
    if not specification.has_two_limits:
        raise InputError("--split applies only to a plan with two limits.")
    warning = (
        "With σ known, the plan's limits fix the split at each p. "
        "These figures are for limits as far apart as the given split needs."
    )
    split = float(values.option("split", arguments.split, values.fraction))
    return split, [warning] if specification.sigma_known else []
