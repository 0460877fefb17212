"""Signing with a password, and changing the register. `Register.check` is the rule itself."""

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace

from msgspec.structs import replace as changed

from asplan_gui.core.errors import InputError
from asplan_gui.core.model.part import name_key
from asplan_gui.core.model.specification import check_text
from asplan_gui.records.events import Role, Signature
from asplan_gui.records.register import Named, Person, Register, unlisted
from asplan_gui.services.records import syncing
from asplan_gui.services.records.logbook import Logbook
from asplan_gui.services.records.passwords import hashed, is_password
from asplan_gui.system.errors import StorageError
from asplan_gui.text.language import tr, trn


def are_people_on(logbook: Logbook) -> bool:
    """For what to ask of a person. False if the records are unusable, and so take no signature."""
    with suppress(StorageError):
        return logbook.register().has_people
    return False


def sign(
    logbook: Logbook, signature: Signature, needed: Role, password: Callable[[], str]
) -> Signature:
    """The signature with its person's own name and proven role. Slow on purpose.

    While people are off, it is returned as it is, and no password is asked for.
    """
    if not (register := logbook.register()).has_people:
        return signature
    if (person := register.person(signature.person)) is None:
        raise unlisted(signature.person)
    if not person.role.covers(needed):
        text = tr("{name} may not sign for this. Ask a supervisor or an engineer.")
        if needed is Role.ENGINEER:
            text = tr("{name} may not sign for this. Ask an engineer.")
        raise InputError(text.format(name=person.name), "by")
    typed = password()
    if seconds := logbook.count_guess(person.key):
        text = trn(
            "Several wrong passwords were given for {name}. Try again in {count} second.",
            "Several wrong passwords were given for {name}. Try again in {count} seconds.",
            "count",
        )
        raise InputError(text.format(name=person.name, count=math.ceil(seconds)), "password")
    if not is_password(typed, person.password):
        text = tr("That is not the password of {name}.")
        raise InputError(text.format(name=person.name), "password")
    logbook.forget_guesses(person.key)
    return replace(signature, person=person.name, role=person.role)


def turn_people_on(logbook: Logbook, engineer: Person, password: str) -> Signature:
    """Add the first engineer, and return their signature for adding the others."""
    with _register_of_the_plant(logbook) as register:
        # Another station may just have turned them on.
        register.check(None, Role.ENGINEER)
        _store(logbook, register, changed(engineer, password=hashed(password)), engineer.name)
    return Signature(engineer.name, "first engineer", Role.ENGINEER)


def add_person(logbook: Logbook, person: Person, password: str, signature: Signature) -> None:
    """Add somebody new. Only an inspector may have a blank password."""
    with _register_of_the_plant(logbook) as register:
        register.check(signature, Role.ENGINEER)
        if any(each.key == person.key for each in register.every(Person)):
            text = tr("{name} is on the list already. Edit or enable that person.")
            raise InputError(text.format(name=person.name), "name")
        kept = hashed(password) if password else ""
        _store(logbook, register, changed(person, password=kept), signature.person)


def change_person(logbook: Logbook, person: Person, password: str, signature: Signature) -> None:
    """Change somebody. A blank password keeps theirs. Anybody may sign for their own new one."""
    with _register_of_the_plant(logbook) as register:
        (old,) = (each for each in register.every(Person) if each.key == person.key)
        person = changed(person, password=old.password)
        is_own = person == old and name_key(signature.person) == person.key
        register.check(signature, Role.SUPERVISOR if is_own else Role.ENGINEER)
        kept = hashed(password) if password else old.password
        _store(logbook, register, changed(person, password=kept), signature.person)


def turn_people_off(logbook: Logbook, signature: Signature) -> None:
    """Disable everybody, after which any typed name may inspect and sign again."""
    with _register_of_the_plant(logbook) as register:
        register.check(signature, Role.ENGINEER)
        people = [changed(each, is_active=False) for each in register.active(Person)]
        logbook.add_to_register(people, signature.person)


def set_up(logbook: Logbook, entries: Sequence[Named], signature: Signature | None) -> None:
    """Change gauges, own details or the letterhead. They reach any plant with the next sync."""
    assert not any(isinstance(each, Person) for each in entries), "people have stricter rules"
    logbook.register().check(signature, Role.SUPERVISOR)
    logbook.add_to_register(entries, signature.person if signature else "")


@contextmanager
def _register_of_the_plant(logbook: Logbook) -> Iterator[Register]:
    """Any plant must be within reach, so that no station comes to have people of its own."""
    if is_shared := bool(syncing.plant_of(logbook)):
        syncing.sync_to_issue(logbook, needs_register=True)
    yield logbook.register()
    if is_shared:
        # The change is stored, and otherwise goes with the next sync.
        with suppress(StorageError):
            syncing.sync(logbook)


def _store(logbook: Logbook, register: Register, person: Person, by: str) -> None:
    check_text(person.badge, "badge")
    others = [each for each in register.active(Person) if each.key != person.key]
    if not any(each.is_active and each.role is Role.ENGINEER for each in (person, *others)):
        raise InputError(tr("At least one engineer is needed, who can change the list."), "role")
    if person.is_active and person.role is not Role.INSPECTOR and not person.password:
        raise InputError(tr("A supervisor or an engineer needs a password."), "password")
    ours = {person.key, name_key(person.badge)} - {""} if person.is_active else set()
    for other in (each for each in others if ours & {each.key, name_key(each.badge)}):
        text = tr("That name or badge belongs to {name} already.")
        raise InputError(text.format(name=other.name), "badge")
    logbook.add_to_register([person], by)
