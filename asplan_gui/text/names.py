"""Names that tell plans apart."""

from collections import Counter
from collections.abc import Callable, Sequence

from asplan_gui.core.model.plan import Plan
from asplan_gui.core.model.shape import PlanType
from asplan_gui.text.figures import proportion
from asplan_gui.text.language import trn
from asplan_gui.text.methods import origin_label
from asplan_gui.text.plans import characteristic_line, short_type_name, sizes_text
from asplan_gui.text.words import words_of


def distinct_names(plans: Sequence[tuple[Plan, str]]) -> list[str]:
    """A name for each plan and its file's name, with only as much added as makes it unique."""
    names = [_usual_name(*each) for each in plans]
    for detail in _DETAILS:
        details: dict[str, set[str]] = {}
        for name, (plan, _) in zip(names, plans, strict=True):
            details.setdefault(name, set()).add(detail(plan))
        names = [
            f"{name}, {detail(plan) or '–'}" if len(details[name]) > 1 else name
            for name, (plan, _) in zip(names, plans, strict=True)
        ]
    repeats, seen = Counter(names), Counter[str]()
    for at, name in enumerate(names):
        seen[name] += 1
        names[at] = f"{name} ({seen[name]})" if repeats[name] > 1 else name
    return names


def _usual_name(plan: Plan, file_name: str) -> str:
    kind = short_type_name(plan.shape.type)
    if plan.shape.type is PlanType.MULTIPLE:
        kind = trn("Multiple ({count} stage)", "Multiple ({count} stages)", "count").format(
            count=len(plan.stages)
        )
    parts = [file_name, kind, origin_label(plan.origin)]
    parts += words_of(plan).distinctions(plan.specification)
    return ", ".join(filter(None, parts))


def _qualities(plan: Plan) -> str:
    wanted = plan.requirement
    return f"{proportion(wanted.aql)} / {proportion(wanted.rql)}" if wanted else ""


def _risks(plan: Plan) -> str:
    wanted = plan.requirement
    return f"α {proportion(wanted.alpha)}, β {proportion(wanted.beta)}" if wanted else ""


_DETAILS: tuple[Callable[[Plan], str], ...] = (
    _qualities,
    _risks,
    lambda plan: f"n = {sizes_text(plan)}",
    lambda plan: words_of(plan).constants(plan),
    lambda plan: characteristic_line(plan.specification),
)
