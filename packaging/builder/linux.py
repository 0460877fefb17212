"""A .deb and a portable archive."""

import os
import re
import shutil
import subprocess
import tarfile
from pathlib import Path

from launch import can_load, install_debian_packages

from asplan_gui import __version__
from builder.common import BUILD, DIST, ICON, PACKAGING, bundle, check_size, fresh, need_tools, run

_MOST_MEGABYTES = 90
_CONTROL = """\
Package: asplan
Version: {version}
Architecture: {architecture}
Maintainer: ASPlan maintainers <maintainers@asplan.invalid>
Section: science
Priority: optional
Installed-Size: {kilobytes}
Depends: {depends}
Suggests: fonts-noto-cjk
Description: acceptance sampling with exact risks
 Designs sampling plans, decides lots from their measurements or counts, and
 keeps a record of each.
"""


def build() -> list[Path]:
    need_tools({"objdump": "binutils", "dpkg-shlibdeps": "dpkg-dev"})
    install_debian_packages([] if can_load("libcups.so.2") else ["libcups2"])
    folder = bundle("linux")
    run(folder / "asplan", "self-test")
    return [check_size(_package(folder), _MOST_MEGABYTES), _archive(folder)]


def _output(*command: str | Path, folder: Path | None = None) -> str:
    return subprocess.run(command, check=True, capture_output=True, text=True, cwd=folder).stdout


def _package(folder: Path) -> Path:
    tree = fresh(BUILD / "deb")
    shutil.copytree(folder, tree / "opt/asplan", symlinks=True)
    for source, target in {
        PACKAGING / "linux/asplan.desktop": "usr/share/applications/asplan.desktop",
        PACKAGING / "linux/asplan.xml": "usr/share/mime/packages/asplan.xml",
        ICON: "usr/share/icons/hicolor/scalable/apps/asplan.svg",
        folder / "THIRD-PARTY-NOTICES.txt": "usr/share/doc/asplan/copyright",
    }.items():
        (tree / target).parent.mkdir(parents=True)
        shutil.copyfile(source, tree / target)
    (tree / "usr/bin").mkdir()
    for name in ("asplan", "asplan-gui"):
        (tree / "usr/bin" / name).symlink_to(f"/opt/asplan/{name}")

    architecture = _output("dpkg", "--print-architecture").strip()
    size = sum(path.lstat().st_size for path in tree.rglob("*"))
    control = _CONTROL.format(
        version=__version__,
        architecture=architecture,
        kilobytes=size // 1024,
        depends=", ".join([*_dependencies(folder), "fonts-dejavu-core"]),
    )
    (fresh(tree / "DEBIAN") / "control").write_text(control, "utf-8")
    made = DIST / f"asplan_{__version__}_{architecture}.deb"
    run("dpkg-deb", "--root-owner-group", "-Zxz", "-z3", "--build", tree, made)
    return made


def _dependencies(folder: Path) -> list[str]:
    """The packages, and their versions, that the bundle's binaries need and it does not carry."""
    files = [path for path in folder.rglob("*") if path.is_file() and not path.is_symlink()]
    binaries = [
        path for path in files if re.search(r"\.so(\.|$)", path.name) or path.parent == folder
    ]
    binaries = [path for path in binaries if path.suffix != ".txt"]
    work = fresh(BUILD / "shlibdeps")
    (fresh(work / "debian") / "control").touch()
    own = [f"-l{parent}" for parent in {path.parent for path in binaries}]
    # It prefers the system's copy of a library even where the bundle carries one.
    carried = [f"*/{path.name}" for path in (folder / "_internal").glob("lib*") if path in files]
    owners = subprocess.run(["dpkg", "--search", *carried], capture_output=True, text=True).stdout
    own += [f"-x{line.partition(':')[0]}" for line in owners.splitlines()]
    found = _output(
        "dpkg-shlibdeps",
        "-O",
        "--ignore-missing-info",
        "--warnings=0",
        *own,
        *binaries,
        folder=work,
    )
    return found.strip().removeprefix("shlibs:Depends=").split(", ")


def _archive(folder: Path) -> Path:
    def anonymous(member: tarfile.TarInfo) -> tarfile.TarInfo:
        member.uid = member.gid = 0
        member.uname = member.gname = "root"
        return member

    made = DIST / f"ASPlan-{__version__}-linux-{os.uname().machine}.tar.gz"
    with tarfile.open(made, "w:gz", compresslevel=5) as archive:
        archive.add(folder, f"ASPlan-{__version__}", filter=anonymous)
    return made
