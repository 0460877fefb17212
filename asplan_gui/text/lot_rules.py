"""The rules that give each lot a sample by its size, in words."""

from asplan_gui.core.model.lot_rule import RuleKind
from asplan_gui.core.model.origin import Origin
from asplan_gui.core.model.plan import Plan
from asplan_gui.text.figures import proportion, proportion_in_percent, share
from asplan_gui.text.language import local, sentences, tr, trn

_SHOWN_SIZES = (10, 25, 50, 100, 250, 500, 1000, 5000)


def rule_kind_name(kind: RuleKind) -> str:
    """The kind of rule, for a list of choices."""
    return {
        RuleKind.RISK: tr("The fewest that keep the risk"),
        RuleKind.EVERY_ITEM: tr("Every item"),
        RuleKind.FIXED: tr("A fixed number"),
        RuleKind.SHARE: tr("A percentage of the lot"),
    }[kind]


def rule_name(origin: Origin) -> str:
    """The origin's rule with its figures, in a few words."""
    rule, claim = origin.per_lot, origin.claim
    assert rule is not None, "only a rule has such a name"
    if claim is not None:
        text = tr("Zero acceptance for each lot's size, at RQL {rql} and β {beta}")
        return text.format(rql=proportion(claim.quality), beta=proportion(claim.risk))
    if rule.kind is RuleKind.FIXED:
        return trn("{n} item of each lot", "{n} items of each lot", "n").format(n=int(rule.figure))
    if rule.kind is RuleKind.SHARE:
        text = tr("{share} of each lot, rounded up")
        return text.format(share=proportion_in_percent(rule.figure))
    return tr("Every item of each lot")


def rule_lines(origin: Origin) -> list[str]:
    """The rule and the lot that the plan on show is for, or nothing if there is no rule."""
    if origin.per_lot is None:
        return []
    shown = tr("This sample is for a very large lot, and no lot takes more.")
    if origin.lot_size is not None:
        shown = tr("This sample is for a lot of {size:,}.").format(size=origin.lot_size)
    return [sentences(f"{rule_name(origin)}.", shown)]


def samples_by_lot_size(plan: Plan) -> list[list[str]]:
    """Headings, then the rule's sample for some lot sizes, with the protection that it gives."""
    # Late, so that the window can open before SciPy has loaded.
    from asplan_gui.core.model.oc import GREATEST

    rows = [[tr("Lot size"), "n", tr("A lot passes at most 10% of the time from")]]
    for size in _SHOWN_SIZES:
        own = plan.for_lots_of(size)
        caught = min(round(own.oc.quality_accepted(0.1 + 1e-9, GREATEST) * size) + 1, size)
        text = trn("{count:,} bad item, or {share}", "{count:,} bad items, or {share}", "count")
        protection = text.format(count=caught, share=share(caught / size))
        rows.append([local(f"{size:,}"), str(own.stages[0].n), protection])
    return rows


def other_sizes_note(origin: Origin) -> str:
    """What to do on paper with a lot whose size is not in `samples_by_lot_size`."""
    if origin.claim is None:
        return ""
    return tr(
        "The sample does not rise evenly with the lot, so never read between these rows. For "
        "another size, ask ASPlan, or inspect every item."
    )
