"""The register as a person reads and types it."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from datetime import date
from typing import NamedTuple

from msgspec.structs import replace as changed

from asplan_gui.core.errors import InputError
from asplan_gui.core.model.part import name_key
from asplan_gui.records.details import FIRST_FIELDS, LATER_FIELDS, detail_name
from asplan_gui.records.events import Role
from asplan_gui.records.register import Company, Gauge, Named, OwnDetail, Person, Register
from asplan_gui.services.records.history import local_time
from asplan_gui.text.figures import quoted
from asplan_gui.text.language import tr, trc

# They share one row at the bench.
MOST_OWN_DETAILS, _LONGEST_NAME = 6, 30
# A last word that has a date's form, in whatever order, or a month and a year.
_DATED = re.compile(r"(.*?)[\s,;]+(\d{1,4}[-./]\d{1,2}[-./]\d{1,4}|\d{4}-\d\d|\d\d?[./]\d{4})")
_NO_NAME = r"[,;]|\d{4}-\d\d-\d\d|\d\d?[./]\d\d?[./]\d{4}|\s\d\d?,? (\w+\.? )?20\d\d$"


def role_name(role: Role) -> str:
    """The role in one word."""
    return {
        Role.INSPECTOR: trc("role", "Inspector"),
        Role.SUPERVISOR: trc("role", "Supervisor"),
        Role.ENGINEER: trc("role", "Engineer"),
    }[role]


def person_cells(person: Person) -> list[str]:
    """The name, the badge, the role and whether the person is disabled."""
    state = trc("person", "Active") if person.is_active else trc("person", "Disabled")
    return [person.name, person.badge, role_name(person.role), state]


def people_history(register: Register) -> list[list[str]]:
    """Headings, and then every change to a person, the latest first."""
    rows, passwords = [], dict[str, str]()
    for entry, at, by, station in register.changes:
        if isinstance(entry, Person):
            is_new = entry.password != passwords.get(entry.key, "")
            passwords[entry.key] = entry.password
            rows.append([local_time(at), by, station, *person_cells(entry), tr("new") * is_new])
    headings = [tr("When"), tr("By"), tr("Station"), tr("Name"), tr("Badge"), tr("Role")]
    return [[*headings, tr("Status"), tr("Password")], *reversed(rows)]


class Lists(NamedTuple):
    """The letterhead, and the gauges and own details with a line for each."""

    company: str
    logo: bytes
    gauges: str
    details: str


def lists_in(register: Register) -> Lists:
    """The lists as they are now."""
    company = register.company or Company("")
    gauges = (f"{each.name} {each.due or ''}".strip() for each in register.active(Gauge))
    details = (each.name for each in register.active(OwnDetail))
    return Lists(company.name, company.logo, "\n".join(gauges), "\n".join(details))


def changes_to(register: Register, lists: Lists) -> list[Named]:
    """The entries that make the register say this. Raises `InputError` for a line that is wrong."""
    company = Company(lists.company.strip(), logo=lists.logo)
    details = list(map(_own_detail, _lines(lists.details)))
    if len(details) > MOST_OWN_DETAILS:
        text = tr("The bench has room for {most} of your own details.")
        raise InputError(text.format(most=MOST_OWN_DETAILS))
    return [
        *[company] * (company != (register.company or Company(""))),
        *_differences(register.active(Gauge), list(map(_gauge, _lines(lists.gauges)))),
        *_differences(register.active(OwnDetail), details),
    ]


def _lines(text: str) -> list[str]:
    return [" ".join(line.split()) for line in text.splitlines() if line.strip()]


def _differences(old: Sequence[Named], new: Sequence[Named]) -> Iterator[Named]:
    counts = Counter(each.key for each in new)
    for each in (each for each in new if counts[each.key] > 1):
        raise InputError(tr("{name} is listed twice.").format(name=quoted(each.name)))
    yield from (each for each in new if each not in old)
    yield from (changed(each, is_active=False) for each in old if each.key not in counts)


def _gauge(line: str) -> Gauge:
    name, day = found.groups() if (found := _DATED.fullmatch(line)) else (line, "")
    # A date in any other place or form would become part of the name, and never be checked.
    if re.search(_NO_NAME, name):
        text = tr(
            "{line}: a gauge's name has no comma or semicolon, and its date comes last, as in "
            "CAL-12 2027-03-31."
        )
        raise InputError(text.format(line=quoted(line)))
    try:
        return Gauge(name, due=date.fromisoformat(day) if day else None)
    except InputError:
        raise
    except ValueError:
        text = tr("{day} is not a date as year-month-day. Write it as 2027-03-31.")
        raise InputError(text.format(day=quoted(day))) from None


def _own_detail(name: str) -> OwnDetail:
    if name_key(name) in (name_key(detail_name(each)) for each in (*FIRST_FIELDS, *LATER_FIELDS)):
        raise InputError(tr("Every lot has the detail {name} already.").format(name=quoted(name)))
    if "=" in name or len(name) > _LONGEST_NAME:
        text = tr("{name}: a detail's name has at most {most} characters, and no equals sign.")
        raise InputError(text.format(name=quoted(name), most=_LONGEST_NAME))
    return OwnDetail(name)
