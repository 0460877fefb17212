"""A part: all the checks that one plan file holds, and by which one lot is judged."""

from dataclasses import dataclass, replace
from functools import cached_property

from asplan_gui.core.errors import Fault, RefusalError
from asplan_gui.core.model.attributes_plan import Plan
from asplan_gui.core.model.specification import Specification
from asplan_gui.core.model.standard import Standard

MAX_CHECKS = 200


@dataclass(frozen=True)
class Part:
    """Its checks share the part's name, revision and approver."""

    checks: tuple[Plan, ...]

    def __post_init__(self) -> None:
        if not 1 <= len(self.checks) <= MAX_CHECKS:
            raise RefusalError(Fault.CHECK_COUNT, most=MAX_CHECKS, count=len(self.checks))
        if not self.has_several:
            return
        seen: set[str] = set()
        for number, name in enumerate(self.names, 1):
            if not name.strip():
                raise RefusalError(Fault.CHECK_UNNAMED, "characteristic", number=number)
            if name_key(name) in seen:
                raise RefusalError(Fault.CHECK_TWICE, "characteristic", name=name)
            seen.add(name_key(name))
        if not self.name.strip():
            raise RefusalError(Fault.PART_UNNAMED, "part")

    @classmethod
    def of(cls, checks: "Plan | tuple[Plan, ...]", like: Specification | None = None) -> "Part":
        """The checks, under the name, the revision and the approver of `like` or of the first."""
        checks = checks if isinstance(checks, tuple) else (checks,)
        if not checks:
            return cls(())
        like = like or checks[0].specification
        return cls(
            tuple(
                renamed(each, part=like.part, revision=like.revision, approver=like.approver)
                for each in checks
            )
        )

    @property
    def issue(self) -> Specification:
        """A specification from which to read the part's name, revision and approver."""
        return self.checks[0].specification

    @property
    def name(self) -> str:
        return self.issue.part

    @cached_property
    def names(self) -> tuple[str, ...]:
        """Those of its checks."""
        return tuple(check.specification.characteristic for check in self.checks)

    @property
    def has_several(self) -> bool:
        return len(self.checks) > 1

    @property
    def subject(self) -> tuple[str, str]:
        """The part and the characteristic by which its lots are found. Several have no one name."""
        return self.name, "" if self.has_several else self.names[0]

    @cached_property
    def standards(self) -> dict[int, Standard]:
        """By the number of each check that names one."""
        return {
            at: each.origin.standard for at, each in enumerate(self.checks) if each.origin.standard
        }

    @property
    def follows_standard(self) -> bool:
        """Whether the lot's size and the part's history choose some check's plan."""
        return bool(self.standards)

    def covers(self, subject: tuple[str, str]) -> bool:
        """Whether lots of that subject are of this part as a whole, or of one of its checks."""
        return subject == self.subject or (
            subject[0] == self.name != "" and subject[1] in ("", *self.names)
        )

    def number_of(self, name: str) -> int:
        """The place, from 0, of the check with this name."""
        keys = [name_key(each) for each in self.names]
        if name_key(name) not in keys:
            raise RefusalError(
                Fault.NO_SUCH_CHECK, "check", name=name, names=", ".join(self.names[:20])
            )
        return keys.index(name_key(name))

    def check_can_judge(self) -> "Part":
        """Refuse a part with a measured check that has no limit."""
        for check in self.checks:
            if not check.specification.can_judge:
                fault = Fault.CHECK_HAS_NO_LIMIT if self.has_several else Fault.NO_LIMIT
                raise RefusalError(fault, name=check.specification.characteristic)
        return self


def renamed(plan: Plan, **texts: str) -> Plan:
    """The plan with other texts in its specification."""
    given = plan.specification
    if all(getattr(given, name) == text for name, text in texts.items()):
        return plan
    return replace(plan, specification=replace(given, **texts))  # type: ignore[arg-type]


def name_key(text: str) -> str:
    """A name without regard to its case and spacing."""
    return " ".join(text.casefold().split())
