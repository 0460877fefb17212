"""What is measured, and the limits within which an item conforms."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from decimal import Context, Decimal
from enum import StrEnum
from functools import lru_cache

from asplan_gui.core.errors import Fault, RefusalError
from asplan_gui.core.model.numbers import check_number

MAX_TEXT_LENGTH, MAX_INSTRUCTION_LENGTH = 200, 500
_LOGARITHMS = Context(prec=38)


class Distribution(StrEnum):
    """The assumed distribution of a lot. The values are the names in commands and files."""

    NORMAL = "normal"
    LOGNORMAL = "lognormal"
    # The length of a normal error in one or two dimensions, such as flatness or position.
    ZERO_BOUNDED = "zero-bounded"


class DefectClass(StrEnum):
    """How grave a nonconformity is, the worst first. The values are the names in files."""

    CRITICAL = "critical"
    MAJOR = "major"
    MINOR = "minor"


@dataclass(frozen=True)
class Specification:
    """What is measured, its limits, and which revision of the part's plan says so.

    `sigma` is the process's standard deviation, if known. The plausible range is where any true
    reading lies, good or bad. It raises queries, and has no part in a verdict. A characteristic
    inspected `by_attributes` has no figures at all: each item passes or fails or, if the
    characteristic `counts_defects`, has any number of defects.

    `gauge_ratio` is the most that the gauge's standard deviation can be, as a share of the lot's.
    For a lognormal characteristic, both that and `sigma` are of the natural logarithms.
    `machine_name` is what a measuring machine's files call the characteristic, if that differs.
    If it `rejects_outside`, one measured item outside the limits rejects the lot.

    The characteristics of one `defect_class` share their requirement. Each that `is_visual` counts
    one class of the part's visual inspection, and they are all marked on the same items.
    """

    lsl: Decimal | None = None
    usl: Decimal | None = None
    sigma: Decimal | None = None
    characteristic: str = ""
    unit: str = ""
    plausible_min: Decimal | None = None
    plausible_max: Decimal | None = None
    instruction: str = ""
    by_attributes: bool = False
    distribution: Distribution = Distribution.NORMAL
    gauge_ratio: Decimal | None = None
    machine_name: str = ""
    rejects_outside: bool = False
    counts_defects: bool = False
    defect_class: DefectClass | None = None
    is_visual: bool = False

    def __post_init__(self) -> None:
        for name in ("lsl", "usl", "sigma", "plausible_min", "plausible_max", "gauge_ratio"):
            if (value := getattr(self, name)) is not None:
                check_number(value, name)
                if self.by_attributes:
                    raise RefusalError(Fault.FIGURE_OF_ATTRIBUTES, name)
        check_text(self.instruction, "instruction", MAX_INSTRUCTION_LENGTH)
        for name in ("characteristic", "unit", "machine_name"):
            check_text(getattr(self, name), name)
        if self.sigma is not None and self.sigma <= 0:
            raise RefusalError(Fault.SIGMA_NOT_POSITIVE, "sigma")
        if self.lsl is not None and self.usl is not None and self.lsl >= self.usl:
            raise RefusalError(Fault.LIMITS_REVERSED, "lsl", lsl=self.lsl, usl=self.usl)
        of_measuring = {
            "distribution": self.distribution is not Distribution.NORMAL,
            "machine_name": self.machine_name,
            "reject_outside": self.rejects_outside,
        }
        for name, is_given in of_measuring.items():
            if is_given and self.by_attributes:
                raise RefusalError(Fault.FIGURE_OF_ATTRIBUTES, name)
        if self.is_visual and not (self.is_pass_or_fail and self.defect_class):
            raise RefusalError(Fault.VISUAL_NEEDS_CLASS, "defect_class")
        if self.is_zero_bounded:
            self._check_zero_bounded()
        if self.is_lognormal and min(self.limits, default=1) <= 0:
            raise RefusalError(Fault.LIMIT_NOT_POSITIVE, "usl" if self.lsl is None else "lsl")
        if self.gauge_ratio is not None and not 0 < self.gauge_ratio <= 1:
            raise RefusalError(Fault.GAUGE_RATIO_OUT_OF_RANGE, "gauge_ratio")
        low, high = self.plausible_min, self.plausible_max
        if low is not None and high is not None and low >= high:
            raise RefusalError(Fault.RANGE_REVERSED, "plausible_min", low=low, high=high)

    def _check_zero_bounded(self) -> None:
        if self.lsl is not None:
            raise RefusalError(Fault.ZERO_BOUNDED_HAS_LOWER_LIMIT, "lsl")
        if self.usl is not None and self.usl <= 0:
            raise RefusalError(Fault.ZERO_BOUNDED_LIMIT_NOT_POSITIVE, "usl")
        for name in ("sigma", "gauge_ratio"):
            if getattr(self, name) is not None:
                raise RefusalError(Fault.NOT_FOR_ZERO_BOUNDED, name)

    @property
    def family(self) -> str:
        """The name of its plans' family, by which that family's code, words and plots are found."""
        if not self.by_attributes:
            return "variables"
        return "defects" if self.counts_defects else "attributes"

    @property
    def is_pass_or_fail(self) -> bool:
        """Whether an item can be marked, and a count is at most the number of items."""
        return self.by_attributes and not self.counts_defects

    @property
    def blank(self) -> "Specification":
        """A characteristic of the same family, with nothing else given."""
        return Specification(by_attributes=self.by_attributes, counts_defects=self.counts_defects)

    @property
    def has_plausible_range(self) -> bool:
        return self.plausible_min is not None or self.plausible_max is not None

    def is_plausible(self, reading: Decimal) -> bool:
        """Whether a value lies in the plausible range. Without a range, any does."""
        above = self.plausible_min is None or reading >= self.plausible_min
        return above and (self.plausible_max is None or reading <= self.plausible_max)

    @property
    def limits(self) -> list[Decimal]:
        """The specification limits that are set, the lower first."""
        return [limit for limit in (self.lsl, self.usl) if limit is not None]

    @property
    def has_two_limits(self) -> bool:
        return self.lsl is not None and self.usl is not None

    @property
    def has_band(self) -> bool:
        """Whether the OC curve is a band, since it depends on the split between two limits."""
        return self.has_two_limits and not self.sigma_known

    @property
    def has_range(self) -> bool:
        """Whether the chance of acceptance at one quality varies with split, gauge or offset."""
        return self.has_band or self.gauge_ratio is not None or self.is_zero_bounded

    @property
    def widening(self) -> float:
        """The spread of readings through the worst gauge allowed, as a multiple of the lot's."""
        return math.hypot(1, self.gauge_ratio or 0)

    @property
    def is_lognormal(self) -> bool:
        return self.distribution is Distribution.LOGNORMAL

    @property
    def is_zero_bounded(self) -> bool:
        return self.distribution is Distribution.ZERO_BOUNDED

    @property
    def zero_may_be_bound(self) -> bool:
        """Whether its lower limit is 0, which may only be the least that a reading can be."""
        return self.lsl == 0 and self.usl is not None

    @property
    def may_rise_from_zero(self) -> bool:
        """Whether its limits would suit a zero-bounded value."""
        return not self.lsl and self.usl is not None and self.usl > 0

    @property
    def as_zero_bounded(self) -> "Specification":
        """The same characteristic, with zero as a natural bound and no lower limit."""
        bounded = Distribution.ZERO_BOUNDED
        return replace(self, lsl=None, sigma=None, gauge_ratio=None, distribution=bounded)

    def scaled(self, value: Decimal) -> Decimal:
        """A reading or a limit as the plan judges it: its logarithm, its size, or itself."""
        if self.is_zero_bounded:
            return value.copy_abs()
        return _logarithm(value) if self.is_lognormal else value

    def can_scale(self, reading: Decimal) -> bool:
        """Whether the plan can judge such a reading."""
        return reading > 0 or not self.is_lognormal

    def check_readings(self, readings: Iterable[Decimal], first: int = 1) -> None:
        """Refuse a reading ≤ 0 if lognormal. The error numbers the readings from `first`."""
        for number, reading in enumerate(readings if self.is_lognormal else (), first):
            if not self.can_scale(reading):
                raise RefusalError(Fault.READING_NOT_POSITIVE, number=number, value=reading)

    @property
    def half_width_in_sigmas(self) -> float | None:
        """Half the tolerance, where there are two limits and σ is known."""
        if self.lsl is None or self.usl is None or self.sigma is None:
            return None
        return float((self.scaled(self.usl) - self.scaled(self.lsl)) / (2 * self.sigma))

    @property
    def has_limit(self) -> bool:
        return self.lsl is not None or self.usl is not None

    @property
    def can_judge(self) -> bool:
        """Whether items can be judged: there is a limit, or inspection is by attributes."""
        return self.has_limit or self.by_attributes

    @property
    def sigma_known(self) -> bool:
        return self.sigma is not None

    def contains(self, reading: Decimal) -> bool:
        """Whether an item conforms. One exactly on a limit does. By attributes, 0 conforms."""
        if self.by_attributes:
            return not reading
        reading = reading.copy_abs() if self.is_zero_bounded else reading
        above_lower = self.lsl is None or reading >= self.lsl
        return above_lower and (self.usl is None or reading <= self.usl)


@lru_cache(maxsize=1 << 16)
def _logarithm(value: Decimal) -> Decimal:
    """The natural logarithm. Cached, since every new reading rechecks the earlier ones."""
    return value.ln(_LOGARITHMS)


def check_text(text: str, name: str, most: int = MAX_TEXT_LENGTH) -> None:
    """Refuse text that is too long, or is not one printable line."""
    if len(text) > most:
        raise RefusalError(Fault.TEXT_TOO_LONG, name, name=name, most=most)
    if any(c < " " or "\x7f" <= c <= "\x9f" or "\ud800" <= c <= "\udfff" for c in text):
        raise RefusalError(Fault.TEXT_NOT_ONE_LINE, name, name=name)


def least_possible_p(specification: Specification) -> float:
    """With σ known, even a centred process has this fraction outside two limits."""
    half_width = specification.half_width_in_sigmas
    return 0.0 if half_width is None else math.erfc(half_width / math.sqrt(2))
