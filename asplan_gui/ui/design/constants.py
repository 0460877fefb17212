"""The fields for the sizes and constants of an existing plan."""

from typing import TypeVar

from PySide6.QtWidgets import QLineEdit

from asplan_gui.core.errors import InputError
from asplan_gui.core.model.numbers import parse_bound, parse_count, parse_number, plain
from asplan_gui.core.model.plan import PlanStage, check_size
from asplan_gui.core.model.shape import MOST_MULTIPLE_STAGES, USUAL_SHAPES, PlanType
from asplan_gui.core.model.specification import Specification
from asplan_gui.core.plans.attributes.plan import AttributesStage, AttributesStages
from asplan_gui.core.plans.variables.stages import (
    MIN_N,
    Stage,
    Stages,
    single_stage,
    with_correction,
)
from asplan_gui.services.design.stage_lines import parse_count_lines, parse_stage_lines, stage_lines
from asplan_gui.text.language import tr
from asplan_gui.ui.common.fields import Field, FieldRow, ProportionField
from asplan_gui.ui.design.sections import Section

T = TypeVar("T")


class ConstantsSection(Section):
    """The sample sizes and constants of a single or a double plan."""

    def __init__(self, kind: PlanType) -> None:
        super().__init__()
        self._m: ProportionField | None = None
        self.correction = a = Field(tr("Correction (a)"), tr("Q is lowered by a × (s / mean)³"))
        if kind is PlanType.SINGLE:
            n, k = Field(tr("Sample size (n)")), Field(tr("Accept from (k)"), tr("Accept if Q ≥ k"))
            self._m = ProportionField(
                tr("or up to (M)"), tr("In place of k: the largest estimate that accepts")
            )
            self._stages = [(n, k, k)]
            # k and M are equivalent, so typing one clears the other.
            for typed, other in ((k.edit, self._m.edit), (self._m.edit, k.edit)):
                assert isinstance(typed, QLineEdit)
                typed.textEdited.connect(other.clear)
            self.lay_out(
                {"n": n, "k": k, "m": self._m, "correction": a}, FieldRow(n, k, self._m, a)
            )
            return
        n1, n2 = Field(tr("1st sample (n1)")), Field(tr("2nd sample (n2)"))
        ka = Field(tr("Accept (ka)"), tr("Accept on the first sample if Q ≥ ka"))
        kr1 = Field(tr("Reject (kr1)"), tr("Reject on the first sample if Q < kr1"))
        kr2 = Field(tr("Accept on both (kr2)"), tr("Accept if Q of all readings together ≥ kr2"))
        self._stages = [(n1, ka, kr1), (n2, kr2, kr2)]
        self.lay_out(
            {"n1": n1, "kr1": kr1, "ka": ka, "n2": n2, "kr2": kr2, "correction": a},
            FieldRow(n1, kr1, ka),
            FieldRow(n2, kr2, a),
        )

    @property
    def is_blank(self) -> bool:
        return not any(field.text for field in self.fields.values())

    def read(self, given: Specification) -> Stages | None:
        stages = self._read_stages(given.sigma_known)
        if stages is None or not given.is_zero_bounded:
            return stages
        return self.correction.read(lambda text: with_correction(stages, parse_number(text)))

    def _read_stages(self, sigma_known: bool) -> Stages | None:
        if self._m is not None and self._m.text:
            return self._read_by_m(self._m, sigma_known)
        stages = []
        for n, accept, reject in self._stages:
            size = n.read(parse_count)
            k_accept, k_reject = accept.read(parse_number), reject.read(parse_number)
            if size is None or k_accept is None or k_reject is None:
                continue
            try:
                stages.append(Stage(check_size(size, MIN_N), k_accept, k_reject))
            except InputError as error:
                {"n": n, "k_accept": accept}.get(error.field or "", reject).show_error(str(error))
        return None if self.has_error else tuple(stages)

    def _read_by_m(self, field: ProportionField, sigma_known: bool) -> Stages | None:
        from asplan_gui.core.plans.variables.estimate import constant_for

        n, m = self.fields["n"].read(parse_count), field.proportion()
        if n is None or m is None:
            return None
        try:
            return single_stage(n, constant_for(m, n, sigma_known))
        except InputError as error:
            self.blame(error)
            return None

    def write(self, stages: tuple[PlanStage, ...]) -> None:
        """Stages of another kind of plan leave the fields blank."""
        for field in self.fields.values():
            field.set_text("")
        if len(measured := _of_kind(stages, Stage)) == len(self._stages):
            for (n, accept, reject), stage in zip(self._stages, measured, strict=True):
                n.set_text(str(stage.n))
                accept.set_number(plain(stage.k_accept))
                reject.set_number(plain(stage.k_reject))
                self.correction.set_number(plain(stage.correction))


