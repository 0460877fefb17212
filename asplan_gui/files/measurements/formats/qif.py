"""QIF (ISO 23952): the measurements in its results, and the limits of its characteristics."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from decimal import Decimal
from pathlib import Path

from asplan_gui.files.measurements.features import Feature, feature_names
from asplan_gui.files.measurements.formats.qif_document import Document, Element, is_qif
from asplan_gui.files.measurements.formats.workbook_cells import is_true, number_cell
from asplan_gui.files.measurements.grid import Role, Sheet, typed_sheet
from asplan_gui.files.measurements.registry import FileFormat, register
from asplan_gui.text.language import tr

_NUMBER = re.compile(r"[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]{1,2})?")
_FAILED = ("SYSERROR", "INDETERMINATE")
_ANGLES = ("Angle", "AngleBetween", "AngleFrom", "AngularCoordinate")
_SI_UNITS = {"Linear": "m", "Angular": "rad"}
_SYMBOLS = {"degree": "°", "radian": "rad", "meter": "m", "millimeter": "mm", "inch": "in"}
_PASS_OR_FAIL = "UserDefinedAttribute"
_ZONES = re.compile(
    "Straightness|Flatness|Circularity|Cylindricity|Sphericity|Conicity|Toroidicity|Angularity"
    "|Perpendicularity|Parallelism|Position|Concentricity|Coaxiality|Symmetry|.*Runout"
)


@dataclass(frozen=True)
class Characteristic:
    """`cells` are its name, unit and limits. `obstacle` says why a value alone cannot judge it."""

    kind: str
    cells: dict[Role, str]
    features: list[str]
    obstacle: str = ""

    @property
    def name(self) -> str:
        return self.cells[Role.CHARACTERISTIC]

    @property
    def by_attributes(self) -> bool:
        return self.kind == _PASS_OR_FAIL

    @property
    def is_zone(self) -> bool:
        """Whether its readings rise from zero."""
        return _ZONES.fullmatch(self.kind) is not None


def described_in(data: bytes, name: str) -> tuple[str, list[Characteristic]]:
    """The part's name, and a characteristic for each feature that each of the file's covers."""
    document = Document(data, name)
    measured = defaultdict[str, list[str]](list)
    for result in document.sorts["CharacteristicMeasurement"].values():
        measured[result.text("/CharacteristicItemId")].append(_features_measured(document, result))
    by_name = defaultdict[str, dict[Feature, Characteristic]](dict)
    for item, each in _characteristics(document).items():
        is_relation = each.kind.endswith(("Between", "From")) or not each.features
        planned = [", ".join(each.features)] if is_relation else each.features
        for feature in measured.get(item, planned):
            own, key = by_name[each.name], (feature, each.kind)
            if own.setdefault(key, each).cells != each.cells:
                own[key] = replace(each, obstacle=tr("the name comes twice, with different limits"))
    return _part(document), [
        replace(each, cells=each.cells | {Role.CHARACTERISTIC: longer})
        for shared, own in by_name.items()
        for longer, each in zip(feature_names(shared, list(own)), own.values(), strict=False)
    ]


def _part(document: Document) -> str:
    """An assembly's file has several, and names none."""
    names = {each.text("/ModelNumber", "/Name") for each in document.sorts["Part"].values()} - {""}
    return names.pop() if len(names) == 1 else ""


def _characteristics(document: Document) -> dict[str, Characteristic]:
    found = {}
    for key, item in document.sorts["CharacteristicItem"].items():
        nominal = document.find("CharacteristicNominal", item.text("/CharacteristicNominalId"))
        definition = document.find(
            "CharacteristicDefinition", nominal.text("/CharacteristicDefinitionId")
        )
        names = ("/Name", "CharacteristicDesignator/Designator", "KeyCharacteristic/Designator")
        name = item.text(*names) or nominal.text(*names) or definition.text(*names)
        unit = _unit(document, item.kind)
        limits, obstacle = _limits(document, nominal, definition)
        own_units = {
            _SYMBOLS.get(texts[0], texts[0])
            for each in (nominal, definition)
            for path, texts in each.texts.items()
            if path.endswith("@unit")
        }
        if own_units - {unit}:
            limits, obstacle = {}, tr("the limits have units of their own")
        cells = {Role.CHARACTERISTIC: name or f"{item.kind} {key}", Role.UNIT: unit} | limits
        ids = item.texts.get("FeatureItemIds/Id", [])
        features = [_feature_name(document, each) for each in ids]
        found[key] = Characteristic(
            item.kind, cells, features, obstacle * (item.kind != _PASS_OR_FAIL)
        )
    return found


