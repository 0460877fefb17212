"""What is measured, and the limits within which an item conforms."""

import math
from dataclasses import dataclass
from decimal import Decimal

from asplan_gui.core.errors import Fault, RefusalError
from asplan_gui.core.model.numbers import check_number

MAX_TEXT_LENGTH = 200


@dataclass(frozen=True)
class Specification:
    """What is measured and its limit. `sigma` is the process's standard deviation, if known."""

    lsl: Decimal | None = None
    usl: Decimal | None = None
    sigma: Decimal | None = None
    part: str = ""
    characteristic: str = ""
    unit: str = ""

    def __post_init__(self) -> None:
        for name in ("lsl", "usl", "sigma"):
            if (value := getattr(self, name)) is not None:
                check_number(value, name)
        for name in ("part", "characteristic", "unit"):
            check_text(getattr(self, name), name)
        if self.sigma is not None and self.sigma <= 0:
            raise RefusalError(Fault.SIGMA_NOT_POSITIVE, "sigma")
        if self.lsl is not None and self.usl is not None and self.lsl >= self.usl:
            raise RefusalError(Fault.LIMITS_REVERSED, "lsl", lsl=self.lsl, usl=self.usl)

    @property
    def limits(self) -> list[Decimal]:
        """Those that there are, the lower first."""
        return [limit for limit in (self.lsl, self.usl) if limit is not None]

    @property
    def has_two_limits(self) -> bool:
        return self.lsl is not None and self.usl is not None

    @property
    def has_band(self) -> bool:
        """Whether lots of one quality can fare differently, by their split between two limits."""
        return self.has_two_limits and not self.sigma_known

    @property
    def half_width_in_sigmas(self) -> float | None:
        """Half the tolerance, where there are two limits and σ is known."""
        if self.lsl is None or self.usl is None or self.sigma is None:
            return None
        return float((self.usl - self.lsl) / (2 * self.sigma))

    @property
    def has_limit(self) -> bool:
        return self.lsl is not None or self.usl is not None

    @property
    def sigma_known(self) -> bool:
        return self.sigma is not None

    def contains(self, reading: Decimal) -> bool:
        """Whether an item conforms. One exactly on a limit does."""
        above_lower = self.lsl is None or reading >= self.lsl
        return above_lower and (self.usl is None or reading <= self.usl)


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
