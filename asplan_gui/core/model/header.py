"""What a plan says of the part as a whole: its name, revision and approval, and its receiving."""

import re
from dataclasses import dataclass, field, replace

from asplan_gui.core.model.receiving import Receiving
from asplan_gui.core.model.specification import MAX_INSTRUCTION_LENGTH, check_text

FIRST_REVISION = "1"


@dataclass(frozen=True)
class Approval:
    """When and why a revision was approved. `at` is an ISO time."""

    at: str
    reason: str = ""

    def __post_init__(self) -> None:
        check_text(self.at, "approval")
        check_text(self.reason, "reason", MAX_INSTRUCTION_LENGTH)


@dataclass(frozen=True)
class Header:
    """A part with one characteristic may have no name. `former_names` are oldest first.

    A draft is a plan that was approved and has been changed since. Plans of earlier releases have
    an approver without an `approval`.
    """

    name: str = ""
    revision: str = FIRST_REVISION
    approver: str = ""
    former_names: tuple[str, ...] = field(default=(), compare=False)
    approval: Approval | None = field(default=None, compare=False)
    is_draft: bool = field(default=False, compare=False)
    receiving: Receiving = field(default_factory=Receiving)

    def __post_init__(self) -> None:
        for name in (self.name, *self.former_names):
            check_text(name, "part")
        check_text(self.revision, "revision")
        check_text(self.approver, "approver")

    @property
    def is_issued(self) -> bool:
        """Whether anybody has given the plan a revision or an approver."""
        return self.revision != FIRST_REVISION or bool(self.approver)

    @property
    def every_name(self) -> set[str]:
        return {self.name, *self.former_names}

    def approved(self, approver: str, approval: Approval) -> "Header":
        """The header of the plan as this person has just approved it."""
        return replace(self, approver=approver, approval=approval, is_draft=False)

    def changed(self) -> "Header":
        """The header once anything in the plan has changed, which voids any approval."""
        return replace(
            self, approver="", approval=None, is_draft=self.is_draft or bool(self.approver)
        )

    def edited(self, name: str, revision: str) -> "Header":
        """As `changed`, with a typed name and revision. Another name is another part."""
        revision = revision or FIRST_REVISION
        return (
            replace(self.changed(), revision=revision)
            if name == self.name
            else Header(name, revision)
        )

    def renamed(self, name: str) -> "Header":
        """The same part under a new name, so that it keeps its history."""
        return replace(self.changed(), name=name, former_names=(*self.former_names, self.name))

    def is_of_same_part(self, other: "Header") -> bool:
        """Whether both have a name in common, whatever its case. Unnamed parts have none."""
        ours, theirs = ({name.casefold() for name in each.every_name} for each in (self, other))
        return bool(ours & theirs - {""})

    def is_before(self, other: "Header") -> bool:
        """Whether this revision is plainly earlier: 9 than 10, or B than AA, but not 2 than A."""
        ours, theirs = _in_order(self.revision), _in_order(other.revision)
        return all(a[0] == b[0] for a, b in zip(ours, theirs, strict=False)) and ours < theirs


def _in_order(revision: str) -> list[tuple[bool, int, str]]:
    runs = (run.lstrip("0") for run in re.findall("[0-9]+|[a-z]+", revision.casefold()))
    return [(run.isalpha(), len(run), run) for run in runs]


def next_revision(revision: str) -> str:
    """2 after 1, D after C and A.10 after A.09. Any other gets a number."""
    if digits := re.search("[0-9]+$", revision):
        return revision[: digits.start()] + str(int(digits[0]) + 1).zfill(len(digits[0]))
    if re.search("(?<![A-Za-z])[A-Ya-y]$", revision):
        return revision[:-1] + chr(ord(revision[-1]) + 1)
    return f"{revision} 2"
