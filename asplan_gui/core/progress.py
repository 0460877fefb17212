"""Progress reports and cancellation for long computations.

The watcher is ambient, so that the deepest loops can be cancelled without every function between
passing it down.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass


class Cancelled(BaseException):
    """What a watcher raises. It is no error, so `except Exception` must not stop it."""


@dataclass
class _Span:
    watcher: Callable[[float], None]
    start: float
    stop: float
    done: float


_span: ContextVar[_Span | None] = ContextVar("span", default=None)


@contextmanager
def _within(span: _Span | None) -> Iterator[None]:
    token = _span.set(span)
    try:
        yield
    finally:
        _span.reset(token)


@contextmanager
def watched_by(watcher: Callable[[float], None]) -> Iterator[None]:
    """`watcher` is often told what share of the work is done. It may raise `Cancelled`."""
    with _within(_Span(watcher, 0.0, 1.0, 0.0)):
        yield


@contextmanager
def part(start: float, stop: float) -> Iterator[None]:
    """Count the enclosed work as the span from `start` to `stop` of the enclosing progress."""
    inner = None
    if (outer := _span.get()) is not None:
        low, high = (outer.start + (outer.stop - outer.start) * share for share in (start, stop))
        inner = _Span(outer.watcher, low, high, low)
    with _within(inner):
        yield
    if outer is not None and inner is not None:
        outer.done = inner.stop


def report(share: float) -> None:
    """Say what share of the innermost part is done. The watcher may cancel."""
    if (span := _span.get()) is not None:
        span.done = span.start + (span.stop - span.start) * share
        span.watcher(span.done)


def checkpoint() -> None:
    """Let the watcher cancel, with no news of progress."""
    if (span := _span.get()) is not None:
        span.watcher(span.done)
