import pytest
from PySide6.QtWidgets import QDialogButtonBox

from asplan_gui.records.events import Status
from asplan_gui.services.inspection import watching
from asplan_gui.ui.window.folder_watch import FolderWatch
from tests.builders import BORE, part_of

pytestmark = pytest.mark.bench_only


@pytest.fixture
def folder(user, qtbot, tmp_path, monkeypatch):
    def choose(dialog):
        dialog.folder.setText(str(made))
        dialog.findChild(QDialogButtonBox).accepted.emit()
        assert "no folder" in dialog.problem.text()
        made.mkdir()
        dialog.findChild(QDialogButtonBox).accepted.emit()

    made = tmp_path / "results"
    monkeypatch.setattr(watching, "QUIET_SECONDS", 0)
    monkeypatch.setattr(watching, "LONG_QUIET_SECONDS", 0)
    user.open(part_of("Bush", BORE))
    user.enter("L-1", "Ann")
    user.in_next_dialog(choose)
    user.window.folder_watch.set_up()
    qtbot.waitUntil(lambda: user.window.folder_watch.status.text() == "Watched folder: results")
    return made


def write(path, text):
    """Whole at once, since these tests wait for no quiet."""
    path.with_suffix(".tmp").write_text(text)
    path.with_suffix(".tmp").rename(path)


def test_the_first_file_is_asked_about_and_the_others_follow_unasked(user, qtbot, folder):
    def choose(dialog):
        dialog.characteristic.setCurrentText("Bore / D")
        qtbot.waitUntil(dialog.take.isEnabled)
        dialog.take.click()

    for at, value in enumerate(["12.01", "11.99", "12.00"]):
        write(folder / f"{at}.csv", f"Feature,Axis,Actual\nBore,X,4.2\nBore,D,{value}\n")
    qtbot.waitUntil(lambda: user.headline.startswith("ON HOLD"))
    assert '"Bore / X", "Bore / D"' in user.reason
    user.in_next_dialog(choose)
    user.click(user.inspect.verdict.buttons[1])
    qtbot.waitUntil(lambda: user.statuses == {"L-1": Status.ACCEPT})
    assert user.typed == ["12.01", "11.99", "12.00"]


def test_a_restart_goes_on_watching_and_a_lost_folder_is_shown(user, qtbot, folder):
    write(folder / "a.csv", "Bore\n12.01\n")
    qtbot.waitUntil(lambda: user.typed == ["12.01"])
    user.start()
    write(folder / "b.csv", "Bore\n12.02\n")
    qtbot.waitUntil(lambda: user.typed == ["12.01", "12.02"])
    folder.rename(folder.with_name("gone"))
    status = user.window.findChild(FolderWatch).status
    qtbot.waitUntil(lambda: status.text().startswith("FILES ARE NOT BEING TAKEN"))
