"""The commands that keep the records safe, and share them with a plant."""

import sys
from argparse import Namespace
from dataclasses import asdict

from asplan_gui.cli.output import report
from asplan_gui.core import progress
from asplan_gui.core.errors import InputError
from asplan_gui.files.plan_file import open_part
from asplan_gui.records.events import Role
from asplan_gui.services.commands.options import Options
from asplan_gui.services.records import syncing
from asplan_gui.services.records.logbook import Logbook
from asplan_gui.services.records.safekeeping import (
    RecordsResult,
    restore_from_outside,
    result_of_recovery,
)


def backup(arguments: Namespace) -> None:
    """Write the records to one file."""
    _report(arguments, result_of_recovery(Logbook().back_up(arguments.file)), "Lots backed up")


def restore(arguments: Namespace) -> None:
    """Add a backup's lots."""
    options, by = Options(vars(arguments), in_shell=True), arguments.by
    signature = options.signature(Role.ENGINEER, by, "restore") if by else None
    _report(arguments, restore_from_outside(arguments.file, signature), "Lots restored")


def repair(arguments: Namespace) -> None:
    """Save all that can be read of damaged records."""
    result = restore_from_outside(None)
    _report(arguments, result, "Lots saved" if result.damaged_file else "No damage. Lots repaired")


def sync(arguments: Namespace) -> None:
    """Send and fetch once. A terminal is shown the progress."""

    def show(share: float) -> None:
        if sys.stderr.isatty():
            print(f"Fetching: {share:.0%}", end="\r", file=sys.stderr)

    with Logbook() as logbook, progress.watched_by(show):
        result = syncing.sync(logbook, arguments.url or "")
    line = f"Events sent: {result.sent}, fetched: {result.fetched}. Plans: {result.plans}."
    report(arguments.json, asdict(result), [line], result.warnings)


def plant_init(arguments: Namespace) -> None:
    """Make the plant's tables."""
    changed = syncing.set_up_plant(arguments.url, arguments.engineers_only)
    line = (
        "The plant's database is set up."
        if changed
        else "It was set up already. Its roles have their rights."
    )
    limit = {
        True: "Only users in the role asplan_engineer may publish plans and change people.",
        False: "Any station's user may publish plans and change people.",
    }.get(arguments.engineers_only, "")
    report(arguments.json, {"changed": changed}, [line, limit], [])


def plant_join(arguments: Namespace) -> None:
    """Keep the plant's address, or with none forget it."""
    url = getattr(arguments, "url", "")
    syncing.join(Logbook(), url)
    line = "This station now shares its records." if url else "This station no longer syncs."
    report(arguments.json, {"shared": bool(url)}, [line], [])


def plant_publish(arguments: Namespace) -> None:
    """Publish a plan, and say which one then stands."""
    part, options = open_part(arguments.plan), Options(vars(arguments), in_shell=True)
    with Logbook() as logbook:
        by = arguments.by or part.header.approver
        if not by and logbook.register().has_people:
            raise InputError("give the engineer who publishes the plan, with --by.")
        signature = options.signature(Role.ENGINEER, by, "publication") if by else None
        text, synced = syncing.publish(logbook, part, signature)
    report(arguments.json, asdict(synced), [text], synced.warnings)


def _report(arguments: Namespace, result: RecordsResult, words: str) -> None:
    report(arguments.json, asdict(result), [f"{words}: {result.lots}."], result.warnings)
