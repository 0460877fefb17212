"""Pass-or-fail plans and their verdicts, in words."""

from collections.abc import Iterable
from dataclasses import astuple
from decimal import Decimal

from asplan_gui.core.model.decision import Verdict
from asplan_gui.core.model.plan import Plan
from asplan_gui.core.model.shape import SINGLE, Shape
from asplan_gui.core.model.specification import Specification
from asplan_gui.core.plans.attributes.decision import AttributesDecision
from asplan_gui.core.plans.attributes.plan import AttributesPlan, AttributesStage
from asplan_gui.text.language import sentences, tr, trn
from asplan_gui.text.plans import constant_text
from asplan_gui.text.words import Cell, PlotNames, Words, stage_start


class AttributesWords(Words):
    """Items are inspected, and they pass or fail."""

    def label(self, given: Specification) -> str:
        return tr("pass or fail")

    def distinctions(self, given: Specification) -> list[str]:
        return [self.label(given)]

    def limits(self, given: Specification) -> str:
        return self.label(given)

    def instruction(self, plan: AttributesPlan) -> list[str]:
        if plan.is_sequential:
            text = tr(
                "Inspect the items one by one. After each, compare the count so far with that "
                "item's row of the table. The verdict comes by item {most} at the latest."
            )
            return [text.format(most=plan.cumulative_sizes[-1])]
        steps = []
        for number, (stage, total) in enumerate(
            zip(plan.stages, plan.cumulative_sizes, strict=True)
        ):
            take = (
                tr("Otherwise inspect {n} more, and count all {total} together.")
                if number
                else trn("Inspect {n} item.", "Inspect {n} items.", "n")
            )
            if stage.accept is None:
                rule = tr("Reject with a count of {reject} or more.") * (stage.reject is not None)
            elif stage.reject is None:
                rule = tr("Accept with a count of up to {accept}.")
            else:
                rule = self._both_numbers(stage)
            steps.append(
                sentences(*(each.format(total=total, **vars(stage)) for each in (take, rule)))
            )
        if plan.deciding_counts[-1][0] > plan.stages[-1].bounds[0]:
            ends = tr("A count between the two accepts the lot, and ends reduced inspection.")
            steps.append(
                ends if plan.origin.standard else tr("A count between the two accepts too.")
            )
        return steps

    def _both_numbers(self, stage: AttributesStage) -> str:
        if stage.accept:
            return trn(
                "Accept with up to {accept} failure, and reject with {reject} or more.",
                "Accept with up to {accept} failures, and reject with {reject} or more.",
                "accept",
            )
        return trn(
            "Accept if none fails, and reject with {reject} failure or more.",
            "Accept if none fails, and reject with {reject} failures or more.",
            "reject",
        )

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
        shown = plan.stages[-1:] if plan.is_sequential else plan.stages
        return ", ".join("Ac {} Re {}".format(*map(constant_text, each.bounds)) for each in shown)

    def working(self, plan: Plan) -> list[str]:
        return [tr("Items so far"), tr("Failed so far")]

    def stage_table(
        self, plan: AttributesPlan, numbers: Iterable[int] | None = None
    ) -> list[list[str]]:
        rows = [[*stage_start(plan, None), *self._bound_headings()]]
        for number in range(len(plan.stages)) if numbers is None else numbers:
            rows.append(
                [*stage_start(plan, number), *map(constant_text, plan.stages[number].bounds)]
            )
        return rows

    def _bound_headings(self) -> list[str]:
        return [tr("Accept if failures ≤"), tr("Reject if failures ≥")]

    def how_to_enter(self, *, is_marking: bool) -> str:
        if is_marking:
            return tr("Mark each with F11 (pass) or F12 (fail).")
        return tr("Type how many of them fail, or mark each with F11 or F12.")

    def one_by_one(self, left: int) -> str:
        return tr("Mark each item with F11 (pass) or F12 (fail). Stop when the verdict comes.")

    def counted(self, value: Decimal, items: int) -> str:
        if items > 1:
            return tr("{count} of {items} failed").format(count=value, items=items)
        return tr("FAIL") if value else tr("pass")

    def next_sample(self, plan: AttributesPlan, number: int, n: int) -> str:
        if plan.shape.is_multistage:
            return tr("TAKE SAMPLE {number}: inspect {n} more").format(number=number, n=n)
        return tr("TAKE SECOND SAMPLE: inspect {n} more").format(n=n)

    def progress(self, taken: int, needed: int) -> str:
        text = trn("{taken} of {needed} item", "{taken} of {needed} items", "needed")
        return text.format(taken=taken, needed=needed)

    def entered(self, first: int, last: int) -> str:
        return tr("Items {first} to {last} inspected").format(first=first, last=last)

    def outside(self, count: int, n: int) -> str:
        text = trn("{count} of {n} item failed", "{count} of {n} items failed", "n")
        return text.format(count=count, n=n)

    def found(self, plan: AttributesPlan, decision: AttributesDecision) -> str:
        return tr("{count} failed").format(count=decision.count)

    def plain_reason(self, plan: AttributesPlan, decision: AttributesDecision) -> str:
        accept, reject = plan.stages[decision.stage].accept, plan.deciding_counts[decision.stage][1]
        return self._reason(decision).format(
            count=decision.count, n=decision.n, accept=accept, reject=reject
        )

    def _reason(self, decision: AttributesDecision) -> str:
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
        return text

    def table_basis(self, given: Specification) -> str:
        return self.label(given)

    def table_headings(self, shape: Shape) -> list[str]:
        if shape.is_multistage:
            return ["n1", "n_later", "n_most", "ac_last"]
        return ["n", "ac"] if shape == SINGLE else ["n1", "n2", "ac1", "re1", "ac2"]

    def table_values(self, plan: AttributesPlan, shape: Shape) -> list[int | Decimal | None]:
        first, *later = plan.stages
        if shape == SINGLE:
            return [first.n, first.accept]
        n2, ac2 = (later[0].n, later[0].accept) if later else (None, None)
        if shape.is_multistage:
            return [first.n, n2, plan.cumulative_sizes[-1], plan.stages[-1].accept]
        return [first.n, n2, first.accept, first.reject, ac2]

    def exported_headings(self, given: Specification, shape: Shape) -> list[str]:
        return self.table_headings(shape) + ["n", "ac", "re"] * shape.is_multistage

    def exported_values(self, plan: AttributesPlan, shape: Shape) -> list[Cell]:
        columns = zip(*map(astuple, plan.stages), strict=True) if shape.is_multistage else ()
        lists = (",".join(map(str, each)).lower() for each in columns)
        return [*self.table_values(plan, shape), *lists]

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
