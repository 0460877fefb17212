"""Read and write the files and texts that need a library, or a module that is loaded late."""

from collections.abc import Iterator
from decimal import Decimal
from importlib import import_module
from pathlib import Path

from asplan_gui.core.model.specification import Specification
from asplan_gui.files.measurements.grid import Choice
from asplan_gui.files.measurements.reader import read
from asplan_gui.files.measurements.sources import open_source
from asplan_gui.files.tables import save_table
from asplan_gui.gauges.supplier_labels import readings_of
from asplan_gui.records.plant.address import settings_in
from asplan_gui.services.records.logbook import Logbook
from asplan_gui.services.records.passwords import hashed, is_password
from asplan_gui.ui.window.self_checks.check import Check

_RING = Specification(usl=Decimal("74.030"), unit="mm")
_VALUES = [Decimal("74.012"), Decimal("73.998"), Decimal("74.005")]
_QIF = """<?xml version="1.0" encoding="UTF-8"?>
<QIFDocument xmlns="http://qifstandards.org/xsd/qif3" versionQIF="3.0.0">
<FileUnits><PrimaryUnits>
<LinearUnit><UnitName>mm</UnitName></LinearUnit>
</PrimaryUnits></FileUnits>
<Characteristics><CharacteristicItems n="1">
<DiameterCharacteristicItem id="1"><Name>Bore</Name></DiameterCharacteristicItem>
</CharacteristicItems></Characteristics>
<Results><MeasurementResultsSet n="3">{results}</MeasurementResultsSet></Results>
</QIFDocument>
"""
_QIF_RESULT = """
<MeasurementResults id="1{number}"><MeasuredCharacteristics><CharacteristicMeasurements n="1">
<DiameterCharacteristicMeasurement id="2{number}">
<CharacteristicItemId>1</CharacteristicItemId><Value>{value}</Value>
</DiameterCharacteristicMeasurement>
</CharacteristicMeasurements></MeasuredCharacteristics></MeasurementResults>
"""


def data_checks(logbook: Logbook, folder: Path) -> Iterator[Check]:
    """The `logbook` must have lots."""
    scans = readings_of("]C1010950600013435210L-7") or []
    yield Check("a supplier's label is read", [each.lot for each in scans] == ["L-7"])
    inches = read("1.0 in\n2.0 in", Choice(convert=True), _RING).readings
    yield Check(
        "units are converted", [each.value for each in inches] == [Decimal("25.4"), Decimal("50.8")]
    )
    yield Check("the serial library is loaded", not import_module("serial").Serial().is_open)
    yield Check("PostgreSQL's library is loaded", settings_in("postgresql://a/b")["dbname"] == "b")
    backed_up = logbook.back_up(folder / "backup.sqlite")
    yield Check("the records are backed up", backed_up.lots > 0 and not backed_up.was_damaged)
    locked = hashed("self-test")
    yield Check(
        "a password is checked", is_password("self-test", locked) and not is_password("", locked)
    )
    save_table([["Reading"], *([value] for value in _VALUES)], workbook := folder / "lot.xlsx")
    yield Check("a workbook is written and read back", _values_in(workbook) == _VALUES)
    results = (_QIF_RESULT.format(number=at, value=value) for at, value in enumerate(_VALUES))
    (qif := folder / "lot.qif").write_text(_QIF.format(results="".join(results)), "utf-8")
    yield Check("a QIF file is read", _values_in(qif) == _VALUES)


def _values_in(path: Path) -> list[Decimal]:
    return [each.value for each in read(open_source(path), Choice(), _RING).readings]
