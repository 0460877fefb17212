"""What this station's labels look like: its lot numbers and its badges."""

import re
from collections.abc import Container, Sequence
from dataclasses import dataclass

from asplan_gui.core.model.numbers import narrowed
from asplan_gui.core.model.part import name_key
from asplan_gui.services.inspection.scale import is_whole

# Serial numbers of lots or of badges that are of one series differ by less than this share.
_SAME_SERIES = 0.25
# The next lot's number may pass over a few that went to other stations.
_MOST_PASSED_OVER = 3
_SAYS_LOT = re.compile(r"(l-|lot|batch)\W?[0-9]")
_SAYS_BADGE = re.compile(r"(emp|badge)\W?[0-9]")


@dataclass(frozen=True)
class Labels:
    """`lots` and `names` are those in use, the latest first. A station may also set patterns.

    `separator` and `has_separate_codes` are its settings for suppliers' labels. `people` are the
    names and badges in the register.
    """

    lots: Sequence[str] = ()
    names: Sequence[str] = ()
    lot_pattern: str = ""
    badge_pattern: str = ""
    separator: str = ""
    has_separate_codes: bool = False
    people: Container[str] = ()

    @property
    def has_numeric_lots(self) -> bool:
        return any(map(is_whole, self.lots))

    def is_lot(self, text: str) -> bool:
        """Whether the text has the form of the station's lot numbers."""
        if name_key(text) in self.people and not is_whole(text):
            return False
        known = any(same_form(text, lot) for lot in self.lots)
        return known or matches(text, self.lot_pattern) or bool(_SAYS_LOT.match(name_key(text)))

    def is_usual_lot(self, text: str) -> bool:
        """Whether the text has the very length and form of one of the station's lot numbers."""
        is_known = any(len(text) == len(lot) and same_form(text, lot) for lot in self.lots)
        return is_known or matches(text, self.lot_pattern)

    def is_plain(self, text: str) -> bool:
        """Whether text that begins as a separate bar code does is a lot number or a name."""
        is_word = not any(map(str.isdigit, text)) and (text[1:2].islower() or text[0] == "K")
        is_badge = self.is_known_name(text) or matches(text, self.badge_pattern)
        return is_word or is_badge or self.is_usual_lot(text)

    def is_next_lot(self, text: str) -> bool:
        """Whether a number carries on from the last lot's."""
        last = self.lots[0] if self.lots else ""
        if not (is_whole(text) and is_whole(last)):
            return False
        return 0 < int(narrowed(text)) - int(narrowed(last)) <= _MOST_PASSED_OVER

    def is_known_name(self, text: str) -> bool:
        """Whether somebody has inspected here under this name, or is in the register."""
        return name_key(text) in self.people or name_key(text) in map(name_key, self.names)

    def is_badge(self, text: str) -> bool:
        """Whether the text is a badge or a name, and cannot be a lot number."""
        if self.is_lot(text):
            return False
        # The first lot's number and name may have been scanned the wrong way round.
        is_usual = len(set(self.lots)) > 1 and any(same_form(text, name) for name in self.names)
        is_said = matches(text, self.badge_pattern) or _SAYS_BADGE.match(name_key(text))
        return bool(is_usual or is_said) or self.is_known_name(text)


def same_form(text: str, known: str) -> bool:
    """Whether the text has the form of `known`, as L-102 has that of L-7, and 4881 that of 4879."""
    if is_whole(known) or is_whole(text):
        if not (is_whole(known) and is_whole(text) and len(text) == len(known) > 2):
            return False
        return abs(int(narrowed(text)) - int(narrowed(known))) <= _SAME_SERIES * int(
            narrowed(known)
        )
    form, own = (re.sub("[0-9]+", "0", name_key(each)) for each in (text, known))
    return form == own and "0" in own


def matches(text: str, patterns: str) -> bool:
    """Whether the text matches any space-separated pattern, where # is a digit and * any text."""
    signs = {"#": "[0-9]", "*": ".*"}
    return any(
        re.fullmatch("".join(signs.get(c) or re.escape(c) for c in pattern), narrowed(text), re.I)
        for pattern in re.sub(r"\*+", "*", patterns).split()
    )


def with_pattern_of(digits: str, patterns: str) -> str:
    """The patterns, and one for all numbers of this length."""
    return patterns if matches(digits, patterns) else f"{patterns} {'#' * len(digits)}".strip()
