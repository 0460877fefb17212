"""From the options of `design`, `enter` and `lookup` to what they ask for."""

from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal
from functools import partial

from asplan_gui.core.errors import InputError
from asplan_gui.core.model.lot_rule import LotRule, RuleKind, parse_lot_rule
from asplan_gui.core.model.numbers import (
    parse_bound,
    parse_count,
    parse_lot_size,
    parse_number,
    proportion_in_percent,
    split_unit,
)
from asplan_gui.core.model.part import Part
from asplan_gui.core.model.receiving import Receiving
from asplan_gui.core.model.requirement import DEFAULT_BETA, Claim
from asplan_gui.core.model.shape import MOST_MULTIPLE_STAGES, SINGLE
from asplan_gui.core.model.standard import TABLED_SEVERITIES, Severity
from asplan_gui.core.plans.attributes.plan import AttributesStage, AttributesStages
from asplan_gui.core.plans.variables.stages import (
    Stages,
    double_stages,
    single_stage,
    stages_from,
    with_correction,
)
from asplan_gui.files.standard_tables import table_named
from asplan_gui.services.commands.options import BARE_PERCENT, Options, fraction, rate
from asplan_gui.services.design.classes import check_classes
from asplan_gui.services.design.parts import with_alpha_shared
from asplan_gui.services.design.request import Request
from asplan_gui.services.design.stage_lines import parse_constant

_REQUIREMENT = ("aql", "rql", "alpha", "beta")
_CONSTANTS = ("k", "m", "kr1", "ka", "kr2", "k_accept", "k_reject")
SEVERITIES = {each.value: each for each in TABLED_SEVERITIES}


def design_request(options: Options) -> Request:
    """The request to design a plan for a requirement, or for a reliability claim."""
    shape, given, origin, name = (
        options.shape,
        options.specification,
        options.origin,
        options.spelled,
    )
    if options.has("per_lot"):
        return replace(_per_lot_request(options), shape=shape)
    if not (options.has("confidence") or options.has("reliability")):
        for each in ("n", "ac"):
            if options.has(each):
                raise InputError(f"{name(each)} applies only with {name('confidence')}.", each)
        return Request(shape, given, options.requirement, origin)
    values = options.given(partial(fraction, bare_below=Decimal(1)), "confidence", "reliability")
    if (
        len(values) < 2
        or shape != SINGLE
        or any(map(options.has, _REQUIREMENT))
        or origin.is_approximate
    ):
        raise InputError(
            f"a claim needs both {name('confidence')} and {name('reliability')}, an exact single "
            "plan, and no AQL, RQL or risks."
        )
    if options.has("n") == given.by_attributes:
        raise InputError(
            f"a claim needs either {name('n')} readings, or {name('attributes')}.", "n"
        )
    count = options.one("ac" if given.by_attributes else "n", parse_count) or 0
    return Request.by_claim(given, Claim(**values), count, origin.lot_size)


def _per_lot_request(options: Options) -> Request:
    """Zero acceptance for each lot's size. An AQL only shows what that costs the producer."""
    values = options.given(partial(fraction, bare_below=Decimal(1)), "rql", "beta")
    if "rql" not in values or any(map(options.has, ("confidence", "reliability", "n", "ac"))):
        per_lot, rql = map(options.spelled, ("per_lot", "rql"))
        raise InputError(f"{per_lot} needs {rql}, and takes no claim and no sample size.", "rql")
    claim = Claim.against(values["rql"], values.get("beta", DEFAULT_BETA))
    size, rule = options.origin.lot_size, LotRule(RuleKind.RISK)
    request = Request.by_rule(options.specification, rule, claim, size)
    return replace(request, requirement=options.requirement if options.has("aql") else None)


def entered_request(options: Options) -> Request:
    """A plan that is given by its constants, with or without a requirement."""
    wanted = options.requirement if any(map(options.has, _REQUIREMENT)) else None
    size, given = options.origin.lot_size, options.specification
    if options.has("per_lot"):
        rule, allowed = options.one("n", parse_lot_rule), options.one("ac", parse_count)
        if rule is None or allowed or any(map(options.has, ("re", *_CONSTANTS))):
            per_lot, n = map(options.spelled, ("per_lot", "n"))
            raise InputError(f"{per_lot} allows no failure, and takes only {n}: all, 20 or 10%.")
        return replace(Request.by_rule(given, rule, None, size), requirement=wanted)
    sizes = options.several("n", parse_count)
    stages = _counts(options, sizes) if given.by_attributes else _corrected(options, sizes)
    # Sequential: one size with many constants, or more one-item stages than a multiple plan allows.
    one_by_one = len(stages) > MOST_MULTIPLE_STAGES and all(each.n == 1 for each in stages[1:])
    is_sequential = one_by_one or len(stages) > max(len(sizes), 2)
    return Request.by_constants(given, stages, wanted, size, is_sequential=is_sequential)


