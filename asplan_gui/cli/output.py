"""What commands print: results on standard output and warnings on standard error."""

import codecs
import io
import json
import sys
from collections.abc import Iterable

_ASCII = {"≥": ">=", "≤": "<=", "−": "-", "σ": "sigma", "α": "alpha", "β": "beta", "∞": "infinity"}
_ASCII |= {"×": "x", "–": "-"}


def prepare_streams() -> None:
    """Spell out the symbols that the console's code page lacks."""
    codecs.register_error("asplan", _spell_out)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="asplan")


def _spell_out(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeEncodeError):
        raise error
    return "".join(_ASCII.get(c, "?") for c in error.object[error.start : error.end]), error.end


def aligned(rows: list[list[str]]) -> list[str]:
    """Rows of cells as lines, in right-aligned columns."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return ["  ".join(map(str.rjust, row, widths)) for row in rows]


def report(as_json: bool, data: object, lines: Iterable[str], warnings: Iterable[str] = ()) -> None:
    """Print a result as JSON or as text, and then its warnings."""
    print(json.dumps(data, allow_nan=False) if as_json else "\n".join(filter(None, lines)))
    for warning in warnings:
        print(f"asplan: warning: {warning}", file=sys.stderr)
