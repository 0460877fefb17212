"""A disk image."""

import shutil
import sys
from pathlib import Path

from asplan_gui import __version__
from builder.common import BUILD, DIST, bundle, fresh, run


def build() -> list[Path]:
    if sys.platform != "darwin":
        raise SystemExit("The disk image can be built only on macOS.")
    folder = bundle("macos")
    contents = fresh(BUILD / "dmg")
    shutil.copytree(folder.with_suffix(".app"), contents / "ASPlan.app", symlinks=True)
    shutil.copy(folder / "THIRD-PARTY-NOTICES.txt", contents)
    (contents / "Applications").symlink_to("/Applications")
    run(contents / "ASPlan.app/Contents/MacOS/asplan", "self-test")
    made = DIST / f"ASPlan-{__version__}.dmg"
    run("hdiutil", "create", "-volname", "ASPlan", "-srcfolder", contents, "-ov", made)
    return [made]
