"""Receiving and deciding lots."""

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
from asplan_gui.records.details import Details
from asplan_gui.services.commands import judging
from asplan_gui.services.commands.lot_files import counts_given, read_files
from asplan_gui.services.commands.options import Options, measured
from asplan_gui.services.commands.receipts import ReceiptResult, receive_lot
from asplan_gui.services.design.parts import chosen_characteristic


def decide(
    plan: Plan | Part,
    readings: Iterable[Number]
    | Mapping[str, Iterable[Number]]
    | File
    | Sequence[Path]
    | None = None,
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
    if readings is None and nonconforming is None:
        raise InputError("give readings, or a count as nonconforming.", "readings")
    if paths := _paths_in(readings):
        samples = read_files(paths, part, options)
    else:
        samples = {
            _measured_characteristic(part, name): _sample(each)
            for name, each in _by_name(readings, check)
        }
    listed = (
        (name, _options(nonconforming=each).several("nonconforming", parse_count))
        for name, each in _by_name(nonconforming, None)
    )
    record = judging.judge(
        judging.blank_record(part, details), details, samples, counts_given(part, listed)
    )
    return judging.result_of(record, samples)


def receive(
    plan: File,
    *,
    lot: str,
    inspector: str,
    supplier: str = "",
    lot_size: Number | None = None,
    note: str = "",
    purchase_order: str = "",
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
    lot_size, note, purchase_order : optional
        Kept with the lot. The size is needed where it chooses the plan.

    Returns
    -------
    ReceiptResult

    Examples
    --------
    >>> save(enter(n=5, k=1.53, usl=209, part="Oven", skip_lot="10:1/4"), "oven.asplan")
    >>> receive("oven.asplan", lot="L-1", inspector="QA", supplier="Supplier A").inspect
    True
    """
    if not isinstance(plan, str | PathLike):
        raise InputError("plan: give the plan's file. `save` writes one.", "plan")
    return receive_lot(Path(plan), Options(locals(), in_shell=False))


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
