"""Where the plant's database is, in libpq's forms. No message from here repeats a password."""

import re

from asplan_gui.core.errors import InputError
from asplan_gui.text.language import tr

SECRETS = ("password", "sslpassword")


def settings_in(url: str) -> dict[str, str]:
    """The keywords of a URL or of a connection string."""
    from psycopg import Error
    from psycopg.conninfo import conninfo_to_dict

    message = tr(
        "That is no PostgreSQL address. Write it as postgresql://USER@HOST/DATABASE, "
        "with %40 for an @ and %2F for a / inside a name."
    )
    try:
        settings = {key: str(value) for key, value in conninfo_to_dict(url.strip()).items()}
    except (Error, ValueError):
        # libpq quotes the text that it could not read.
        raise InputError(message) from None
    # A password with a bare @ or / ends up in these, which libpq's errors would then name.
    stray = "@" in settings.get("host", "")[1:] + settings.get("dbname", "")
    stray |= bool(re.search("[:;=]", settings.get("user", "")))
    stray |= any(re.search("(?i)(password|pwd) *=", value) for value in settings.values())
    if not settings or stray or not re.fullmatch("[0-9,]*", settings.get("port", "")):
        raise InputError(message)
    return settings


def to_keep(url: str) -> str:
    """The address to store. Raises `InputError` if it contains a password."""
    if any(key in SECRETS for key in settings_in(url)):
        raise InputError(
            tr(
                "ASPlan stores no password. Leave it out of the address, and put it in libpq's "
                "password file: ~/.pgpass, or %APPDATA%\\postgresql\\pgpass.conf on Windows."
            )
        )
    return url.strip()
