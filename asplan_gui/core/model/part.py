"""A part: all the characteristics that one plan file holds, and by which one lot is judged."""

from dataclasses import dataclass, replace
from functools import cached_property

from asplan_gui.core.errors import Fault, RefusalError
from asplan_gui.core.model.plan import Plan
from asplan_gui.core.model.specification import Specification
from asplan_gui.core.model.standard import Standard

MAX_CHARACTERISTICS = 200


@dataclass(frozen=True)
class Part:
    """A plan for each characteristic. All share the part's name, revision and approver."""

    characteristics: tuple[Plan, ...]

    def __post_init__(self) -> None:
        if not 1 <= len(self.characteristics) <= MAX_CHARACTERISTICS:
            raise RefusalError(
                Fault.CHARACTERISTIC_COUNT,
                most=MAX_CHARACTERISTICS,
                count=len(self.characteristics),
            )
        if not self.has_several:
            return
        seen: set[str] = set()
        for number, name in enumerate(self.names, 1):
            if not name.strip():
                raise RefusalError(Fault.CHARACTERISTIC_UNNAMED, "characteristic", number=number)
            if name_key(name) in seen:
                raise RefusalError(Fault.CHARACTERISTIC_TWICE, "characteristic", name=name)
            seen.add(name_key(name))
        if not self.name.strip():
            raise RefusalError(Fault.PART_UNNAMED, "part")

    @classmethod
    def of(
        cls, characteristics: "Plan | tuple[Plan, ...]", like: Specification | None = None
    ) -> "Part":
        """A part with the name, revision and approver of `like`, or else of the first plan."""
        characteristics = (
            characteristics if isinstance(characteristics, tuple) else (characteristics,)
        )
        if not characteristics:
            return cls(())
        like = like or characteristics[0].specification
        return cls(
            tuple(
                renamed(each, part=like.part, revision=like.revision, approver=like.approver)
                for each in characteristics
            )
        )

    @property
    def issue(self) -> Specification:
        """A specification from which to read the part's name, revision and approver."""
        return self.characteristics[0].specification

    @property
    def name(self) -> str:
        return self.issue.part

    @cached_property
    def names(self) -> tuple[str, ...]:
        """The names of the characteristics."""
        return tuple(
            characteristic.specification.characteristic for characteristic in self.characteristics
        )

    @property
    def has_several(self) -> bool:
        return len(self.characteristics) > 1

    @property
    def subject(self) -> tuple[str, str]:
        """The part and characteristic names that find its lots. The second is "" for several."""
        return self.name, "" if self.has_several else self.names[0]

    @cached_property
    def standards(self) -> dict[int, Standard]:
        """The standard of each characteristic that follows one, by the characteristic's index."""
        return {
            at: each.origin.standard
            for at, each in enumerate(self.characteristics)
            if each.origin.standard
        }

    @property
    def follows_standard(self) -> bool:
        """Whether the lot's size and the part's history choose some characteristic's plan."""
        return bool(self.standards)

    def covers(self, subject: tuple[str, str]) -> bool:
        """Whether lots of that subject are of this whole part, or of one characteristic."""
        return subject == self.subject or (
            subject[0] == self.name != "" and subject[1] in ("", *self.names)
        )

    def number_of(self, name: str) -> int:
        """The place, from 0, of the characteristic with this name."""
        keys = [name_key(each) for each in self.names]
        if name_key(name) not in keys:
            raise RefusalError(
                Fault.NO_SUCH_CHARACTERISTIC, "check", name=name, names=", ".join(self.names[:20])
            )
        return keys.index(name_key(name))

    def check_can_judge(self) -> "Part":
        """Refuse a part with a measured characteristic that has no limit."""
        for characteristic in self.characteristics:
            if not characteristic.specification.can_judge:
                fault = Fault.CHARACTERISTIC_HAS_NO_LIMIT if self.has_several else Fault.NO_LIMIT
                raise RefusalError(fault, name=characteristic.specification.characteristic)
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
