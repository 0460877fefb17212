"""The one kind of error that is the user's to mend."""


class InputError(ValueError):
    """Bad input. The message names the cause; `field` names the value at fault, if one is."""

    def __init__(self, message: str, field: str | None = None) -> None:
        super().__init__(message)
        self.field = field


def quoted(text: str) -> str:
    """The user's text for a message: short, on one line and free of control characters."""
    shown = "".join(c if c.isprintable() else " " for c in text[:30])
    return f'"{shown}..."' if len(text) > 30 else f'"{shown}"'
