"""A failure of the disk, which is no fault of the input."""

from asplan_gui.core.errors import ASPlanError


class StorageError(ASPlanError):
    """A file or the records cannot be used just now. Nothing has been half done."""

    def __init__(self, message: str, *, damaged: bool = False) -> None:
        super().__init__(message)
        self.damaged = damaged
