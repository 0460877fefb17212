"""MIL-STD-105E's rules for switching between normal, tightened and reduced inspection."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, replace
from enum import StrEnum

from asplan_gui.core.model.standard import Severity

_REJECTIONS_TO_TIGHTEN, _AMONG = 2, 5
_ACCEPTANCES_TO_RELAX, _REJECTIONS_TO_STOP, _ACCEPTANCES_TO_REDUCE = 5, 5, 10
# So many lots are judged afresh. For those before them, the severity on record is trusted.
LOTS_THAT_MATTER = 40


class Reason(StrEnum):
    """Why a severity applies. The values are stored."""

    START = "start"
    TWO_REJECTED = "two_rejected"
    FIVE_ACCEPTED = "five_accepted"
    FIVE_REJECTED = "five_rejected"
    REJECTED_ON_REDUCED = "rejected_on_reduced"
    MARGINAL_ON_REDUCED = "marginal_on_reduced"
    # By a person's signature: with an earlier lot, or with this one.
    ORDERED = "ordered"
    ORDERED_NOW = "ordered_now"
    # The lot names no supplier, so it takes the severity of the supplier with the worst record.
    NO_SUPPLIER = "no_supplier"


@dataclass(frozen=True)
class Outcome:
    """One characteristic of an earlier lot, and the severity that it was inspected on.

    `accepted` is None if it does not count, though its severity may have been `ordered` by a
    person. A `marginal` count lay between Ac and Re.
    """

    lot: str
    severity: Severity
    accepted: bool | None
    marginal: bool = False
    ordered: bool = False


@dataclass(frozen=True)
class Switch:
    """The severity that applies, the `lots` that led to it, and whether each since was accepted."""

    severity: Severity = Severity.NORMAL
    reason: Reason = Reason.START
    lots: tuple[str, ...] = ()
    since: tuple[bool, ...] = ()

    @property
    def accepted_in_a_row(self) -> int:
        return [*reversed(self.since), False].index(False)

    @property
    def may_reduce(self) -> bool:
        """Whether a person may approve reduced inspection."""
        return self.severity is Severity.NORMAL and self.accepted_in_a_row >= _ACCEPTANCES_TO_REDUCE

    def orders(self, tabled: Collection[Severity]) -> list[Severity]:
        """The severities that a person may change to."""
        allowed = {
            Severity.NORMAL: [Severity.REDUCED] * self.may_reduce + [Severity.TIGHTENED],
            Severity.TIGHTENED: [],
            Severity.REDUCED: [Severity.NORMAL],
            Severity.DISCONTINUED: [Severity.TIGHTENED],
        }
        return [each for each in allowed[self.severity] if each in tabled]


def switch_after(history: Iterable[Outcome], start: Switch, tabled: Collection[Severity]) -> Switch:
    """The severity after the lots in `history`, oldest first, beginning from `start`.

    A table without tightened plans is never tightened.
    """
    switch = start if start.severity in tabled else Switch()
    switch = (
        replace(switch, reason=Reason.ORDERED) if switch.reason is Reason.ORDERED_NOW else switch
    )
    names = ["…"] * len(switch.since)
    for lot in history:
        if lot.ordered and lot.severity in tabled:
            switch, names = Switch(lot.severity, Reason.ORDERED, (lot.lot,)), []
        # A lot that was begun before the switch was known earns nothing by an easier plan.
        easier = switch.severity is Severity.TIGHTENED and lot.severity is not Severity.TIGHTENED
        if lot.accepted is None or (lot.accepted and easier):
            continue
        names.append(lot.lot)
        switch = replace(switch, since=(*switch.since[-LOTS_THAT_MATTER:], lot.accepted))
        if (following := _following(switch, names, lot.marginal)) and (
            following.severity in tabled or following.severity is Severity.DISCONTINUED
        ):
            switch, names = following, []
    return switch


def _following(switch: Switch, names: list[str], marginal: bool) -> Switch | None:
    def rejected(among: int) -> tuple[str, ...]:
        lots = zip(names[-among:], switch.since[-among:], strict=True)
        return tuple(name for name, accepted in lots if not accepted)

    if switch.severity is Severity.NORMAL and len(rejected(_AMONG)) >= _REJECTIONS_TO_TIGHTEN:
        return Switch(Severity.TIGHTENED, Reason.TWO_REJECTED, rejected(_AMONG))
    if switch.severity is Severity.TIGHTENED:
        if len(rejected(len(names))) >= _REJECTIONS_TO_STOP:
            return Switch(Severity.DISCONTINUED, Reason.FIVE_REJECTED, rejected(len(names)))
        if switch.accepted_in_a_row >= _ACCEPTANCES_TO_RELAX:
            return Switch(
                Severity.NORMAL, Reason.FIVE_ACCEPTED, tuple(names[-_ACCEPTANCES_TO_RELAX:])
            )
    if switch.severity is Severity.REDUCED and (marginal or rejected(1)):
        reason = Reason.REJECTED_ON_REDUCED if rejected(1) else Reason.MARGINAL_ON_REDUCED
        return Switch(Severity.NORMAL, reason, (names[-1],))
    return None


def without_supplier(own: Switch, others: Mapping[str, Switch]) -> Switch:
    """The severity for a lot with no supplier. Omitting the name must not earn an easier plan."""
    for severity in (Severity.DISCONTINUED, Severity.TIGHTENED):
        if own.severity is severity:
            break
        if names := tuple(name for name, each in others.items() if each.severity is severity):
            return Switch(severity, Reason.NO_SUPPLIER, names)
    return own


def unrelaxed(switch: Switch) -> Switch:
    """The severity where the latest lots may be missing, so that nothing may relax it."""
    if switch.reason is Reason.FIVE_ACCEPTED:
        return Switch(Severity.TIGHTENED)
    if switch.severity in (Severity.NORMAL, Severity.REDUCED):
        return Switch(Severity.NORMAL)
    return switch
