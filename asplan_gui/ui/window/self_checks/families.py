"""Design a plan of each further family. The requirements are loose, so that this is quick."""

from collections.abc import Iterator
from fractions import Fraction

from asplan_gui.core.model.header import Header
from asplan_gui.core.model.part import Part
from asplan_gui.core.model.plan import Plan
from asplan_gui.core.model.receiving import Receiving, SkipLot
from asplan_gui.core.plans.summary import Summary
from asplan_gui.core.schemes.skipping import Cause
from asplan_gui.records.details import Details
from asplan_gui.services.commands.judging import judge
from asplan_gui.services.commands.options import Options
from asplan_gui.services.commands.plan_options import design_request
from asplan_gui.services.design.request import summary_for
from asplan_gui.services.records.logbook import Logbook
from asplan_gui.services.records.receiving import receive
from asplan_gui.ui.window.self_checks.check import Check

# The single plans for AQL 2%: binomial for RQL 20%, and Poisson for RQL 10%.
_ATTRIBUTES_N, _DEFECTS_N = 18, 67
# The least samples that find one of 10% nonconforming items nine times in ten.
_SAMPLE_BY_LOT_SIZE = {50: 18, 10_000: 22}


def family_checks(logbook: Logbook) -> Iterator[Check]:
    """The `logbook` takes the lots that earn a skip."""
    sequential = _designed("sequential", attributes=True, rql="20%")
    yield Check(
        "a sequential pass-or-fail plan meets both risks with fewer items",
        sequential.plan.is_sequential
        and _meets_risks(sequential)
        and sequential.max_asn < _ATTRIBUTES_N,
    )
    defects = _designed("single", defects=True)
    yield Check(
        f"a plan for defects takes {_DEFECTS_N} items",
        defects.plan.stages[0].n == _DEFECTS_N and _meets_risks(defects),
    )
    bounded = _designed("single", distribution="zero-bounded", usl="0.05", aql="1%", rql="30%")
    yield Check(
        "a zero-bounded plan meets both risks",
        bounded.plan.specification.is_zero_bounded and _meets_risks(bounded),
    )
    per_lot = _designed("single", per_lot=True, zero_acceptance=True, aql=None).plan
    sizes = {size: per_lot.for_lots_of(size).stages[0].n for size in _SAMPLE_BY_LOT_SIZE}
    yield Check("a sample follows its lot's size", sizes == _SAMPLE_BY_LOT_SIZE)
    yield Check("skip-lot draws a lot only after an accepted one", _skips(defects.plan, logbook))


def _designed(kind: str, **options: object) -> Summary:
    given = {"kind": kind, "aql": "2%", "rql": "10%"} | options
    return summary_for(design_request(Options(given, in_shell=False)))


def _meets_risks(summary: Summary) -> bool:
    return summary.risks is not None and summary.risks.met


def _skips(plan: Plan, logbook: Logbook) -> bool:
    part = Part((plan,), Header("Skip-lot", receiving=Receiving(SkipLot(1, (Fraction(1, 4),)))))
    first = receive(part, Details("S-1", "Inspector", "North"), logbook)
    logbook.save(judge(first, first.details, {}, {0: [0]}))
    second = receive(part, Details("S-2", "Inspector", "North"), logbook)
    said = [each.receipt and (each.receipt.cause, each.receipt.share) for each in (first, second)]
    return said == [(Cause.TOO_FEW, "1"), (Cause.DRAWN, "1/4")]
