"""Standards, severities and claims, in words."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

from asplan_gui.core.model.part import Part
from asplan_gui.core.model.specification import Specification
from asplan_gui.core.model.standard import MIL_STD_414, Severity, Standard, TableRow
from asplan_gui.core.schemes.switching import Reason, Switch
from asplan_gui.text.figures import filled, proportion_in_percent, share
from asplan_gui.text.language import sentences, tr, trc
from asplan_gui.text.words import words_of

if TYPE_CHECKING:
    from asplan_gui.core.plans.summary import Summary


def severity_name(severity: Severity) -> str:
    """The severity in one word, for a list or a column."""
    return {
        Severity.NORMAL: trc("severity", "Normal"),
        Severity.TIGHTENED: trc("severity", "Tightened"),
        Severity.REDUCED: trc("severity", "Reduced"),
        Severity.DISCONTINUED: trc("severity", "Discontinued"),
    }[severity]


def inspection_name(severity: Severity) -> str:
    """The severity in lower case, such as "normal inspection", for use inside a sentence."""
    return {
        Severity.NORMAL: tr("normal inspection"),
        Severity.TIGHTENED: tr("tightened inspection"),
        Severity.REDUCED: tr("reduced inspection"),
        Severity.DISCONTINUED: tr("discontinued inspection"),
    }[severity]


def scheme_name(standard: Standard) -> str:
    """For example: MIL-STD-105E, level II, AQL 1%. A plant's table says that it is one."""
    parts = [
        tr("Own table {name}").format(name=standard.name) if standard.is_own else standard.name
    ]
    parts += [tr("level {level}").format(level=standard.level)] if standard.level else []
    parts += [f"AQL {proportion_in_percent(standard.aql)}"] if standard.aql else []
    return ", ".join(parts)


def lookup_line(standard: Standard) -> str:
    """How the plan was looked up: the scheme, severity, lot size and code letter."""
    text = {
        Severity.TIGHTENED: tr("Tightened inspection of a lot of {size:,}"),
        Severity.REDUCED: tr("Reduced inspection of a lot of {size:,}"),
    }.get(standard.severity, tr("Normal inspection of a lot of {size:,}"))
    line = f"{scheme_name(standard)}. {text.format(size=standard.lot_size)}"
    if standard.code_letter:
        line += ": " + tr("code letter {letter}").format(letter=standard.code_letter)
    line += "."
    every = tr("The table's sample of {n} is not below the lot's size, so every item is inspected.")
    return f"{line} {every.format(n=standard.tabled_n)}" if standard.inspects_all else line


def standard_note(standard: Standard) -> str:
    """A note to check the plan against the published standard. Empty for a plant's own table."""
    if standard.is_own:
        return ""
    copy = tr("Check the plan against your own copy of the standard.")
    if standard.name != MIL_STD_414:
        return copy
    return sentences(tr("This is not ANSI/ASQ Z1.9 or ISO 3951, whose plans differ."), copy)


def kin_of_standard(name: str) -> str:
    """How a built-in standard stands to those that customers name."""
    if name == MIL_STD_414:
        return tr("ANSI/ASQ Z1.9 and ISO 3951 have other plans. Load those as a table of your own.")
    return tr("The single plans of ANSI/ASQ Z1.4 are those of MIL-STD-105E.")


def stand_in_note() -> str:
    """What to know of a plan that matches a standard's protection with more stages."""
    return tr(
        "This is not the standard's plan, which is on the Single tab. It gives the same "
        "protection, has no switching rules, and needs your customer's agreement."
    )