def lookup_request(options: Options) -> tuple[Request, list[str]]:
    """A table's plan, and a warning if its AQL could have been meant in percent."""
    table, aql = (
        table_named(options.one("standard", str) or ""),
        options.one("aql", partial(rate, bare_below=BARE_PERCENT)),
    )
    if (size := options.one("lot_size", parse_lot_size)) is None:
        raise InputError(f"a table needs {options.spelled('lot_size')}.", "lot_size")
    severity = options.choice("severity", SEVERITIES) or Severity.NORMAL
    standard = table.standard(options.one("level", str), aql, size, severity)
    given = options.specification
    # A plan by attributes has no limits, so any that are given are refused by name.
    is_counted = table.by_attributes and not given.has_limit
    of_defects = given.counts_defects or (is_counted and standard.is_of_defects)
    given = replace(given, by_attributes=is_counted or of_defects, counts_defects=of_defects)
    warnings = []
    if aql and not split_unit(options.one("aql", str) or "")[1] and aql.scaleb(-2) in table.aqls:
        warnings.append(
            f"The AQL {aql} was taken as a fraction, {proportion_in_percent(aql)}. "
            f"For {aql} percent, write {aql}%."
        )
    return Request.by_standard(given, standard), warnings


def _counts(options: Options, sizes: list[int]) -> AttributesStages:
    if not options.has("ac"):
        raise InputError(f"a plan that counts needs {options.spelled('ac')}.", "ac")
    accept = options.several("ac", parse_bound)
    # Unless told otherwise, a sample rejects as soon as the last could no longer accept.
    usual: list[int | None] = [(accept[-1] or 0) + 1] * len(accept)
    reject = options.several("re", parse_bound) if options.has("re") else usual
    sizes = sizes + [1] * (len(accept) - 1) * (len(sizes) == 1 and len(accept) > 2)
    if not len(sizes) == len(accept) == len(reject) or any(
        map(options.has, (*_CONSTANTS, "correction"))
    ):
        n, ac, re = map(options.spelled, ("n", "ac", "re"))
        raise InputError(
            f"by attributes, give as many of {ac} and any {re} as of {n}, and no constants."
        )
    return tuple(map(AttributesStage, sizes, accept, reject))


def _corrected(options: Options, sizes: list[int]) -> Stages:
    correction = options.one("correction", parse_number)
    if correction is None and options.specification.is_zero_bounded:
        name = options.spelled("correction")
        raise InputError(f"a zero-bounded plan needs its constant a as {name}.", "correction")
    if options.has("m") and options.specification.is_zero_bounded:
        raise InputError(f"a zero-bounded plan has no M. Give {options.spelled('k')}.", "m")
    return with_correction(_stages(options, sizes), correction or Decimal(0))


def _stages(options: Options, sizes: list[int]) -> Stages:
    # Late, so that the window can open before SciPy has loaded.
    from asplan_gui.core.plans.variables.estimate import constant_for

    named = {name for name in (*_CONSTANTS, "re") if options.has(name)}
    constants = options.given(parse_number, "k", "kr1", "ka", "kr2")
    constants |= options.given(partial(fraction, bare_below=BARE_PERCENT), "m")
    if named == {"k_accept", "k_reject"}:
        return _listed_stages(options, sizes)
    if len(sizes) == 1 and named == {"m"}:
        return single_stage(sizes[0], constant_for(constants["m"], sizes[0], options.has("sigma")))
    if len(sizes) == 1 and named == {"k"}:
        return single_stage(sizes[0], constants["k"])
    if len(sizes) == 2 and named == {"kr1", "ka", "kr2"}:
        return double_stages(sizes[0], sizes[1], **constants)
    advice = (
        "give {0} N with {1} or {2} for a single plan, or {0} N1,N2 with {3}, {4} and {5} for a "
        "double plan. More stages take lists for {6} and {7}, and a plan by attributes takes {8}."
    )
    raise InputError(advice.format(*map(options.spelled, ("n", *_CONSTANTS, "ac"))))


def _listed_stages(options: Options, sizes: list[int]) -> Stages:
    accept, reject = (options.several(name, parse_constant) for name in ("k_accept", "k_reject"))
    sizes = sizes + [1] * (len(accept) - 1) * (len(sizes) == 1)
    if not len(sizes) == len(accept) == len(reject):
        lengths = {"n": len(sizes), "k_accept": len(accept), "k_reject": len(reject)}
        counts = (f"{options.spelled(name)} has {count}" for name, count in lengths.items())
        raise InputError(f"each stage needs a size and two constants, but {', '.join(counts)}.")
    return stages_from(list(zip(sizes, accept, reject, strict=True)))


def assembled(parts: Sequence[Part], options: Options) -> Part:
    """A new part of all their characteristics, with its own revision and approver.

    It keeps their defect codes and label numbers, and a skip-lot that they all have.
    """
    header, theirs = options.header, [each.header.receiving for each in parts]
    skip_lots, own = {each.skip_lot for each in theirs}, header.receiving
    receiving = Receiving(
        own.skip_lot or (skip_lots.pop() if len(skip_lots) == 1 else None),
        own.defect_codes or tuple(dict.fromkeys(x for each in theirs for x in each.defect_codes)),
        own.label_numbers or tuple(dict.fromkeys(x for each in theirs for x in each.label_numbers)),
    )
    characteristics = tuple(plan for each in parts for plan in each.characteristics)
    check_classes(characteristics)
    part = Part(characteristics, replace(header, receiving=receiving))
    alpha = options.one("share_alpha", partial(fraction, bare_below=Decimal(1)))
    return part if alpha is None else with_alpha_shared(part, alpha)
