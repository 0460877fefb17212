"""Design, save, reopen and decide through the real window."""

import time
from collections.abc import Iterator
from decimal import Decimal
from functools import partial
from pathlib import Path

from PySide6.QtCore import QEvent, QEventLoop, Qt, QTimer
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QApplication, QWidget

from asplan_gui.core.model.shape import PlanType
from asplan_gui.records.events import Status
from asplan_gui.system.locations import resource
from asplan_gui.ui.charts.chart import count_pixels
from asplan_gui.ui.common import theme
from asplan_gui.ui.design.form import Source
from asplan_gui.ui.window.main_window import MainWindow
from asplan_gui.ui.window.self_checks.check import Check

_PATIENCE_SECONDS = 120
# The best plan known for AQL 2%, RQL 10%, α 5% and β 10%.
_BEST_SIZES, _BEST_MAX_ASN = [22, 17], 29.5794
_LOTS = (
    ("accept", Status.ACCEPT, 22),
    ("reject", Status.REJECT, 22),
    ("second-sample", Status.ACCEPT, 39),
)


def window_checks(first: MainWindow, second: MainWindow, path: Path) -> Iterator[Check]:
    """Design in the first window, and record three lots in the second."""
    first.show()
    form = first.design.editor.form
    form.types.choose(PlanType.DOUBLE)
    for field, text in (
        (form.header.part, "Self-test"),
        (form.specification.usl, "74.030"),
        (form.requirement.aql, "2"),
        (form.requirement.rql, "10"),
    ):
        field.edit.clear()
        _type(field.edit, text)
    _wait_for_plan(first)
    designed = first.design.editor.result
    yield Check("a double plan is designed", designed is not None)
    assert designed is not None
    summary = designed.summary
    yield Check(
        "it is the best plan known, and meets both risks",
        [stage.n for stage in summary.plan.stages] == _BEST_SIZES
        and abs(summary.max_asn / _BEST_MAX_ASN - 1) < 1e-3
        and summary.risks is not None
        and summary.risks.met,
    )
    plots = (first.design.editor.plots.oc, first.design.editor.plots.side)
    drawn = [count_pixels(plot.canvas, theme.colours().accent) for plot in plots]
    yield Check("its OC and ASN curves are drawn", min(drawn) > 100)
    yield Check("the icons load", not theme.icon("accept").pixmap(16).isNull())
    yield Check("it is saved", first.design.document.save_to(path))
    for kind in (PlanType.MULTIPLE, PlanType.SEQUENTIAL):
        form.types.choose(kind)
        _wait_for_plan(first)
        more = first.design.editor.result.summary if first.design.editor.result else None
        yield Check(
            f"a {kind} plan meets both risks with fewer items",
            more is not None and not more.misses_a_risk and more.max_asn < _BEST_MAX_ASN - 2,
        )
    form.types.choose(PlanType.DOUBLE)
    for name, change in (
        ("two-limit", partial(_type, form.specification.lsl.edit, "73.970")),
        ("lognormal", partial(form.specification.distribution.choose, "lognormal")),
        ("pass-or-fail", partial(form.specification.set_by_attributes, True)),
    ):
        before = first.design.editor.plan
        change()
        _wait_for_plan(first)
        other = first.design.editor.result.summary if first.design.editor.result else None
        yield Check(
            f"a {name} plan meets both risks",
            other is not None and other.plan != before and not other.misses_a_risk,
        )
    form.source.choose(Source.STANDARD)
    for by_attributes, n in ((False, 35), (True, 80)):
        form.specification.set_by_attributes(by_attributes)
        _wait_for_plan(first)
        tabled = first.design.editor.plan
        yield Check(
            f"a standard's table gives its plan of {n}",
            tabled is not None and tabled.stages[0].n == n,
        )
    first.hide()

    second.show()
    second.open_for_inspection(path)
    inspect, bench = second.inspect, second.bench
    reopened = bench.record is not None and bench.record.part.characteristics == (summary.plan,)
    yield Check("it reopens unchanged", reopened)
    for name, status, count in _LOTS:
        readings = resource(f"examples/simulated-lot-{name}.txt").read_text("utf-8").split()
        _type(inspect.entry.box, f"{name}\rInspector\r")
        for reading in readings:
            _type(inspect.entry.box, f"{reading}\r")
        record = bench.logbook.load(bench.record.id if bench.record else "")
        yield Check(
            f"the simulated lot '{name}' is recorded as {status} after {count} readings",
            record is not None
            and record.lot.readings == tuple(map(Decimal, readings))
            and (record.status, record.lot.needed) == (status, count)
            and inspect.verdict.property("role") == status.value,
        )
        inspect.buttons.next_lot.click()


def _type(widget: QWidget, text: str) -> None:
    for character in text:
        key = Qt.Key.Key_Return if character == "\r" else Qt.Key.Key_unknown
        event = QKeyEvent(QEvent.Type.KeyPress, key, Qt.KeyboardModifier.NoModifier, character)
        QApplication.sendEvent(widget, event)


def _wait_for_plan(window: MainWindow) -> None:
    deadline = time.monotonic() + _PATIENCE_SECONDS
    while window.design.editor.worker.is_busy and time.monotonic() < deadline:
        loop = QEventLoop()
        QTimer.singleShot(20, loop.quit)
        loop.exec()
