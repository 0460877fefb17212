"""Under a standard, the plan that a lot's size and its supplier's history call for."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace

from asplan_gui.core.errors import InputError
from asplan_gui.core.inspection.queries import Background, Query
from asplan_gui.core.model.part import Part
from asplan_gui.core.model.plan import Plan
from asplan_gui.core.model.specification import Specification
from asplan_gui.core.model.standard import TABLED_SEVERITIES, Severity, Standard
from asplan_gui.core.schemes.switching import (
    Reason,
    Switch,
    switch_after,
    unrelaxed,
    without_supplier,
)
from asplan_gui.core.schemes.tables import severities_of, tabled_plan
from asplan_gui.files.standard_tables import table_of_standard
from asplan_gui.records.details import Details
from asplan_gui.records.events import Signature, SignatureNeededError, new_id
from asplan_gui.records.record import Record
from asplan_gui.services.records.logbook import Logbook
from asplan_gui.text.language import local, sentences, tr
from asplan_gui.text.standards import inspection_name, row_text, severity_name, switch_lines

Switches = Mapping[int, Switch]


def looked_up(standard: Standard, specification: Specification) -> Plan:
    """The plan for the standard's lot size and severity."""
    return tabled_plan(with_rows(standard), specification)


def for_lot(part: Part, size: int | None, switches: Switches | None = None) -> Part:
    """The part with each plan for such a lot. What is not given stays as in its file."""
    if not part.needs_lot_size:
        return part
    characteristics = [
        each.for_lots_of(size) if size and each.origin.per_lot else each
        for each in part.characteristics
    ]
    for at, standard in part.standards.items():
        severity = switches[at].severity if switches and at in switches else standard.severity
        # Inspection that is discontinued can only resume on tightened.
        severity = severity if severity in TABLED_SEVERITIES else Severity.TIGHTENED
        plan = looked_up(
            replace(standard, lot_size=size or standard.lot_size, severity=severity),
            characteristics[at].specification,
        )
        found = plan.origin.standard
        assert found is not None, "a tabled plan names its table"
        # A record needs the plan alone, and not the table that it came from.
        characteristics[at] = replace(
            plan, origin=replace(plan.origin, standard=replace(found, rows=()))
        )
    return Part(tuple(characteristics), part.header)


def switches_for(part: Part, logbook: Logbook, supplier: str, but: str = "") -> dict[int, Switch]:
    """Each characteristic's severity by supplier history. A plan saved as tightened begins so."""

    def of(name: str) -> dict[int, Switch]:
        switches = {}
        for at, (outcomes, before) in logbook.histories(part, name, but).items():
            standard = part.standards[at]
            first = Switch(
                standard.severity if standard.severity is Severity.TIGHTENED else Severity.NORMAL
            )
            switches[at] = switch_after(
                outcomes, before or first, severities_of(with_rows(standard).rows)
            )
        return {at: unrelaxed(each) for at, each in switches.items()} if is_partial else switches

    if not part.follows_standard:
        return {}
    is_partial = logbook.awaits_first_fetch()
    others = {} if supplier.strip() else {name: of(name) for name in logbook.suppliers_of(part)}
    return {
        at: without_supplier(own, {name: each[at] for name, each in others.items()})
        for at, own in of(supplier).items()
    }


def unheeded_switches(part: Part, logbook: Logbook) -> list[str]:
    """Warnings for an unrecorded lot whose history calls for a stricter severity than it got."""
    stricter = {
        at: switch
        for at, switch in switches_for(part, logbook, "").items()
        if switch.severity in (Severity.TIGHTENED, Severity.DISCONTINUED)
        and switch.severity is not part.standards[at].severity
    }
    text = tr(
        "This verdict is by the plan file's severity. A recorded lot would get another. {why}"
    )
    return [text.format(why=line) for line in switch_lines(part, stricter)]


def orders_for(part: Part, switches: Switches) -> dict[Severity, list[int]]:
    """Each severity that a person may sign for now, with the characteristics that it is for."""
    orders: dict[Severity, list[int]] = {}
    for at, standard in part.standards.items():
        for severity in (
            switches[at].orders(severities_of(with_rows(standard).rows)) if at in switches else ()
        ):
            orders.setdefault(severity, []).append(at)
    if stopped := [at for at, each in switches.items() if each.severity is Severity.DISCONTINUED]:
        unnamed = any(switches[at].reason is Reason.NO_SUPPLIER for at in stopped)
        return {} if unnamed else {Severity.TIGHTENED: stopped}
    return orders


