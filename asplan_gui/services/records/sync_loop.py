"""Syncing again and again, on a thread that nobody has to wait for."""

import threading
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass

from asplan_gui.core import progress
from asplan_gui.core.errors import ASPlanError
from asplan_gui.records.errors import SendingError
from asplan_gui.services.records import syncing
from asplan_gui.services.records.logbook import Logbook
from asplan_gui.system.log import failure_text
from asplan_gui.text.language import tr

_SECONDS_BETWEEN, _LEAST_SECONDS_BETWEEN = 10.0, 0.5
# A server that does not answer must not keep the window from closing.
_SECONDS_TO_STOP = 1.0


@dataclass(frozen=True)
class SyncNews:
    """`problem` is why the last sync failed, or what it left out."""

    text: str
    problem: str = ""
    may_have_fetched: bool = False


class SyncLoop:
    """`tell` is called on the loop's own thread, and never once `stop` has been."""

    def __init__(self, logbook: Logbook, url: str, tell: Callable[[SyncNews], None]) -> None:
        self._logbook, self._url, self._tell = logbook, url, tell
        self._due, self._stopping = threading.Event(), threading.Event()
        self._problem, self._percent, self._has_fetched = "", 0, False
        self._thread = threading.Thread(target=self._run, name="sync", daemon=True)
        self._thread.start()

    def nudge(self) -> None:
        """Sync soon, since there may be something to send."""
        self._due.set()

    def stop(self) -> None:
        """Stop the loop, waiting only briefly, since a sync that is cut off is harmless."""
        self._stopping.set()
        self._due.set()
        self._thread.join(_SECONDS_TO_STOP)

    def _run(self) -> None:
        with suppress(progress.Cancelled), progress.watched_by(self._watch):
            while True:
                self._due.clear()
                self._say()
                self._say(may_have_fetched=self._sync())
                self._stopping.wait(_LEAST_SECONDS_BETWEEN)
                self._due.wait(_SECONDS_BETWEEN)

    def _sync(self) -> bool:
        self._percent, self._has_fetched = 0, False
        try:
            with progress.part(0, 1):
                result = syncing.sync(self._logbook, self._url)
        except Exception as error:
            self._problem = failure_text(error)
            return self._has_fetched or isinstance(error, SendingError)
        self._problem = " ".join(result.warnings)
        return bool(result.fetched or result.plans)

    def _watch(self, share: float) -> None:
        if self._stopping.is_set():
            raise progress.Cancelled
        self._has_fetched |= share > 0
        if self._percent < (percent := int(100 * share)) < 100:
            self._percent = percent
            self._tell(SyncNews(tr("Fetching the plant's records: {share}%").format(share=percent)))

    def _say(self, may_have_fetched: bool = False) -> None:
        text = ""
        with suppress(ASPlanError):
            text = syncing.state_text(self._logbook)
        progress.checkpoint()
        self._tell(SyncNews(text, self._problem, may_have_fetched))
