"""Undo and redo, over a series of states."""

from typing import Generic, TypeVar

T = TypeVar("T")
_MOST_STEPS = 500


class UndoHistory(Generic[T]):
    """Changes in a row from one source, such as a field or a drag, are one step."""

    def __init__(self, first: T) -> None:
        self.present = first
        self._past: list[T] = []
        self._future: list[T] = []
        self._source: object = None

    @property
    def can_undo(self) -> bool:
        return bool(self._past)

    @property
    def can_redo(self) -> bool:
        return bool(self._future)

    def note(self, state: T, source: object = None) -> None:
        """Make this the present state. A change with no source is always a step of its own."""
        if state == self.present:
            return
        if source is None or source != self._source:
            self._past = [*self._past[1 - _MOST_STEPS :], self.present]
        self.present, self._future, self._source = state, [], source

    def end_step(self) -> None:
        """The next change is a new step, whatever its source."""
        self._source = None

    def step(self, *, back: bool) -> T:
        """Undo or redo, if there is such a step, and return the present state."""
        source, target = (self._past, self._future) if back else (self._future, self._past)
        if source:
            target.append(self.present)
            self.present = source.pop()
        self.end_step()
        return self.present
