"""The parts that an inspector can pick: those in the plans folder, and recent ones."""

import hashlib
from collections.abc import Iterable, Sequence
from contextlib import suppress
from itertools import islice
from pathlib import Path

from asplan_gui.core import progress
from asplan_gui.core.errors import InputError
from asplan_gui.core.model.part import Part, name_key
from asplan_gui.files.bench_file import BenchMemory, PlanListing
from asplan_gui.files.plan_file import SUFFIX, encode_part, open_part
from asplan_gui.services.records.logbook import Logbook
from asplan_gui.services.records.syncing import write_published
from asplan_gui.system.errors import StorageError
from asplan_gui.system.locations import resource
from asplan_gui.text.language import tr

MOST_RECENT = 20
_MOST_IN_FOLDER = 5000


def example_path() -> Path:
    """The worked example, which is for practice alone."""
    return resource(f"examples/piston-ring{SUFFIX}")


def is_example(path: Path) -> bool:
    """Whether the file is the program's own, and not a copy that somebody saved."""
    return path.resolve() == example_path().resolve()


def listing_of(part: Part, path: Path) -> PlanListing:
    """A plan file's listing. A part that has no name is listed under the file's name."""
    digest = hashlib.sha256(encode_part(part)).hexdigest()[:16]
    names = part.name or path.stem, part.subject[1], part.header.revision
    return PlanListing(str(path), *names, digest, part.header.receiving.label_numbers)


def list_files(paths: Iterable[Path]) -> tuple[PlanListing, ...]:
    """The listings of the files that hold a plan. Slow on a network drive."""
    listings = []
    for path in dict.fromkeys(paths):
        progress.checkpoint()
        with suppress(InputError):
            listings += [] if is_example(path) else [listing_of(open_part(path), path)]
    return tuple(listings)


def list_folder(folder: str) -> tuple[PlanListing, ...]:
    """The plans in a folder. Its subfolders are left out, so that old revisions can go there."""
    if not folder:
        return ()
    try:
        files = (path for path in Path(folder).iterdir() if path.suffix.lower() == SUFFIX)
        return list_files(sorted(islice(files, _MOST_IN_FOLDER)))
    except OSError as error:
        message = tr("Cannot read the plans folder {path}: {cause}.")
        raise InputError(message.format(path=folder, cause=error.strerror)) from error


def list_issued(logbook: Logbook, folder: str) -> tuple[PlanListing, ...]:
    """The plans that were published to this station, and those in its plans folder."""
    published: list[Path] = []
    # The window says what is wrong with the records.
    with suppress(StorageError):
        published = write_published(logbook)
    return (*list_files(published), *list_folder(folder))


def all_parts(memory: BenchMemory) -> list[PlanListing]:
    """Every known plan, recent ones first. A plan in the plans folder hides other copies."""
    published = {(name_key(each.part), each.characteristic) for each in memory.in_folder}
    others = [
        each
        for each in memory.recent
        if (name_key(each.part), each.characteristic) not in published
    ]
    order = {each.path: at for at, each in enumerate(memory.recent)}
    listed = sorted([*memory.in_folder, *others], key=lambda each: order.get(each.path, len(order)))
    distinct: dict[str, PlanListing] = {}
    for each in listed:
        distinct.setdefault(each.digest, each)
    return list(distinct.values())


def named(parts: Sequence[PlanListing], name: str) -> list[PlanListing]:
    """The plans of the part with exactly this name."""
    wanted = name_key(name)
    return [each for each in parts if name_key(each.part) == wanted]


def on_label(parts: Sequence[PlanListing], numbers: Sequence[str]) -> list[PlanListing]:
    """The plans of the part that a supplier's label names, by the first number that is known.

    Only the first may be the part's own name: a supplier's number can be another part's by chance.
    """

    def key(text: str) -> str:
        # A label pads a GTIN to 14 digits.
        return text.zfill(14) if text.isdigit() and len(text) in (8, 12, 13) else name_key(text)

    for at, number in enumerate(map(key, numbers)):
        found = [x for x in parts if number in map(key, (*[x.part] * (at == 0), *x.label_numbers))]
        if found:
            return found
    return []


def matching(parts: Sequence[PlanListing], text: str) -> list[PlanListing]:
    """The plans of the part with exactly this name, or else those that match every word."""
    words = name_key(text).split()
    return named(parts, text) or [
        each
        for each in parts
        if all(word in name_key(f"{each.part} {each.characteristic}") for word in words)
    ]
