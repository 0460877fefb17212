"""Receiving, deciding and recording lots."""

from collections.abc import Iterable, Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import Any

from asplan_gui.api.values import (
    File,
    Number,
    Numbers,
    Part,
    Plan,
    exact_part,
)
from asplan_gui.core.errors import InputError
from asplan_gui.core.model import part as model
from asplan_gui.core.model.numbers import parse_count
from asplan_gui.core.model.reading import Reading
from asplan_gui.files.measurements.reader import Extract
from asplan_gui.files.plan_file import open_part
from asplan_gui.records.details import Details
from asplan_gui.services.commands import judging
from asplan_gui.services.commands.lot_files import counts_given, read_files
from asplan_gui.services.commands.options import Options, measured
from asplan_gui.services.commands.receipts import ReceiptResult, receive_lot, whole_details_in
from asplan_gui.services.commands.recording import record_lot
from asplan_gui.services.design.parts import chosen_characteristic
from asplan_gui.services.inspection.importing import Samples

Readings = Iterable[Number] | Mapping[str, Iterable[Number]] | File | Sequence[Path] | None
_WHICH = {"sheet", "column", "block", "rows", "decimal_mark", "cells", "drop"}
_WHICH |= {"characteristic", "convert"}


def decide(
    plan: Plan | Part,
    readings: Readings = None,
    *,
    lot_size: Number | None = None,
    sheet: str | None = None,
    column: str | None = None,
    block: str | None = None,
    rows: str | None = None,
    decimal_mark: str | None = None,
    cells: str | None = None,
    drop: str | Iterable[int] | None = None,
    characteristic: str | None = None,
    convert: bool = False,
    nonconforming: Numbers | Mapping[str, Numbers] | None = None,
    check: str | None = None,
) -> Any:
    """Decide a lot, in exact arithmetic. The records are neither read nor written.

    Parameters
    ----------
    plan : Plan or Part
    readings : sequence of number, or path
        One or more whole samples in the order of measuring, or a file that holds them. A list of
        `pathlib.Path` is several files that make one sample. For a part, a file fills the
        characteristics that it names, and so does a mapping from names to readings.
    nonconforming : int, pair of int, or mapping, optional
        By attributes, each sample's count. For a part, by the name of the characteristic.
    check : str, optional
        The characteristic of a part to which readings without a name belong.
    lot_size : int, optional
        Warns if the lot is no larger than its sample. Under a standard, it selects the plan.
    sheet, column, block, rows, decimal_mark, cells, drop, characteristic, convert : optional
        Where a file can be read in more than one way, as for ``asplan decide``.

    Returns
    -------
    LotResult or PartResult

    Raises
    ------
    InputError
        If a reading is not a number, or the readings do not make whole samples. A sequential plan
        takes any number of readings.

    Examples
    --------
    >>> result = decide(enter(n=3, k=2, usl=1.2), [0.9, 1.0, 1.1])
    >>> result.decision, result.q_upper
    ('accept', 2.0)
    >>> decide(enter(n=80, ac=2), nonconforming=3).decision
    'reject'
    """
    options, part = Options(locals(), in_shell=False), exact_part(plan)
    details = Details(size=options.one("lot_size", parse_count))
    samples, counts = _inspected(part, readings, nonconforming, check, options)
    judged = judging.judge(judging.blank_record(part, details), details, samples, counts)
    return judging.result_of(judged, samples)


