"""The setup program: natively on Windows, and under Wine elsewhere."""

import os
import shutil
from pathlib import Path

from asplan_gui import __version__
from builder import wine
from builder.common import ASSETS, DIST, PACKAGING, bundle, check_size, need_tools, run

_MOST_MEGABYTES = 70


def build() -> list[Path]:
    if os.name == "nt":
        folder = bundle("windows")
        run(folder / "asplan.exe", "self-test")
    else:
        need_tools({"makensis": "nsis"})
        folder = wine.bundle()
    _sign(*folder.glob("*.exe"))

    made = DIST / f"ASPlan-{__version__}-Setup.exe"
    values = {
        "VERSION": __version__,
        "BUNDLE": folder,
        "ICON": ASSETS / "asplan.ico",
        "OUTPUT": made,
    }
    compiler = (
        shutil.which("makensis") or Path(os.environ["PROGRAMFILES(X86)"]) / "NSIS/makensis.exe"
    )
    definitions = (f"-D{name}={value}" for name, value in values.items())
    run(compiler, "-V2", *definitions, PACKAGING / "windows/installer.nsi")
    _sign(made)
    return [check_size(made, _MOST_MEGABYTES)]


def _sign(*files: Path) -> None:
    """If ASPLAN_CERTIFICATE holds the thumbprint of a certificate in the user's Windows store."""
    if not (thumbprint := os.environ.get("ASPLAN_CERTIFICATE")):
        return
    kits = Path(os.environ["PROGRAMFILES(X86)"]) / "Windows Kits/10/bin"
    tool = shutil.which("signtool") or max(kits.glob("*/x64/signtool.exe"))
    server = os.environ.get("ASPLAN_TIMESTAMP_SERVER")
    stamping = ["/tr", server, "/td", "sha256"] if server else []
    run(tool, "sign", "/sha1", thumbprint, "/fd", "sha256", *stamping, *files)
