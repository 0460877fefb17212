"""Names that tell plans apart."""

from collections import Counter
from collections.abc import Callable, Sequence

from asplan_gui.core.model.shape import DOUBLE, PlanType
from asplan_gui.core.plans.attributes.plan import AttributesPlan, Plan
from asplan_gui.text.figures import plain, proportion
from asplan_gui.text.language import tr, trn
from asplan_gui.text.methods import origin_label
from asplan_gui.text.plans import assumption_labels, short_type_name, sizes_text, subject_line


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
        kind = trn("{count} stage", "{count} stages", "count").format(count=len(plan.stages))
    parts = [file_name, kind, origin_label(plan.origin)]
    parts += [tr("pass or fail")] if plan.specification.by_attributes else []
    parts += [tr("σ known")] if plan.specification.sigma_known else []
    parts += [tr("two limits")] if plan.specification.has_two_limits else []
    parts += assumption_labels(plan.specification)
    return ", ".join(filter(None, parts))


def constants_text(plan: Plan) -> str:
    """A plan's constants in brief."""
    if isinstance(plan, AttributesPlan):
        return ", ".join(f"Ac {stage.accept} Re {stage.reject}" for stage in plan.stages)
    first, last = plan.stages[0], plan.stages[-1]
    if plan.shape == DOUBLE:
        return ", ".join(map(plain, (first.k_reject, first.k_accept, last.k_accept)))
    return "…, " * plan.shape.is_multistage + f"k = {plain(last.k_accept)}"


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
    constants_text,
    lambda plan: subject_line(plan.specification),
    lambda plan: tr("revision {revision}").format(revision=plan.specification.revision),
)
