"""Whether zero is a characteristic's lower limit, or only the least that a reading can be."""

import re
from dataclasses import dataclass
from typing import TYPE_CHECKING

from asplan_gui.core.model.specification import Distribution, Specification
from asplan_gui.text.figures import first_names
from asplan_gui.text.language import tr

if TYPE_CHECKING:
    from asplan_gui.files.characteristic_list import Listed

_BOUNDED = re.compile(
    r"flatness|straightness|roundness|circularity|cylindricity|run-?out|\btir\b|\btp\b|concentricity"
    r"|position(?! ?[xyz]\b)|coaxiality|parallelism|perpendicularity|squareness|angularity|symmetry"
    r"|ovality|unbalance|imbalance|ebenheit|geradheit|rundheit|zylinderform|rundlauf|planlauf"
    r"|parallelit|rechtwinkligkeit|koaxialit|konzentrizit|planitud|rectitud|redondez|posición"
    r"|平面度|圆度|跳动|位置度|[⏥⌖⌭⌰↗⏤◎∥⟂⊥]"
)


def sounds_zero_bounded(name: str) -> bool:
    """Whether the name is that of a tolerance of form, orientation, position or runout."""
    return _BOUNDED.search(name.casefold().replace("_", " ")) is not None


def may_be_zero_bounded(given: Specification) -> bool:
    """Whether to ask: it has a lower limit of 0, or such a name and only an upper limit."""
    if given.is_zero_bounded or not given.may_rise_from_zero:
        return False
    return given.lsl == 0 or sounds_zero_bounded(given.characteristic)


def zero_question(given: Specification) -> str:
    """The form's question, or "" if there is none to ask."""
    if not may_be_zero_bounded(given):
        return ""
    if given.lsl is None:
        if given.distribution is Distribution.LOGNORMAL:
            return tr(
                "This sounds like a zero-bounded value. A lognormal plan rejects good lots of it."
            )
        return tr("This sounds like a zero-bounded value. A normal plan accepts bad lots of it.")
    if sounds_zero_bounded(given.characteristic):
        return tr(
            "Is 0 a limit, or a natural bound? The name suggests a bound. As a limit, it rejects "
            "the best lots."
        )
    return tr("Is 0 a limit, or a natural bound that no reading can go below, as with flatness?")


@dataclass(frozen=True)
class ZeroQuestion:
    """The question about a list: the places whose name or type suggests a bound, and the others."""

    listed: "Listed"
    suggested: list[int]
    others: list[int]

    @property
    def text(self) -> str:
        lines = [
            tr(
                "Is 0 a limit, or a natural bound that no reading can go below? As a limit, it "
                "rejects the best lots. A natural bound gets a zero-bounded plan."
            )
        ]
        for text, places in (
            (tr("The name or the type suggests a natural bound: {names}."), self.suggested),
            (tr("A lower limit of 0, and nothing that suggests a bound: {names}."), self.others),
        ):
            names = [self.listed.characteristics[at].characteristic for at in places]
            lines += [text.format(names=first_names(names))] * bool(names)
        return "\n\n".join(lines)

    @property
    def answers(self) -> dict[str, str]:
        """Each answer's key and its button."""
        bound = {"all": tr("&Make them zero-bounded")}
        if self.suggested and self.others:
            bound = {
                "suggested": tr("Make the &suggested ones zero-bounded"),
                "all": tr("Make &all zero-bounded"),
            }
        return bound | {"none": tr("&Keep the limits")}

    def answered(self, key: str) -> list[Specification]:
        """The characteristics, with the chosen ones zero-bounded."""
        chosen = {"all": self.suggested + self.others, "suggested": self.suggested, "none": []}[key]
        given = enumerate(self.listed.characteristics)
        return [each.as_zero_bounded if at in chosen else each for at, each in given]


def zero_question_about(listed: "Listed") -> ZeroQuestion | None:
    """None if no pasted or imported characteristic could be zero-bounded."""
    suggested, others = [], []
    for at, given in enumerate(listed.characteristics):
        if not given.may_rise_from_zero:
            continue
        if at in listed.zones or sounds_zero_bounded(given.characteristic):
            suggested.append(at)
        elif given.lsl == 0:
            others.append(at)
    return ZeroQuestion(listed, suggested, others) if suggested or others else None
