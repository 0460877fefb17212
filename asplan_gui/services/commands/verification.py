"""Reference figures, recomputed, to show that an installed copy calculates correctly."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from decimal import Decimal

from asplan_gui.core import progress
from asplan_gui.core.analysis.rectifying import rectified
from asplan_gui.core.model.decision import Verdict
from asplan_gui.core.model.origin import Method, Origin
from asplan_gui.core.model.requirement import Claim, Requirement
from asplan_gui.core.model.shape import Shape
from asplan_gui.core.model.specification import Distribution, Specification
from asplan_gui.core.model.standard import MIL_STD_105E, Severity
from asplan_gui.core.plans.attributes.plan import AttributesPlan, AttributesStage
from asplan_gui.core.plans.attributes.search import attributes_claim
from asplan_gui.core.plans.family import design
from asplan_gui.core.plans.variables.estimate import constant_for
from asplan_gui.core.plans.variables.plan import VariablesPlan
from asplan_gui.core.plans.variables.search.claims import variables_claim
from asplan_gui.core.plans.variables.stages import (
    NEVER_ACCEPTS,
    NEVER_REJECTS,
    Stage,
    double_stages,
    single_stage,
    stages_from,
)
from asplan_gui.core.schemes.tables import tabled_plan
from asplan_gui.files.standard_tables import built_in
from asplan_gui.text.language import local, tr, trc, trn

_ONE_LIMIT = Specification()
_TWO_LIMITS = Specification(lsl=Decimal(0), usl=Decimal(1))
_BY_ATTRIBUTES, _CLAIM = Specification(by_attributes=True), Claim(Decimal("0.95"), Decimal("0.99"))


@dataclass(frozen=True)
class Finding:
    """A reference figure, and what this computer made of it."""

    what: str
    source: str
    expected: float
    tolerance: float
    found: float

    @property
    def passed(self) -> bool:
        return abs(self.found - self.expected) <= self.tolerance

    @property
    def cells(self) -> list[str]:
        figures = (
            local(f"{self.expected:.12g}"),
            local(f"{self.found:.12g}"),
            local(f"{self.tolerance:g}"),
        )
        return [
            self.what,
            self.source,
            *figures,
            trc("verification", "pass") if self.passed else trc("verification", "FAIL"),
        ]


def headings() -> list[str]:
    """The headings over `Finding.cells`."""
    return [tr("Figure"), tr("Source"), tr("Expected"), tr("Found"), tr("Within"), tr("Result")]


def conclusion(findings: list[Finding]) -> str:
    """Whether the installation may be used."""
    if failed := sum(not finding.passed for finding in findings):
        text = trn(
            "FAILED: {failed} of {count} figure is wrong. Do not use this installation.",
            "FAILED: {failed} of {count} figures are wrong. Do not use this installation.",
            "count",
        )
        return text.format(failed=failed, count=len(findings))
    return trn(
        "Passed: {count} figure agrees.", "Passed: all {count} figures agree.", "count"
    ).format(count=len(findings))


def _numbers(text: str) -> list[Decimal]:
    return [Decimal(word) for word in text.split()]


def _plan(text: str, specification: Specification = _ONE_LIMIT) -> VariablesPlan:
    """From "n k" or "n1 n2 kr1 ka kr2"."""
    values = _numbers(text)
    if len(values) == 2:
        return VariablesPlan(single_stage(int(values[0]), values[1]), specification)
    return VariablesPlan(double_stages(int(values[0]), int(values[1]), *values[2:]), specification)


def _pa(text: str, p: float, split: float | None = None) -> Callable[[], float]:
    return _pa_of(_plan(text, _ONE_LIMIT if split is None else _TWO_LIMITS), p, split)


def _pa_of(plan: VariablesPlan, p: float, split: float | None) -> Callable[[], float]:
    return lambda: float(plan.oc.at_split(split).acceptance([p])[0])


def _asn(
    points: str,
    stages: int | None,
    method: Method = Method.EXACT,
    given: Specification = _ONE_LIMIT,
) -> Callable[[], float]:
    return lambda: (
        design(Requirement(*_numbers(points)), given, Shape(stages), Origin(method)).max_asn
    )


def _multiple_pa(p: float, split: float | None = None) -> Callable[[], float]:
    sizes, accept = (69, 49, 49), _numbers("2.014661 1.898919 1.831018")
    stages = stages_from(
        list(zip(sizes, accept, _numbers("1.670879 1.769393 1.831018"), strict=True))
    )
    return _pa_of(VariablesPlan(stages, _ONE_LIMIT if split is None else _TWO_LIMITS), p, split)


def _sequential_pa(text: str, p: float, split: float | None = None) -> Callable[[], float]:
    """Stages that cannot decide change nothing, so this is a double plan reading by reading."""
    first, second = _plan(text).stages
    idle = [Stage(1, NEVER_ACCEPTS, NEVER_REJECTS)] * (second.n - 1)
    given = _ONE_LIMIT if split is None else _TWO_LIMITS
    return _pa_of(
        VariablesPlan((first, *idle, replace(second, n=1)), given, is_sequential=True), p, split
    )


def _standard_estimate() -> float:
    limits = Specification(Decimal(180), Decimal(209))
    plan = VariablesPlan(
        single_stage(5, constant_for(Decimal("0.0332"), 5, sigma_known=False)), limits
    )
    estimates = plan.decide(_numbers("197 188 184 205 201")).estimates
    return estimates.total if estimates else float("nan")


def _tie_accepts() -> float:
    plan = _plan("3 2", Specification(usl=Decimal("1.2")))
    return float(plan.decide(_numbers("0.9 1.0 1.1")).verdict is Verdict.ACCEPT)


def _deviation_under_an_offset() -> float:
    readings = _numbers("10000000.2" + " 10000000.1 10000000.3" * 500)
    return float(_plan("1001 1", Specification(usl=Decimal(0))).decide(readings).s)


def _total_inspection() -> float:
    plan = _plan("50 3.5575", Specification(sigma=Decimal(1)))
    return float(rectified(plan, plan.oc.curves([0.0003]), 2500).ati[0])


def _attributes_pa(lot_size: int | None) -> Callable[[], float]:
    plan = AttributesPlan((AttributesStage(80, 2, 3),), origin=Origin(lot_size=lot_size))
    return lambda: float(plan.oc.acceptance([0.01])[0])


def _claimed_n() -> float:
    return attributes_claim(_CLAIM, _BY_ATTRIBUTES, 0, None).stages[0].n


def _claimed_k() -> float:
    return float(variables_claim(_CLAIM, _ONE_LIMIT, 30).stages[0].k_accept)


def _tabled_ac() -> float:
    standard = built_in(MIL_STD_105E).standard("II", Decimal("0.015"), 5000, Severity.TIGHTENED)
    plan = tabled_plan(standard, _BY_ATTRIBUTES)
    return float(plan.stages[0].bounds[0])


def _lognormal_index() -> float:
    given = Specification(usl=Decimal(27), distribution=Distribution.LOGNORMAL)
    return float(_plan("3 2", given).decide(_numbers("1 3 9")).q)


def verify() -> list[Finding]:
    """Recompute every reference figure."""
    paper, reference = "Duarte & Saraiva (2013)", tr("Reference quadrature")
    usual = "85 72 1.722 1.949 1.829"
    checks: list[tuple[str, str, float, float, Callable[[], float]]] = [
        (tr("Single plan's n for 2% and 5%"), paper, 138, 0, _asn("0.02 0.05", 1)),
        (tr("Wallis's n for 2% and 5%"), paper, 137, 0, _asn("0.02 0.05", 1, Method.WALLIS)),
        (
            tr("Double plan's largest ASN for 2% and 5%"),
            reference,
            118.7239,
            0.1,
            _asn("0.02 0.05", 2),
        ),
        (
            tr("Double plan's largest ASN for {aql}% and 2%").format(aql=0.1),
            reference,
            29.759,
            0.03,
            _asn("0.001 0.02", 2),
        ),
        (
            tr("Two-limit plan's n for 2% and 5%"),
            reference,
            145,
            0,
            _asn("0.02 0.05", 1, given=_TWO_LIMITS),
        ),
        (tr("OC of 85 + 72 items at 2%"), reference, 0.950446357965, 1e-8, _pa(usual, 0.02)),
        (tr("OC of 85 + 72 items at 5%"), reference, 0.099857720227, 1e-8, _pa(usual, 0.05)),
        (
            tr("OC of 2 + 2 items at 10%"),
            reference,
            0.671570024937,
            1e-8,
            _pa("2 2 0.5 3 1.2", 0.1),
        ),
        (
            tr("OC of 300 + 250 items at 3 ppm"),
            reference,
            0.585408938633,
            1e-8,
            _pa("300 250 4.3 4.7 4.5", 3e-6),
        ),
        (
            tr("OC of 9000 + 7000 items at {p}%").format(p=2.2),
            reference,
            0.476623438118,
            1e-8,
            _pa("9000 7000 2 2.03 2.015", 0.022),
        ),
        (
            tr("Two-limit OC of 138 items at 5%"),
            reference,
            0.105867,
            1e-6,
            _pa("138 1.8265", 0.05, 0.5),
        ),
        (
            tr("Two-limit OC of 8 + 6 items at 20%"),
            reference,
            0.1037,
            2e-4,
            _pa("8 6 1.192 1.8211 1.4092", 0.2, 0.2),
        ),
        (tr("OC of 69 + 49 + 49 items at 2%"), reference, 0.950001415, 1e-7, _multiple_pa(0.02)),
        (
            tr("The same under two limits, all above the upper"),
            reference,
            0.950001415,
            1e-4,
            _multiple_pa(0.02, 0),
        ),
        (tr("Largest ASN of 5 stages for 2% and 10%"), reference, 26.73, 0.08, _asn("0.02 0.1", 5)),
        (
            tr("OC of 10 + 10 items at 3%, reading by reading"),
            reference,
            0.470688483854,
            1e-5,
            _sequential_pa("10 10 1.5 2 2.4", 0.03),
        ),
        (
            tr("Two-limit OC of 8 + 6 items, reading by reading"),
            reference,
            0.1037,
            2e-4,
            _sequential_pa("8 6 1.192 1.8211 1.4092", 0.2, 0.2),
        ),
        (tr("Estimate outside two limits"), "MIL-STD-414", 0.028, 5e-5, _standard_estimate),
        (
            tr("A lot with Q exactly k is accepted (1 = yes)"),
            tr("Exact arithmetic"),
            1,
            0,
            _tie_accepts,
        ),
        (
            tr("s of 1001 readings near 10,000,000"),
            "NIST NumAcc4",
            0.1,
            1e-13,
            _deviation_under_an_offset,
        ),
        (
            tr("OC of 80 counted items, Ac 2, at 1%"),
            tr("Binomial sum"),
            0.9534468143,
            1e-9,
            _attributes_pa(None),
        ),
        (
            tr("The same in a lot of 1,000"),
            tr("Hypergeometric sum"),
            0.9607516816,
            1e-9,
            _attributes_pa(1000),
        ),
        (tr("Counted items for 95% confidence in 99%"), "ln 0.05 / ln 0.99", 299, 0, _claimed_n),
        (
            tr("k of 30 readings for 95% confidence in 99%"),
            tr("Noncentral t"),
            3.064,
            5e-5,
            _claimed_k,
        ),
        (
            tr("Ac for 5,000 items at AQL {aql}, tightened").format(aql=1.5),
            "MIL-STD-105E",
            5,
            0,
            _tabled_ac,
        ),
        (
            tr("Q of 1, 3 and 9 below 27, lognormal"),
            tr("Exact arithmetic"),
            2,
            1e-12,
            _lognormal_index,
        ),
        (
            tr("n for 2% and 10% with a gauge ratio of {ratio}").format(ratio=0.3),
            tr("Noncentral t"),
            42,
            0,
            _asn("0.02 0.1", 1, given=Specification(gauge_ratio=Decimal("0.3"))),
        ),
        (tr("ATI of 50 items at 300 ppm, σ known"), "Minitab", 2042.6, 0.05, _total_inspection),
    ]
    findings = []
    for at, (what, source, expected, tolerance, compute) in enumerate(checks):
        with progress.part(at / len(checks), (at + 1) / len(checks)):
            findings.append(Finding(what, source, expected, tolerance, compute()))
    return findings
