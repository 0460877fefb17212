"""Four sounds, for an inspector who is looking at the part and not at the screen."""

import io
import os
import shutil
import subprocess
import sys
import threading
import wave
from collections.abc import Sequence
from contextlib import suppress
from functools import cache
from pathlib import Path

import numpy as np
from PySide6.QtCore import QSettings
from PySide6.QtWidgets import QApplication

from asplan_gui.services.inspection.bench import Sound
from asplan_gui.system.disk import write_atomically
from asplan_gui.system.errors import StorageError

_RATE = 22_050
# Notes as pitch and seconds. They differ in rhythm too, since a shop floor drowns pitch.
_NOTES = {
    Sound.TAKEN: ((1760, 0.06),),
    Sound.LOOK: ((660, 0.16), (520, 0.16), (390, 0.3)),
    Sound.ACCEPT: ((880, 0.1), (1320, 0.35)),
    Sound.REJECT: ((233, 0.45), (0, 0.12), (233, 0.45)),
}
# Qt's own player is in a package that would double the installer, so use the system's.
_PLAYERS = ("afplay", "pw-play", "paplay", "aplay")
# A player can hang on a sound server that does not answer.
_LONGEST_SECONDS = 5


class Sounds:
    """The sound files are made in `folder` when first wanted."""

    def __init__(self, settings: QSettings, folder: Path) -> None:
        self._settings, self._folder = settings, folder

    @property
    def is_on(self) -> bool:
        return self._settings.value("sounds", "on") != "off"

    def play(self, sound: Sound) -> None:
        """Play without waiting. With no player, `TAKEN` is silent and the others beep."""
        if not self.is_on:
            return
        with suppress(StorageError):
            if _start(self._file(sound)):
                return
        if sound is not Sound.TAKEN:
            QApplication.beep()

    def _file(self, name: Sound) -> Path:
        path = self._folder / f"{name}.wav"
        if not path.exists():
            write_atomically(path, _wave_of(_NOTES[name]))
        return path


def _wave_of(notes: Sequence[tuple[float, float]]) -> bytes:
    data = io.BytesIO()
    with wave.open(data, "wb") as sound:
        sound.setparams((1, 2, _RATE, 0, "NONE", ""))
        for pitch, seconds in notes:
            time = np.arange(int(_RATE * seconds)) / _RATE
            # Faded at both ends, or each note would click.
            loudness = np.minimum(np.minimum(time, seconds - time) / 0.01, 1)
            samples = 20_000 * loudness * np.sin(2 * np.pi * pitch * time)
            sound.writeframes(samples.astype("<i2").tobytes())
    return data.getvalue()


@cache
def _player(path: str | None) -> str:
    return next(filter(None, (shutil.which(name, path=path) for name in _PLAYERS)), "")


def _start(path: Path) -> bool:
    if sys.platform == "win32":
        import winsound

        with suppress(RuntimeError):
            winsound.PlaySound(str(path), winsound.SND_FILENAME | winsound.SND_ASYNC)
            return True
        return False
    if player := _player(os.environ.get("PATH")):
        # To start a process takes milliseconds, and the reading is still to be painted.
        threading.Thread(target=_run, args=[player, path], daemon=True).start()
    return bool(player)


def _run(player: str, path: Path) -> None:
    nowhere = subprocess.DEVNULL
    with suppress(OSError, subprocess.TimeoutExpired):
        subprocess.run(
            [player, path], stdin=nowhere, stdout=nowhere, stderr=nowhere, timeout=_LONGEST_SECONDS
        )