def record(
    plan: File,
    readings: Readings = None,
    *,
    lot: str,
    inspector: str,
    supplier: str = "",
    lot_size: Number | None = None,
    note: str = "",
    purchase_order: str = "",
    gauge: str = "",
    details: Mapping[str, str] | None = None,
    nonconforming: Numbers | Mapping[str, Numbers] | None = None,
    check: str | None = None,
    strict: bool = False,
    retest: str | None = None,
    switch: str | None = None,
    by: str | None = None,
    reason: str | None = None,
    password: str | None = None,
    **which: object,
) -> Any:
    """Decide a lot and keep it in the records, as ``asplan decide --record`` does.

    Parameters
    ----------
    plan, lot, inspector, supplier, lot_size, note, purchase_order, gauge, details
        As for `receive`, whose record this carries on.
    readings, nonconforming, check, **which
        As for `decide`. `which` are its `sheet`, `column` and so on.
    strict : bool
        Raise `InputError`, and record nothing, if there is any query. Otherwise the verdict is
        given and stored with its queries. Use it in any script that ships product.
    retest : str, optional
        Why a lot that was rejected is inspected again.
    switch : str, optional
        Another severity to sign for.
    by, reason, password : str, optional
        Who signs for `retest`, `switch`, an overdue gauge or a plan in place of an approved one,
        and why. Once people are turned on, each of these needs a supervisor's password.

    Returns
    -------
    LotResult or PartResult
        Its `id` is the record's.

    Examples
    --------
    >>> save(enter(n=3, k=2, usl=1.2, part="Shim"), "shim.asplan")
    >>> record("shim.asplan", [0.9, 1.0, 1.1], lot="S-1", inspector="QA", strict=True).decision
    'accept'
    """
    options, path = Options(locals() | which, in_shell=False), _plan_file(plan)
    for name in which.keys() - _WHICH:
        raise TypeError(f"record() got an unexpected keyword argument '{name}'")
    part, given = open_part(path), whole_details_in(options)
    samples, counts = _inspected(part, readings, nonconforming, check, options, given.lot)
    return record_lot(path, part, given, samples, counts, options)[1]


def receive(
    plan: File,
    *,
    lot: str,
    inspector: str,
    supplier: str = "",
    lot_size: Number | None = None,
    note: str = "",
    purchase_order: str = "",
    gauge: str = "",
    details: Mapping[str, str] | None = None,
) -> ReceiptResult:
    """Record that a lot has come in, and say whether to inspect it or to skip it.

    Parameters
    ----------
    plan : str or path
        The plan's file, by which the records know whether it is in force.
    lot, inspector : str
        The same lot always gets the same answer.
    supplier : str, optional
        Without one, no lot is skipped.
    lot_size, note, purchase_order, gauge : optional
        Kept with the lot. The size is needed where it chooses the plan.
    details : mapping, optional
        The plant's own lot details, by their names.

    Returns
    -------
    ReceiptResult

    Examples
    --------
    >>> save(enter(n=5, k=1.53, usl=209, part="Oven", skip_lot="10:1/4"), "oven.asplan")
    >>> receive("oven.asplan", lot="L-1", inspector="QA", supplier="Supplier A").inspect
    True
    """
    return receive_lot(_plan_file(plan), Options(locals(), in_shell=False))


def _plan_file(plan: object) -> Path:
    if not isinstance(plan, str | PathLike):
        raise InputError("plan: give the plan's file. `save` writes one.", "plan")
    return Path(plan)


def _inspected(
    part: model.Part,
    readings: Readings,
    nonconforming: object,
    check: str | None,
    options: Options,
    lot: str = "",
) -> tuple[Samples, judging.Counts]:
    if readings is None and nonconforming is None:
        raise InputError("give readings, or a count as nonconforming.", "readings")
    if paths := _paths_in(readings):
        samples = read_files(paths, part, options, lot)
    else:
        samples = {
            _measured_characteristic(part, name): _sample(each)
            for name, each in _by_name(readings, check)
        }
    listed = (
        (name, _options(nonconforming=each).several("nonconforming", parse_count))
        for name, each in _by_name(nonconforming, None)
    )
    return samples, counts_given(part, listed)


def _by_name(given: object, name: str | None) -> list[tuple[str | None, object]]:
    if isinstance(given, Mapping):
        return [(str(key), value) for key, value in given.items()]
    return [] if given is None else [(name, given)]


def _options(**values: object) -> Options:
    return Options(values, in_shell=False)


def _sample(values: object) -> Extract:
    readings = _options(readings=values).several(
        "readings", lambda text: Reading(text, measured(text))
    )
    return Extract(readings, "", [], [])


def _measured_characteristic(part: model.Part, name: str | None) -> int:
    if (found := chosen_characteristic(part, name, "check")).specification.by_attributes:
        raise InputError(
            "a pass-or-fail characteristic takes its count as nonconforming.", "readings"
        )
    return part.characteristics.index(found)


def _paths_in(readings: object) -> list[Path]:
    """The files that `readings` names. Strings in a list are readings, so files must be paths."""
    if isinstance(readings, str | PathLike):
        return [Path(readings)]
    if isinstance(readings, list | tuple) and all(isinstance(x, PathLike) for x in readings):
        return [Path(each) for each in readings]
    return []
