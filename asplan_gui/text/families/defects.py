"""Plans that count defects, and their verdicts, in words."""

from dataclasses import replace
from decimal import Decimal

from asplan_gui.core.model.decision import Verdict
from asplan_gui.core.model.plan import Plan
from asplan_gui.core.model.specification import Specification
from asplan_gui.core.plans.attributes.decision import AttributesDecision
from asplan_gui.core.plans.attributes.plan import AttributesPlan, AttributesStage
from asplan_gui.text.families.attributes import AttributesWords
from asplan_gui.text.language import sentences, tr, trn
from asplan_gui.text.words import PlotNames


class DefectsWords(AttributesWords):
    """Items are inspected, and each may have several defects."""

    def label(self, given: Specification) -> str:
        return tr("defects counted")

    def quality(self, p: float) -> str:
        return tr("{rate:.4g} defects per hundred units").format(rate=100 * p)

    def _both_numbers(self, stage: AttributesStage) -> str:
        return trn(
            "Accept with up to {accept} defect, and reject with {reject} or more.",
            "Accept with up to {accept} defects, and reject with {reject} or more.",
            "accept",
        )

    def basis(self, plan: Plan, *, with_limits: bool = True) -> str:
        return tr(
            "Count every defect, however many one item has. A quality of 1% is one defect per "
            "hundred units. The risks are Poisson: defects must occur independently of each other."
        )

    def working(self, plan: Plan) -> list[str]:
        return [tr("Items so far"), tr("Defects so far")]

    def _bound_headings(self) -> list[str]:
        return [tr("Accept if defects ≤"), tr("Reject if defects ≥")]

    def how_to_enter(self, *, is_marking: bool) -> str:
        return tr("Type how many defects they have in all.")

    def one_by_one(self, left: int) -> str:
        return trn(
            "Type how many defects the next {n} item has. Stop when the verdict comes.",
            "Type how many defects the next {n} items have. Stop when the verdict comes.",
            "n",
        ).format(n=left)

    def counted(self, value: Decimal, items: int) -> str:
        return trn("{count} defect", "{count} defects", "count").format(count=int(value))

    def outside(self, count: int, n: int) -> str:
        text = trn(
            "{count} defect in a sample of {n}", "{count} defects in a sample of {n}", "count"
        )
        return text.format(count=count, n=n)

    def found(self, plan: AttributesPlan, decision: AttributesDecision) -> str:
        return self.counted(Decimal(decision.count), decision.n)

    def plain_reason(self, plan: AttributesPlan, decision: AttributesDecision) -> str:
        found = trn("Defects on {n} item: {count}.", "Defects on {n} items: {count}.", "n")
        why = {
            Verdict.ACCEPT: tr("The plan allows {accept}."),
            Verdict.REJECT: tr("The plan rejects from {reject}."),
            Verdict.NEXT_SAMPLE: tr("That is too close to call."),
        }[decision.verdict]
        why = (
            tr("That is above {accept}, but below the {reject} that reject.")
            if decision.marginal
            else why
        )
        accept, reject = plan.stages[decision.stage].accept, plan.deciding_counts[decision.stage][1]
        return sentences(found.format(**vars(decision)), why.format(accept=accept, reject=reject))

    @property
    def plot_names(self) -> PlotNames:
        return replace(
            super().plot_names,
            statistic_axis=tr("Defects"),
            constant_unit=tr("defects"),
            quality_axis=tr("Defects per hundred units"),
            outgoing_axis=tr("Outgoing defects per hundred units"),
        )


WORDS = DefectsWords()
