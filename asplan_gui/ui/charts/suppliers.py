"""The scorecard's plots: the share of lots rejected by month, and Pareto charts."""

from collections.abc import Sequence
from itertools import accumulate

import numpy as np

from asplan_gui.core.arrays import floats
from asplan_gui.services.records.scorecard import Score, by_month, pareto
from asplan_gui.services.records.scorecard_text import subject_name
from asplan_gui.text.language import local, tr
from asplan_gui.ui.charts.figure import Axis, Bars, Figure, Mark, Note, Points

_MOST_BARS, _MOST_MONTHS_NAMED, _LONGEST_NAME = 7, 6, 26


def month_figure(score: Score) -> Figure | None:
    """Each month's share with its likely range, so that a month of few lots alarms nobody."""
    if not (months := list(by_month(score).items())):
        return None
    judged = [(at, each) for at, (_, each) in enumerate(months) if each.share is not None]
    places, shares = floats([at for at, _ in judged]), floats([x.share or 0 for _, x in judged])
    least, most = 100 * floats([each.likely for _, each in judged]).reshape(-1, 2).T
    step = -(-len(months) // _MOST_MONTHS_NAMED)
    ticks = [(float(at), f"{month:%Y-%m}") for at, (month, _) in enumerate(months)][
        step // 2 :: step
    ]
    return Figure(
        tr("Lots rejected, by month"),
        Axis(tr("Month"), "", -0.5, len(months) - 0.5, ticks=ticks),
        Axis(tr("Share rejected"), "%", -0.04 * most.max(initial=1), 1.05 * most.max(initial=1)),
        [
            Bars(tr("Likely range"), places, most, least),
            Points(tr("Share rejected"), places, 100 * shares),
        ],
    )


def pareto_figures(score: Score) -> tuple[Figure | None, Figure | None]:
    """Of the characteristics that rejected lots, and of the defect codes. None if there is none."""
    characteristics, codes = pareto(score)
    named = [(subject_name(subject), count) for subject, count in characteristics]
    return (
        _pareto(tr("Failed characteristics"), tr("Lots rejected"), named),
        _pareto(tr("Defect codes"), tr("Items"), codes),
    )


def _pareto(title: str, counted: str, counts: Sequence[tuple[str, int]]) -> Figure | None:
    """Bars lie on their sides, so that names can be read. Beside each is the cumulative share."""
    if not counts:
        return None
    if len(counts) > _MOST_BARS + 1:
        rest = sum(count for _, count in counts[_MOST_BARS:])
        counts = [*counts[:_MOST_BARS], (tr("All others"), rest)]
    sizes, places = floats([count for _, count in counts]), -np.arange(len(counts), dtype=float)
    names = [(at, _shortened(name)) for at, (name, _) in zip(places.tolist(), counts, strict=True)]
    marks: list[Mark] = [Bars(counted, places, sizes, ink="bad", is_across=True)]
    for at, size, so_far in zip(places, sizes, accumulate(sizes), strict=True):
        text = local(f"{size:.0f} ({so_far / sizes.sum():.0%})")
        marks.append(Note(text, size + 0.17 * sizes.max(), at))
    across = tr("{counted} (cumulative share)").format(counted=counted)
    return Figure(
        title,
        Axis(across, "", 0, 1.36 * sizes.max(), whole=True),
        Axis("", "", 0.4 - max(len(counts), 3), 0.6, whole=True, ticks=names),
        marks,
    )


def _shortened(name: str) -> str:
    half = _LONGEST_NAME // 2
    return name if len(name) <= _LONGEST_NAME else f"{name[: half - 1]}…{name[-half:]}"
