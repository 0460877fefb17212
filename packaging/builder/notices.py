"""The licence notices of everything that goes into a bundle, gathered from the packages."""

import re
import shutil
import subprocess
import sys
from importlib import metadata
from pathlib import Path

_PACKAGING = Path(__file__).parent.parent
_LICENCE_FILE = re.compile(r"licen[cs]e|copying|notice", re.IGNORECASE)
_PREFACE = """\
ASPlan is distributed with the software named below, each under its own licence.

Qt {qt} and Qt for Python (PySide6, Shiboken6) are copyright The Qt Company Ltd. and others, and
are used under the GNU Lesser General Public License, version 3. They are unmodified shared
libraries, in the folder _internal, which you may replace with your own builds. Their source code
is at https://download.qt.io/official_releases/ and the notices of the components inside Qt are at
https://doc.qt.io/qt-6/licenses-used-in-qt.html

Psycopg is used under the same licence, as unmodified files in that folder. Its binary package
carries libpq and the libraries that libpq needs, such as OpenSSL, each under its own licence. Its
source code, and the scripts that build those, are at https://github.com/psycopg/psycopg
"""


def notices(assets: Path, binaries: list[str]) -> str:
    """Run by the Python that is being bundled. `binaries` are the paths of what it takes along."""
    sections = {f"Python {sys.version.split()[0]}": _python_licence()}
    pins = (_PACKAGING / "requirements.txt").read_text("utf-8")
    elsewhere = "" if sys.platform == "win32" else "(?!.*== 'win32')"
    for name in sorted({"pyinstaller", *re.findall(rf"(?m)^{elsewhere}([\w.-]+)==", pins)}):
        package = metadata.distribution(name)
        files = [
            f for f in package.files or () if _LICENCE_FILE.match(f.name) and f.suffix != ".py"
        ]
        texts = [Path(str(file.locate())).read_text("utf-8", "replace") for file in files]
        declared = package.metadata["License-Expression"] or package.metadata["License"]
        sections[f"{name} {package.version}"] = "\n\n".join(dict.fromkeys(texts)) or declared
    sections |= _debian_notices(binaries)
    sections |= {path.stem: path.read_text("utf-8") for path in sorted(assets.glob("*GPL*.txt"))}
    parts = (
        f"{'=' * 79}\n{name}\n{'=' * 79}\n\n{text.strip()}\n" for name, text in sections.items()
    )
    return "\n".join([_PREFACE.format(qt=metadata.version("pyside6-essentials")), *parts])


def _python_licence() -> str:
    version = f"python3.{sys.version_info.minor}"
    places = [Path(sys.base_prefix) / folder / "LICENSE.txt" for folder in ("", f"lib/{version}")]
    return next(path for path in places if path.exists()).read_text("utf-8", "replace")


def _debian_notices(binaries: list[str]) -> dict[str, str]:
    names = [f"*/{Path(path).name}" for path in binaries if path.startswith(("/lib/", "/usr/lib/"))]
    if not names or not shutil.which("dpkg"):
        return {}
    found = subprocess.run(["dpkg", "--search", *names], capture_output=True, text=True).stdout
    packages = sorted({line.partition(":")[0] for line in found.splitlines()})
    files = {name: Path("/usr/share/doc", name, "copyright") for name in packages}
    return {name: file.read_text("utf-8") for name, file in files.items() if file.exists()}
