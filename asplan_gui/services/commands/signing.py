"""Signing from the shell or the library, which need a password only once people are turned on."""

import os
from collections.abc import Callable

from asplan_gui.core.errors import InputError
from asplan_gui.records.events import Role, Signature
from asplan_gui.services.records.logbook import Logbook
from asplan_gui.services.records.people import sign

_VARIABLE = "ASPLAN_PASSWORD"
# A password is no option of a command, since other users of a computer can see those.
_MISSING = {
    True: f"this needs a password. Run it in a terminal, or set {_VARIABLE}.",
    False: f"this needs a password. Give it as password, or set {_VARIABLE}.",
}


def signed(
    signature: Signature, needed: Role, given: str | None = None, *, in_shell: bool
) -> Signature:
    """The signature, proven by the `given` password, the variable's, or one typed in a terminal."""
    with Logbook(only_reads=True) as logbook:
        return sign(logbook, signature, needed, _source(signature.person, given, in_shell))


def _source(name: str, given: str | None, in_shell: bool) -> Callable[[], str]:
    def password() -> str:
        if known := given or os.environ.get(_VARIABLE):
            return known
        if not (in_shell and os.isatty(0)):
            raise InputError(_MISSING[in_shell], "password")
        from getpass import getpass

        return getpass(f"Password of {name}: ")

    return password
