from asplan_gui.files.plan_file import save_plan
from tests.builders import RING, record_of


def test_backup_restore_and_repair(asplan, logbook, monkeypatch, tmp_path):
    logbook.save(record_of(["74"]))
    logbook.close()
    assert asplan.json("backup copy.sqlite")["lots"] == 1
    assert asplan.json("repair")["damaged_file"] is None
    logbook.path.write_bytes(bytes(100) + logbook.path.read_bytes()[100:])
    assert "asplan repair" in asplan.refusal("lots")
    assert (asplan.json("repair")["lots"], len(asplan.json("lots"))) == (1, 1)
    monkeypatch.setenv("ASPLAN_HOME", str(tmp_path / "other"))
    assert [asplan.json("restore copy.sqlite")["lots"] for _ in range(2)] == [1, 0]
    assert "absent" in asplan.refusal("restore absent")


def test_from_an_empty_database_to_two_stations(asplan, logbook, postgres, monkeypatch, tmp_path):
    url = postgres.url(postgres.new_database())
    logbook.save(record_of(["74"]))
    save_plan(RING, tmp_path / "ring.asplan")
    assert "plant join" in asplan.refusal("sync")
    assert asplan.json("plant init", url) == {"changed": True}
    assert asplan.json("plant join", url) == {"shared": True}
    assert asplan.json("plant publish ring.asplan")["plans"] == 1
    assert asplan.json("plant leave") == {"shared": False}
    ours = asplan.json("lots")
    monkeypatch.setenv("ASPLAN_HOME", str(tmp_path / "other"))
    assert asplan.json("sync", url) == {"sent": 0, "fetched": 2, "plans": 1, "warnings": []}
    assert (asplan.json("lots"), len(list((tmp_path / "other/published").iterdir()))) == (ours, 1)


def test_a_misplaced_address_is_not_repeated(asplan):
    assert "s3cret" not in asplan.refusal("plant postgresql://ann:s3cret@/plant")
