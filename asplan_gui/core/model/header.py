"""A part's name, the revision of its plan, and who approved that revision."""

import re
from dataclasses import dataclass

from asplan_gui.core.model.specification import check_text

FIRST_REVISION = "1"


@dataclass(frozen=True)
class Header:
    """A part with one characteristic may have no name."""

    name: str = ""
    revision: str = FIRST_REVISION
    approver: str = ""

    def __post_init__(self) -> None:
        check_text(self.name, "part")
        check_text(self.revision, "revision")
        check_text(self.approver, "approver")

    @classmethod
    def typed(cls, name: str | None, revision: str | None, approver: str | None) -> "Header":
        """The header for what a person gave. A blank revision is the first."""
        return cls(name or "", revision or FIRST_REVISION, approver or "")

    @property
    def is_issued(self) -> bool:
        """Whether anybody has given the plan a revision or an approver."""
        return self.revision != FIRST_REVISION or bool(self.approver)

    def revised(self) -> "Header":
        """The next revision, which nobody has approved yet."""
        return Header(self.name, next_revision(self.revision))

    def apart_from(self, other: "Header") -> "Header":
        """The header of a plan made from another part's. It inherits no revision or approval."""
        return Header(
            self.name,
            FIRST_REVISION if self.revision == other.revision else self.revision,
            "" if self.approver == other.approver else self.approver,
        )


def next_revision(revision: str) -> str:
    """2 after 1, D after C and A.10 after A.09. Any other gets a number."""
    if digits := re.search("[0-9]+$", revision):
        return revision[: digits.start()] + str(int(digits[0]) + 1).zfill(len(digits[0]))
    if re.search("(?<![A-Za-z])[A-Ya-y]$", revision):
        return revision[:-1] + chr(ord(revision[-1]) + 1)
    return f"{revision} 2"
