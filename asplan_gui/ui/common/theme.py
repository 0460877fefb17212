"""Light and dark colours, and the looks of named roles."""

from dataclasses import dataclass, replace
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QIcon, QPalette
from PySide6.QtWidgets import QApplication, QLabel, QWidget

from asplan_gui.system.locations import resource


@dataclass(frozen=True)
class Colours:
    window: str
    base: str
    text: str
    muted: str
    border: str
    accent: str
    good: str
    bad: str
    caution: str
    caution_fill: str
    faded: str
    # For plots of several plans. The colour-blind can tell neighbours apart.
    series: tuple[str, ...]
    # Line widths are in the device's own pixels, so a finer picture needs more of them.
    stroke: float = 1.0

    def ink(self, name: str) -> str:
        """A colour by its name, or by its number in the series."""
        return self.series[int(name) % len(self.series)] if name.isdigit() else getattr(self, name)

    def greyed(self) -> "Colours":
        """For a result that no longer matches the form."""
        inks = ("text", "muted", "accent", "good", "bad", "caution")
        grey: dict[str, Any] = dict.fromkeys(inks, self.faded)
        return replace(self, series=(self.faded,), **grey)


LIGHT = Colours(
    window="#f2f4f7",
    base="#ffffff",
    text="#1b1f24",
    muted="#59626d",
    border="#c9cfd7",
    accent="#0b5cad",
    good="#136c34",
    bad="#b3261e",
    caution="#8a5a00",
    caution_fill="#fff3cd",
    faded="#aab1ba",
    series=("#0b5cad", "#d55e00", "#009e73", "#a8479a", "#7a6a00", "#3d9bd4", "#444444"),
)
DARK = Colours(
    window="#23272e",
    base="#16191e",
    text="#e8eaed",
    muted="#a3abb6",
    border="#48505b",
    accent="#6cb2ff",
    good="#62d08a",
    bad="#ff8a80",
    caution="#ffc533",
    caution_fill="#453a16",
    faded="#646c77",
    series=("#6cb2ff", "#ff9a52", "#3fd0a5", "#e69ad8", "#e3d34a", "#b5e1ff", "#c8c8c8"),
)

# A verdict's background and text colours are the same in both themes, as a traffic light's are.
_VERDICTS = {
    "accept": ("#136c34", "white"),
    "reject": ("#b3261e", "white"),
    "next_sample": ("#ffc533", "#201800"),
    "skip": ("#0b5cad", "white"),
    "query": ("#4a2fa8", "white"),
}
# Only these have style sheets. One for the whole program makes every screen slow to build.
_SHEETS = {
    "places": """
        QToolBar {{ border: none; border-bottom: 1px solid {border}; background: {base}; }}
        QToolBar {{ spacing: 0; }}
        QToolButton {{ border: none; border-bottom: 3px solid transparent; padding: 7px 20px 5px; }}
        QToolButton {{ font-weight: bold; }}
        QToolButton:hover {{ background: {window}; }}
        QToolButton:checked {{ color: {accent}; border-bottom-color: {accent}; }}
    """,
    "entry": """
        QLineEdit {{ border: 2px solid {border}; border-radius: 3px; padding: 2px; }}
        QLineEdit:focus {{ border-color: {accent}; }}
    """,
    "link": """
        QToolButton {{ border: 1px solid transparent; padding: 3px 4px; color: {accent}; }}
        QToolButton:hover, QToolButton:focus {{ border-color: {accent}; border-radius: 3px; }}
        QToolButton:disabled {{ color: {faded}; }}
        QToolButton::menu-indicator {{ width: 0; }}
    """,
    "types": """
        QTabBar::tab {{ background: {window}; border: 1px solid {border}; margin-right: 3px; }}
        QTabBar::tab {{ border-top-left-radius: 6px; border-top-right-radius: 6px; }}
        QTabBar::tab:hover {{ background: {base}; }}
        QTabBar::tab:selected {{ background: {accent}; border-color: {accent}; color: {base}; }}
        QTabBar::tab:selected:focus {{ border: 2px solid {text}; }}
    """,
    "wrong": "QLineEdit, QPlainTextEdit {{ border: 2px solid {bad}; border-radius: 3px; }}",
}


