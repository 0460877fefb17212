"""Questions and messages that need a window of their own."""

from collections.abc import Mapping
from pathlib import Path

from PySide6.QtCore import QStandardPaths, Qt
from PySide6.QtWidgets import (
    QApplication,
    QDialog,
    QFileDialog,
    QMainWindow,
    QMessageBox,
    QVBoxLayout,
    QWidget,
)

from asplan_gui.files.plan_file import SUFFIX
from asplan_gui.text.language import tr
from asplan_gui.ui.common import modal
from asplan_gui.ui.common.widgets import ReportView, button, fit_to_screen

_STATUS_MS = 8000
_folders: list[Path] = []


def _box(parent: QWidget | None, icon: QMessageBox.Icon, text: str) -> QMessageBox:
    box = QMessageBox(icon, "ASPlan", "", parent=parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setText(text)
    return box


def confirm_saved(parent: QWidget, path: Path) -> None:
    """Say in the status bar that the file was saved."""
    if isinstance(window := parent.window(), QMainWindow):
        window.statusBar().showMessage(tr("Saved {path}").format(path=path), _STATUS_MS)


def inform(parent: QWidget, text: str) -> None:
    """Show news without stopping the caller."""
    tell(parent, text, QMessageBox.Icon.Information)


def show_report(parent: QWidget, title: str, html: str) -> None:
    """Show a table or a formatted text until it is closed."""
    dialog, view = QDialog(parent), ReportView()
    dialog.setWindowTitle(title)
    fit_to_screen(dialog, 900, 400)
    view.setAccessibleName(title)
    view.setHtml(html)
    column = QVBoxLayout(dialog)
    column.addWidget(view)
    column.addWidget(button(tr("Close"), dialog.accept), 0, Qt.AlignmentFlag.AlignRight)
    modal.run(dialog)
    dialog.deleteLater()


def tell(
    parent: QWidget | None, text: str, icon: QMessageBox.Icon = QMessageBox.Icon.Warning
) -> QMessageBox:
    """Show a problem without stopping the caller."""
    box = _box(parent, icon, text)
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    modal.show_blocking(box)
    return box


def ask(parent: QWidget, text: str, answers: Mapping[str, str]) -> str | None:
    """The key of the chosen answer, or None for Cancel.

    Enter cancels, because a gauge may send one at any moment.
    """
    box = _box(parent, QMessageBox.Icon.Question, text)
    keys = {
        box.addButton(label, QMessageBox.ButtonRole.AcceptRole): key
        for key, label in answers.items()
    }
    box.setDefaultButton(box.addButton(tr("Cancel"), QMessageBox.ButtonRole.RejectRole))
    modal.run(box)
    answer = next((key for each, key in keys.items() if each is box.clickedButton()), None)
    box.deleteLater()
    return answer


def file_to_open(parent: QWidget, title: str, folder: Path | None, kinds: str) -> Path | None:
    """An existing file, or None for Cancel."""
    dialog = QFileDialog(parent, title, str(folder or last_folder()), kinds)
    dialog.setFileMode(QFileDialog.FileMode.ExistingFile)
    return _chosen(dialog)


def files_to_open(parent: QWidget, title: str, kinds: str) -> list[Path]:
    """Existing files, or none for Cancel."""
    dialog = QFileDialog(parent, title, str(last_folder()), kinds)
    dialog.setFileMode(QFileDialog.FileMode.ExistingFiles)
    return [Path(name) for name in dialog.selectedFiles()] if _chosen(dialog) else []


def file_to_save(parent: QWidget, title: str, suggestion: Path, kinds: str) -> Path | None:
    """A file to write, or None for Cancel."""
    dialog = QFileDialog(parent, title, str(last_folder() / suggestion.parent), kinds)
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
    dialog.setDefaultSuffix(suggestion.suffix)
    dialog.selectFile(suggestion.name)
    return _chosen(dialog)


def _chosen(dialog: QFileDialog) -> Path | None:
    own = QApplication.testAttribute(Qt.ApplicationAttribute.AA_DontUseNativeDialogs)
    accepted = modal.run(dialog) if own else dialog.exec()
    path = Path(dialog.selectedFiles()[0]) if accepted else None
    dialog.deleteLater()
    if path is not None:
        _folders[:] = [path.parent]
    return path


def last_folder() -> Path:
    """Where the user last chose a file, or else their documents."""
    documents = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.DocumentsLocation)
    return next((path for path in (*_folders, Path(documents)) if path.is_dir()), Path.home())


def plan_kinds() -> str:
    """The file dialog's filter for plan files."""
    return file_kinds(tr("ASPlan plans"), SUFFIX.lstrip("."))


def file_kinds(name: str, *suffixes: str) -> str:
    """A file dialog's filters: the files with these suffixes, and all files."""
    patterns, every = " ".join(f"*.{suffix}" for suffix in suffixes), tr("All files")
    return f"{name} ({patterns});;{every} (*)"


def folder_to_use(parent: QWidget, title: str, folder: str) -> Path | None:
    """An existing folder, or None for Cancel."""
    dialog = QFileDialog(parent, title, folder or str(last_folder()))
    dialog.setFileMode(QFileDialog.FileMode.Directory)
    return _chosen(dialog)
