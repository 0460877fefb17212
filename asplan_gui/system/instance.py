"""One window for each user. A second start hands its plan file to the first, and ends."""

import os
import sys
import time
import uuid
from contextlib import suppress
from pathlib import Path
from typing import BinaryIO

from asplan_gui.system.disk import write_atomically
from asplan_gui.system.errors import StorageError
from asplan_gui.text.language import tr

_PATIENCE_SECONDS = 20
_POLL_SECONDS = 0.05


class Instance:
    """The single-window lock.

    The system frees it when its process ends, whatever the file holds.
    """

    def __init__(self, folder: Path) -> None:
        self._folder, self.inbox = folder, folder / "inbox"
        self._held: BinaryIO | None = None

    def claim_or_hand_over(self, plan: Path | None, patience: float = _PATIENCE_SECONDS) -> bool:
        """True if this process is to open the window, and False once another has taken over."""
        if self.claim():
            return True
        request = self.inbox / f"{time.time_ns()}-{uuid.uuid4().hex}.open"
        write_atomically(request, os.fsencode(plan.absolute()) if plan else b"")
        deadline = time.monotonic() + patience
        try:
            while request.exists():
                # The other process may have been exiting.
                if self.claim():
                    return True
                if time.monotonic() > deadline:
                    raise StorageError(
                        tr("ASPlan is already running, but does not answer. End it, and try again.")
                    )
                time.sleep(_POLL_SECONDS)
        finally:
            with suppress(OSError):
                request.unlink()
        return False

    def take_requests(self) -> list[Path | None]:
        """The plans that later starts have asked for. None asks only to see the window."""
        plans: list[Path | None] = []
        for request in sorted(self.inbox.glob("*.open")):
            with suppress(OSError):
                name = request.read_bytes()
                request.unlink()
                plans.append(Path(os.fsdecode(name)) if name else None)
        return plans

    def release(self) -> None:
        """Let another process open a window."""
        if self._held is not None:
            self._held.close()
            self._held = None

    def claim(self) -> bool:
        """Try to take the lock. False if another process has a window open."""
        try:
            self.inbox.mkdir(parents=True, exist_ok=True)
            file = (self._folder / "window.lock").open("ab")
        except OSError:
            # A folder that cannot hold a lock must not block the start. The records will say why.
            return True
        if not _lock(file):
            file.close()
            return False
        self._held = file
        for request in self.inbox.glob("*.open"):
            # Left by a start that was killed. A fresh one is from a start that raced this one.
            with suppress(OSError):
                if abs(time.time() - request.stat().st_mtime) > _PATIENCE_SECONDS:
                    request.unlink()
        return True


def _lock(file: BinaryIO) -> bool:
    """False only if another process has the lock."""
    try:
        if sys.platform == "win32":
            import msvcrt

            file.seek(0)
            msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK, 1)
        else:
            import fcntl

            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError as error:
        return not isinstance(error, BlockingIOError | PermissionError)
    return True
