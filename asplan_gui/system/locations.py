"""Where the program keeps its own files."""

import os
from pathlib import Path

import platformdirs


def data_folder() -> Path:
    """The folder for settings and the log. It may not exist yet."""
    if home := os.environ.get("ASPLAN_HOME"):
        return Path(home)
    return platformdirs.user_data_path("ASPlan", appauthor=False)


def resource(name: str) -> Path:
    """A file under resources/: inside the package once installed, and beside it in a checkout."""
    package = Path(__file__).parent.parent
    installed = package / "resources"
    return (installed if installed.is_dir() else package.parent / "resources") / name
