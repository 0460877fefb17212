"""People, the plant's lists and further lot details, in the window."""

from datetime import date

import pytest
from PySide6.QtGui import QImage

from asplan_gui.records.events import Role
from asplan_gui.records.register import Gauge, OwnDetail, Person
from asplan_gui.services.records import passwords, people
from asplan_gui.ui.window.menus import Place
from tests.builders import part_of, single
from tests.ui.conftest import run_until

PIN = part_of("Pin", single(3, 1.2, usl=10, sigma=1))
GOOD, BAD = ["7.1", "8.3", "7.7"], ["9.6", "8.4", "9.2"]


@pytest.fixture(autouse=True)
def quick_hashes(monkeypatch):
    monkeypatch.setattr(passwords, "_COST", (2**4, 8, 1))


@pytest.fixture
def eve(logbook):
    signed = people.turn_people_on(logbook, Person("Eve", role=Role.ENGINEER), "eve-word")
    people.add_person(logbook, Person("Ann", badge="B-30"), "", signed)
    return signed


def filled(**texts):
    def fill(dialog):
        for name, text in texts.items():
            getattr(dialog, name).setText(text)
        dialog.ok.click()

    return fill


def refusal(dialog, **texts):
    filled(**texts)(dialog)
    run_until(lambda: bool(dialog.message.text()))
    return dialog.message.text()


def will_do(user, *acts):
    """Each act is for a dialog that opens once the one before it has gone."""

    def first(dialog):
        if acts[1:]:
            dialog.finished.connect(lambda: will_do(user, *acts[1:]))
        acts[0](dialog)

    user.in_next_dialog(first)


@pytest.mark.bench_only
def test_people_are_turned_on_added_and_disabled(user, logbook):
    def first_engineer(dialog):
        assert "differ" in refusal(dialog, name="Eve", password="eve-word", again="eve-ward")
        filled(again="eve-word")(dialog)

    def keep_list(dialog):
        user.in_next_dialog(filled(name="Ann", badge="B-30"))
        dialog.add.click()
        dialog.table.selectRow(1)
        dialog.disable.click()
        assert dialog.table.rows[1] == ["Ann", "B-30", "Inspector", "Disabled"]
        dialog.disable.click()
        dialog.accept()

    user.open(PIN)
    will_do(user, first_engineer, keep_list)
    user.window.menus.people.trigger()
    user.enter("L-1", "B-30", *GOOD)
    assert (user.headline, user.record.details.inspector) == ("ACCEPT  lot L-1", "Ann")


@pytest.mark.bench_only
def test_a_signature_takes_a_role_and_a_password_and_keeps_what_was_typed(eve, user):
    def sign(dialog):
        assert "may not sign" in refusal(
            dialog, person="Ann", password="ann-word", reason="Wrong box"
        )
        assert "not the password" in refusal(dialog, person="Eve")
        assert (dialog.password.text(), dialog.reason.text()) == ("", "Wrong box")
        filled(password="eve-word")(dialog)

    user.open(PIN)
    user.enter("L-1", "Ann", *BAD)
    user.in_next_dialog(sign)
    user.inspect.controls.void()
    assert (user.statuses, user.record.events[-1].person) == ({"L-1": "void"}, "Eve")


@pytest.mark.bench_only
def test_a_reading_during_the_check_of_a_password_cancels_the_signature(eve, user):
    def sign(dialog):
        filled(person="Eve", password="eve-word", reason="Wrong box")(dialog)
        user.inspect.controls.mark("9.1")
        assert ("has changed" in dialog.message.text(), dialog.ok.isEnabled()) == (True, False)
        user.enter("eve-word")
        dialog.reject()

    user.open(PIN)
    user.enter("L-1", "Ann", *BAD)
    user.in_next_dialog(sign)
    user.inspect.controls.void()
    user.wait()
    assert (user.statuses, user.loose) == ({"L-1": "reject"}, ["9.1"])


