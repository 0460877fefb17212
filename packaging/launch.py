"""Run ASPlan from a checkout, setting up whatever is missing first.

python3 packaging/launch.py [ARGUMENTS]        asplan; without arguments, the window
python3 packaging/launch.py test [ARGUMENTS]   the tests, with any arguments for pytest
python3 packaging/launch.py lint               ruff, mypy and import-linter
python3 packaging/launch.py benchmark [NAME]   the figures of docs/performance.md
python3 packaging/launch.py validate           the figures of docs/validation.md
python3 packaging/launch.py screenshots        the pictures of the manual and the help
python3 packaging/launch.py messages [CODE]    update and compile the translations, or begin one
python3 packaging/launch.py build PLATFORM     an installer for linux, windows or macos
"""

import ctypes
import hashlib
import importlib.util
import os
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
ENVIRONMENT = ROOT / ".venv"
SCRIPTS = ENVIRONMENT / ("Scripts" if os.name == "nt" else "bin")
PYTHON = SCRIPTS / ("python.exe" if os.name == "nt" else "python")

# What Qt's wheels load from the system, and the Debian package that has it.
QT_LIBRARIES = {
    "libdbus-1.so.3": "libdbus-1-3",
    "libEGL.so.1": "libegl1",
    "libfontconfig.so.1": "libfontconfig1",
    "libGL.so.1": "libgl1",
    "libglib-2.0.so.0": "libglib2.0-0",
    "libX11-xcb.so.1": "libx11-xcb1",
    "libxcb-cursor.so.0": "libxcb-cursor0",
    "libxcb-icccm.so.4": "libxcb-icccm4",
    "libxcb-image.so.0": "libxcb-image0",
    "libxcb-keysyms.so.1": "libxcb-keysyms1",
    "libxcb-randr.so.0": "libxcb-randr0",
    "libxcb-render-util.so.0": "libxcb-render-util0",
    "libxcb-shape.so.0": "libxcb-shape0",
    "libxcb-shm.so.0": "libxcb-shm0",
    "libxcb-sync.so.1": "libxcb-sync1",
    "libxcb-xfixes.so.0": "libxcb-xfixes0",
    "libxcb-xkb.so.1": "libxcb-xkb1",
    "libxkbcommon-x11.so.0": "libxkbcommon-x11-0",
}

TASKS: dict[str, list[list[str]]] = {
    "test": [["python", "-m", "pytest", "-n=auto", "--maxprocesses=4", "--dist=worksteal"]],
    "lint": [["ruff", "check"], ["ruff", "format", "--check"], ["mypy"], ["lint-imports"]],
    "benchmark": [["python", "-m", "tests.benchmarks"]],
    "validate": [["python", "-m", "tests.validation"]],
    "screenshots": [["python", "-m", "tests.screenshots"]],
    "messages": [["python", "-m", "tests.messages"]],
    "build": [["python", "packaging/build.py"]],
}


def main(arguments: list[str]) -> int:
    if sys.version_info < (3, 11):  # noqa: UP036
        raise SystemExit("ASPlan needs Python 3.11 or later.")
    task = TASKS.get(arguments[0]) if arguments else None
    install_system_packages()
    if arguments[:1] in (["test"], ["benchmark"]):
        install_postgresql()
    extra = "-build" if arguments[:1] == ["build"] else "-dev" if task else ""
    prepare_environment(f"requirements{extra}.txt")
    if task is None:
        return subprocess.call([PYTHON, "-m", "asplan_gui", *arguments])
    # The tests start the program hundreds of times, and each start would compile it all again.
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
    for tool, *options in task:
        if status := subprocess.call([SCRIPTS / tool, *options, *arguments[1:]], cwd=ROOT):
            return status
    return 0


def install_system_packages() -> None:
    if sys.platform != "linux":
        return
    missing = [package for library, package in QT_LIBRARIES.items() if not can_load(library)]
    if not any(Path("/usr/share/fonts").rglob("*.[ot]t[fc]")):
        missing.append("fonts-dejavu-core")
    if importlib.util.find_spec("ensurepip") is None:
        missing.append(f"python3.{sys.version_info.minor}-venv")
    install_debian_packages(missing)


def install_postgresql() -> None:
    """The tests start servers of their own, in temporary folders."""
    found = shutil.which("initdb") or any(Path("/usr/lib/postgresql").glob("*/bin/initdb"))
    if sys.platform == "linux" and not found:
        install_debian_packages(["postgresql"])


def install_debian_packages(missing: list[str]) -> None:
    if not missing:
        return
    as_root = [] if os.geteuid() == 0 else ["sudo"]
    if not all(shutil.which(tool) for tool in [*as_root, "apt-get"]):
        tell(f"These Debian packages, or their like, are needed: {' '.join(missing)}")
        return
    tell(f"Installing system packages: {' '.join(missing)}")
    apt = [*as_root, "env", "DEBIAN_FRONTEND=noninteractive", "apt-get", "-qq"]
    # One unreachable source fails the update, though the packages may still be had.
    subprocess.call([*apt, "update"], stdout=sys.stderr)
    set_up([*apt, "install", "--yes", "--no-install-recommends", *missing])


def can_load(library: str) -> bool:
    try:
        ctypes.CDLL(library)
    except OSError:
        return False
    return True


def prepare_environment(requirements_name: str) -> None:
    requirements = ROOT / "packaging" / requirements_name
    # The folder is part of the stamp because an environment does not survive being moved.
    inputs = requirements.read_bytes() + (ROOT / "pyproject.toml").read_bytes() + os.fsencode(ROOT)
    fingerprint = hashlib.sha256(inputs).hexdigest()
    stamp = ENVIRONMENT / f"{requirements.stem}.stamp"
    if PYTHON.exists() and stamp.exists() and stamp.read_text("ascii") == fingerprint:
        return
    tell(f"Setting up {ENVIRONMENT}. This takes a minute or two, once.")
    set_up([sys.executable, "-m", "venv", str(ENVIRONMENT)])
    pip = [str(PYTHON), "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    set_up([*pip, "--requirement", str(requirements)])
    set_up([*pip, "--no-deps", "--editable", str(ROOT)])
    stamp.write_text(fingerprint, "ascii")


def set_up(command: list[str]) -> None:
    # Standard output is kept for the program's own results.
    if subprocess.call(command, stdout=sys.stderr):
        raise SystemExit(f"Set-up failed at: {' '.join(command)}")


def tell(text: str) -> None:
    print(text, file=sys.stderr, flush=True)


if __name__ == "__main__":
    raise SystemExit(main(sys.argv[1:]))
