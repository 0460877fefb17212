"""Variables plans in words."""

from collections.abc import Iterable
from decimal import Decimal
from itertools import compress

from asplan_gui.core.model.shape import DOUBLE, SINGLE, Shape
from asplan_gui.core.model.specification import Specification
from asplan_gui.core.plans.variables.decision import (
    VariablesDecision,
    centred_constant,
    estimated_fractions,
)
from asplan_gui.core.plans.variables.plan import VariablesLot, VariablesPlan
from asplan_gui.core.plans.variables.stages import MOST_RATIO, acting
from asplan_gui.text.families import variables_verdicts
from asplan_gui.text.families.attributes import WORDS as BY_ATTRIBUTES
from asplan_gui.text.families.variables_by_hand import hand_rule, hand_table
from asplan_gui.text.families.variables_verdicts import M_DIGITS
from asplan_gui.text.figures import ONE_PPM, measure, plain, proportion, share
from asplan_gui.text.language import local, tr, trc, trn
from asplan_gui.text.lot_warnings import normality_text
from asplan_gui.text.plans import constant_text, outside_rule, range_text
from asplan_gui.text.words import Cell, PlotNames, Words, stage_start


class VariablesWords(Words):
    """Items are measured. A plan that measures the whole lot is worded as one by attributes."""

    def label(self, given: Specification) -> str:
        sigma = tr("σ known") if given.sigma_known else tr("σ unknown")
        return ", ".join([sigma, *_assumption_labels(given)])

    def distinctions(self, given: Specification) -> list[str]:
        labels = [tr("σ known")] * given.sigma_known + [tr("two limits")] * given.has_two_limits
        return labels + _assumption_labels(given)

    def limits(self, given: Specification) -> str:
        return range_text(given.lsl, given.usl, given) or tr("no limit yet")

    def instruction(self, plan: VariablesPlan) -> list[str]:
        if plan.is_census:
            text = trn(
                "Measure all {n} item. Accept if every one is within the limits; reject if not.",
                "Measure all {n} items. Accept if every one is within the limits; reject if not.",
                "n",
            )
            return [text.format(n=plan.stages[0].n)]
        if plan.shape.is_multistage:
            return [*_multistage_instruction(plan), *outside_rule(plan)]
        steps = []
        for number, (stage, total) in enumerate(
            zip(plan.stages, plan.cumulative_sizes, strict=True)
        ):
            take = tr("Otherwise measure {n} more, and judge all {total} together.")
            rule = tr("Accept if {accept}; reject if {reject}.")
            accept = _condition(plan, number, stage.k_accept, accepts=True)
            reject = _condition(plan, number, stage.k_reject, accepts=False)
            if number == 0:
                take = trn("Measure {n} item.", "Measure {n} items.", "n")
            if number == len(plan.stages) - 1:
                rule = tr("Accept if {accept}; reject if not.")
            steps.append(
                f"{take.format(n=stage.n, total=total)} {rule.format(accept=accept, reject=reject)}"
            )
        return [*steps, *outside_rule(plan)]

    def basis(self, plan: VariablesPlan, *, with_limits: bool = True) -> str:
        if plan.is_census:
            return BY_ATTRIBUTES.basis(plan)
        if plan.specification.is_zero_bounded:
            usl = plan.specification.usl if with_limits else None
            return tr(
                "Q = ({limit} − mean) / s − {a} × (s / mean)³. Here s is the sample's standard "
                "deviation, with the divisor n − 1. If s / mean is above {most}, take it as {most}."
            ).format(
                most=MOST_RATIO,
                limit=tr("upper limit") if usl is None else plain(usl),
                a=plain(plan.correction),
            )
        return index_definition(plan.specification, with_limits=with_limits)

    def sample_line(self, plan: VariablesPlan) -> str:
        first, total = plan.cumulative_sizes[0], plan.cumulative_sizes[-1]
        text = (
            trn(
                "Measure {first} item, and up to {total} if asked.",
                "Measure {first} items, and up to {total} if asked.",
                "first",
            )
            if total > first
            else trn("Measure {first} item.", "Measure {first} items.", "first")
        )
        if plan.is_sequential:
            text = trn(
                "Measure until told to stop: at least {first} item, and at most {total}.",
                "Measure until told to stop: at least {first} items, and at most {total}.",
                "first",
            )
        return text.format(first=first, total=total)

    def constants(self, plan: VariablesPlan) -> str:
        first, last = plan.stages[0], plan.stages[-1]
        text = "…, " * plan.shape.is_multistage + f"k = {plain(last.k_accept)}"
        if plan.shape == DOUBLE:
            text = ", ".join(map(plain, (first.k_reject, first.k_accept, last.k_accept)))
        if plan.specification.has_two_limits and not plan.is_census:
            return tr("{constants}, with M").format(constants=text)
        if plan.specification.is_zero_bounded:
            return f"{text}, a = {plain(plan.correction)}"
        return text

    def working(self, plan: VariablesPlan) -> list[str]:
        if plan.is_census:
            return BY_ATTRIBUTES.working(plan)
        given = plan.specification
        names = [tr("Readings so far"), tr("Mean of ln") if given.is_lognormal else tr("Mean")]
        names += [] if given.sigma_known else ["s"]
        if not given.has_two_limits:
            return [*names, *[tr("(s / mean)³")] * given.is_zero_bounded, "Q"]
        return names if given.sigma_known else [*names, tr("s from the table")]

    def by_hand(self, plan: VariablesPlan) -> tuple[str, list[list[str]]]:
        if plan.is_census or not plan.specification.has_two_limits:
            return "", []
        return hand_rule(plan), hand_table(plan)

    def assumptions(self, plan: VariablesPlan) -> str:
        given = plan.specification
        if plan.is_census:
            return ""
        lot = (
            tr("The risks assume a lognormal lot.")
            if given.is_lognormal
            else tr("The risks assume a normal lot.")
        )
        if given.is_zero_bounded:
            lot = tr(
                "The risks assume that a reading is the size of a normal error in one direction or "
                "in two (a folded normal or Rice lot), with any offset from zero."
            )
        gauge = tr("They make no allowance for the gauge's error.")
        if given.gauge_ratio is not None:
            gauge = tr(
                "They hold for any gauge whose standard deviation is at most {ratio} of the lot's."
            ).format(ratio=proportion(given.gauge_ratio))
            if given.is_lognormal:
                gauge += " " + tr(
                    "Both are of the logarithms, as if the gauge erred in proportion to the "
                    "reading."
                )
        return f"{lot} {gauge}"

    def claim_assumption(self, given: Specification) -> str:
        if given.is_lognormal:
            return tr("That assumes a lognormal lot.")
        if given.is_zero_bounded:
            return tr("That assumes a folded normal or Rice lot, and is simulated.")
        return tr("That assumes a normal lot.")

    def note(self, plan: VariablesPlan) -> str:
        text = trn(
            "This plan may decide on as few as {n} reading. An early decision depends more on the "
            "lot being normal.",
            "This plan may decide on as few as {n} readings. An early decision depends more on the "
            "lot being normal.",
            "n",
        )
        if not plan.shape.is_multistage:
            return ""
        acts = (
            acting(stage.k_accept) is not None or acting(stage.k_reject) is not None
            for stage in plan.stages
        )
        return text.format(n=next(compress(plan.cumulative_sizes, acts)))

    def stage_table(
        self, plan: VariablesPlan, numbers: Iterable[int] | None = None
    ) -> list[list[str]]:
        if plan.is_census:
            headings = [tr("Accept if items outside ≤"), tr("Reject if items outside ≥")]
            return [[*stage_start(plan, None), *headings], [*stage_start(plan, 0), "0", "1"]]
        has_m = plan.specification.has_two_limits
        accept = [tr("Accept if Q ≥"), *[tr("and estimate ≤")] * has_m]
        rows = [
            [*stage_start(plan, None), *accept, tr("Reject if Q <"), *[tr("or estimate >")] * has_m]
        ]
        for number in range(len(plan.stages)) if numbers is None else numbers:
            row = stage_start(plan, number)
            for k in plan.stages[number].bounds:
                row += [constant_text(k), *([_second_bound(plan, number, k)] if has_m else [])]
            rows.append(row)
        return rows

    def next_sample(self, plan: VariablesPlan, number: int, n: int) -> str:
        if plan.shape.is_multistage:
            return tr("TAKE SAMPLE {number}: measure {n} more").format(number=number, n=n)
        return tr("TAKE SECOND SAMPLE: measure {n} more").format(n=n)

    def progress(self, taken: int, needed: int) -> str:
        text = trn("{taken} of {needed} reading", "{taken} of {needed} readings", "needed")
        return text.format(taken=taken, needed=needed)

    def entered(self, first: int, last: int) -> str:
        if last == first:
            return tr("Reading {last} entered").format(last=last)
        return tr("Readings {first} to {last} entered").format(first=first, last=last)

    def outside(self, count: int, n: int) -> str:
        return trn(
            "{count} of {n} item outside the limits", "{count} of {n} items outside the limits", "n"
        ).format(count=count, n=n)

    def found(self, plan: VariablesPlan, decision: VariablesDecision) -> str:
        return f"Q = {variables_verdicts.index_text(plan, decision)}"

    def plain_reason(self, plan: VariablesPlan, decision: VariablesDecision) -> str:
        return variables_verdicts.plain_reason(plan, decision)

    def explanation(
        self, plan: VariablesPlan, decision: VariablesDecision, *, of_characteristic: bool = False
    ) -> list[str]:
        return variables_verdicts.explanation(plan, decision, of_characteristic=of_characteristic)

    def figures(self, lot: VariablesLot, *, of_characteristic: bool = False) -> list[str]:
        """Q, M and the test of normality."""
        # Late, so that the window can open before SciPy has loaded.
        from asplan_gui.core.inspection.normality import normality

        assert lot.decision is not None, "only a verdict has figures"
        lines = self.explanation(lot.plan, lot.decision, of_characteristic=of_characteristic)
        of_logs = lot.plan.specification.is_lognormal
        test = normality(lot.readings[: lot.decision.n], of_logs)
        if test and not lot.plan.specification.is_zero_bounded:
            name = (
                tr("Normality of the logarithms: {test}.") if of_logs else tr("Normality: {test}.")
            )
            lines.append(name.format(test=normality_text(test)))
        return lines

    def table_basis(self, given: Specification) -> str:
        limits = tr("two limits, by the combined rule") if given.has_two_limits else tr("one limit")
        return f"{self.label(given)}, {limits}"

    def table_headings(self, shape: Shape) -> list[str]:
        if shape.is_multistage:
            return ["n1", "n_later", "n_most", "k_last"]
        return ["n", "k"] if shape == SINGLE else ["n1", "n2", "kr1", "ka", "kr2"]

    def table_values(self, plan: VariablesPlan, shape: Shape) -> list[int | Decimal | None]:
        first, *later = plan.stages
        if shape == SINGLE:
            return [first.n, first.k_accept]
        n2, kr2 = (later[0].n, later[0].k_accept) if later else (None, None)
        if shape.is_multistage:
            return [first.n, n2, plan.cumulative_sizes[-1], plan.stages[-1].k_accept]
        return [first.n, n2, first.k_reject, first.k_accept, kr2]

    def exported_headings(self, given: Specification, shape: Shape) -> list[str]:
        names = self.table_headings(shape)
        if shape.is_multistage:
            return [*names, "k_reject", "k_accept"]
        names += ["a"] * given.is_zero_bounded
        return names + [f"m_{name}" for name in names[shape.stage_count :]] * given.has_two_limits

    def exported_values(self, plan: VariablesPlan, shape: Shape) -> list[Cell]:
        values = self.table_values(plan, shape)
        more: list[Cell] = []
        if shape.is_multistage:
            for each in zip(*((s.k_reject, s.k_accept) for s in plan.stages), strict=True):
                more.append(",".join(f"{k:f}" if k.is_finite() else "none" for k in each))
        elif plan.specification.has_two_limits:
            for stage, k in zip((0, 0, 1), values[shape.stage_count :], strict=False):
                more += [None] if k is None else estimated_fractions(plan, stage, [Decimal(k)])
        return [*values, *more, *[plan.correction] * plan.specification.is_zero_bounded]

    @property
    def plot_names(self) -> PlotNames:
        return PlotNames(
            asn_title=tr("Average items measured (ASN)"),
            asn_axis=trc("number of items", "Measured"),
            statistic_title=tr("Quality index"),
            statistic_axis="Q",
            accepting_bound=tr("Acceptance constant"),
            constant_unit=tr("as Q"),
        )


