"""Python's collector, for work that makes very many objects and no garbage cycles."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager

_OBJECTS_BETWEEN_COLLECTIONS = 100_000


@contextmanager
def collecting_seldom() -> Iterator[None]:
    """Looking for cycles would take a fifth of such work's time.

    The window collects by itself, and is left alone. Where blocks overlap, the first one decides.
    """
    usual = gc.get_threshold()
    is_ours = gc.isenabled() and usual[0] < _OBJECTS_BETWEEN_COLLECTIONS
    if is_ours:
        gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    try:
        yield
    finally:
        if is_ours:
            gc.set_threshold(*usual)
