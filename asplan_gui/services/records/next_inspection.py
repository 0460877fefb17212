"""How a supplier's next lot of a part would be inspected: its severity and its skip level."""

from contextlib import suppress

from asplan_gui.core import progress
from asplan_gui.core.errors import InputError
from asplan_gui.core.model.part import Part
from asplan_gui.core.model.standard import TABLED_SEVERITIES, Severity, Standard
from asplan_gui.core.schemes.skipping import Cause
from asplan_gui.core.schemes.switching import Switch, switch_after, unrelaxed
from asplan_gui.core.schemes.tables import severities_of
from asplan_gui.records.details import Details
from asplan_gui.records.listing import Filter, Subject
from asplan_gui.records.record import Record
from asplan_gui.services.records.logbook import Logbook
from asplan_gui.services.records.receiving import before_the_draw
from asplan_gui.services.records.scorecard import Score, Scorecard
from asplan_gui.services.records.switching import with_rows
from asplan_gui.text.language import tr
from asplan_gui.text.standards import severity_name

_STRICTEST_FIRST = (Severity.DISCONTINUED, Severity.TIGHTENED, Severity.NORMAL, Severity.REDUCED)


def next_inspections(logbook: Logbook, card: Scorecard) -> dict[Score, str]:
    """In words, for each part that has a standard or skip-lot, and each supplier of such a part.

    It is today's, whatever the period. A supplier shows the strictest of its parts.
    """
    found: dict[Score, str] = {}
    plans: dict[Subject, Part] = {}
    for supplier in card.suppliers:
        levels = []
        for part in supplier.parts:
            progress.checkpoint()
            assert part.subject is not None, "a supplier's scores are of parts"
            if part.subject not in plans:
                plans[part.subject] = _latest_plan(logbook, part.subject)
            if level := _level(logbook, plans[part.subject], part.supplier):
                found[part] = level[1]
                levels.append(level)
        if levels:
            strictest = min(levels)[1]
            text = tr("{level} ({count} of {parts} parts)")
            count = sum(words == strictest for _, words in levels)
            text = strictest if count == len(levels) else text
            found[supplier] = text.format(level=strictest, count=count, parts=len(levels))
    return found


def _latest_plan(logbook: Logbook, subject: Subject) -> Part:
    """The published plan if there is one, and else that of the part's latest lot."""
    (record,) = logbook.load_each(logbook.search(Filter(subject=subject), 1))
    with logbook.exchange() as ours:
        published = ours.publications_of(record.part) if logbook.has_joined_a_plant() else []
    return next((x for x in reversed(published) if x.is_version_of(record.part)), record.part)


def _level(logbook: Logbook, plan: Part, supplier: str) -> tuple[float, str] | None:
    """The lower the number, the stricter the inspection."""
    if not (plan.follows_standard or plan.header.receiving.skip_lot):
        return None
    switches = _switches(logbook, plan, supplier) if plan.follows_standard else {}
    coming = Record(plan).with_details(Details(supplier=supplier)).with_switches(switches)
    if (receipt := before_the_draw(coming, logbook)) and receipt.cause is Cause.DRAWN:
        text = tr("Skip-lot: {share} inspected").format(share=receipt.share)
        return len(_STRICTEST_FIRST) + receipt.accepted, text
    if not switches:
        return _STRICTEST_FIRST.index(Severity.NORMAL), tr("Every lot")
    rank = min(_STRICTEST_FIRST.index(each.severity) for each in switches.values())
    return rank, severity_name(_STRICTEST_FIRST[rank])


def _switches(logbook: Logbook, plan: Part, supplier: str) -> dict[int, Switch]:
    """As `switches_for`, but without the plan's file: the first lot shows how the history began."""
    switches = {}
    for at, (outcomes, before) in logbook.histories(plan, supplier).items():
        is_tightened = bool(outcomes) and outcomes[0].severity is Severity.TIGHTENED
        first = Switch(Severity.TIGHTENED) if is_tightened else Switch()
        switch = switch_after(outcomes, before or first, _tabled(plan.standards[at]))
        switches[at] = unrelaxed(switch) if logbook.awaits_first_fetch() else switch
    return switches


def _tabled(standard: Standard) -> list[Severity]:
    """A record does not keep a plant's own table, which is then taken to have every severity."""
    with suppress(InputError):
        rows = standard.rows if standard.is_own else with_rows(standard).rows
        return list(severities_of(rows) or TABLED_SEVERITIES)
    return list(TABLED_SEVERITIES)
