"""Short ways to write plans and readings."""

import os
from dataclasses import replace
from decimal import Decimal
from pathlib import Path

from asplan_gui.core.model.header import Header
from asplan_gui.core.model.numbers import parse_number
from asplan_gui.core.model.origin import Origin
from asplan_gui.core.model.part import Part
from asplan_gui.core.model.reading import Reading
from asplan_gui.core.model.requirement import Requirement
from asplan_gui.core.model.shape import Shape
from asplan_gui.core.model.specification import DefectClass, Distribution, Specification
from asplan_gui.core.model.standard import Severity
from asplan_gui.core.plans import family
from asplan_gui.core.plans.attributes.plan import AttributesPlan, AttributesStage
from asplan_gui.core.plans.defects.plan import DefectsPlan
from asplan_gui.core.plans.variables.plan import VariablesPlan
from asplan_gui.core.plans.variables.stages import double_stages, single_stage, stages_from
from asplan_gui.files.plan_file import open_part
from asplan_gui.files.standard_tables import table_named
from asplan_gui.records.details import Details
from asplan_gui.records.record import Record
from asplan_gui.services.records.switching import looked_up
from asplan_gui.system.locations import resource

# Others' data sets, which are not part of the project. docs/validation.md says what goes there.
OUTSIDE_DATA = Path(os.environ.get("ASPLAN_TEST_DATA", "build/data"))
CONSTANTS = ("n1", "n2", "kr1", "ka", "kr2")


def exact(value):
    return Decimal(str(value))


def decimals(*values):
    return [exact(value) for value in values]


def readings(*texts):
    return [Reading(str(text), parse_number(str(text))) for text in texts]


def record_of(texts, plan=None, lot="L-1", inspector="Inspector A", **details):
    record = Record(as_part(plan) if plan else open_part(example_plan_path()))
    return record.with_details(Details(lot, inspector, **details)).with_readings(readings(*texts))


def open_plan(path):
    (plan,) = open_part(path).characteristics
    return plan


def specification(**values):
    names = ("lsl", "usl", "sigma", "plausible_min", "plausible_max", "gauge_ratio")
    numbers = {key: exact(values[key]) for key in names if values.get(key) is not None}
    numbers["distribution"] = Distribution(values.get("distribution", "normal"))
    return Specification(**values | numbers)


def requirement(*values):
    return Requirement(*decimals(*values))


def requirement_in(row):
    return requirement(*(row[key] for key in ("aql", "rql", "alpha", "beta")))


def single(n, k, wanted=None, **values):
    return VariablesPlan(single_stage(int(n), exact(k)), specification(**values), wanted)


def double(n1, n2, kr1, ka, kr2, wanted=None, **values):
    stages = double_stages(int(n1), int(n2), *decimals(kr1, ka, kr2))
    return VariablesPlan(stages, specification(**values), wanted)


def double_in(row, wanted=None, **values):
    return double(*(row[key] for key in CONSTANTS), wanted, **values)


def constants_of(plan):
    first, second = plan.stages
    return first.n, second.n, float(first.k_reject), float(first.k_accept), float(second.k_accept)


def example_plan_path():
    return resource("examples/piston-ring.asplan")


def example_lot_path(name):
    return resource(f"examples/simulated-lot-{name}.txt")


def example_lot(name):
    return example_lot_path(name).read_text().split()


def design(wanted, given, stage_count, *origin):
    """A stage count of None is sequential."""
    return family.design(wanted, given, Shape(stage_count), *origin)


def staged(sizes, accept, reject, wanted=None, sequential=False, **values):
    constants = ([k if k is None else exact(k) for k in each] for each in (accept, reject))
    stages = stages_from(list(zip(sizes, *constants, strict=True)))
    return VariablesPlan(stages, specification(**values), wanted, is_sequential=sequential)


def multiple_in(row, **values):
    sizes, accept, reject = (row[key].split() for key in ("sizes", "k_accept", "k_reject"))
    return staged(map(int, sizes), accept, reject, requirement_in(row), **values)


# Until it has 5 readings it cannot decide, and until it has 6 it cannot accept.
STEPWISE = staged(
    [5, 1, 1, 1, 1, 1],
    [None, 3, 2.5, 2.2, 1.9, 1.6],
    [0.5, 0.8, 1.0, 1.2, 1.4, 1.6],
    sequential=True,
    usl="10.0",
    unit="mm",
)
# Simulated. Q is 2.5, 2.8 and 3.1 after five, six and seven, so the seventh accepts.
STEPWISE_LOT = ["9.4", "9.8", "9.6", "9.5", "9.7", "9.6", "9.6", "9.5", "9.7", "9.6"]


def attributes(*stages, wanted=None, lot_size=None, **values):
    """Each stage is its n, Ac and Re."""
    given = specification(by_attributes=True, **values)
    return AttributesPlan(
        tuple(AttributesStage(*each) for each in stages), given, wanted, Origin(lot_size=lot_size)
    )


def defects(*stages, **values):
    given = specification(by_attributes=True, counts_defects=True, **values)
    return DefectsPlan(tuple(AttributesStage(*each) for each in stages), given)


def visual(*stages):
    """A critical, a major and a minor characteristic, each with its n, Ac and Re."""
    return [
        attributes(stage, characteristic=each.value, defect_class=each, is_visual=True)
        for stage, each in zip(stages, DefectClass, strict=True)
    ]


def tabled(name, aql, lot_size=1000, level=None, severity="normal", **values):
    """The AQL is in percent."""
    table = table_named(str(name))
    standard = table.standard(level, aql and exact(aql) / 100, lot_size, Severity(severity))
    return looked_up(standard, specification(by_attributes=table.by_attributes, **values))


def part_of(name, *characteristics, **issued):
    return Part(characteristics, Header(name, **issued))


def as_part(plan):
    """A part as it is, or a plan as the one characteristic of a part without a name."""
    return plan if isinstance(plan, Part) else Part((plan,))


def only(part):
    (plan,) = part.characteristics
    return plan


def changed(part, **figures):
    """A part of one characteristic, with other figures in its specification."""
    given = replace(only(part).specification, **figures)
    return replace(part, characteristics=(replace(only(part), specification=given),))


BORE = single(3, 1.2, lsl="11.9", usl="12.1", characteristic="Bore", unit="mm")
LENGTH = double(3, 2, 1, 3, 1.5, usl="50.5", characteristic="Length", unit="mm")
BURRS = attributes((8, 1, 2), characteristic="Burrs", instruction="Feel both edges")
SLEEVE = part_of("Sleeve", BORE, LENGTH, BURRS)
RING = part_of("Ring", double(22, 17, 1.4692, 1.8683, 1.6353, usl="74.030", unit="mm"))
BUSH = part_of("Bush P-100", single(5, 1.2, lsl=12, sigma=0.5, unit="mm"))
