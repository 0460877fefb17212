"""Where two versions of a part would judge a lot differently."""

from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from asplan_gui.core.model.numbers import plain, proportion_in_percent
from asplan_gui.core.model.part import Part
from asplan_gui.core.model.plan import Plan
from asplan_gui.core.model.shape import MOST_MULTIPLE_STAGES


@dataclass(frozen=True)
class Change:
    """One figure of the rule, by its name in plan files, with its old and new values.

    In a part of several characteristics, `check` (a stored key) names the characteristic. A
    characteristic that was added or removed has the `name` "check".
    """

    name: str
    old: str
    new: str
    check: str = ""


def changes_between(old: Part, new: Part) -> tuple[Change, ...]:
    """The changes to how lots are judged, and to which of them are."""
    before, after = (str(part.header.receiving.skip_lot or "") for part in (old, new))
    return rule_changes(old, new) + (Change("skip_lot", before, after),) * (before != after)


def rule_changes(old: Part, new: Part) -> tuple[Change, ...]:
    """The changes to the rule. 74.05 equals 74.050, and a standard's lot size is no change."""
    if not (old.has_several or new.has_several):
        return tuple(_of_characteristic(old.characteristics[0], new.characteristics[0], ""))
    before, after = (
        dict(zip(part.names, part.characteristics, strict=True)) for part in (old, new)
    )
    changes = [Change("check", name, "") for name in before if name not in after]
    for name, characteristic in after.items():
        changes += (
            _of_characteristic(before[name], characteristic, name)
            if name in before
            else [Change("check", "", name)]
        )
    return tuple(changes)


def _of_characteristic(old: Plan, new: Plan, characteristic: str) -> Iterator[Change]:
    before, after = _rule(old), _rule(new)
    if (old.is_sequential or new.is_sequential) and before.get("n") != after.get("n"):
        # A sequential plan's constants all change with its sizes, so listing them adds nothing.
        for rule in (before, after):
            rule.update(k_accept=[], k_reject=[], accept=[], reject=[])
    for name in before | after:
        ours, theirs = before.get(name, []), after.get(name, [])
        if ours != theirs:
            yield Change(name, _written(ours, theirs), _written(theirs, ours), characteristic)


def _rule(plan: Plan) -> dict[str, list[Any]]:
    given = plan.specification
    rule = {name: [getattr(given, name)] for name in ("lsl", "usl", "sigma", "unit")}
    rule["distribution"] = [given.distribution]
    rule["reject_outside"] = ["✓"] * given.rejects_outside
    rule["defects"] = ["✓"] * given.counts_defects
    if (per_lot := plan.origin.per_lot) is not None:
        claim = plan.origin.claim
        texts = map(proportion_in_percent, (claim.quality, claim.risk)) if claim else [per_lot.text]
        return rule | {"per_lot": list(texts)}
    if (standard := plan.origin.standard) is not None:
        name, level, aql = standard.scheme
        return rule | {
            "standard": list(filter(None, [name, level, aql and proportion_in_percent(aql)]))
        }
    rule["n"] = [stage.n for stage in plan.stages]
    if plan.is_sequential:
        rule["n"] = [f"{plan.stages[0].n}–{plan.cumulative_sizes[-1]}"]
    return rule | plan.rule


def _written(values: list[Any], others: list[Any]) -> str:
    """The values as text. A long list is cut down to its first difference from `others`."""
    texts = [
        (plain(x) if x.is_finite() else "–") if isinstance(x, Decimal) else str(x or "")
        for x in values
    ]
    if len(texts) <= MOST_MULTIPLE_STAGES:
        return ", ".join(texts)
    at = next((at for at, x in enumerate(values) if [x] != others[at : at + 1]), len(values) - 1)
    return f"{'… ' * (at > 0)}{texts[at]} … ({len(texts)})"
