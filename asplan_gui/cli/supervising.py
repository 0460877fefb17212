"""The commands `lots`, `disposition` and `suppliers`."""

import json
import sys
from argparse import Namespace
from dataclasses import asdict

from asplan_gui.cli.output import aligned, report
from asplan_gui.cli.window import write_scorecard
from asplan_gui.core.errors import InputError
from asplan_gui.files.tables import save_tables
from asplan_gui.services.commands.options import Options
from asplan_gui.services.commands.recorded_lots import dispose, filter_in, listed, recorded_lot
from asplan_gui.services.commands.scores import scorecard_result
from asplan_gui.services.records import scorecard_text
from asplan_gui.services.records.history import follow_ups, local_time, status_name
from asplan_gui.services.records.logbook import Logbook
from asplan_gui.services.records.next_inspection import next_inspections
from asplan_gui.services.records.scorecard import scorecard


def lots(arguments: Namespace) -> None:
    """List the recorded lots, printing one at a time so that memory stays flat."""
    with Logbook(only_reads=True) as logbook:
        count, found = 0, listed(Options(vars(arguments), in_shell=True), logbook)
        for count, listing in enumerate(found, 1):
            if arguments.json:
                (record,) = logbook.load_each([listing])
                text = json.dumps(asdict(recorded_lot(record)))
                sys.stdout.write(("[" if count == 1 else ",\n") + text)
            else:
                subject = f"{listing.part} {listing.characteristic}".strip()
                print(
                    f"{local_time(listing.time)}  {listing.lot:<16}  "
                    f"{status_name(listing.status):<17}  {listing.readings:>5} readings  {subject}"
                )
        if arguments.json:
            print("]" if count else "[]")
        elif not count:
            print("No lot matches." if logbook.subjects() else "No lots are recorded.")


def disposition(arguments: Namespace) -> None:
    """Record what is done with a rejected lot."""
    record = dispose(Options(vars(arguments), in_shell=True))
    lines = [f"Lot {record.details.lot}. {follow_ups(record)[-1]}"]
    report(arguments.json, asdict(recorded_lot(record)), lines)


def suppliers(arguments: Namespace) -> None:
    """Print the scorecard, and with -o save it."""
    path = arguments.output
    if path and path.suffix.lower() not in (".pdf", ".xlsx", ".csv"):
        raise InputError("end the file's name with .pdf, .xlsx or .csv.")
    with Logbook(only_reads=True) as logbook:
        card = scorecard(logbook, filter_in(Options(vars(arguments), in_shell=True), logbook))
        inspections = next_inspections(logbook, card)
        if path and path.suffix.lower() == ".pdf":
            write_scorecard(card, logbook, path)
        elif path:
            save_tables(scorecard_text.workbook(card, inspections), path)
    named = [*((x, scorecard_text.supplier_name(x)) for x in card.suppliers), (card.total, "Total")]
    rows = [scorecard_text.cells_of(score, name, inspections) for score, name in named]
    table = aligned([scorecard_text.headings(), *rows]) if card.suppliers else []
    lines = [scorecard_text.headline(card), *map(str.rstrip, table), path and f"Saved {path}"]
    report(arguments.json, asdict(scorecard_result(card, inspections)), lines)
