"""The stages of a multiple or a sequential plan as lines of text, to type or to paste."""

import re
from collections.abc import Callable, Sequence
from decimal import Decimal
from itertools import accumulate, starmap
from typing import TypeVar

from asplan_gui.core.errors import InputError
from asplan_gui.core.model.numbers import LEFT_OUT, parse_bound, parse_count, parse_number
from asplan_gui.core.model.plan import PlanStage
from asplan_gui.core.plans.attributes.plan import AttributesStage, AttributesStages
from asplan_gui.core.plans.variables.stages import Stages, stages_from
from asplan_gui.text.language import tr
from asplan_gui.text.plans import constant_text

T = TypeVar("T")


def parse_constant(text: str) -> Decimal | None:
    """Parse a stage's constant. None means that the stage cannot accept, or cannot reject."""
    return None if text.strip().lower() in LEFT_OUT else parse_number(text)


def parse_stage_lines(text: str) -> Stages:
    """A line for each stage: the readings so far, the constant to reject and that to accept."""
    return stages_from([(n, accept, reject) for n, reject, accept in _rows(text, parse_constant)])


def parse_count_lines(text: str) -> AttributesStages:
    """A line for each stage of an attributes plan: the items so far, Ac and Re."""
    return tuple(starmap(AttributesStage, _rows(text, parse_bound)))


def _rows(text: str, parse: Callable[[str], T]) -> list[tuple[int, T, T]]:
    """Each stage's own size, and its two other figures."""
    rows, before = [], 0
    for number, line in enumerate(text.splitlines(), 1):
        # A spreadsheet's empty cell is a constant that is left out.
        cells = line.split("\t") if line.count("\t") == 2 else re.split(r"[\s;]+", line.strip())
        if not line.strip():
            continue
        try:
            if len(cells) != 3:
                raise InputError(tr("Give three figures, with – for a constant that is left out."))
            one, other = (parse(cell.strip() or "–") for cell in cells[1:])
            if (total := parse_count(cells[0])) <= before:
                raise InputError(tr("Count all the readings so far, so that the counts rise."))
        except InputError as error:
            message = tr("Line {number}: {cause}").format(number=number, cause=error)
            raise InputError(message, "stages") from error
        rows.append((total - before, one, other))
        before = total
    if len(rows) < 3:
        raise InputError(tr("Give a line for each of at least three stages."), "stages")
    return rows


def stage_lines(stages: Sequence[PlanStage]) -> str:
    """The inverse of both parsers. On each line, the lower bound comes first."""
    totals = accumulate(stage.n for stage in stages)
    return "\n".join(
        "\t".join([str(total), *map(constant_text, sorted(stage.bounds))])
        for total, stage in zip(totals, stages, strict=True)
    )