WORDS = VariablesWords()


def index_definition(specification: Specification, *, with_limits: bool = True) -> str:
    """How Q is worked out, with the plan's own limits or in general."""
    lsl, usl = (specification.lsl, specification.usl) if with_limits else (None, None)
    spread = "σ" if specification.sigma_known else "s"
    upper = tr("({limit} − mean) / {spread}").format(
        limit=tr("upper limit") if usl is None else plain(usl), spread=spread
    )
    lower = tr("(mean {sign} {limit}) / {spread}").format(
        sign="+" if lsl is not None and lsl < 0 else "−",
        limit=tr("lower limit") if lsl is None else plain(lsl.copy_abs()),
        spread=spread,
    )
    where = tr("Here s is the sample's standard deviation, with the divisor n − 1.")
    if specification.sigma is not None:
        known = tr("Here σ = {sigma} is the known standard deviation.")
        where = known.format(sigma=measure(specification.sigma, specification))
    if specification.is_lognormal:
        upper = tr("(ln {limit} − mean) / {spread}").format(
            limit=tr("upper limit") if usl is None else plain(usl), spread=spread
        )
        lower = tr("(mean − ln {limit}) / {spread}").format(
            limit=tr("lower limit") if lsl is None else plain(lsl), spread=spread
        )
        where = tr("Here the mean and s are those of the readings' natural logarithms.")
        if specification.sigma is not None:
            where = tr("Here the mean and the known σ = {sigma} are of natural logarithms.").format(
                sigma=plain(specification.sigma)
            )
    if specification.has_two_limits:
        text = tr(
            "Q is the smaller of {lower} and {upper}. {where} The estimate is the share of the "
            "lot outside both limits together, by MIL-STD-414 Form 2. Its bound is called M."
        )
    elif specification.has_limit and with_limits:
        text = "Q = {upper}. {where}" if lsl is None else "Q = {lower}. {where}"
    else:
        text = tr("Q = {upper} or {lower}. {where}")
    return text.format(lower=lower, upper=upper, where=where)


