"""Moves the bench's state out of the settings, where the first release kept it."""

from PySide6.QtCore import QLocale, QSettings

from asplan_gui.services.inspection.bench import Bench
from asplan_gui.services.inspection.opening import resumed
from asplan_gui.services.inspection.upgrade import memory_from_settings
from asplan_gui.services.records.logbook import Logbook

_FIRST_RELEASE_KEYS = ("lot_under_way", "inspector", "held_readings")


def open_bench(settings: QSettings, logbook: Logbook) -> Bench:
    """The bench as it was left, taking over any state that the first release kept in settings."""
    lot_id, inspector, held = (str(settings.value(key, "")) for key in _FIRST_RELEASE_KEYS)
    memory = memory_from_settings(lot_id, inspector, held.split())
    bench = resumed(Bench(logbook, memory, QLocale().groupSeparator()))
    if not (bench.station.trouble or bench.lots.tape.unsaved):
        for key in _FIRST_RELEASE_KEYS:
            settings.remove(key)
    return bench
