"""Bring each catalogue of resources/locale level with the source, and compile it.

With a language's code as its argument, it first makes an empty catalogue for that language.
"""

import sys
from pathlib import Path

from babel.messages.catalog import Catalog
from babel.messages.extract import extract_from_dir
from babel.messages.mofile import write_mo
from babel.messages.pofile import read_po, write_po

import asplan_gui
from asplan_gui.system.locations import resource

KEYWORDS = {"tr": (1,), "trn": (1, 2), "trc": ((1, "c"), 2)}


def extracted():
    """Every text of the source."""
    template = Catalog(project="ASPlan", version=asplan_gui.__version__)
    for file, _, text, _, context in extract_from_dir(asplan_gui.__path__[0], keywords=KEYWORDS):
        template.add(text, locations=[(file, None)], context=context)
    return template


def compile_to(catalogue, path):
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.with_suffix(".mo").open("wb") as file:
        write_mo(file, catalogue)


def main(folder, new_languages, template):
    paths = [folder / language / "LC_MESSAGES" / "asplan.po" for language in new_languages]
    for path in sorted({*paths, *folder.glob("*/LC_MESSAGES/asplan.po")}):
        catalogue = Catalog(path.parents[1].name, project="ASPlan", fuzzy=False)
        if path.exists():
            with path.open("rb") as file:
                catalogue = read_po(file)
        catalogue.update(template, no_fuzzy_matching=True, update_creation_date=False)
        compile_to(catalogue, path)
        with path.open("wb") as file:
            write_po(file, catalogue, width=100, ignore_obsolete=True)
        left = sum(not all(_forms(each.string)) for each in catalogue if each.id)
        print(f"{path}: {left} of {len(template)} texts are not translated")


def _forms(text):
    return [text] if isinstance(text, str) else text or [""]


if __name__ == "__main__":
    main(Path(resource("locale")), sys.argv[1:], extracted())
