"""Skip-lot in words: its rule, what it costs and saves, and why a lot is or is not inspected."""

from typing import TYPE_CHECKING

from asplan_gui.core.model.plan import Plan
from asplan_gui.core.model.receiving import SkipLot
from asplan_gui.core.schemes.skipping import LONGEST_GAP, Cause, Receipt
from asplan_gui.text.figures import share
from asplan_gui.text.language import sentences, tr, trn

if TYPE_CHECKING:
    from asplan_gui.core.analysis.long_run import SkipLotFigures


def skip_lot_rule(skip_lot: SkipLot | None) -> str:
    """How lots come to be skipped, or "" if none ever is."""
    if skip_lot is None:
        return ""
    first = trn(
        "Skip-lot: once {count} lot of a supplier is accepted, {share} of its lots are inspected.",
        "Skip-lot: once {count} lots in a row of a supplier are accepted, {share} of its lots are "
        "inspected.",
        "count",
    )
    texts = (first, tr("After {count} more, {share} are."))
    levels = zip(texts, map(str, skip_lot.shares), strict=False)
    return sentences(
        *(text.format(count=skip_lot.clearance, share=each) for text, each in levels),
        tr("A rejection ends that."),
    )


def skip_lot_gain(figures: "SkipLotFigures", plan: Plan, *, has_others: bool = False) -> str:
    """The long-run figures. `has_others` is whether the part has other characteristics."""
    text = tr(
        "With skip-lot, in the long run, a lot at {aql} takes {items:.1f} items. {good} of those "
        "lots pass, and {bad} of lots at {rql}. The AOQL is {aoql}."
    ).format(
        items=figures.asn_aql,
        good=share(figures.pa_aql),
        bad=share(figures.pa_rql),
        **{name: share(getattr(figures, name)) for name in ("aql", "rql", "aoql")},
    )
    smaller = tr("Lots that get a smaller sample have a higher AOQL.")
    others = tr("The other characteristics' rejections also end skipping, so the saving is less.")
    return sentences(text, smaller * bool(plan.origin.per_lot), others * has_others)


def weakest_under_skip_lot(figures: "SkipLotFigures", plan: Plan) -> str:
    """The risk of a part of several characteristics, by the one with the least protection."""
    text = tr("That is for {name}, whose AOQL is {aoql}.")
    name = plan.specification.characteristic
    return sentences(skip_lot_risk(figures), text.format(name=name, aoql=share(figures.aoql)))


def skip_lot_risk(figures: "SkipLotFigures") -> str:
    """What the long run hides: a supplier whose lots have just turned bad."""
    text = tr("But after a good run, the first lot at {rql} passes {chance} of the time.")
    more = tr("On average, {count:.1f} such lots pass before one is rejected.")
    return sentences(
        text.format(rql=share(figures.rql), chance=share(figures.first_bad_passes)),
        "" if figures.bad_lots_passed is None else more.format(count=figures.bad_lots_passed),
    )


def skip_lot_conditions() -> str:
    """What the figures assume, and what else ends skipping."""
    return tr(
        "The figures are for this characteristic alone, and for lots that are independent of each "
        "other. A new revision, tightened inspection, an unfinished lot and a gap of over "
        "{days} days also end skipping. Only ASPlan can make the draw."
    ).format(days=LONGEST_GAP.days)


def receipt_word(receipt: Receipt | None) -> str:
    """The answer in one word. Without skip-lot there is no receipt, and every lot is inspected."""
    return tr("SKIP") if receipt and not receipt.inspect else tr("INSPECT")


def receipt_text(receipt: Receipt, skip_lot: SkipLot | None, supplier: str) -> str:
    """Why the lot is inspected, or skipped."""
    count = tr("Lots of {supplier} accepted in a row: {accepted}, and skipping needs {needed}.")
    draw = tr("{supplier} is on skip-lot, and {share} of its lots are inspected.")
    texts = {
        Cause.DRAWN: (
            draw,
            tr("This one was drawn.") if receipt.inspect else tr("This one was not drawn."),
        ),
        Cause.TOO_FEW: (count,),
        Cause.REJECTED: (tr("Lot {lot} was rejected."), count),
        Cause.OTHER_PLAN: (tr("The plan has changed since lot {lot}."), count),
        Cause.TIGHTENED: (tr("Inspection is tightened, or lately was."), count),
        Cause.UNSETTLED: (tr("Lot {lot} is unfinished, on hold or in conflict."), count),
        Cause.GAP: (tr("More than {days} days passed after lot {lot}."), count),
        Cause.NO_SUPPLIER: (tr("No lot is skipped without its supplier. Give that with Alt+S."),),
        Cause.OUT_OF_SYNC: (tr("No lot is skipped until this station has synced with the plant."),),
        Cause.PLAN_IN_DOUBT: (tr("No lot is skipped while another plan may be in force."),),
        Cause.SEEN_BEFORE: (tr("This lot number has been seen before."),),
        Cause.DETAILS_CHANGED: (tr("Its number or its supplier was changed after the draw."),),
        Cause.ANYWAY: (tr("The inspector chose to inspect this lot."),),
    }[receipt.cause]
    needed = skip_lot.clearance if skip_lot else 0
    figures = {**vars(receipt), "supplier": supplier, "needed": needed, "days": LONGEST_GAP.days}
    return sentences(*(text.format(**figures) for text in texts))
