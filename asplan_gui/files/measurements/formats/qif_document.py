"""The elements of a QIF 2 or 3 document that say what is measured, and with what results."""

import re
from collections import defaultdict
from dataclasses import dataclass, field
from xml.parsers import expat

from asplan_gui.core import progress
from asplan_gui.core.errors import InputError
from asplan_gui.files.measurements.formats.workbook_cells import local
from asplan_gui.files.measurements.grid import MAX_CELLS, too_much
from asplan_gui.text.language import tr

# QIF 2 says Actual where QIF 3 says Measurement.
_WANTED = re.compile(
    r"(?P<kind>\w+?)?(?P<sort>Characteristic(?:Definition|Nominal|Item|Actual|Measurement)"
    r"|Feature(?:Item|Actual|Measurement)|(?<=ar)Tolerance"
    r"|^(?:MeasurementResults|ActualComponent|Part|PrimaryUnits))"
)
_DEEPEST, _LONGEST_TEXT, _CHUNK_BYTES = 100, 200, 65_536
_ROOT = "QIFDocument"


@dataclass(eq=False)
class Element:
    """`texts` has the text of each element inside it, by the last two names of its path.

    `kind` is such as "Diameter". `within` is the set of results that a measurement is one of.
    """

    kind: str
    within: "Element | None" = None
    texts: defaultdict[str, list[str]] = field(default_factory=lambda: defaultdict(list))

    def text(self, *paths: str) -> str:
        """The first text at any of these paths. That of a child of its own begins with a slash."""
        return next((self.texts[path][0] for path in paths if path in self.texts), "")


class Document:
    """Its elements by sort and id, in the file's order. Geometry and the like are passed over."""

    def __init__(self, data: bytes, name: str) -> None:
        if data.count(b"<") > MAX_CELLS:
            raise too_much()
        self.sorts: defaultdict[str, dict[str, Element]] = defaultdict(dict)
        self._name, self._text = name, ""
        self._path: list[str] = []
        self._open: list[tuple[int, Element]] = []
        self._matches: dict[str, re.Match[str] | None] = {}
        parser = expat.ParserCreate()
        parser.buffer_text = True
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        parser.CharacterDataHandler, parser.StartDoctypeDeclHandler = self._add, self._refuse
        try:
            for at in range(0, len(data), _CHUNK_BYTES):
                progress.checkpoint()
                parser.Parse(data[at : at + _CHUNK_BYTES])
            parser.Parse(b"", True)
        except InputError:
            raise
        except (expat.ExpatError, LookupError, ValueError) as error:
            message = tr("{name} is damaged at line {line}, or was not written to its end.")
            raise InputError(message.format(name=name, line=parser.CurrentLineNumber)) from error

    def find(self, sort: str, name: str) -> Element:
        """The element with this id, or an empty one."""
        return self.sorts[sort].get(name) or Element("")

    def first(self, sort: str) -> Element:
        """The first element of a sort, or an empty one."""
        return next(iter(self.sorts[sort].values()), Element(""))

    def _refuse(self, *_: object) -> None:
        # Entities can swell without end, or read other files.
        message = tr("{name} declares a document type or entities, which QIF has no use for.")
        raise InputError(message.format(name=self._name))

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        self._path.append(name := local(tag))
        self._text = ""
        if len(self._path) > _DEEPEST or self._path[0] != _ROOT:
            raise InputError(tr("{name} is XML, but not QIF.").format(name=self._name))
        if name not in self._matches:
            self._matches[name] = _WANTED.fullmatch(name[:_LONGEST_TEXT])
        within = self._open[-1][1] if self._open else None
        if found := self._matches[name]:
            own = self.sorts[re.sub("Actual$", "Measurement", found["sort"])]
            element = Element(found["kind"] or "", within)
            # A measurement is kept even if its id is missing, or comes twice.
            given = attributes.get("id", "").strip()
            own[f"{given} {len(own)}" if given in own else given] = element
            self._open.append((len(self._path), element))
        elif within is not None:
            for key, unit in attributes.items():
                if key.endswith("Unit") or key == "unitName":
                    within.texts[f"{name}@unit"].append(unit.strip())

    def _add(self, text: str) -> None:
        self._text = (self._text + text).lstrip()[:_LONGEST_TEXT]

    def _end(self, _: str) -> None:
        if self._open:
            depth, element = self._open[-1]
            if depth == len(self._path):
                self._open.pop()
            else:
                parent = "" if depth == len(self._path) - 1 else self._path[-2]
                element.texts[f"{parent}/{self._path[-1]}"].append(" ".join(self._text.split()))
        self._path.pop()
        self._text = ""


def is_qif(data: bytes) -> bool:
    """Whether it begins as XML, and soon names QIF's root element."""
    start = data[:_CHUNK_BYTES].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")
    return start.startswith(b"<") and _ROOT.encode() in start
