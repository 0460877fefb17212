"""What the tape holds. These classes are stored as JSON, so their names and fields are a format."""

from decimal import Decimal
from enum import StrEnum, auto

from msgspec import Struct

from asplan_gui.core.inspection.levels import Level
from asplan_gui.records.details import Details
from asplan_gui.records.events import Signature

# What a person can vouch for, besides a result: the plan, the lot's number, and that a lot which
# was to be skipped is being inspected.
THE_PLAN, THE_NUMBER, THE_INSPECTION = "plan", "number", "inspection"
# Which of a label's separate bar codes have come.
LOT_CODE, PART_CODE = "1T", "P"


class QueryCause(StrEnum):
    """Why an entry holds its lot."""

    # Found on arrival.
    GARBLED = auto()
    TEXT = auto()
    GAUGE_FAULT = auto()
    UNFINISHED = auto()
    MAYBE_READING = auto()
    MAYBE_LOT = auto()
    MAYBE_NAME = auto()
    MAYBE_SIZE = auto()
    STRAY_LABEL = auto()
    TWO_LABELS = auto()
    SERIAL_TWICE = auto()
    EARLIER = auto()
    FILE = auto()
    LABEL_UNCLEAR = auto()
    CODE_ALONE = auto()
    BEYOND_SAMPLE = auto()
    # Found when the result is given its place.
    OTHER_UNIT = auto()
    WRONG_UNIT = auto()
    OTHER_GAUGE = auto()
    NOT_POSITIVE = auto()
    NOT_A_COUNT = auto()
    NO_MARKS = auto()
    SHIFTED = auto()
    # Added by a later entry.
    TEXT_BESIDE = auto()
    NO_READING = auto()
    AGAIN = auto()
    # Found by looking at the whole lot.
    REPEATED = auto()
    CUT_SHORT = auto()
    SURPLUS = auto()
    SHORT = auto()
    LOT_BEFORE = auto()
    NAMED_LATE = auto()
    SKIPPED = auto()
    # One of the core's queries about a value, a sample or the plan.
    VALUE = auto()


class Result(Struct, frozen=True, omit_defaults=True):
    """A reading, a count, a mark, or unreadable text that may have been one of them.

    `value` is in the gauge's own `unit`, and is 1 for a fail mark. `number` is the number of the
    entry that brought the result, and orders a lot's results. `column` is the one that the
    inspector had selected, if any. A result from a file or from the records `is_fixed` in that
    column, and covers `items` items. It `is_spare` if the sample had no need of it even then. A gap
    keeps the `signature` of the repair that opened it. `file` is the path of a watched file that
    could not be taken unasked, and its `note` then says why. `codes` are its failed items' defect
    codes. A label in question has the `readings` that it could have, as details.
    """

    id: str
    text: str
    value: Decimal | None = None
    number: int = 0
    at: float = 0
    cause: QueryCause | None = None
    unit: str = ""
    channel: str = ""
    is_gauge_line: bool = False
    has_fixed_digits: bool = False
    is_mark: bool = False
    serial: str = ""
    column: int | None = None
    by_column: bool = False
    is_fixed: bool = False
    items: int = 1
    is_converted: bool = False
    is_suggested: bool = False
    is_spare: bool = False
    note: str = ""
    signature: Signature | None = None
    file: str = ""
    codes: tuple[str, ...] = ()
    readings: tuple[dict[str, str | int], ...] = ()


class TakenFile(Struct, frozen=True, array_like=True):
    """A watched file as it was when it went to the lot with the id `lot`, or was passed over."""

    path: str
    size: int = 0
    modified: int = 0
    digest: str = ""
    lot: str = ""


class _Step(Struct, frozen=True, omit_defaults=True, tag=True):
    """One change to the lot with the id `lot`."""

    lot: str


class Note(_Step, frozen=True):
    """Changes nothing: a tare, a unit, a name scanned again. A `final` one cannot be undone."""

    final: bool = False


class Boundary(_Step, frozen=True):
    """A label switched from this lot to `other` (if it `leaves`), or from `other` to this lot.

    The lot that was left had a surplus or an unfinished sample.
    """

    other: str
    leaves: bool


class PlanFile(_Step, frozen=True):
    """The lot is inspected by the plan file at this path."""

    path: str


class Detail(_Step, frozen=True):
    """Sets one field of the lot's `Details`. A lot number `is_scanned` unless a person gave it."""

    name: str
    value: str | int | None
    is_scanned: bool = False


class Serial(_Step, frozen=True):
    """Names the item whose result comes next."""

    text: str


class Add(_Step, frozen=True):
    """Adds results. Those that a person `moved` from another lot are merged in order of arrival."""

    results: tuple[Result, ...]
    moved: bool = False


class Remove(_Step, frozen=True):
    """Takes results out. Later ones move up, unless they are to `stay` in their columns."""

    ids: tuple[str, ...]
    stay: bool = False


class Insert(_Step, frozen=True):
    """Opens a gap for the next result, before the one with this id or else at the end."""

    before: str
    is_mark: bool = False


class Replace(_Step, frozen=True):
    """Puts another result in the place of the one with this id."""

    id: str
    result: Result


class Vouch(_Step, frozen=True):
    """A person's answer that `ids` are right in spite of the query, or that a `level` is."""

    ids: tuple[str, ...]
    cause: QueryCause
    level: tuple[int, Level] | None = None


class Copy(_Step, frozen=True):
    """The lot as its record has it, where that was changed elsewhere.

    It takes the place of all entries up to the number `after`. `event` is the record's last.
    """

    after: int
    event: str
    details: Details
    results: tuple[Result, ...]
    answers: tuple[Vouch, ...]


class Undo(_Step, frozen=True):
    """The entry of this number no longer counts."""

    number: int


Step = Note | Boundary | PlanFile | Detail | Serial | Add | Remove | Insert | Replace | Vouch | Copy
AnyStep = Step | Undo


class Entry(Struct, frozen=True, omit_defaults=True):
    """One line of the tape: what arrived or what a person did, and what that means for each lot.

    `before` and `shown` are the lots on show before and after it. `unsettled` are the lots that the
    records may not have whole, which a restart looks at again. `files` are stored with the entry,
    so that no crash can come between taking a file and noting that it was taken.
    """

    id: str
    number: int
    at: float
    text: str
    steps: tuple[AnyStep, ...]
    before: str
    shown: str
    person: str = ""
    signature: Signature | None = None
    unsettled: tuple[str, ...] = ()
    files: tuple[TakenFile, ...] = ()

    @property
    def lots(self) -> tuple[str, ...]:
        """The ids of the lots that the entry affects."""
        return tuple(dict.fromkeys([*(step.lot for step in self.steps), self.shown]))
