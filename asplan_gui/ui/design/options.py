"""The method and the criterion of a design, folded away until they are wanted."""

from PySide6.QtCore import QSignalBlocker, Signal
from PySide6.QtWidgets import QCheckBox, QComboBox, QFormLayout, QVBoxLayout, QWidget

from asplan_gui.core.model.origin import Criterion, Method, Origin
from asplan_gui.core.model.shape import USUAL_SHAPES, PlanType
from asplan_gui.core.model.specification import Specification
from asplan_gui.core.plans.family import family_of
from asplan_gui.text.language import tr
from asplan_gui.text.methods import criterion_label, method_label
from asplan_gui.ui.common.widgets import Fold, Message


class DesignOptions(QWidget):
    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self._type, self._family = PlanType.SINGLE, ""
        self.method, self.criterion = QComboBox(), QComboBox()
        self.method.setToolTip(tr("The approximations are the paper's. They often miss a risk."))
        self.criterion.setToolTip(tr("The ASN is the average number of items measured in a lot"))
        for criterion in Criterion:
            self.criterion.addItem(criterion_label(criterion), criterion.value)
        self.equal_sizes = QCheckBox(tr("Samples of the same size"))
        self.message = Message()

        self._body = QWidget()
        self._rows = QFormLayout(self._body)
        self._rows.setContentsMargins(0, 0, 0, 0)
        self._rows.addRow(tr("Method"), self.method)
        self._rows.addRow(tr("Aim"), self.criterion)
        self._rows.addRow(self.equal_sizes)
        self._rows.addRow(self.message)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        self.fold = Fold(tr("More options"), self._body)
        column.addWidget(self.fold)

        for signal in (
            self.method.currentIndexChanged,
            self.criterion.currentIndexChanged,
            self.equal_sizes.toggled,
        ):
            signal.connect(self._announce)
        self.set_type(PlanType.SINGLE, Specification())

    @property
    def origin(self) -> Origin:
        method = Method(self.method.currentData())
        if self._type is PlanType.SINGLE:
            return Origin(method)
        return Origin(method, Criterion(self.criterion.currentData()), self.equal_sizes.isChecked())

    def set_type(self, kind: PlanType, given: Specification) -> None:
        """Offer the methods that can design some plan of this type, in the family of `given`."""
        if (kind, given.family) != (self._type, self._family):
            self._type, self._family = kind, given.family
            with QSignalBlocker(self.method):
                self.method.clear()
                for method in family_of(given).methods(Specification(), USUAL_SHAPES[kind]):
                    self.method.addItem(method_label(method), method.value)
        self._rearrange()

    def write(self, origin: Origin) -> None:
        """Show how a plan was made, without signalling a change."""
        with QSignalBlocker(self):
            self.method.setCurrentIndex(max(self.method.findData(origin.method.value), 0))
            own = Origin() if origin.method is Method.SOMMERS else origin
            self.criterion.setCurrentIndex(self.criterion.findData(own.criterion.value))
            self.equal_sizes.setChecked(own.equal_sizes)
        if self.origin != Origin(Method.EXACT):
            self.fold.unfold()

    def show_error(self, text: str) -> None:
        """The options unfold, so that the error is seen."""
        self.message.say(text)
        if text:
            self.fold.unfold()

    def _announce(self) -> None:
        self._rearrange()
        self.changed.emit()

    def _rearrange(self) -> None:
        # Sommers's plans have a criterion and equal sizes of their own.
        chosen_freely = (
            self._type is not PlanType.SINGLE and self.method.currentData() != Method.SOMMERS
        )
        self._rows.setRowVisible(self.method, self.method.count() > 1)
        self._rows.setRowVisible(self.criterion, chosen_freely)
        self._rows.setRowVisible(
            self.equal_sizes, chosen_freely and self._type is not PlanType.SEQUENTIAL
        )
