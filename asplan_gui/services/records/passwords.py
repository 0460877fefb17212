"""Passwords, of which only a salted slow hash is ever stored."""

import hashlib
import hmac
import secrets

from asplan_gui.core.errors import InputError
from asplan_gui.text.language import tr

# scrypt's n, r and p: 32 MB and some tenths of a second for each guess.
_COST = (2**15, 8, 3)
_MOST_MEMORY = 2**27
_LEAST_LENGTH = 6


def hashed(password: str) -> str:
    """The salted scrypt hash to store for a password. Slow on purpose."""
    if len(password) < _LEAST_LENGTH:
        message = tr("The password needs at least {least} characters.")
        raise InputError(message.format(least=_LEAST_LENGTH))
    salt = secrets.token_bytes(16)
    return "$".join(["scrypt", *map(str, _COST), salt.hex(), _digest(password, salt, *_COST).hex()])


def is_password(password: str, kept: str) -> bool:
    """Whether `kept` was made from this password. Damaged text matches none."""
    try:
        _, n, r, p, salt, digest = kept.split("$")
        found = _digest(password, bytes.fromhex(salt), int(n), int(r), int(p))
        return hmac.compare_digest(found, bytes.fromhex(digest))
    except (ValueError, TypeError):
        return False


def _digest(password: str, salt: bytes, n: int, r: int, p: int) -> bytes:
    return hashlib.scrypt(password.encode(), salt=salt, n=n, r=r, p=p, maxmem=_MOST_MEMORY)
