# PyInstaller: one folder that holds both `asplan` and `asplan-gui`. Run by packaging/build.py.
# One folder and no UPX, because antivirus programs flag anything else.
import re
import sys
from pathlib import Path

PACKAGING = Path(SPECPATH)
ROOT = PACKAGING.parent
ASSETS = ROOT / "build" / "assets"
sys.path[:0] = [str(ROOT), str(PACKAGING)]

from PyInstaller.utils.hooks import collect_data_files

from asplan_gui import __version__
from builder.notices import notices

WINDOWS, MACOS = sys.platform == "win32", sys.platform == "darwin"
PLAN_TYPE = "org.asplan.plan"
UNUSED_MODULES = [
    *("PIL", "PySide6.QtNetwork", "PySide6.QtTest", "hypothesis", "matplotlib", "mypy", "pytest"),
    *("pyqtgraph.examples", "pyqtgraph.opengl", "readline", "scipy.stats", "setuptools", "tkinter"),
    # Libraries import these if they can, as they can beside the tools for developing.
    *("babel", "psutil"),
]
# Qt's own dialogs are translated into each language that ASPlan has a catalogue for.
LANGUAGES = [path.parents[1].name for path in ROOT.glob("resources/locale/*/LC_MESSAGES/asplan.mo")]
UNUSED_FILES = re.compile(
    r"Qt6?(Qml|Quick|Network|Pdf|VirtualKeyboard|Wayland|Wl|EglFS|EglFs|Test)|opengl32sw"
    rf"|translations/(?!qtbase_({'|'.join(LANGUAGES)})\.qm)|ucrtbase|api-ms-win"
    r"|plugins/(egldevice|generic|networkinformation|tls|wayland|xcbglintegrations)"
    r"|platformthemes/libqgtk3|virtualkeyboard|imageformats/(lib)?q(?!svg|ico|jpeg)"
    r"|platforms/(lib)?q(eglfs|linuxfb|minimal|vkkhr|vnc|wayland|direct2d)"
)
# Of the system's own libraries, only those go along that a desktop may well lack.
# The rest must be the desktop's, or fonts and input methods break.
CARRIED_LIBRARIES = [
    *("libbz2*", "libcrypto*", "libffi*", "liblzma*", "libsqlite3*", "libssl*", "libxcb-cursor*"),
    *("libxcb-icccm*", "libxcb-image*", "libxcb-keysyms*", "libxcb-render-util*", "libxcb-util*"),
]
# Commands and places are imported by name, or only when first wanted.
OWN_MODULES = [
    ".".join(path.relative_to(ROOT).with_suffix("").parts)
    for path in (ROOT / "asplan_gui").rglob("[a-z]*.py")
]


def version_details(name):
    if not WINDOWS:
        return None
    from PyInstaller.utils.win32 import versioninfo as info

    numbers = (*map(int, __version__.split(".")), 0)
    texts = {
        "ProductName": "ASPlan",
        "FileDescription": "ASPlan",
        "ProductVersion": __version__,
        "FileVersion": __version__,
        "OriginalFilename": f"{name}.exe",
    }
    table = info.StringTable("040904B0", [info.StringStruct(*pair) for pair in texts.items()])
    language = info.VarFileInfo([info.VarStruct("Translation", [1033, 1200])])
    return info.VSVersionInfo(
        info.FixedFileInfo(filevers=numbers, prodvers=numbers), [info.StringFileInfo([table]), language]
    )


analysis = Analysis(
    [str(PACKAGING / "entry_cli.py"), str(PACKAGING / "entry_gui.py")],
    pathex=[str(ROOT)],
    datas=[(str(ROOT / "resources"), "asplan_gui/resources"), *collect_data_files("biip")],
    hiddenimports=OWN_MODULES,
    excludes=UNUSED_MODULES,
    # Modules stay loose files, which the two programs share and neither has to carry.
    noarchive=True,
)
if sys.platform == "linux":
    analysis.exclude_system_libraries(list_of_exceptions=CARRIED_LIBRARIES)
binaries, datas = (
    [entry for entry in entries if not UNUSED_FILES.search(f"{entry[0]} {entry[1]}".replace("\\", "/"))]
    for entries in (analysis.binaries, analysis.datas)
)
archive = PYZ(analysis.pure)


def program(name, script, console):
    scripts = [entry for entry in analysis.scripts if entry[0] == script or not entry[0].startswith("entry_")]
    return EXE(
        archive,
        scripts,
        exclude_binaries=True,
        name=name,
        console=console,
        icon=str(ASSETS / "asplan.ico") if WINDOWS else None,
        version=version_details(name),
        upx=False,
    )


programs = [program("asplan-gui", "entry_gui", False), program("asplan", "entry_cli", True)]
folder = COLLECT(*programs, binaries, datas, name="ASPlan", upx=False)
notice_file = Path(DISTPATH) / "ASPlan" / "THIRD-PARTY-NOTICES.txt"
notice_file.write_text(notices(ASSETS, [entry[1] for entry in binaries]), encoding="utf-8")

if MACOS:
    BUNDLE(
        folder,
        name="ASPlan.app",
        icon=str(ASSETS / "asplan.icns"),
        bundle_identifier="org.asplan.ASPlan",
        version=__version__,
        info_plist={
            "LSBackgroundOnly": False,
            "NSHighResolutionCapable": True,
            "CFBundleDocumentTypes": [
                {"CFBundleTypeRole": "Editor", "LSHandlerRank": "Owner", "LSItemContentTypes": [PLAN_TYPE]}
            ],
            "UTExportedTypeDeclarations": [
                {
                    "UTTypeIdentifier": PLAN_TYPE,
                    "UTTypeDescription": "ASPlan sampling plan",
                    "UTTypeConformsTo": ["public.json"],
                    "UTTypeTagSpecification": {"public.filename-extension": ["asplan"]},
                }
            ],
        },
    )
