"""Failures that a user can mend. The core names them by code, and `text.faults` words them."""

from collections.abc import Callable, Mapping
from enum import Enum, auto


class ASPlanError(Exception):
    """An expected failure, whose message names the cause."""


class InputError(ASPlanError, ValueError):
    """Bad input. `field` names the value at fault, if one is."""

    def __init__(self, message: str, field: str | None = None) -> None:
        super().__init__(message)
        self.field = field


class Fault(Enum):
    """Why the core refuses a value or a request."""

    NO_NUMBER = auto()
    NOT_A_NUMBER = auto()
    THOUSANDS_SEPARATOR = auto()
    NOT_FINITE = auto()
    NUMBER_OUT_OF_RANGE = auto()
    TOO_MANY_DIGITS = auto()
    NO_COUNT = auto()
    NOT_A_COUNT = auto()
    TEXT_TOO_LONG = auto()
    TEXT_NOT_ONE_LINE = auto()

    SIGMA_NOT_POSITIVE = auto()
    LIMITS_REVERSED = auto()
    NOT_A_TOLERANCE = auto()
    RANGE_REVERSED = auto()
    LIMIT_NOT_POSITIVE = auto()
    ZERO_BOUNDED_HAS_LOWER_LIMIT = auto()
    ZERO_BOUNDED_LIMIT_NOT_POSITIVE = auto()
    NOT_FOR_ZERO_BOUNDED = auto()
    ZERO_BOUNDED_TOO_LARGE = auto()
    ZERO_BOUNDED_STAGES = auto()
    RISK_TOO_SMALL_TO_SIMULATE = auto()
    CORRECTION = auto()
    READING_NOT_POSITIVE = auto()
    GAUGE_RATIO_OUT_OF_RANGE = auto()
    GAUGE_TOO_NOISY = auto()
    METHOD_NEEDS_PERFECT_GAUGE = auto()
    PROPORTION_OUT_OF_RANGE = auto()
    QUALITIES_REVERSED = auto()
    RISKS_TOO_LARGE = auto()
    PROCESS_TOO_WIDE = auto()

    SIZE_OUT_OF_RANGE = auto()
    CONSTANT_OUT_OF_RANGE = auto()
    CONSTANTS_REVERSED = auto()
    STAGE_COUNT = auto()
    CONSTANT_MISSING = auto()
    STAGE_REVERSED = auto()
    STAGE_NOT_POSITIVE = auto()
    NOT_SEQUENTIAL = auto()
    SEQUENTIAL_TOO_LONG = auto()
    LAST_STAGE_UNDECIDED = auto()
    TOO_FEW_FOR_TWO_LIMITS = auto()
    CONSTANT_NOT_POSITIVE = auto()
    SIZE_UNFIT_FOR_M = auto()
    M_OUT_OF_RANGE = auto()

    FIGURE_OF_ATTRIBUTES = auto()
    NOT_FOR_ATTRIBUTES = auto()
    ZERO_NEEDS_SINGLE = auto()
    COUNTS_REVERSED = auto()
    COUNTS_FALL = auto()
    NEVER_REJECTS = auto()
    LOT_SIZE_OUT_OF_RANGE = auto()
    LOT_TOO_SMALL = auto()
    COUNT_TOO_LARGE = auto()
    DOUBLE_TOO_LARGE = auto()
    MULTISTAGE_TOO_LARGE = auto()
    COUNT_MISSING = auto()
    NOT_FOR_DEFECTS = auto()
    TOO_MANY_DEFECTS = auto()
    LOT_RULE = auto()
    PER_LOT_NEEDS_SINGLE = auto()
    PER_LOT_TOO_LARGE = auto()
    CLAIM_TOO_STRONG = auto()
    CLAIM_BEYOND_PROCESS = auto()
    CLAIM_TOO_WEAK = auto()

    CHARACTERISTIC_COUNT = auto()
    CHARACTERISTIC_UNNAMED = auto()
    CHARACTERISTIC_TWICE = auto()
    PART_UNNAMED = auto()
    NO_SUCH_CHARACTERISTIC = auto()
    CHARACTERISTIC_HAS_NO_LIMIT = auto()
    NOTHING_TO_SHARE = auto()
    SKIP_LOT = auto()
    DEFECT_CODE = auto()
    DEFECT_CODE_TWICE = auto()
    VISUAL_NEEDS_CLASS = auto()
    VISUAL_CLASS_TWICE = auto()

    LEVEL_NOT_TABLED = auto()
    AQL_NOT_TABLED = auto()
    AQL_OF_DEFECTS = auto()
    SEVERITY_NOT_TABLED = auto()
    LOT_NOT_TABLED = auto()
    LOT_RANGE_REVERSED = auto()
    ROW_NEEDS_ONE_RULE = auto()
    TABLE_GAP = auto()
    TABLE_OVERLAP = auto()
    STANDARD_COUNTS = auto()
    STANDARD_MEASURES = auto()
    STANDARD_NEEDS_UNKNOWN_SIGMA = auto()

    METHOD_NEEDS_ONE_LIMIT = auto()
    METHOD_NEEDS_SINGLE = auto()
    METHOD_NEEDS_DOUBLE = auto()
    METHOD_NEEDS_UNKNOWN_SIGMA = auto()
    SAMPLE_TOO_LARGE = auto()
    RISK_BELOW_ERROR = auto()
    MOST_TOO_FEW = auto()
    MOST_BELOW_FIRST = auto()
    QUALITIES_TOO_POOR = auto()
    LOT_SMALLER_THAN_SAMPLE = auto()

    NO_LIMIT = auto()
    COUNT_ABOVE_N = auto()
    WRONG_COUNT = auto()
    PAST_END_OF_SAMPLE = auto()
    ALREADY_DECIDED = auto()
    VERDICT_HELD = auto()


Wording = Callable[[Fault, Mapping[str, object]], str]


class RefusalError(InputError):
    """Bad input as a reason code and its figures. Its message is made only when it is shown."""

    def __init__(self, fault: Fault, field: str | None = None, **figures: object) -> None:
        super().__init__(fault.name, field)
        self.fault, self.figures = fault, figures
        # Pickle rebuilds the error from `args`, as when it leaves a worker process.
        self.args = (fault,)

    def __str__(self) -> str:
        return _wording[-1](self.fault, self.figures)


_wording: list[Wording] = [lambda fault, figures: f"{fault.name} {figures}"]


def word_faults_with(wording: Wording) -> None:
    """Set the function that turns a fault into its message. Importing the package does this."""
    _wording.append(wording)
