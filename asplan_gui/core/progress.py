"""How long work reports to its caller, and how the caller stops it."""

from collections.abc import Callable

# Called often, with the share of the work that is done. It cancels the work by raising.
Progress = Callable[[float], None]


def unreported(share: float) -> None:
    """For callers that neither show progress nor cancel."""


def part_of(progress: Progress, start: float, stop: float) -> Progress:
    """The progress of a step that takes the whole from `start` to `stop`."""
    return lambda share: progress(start + (stop - start) * share)
