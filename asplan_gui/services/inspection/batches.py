"""Readings that come together, from a file or a paste."""

from collections.abc import Mapping, Sequence

from asplan_gui.core.errors import InputError
from asplan_gui.core.model.reading import Reading
from asplan_gui.records.record import Record
from asplan_gui.services.doubts import with_check_name


def with_samples(record: Record, samples: Mapping[int, tuple[Sequence[Reading], str]]) -> Record:
    """Add readings, with a note, to each of some checks.

    One table may serve samples of several sizes, so long as one of them explains its length.
    """
    totals = {
        at: len(record.checks[at].entries) + len(readings) for at, (readings, _) in samples.items()
    }
    explained = {
        total for at, total in totals.items() if total in record.part.checks[at].cumulative_sizes
    }
    shown = record.at
    for at, (readings, note) in samples.items():
        try:
            surplus = record.part.has_several and totals[at] in explained
            record = record.on(at).with_readings(readings, note=note, surplus=surplus)
        except InputError as error:
            if not record.part.has_several:
                raise
            raise InputError(with_check_name(record.on(at), str(error))) from error
    return record.on(shown)
