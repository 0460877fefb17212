"""The plan files that were last opened or saved."""

from pathlib import Path

from PySide6.QtCore import QSettings

from asplan_gui.ui.common import dialogs

_KEY, _MOST = "recent_plans", 8


class RecentPlans:
    """The recent plan files, kept in the settings, newest first."""

    def __init__(self, settings: QSettings) -> None:
        self._settings = settings

    def paths(self) -> list[Path]:
        """The files, which may no longer be there."""
        # An INI file gives a list of one back as a plain string.
        stored = self._settings.value(_KEY)
        names = stored if isinstance(stored, list) else [stored]
        return [Path(name) for name in names if isinstance(name, str) and name]

    @property
    def folder(self) -> Path:
        """Where the user keeps plans."""
        return next((path.parent for path in self.paths()), dialogs.last_folder())

    def note(self, path: Path) -> None:
        """Put a file first."""
        paths = dict.fromkeys([path.absolute(), *self.paths()])
        self._settings.setValue(_KEY, [str(each) for each in paths][:_MOST])