def set_role(widget: QWidget, role: str) -> None:
    """Give the widget one of the looks that are named here, or with "" the usual one."""
    if (widget.property("role") or "") != role:
        widget.setProperty("role", role)
        _dress(widget, role)


def ground_of(role: str) -> tuple[str, str]:
    """The fill and the outline of a card."""
    now = colours()
    fill = _VERDICTS[role][0] if role in _VERDICTS else now.caution_fill
    return {"card": (now.base, now.border), "note": (now.base, now.bad)}.get(role, (fill, fill))


def _dress(widget: QWidget, role: str) -> None:
    now = colours()
    if not isinstance(widget, QLabel):
        if role in _SHEETS or widget.styleSheet():
            widget.setStyleSheet(_SHEETS.get(role, "").format(**vars(now)))
        widget.update()
        return
    inks = {"muted": now.muted, "good": now.good, "error": now.bad, "practice": now.base}
    inks |= {f"on_{name}": ink for name, (_, ink) in _VERDICTS.items()}
    ground, palette = {"warning": now.caution_fill, "practice": now.text}.get(role), QPalette()
    for group in (QPalette.ColorGroup.Active, QPalette.ColorGroup.Inactive) if role in inks else ():
        for each in (QPalette.ColorRole.WindowText, QPalette.ColorRole.Text):
            palette.setColor(group, each, QColor(inks[role]))
    if ground:
        palette.setColor(QPalette.ColorRole.Window, QColor(ground))
        widget.setBackgroundRole(QPalette.ColorRole.Window)
    widget.setPalette(palette)
    widget.setAutoFillBackground(bool(ground))
    widget.setMargin(6 if ground else 0)
    if role in ("heading", "practice"):
        font = widget.font()
        font.setBold(True)
        widget.setFont(font)


def colours() -> Colours:
    """The colours of the theme in use."""
    return DARK if QApplication.palette().window().color().lightness() < 128 else LIGHT


def icon(name: str) -> QIcon:
    """One of the icons under resources/."""
    return QIcon(str(resource(f"icons/{name}.svg")))


def apply_theme(name: str) -> None:
    """`name` is "light", "dark", or anything else to follow the system."""
    application = QApplication.instance()
    assert isinstance(application, QApplication)
    system_is_dark = application.styleHints().colorScheme() == Qt.ColorScheme.Dark
    chosen = {"light": LIGHT, "dark": DARK}.get(name, DARK if system_is_dark else LIGHT)

    role = QPalette.ColorRole
    palette = QPalette(QColor(chosen.window), QColor(chosen.window))
    for roles, colour in (
        ((role.Base, role.ToolTipBase, role.HighlightedText), chosen.base),
        ((role.AlternateBase,), chosen.window),
        ((role.WindowText, role.Text, role.ButtonText, role.ToolTipText), chosen.text),
        ((role.PlaceholderText,), chosen.muted),
        ((role.Highlight, role.Accent, role.Link), chosen.accent),
    ):
        for each in roles:
            palette.setColor(each, QColor(colour))
    for each in (role.WindowText, role.Text, role.ButtonText):
        palette.setColor(QPalette.ColorGroup.Disabled, each, QColor(chosen.faded))
    application.setPalette(palette)
    # Fusion outlines these in a darker shade of the window, which a dark window hides.
    outlines = dict.fromkeys(("QCheckBox", "QRadioButton"), chosen.text)
    for kind, colour in (outlines | dict.fromkeys(("QLineEdit", "QMenu"), chosen.faded)).items():
        palette.setColor(role.Window, QColor(colour if chosen is DARK else chosen.window))
        application.setPalette(palette, kind)  # type: ignore[arg-type]
    for widget in application.allWidgets():
        if worn := widget.property("role"):
            _dress(widget, worn)
