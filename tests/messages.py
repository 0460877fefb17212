"""Bring each catalogue of resources/locale level with the source, and compile it.

With a language's code as its argument, it first makes an empty catalogue for that language.
"""

import re
import sys
from pathlib import Path
from string import Formatter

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
        _label(catalogue)
        compile_to(catalogue, path)
        with path.open("wb") as file:
            write_po(file, catalogue, width=100, ignore_obsolete=True)
        left = sum(not all(_forms(each.string)) for each in catalogue if each.id)
        print(f"{path}: {left} of {len(template)} texts are not translated")
        for fault in faults_in(catalogue):
            print(f"  {fault}")


def _label(catalogue):
    """Replace the blanks that Babel puts into a new catalogue's head."""
    catalogue.version = asplan_gui.__version__
    catalogue.header_comment = f"# ASPlan in {catalogue.locale.english_name}."
    if "FULL NAME" in catalogue.last_translator:
        catalogue.last_translator = "Model-translated, and not reviewed by a native speaker"
    catalogue.language_team = catalogue.msgid_bugs_address = "none"
    catalogue.revision_date = catalogue.creation_date


def faults_in(catalogue):
    """Each translation that would fail or mislead when it is shown, or would take another key."""
    for each in (each for each in catalogue if each.id and any(_forms(each.string))):
        english, forms = _forms(each.id), _forms(each.string)
        if len(forms) != (catalogue.num_plurals if each.pluralizable else 1) or not all(forms):
            yield f"A plural form is missing or spare: {english[0]}"
        # A singular may leave its count out only where the English does.
        allowed = [_blanks(text) for text in english]
        if any(_blanks(x) not in allowed for x in forms[:-1]) or _blanks(forms[-1]) != allowed[-1]:
            yield f"The blanks differ: {english[0]}"
        if any(_keys(form) not in ([], _keys(english[0])) for form in forms):
            yield f"The key after & differs: {english[0]}"


def _blanks(text):
    try:
        return {parts[1:] for parts in Formatter().parse(text) if parts[1] is not None}
    except ValueError:
        return None


def _keys(text):
    return re.findall(r"&(\w)", text.replace("&&", "").casefold())


def _forms(text):
    return [text] if isinstance(text, str) else text or [""]


if __name__ == "__main__":
    main(Path(resource("locale")), sys.argv[1:], extracted())