def new_record(
    part: Part,
    details: Details,
    logbook: Logbook,
    order: Severity | None = None,
    signature: Signature | None = None,
    lot_id: str = "",
    doubt: Query | None = None,
) -> Record:
    """A lot without readings, under the plans that apply to it. An `order` must be signed."""
    switches = switches_for(part, logbook, details.supplier, lot_id)
    if order is not None:
        if not (characteristics := orders_for(part, switches).get(order)):
            now = " ".join(switch_lines(part, switches)) or tr(
                "No characteristic follows a standard."
            )
            text = tr("The rules do not allow a change to {severity} now. {now}")
            raise InputError(text.format(severity=inspection_name(order), now=now), "severity")
        if signature is None:
            raise SignatureNeededError
        switches |= dict.fromkeys(characteristics, Switch(order, Reason.ORDERED_NOW))
    record = Record(
        for_lot(part, details.size, switches),
        id=lot_id or new_id(),
        background=Background(doubt=doubt),
    )
    record = logbook.informed(record, details.lot).with_details(details).reviewed()
    return record.with_switches(switches, signature if order else None) if switches else record


def new_lot(
    part: Part,
    details: Details,
    logbook: Logbook,
    order: Severity | None = None,
    signature: Signature | None = None,
    doubt: Query | None = None,
) -> Record:
    """As `new_record`, for a command, which cannot ask for what the lot lacks and so refuses it."""
    check_size_given(part.check_can_judge(), details)
    record = new_record(part, details, logbook, order, signature, doubt=doubt)
    if is_discontinued(record):
        why = " ".join(switch_lines(part, record.switches))
        raise InputError(
            sentences(why, tr("After corrective action, sign for tightened inspection.")),
            "severity",
        )
    return record


def check_size_given(part: Part, details: Details) -> None:
    """Refuse a lot without a size, if that chooses its plan."""
    if part.needs_lot_size and details.size is None:
        raise InputError(
            tr("The lot's size chooses this part's plan, so it must be given."), "lot_size"
        )


def is_by(record: Record, part: Part) -> bool:
    """Whether the record's plans are those that this part's file gave its lot."""
    with suppress(InputError):
        given = for_lot(part, record.details.size, record.switches)
        # With an old plant, the record has no machine names.
        return record.part in (given, given.for_old_plant)
    return False


def is_discontinued(record: Record) -> bool:
    """Whether the lot may not be inspected until somebody signs for that."""
    return any(each.severity is Severity.DISCONTINUED for each in record.switches.values())


def plans_by_lot_size(standard: Standard, specification: Specification) -> list[list[str]]:
    """Headings, then the table's plans for each range of lot sizes, to work a lot on paper."""
    rows = with_rows(standard).rows
    severities = [each for each in TABLED_SEVERITIES if each in severities_of(rows)]
    starts, last = (
        sorted({row.lot_min for row in rows}),
        max(rows, key=lambda row: row.lot_min).lot_max,
    )
    table = [[tr("Lot size"), *map(severity_name, severities)]]
    for low, high in zip(starts, [*(start - 1 for start in starts[1:]), last], strict=True):
        own = (
            next(row for row in rows if row.severity is each and row.covers(low))
            for each in severities
        )
        table.append(
            [
                local(f"{low:,} – {high:,}") if high else local(f"≥ {low:,}"),
                *(row_text(row, specification) for row in own),
            ]
        )
    return table


def distinct_plans(standard: Standard, specification: Specification) -> dict[str, Plan]:
    """Each plan in the table that samples some lot, under its name in `plans_by_lot_size`."""
    plans = {}
    for row in sorted(with_rows(standard).rows, key=lambda row: (row.n, -(row.m or 0))):
        size = row.lot_max or max(row.lot_min, row.total + 1)
        if size > row.total:
            # Too small a sample for two limits is refused at the bench too.
            with suppress(InputError):
                found = replace(standard, lot_size=size, severity=row.severity)
                plans[row_text(row, specification)] = looked_up(found, specification)
    return plans


def with_rows(standard: Standard) -> Standard:
    """The standard with its table's rows, which a plan of a built-in one does not carry."""
    table = table_of_standard(standard)
    return table.standard(standard.level, standard.aql, standard.lot_size, standard.severity)


def check_same_plans(record: Record, details: Details, part: Part | None, logbook: Logbook) -> None:
    """Refuse a size or a supplier that would have given a recorded lot another sample.

    `part` is the lot's plan as its file has it, if that is at hand.
    """
    same = not record.drawn or details.size == record.details.size
    if record.part.needs_lot_size and not record.is_practice:
        switches = record.switches
        if part is not None and details.supplier != record.details.supplier:
            switches = switches_for(part, logbook, details.supplier, record.id)
        other = for_lot(part, details.size, switches) if part and details.size else None
        stages = [
            [characteristic.stages for characteristic in each.characteristics]
            for each in (record.part, other)
            if each
        ]
        same &= (
            len(stages) == 2
            and stages[0] == stages[1]
            and not any(each.severity is Severity.DISCONTINUED for each in switches.values())
        )
    if not same:
        raise InputError(
            tr("That would have given this lot another sample. Void it, and begin it again.")
        )