class StageLinesSection(Section):
    """The stages of a multiple or a sequential plan, a line each."""

    def __init__(self, kind: PlanType, *, by_attributes: bool) -> None:
        super().__init__()
        self._kind, self._stage = kind, AttributesStage if by_attributes else Stage
        advice = tr(
            "Type or paste a line for each stage. Put – where a stage cannot reject or accept."
        )
        label = tr("Readings so far, reject below, accept from")
        label = tr("Items so far, accept up to (Ac), reject from (Re)") if by_attributes else label
        self.lines = Field(label, advice, advice, lines=7)
        self.lay_out({"stages": self.lines}, FieldRow(self.lines))

    @property
    def is_blank(self) -> bool:
        return not self.lines.text

    def read(self, given: Specification) -> tuple[PlanStage, ...] | None:
        parse = parse_count_lines if given.by_attributes else parse_stage_lines
        return self.lines.read(lambda _: parse(self.lines.edit.text()))

    def write(self, stages: tuple[PlanStage, ...]) -> None:
        """Stages of another kind of plan leave the field blank."""
        stages = tuple(stage for stage in stages if isinstance(stage, self._stage))
        one_by_one = all(stage.n == 1 for stage in stages[1:])
        fits = (
            one_by_one if self._kind is PlanType.SEQUENTIAL else len(stages) <= MOST_MULTIPLE_STAGES
        )
        self.lines.set_number(stage_lines(stages) if fits and len(stages) > 2 else "")


class CountsSection(Section):
    """The sample sizes, Ac and Re of a single or a double attributes plan."""

    def __init__(self, kind: PlanType) -> None:
        super().__init__()
        sizes = (
            [tr("Sample size (n)")]
            if kind is PlanType.SINGLE
            else [tr("1st sample (n1)"), tr("2nd sample (n2)")]
        )
        why = tr("Of the count in all the samples so far")
        self._stages = [
            (
                Field(size),
                Field(tr("Accept to (Ac)"), why),
                Field(tr("Reject from (Re)"), why, "Ac + 1"),
            )
            for size in sizes
        ]
        names = (("n", "ac", "re"), ("n2", "ac2", "re2"))
        fields = {
            name: field
            for keys, row in zip(names, self._stages, strict=False)
            for name, field in zip(keys, row, strict=True)
        }
        self.lay_out(fields, *(FieldRow(*row) for row in self._stages))

    @property
    def is_blank(self) -> bool:
        return not any(field.text for field in self.fields.values())

    def read(self, given: Specification) -> AttributesStages | None:
        stages = []
        for n, accept, reject in self._stages:
            size = n.read(lambda text: check_size(parse_count(text), 1))
            most = accept.read(parse_bound)
            least = reject.read(parse_bound) if reject.text else (most or 0) + 1
            if size is None or accept.has_error or reject.has_error:
                continue
            try:
                stages.append(AttributesStage(size, most, least))
            except InputError as error:
                reject.show_error(str(error))
        return None if self.has_error else tuple(stages)

    def write(self, stages: tuple[PlanStage, ...]) -> None:
        """Stages of another kind of plan leave the fields blank."""
        counts = _of_kind(stages, AttributesStage)
        for at, row in enumerate(self._stages):
            values = vars(counts[at]).values() if len(counts) == len(self._stages) else [""] * 3
            for field, value in zip(row, values, strict=True):
                field.set_text("–" if value is None else str(value))


AnyConstants = ConstantsSection | StageLinesSection | CountsSection


def constants_sections() -> dict[tuple[bool, PlanType], AnyConstants]:
    """A section for each kind of plan, keyed by (is an attributes plan, plan type)."""
    sections: dict[tuple[bool, PlanType], AnyConstants] = {}
    for kind, shape in USUAL_SHAPES.items():
        if shape.is_multistage:
            sections |= {(x, kind): StageLinesSection(kind, by_attributes=x) for x in (False, True)}
        else:
            sections |= {(False, kind): ConstantsSection(kind), (True, kind): CountsSection(kind)}
    return sections


def _of_kind(stages: tuple[PlanStage, ...], kind: type[T]) -> tuple[T, ...]:
    return tuple(stage for stage in stages if isinstance(stage, kind))
