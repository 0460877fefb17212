"""A plan's OC curve, whose two points can be dragged, beside its other curves or stages."""

from decimal import Decimal

from PySide6.QtCore import QSignalBlocker, Signal
from PySide6.QtWidgets import QCheckBox, QGridLayout, QHBoxLayout, QTabBar

from asplan_gui.core.analysis.long_run import long_run_outgoing
from asplan_gui.core.analysis.rectifying import rectified
from asplan_gui.core.errors import InputError
from asplan_gui.core.model.numbers import parse_lot_size
from asplan_gui.core.model.receiving import SkipLot
from asplan_gui.core.model.requirement import Requirement
from asplan_gui.services.design.result import Result
from asplan_gui.text.language import tr, trn
from asplan_gui.text.plans import exported_title
from asplan_gui.ui.charts.chart import Chart
from asplan_gui.ui.charts.family import charts_of
from asplan_gui.ui.charts.quality import QualityScale, plan_aoq, plan_asn, plan_ati, plan_oc
from asplan_gui.ui.common.fields import Field
from asplan_gui.ui.common.widgets import Card, Message
from asplan_gui.ui.design.stage_table import StageTable, stopping_note

BOUNDARIES, STAGES, ASN, AOQ, ATI = range(5)
_LEAST_DRAGGED_RISK = 0.1  # percent


class CurvePlots(Card):
    point_dragged = Signal(str, object, object)

    def __init__(self) -> None:
        super().__init__()
        self._result: Result | None = None
        self._scale: QualityScale | None = None
        self._dragged: Requirement | None = None
        self._skip_lot: SkipLot | None = None
        self.oc, self.side, self.tabs = Chart(), Chart(), QTabBar()
        self.oc.setToolTip(tr("Drag the AQL or the RQL point to change the requirement"))
        self.stages = StageTable()
        meanings = {
            tr("Bounds"): tr("The boundaries of acceptance and rejection, reading by reading"),
            tr("Stops"): tr("The chance that a lot is decided at each stage"),
            "ASN": tr("Average sample number: the items measured in a lot"),
            "AOQ": tr("Average outgoing quality, if rejected lots are sorted"),
            "ATI": tr("Average total inspection, if rejected lots are sorted"),
        }
        for name, meaning in meanings.items():
            self.tabs.setTabToolTip(self.tabs.addTab(name), meaning)
        self.side.put_in_place_of_title(self.tabs)
        self.side.keep_in_place_of_plot(self.stages)
        self._offer_stages(False)
        self.logarithmic = QCheckBox(tr("Logarithmic quality axis"))
        self.lot_size = Field(tr("Lot size"), tr("Rejected lots are inspected in full"))
        self.lot_size.set_text("1000")
        self.own_lot_size = Message("")
        self.own_lot_size.setWordWrap(False)
        self.lot_size.setFixedWidth(90)
        self.lot_size.message.setWordWrap(False)

        footer = QHBoxLayout()
        footer.setSpacing(10)
        footer.addWidget(self.logarithmic)
        footer.addStretch()
        footer.addStrut(self.lot_size.sizeHint().height())
        for widget in (
            self.lot_size.message,
            self.lot_size.label,
            self.lot_size,
            self.own_lot_size,
        ):
            footer.addWidget(widget)
        self._grid = grid = QGridLayout(self)
        grid.setContentsMargins(8, 6, 8, 4)
        grid.setVerticalSpacing(0)
        grid.addWidget(self.oc, 0, 0)
        grid.addWidget(self.side, 0, 1)
        grid.addLayout(footer, 1, 0, 1, 2)
        grid.setColumnStretch(0, 4)
        grid.setColumnStretch(1, 3)
        for signal in (self.logarithmic.toggled, self.tabs.currentChanged, self.lot_size.changed):
            signal.connect(self._draw)
        self.oc.dragged.connect(self._drag)
        self.oc.drag_ended.connect(self._draw)
        self._draw()

    def show_result(self, result: Result, part: str, skip_lot: SkipLot | None) -> None:
        self._result, self._skip_lot = result, skip_lot
        self.oc.about = self.side.about = exported_title(part, result.summary.plan)
        self._offer_stages(result.stopping is not None)
        self._draw()

    def _offer_stages(self, offered: bool) -> None:
        if offered != self.tabs.isTabVisible(STAGES):
            with QSignalBlocker(self.tabs):
                tab = self.tabs.currentIndex()
                for each in (BOUNDARIES, STAGES):
                    self.tabs.setTabVisible(each, offered)
                self.tabs.setCurrentIndex(BOUNDARIES if offered else max(tab, ASN))

    def show_requirement(self, wanted: Requirement) -> None:
        """Move the dragged point at once, ahead of the plan that will follow it."""
        self._dragged = wanted
        self._draw_oc()

    def _drag(self, name: str, x: float, accepted: float) -> None:
        assert self._scale is not None, "only a drawn point can be dragged"
        axis = self._scale.axis
        quality = min(max(x, axis.low, axis.high / 1e4 * (not axis.logarithmic)), axis.high)
        risk = max(100 - accepted if name == "aql" else accepted, _LEAST_DRAGGED_RISK)
        # As many digits as a pointer can aim at.
        digits = 3 if axis.high > 3 * axis.low else 4
        self.point_dragged.emit(
            name,
            Decimal(f"{quality / self._scale.factor:.{digits}g}"),
            Decimal(f"{risk / 100:.2g}"),
        )

    def _draw(self) -> None:
        tab, result = self.tabs.currentIndex(), self._result
        size = result.request.lot_size if result else None
        # A plan that has a lot size of its own is never drawn for another.
        for widget in (self.lot_size, self.lot_size.label):
            widget.setVisible(tab > ASN and size is None)
        own = trn("For lots of {size:,} item", "For lots of {size:,} items", "size")
        self.own_lot_size.say(own.format(size=size) if tab > ASN and size else "")
        self.side.show_plot(tab != STAGES)
        self._grid.setColumnStretch(1, 4 if tab == STAGES else 3)
        self.lot_size.show_error("")
        if result is None:
            return
        # The axis holds still under the pointer.
        if self._scale is None or not self.oc.is_dragging:
            self._scale = QualityScale.covering(
                result.summary.plan, result.curves.p, self.logarithmic.isChecked()
            )
            self._dragged = None
        self._draw_oc()
        if tab < ASN:
            plan = result.summary.plan
            self.side.show_figure(charts_of(plan).boundaries(plan), soon=True)
            if tab == STAGES:
                self.stages.show_result(result)
                self.side.read_out.setText(stopping_note(result))
            return
        if tab == ASN:
            drawn = plan_asn(result.summary, result.curves, self._scale, self._skip_lot)
            self.side.show_figure(drawn, soon=True)
            return
        try:
            size = size or parse_lot_size(self.lot_size.text)
            outcome = rectified(result.summary.plan, result.curves, size)
        except InputError as error:
            self.lot_size.show_error(str(error))
            self.side.show_figure(None)
            return
        figure = plan_aoq if tab == AOQ else plan_ati
        skipping = None
        if self._skip_lot is not None and (curves := result.process_curves) is not None:
            skipping = long_run_outgoing(self._skip_lot, result.summary.plan, curves, size)
        self.side.show_figure(figure(result.summary, outcome, self._scale, skipping), soon=True)

    def _draw_oc(self) -> None:
        if (result := self._result) is not None and self._scale is not None:
            wanted = self._dragged or result.summary.plan.requirement
            self.oc.show_figure(
                plan_oc(result.summary, result.curves, self._scale, wanted, self._skip_lot),
                soon=not self.oc.is_dragging,
            )
