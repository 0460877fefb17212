"""Errors specific to the records."""

from asplan_gui.system.errors import StorageError
from asplan_gui.text.language import tr


class ConflictError(StorageError):
    """The lot has gained events since it was loaded."""

    def __init__(self) -> None:
        super().__init__(
            tr("Another copy of ASPlan has changed this lot. It is now shown as that copy left it.")
        )


class SendingError(StorageError):
    """The plant's database answered, but did not take this station's records."""
