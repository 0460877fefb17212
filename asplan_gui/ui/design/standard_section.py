"""The choice of a standard or a table, and of its level, AQL and severity."""

from decimal import Decimal
from typing import TYPE_CHECKING, Any, NamedTuple

from PySide6.QtCore import Signal

from asplan_gui.core.errors import InputError
from asplan_gui.core.model.numbers import parse_lot_size
from asplan_gui.core.model.specification import Specification
from asplan_gui.core.model.standard import (
    MIL_STD_105E,
    MIL_STD_414,
    TABLED_SEVERITIES,
    Severity,
    Standard,
)
from asplan_gui.files.standard_tables import built_in, own_table, table_of_standard
from asplan_gui.text.figures import proportion_in_percent
from asplan_gui.text.language import tr
from asplan_gui.text.standards import kin_of_standard, severity_name
from asplan_gui.ui.common import dialogs
from asplan_gui.ui.common.fields import Field, FieldRow, Picker
from asplan_gui.ui.common.widgets import Text
from asplan_gui.ui.design.sections import Section

if TYPE_CHECKING:
    from asplan_gui.core.schemes.tables import Table

_OWN, _LOAD = "own", "load"
_USUAL_AQL = "0.01"


class StandardChoice(NamedTuple):
    """A plant's own table, if one is chosen, and the keys of the other choices."""

    own: Any = None
    level: str = ""
    aql: str = _USUAL_AQL
    severity: str = Severity.NORMAL


class StandardSection(Section):
    """The tables are read only once the section is used."""

    # With True, the chosen table is of pass-or-fail plans.
    kind_chosen = Signal(bool)

    def __init__(self) -> None:
        super().__init__()
        self.choice, self._given = StandardChoice(), Specification()
        self.table, self.level, self.aql = (
            Picker(tr("Standard")),
            Picker(tr("Level")),
            Picker("AQL"),
        )
        self.severity, self.note = Picker(tr("Severity")), Text(role="muted")
        self.lot_size = Field(
            tr("Lot size"), tr("For the plan on show. At the bench, each lot's own size counts.")
        )
        self.severity.box.setToolTip(
            tr("For the plan on show. At the bench, the lots so far set the severity.")
        )
        rows = (
            FieldRow(self.table),
            FieldRow(self.level, self.aql),
            FieldRow(self.lot_size, self.severity),
        )
        self.lay_out({"lot_size": self.lot_size}, *rows, self.note)
        self.table.changed.connect(self._follow_table)
        for each in (self.level, self.aql, self.severity):
            each.changed.connect(self._follow_pickers)

    def show_choice(self, choice: StandardChoice, given: Specification) -> None:
        """Offer the levels, AQLs and severities of the chosen table."""
        self.choice, self._given = choice, given
        table = self._table
        names = {
            MIL_STD_414: tr("MIL-STD-414, for measurements"),
            MIL_STD_105E: tr("ANSI/ASQ Z1.4 or MIL-STD-105E, for pass or fail"),
        }
        self.note.setText("" if choice.own else kin_of_standard(table.name))
        names |= {_OWN: tr("Own table {name}").format(name=choice.own.name)} if choice.own else {}
        self.table.offer(names | {_LOAD: tr("Load a table of your own…")}, _OWN, table.name)
        self.level.offer(
            {each: each or "–" for each in table.levels}, choice.level, table.usual_level
        )
        aqls = {_key(each): proportion_in_percent(each) for each in table.aqls_for(given)}
        self.aql.offer(aqls or {"": "–"}, choice.aql, _USUAL_AQL)
        self.severity.offer(
            {each.value: severity_name(each) for each in TABLED_SEVERITIES}, choice.severity
        )

    def read(self) -> Standard | None:
        """None after a mistake."""
        if (size := self.lot_size.read(parse_lot_size)) is None:
            return None
        aql = Decimal(self.aql.value) if self.aql.value else None
        try:
            return self._table.standard(self.level.value, aql, size, Severity(self.severity.value))
        except InputError as error:
            self.table.show_error(str(error))
            return None

    def write(self, standard: Standard | None) -> None:
        """Keep a plan's standard, for `show_choice`."""
        self.choice = StandardChoice()
        self.lot_size.set_text(str(standard.lot_size if standard else 1000))
        if standard is not None:
            own = table_of_standard(standard) if standard.is_own else None
            self.choice = StandardChoice(own, standard.level, _key(standard.aql), standard.severity)

    def clear_errors(self) -> None:
        super().clear_errors()
        self.table.show_error("")

    @property
    def _table(self) -> "Table":
        own: Table | None = self.choice.own
        return own or built_in(MIL_STD_105E if self._given.by_attributes else MIL_STD_414)

    def _follow_pickers(self) -> None:
        self.choice = StandardChoice(
            self.choice.own, self.level.value, self.aql.value, self.severity.value
        )
        self.changed.emit()

    def _follow_table(self) -> None:
        own = self.choice.own if self.table.value in (_OWN, _LOAD) else None
        kinds = dialogs.file_kinds(tr("Tables"), "csv", "txt", "xlsx")
        if self.table.value == _LOAD and (
            path := dialogs.file_to_open(self, tr("Load a table"), None, kinds)
        ):
            try:
                own = own_table(path)
            except InputError as error:
                dialogs.tell(self, str(error))
        by_attributes = (
            self._given.by_attributes
            if self.table.value == _LOAD
            else self.table.value == MIL_STD_105E
        )
        by_attributes = own.by_attributes if own else by_attributes
        is_same = by_attributes == self._given.by_attributes
        given = self._given if is_same else Specification(by_attributes=by_attributes)
        self.show_choice(self.choice._replace(own=own), given)
        self.kind_chosen.emit(by_attributes)
        self.changed.emit()


def _key(aql: Decimal | None) -> str:
    return "" if aql is None else f"{aql.normalize():f}"
