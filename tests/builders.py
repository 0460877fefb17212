"""Short ways to write plans and readings."""

from decimal import Decimal

from asplan_gui.core.model.numbers import parse_number
from asplan_gui.core.model.plan import Plan, double_stages, single_stage
from asplan_gui.core.model.reading import Reading
from asplan_gui.core.model.requirement import Requirement
from asplan_gui.core.model.specification import Specification
from asplan_gui.files.locations import resource
from asplan_gui.files.plan_file import open_plan
from asplan_gui.records.events import Details
from asplan_gui.records.record import Record

CONSTANTS = ("n1", "n2", "kr1", "ka", "kr2")


def exact(value):
    return Decimal(str(value))


def decimals(*values):
    return [exact(value) for value in values]


def readings(*texts):
    return [Reading(str(text), parse_number(str(text))) for text in texts]


def record_of(texts, plan=None, lot="L-1", inspector="Inspector A", **details):
    record = Record(plan or open_plan(example_plan_path()))
    return record.with_details(Details(lot, inspector, **details)).with_readings(readings(*texts))


def specification(**values):
    names = ("lsl", "usl", "sigma", "plausible_min", "plausible_max")
    numbers = {key: exact(values[key]) for key in names if values.get(key) is not None}
    return Specification(**values | numbers)


def requirement(*values):
    return Requirement(*decimals(*values))


def requirement_in(row):
    return requirement(*(row[key] for key in ("aql", "rql", "alpha", "beta")))


def single(n, k, wanted=None, **values):
    return Plan(single_stage(int(n), exact(k)), specification(**values), wanted)


def double(n1, n2, kr1, ka, kr2, wanted=None, **values):
    stages = double_stages(int(n1), int(n2), *decimals(kr1, ka, kr2))
    return Plan(stages, specification(**values), wanted)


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


RING = double(22, 17, 1.4692, 1.8683, 1.6353, usl="74.030", part="Ring", unit="mm")
BUSH = single(5, 1.2, lsl=12, sigma=0.5, part="Bush P-100", unit="mm")
