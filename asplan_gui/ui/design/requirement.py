"""The form's fields for what a plan must achieve."""

from decimal import Decimal

from asplan_gui.core.errors import InputError
from asplan_gui.core.model.lot_rule import LotRule, RuleKind
from asplan_gui.core.model.numbers import parse_count, parse_lot_size, parse_proportion
from asplan_gui.core.model.plan import Plan
from asplan_gui.core.model.requirement import (
    DEFAULT_ALPHA,
    DEFAULT_BETA,
    Claim,
    Requirement,
    requirement_of,
)
from asplan_gui.core.model.specification import Specification
from asplan_gui.services.design.request import Request
from asplan_gui.text.language import tr
from asplan_gui.text.lot_rules import rule_kind_name
from asplan_gui.ui.common.fields import Field, FieldRow, Picker, ProportionField
from asplan_gui.ui.design.sections import Section


def quality_field(name: str) -> ProportionField:
    """The field for "aql" or "rql"."""
    label, meaning = {
        "aql": (tr("Good lots (AQL)"), tr("Acceptable quality level: lots this good should pass.")),
        "rql": (tr("Bad lots (RQL)"), tr("Rejectable quality level: lots this bad should fail.")),
    }[name]
    units = tr("In percent nonconforming or defects per hundred units, or as in 500 ppm.")
    return ProportionField(label, f"{meaning}\n{units}")


def risk_fields() -> tuple[ProportionField, ProportionField]:
    """The fields for α and β."""
    return (
        ProportionField(
            tr("Producer's risk (α)"), tr("The largest chance of rejecting a lot at the AQL")
        ),
        ProportionField(
            tr("Consumer's risk (β)"), tr("The largest chance of accepting a lot at the RQL")
        ),
    )


class RequirementSection(Section):
    def __init__(self) -> None:
        super().__init__()
        self.aql, self.rql = quality_field("aql"), quality_field("rql")
        self.alpha, self.beta = risk_fields()
        self.lay_out(
            {name: getattr(self, name) for name in ("aql", "rql", "alpha", "beta")},
            FieldRow(self.aql, self.alpha),
            FieldRow(self.rql, self.beta),
        )

    def read(self, given: Specification, *, optional: bool = False) -> Requirement | None:
        """None if a field is wrong or, where it is `optional`, if both qualities are blank."""
        if optional and not self.aql.text and not self.rql.text:
            return None
        values = [field.proportion() for field in (self.aql, self.rql, self.alpha, self.beta)]
        if self.has_error:
            return None
        try:
            numbers = (value for value in values if value is not None)
            return requirement_of(*numbers, of_defects=given.counts_defects)
        except InputError as error:
            self.blame(error)
            return None

    def write(self, requirement: Requirement | None) -> None:
        self.aql.set_proportion(requirement.aql if requirement else None)
        self.rql.set_proportion(requirement.rql if requirement else None)
        self.alpha.set_proportion(requirement.alpha if requirement else DEFAULT_ALPHA)
        self.beta.set_proportion(requirement.beta if requirement else DEFAULT_BETA)


class ClaimSection(Section):
    """A confidence and reliability claim, such as 95% confidence that 99% conforms."""

    def __init__(self) -> None:
        super().__init__()
        self.confidence = ProportionField(
            tr("Confidence"), tr("How sure a passed sample makes you")
        )
        self.reliability = ProportionField(tr("Reliability"), tr("The share that then conforms"))
        self.n, self.allowed = (
            Field(tr("Readings to take (n)")),
            Field(tr("Failures allowed"), placeholder="0"),
        )
        self._rows = {False: FieldRow(self.n), True: FieldRow(self.allowed)}
        fields = {
            "confidence": self.confidence,
            "reliability": self.reliability,
            "n": self.n,
            "ac": self.allowed,
        }
        self.lay_out(fields, FieldRow(self.confidence, self.reliability), *self._rows.values())

    def set_by_attributes(self, by_attributes: bool) -> None:
        """An attributes claim asks for Ac and finds n. A variables claim asks for n and finds k."""
        for kind, row in self._rows.items():
            row.setVisible(kind == by_attributes)

    def read(self, by_attributes: bool) -> tuple[Claim, int] | None:
        """The claim, and the readings to take or the failures to allow."""
        confidence, reliability = self.confidence.proportion(), self.reliability.proportion()
        count = (
            self.allowed.read(lambda text: parse_count(text or "0"))
            if by_attributes
            else self.n.read(parse_count)
        )
        if confidence is None or reliability is None or count is None:
            return None
        try:
            return Claim(confidence, reliability), count
        except InputError as error:
            self.blame(error)
            return None

    def write(self, request: Request) -> None:
        """Fill in the request's claim, or 95% confidence and 99% reliability if it has none."""
        claim, by_attributes = request.origin.claim, request.specification.by_attributes
        self.confidence.set_proportion(claim.confidence if claim else Decimal("0.95"))
        self.reliability.set_proportion(claim.reliability if claim else Decimal("0.99"))
        self.n.set_text(str(request.count) if claim and not by_attributes else "30")
        self.allowed.set_text(str(request.count) if claim and by_attributes else "")