def _assumption_labels(specification: Specification) -> list[str]:
    """Labels for what is unusual: the distribution, the rule for items outside, gauge error."""
    labels = [tr("lognormal")] * specification.is_lognormal
    labels += [tr("zero-bounded")] * specification.is_zero_bounded
    labels += [tr("none outside")] * specification.rejects_outside
    if specification.gauge_ratio is not None:
        labels.append(tr("gauge up to {ratio}").format(ratio=proportion(specification.gauge_ratio)))
    return labels


def _multistage_instruction(plan: VariablesPlan) -> list[str]:
    first, *later = (stage.n for stage in plan.stages)
    take = trn(
        "Measure {first} item, then further samples as asked, up to {most} in all.",
        "Measure {first} items, then further samples as asked, up to {most} in all.",
        "first",
    )
    if plan.is_sequential:
        take = trn(
            "Measure {first} item, then one at a time, up to {most} in all.",
            "Measure {first} items, then one at a time, up to {most} in all.",
            "first",
        )
    elif len(set(later)) == 1:
        take = trn(
            "Measure {first} item, then {later} more at a time, up to {most} in all.",
            "Measure {first} items, then {later} more at a time, up to {most} in all.",
            "first",
        )
    rule = tr("Each time, judge all the readings together by that stage's two constants.")
    if plan.specification.has_two_limits:
        rule = tr(
            "Each time, judge all the readings together by that stage's bounds on Q and on the "
            "estimate."
        )
    return [take.format(first=first, later=later[0], most=plan.cumulative_sizes[-1]), rule]