def switch_text(switch: Switch, standard: Standard) -> str:
    """Which severity applies, and why."""
    why = {
        Reason.START: "",
        Reason.TWO_REJECTED: tr("Two lots within five were rejected: {lots}."),
        Reason.FIVE_ACCEPTED: tr("Five lots in a row were accepted on tightened: {lots}."),
        Reason.FIVE_REJECTED: tr("Five lots were rejected on tightened: {lots}."),
        Reason.REJECTED_ON_REDUCED: tr("Lot {lots} was rejected on reduced."),
        Reason.MARGINAL_ON_REDUCED: tr("Lot {lots} had a count between Ac and Re on reduced."),
        Reason.ORDERED: tr("A signed order with lot {lots} set this severity."),
        Reason.ORDERED_NOW: tr("A signed order with this lot set this severity."),
        Reason.NO_SUPPLIER: tr(
            "That holds for {suppliers}, and this lot names no supplier. Give its supplier."
        ),
    }[switch.reason].format(lots=(names := ", ".join(switch.lots)), suppliers=names)
    state = {
        Severity.NORMAL: tr("Normal inspection."),
        Severity.TIGHTENED: tr("Tightened inspection."),
        Severity.REDUCED: tr("Reduced inspection."),
        Severity.DISCONTINUED: tr("Inspection is discontinued."),
    }[switch.severity]
    ahead = ""
    if switch.severity is Severity.TIGHTENED and switch.reason is not Reason.NO_SUPPLIER:
        ahead = tr("Five accepted lots in a row end tightened inspection. So far: {count}.").format(
            count=switch.accepted_in_a_row
        )
    elif switch.may_reduce:
        ahead = tr("The last ten lots were accepted, so reduced inspection may be approved.")
    departs = (
        standard.name == MIL_STD_414 and not standard.is_own and switch.reason is not Reason.START
    )
    departure = tr("These are MIL-STD-105E's switching rules, a departure from MIL-STD-414.")
    return " ".join(filter(None, [state, why, ahead, departure * departs]))


def claim_lines(summary: "Summary") -> list[str]:
    """The claim written out, and what it takes to pass."""
    plan, figures = summary.plan, summary.claim
    if (claim := plan.origin.claim) is None or figures is None:
        return []
    text = tr(
        "If the sample passes, then with {confidence:proportion} confidence at least "
        "{reliability:proportion} of the lot conforms."
    )
    if not figures.holds:
        text = tr(
            "This plan does NOT support its claim of {confidence:proportion} confidence that "
            "{reliability:proportion} conform: a lot just below that passes {pa:share} of the time."
        )
    assumed = words_of(plan).claim_assumption(plan.specification)
    needed = tr("To pass 95% of the time, a lot may have up to about {p} nonconforming.")
    quality = share(figures.p95)
    return [
        f"{filled(text, vars(claim) | vars(figures))} {assumed}".strip(),
        needed.format(p=quality),
    ]


def tabled_lines(summary: "Summary") -> list[str]:
    """Lines on the true OC of a standard's plan, which its table does not give."""
    standard, figures = summary.plan.origin.standard, summary.tabled
    if standard is None or figures is None:
        return []
    lines = []
    if standard.aql and figures.pa_aql is not None:
        text = tr("Accepts {pa} of lots at the AQL of {aql}.")
        lines.append(text.format(pa=share(figures.pa_aql), aql=proportion_in_percent(standard.aql)))
    text = tr("The plan accepts 95% of lots at {good}, and 10% of lots at {bad}.")
    good, bad = map(words_of(summary.plan).quality, (figures.p95, figures.p10))
    return [*lines, text.format(good=good, bad=bad)]


def saving_text(kind: str, n: int, summary: "Summary") -> str:
    """What a plan of the same protection saves against a standard's n."""
    text = tr(
        "{kind}, with the same protection: {asn:.1f} items for a good lot, {saved:.1f} fewer."
    )
    return text.format(kind=kind, asn=summary.aql_asn, saved=n - (summary.aql_asn or n))


def switch_lines(part: Part, switches: Mapping[int, Switch]) -> list[str]:
    """Which severity applies and why, once for all the characteristics that share it."""
    alike: dict[str, list[str]] = {}
    for at, standard in part.standards.items():
        if at in switches:
            alike.setdefault(switch_text(switches[at], standard), []).append(part.names[at])
    if len(alike) == 1 and len(switches) == len(part.characteristics):
        return list(alike)
    # Any that is not plainly normal comes first.
    return [
        f"{', '.join(alike[text][:6])}{', …' * (len(alike[text]) > 6)}: {text}"
        for text in sorted(alike, key=len, reverse=True)
    ]


def row_text(row: TableRow, specification: Specification) -> str:
    """A table's row in brief: n with Ac and Re, M or k, whichever decides this characteristic."""
    if row.ac is not None:
        stages = (*row.earlier, (row.n, row.ac, row.re or row.ac + 1))
        texts = (["–" if each is None else each for each in stage] for stage in stages)
        return "; ".join("n {}, Ac {}, Re {}".format(*stage) for stage in texts)
    if row.m is not None and (row.k is None or specification.has_two_limits):
        return f"n {row.n}, M {proportion_in_percent(row.m)}"
    return f"n {row.n}, k {row.k}"