def _limits(
    document: Document, nominal: Element, definition: Element
) -> tuple[dict[Role, str], str]:
    """The limits, or else the reason why there are none that a value alone could be held to."""
    if definition.text("/MaterialCondition").startswith(("MAXIMUM", "LEAST")):
        return {}, tr("the tolerance has a material-condition bonus")
    if "Profile" in definition.kind:
        return {}, tr("a profile's zone can be meant in several ways")
    if any(re.search("PerUnit|CompositeSegment", path) for path in definition.texts):
        return {}, tr("there is more than one tolerance zone")
    if (zone := _decimal(definition.text("/ToleranceValue"))) is not None:
        if zone <= 0:
            return {}, tr("the tolerance is not above zero")
        return {Role.UPPER_LIMIT: _cell(str(zone))}, ""
    shared = document.sorts["Tolerance"].get(definition.text("Tolerance/DefinitionId"), Element(""))
    ends = {
        role: _decimal(definition.text(f"Tolerance/{name}") or shared.text(f"/{name}"))
        for role, name in ((Role.LOWER_LIMIT, "MinValue"), (Role.UPPER_LIMIT, "MaxValue"))
    }
    if not (given := {role: end for role, end in ends.items() if end is not None}):
        return {}, tr("there is no tolerance")
    is_absolute = is_true(definition.text("Tolerance/DefinedAsLimit"))
    if (base := Decimal(0) if is_absolute else _decimal(nominal.text("/TargetValue"))) is None:
        return {}, tr("the tolerance has no nominal")
    return {role: _cell(str(base + end)) for role, end in given.items()}, ""


def _decimal(text: str) -> Decimal | None:
    return Decimal(_cell(text)) if _NUMBER.fullmatch(text) else None


def _cell(text: str) -> str:
    """Digits past the fifteenth are binary noise, as in 25.015000000000001."""
    return number_cell(float(text)) if _NUMBER.fullmatch(text) else text


def _unit(document: Document, kind: str) -> str:
    """The PMI units are those of characteristics, where given. Without any, QIF means SI units."""
    quantity = "Angular" if kind in _ANGLES else "Linear"
    quantity = kind.removeprefix("UserDefined") if kind.startswith("UserDefined") else quantity
    paths = (f"{each}{quantity}Unit/UnitName" for each in ("PMI", ""))
    name = document.first("PrimaryUnits").text(*paths) or _SI_UNITS.get(quantity, "")
    return _SYMBOLS.get(name, name)


def _feature_name(document: Document, item: str) -> str:
    return document.find("FeatureItem", item).text("/FeatureName") or item


def _features_measured(document: Document, measurement: Element) -> str:
    ids = (
        x
        for each in ("Measurement", "Actual")
        for x in measurement.texts.get(f"Feature{each}Ids/Id", [])
    )
    items = (document.find("FeatureMeasurement", each).text("/FeatureItemId") for each in ids)
    return ", ".join(_feature_name(document, each) for each in items if each)


def _rows(document: Document) -> Iterator[tuple[int, list[str]]]:
    """Rows count the measurements, since a whole file may be one line."""
    characteristics, part = _characteristics(document), _part(document)
    seen: Counter[object] = Counter()
    for number, each in enumerate(document.sorts["CharacteristicMeasurement"].values(), 1):
        item = each.text("/CharacteristicItemId")
        unnamed = {
            Role.CHARACTERISTIC: f"{each.kind} {item}",
            Role.UNIT: _unit(document, each.kind),
        }
        of = characteristics.get(item) or Characteristic(each.kind, unnamed, [])
        if of.by_attributes:
            continue
        results, features = each.within or Element(""), _features_measured(document, each)
        component = each.text("/ActualComponentId") or results.text("ActualComponentIds/Id")
        # A profile may give one feature a highest and a lowest value.
        seen[key := (each.within, component, of.name, features, of.kind)] += 1
        status, unit = each.text("Status/CharacteristicStatusEnum"), each.text("Value@unit")
        note = tr("{name} is judged by the plan's limits alone. The file's are not used: {reason}.")
        cells = [
            of.name,
            _cell(each.text("/Value")),
            _SYMBOLS.get(unit, unit) or of.cells[Role.UNIT],
            status * (status in _FAILED),
            features,
            of.kind,
            f"#{seen[key]}",
            document.find("ActualComponent", component).text("/SerialNumber"),
            part,
            # A value in a unit of its own cannot be compared with them.
            *(of.cells.get(role, "") * (not unit) for role in (Role.LOWER_LIMIT, Role.UPPER_LIMIT)),
            of.obstacle and note.format(name=of.name, reason=of.obstacle),
        ]
        yield number, cells


def _read(path: Path, data: bytes) -> list[Sheet]:
    columns = [
        (tr("Characteristic"), Role.CHARACTERISTIC),
        (tr("Value"), Role.VALUE),
        (tr("Unit"), Role.UNIT),
        (tr("Status"), Role.STATUS),
        (tr("Feature"), Role.FEATURE),
        (tr("Kind"), Role.FEATURE),
        ("#", Role.FEATURE),
        (tr("Item"), Role.ITEM),
        ("Part", Role.CONTEXT),
        (tr("Lower limit"), Role.LOWER_LIMIT),
        (tr("Upper limit"), Role.UPPER_LIMIT),
        (tr("Note"), Role.REMARK),
    ]
    return [typed_sheet(columns, _rows(Document(data, path.name)))]


register(FileFormat(("qif",), lambda _, data: is_qif(data), _read))
