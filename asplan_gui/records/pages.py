"""Rows read from an SQLite file's pages, bypassing its B-trees. See sqlite.org/fileformat2.html.

SQLite gives up at the first damaged page, and Python's module lacks its recovery extension.
"""

import struct
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path

from asplan_gui.core import progress

Value = int | float | str | bytes | None
_TABLE_LEAF, _INDEX_LEAF, _INDEX_INTERIOR = 13, 10, 2
_FILE_HEADER, _LOG_HEADER, _FRAME_HEADER = 100, 32, 24
_USUAL_PAGE_SIZE = 4096
_INTEGER_BYTES = {1: 1, 2: 2, 3: 3, 4: 4, 5: 6, 6: 8}


def rows_in(path: Path) -> Iterator[tuple[int | None, list[Value]]]:
    """Each row's id and values, of whatever table. An index's rows have no id."""
    with path.open("rb") as file:
        head = file.read(_FILE_HEADER)
        size = int.from_bytes(head[16:18])
        size = size if head.startswith(b"SQLite") and size.bit_count() == 1 else 0
        size = size if size >= 512 else _USUAL_PAGE_SIZE

        def page(number: int) -> bytes:
            file.seek((number - 1) * size)
            return file.read(size).ljust(size, b"\0")

        length = path.stat().st_size
        for number in range(1, (count := -(-length // size)) + 1):
            progress.report(number / count)
            data, top = page(number), _FILE_HEADER * (number == 1)
            if (kind := data[top]) not in (_TABLE_LEAF, _INDEX_LEAF, _INDEX_INTERIOR):
                continue
            first = top + (12 if kind == _INDEX_INTERIOR else 8)
            for at in range(first, size, 2)[: int.from_bytes(data[top + 3 : top + 5])]:
                with suppress(IndexError, ValueError, struct.error):
                    yield _cell(data, int.from_bytes(data[at : at + 2]), kind, page, length)


def is_cut_short(path: Path) -> bool:
    """Whether the file ends before its own header says that it does."""
    with path.open("rb") as file:
        head = file.read(_FILE_HEADER)
    return path.stat().st_size < int.from_bytes(head[16:18]) * int.from_bytes(head[28:32])


def apply_log(path: Path) -> None:
    """Write the committed pages of a write-ahead log into the file, where SQLite will not."""
    log = Path(f"{path}-wal")
    if not log.exists() or log.stat().st_size < _LOG_HEADER:
        return
    with log.open("rb") as frames, path.open("r+b") as file:
        header = frames.read(_LOG_HEADER)
        size, pending = min(int.from_bytes(header[8:12]), 65_536), {}
        # A frame with another salt is left over from before the log was last emptied.
        while (frame := frames.read(_FRAME_HEADER + size))[8:16] == header[16:24]:
            number, pages_after_commit = struct.unpack_from(">II", frame)
            pending[number] = frame[_FRAME_HEADER:]
            for each in list(pending) if pages_after_commit else ():
                if 0 < each <= pages_after_commit:
                    file.seek((each - 1) * size)
                    file.write(pending.pop(each))


def _cell(
    data: bytes, at: int, kind: int, page: Callable[[int], bytes], most_bytes: int
) -> tuple[int | None, list[Value]]:
    length, at = _varint(data, at + 4 * (kind == _INDEX_INTERIOR))
    if length > most_bytes:
        raise ValueError("longer than the file")
    rowid, at = _varint(data, at) if kind == _TABLE_LEAF else (None, at)
    # How much of a long row stays on its page, by the format's own formulas.
    size = len(data)
    most = size - 35 if kind == _TABLE_LEAF else (size - 12) * 64 // 255 - 23
    least = (size - 12) * 32 // 255 - 23
    local = length if length <= most else least + (length - least) % (size - 4)
    local = local if local <= most else least
    payload, following = bytearray(data[at : at + local]), data[at + local : at + local + 4]
    while len(payload) < length:
        if not (number := int.from_bytes(following)):
            raise ValueError("the rest of the row is lost")
        following, more = (overflow := page(number))[:4], overflow[4:]
        payload += more
    return rowid, _values(bytes(payload[:length]))


def _values(payload: bytes) -> list[Value]:
    body, at = _varint(payload, 0)
    end = body
    values: list[Value] = []
    while at < body:
        kind, at = _varint(payload, at)
        length = (kind - 12) // 2 if kind >= 12 else _INTEGER_BYTES.get(kind, 8 * (kind == 7))
        data, end = payload[end : end + length], end + length
        if kind >= 12:
            values.append(data.decode() if kind % 2 else data)
        elif kind == 7:
            values.append(struct.unpack(">d", data)[0])
        else:
            values.append({0: None, 8: 0, 9: 1}.get(kind, int.from_bytes(data, signed=True)))
    # A page that was zeroed in part can leave a row its form, but no text of ours has a NUL.
    if end != len(payload) or any(isinstance(each, str) and "\0" in each for each in values):
        raise ValueError("not a whole row")
    return values


def _varint(data: bytes, at: int) -> tuple[int, int]:
    value = 0
    for count in range(8):
        value = value << 7 | data[at + count] & 0x7F
        if data[at + count] < 0x80:
            return value, at + count + 1
    return (value << 8 | data[at + 8]) & (2**63 - 1), at + 9
