"""Each stage's constants, with the chance of stopping there."""

import numpy as np

from asplan_gui.services.design.result import Result
from asplan_gui.text.language import local, sentences, tr
from asplan_gui.text.plans import constant_text
from asplan_gui.ui.common.rows_table import RowsTable


class StageTable(RowsTable):
    def __init__(self) -> None:
        super().__init__(tr("Stages"))
        self._result: Result | None = None

    def show_result(self, result: Result) -> None:
        """List the stages. A sequential plan's chances are cumulative, since each is small."""
        plan, stopping = result.summary.plan, result.stopping
        if stopping is None or (self._result is not None and self._result.stopping is stopping):
            return
        self._result = result
        named = {
            tr("At AQL"): stopping.aql,
            tr("At worst"): stopping.worst,
            tr("At RQL"): stopping.rql,
        }
        chances = {name: each for name, each in named.items() if each is not None}
        shown = [np.cumsum(each) if plan.is_sequential else each for each in chances.values()]
        rows = [
            [
                str(n),
                *map(constant_text, reversed(stage.bounds)),
                *(local(f"{x:.1%}") for x in rest),
            ]
            for n, stage, *rest in zip(plan.cumulative_sizes, plan.stages, *shown, strict=True)
        ]
        self.show_rows(["n", tr("Reject <"), tr("Accept ≥"), *chances], rows)


def stopping_note(result: Result) -> str:
    """The caption that explains the table's chances."""
    plan = result.summary.plan
    note = tr("Shares of lots that stop at each stage.")
    if plan.is_sequential:
        note = tr("Shares of lots stopped by then.")
    return (
        sentences(note, tr("The plan sheet adds M.")) if plan.specification.has_two_limits else note
    )
