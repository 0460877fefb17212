"""The log of unexpected errors."""

import logging
from logging.handlers import RotatingFileHandler

from asplan_gui import __version__
from asplan_gui.core.errors import ASPlanError
from asplan_gui.system.locations import data_folder
from asplan_gui.text.language import sentences, tr


def failure_text(error: Exception) -> str:
    """What to tell the user: ASPlan's own message, or else where the error has been logged."""
    return str(error) if isinstance(error, ASPlanError) else log_unexpected(error)


def log_unexpected(error: BaseException) -> str:
    """Write the traceback to the log, and return what to tell the user."""
    path = data_folder() / "asplan.log"
    summary = tr("Unexpected error: {kind}: {error}.").format(
        kind=type(error).__name__, error=error
    )
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        handler = RotatingFileHandler(path, maxBytes=1_000_000, backupCount=1, encoding="utf-8")
    except OSError as failure:
        where = tr("The log {path} could not be written: {cause}.")
        return f"{summary} {where.format(path=path, cause=failure.strerror)}"
    handler.setFormatter(logging.Formatter(f"%(asctime)s ASPlan {__version__} %(message)s"))
    details = (type(error), error, error.__traceback__)
    handler.handle(logging.makeLogRecord({"msg": "Unexpected error", "exc_info": details}))
    handler.close()
    return sentences(summary, tr("The details are in {path}.").format(path=path))
