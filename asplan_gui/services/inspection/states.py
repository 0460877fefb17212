"""The states that the bench can be in, and what it has to tell."""

from dataclasses import dataclass
from enum import Enum, auto

from asplan_gui.records.events import Signature


class State(Enum):
    """What the bench needs next. Where several would apply, the first does."""

    WHICH_PART = auto()
    WHICH_LOT = auto()
    # An entry was not taken, so those after it could land in the wrong checks.
    WHICH_CHECK = auto()
    NO_PLAN = auto()
    REPLACING = auto()
    # Readings keep coming after the verdict, which may then be taken for theirs.
    OVERRUN = auto()
    # The lot's record has two histories, or a gap.
    UNSETTLED = auto()
    VOID = auto()
    QUERY = auto()
    LOT_NUMBER = auto()
    INSPECTOR = auto()
    LOT_SIZE = auto()
    DISCONTINUED = auto()
    MEASURING = auto()
    NEXT_SAMPLE = auto()
    DECIDED = auto()

    @property
    def asks(self) -> bool:
        """Whether somebody must answer before the lot can get its verdict."""
        questions = (State.WHICH_PART, State.WHICH_LOT, State.WHICH_CHECK, State.QUERY)
        return self in (*questions, State.UNSETTLED, State.DISCONTINUED)


@dataclass(frozen=True)
class News:
    """What came of the last act. It `needs_a_look` unless all went as the inspector expects."""

    text: str = ""
    needs_a_look: bool = False


@dataclass(frozen=True)
class Replacing:
    """The reading whose place the next one takes."""

    lot_id: str
    check: int
    index: int
    signature: Signature | None
