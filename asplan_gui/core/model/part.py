"""A part: all the characteristics that one plan file holds, and by which one lot is judged."""

from dataclasses import dataclass, field, replace
from functools import cached_property

from asplan_gui.core.errors import Fault, RefusalError
from asplan_gui.core.model.header import Header
from asplan_gui.core.model.plan import Plan
from asplan_gui.core.model.specification import DefectClass
from asplan_gui.core.model.standard import Standard

MAX_CHARACTERISTICS = 200


@dataclass(frozen=True)
class Part:
    """A plan for each characteristic, under one name, revision and approval."""

    characteristics: tuple[Plan, ...]
    header: Header = field(default_factory=Header)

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
        for at, plan in enumerate(self.characteristics):
            if (given := plan.specification).is_visual and at not in self.visual.values():
                raise RefusalError(Fault.VISUAL_CLASS_TWICE, name=given.characteristic)
        if not self.name.strip():
            raise RefusalError(Fault.PART_UNNAMED, "part")

    @property
    def name(self) -> str:
        return self.header.name

    @cached_property
    def names(self) -> tuple[str, ...]:
        """The names of the characteristics."""
        return tuple(
            characteristic.specification.characteristic for characteristic in self.characteristics
        )

    @property
    def has_several(self) -> bool:
        return len(self.characteristics) > 1

    @cached_property
    def visual(self) -> dict[DefectClass, int]:
        """The index of the characteristic that counts each class of the visual inspection."""
        given = enumerate(each.specification for each in self.characteristics)
        return {each.defect_class: at for at, each in given if each.is_visual and each.defect_class}

    @property
    def has_machine_names(self) -> bool:
        return any(each.specification.machine_name for each in self.characteristics)

    @property
    def for_old_plant(self) -> "Part":
        """The part without what release 0.2 refuses: other names, and the approval's date."""
        plans = (
            replace(each, specification=replace(each.specification, machine_name=""))
            for each in self.characteristics
        )
        return Part(tuple(plans), replace(self.header, former_names=(), approval=None))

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

    @cached_property
    def needs_lot_size(self) -> bool:
        """Whether the lot's size chooses some characteristic's sample."""
        return any(each.origin.is_by_size for each in self.characteristics)

    def covers(self, subject: tuple[str, str]) -> bool:
        """Whether lots of that subject are of this whole part, or of one characteristic."""
        return subject == self.subject or (
            subject[0] == self.name != "" and subject[1] in ("", *self.names)
        )

    def is_version_of(self, other: "Part") -> bool:
        """Whether this may revise the other plan. A plan for one never revises one for several."""
        if not self.header.is_of_same_part(other.header):
            return False
        if other.has_several:
            return self.has_several
        # The one characteristic of a part needs no name until there is a second.
        return self.names == ("",) or name_key(other.names[0]) in ("", *map(name_key, self.names))

    @property
    def as_recorded(self) -> "Part":
        """The part as the records keep it. A lot's own queries say if its plan was a draft."""
        return replace(self, header=replace(self.header, is_draft=False))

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


def renamed(plan: Plan, characteristic: str) -> Plan:
    """The same plan for a characteristic of another name."""
    return replace(plan, specification=replace(plan.specification, characteristic=characteristic))


def name_key(text: str) -> str:
    """A name without regard to its case and spacing."""
    return " ".join(text.casefold().split())