def _second_bound(plan: VariablesPlan, stage: int, k: Decimal) -> str:
    """M or, if that is too small to print, k*: the k that it comes to for a centred sample."""
    if not k.is_finite() or not (m := estimated_fractions(plan, stage, [k])[0]):
        return "–"
    if m < ONE_PPM:
        return local(f"k* = {centred_constant(plan, stage, m):.4f}")
    return share(m, M_DIGITS)


def _condition(plan: VariablesPlan, stage: int, k: Decimal, *, accepts: bool) -> str:
    # Where M is zero, every Q that reaches k has an estimate of zero.
    m = estimated_fractions(plan, stage, [k])[0] if plan.specification.has_two_limits else 0
    if not m:
        return f"Q {'≥' if accepts else '<'} {plain(k)}"
    if m < ONE_PPM:
        text = tr("Q ≥ {k}, which rises to {centred:.4f} for a mean midway between the limits")
        if not accepts:
            text = tr("Q < {k}, which rises to {centred:.4f} for a mean midway between the limits")
        return text.format(k=plain(k), centred=centred_constant(plan, stage, m))
    text = tr("Q ≥ {k} and the estimate ≤ {m}") if accepts else tr("Q < {k} or the estimate > {m}")
    return text.format(k=plain(k), m=share(m, M_DIGITS))
