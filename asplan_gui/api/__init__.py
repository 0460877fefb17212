"""ASPlan as a library: design a plan, save it, compute its curves and decide lots.

Arguments and fields are named as the command line's options and JSON keys are. A number may be a
float, a string, a decimal or a NumPy value, and a float counts as its shortest representation.
A quality or a risk is a fraction, or a string with its unit: ``"2%"`` or ``"500ppm"``.

Examples
--------
>>> from asplan_gui import api
>>> plan = api.design("double", aql=0.02, rql=0.10, usl=74.03)
>>> [stage.n for stage in plan.stages]
[22, 17]
"""

from asplan_gui.api.curves import oc, what_if
from asplan_gui.api.deciding import decide, receive, record
from asplan_gui.api.designing import design, table
from asplan_gui.api.entering import enter, lookup
from asplan_gui.api.saving import approve, load, part, save
from asplan_gui.api.station import backup, restore, sync
from asplan_gui.api.supervising import disposition, lots, suppliers
from asplan_gui.api.values import Part, Plan, TableRow
from asplan_gui.core.analysis.long_run import SkipLotFigures
from asplan_gui.core.errors import ASPlanError, InputError
from asplan_gui.services.commands.departures import ScenarioResult, WhatIfResult
from asplan_gui.services.commands.receipts import ReceiptResult
from asplan_gui.services.commands.recorded_lots import RecordedCharacteristic, RecordedLot
from asplan_gui.services.commands.results import AttributesPlan, LotResult, OCResult, PartResult
from asplan_gui.services.commands.results import CountFigures as CountStage
from asplan_gui.services.commands.results import StageFigures as Stage
from asplan_gui.services.commands.scores import ScorecardResult, SupplierScore
from asplan_gui.services.records.safekeeping import RecordsResult
from asplan_gui.services.records.syncing import SyncResult
from asplan_gui.system.errors import StorageError

__all__ = [
    "ASPlanError",
    "AttributesPlan",
    "CountStage",
    "InputError",
    "LotResult",
    "OCResult",
    "Part",
    "PartResult",
    "Plan",
    "ReceiptResult",
    "RecordedCharacteristic",
    "RecordedLot",
    "RecordsResult",
    "ScenarioResult",
    "ScorecardResult",
    "SkipLotFigures",
    "Stage",
    "StorageError",
    "SupplierScore",
    "SyncResult",
    "TableRow",
    "WhatIfResult",
    "approve",
    "backup",
    "decide",
    "design",
    "disposition",
    "enter",
    "load",
    "lookup",
    "lots",
    "oc",
    "part",
    "receive",
    "record",
    "restore",
    "save",
    "suppliers",
    "sync",
    "table",
    "what_if",
]
