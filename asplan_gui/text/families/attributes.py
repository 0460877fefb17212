"""Pass-or-fail plans and their verdicts, in words."""

from collections.abc import Iterable
from decimal import Decimal

from asplan_gui.core.model.decision import Verdict
from asplan_gui.core.model.plan import Plan
from asplan_gui.core.model.shape import SINGLE, Shape
from asplan_gui.core.model.specification import Specification
from asplan_gui.core.plans.attributes.decision import AttributesDecision
from asplan_gui.core.plans.attributes.plan import AttributesPlan
from asplan_gui.text.language import tr, trn
from asplan_gui.text.words import PlotNames, Words, stage_start


class AttributesWords(Words):
    """Items are inspected, and they pass or fail."""

    def label(self, given: Specification) -> str:
        return tr("pass or fail")

    def distinctions(self, given: Specification) -> list[str]:
        return [self.label(given)]

    def limits(self, given: Specification) -> str:
        return self.label(given)

    def instruction(self, plan: AttributesPlan) -> list[str]:
        steps = []
        for number, (stage, total) in enumerate(
            zip(plan.stages, plan.cumulative_sizes, strict=True)
        ):
            take = (
                tr("Otherwise inspect {n} more, and count all {total} together.")
                if number
                else trn("Inspect {n} item.", "Inspect {n} items.", "n")
            )
            rule = trn(
                "Accept with up to {accept} failure, and reject with {reject} or more.",
                "Accept with up to {accept} failures, and reject with {reject} or more.",
                "accept",
            )
            if not stage.accept:
                rule = trn(
                    "Accept if none fails, and reject with {reject} failure or more.",
                    "Accept if none fails, and reject with {reject} failures or more.",
                    "reject",
                )
            steps.append(" ".join(each.format(total=total, **vars(stage)) for each in (take, rule)))
        if (last := plan.stages[-1]).reject > last.accept + 1:
            ends = tr("A count between the two accepts the lot, and ends reduced inspection.")
            steps.append(
                ends if plan.origin.standard else tr("A count between the two accepts too.")
            )
        return steps

    def basis(self, plan: Plan, *, with_limits: bool = True) -> str:
        if (size := plan.origin.lot_size) is None:
            return tr(
                "The risks are binomial: those of large lots, or of lots from a steady process."
            )
        return trn(
            "The risks are hypergeometric, for lots of {size:,} item.",
            "The risks are hypergeometric, for lots of {size:,} items.",
            "size",
        ).format(size=size)

    def sample_line(self, plan: AttributesPlan) -> str:
        first, total = plan.cumulative_sizes[0], plan.cumulative_sizes[-1]
        text = trn("Inspect {first} item.", "Inspect {first} items.", "first")
        if total > first:
            text = trn(
                "Inspect {first} item, and up to {total} if asked.",
                "Inspect {first} items, and up to {total} if asked.",
                "first",
            )
        return text.format(first=first, total=total)

    def constants(self, plan: AttributesPlan) -> str:
        return ", ".join(f"Ac {stage.accept} Re {stage.reject}" for stage in plan.stages)

    def working(self, plan: Plan) -> list[str]:
        return [tr("Items so far"), tr("Failed so far")]

    def stage_table(
        self, plan: AttributesPlan, numbers: Iterable[int] | None = None
    ) -> list[list[str]]:
        rows = [[*stage_start(plan, None), tr("Accept if failures ≤"), tr("Reject if failures ≥")]]
        for number in range(len(plan.stages)) if numbers is None else numbers:
            rows.append([*stage_start(plan, number), *map(str, plan.stages[number].bounds)])
        return rows

    def next_sample(self, plan: AttributesPlan, number: int, n: int) -> str:
        return tr("TAKE SECOND SAMPLE: inspect {n} more").format(n=n)

    def progress(self, taken: int, needed: int) -> str:
        text = trn("{taken} of {needed} item", "{taken} of {needed} items", "needed")
        return text.format(taken=taken, needed=needed)

    def entered(self, first: int, last: int) -> str:
        return tr("Items {first} to {last} inspected").format(first=first, last=last)

    def found(self, plan: AttributesPlan, decision: AttributesDecision) -> str:
        return tr("{count} failed").format(count=decision.count)

    def plain_reason(self, plan: AttributesPlan, decision: AttributesDecision) -> str:
        text = {
            Verdict.ACCEPT: trn(
                "{count} of {n} item failed. The plan allows {accept}.",
                "{count} of {n} items failed. The plan allows {accept}.",
                "n",
            ),
            Verdict.REJECT: trn(
                "{count} of {n} item failed. The plan rejects from {reject}.",
                "{count} of {n} items failed. The plan rejects from {reject}.",
                "n",
            ),
            Verdict.NEXT_SAMPLE: trn(
                "{count} of {n} item failed, which is too close to call.",
                "{count} of {n} items failed, which is too close to call.",
                "n",
            ),
        }[decision.verdict]
        if decision.marginal:
            text = trn(
                "{count} of {n} item failed, above {accept} but below the {reject} that reject.",
                "{count} of {n} items failed, above {accept} but below the {reject} that reject.",
                "n",
            )
        stage = plan.stages[decision.stage]
        return text.format(
            count=decision.count, n=decision.n, accept=stage.accept, reject=stage.reject
        )

    def table_basis(self, given: Specification) -> str:
        return self.label(given)

    def table_headings(self, shape: Shape) -> list[str]:
        return ["n", "ac"] if shape == SINGLE else ["n1", "n2", "ac1", "re1", "ac2"]

    def table_values(self, plan: AttributesPlan, shape: Shape) -> list[int | Decimal | None]:
        first, *later = plan.stages
        if shape == SINGLE:
            return [first.n, first.accept]
        n2, ac2 = (later[0].n, later[0].accept) if later else (None, None)
        return [first.n, n2, first.accept, first.reject, ac2]

    @property
    def plot_names(self) -> PlotNames:
        return PlotNames(
            asn_title=tr("Average items inspected (ASN)"),
            asn_axis=tr("Inspected"),
            statistic_title=tr("Count"),
            statistic_axis=tr("Failed"),
            accepting_bound=tr("Acceptance number"),
            constant_unit=tr("items"),
        )


WORDS = AttributesWords()