class LotRuleSection(Section):
    """A rule that gives each lot a sample by its size, in which no item may fail."""

    def __init__(self) -> None:
        super().__init__()
        self.rule, self.rql, self.beta = (
            Picker(tr("Inspect")),
            quality_field("rql"),
            risk_fields()[1],
        )
        self.rule.offer({kind.value: rule_kind_name(kind) for kind in RuleKind})
        self.n, self.share = Field(tr("Items")), ProportionField(tr("Share of the lot"), "")
        self._rows = {
            RuleKind.RISK: FieldRow(self.rql, self.beta),
            RuleKind.FIXED: FieldRow(self.n),
            RuleKind.SHARE: FieldRow(self.share),
        }
        fields = {name: getattr(self, name) for name in ("rql", "beta", "n", "share")}
        self.lay_out(fields, FieldRow(self.rule), *self._rows.values())
        self.rule.changed.connect(self._follow_rule)

    def read(self) -> tuple[LotRule, Claim | None] | None:
        """The rule, with its claim if it is for a risk."""
        kind = RuleKind(self.rule.value)
        if kind is RuleKind.EVERY_ITEM:
            return LotRule(kind), None
        if kind is not RuleKind.RISK:
            field, unit = (self.n, "") if kind is RuleKind.FIXED else (self.share, "%")
            rule = field.read(lambda text: LotRule(kind, parse_proportion(text, bare_unit=unit)))
            return (rule, None) if rule else None
        rql, beta = self.rql.proportion(), self.beta.proportion()
        try:
            return (
                None if rql is None or beta is None else (LotRule(kind), Claim.against(rql, beta))
            )
        except InputError as error:
            self.blame(error)
            return None

    def write(self, plan: Plan) -> None:
        """Fill in the plan's rule, or else usual figures."""
        rule, claim = plan.origin.per_lot or LotRule(RuleKind.RISK), plan.origin.claim
        usual = plan.requirement.rql if plan.requirement else Decimal("0.1")
        self.rql.set_proportion(claim.quality if claim else usual)
        self.beta.set_proportion(claim.risk if claim else DEFAULT_BETA)
        self.n.set_text(rule.text if rule.kind is RuleKind.FIXED else "5")
        self.share.set_proportion(rule.figure if rule.kind is RuleKind.SHARE else Decimal("0.1"))
        self.rule.choose(rule.kind)
        self._follow_rule()

    def _follow_rule(self) -> None:
        for kind, row in self._rows.items():
            row.setVisible(kind == self.rule.value)
        self.changed.emit()


class LotSizeSection(Section):
    """The optional lot size of an attributes plan, whose OC curve is then for that size."""

    def __init__(self) -> None:
        super().__init__()
        why = tr("A small lot needs fewer items. The curve on show is for lots of just this size.")
        self.lot_size = Field(tr("Lot size"), why, tr("any large lot"))
        self.lay_out({"lot_size": self.lot_size}, FieldRow(self.lot_size))

    def read(self) -> int | None:
        """None if it is blank, or wrong."""
        return self.lot_size.read(parse_lot_size) if self.lot_size.text else None
