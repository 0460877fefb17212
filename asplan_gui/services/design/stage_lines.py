"""The stages of a multiple or a sequential plan as lines of text, to type or to paste."""

import re
from decimal import Decimal
from itertools import pairwise

from asplan_gui.core.errors import InputError
from asplan_gui.core.model.numbers import parse_count, parse_number
from asplan_gui.core.plans.variables.stages import Stages, stages_from
from asplan_gui.text.language import tr
from asplan_gui.text.plans import constant_text

# Printed tables mark a stage that cannot accept with # or *.
_NO_CONSTANT = ("none", "null", "-", "–", "—", "#", "*")


def parse_constant(text: str) -> Decimal | None:
    """Parse a stage's constant. None means that the stage cannot accept, or cannot reject."""
    return None if text.strip().lower() in _NO_CONSTANT else parse_number(text)


def parse_stage_lines(text: str) -> Stages:
    """A line for each stage: the readings so far, the constant to reject and that to accept."""
    rows: list[tuple[int, Decimal | None, Decimal | None]] = [(0, None, None)]
    for number, line in enumerate(text.splitlines(), 1):
        # A spreadsheet's empty cell is a constant that is left out.
        cells = line.split("\t") if line.count("\t") == 2 else re.split(r"[\s;]+", line.strip())
        if not line.strip():
            continue
        try:
            if len(cells) != 3:
                raise InputError(tr("Give three figures, with – for a constant that is left out."))
            reject, accept = (parse_constant(cell.strip() or "–") for cell in cells[1:])
            rows.append((parse_count(cells[0]), accept, reject))
            if rows[-1][0] <= rows[-2][0]:
                raise InputError(tr("Count all the readings so far, so that the counts rise."))
        except InputError as error:
            message = tr("Line {number}: {cause}").format(number=number, cause=error)
            raise InputError(message, "stages") from error
    if len(rows) < 4:
        raise InputError(tr("Give a line for each of at least three stages."), "stages")
    return stages_from([(row[0] - before[0], *row[1:]) for before, row in pairwise(rows)])


def stage_lines(stages: Stages) -> str:
    """The inverse of `parse_stage_lines`."""
    lines, total = [], 0
    for stage in stages:
        total += stage.n
        lines.append(f"{total}\t{constant_text(stage.k_reject)}\t{constant_text(stage.k_accept)}")
    return "\n".join(lines)
