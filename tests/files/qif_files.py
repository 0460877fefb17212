"""Invented QIF documents, with only the elements that ASPlan reads."""

UNITS = "<LinearUnit><UnitName>mm</UnitName></LinearUnit>"
AROUND = (
    "<Tolerance><MaxValue>0.1</MaxValue><MinValue>-0.05</MinValue>"
    "<DefinedAsLimit>false</DefinedAsLimit></Tolerance>"
)


def item(name, kind="Diameter", definition=AROUND, features=("CYL1",)):
    return name, kind, definition, features


def ids(tag, numbers):
    return f"<{tag}>{''.join(f'<Id>{each}</Id>' for each in numbers)}</{tag}>"


def qif(items, parts, version=3, units=UNITS):
    """`parts` maps each serial number to its values, by (name, feature)."""
    result = "Measurement" if version == 3 else "Actual"
    features = sorted({each for *_, own in items for each in own})
    xml = [
        f'<?xml version="1.0"?>\n<QIFDocument xmlns="http://qifstandards.org/xsd/qif{version}">',
        f"<FileUnits><PrimaryUnits>{units}</PrimaryUnits></FileUnits>",
        '<Part id="p"><ModelNumber>Bush</ModelNumber></Part><Part><Id>p</Id></Part>',
    ]
    for each in features:
        name = f"<FeatureName>{each}</FeatureName>"
        xml.append(f'<CylinderFeatureItem id="f{each}">{name}</CylinderFeatureItem>')
    for name, kind, definition, own in items:
        tag = f"{kind}Characteristic"
        xml += [
            f'<{tag}Definition id="d{name}">{definition}</{tag}Definition>',
            f'<{tag}Nominal id="n{name}"><CharacteristicDefinitionId>d{name}'
            f"</CharacteristicDefinitionId><TargetValue>12</TargetValue></{tag}Nominal>",
            f'<{tag}Item id="i{name}"><Name>{name}</Name>'
            f"{ids('FeatureItemIds', (f'f{each}' for each in own))}"
            f"<CharacteristicNominalId>n{name}</CharacteristicNominalId></{tag}Item>",
        ]
    kinds = {name: kind for name, kind, *_ in items}
    for serial, values in parts.items():
        xml.append(f'<MeasurementResults id="r{serial}">')
        for (name, feature), value in values.items():
            tag, own = f"{kinds[name]}Characteristic{result}", f"{serial}{name}{feature}"
            xml += [
                f'<CylinderFeature{result} id="m{own}"><FeatureItemId>f{feature}</FeatureItemId>'
                f"</CylinderFeature{result}>",
                f'<{tag} id="v{own}"><CharacteristicItemId>i{name}</CharacteristicItemId>'
                f"{ids(f'Feature{result}Ids', [f'm{own}'])}"
                f"{value if '<' in str(value) else f'<Value>{value}</Value>'}</{tag}>",
            ]
        xml.append(f"{ids('ActualComponentIds', [f'c{serial}'])}</MeasurementResults>")
    for serial in parts:
        number = f"<SerialNumber>{serial}</SerialNumber>"
        xml.append(f'<ActualComponent id="c{serial}">{number}</ActualComponent>')
    return "\n".join([*xml, "</QIFDocument>"])
