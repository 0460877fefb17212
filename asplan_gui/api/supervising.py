"""The recorded lots: listing them, a disposition, and the supplier scorecard."""

from collections.abc import Iterator
from datetime import date

from asplan_gui.api.values import Number
from asplan_gui.services.commands.options import Options
from asplan_gui.services.commands.recorded_lots import (
    RecordedLot,
    dispose,
    filter_in,
    listed,
    recorded_lot,
)
from asplan_gui.services.commands.scores import ScorecardResult, scorecard_result
from asplan_gui.services.records.logbook import Logbook
from asplan_gui.services.records.next_inspection import next_inspections
from asplan_gui.services.records.scorecard import scorecard


def lots(
    *,
    since: date | str | None = None,
    until: date | str | None = None,
    part: str | None = None,
    supplier: str | None = None,
    status: str | None = None,
    search: str | None = None,
    awaiting_disposition: bool = False,
) -> Iterator[RecordedLot]:
    """The recorded lots, oldest first. Each is read only when the loop comes to it.

    Parameters
    ----------
    since, until : date or str, optional
        The first and the last day on which a lot began, by this computer's clock.
    part, supplier : str, optional
        A whole name, in any case.
    status : str, optional
        One of the values of `RecordedLot.status`.
    search : str, optional
        Words to find among a lot's details, as in Records.
    awaiting_disposition : bool
        Only rejected lots that have no disposition.

    Returns
    -------
    iterator of RecordedLot

    Examples
    --------
    >>> list(lots(supplier="Nobody", since="2026-01-01"))
    []
    """
    options = Options(locals(), in_shell=False)
    with Logbook(only_reads=True) as logbook:
        found = list(listed(options, logbook))

    def read() -> Iterator[RecordedLot]:
        with Logbook(only_reads=True) as logbook:
            yield from map(recorded_lot, logbook.load_each(found))

    return read()


def disposition(
    lot: str,
    disposition: str,
    *,
    by: str,
    reason: str,
    quantity: Number | None = None,
    good: Number | None = None,
    scrapped: Number | None = None,
    nonconformance: str = "",
    password: str | None = None,
) -> RecordedLot:
    """Record what is done with a rejected lot. Its verdict stays as it is.

    Parameters
    ----------
    lot : str
        The lot's number, its record's id, or its hold tag's code.
    disposition : str
        ``"returned"``, ``"sorted"``, ``"reworked"``, ``"scrapped"`` or ``"used_as_is"``.
    by, reason : str
        Who signs for it, and why.
    quantity, good, scrapped : int, optional
        A sorted or reworked lot has `good` and `scrapped`, and any other a `quantity`.
    nonconformance : str, optional
        The number of the nonconformance report.
    password : str, optional
        Needed once people are turned on. By default, the variable ``ASPLAN_PASSWORD``.

    Returns
    -------
    RecordedLot

    Examples
    --------
    >>> save(enter(n=20, ac=0, part="Cap"), "cap.asplan")
    >>> record("cap.asplan", nonconforming=2, lot="C-7", inspector="QA").decision
    'reject'
    >>> disposition("C-7", "sorted", good=480, scrapped=20, by="Lead", reason="Cracks").good
    480
    """
    return recorded_lot(dispose(Options(locals(), in_shell=False)))


def suppliers(
    *,
    since: date | str | None = None,
    until: date | str | None = None,
    part: str | None = None,
    supplier: str | None = None,
    search: str | None = None,
) -> ScorecardResult:
    """The supplier scorecard.

    Parameters
    ----------
    since, until, part, supplier, search : optional
        As for `lots`.

    Returns
    -------
    ScorecardResult

    Examples
    --------
    >>> suppliers(supplier="Nobody").summary
    'No matching lot has a verdict.'
    """
    options = Options(locals(), in_shell=False)
    with Logbook(only_reads=True) as logbook:
        card = scorecard(logbook, filter_in(options, logbook))
        return scorecard_result(card, next_inspections(logbook, card))
