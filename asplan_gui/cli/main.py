"""The entry points `asplan` and `asplan-gui`."""

import os
import sys
from collections.abc import Sequence
from importlib import import_module
from pathlib import Path

from asplan_gui.cli.output import prepare_streams
from asplan_gui.cli.parser import parse_arguments
from asplan_gui.core.errors import ASPlanError
from asplan_gui.system.log import log_unexpected

_BAD_INPUT = 2
_FAILURE = 1
_INTERRUPTED = 130


def main(argv: Sequence[str] | None = None) -> int:
    """Run one command, and return its exit status."""
    prepare_streams()
    # Our matrices are small. More threads only spin, and take a core from the window.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    try:
        arguments = parse_arguments(sys.argv[1:] if argv is None else argv)
        # Each command imports only what it needs: computing ones load no Qt.
        module, function = arguments.handler.split(":")
        status = getattr(import_module(f"asplan_gui.cli.{module}"), function)(arguments)
        sys.stdout.flush()
    except ASPlanError as error:
        print(f"asplan: {error}", file=sys.stderr)
        return _BAD_INPUT
    except KeyboardInterrupt:
        return _INTERRUPTED
    except BrokenPipeError:
        # Python flushes once more on exit, and would print a traceback.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return _FAILURE
    except Exception as error:
        print(f"asplan: {log_unexpected(error)}", file=sys.stderr)
        return _FAILURE
    return int(status or 0)


def main_without_console() -> int:
    """A windowed Windows program has no streams, and libraries expect both."""
    for name in ("stdout", "stderr"):
        if getattr(sys, name) is None:
            setattr(sys, name, Path(os.devnull).open("w", encoding="utf-8"))  # noqa: SIM115
    return main()
