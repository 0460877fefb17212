"""What the bench keeps between starts, apart from the records so that it outlives their failure."""

from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from enum import StrEnum
from pathlib import Path

import msgspec

from asplan_gui.core.errors import InputError
from asplan_gui.core.model.specification import FIRST_REVISION
from asplan_gui.files.disk import read_bytes, write_atomically
from asplan_gui.files.errors import StorageError
from asplan_gui.text.language import tr

_VERSION = 1
_MAX_BYTES = 100_000_000


class Why(StrEnum):
    """Why an entry waits. The values are stored."""

    NOT_A_READING = "not_a_reading"
    MAYBE_NAME = "maybe_name"
    MAYBE_ITEM_NUMBER = "maybe_item_number"
    MAYBE_READING = "maybe_reading"
    BESIDE_TEXT = "beside_text"
    IN_PIECES = "in_pieces"
    UNFINISHED = "unfinished"
    ELSEWHERE = "elsewhere"
    BAD_DETAIL = "bad_detail"
    NO_PLAN = "no_plan"
    NO_NUMBER = "no_number"
    NO_NAME = "no_name"
    LOT_CLOSED = "lot_closed"
    VERDICT_HELD = "verdict_held"
    NOT_STORED = "not_stored"
    EARLIER = "earlier"
    NOT_STEADY_OR_NET = "not_steady_or_net"
    GAUGE_FAULT = "gauge_fault"
    OTHER_UNIT = "other_unit"
    WRONG_UNIT = "wrong_unit"
    OTHER_CHANNEL = "other_channel"
    NOT_POSITIVE = "not_positive"
    NO_SIZE = "no_size"
    MAYBE_SIZE = "maybe_size"
    DISCONTINUED = "discontinued"
    OTHER_CHECK = "other_check"
    NOT_A_COUNT = "not_a_count"
    MAYBE_COUNT = "maybe_count"
    ASKED_BEFORE = "asked_before"
    ANOTHER_LOT = "another_lot"
    SEVERAL_PLANS = "several_plans"
    # Behind a question, and entered once that is answered.
    QUEUED = "queued"

    @property
    def asks(self) -> bool:
        """Whether the entry puts in doubt which lot or part all that follows is of."""
        return self in (Why.ANOTHER_LOT, Why.SEVERAL_PLANS)

    @property
    def holds_verdict(self) -> bool:
        """Whether the entry may have been an item of its lot, or said whose lot that is."""
        return self in (
            Why.NOT_A_READING,
            Why.MAYBE_NAME,
            Why.MAYBE_ITEM_NUMBER,
            Why.MAYBE_READING,
            Why.BESIDE_TEXT,
            Why.IN_PIECES,
            Why.UNFINISHED,
            Why.ELSEWHERE,
            Why.GAUGE_FAULT,
            Why.OTHER_UNIT,
            Why.WRONG_UNIT,
            Why.OTHER_CHANNEL,
            Why.NOT_POSITIVE,
            Why.OTHER_CHECK,
            Why.NOT_A_COUNT,
            Why.MAYBE_COUNT,
            Why.ASKED_BEFORE,
        )


@dataclass(frozen=True)
class Waiting:
    """An entry that is in no lot. `id` will be its event's, and `lot_id` is the lot it came for."""

    id: str
    text: str
    why: Why
    lot_id: str = ""
    ends_line: bool = True


@dataclass(frozen=True)
class PlanListing:
    """A plan file, by the names that an inspector knows it by. Equal plans have equal digests."""

    path: str
    part: str
    characteristic: str = ""
    revision: str = FIRST_REVISION
    digest: str = ""


@dataclass(frozen=True)
class BenchMemory:
    """`lot`, `size` and `note` are those of a lot that has no record yet."""

    version: int = _VERSION
    plan: str = ""
    lot_id: str = ""
    lot: str = ""
    inspector: str = ""
    supplier: str = ""
    size: int | None = None
    note: str = ""
    waiting: tuple[Waiting, ...] = ()
    recent: tuple[PlanListing, ...] = ()
    folder: str = ""
    in_folder: tuple[PlanListing, ...] = ()
    by_check: bool = False
    asks_serials: bool = False


def load_memory(path: Path) -> BenchMemory | None:
    """None if there is no file. One that cannot be read is kept under another name."""
    if not path.exists():
        return None
    with suppress(InputError, ValueError):
        memory = msgspec.json.decode(read_bytes(path, _MAX_BYTES), type=BenchMemory)
        if memory.version == _VERSION:
            return memory
    aside = path.with_stem(f"{path.stem}-unread-{datetime.now():%Y%m%d-%H%M%S}")
    with suppress(OSError):
        path.rename(aside)
    message = tr("The list of waiting entries could not be read. Look for them in {path}.")
    raise StorageError(message.format(path=aside if aside.exists() else path))


def save_memory(memory: BenchMemory, path: Path) -> None:
    """Atomically, and onto the disk itself."""
    # If the folder cannot be made, the write says why.
    with suppress(OSError):
        path.parent.mkdir(parents=True, exist_ok=True)
    write_atomically(path, msgspec.json.encode(memory))
