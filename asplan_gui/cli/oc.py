"""The command `oc`."""

from argparse import Namespace
from dataclasses import asdict

from asplan_gui.cli.output import aligned, report
from asplan_gui.core.analysis.landmarks import Landmarks
from asplan_gui.core.model.numbers import parse_count, proportion
from asplan_gui.files.plan_file import open_part
from asplan_gui.services.commands.evaluating import evaluate
from asplan_gui.services.commands.options import Options, fraction, rate
from asplan_gui.services.design.parts import chosen_characteristic
from asplan_gui.text.figures import share
from asplan_gui.text.risks import landmarks_text
from asplan_gui.text.words import words_of

_COLUMNS = {
    "pa": ("P(accept)", ".6f"),
    "pa_min": ("Least P(accept)", ".6f"),
    "pa_max": ("Most P(accept)", ".6f"),
    "asn": ("ASN", ".3f"),
    "aoq": ("AOQ", ".6%"),
    "ati": ("ATI", ".1f"),
    "skip_lot_pa": ("Skip-lot P(pass)", ".6f"),
    "skip_lot_asn": ("Skip-lot ASN", ".3f"),
}


def oc(arguments: Namespace) -> None:
    """A plan's curves at the given qualities. A key that does not apply is left out."""
    part = open_part(arguments.plan)
    plan, skip_lot = (
        chosen_characteristic(part, arguments.check, "--check"),
        part.header.receiving.skip_lot,
    )
    options = Options(vars(arguments), in_shell=True)
    qualities = options.several("p", rate if plan.specification.counts_defects else fraction)
    split, lot_size = options.split(plan.specification), options.one("lot_size", parse_count)
    result = evaluate(plan, [float(p) for p in qualities], split, lot_size, skip_lot)

    left_out = ["warnings", *["pa"] * (result.pa is None)]
    left_out += ["pa_min", "pa_max"] * (
        result.pa is not None and not plan.specification.gauge_ratio
    )
    left_out += ["aoq", "ati", "aoql", "aoql_p"] if lot_size is None else []
    left_out += [] if skip_lot else ["skip_lot_pa", "skip_lot_asn"]
    data = {key: value for key, value in asdict(result).items() if key not in left_out}
    columns = {key: shown for key, shown in _COLUMNS.items() if key in data}
    rows = [
        [
            "Defects" if plan.specification.counts_defects else "Nonconforming",
            *(heading for heading, _ in columns.values()),
        ]
    ]
    for at, p in enumerate(qualities):
        cells = ((data[key][at], style) for key, (_, style) in columns.items())
        rows.append(
            [proportion(p), *("-" if x is None else format(x, style) for x, style in cells)]
        )
    by_attributes = (result.attributes.n, result.attributes.c) if result.attributes else None
    notes = [landmarks_text(plan, Landmarks(result.p95, result.p50, result.p10, by_attributes))]
    if result.aoql is not None and result.aoql_p is not None:
        notes.append(f"AOQL {share(result.aoql)} at {words_of(plan).quality(result.aoql_p)}.")
    report(arguments.json, data, aligned(rows) + notes, result.warnings)
