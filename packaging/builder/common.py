"""What every platform's build shares."""

import os
import shutil
import subprocess
import sys
from collections.abc import Mapping
from pathlib import Path

from launch import ROOT, install_debian_packages

PACKAGING, BUILD, DIST = ROOT / "packaging", ROOT / "build", ROOT / "dist"
ASSETS = BUILD / "assets"
ICON = ROOT / "resources" / "icons" / "asplan.svg"


def run(*command: str | Path, environment: Mapping[str, str] | None = None) -> None:
    subprocess.run(command, check=True, env={**os.environ, **(environment or {})})


def need_tools(packages: Mapping[str, str]) -> None:
    """`packages` maps each program to the Debian package that has it."""
    install_debian_packages([name for tool, name in packages.items() if not shutil.which(tool)])


def fresh(folder: Path) -> Path:
    if folder.exists():
        shutil.rmtree(folder)
    folder.mkdir(parents=True)
    return folder


def pyinstaller_arguments(platform: str) -> list[str]:
    """With relative paths, which mean the same under Wine."""
    os.chdir(ROOT)
    folders = ["--distpath", f"build/{platform}", "--workpath", f"build/{platform}-work"]
    return [
        "-m",
        "PyInstaller",
        "--noconfirm",
        "--log-level",
        "WARN",
        *folders,
        "packaging/asplan.spec",
    ]


def bundle(platform: str) -> Path:
    run(sys.executable, *pyinstaller_arguments(platform))
    return BUILD / platform / "ASPlan"


def check_size(made: Path, most_megabytes: int) -> Path:
    if made.stat().st_size > most_megabytes * 10**6:
        raise SystemExit(f"{made.name} has grown beyond {most_megabytes} MB.")
    return made


def make_assets() -> None:
    """The icon in each platform's format, and Qt's licence, which its wheels leave out."""
    from PIL import Image
    from PySide6.QtGui import QImage, QPainter
    from PySide6.QtSvg import QSvgRenderer

    image = QImage(1024, 1024, QImage.Format.Format_ARGB32)
    image.fill(0)
    painter = QPainter(image)
    QSvgRenderer(str(ICON)).render(painter)
    painter.end()
    image.save(str(fresh(ASSETS) / "asplan.png"))
    with Image.open(ASSETS / "asplan.png") as picture:
        picture.save(ASSETS / "asplan.ico")
        picture.save(ASSETS / "asplan.icns")
    licences = Path(os.environ.get("ASPLAN_LICENCES", "/usr/share/common-licenses"))
    for name in ("LGPL-3", "GPL-3"):
        if not (licences / name).exists():
            raise SystemExit(f"Set ASPLAN_LICENCES to a folder that has the text of the {name}.")
        shutil.copyfile(licences / name, ASSETS / f"{name}.txt")
