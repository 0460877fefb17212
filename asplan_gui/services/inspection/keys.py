"""Keys as they arrive: where typing paused, and whether a gauge has typed into the wrong field."""

import re
from dataclasses import dataclass, field
from itertools import pairwise

from asplan_gui.gauges.lines import begins_line
from asplan_gui.services.inspection.scale import Scale, has_decimals, number_in

# Gauges and scanners send a key every 30 ms or sooner. No hand keeps that up over a whole number.
MACHINE_SECONDS = 0.05
# Text that has stood this long may have been left behind.
PAUSE_SECONDS = 1.0
_LAST_NUMBER = re.compile(r"(?:(?<!\S)[-+−])?[0-9]*[.,]?[0-9]+$")
_MOST_FIELDS = 4


@dataclass(frozen=True)
class Line:
    """One field. Enter also `ends_line`, while after Tab or Down more of the line may follow.

    If the typing stopped for a while and then went on, `paused_at` is the length before that, and
    `rest_by_machine` says whether the rest came faster than a hand types. What comes `from_port`
    can only be from a gauge. `is_by_machine` is true of such text, and of text that came at once.
    """

    text: str
    ends_line: bool = True
    paused_at: int = 0
    rest_by_machine: bool = False
    from_port: bool = False
    is_by_machine: bool = False

    def pieces(self, scale: Scale) -> list[str]:
        """The text, split in two if a whole entry seems to have landed behind half-typed text."""
        head, tail = self.text[: self.paused_at].strip(), self.text[self.paused_at :].strip()
        is_whole_entry = head and tail and (self.rest_by_machine or scale.fits(tail))
        return [head, tail] if is_whole_entry and not scale.fits(self.text) else [self.text.strip()]


def is_within_line(text: str) -> bool:
    """Whether a Tab after this text is only the gap between two fields of a gauge's line."""
    return begins_line(text.partition("\t")[0]) and text.count("\t") < _MOST_FIELDS


@dataclass
class Typing:
    """The characters that one field has been sent since it got the focus, each with its time."""

    keys: list[tuple[str, float]] = field(default_factory=list)

    @property
    def text(self) -> str:
        return "".join(character for character, _ in self.keys)

    def add(self, text: str, time: float) -> None:
        """Note a key. Its time is in seconds, from any start."""
        self.keys += [(character, time) for character in text]

    def burst(self, end: float) -> str:
        """The last characters, as far back as they came at a machine's speed up to `end`."""
        times = [time for _, time in self.keys] + [end]
        slow = [at for at, (a, b) in enumerate(pairwise(times), 1) if b - a > MACHINE_SECONDS]
        return self.text[max(slow, default=0) :]

    def stray_reading(self, scale: Scale, end: float, *, takes_numbers: bool = False) -> str:
        """The end of the text if a gauge seems to have sent it, or "". The field ended at `end`."""
        burst = self.burst(end) if len(self.burst(end)) > 1 else ""
        if takes_numbers:
            return (
                burst
                if scale.fits(burst)
                or (has_decimals(burst) and not number_in(burst) and scale.is_carried_by(burst))
                else ""
            )
        # A busy computer can put a pause inside a gauge's number, and its tail is then no reading.
        if not scale.fits(burst) and has_decimals(self.text) and scale.fits(self.text):
            return self.text
        if scale.is_reading(burst):
            return burst
        last = _LAST_NUMBER.search(burst)
        for text in (last[0] if last else "", self.text):
            if has_decimals(text) and scale.fits(text):
                return text
        return burst if has_decimals(burst) and scale.is_carried_by(burst) else ""

    def is_surely_reading(self, scale: Scale, end: float) -> bool:
        """Whether all of it came from a machine, and can be nothing but a reading."""
        return self.burst(end) == self.text and has_decimals(self.text) and scale.fits(self.text)