@pytest.mark.bench_only
def test_a_password_stays_in_its_dialog_and_a_reading_does_not(eve, user):
    def dispose(dialog):
        user.enter("Eve")
        assert (dialog.person.text(), dialog.focusWidget()) == ("Eve", dialog.password)
        dialog.choices[0].setFocus()
        user.send("eve-word\r", ms_apart=200)
        dialog.password.setFocus()
        user.pause()
        user.enter("9.10")
        assert (dialog.password.text(), dialog.focusWidget()) == ("", dialog.password)
        dialog.reject()

    user.open(PIN)
    user.enter("L-1", "Ann", *BAD)
    user.in_next_dialog(dispose)
    user.inspect.controls.dispose()
    assert user.loose == ["9.10"]


def test_an_engineer_unlocks_a_station_and_so_does_its_old_password(user, logbook):
    mode = user.window.station_mode

    def give_old_password(dialog):
        for edit in dialog.findChildren(type(user.window.records.filters.search)):
            edit.setText("old-word")
        dialog.accept()

    def choose(words):
        return lambda box: next(x for x in box.buttons() if words in x.text()).click()

    user.in_next_dialog(give_old_password)
    mode.lock()
    signed = people.turn_people_on(logbook, Person("Eve", role=Role.ENGINEER), "eve-word")
    as_eve = filled(person="Eve", password="eve-word")
    for acts in ((choose("station's"), give_old_password), (choose("own"), as_eve)):
        mode.lock()
        assert (mode.is_locked, user.window.at) == (True, Place.INSPECT)
        will_do(user, *acts)
        mode.unlock()
        assert not mode.is_locked
    mode.turn_off()
    mode.lock()
    user.in_next_dialog(lambda dialog: dialog.reject())
    mode.unlock()
    assert mode.is_locked
    people.turn_people_off(logbook, signed)
    mode.unlock()
    assert (mode.is_locked, mode.is_on) == (False, False)


@pytest.mark.bench_only
def test_further_details_are_out_of_sight_until_they_are_used(user, logbook, tmp_path):
    def set_up(dialog):
        user.will_choose(tmp_path / "logo.jpg")
        dialog.choose.click()
        assert "year-month-day" in refusal(dialog, gauges="CAL-1 1/2/2020", details="Heat no.")
        filled(company="Example Works", gauges="CAL-1 2020-01-02")(dialog)

    def in_sight():
        return [key for key, field in bar.fields.items() if field.isVisible()]

    picture = QImage(300, 100, QImage.Format.Format_RGB32)
    picture.fill(0x0B5CAD)
    picture.save(str(tmp_path / "logo.jpg"))
    user.open(PIN)
    user.enter("L-1", "Ann")
    bar = user.inspect.details
    assert in_sight() == ["supplier", "size", "note"]
    user.in_next_dialog(set_up)
    user.window.menus.lists.trigger()
    user.wait()
    register = logbook.register()
    assert register.active(Gauge) == [Gauge("CAL-1", due=date(2020, 1, 2))]
    assert register.active(OwnDetail) == [OwnDetail("Heat no.")]
    assert QImage.fromData(register.company.logo).size().toTuple() == (540, 180)
    assert in_sight()[3:] == ["gauge", "own:Heat no."]
    for key, text in (("own:Heat no.", "H7"), ("gauge", "cal-1")):
        bar.edit(key)
        user.enter(text)
    user.inspect.buttons.further_details.trigger()
    user.enter("PO-5", *GOOD)
    assert (user.headline, "CAL-1 was due" in user.reason) == ("ON HOLD  lot L-1", True)
    user.will_sign()
    user.click(user.inspect.verdict.buttons[1])
    details = user.record.details
    assert (user.statuses, details.own, details.purchase_order) == (
        {"L-1": "accept"},
        {"Heat no.": "H7"},
        "PO-5",
    )
