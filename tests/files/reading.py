"""Short ways to read a text or a file."""

from pathlib import Path

from asplan_gui.files.measurements.grid import Choice
from asplan_gui.files.measurements.reader import read
from asplan_gui.files.measurements.sources import open_source
from tests.builders import specification


def found(source, spec=None, **choice):
    source = open_source(source) if isinstance(source, Path) else source
    return read(source, Choice(**choice), spec or specification())


def values(source, spec=None, **choice):
    return [reading.value for reading in found(source, spec, **choice).readings]


def asked(source, spec=None, **choice):
    return " ".join(query.text for query in found(source, spec, **choice).queries)
