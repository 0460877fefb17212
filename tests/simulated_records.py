"""Half a year of simulated lots from four suppliers, for pictures and for tests of the window."""

from dataclasses import replace
from datetime import UTC, datetime, timedelta
from random import Random

from asplan_gui.core.model.header import Approval
from asplan_gui.core.model.reading import count_reading
from asplan_gui.core.model.receiving import DefectCode, Receiving
from asplan_gui.core.model.standard import MIL_STD_105E
from asplan_gui.records.details import Details
from asplan_gui.records.dispositions import Disposal, Disposition
from asplan_gui.records.event_data import Defect
from asplan_gui.records.events import Signature, Status
from asplan_gui.services.records.switching import new_record
from tests.builders import attributes, part_of, readings, requirement, single, tabled

_WANTED = requirement(0.01, 0.2, 0.05, 0.1)
_CODES = tuple(map(DefectCode.parse, ("SCR scratch", "BUR burr", "DNT dent")))
HOUSING = part_of(
    "Housing H-100",
    single(10, 1.5, _WANTED, lsl="24.95", usl="25.05", characteristic="Bore", unit="mm"),
    single(10, 1.5, _WANTED, lsl="59.8", usl="60.2", characteristic="Length", unit="mm"),
    attributes((20, 1, 2), characteristic="Finish"),
    revision="B",
    approver="Engineer A",
    approval=Approval("2026-01-12T09:00:00+00:00", "Simulated"),
    receiving=Receiving(defect_codes=_CODES),
)
COVER = part_of("Cover C-7", tabled(MIL_STD_105E, 2.5, 150, characteristic="Paint"))
# How far each is from good, and how many lots it sends.
_SUPPLIERS = {"A": (0.05, 0.4), "B": (0.72, 0.25), "C": (0.2, 0.35)}


def fill(logbook, lots=200, until=None):
    """Supplier B is the worst. Supplier D has one rejection in two lots."""
    chance, until = Random(3), until or datetime.now(UTC)
    for at in range(lots):
        (name,) = chance.choices(list(_SUPPLIERS), [share for _, share in _SUPPLIERS.values()])
        badness, part = _SUPPLIERS[name][0], chance.choice([HOUSING, HOUSING, COVER])
        if at >= lots - 2:
            name, badness, part = "D", 1.1 * (at == lots - 1), HOUSING
        details = Details(f"L-{1001 + at}", "Inspector A", f"Supplier {name}", 150)
        record = new_record(part, replace(details, purchase_order=f"PO-{4400 + at // 3}"), logbook)
        record = _inspected(replace(record, holds_verdict=False), chance, badness)
        if record.status is Status.REJECT and at < 0.9 * lots:
            sorted_ = Disposal(Disposition.SORTED, None, 138, 12, f"NCR-{at}")
            disposal = chance.choice([sorted_, Disposal(Disposition.RETURNED, 150)])
            record = record.with_disposition(disposal, Signature("Supervisor A", "Simulated"))
        time = (until - timedelta(days=180 * (1 - at / lots))).isoformat()
        events = tuple(replace(each, at=time) for each in record.events)
        logbook.save(replace(record, events=events))


def _inspected(record, chance, badness):
    for at, plan in enumerate(record.part.characteristics):
        given, n = plan.specification, plan.stages[0].n
        if given.by_attributes:
            failed = sum(chance.random() < 0.004 + 0.04 * badness for _ in range(n))
            record = record.on(at).with_readings([count_reading(failed, n)])
            codes = chance.choices(_CODES, [6, 3, 1], k=failed * record.part.has_several)
            record = record.with_defects([Defect(at, 0, each.code) for each in codes])
        else:
            low, high = map(float, given.limits)
            mean = (low + high) / 2 + badness * (high - low) * 0.42 / (1 + at)
            values = (f"{chance.gauss(mean, (high - low) / 9):.3f}" for _ in range(n))
            record = record.on(at).with_readings(readings(*values))
    return record.on(0)
