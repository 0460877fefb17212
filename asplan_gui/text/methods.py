"""The names of the design methods and criteria."""

from asplan_gui.core.model.origin import Criterion, Method, Origin
from asplan_gui.text.language import tr, trc
from asplan_gui.text.standards import inspection_name, scheme_name


def method_label(method: Method) -> str:
    """The method's name, with the paper's name for its curve."""
    return {
        Method.EXACT: tr("Exact"),
        Method.WALLIS: tr("Wallis's approximation (L3)"),
        Method.L5: tr("Normal approximation (L5)"),
        Method.L6: tr("Normal approximation (L6)"),
        Method.SOMMERS: tr("Sommers's constrained plan"),
        Method.ENTERED: trc("design method", "Entered"),
        Method.ZERO_ACCEPTANCE: tr("Zero acceptance (c = 0)"),
        Method.CLAIM: tr("Confidence and reliability"),
        Method.STANDARD: tr("From a table"),
        Method.PER_LOT: tr("A sample for each lot's size"),
    }[method]


def criterion_label(criterion: Criterion) -> str:
    """The label of the ASN that the design minimises."""
    worst = criterion is Criterion.MAX_ASN
    return tr("Least maximum ASN") if worst else tr("Least ASN at the AQL")


def origin_label(origin: Origin) -> str:
    """The method, and any option that is not usual for it."""
    if origin.standard is not None:
        return f"{scheme_name(origin.standard)}, {inspection_name(origin.standard.severity)}"
    parts = [method_label(origin.method)]
    if origin.method is not Method.SOMMERS:
        parts += [tr("least ASN at the AQL")] if origin.criterion is Criterion.AQL_ASN else []
        parts += [tr("equal samples")] if origin.equal_sizes else []
    return ", ".join(parts)
