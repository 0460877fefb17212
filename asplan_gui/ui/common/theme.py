"""Light and dark colours, and the style sheet that gives named roles their look."""

from dataclasses import dataclass, replace
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QIcon, QPalette
from PySide6.QtWidgets import QApplication

from asplan_gui.files.locations import resource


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

# A verdict's colours are the same in both themes, as a traffic light's are.
_STYLE = """
QLabel[role="heading"] {{ font-weight: bold; }}
QLabel[role="muted"] {{ color: {muted}; }}
QLabel[role="good"] {{ color: {good}; }}
QLabel[role="error"] {{ color: {bad}; }}
QLabel[role="warning"] {{ background: {caution_fill}; border-radius: 4px; padding: 6px 8px; }}
QLabel:disabled, QLabel[role]:disabled {{ color: {faded}; }}
QLineEdit {{ border: 1px solid {border}; border-radius: 3px; padding: 3px; background: {base}; }}
QLineEdit:focus {{ border: 2px solid {accent}; padding: 2px; }}
QLineEdit:disabled {{ background: {window}; }}
QLineEdit[role="error"] {{ border: 2px solid {bad}; padding: 2px; }}
QFrame[role="card"] {{ background: {base}; border: 1px solid {border}; border-radius: 6px; }}
QFrame[role="accept"] {{ background: #136c34; border-radius: 6px; }}
QFrame[role="reject"] {{ background: #b3261e; border-radius: 6px; }}
QFrame[role="next_sample"] {{ background: #ffc533; border-radius: 6px; }}
QFrame[role="query"] {{ background: #4a2fa8; border-radius: 6px; }}
QFrame[role="waiting"] {{ background: {caution_fill}; border-radius: 6px; }}
QLabel[role="practice"] {{
    background: {text}; color: {base}; font-weight: bold; border-radius: 4px; padding: 4px 10px;
}}
QLabel[role="on_accept"], QLabel[role="on_reject"], QLabel[role="on_query"] {{ color: white; }}
QLabel[role="on_next_sample"] {{ color: #201800; }}
QToolBar {{ border: none; border-bottom: 1px solid {border}; background: {base}; spacing: 0; }}
QToolBar QToolButton {{
    border: none; border-bottom: 3px solid transparent; padding: 7px 20px 5px; font-weight: bold;
}}
QToolBar QToolButton:hover {{ background: {window}; }}
QToolBar QToolButton:checked {{ color: {accent}; border-bottom-color: {accent}; }}
"""
# Fusion outlines these in a darker shade of the window, which a dark window hides.
_DARK_STYLE = """
QCheckBox::indicator:unchecked, QRadioButton::indicator:unchecked, QListView::indicator:unchecked {{
    width: 12px; height: 12px; border: 1px solid {muted}; background: {base};
}}
QRadioButton::indicator:unchecked {{ border-radius: 7px; }}
"""


def colours() -> Colours:
    """Those of the theme in use."""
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
    style = _STYLE + (_DARK_STYLE if chosen is DARK else "")
    application.setStyleSheet(style.format(**vars(chosen)))
