"""The chance that a lot's verdict falls at each stage."""

import numpy as np

from asplan_gui.services.design.result import Result
from asplan_gui.text.figures import share
from asplan_gui.text.language import tr
from asplan_gui.ui.common.rows_table import RowsTable


class StageTable(RowsTable):
    def __init__(self) -> None:
        super().__init__(tr("Where lots stop"))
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
            [str(n), *map(share, chances_there)]
            for n, *chances_there in zip(plan.cumulative_sizes, *shown, strict=True)
        ]
        self.show_rows([tr("Items so far"), *chances], rows)


def stopping_note(result: Result) -> str:
    """The caption that explains the table's chances."""
    if result.summary.plan.is_sequential:
        return tr("The share of lots that are decided by then.")
    return tr("The share of lots that are decided at each sample.")
