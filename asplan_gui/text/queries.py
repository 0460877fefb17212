"""The headline and the text of each query."""

from collections.abc import Sequence
from decimal import Decimal
from statistics import median_low

from asplan_gui.core.inspection.queries import DRAFT, Query, QueryKind
from asplan_gui.core.model.changes import Change
from asplan_gui.core.model.lot import Lot
from asplan_gui.text.figures import filled, measure
from asplan_gui.text.language import local, sentences, tr
from asplan_gui.text.plans import range_text

_MOST_CHANGES = 12
_SIGNIFICANT = ".6g"


def query_headline(query: Query) -> str:
    """The headline shown in place of the verdict while the query holds it."""
    if query.position is not None:
        return tr("CHECK READING {number}").format(number=query.position + 1)
    if query.kind is QueryKind.ENTRIES_WAITING:
        return tr("CHECK THE ENTRIES")
    if query.kind.is_of_sample:
        return tr("CHECK READINGS")
    if query.kind is QueryKind.GAUGE_OVERDUE:
        return tr("CHECK THE GAUGE")
    return tr("CHECK THE PLAN") if query.kind is QueryKind.PLAN_CHANGED else tr("CHECK THE LOT")


def query_text(query: Query, lot: Lot) -> str:
    """Why the query is raised, and what to look at."""
    given = lot.plan.specification
    if query.kind is QueryKind.PLAN_CHANGED and query.text:
        return _doubt_text(query)
    if query.kind is QueryKind.PLAN_CHANGED:
        text = tr("Changed since this part's last lot: {changes}. Is that intended?")
        return text.format(changes=changes_text(query.changes))
    if query.kind is QueryKind.REJECTED_BEFORE:
        return tr("This lot was rejected before. Inspecting it again needs a name and a reason.")
    if query.kind is QueryKind.GAUGE_OVERDUE:
        text = tr(
            "The calibration of gauge {name} was due on {day}. Measure with another gauge, or ask "
            "your supervisor."
        )
        return text.format(name=query.text, day=query.due)
    if query.kind is QueryKind.ENTRIES_WAITING:
        text = tr("The lot's entries may not be its sample. These are in question: {text}.")
        return text.format(text=query.text)
    figures = {"range": range_text(given.plausible_min, given.plausible_max, given)}
    if query.position is None:
        return _of_sample(query, lot, figures)
    text = {
        QueryKind.OUT_OF_RANGE: tr(
            "Reading {number}, {value:plain}, is not plausible ({range}). Is it right?"
        ),
        QueryKind.NEGATIVE: tr(
            "Reading {number}, {value:plain}, is below zero, which this characteristic cannot be. "
            "If it is right, it is judged without its sign. Is it right?"
        ),
        QueryKind.TEXT_BESIDE: tr(
            "Reading {number}, {value:plain}, came with {text:quoted} after it. Is it right?"
        ),
    }.get(
        query.kind,
        tr("Reading {number}, {value:plain}, is far from what is expected. Is it right?"),
    )
    if query.meant is not None:
        text = tr("Reading {number} is {value:plain}. Did you mean {meant:plain}?")
    return filled(text, vars(query) | figures | {"number": query.position + 1})


def _doubt_text(query: Query) -> str:
    if query.text == DRAFT:
        return tr(
            "This plan is a draft, and its last approved revision is missing. Ask the engineer."
        )
    text = tr("Another plan, revision {revision}, may be in force. Ask the engineer.")
    if query.changes:
        text = tr(
            "Another plan, revision {revision}, may be in force. From that one to this lot's: "
            "{changes}. Ask the engineer."
        )
    return text.format(revision=query.text, changes=changes_text(query.changes))


def changes_text(changes: Sequence[Change]) -> str:
    """For example: upper limit 74.05 → 74.09."""
    names = {
        "lsl": tr("lower limit"),
        "usl": tr("upper limit"),
        "sigma": tr("known σ"),
        "unit": tr("unit"),
        "distribution": tr("distribution"),
        "reject_outside": tr("rejection for one item outside"),
        "correction": tr("constant a"),
        "n": tr("sample size"),
        "k_accept": tr("acceptance constant"),
        "k_reject": tr("rejection constant"),
        "accept": tr("acceptance number"),
        "reject": tr("rejection number"),
        "standard": tr("standard"),
        "defects": tr("counting of defects"),
        "skip_lot": tr("skip-lot"),
        "per_lot": tr("rule for each lot"),
    }

    def shown(change: Change, figures: str) -> str:
        is_text = change.name in ("unit", "standard", "skip_lot") or local(".") == "."
        return (figures if is_text else local(figures.replace(", ", "; "))) or tr("none")

    def told(c: Change) -> str:
        if c.name == "check":
            text = (
                tr("characteristic {name} added") if c.new else tr("characteristic {name} removed")
            )
            return text.format(name=c.new or c.old)
        return f"{c.check} {names[c.name]} {shown(c, c.old)} → {shown(c, c.new)}".strip()

    texts = list(map(told, changes))
    return "; ".join(texts[:_MOST_CHANGES]) + "; …" * (len(texts) > _MOST_CHANGES)


def _of_sample(query: Query, lot: Lot, figures: dict[str, str]) -> str:
    given = lot.plan.specification
    text = {
        QueryKind.SAMPLE_OUT_OF_RANGE: tr(
            "The readings are around {level}, outside the plausible range ({range})."
        ),
        QueryKind.SAMPLE_UNLIKE_EARLIER: tr(
            "The readings are around {level}, and unlike this part's earlier lots (around {usual})."
        ),
        QueryKind.SAMPLE_FAR_FROM_LIMITS: tr(
            "The readings are around {level}, which for their spread is very far from the "
            "specification ({limits})."
        ),
    }[query.kind].format(
        level=measure(median_low(lot.readings), given),
        usual=measure(Decimal(format(query.usual or 0, _SIGNIFICANT)), given),
        limits=range_text(given.lsl, given.usl, given),
        **figures,
    )
    return sentences(text, tr("Check the part, the gauge and its unit."))
