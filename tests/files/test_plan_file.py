import json
import stat
import subprocess
import sys
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from asplan_gui.core.errors import InputError
from asplan_gui.core.model.header import Header
from asplan_gui.core.model.part import Part
from asplan_gui.files.plan_file import MAX_BYTES, decode_part, encode_part, open_part, save_plan
from asplan_gui.system.errors import StorageError
from tests.builders import (
    as_part,
    constants_of,
    double,
    only,
    open_plan,
    part_of,
    requirement,
    single,
)

PLAN = double(22, 17, "1.4690", 1.868, 1.6355, requirement(0.02, 0.1), usl="74.030", unit="µm")


def encode_plan(plan):
    return encode_part(Part((plan,)))


def decode_plan(content, name):
    (plan,) = decode_part(content, name).characteristics
    return plan


GOOD = encode_plan(PLAN)
numbers = st.decimals(-1000, 1000, places=25)
names = st.text(st.characters(exclude_categories=["Cc", "Cs"]), max_size=30)


def edited(**changes):
    return json.dumps(json.loads(GOOD) | changes).encode()


@given(st.integers(2, 20_000), numbers, numbers, names, st.sampled_from([None, "1e-7", "2E+3"]))
def test_any_plan_survives_with_every_digit(n, k, limit, part, sigma):
    plan = part_of(part, single(n, k, lsl=limit, sigma=sigma))
    assert repr(decode_part(encode_part(plan), "a")) == repr(plan)


def test_a_stored_version_1_file_opens():
    plan = open_plan(Path(__file__).parent / "stored" / "version-1.asplan")
    assert constants_of(plan) == (22, 17, 1.4692, 1.8683, 1.6353)
    assert plan.requirement == requirement(0.02, 0.1, 0.05, 0.1)
    assert (str(plan.specification.usl), plan.specification.unit) == ("74.030", "mm")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be"])
def test_a_file_saved_again_by_an_editor_opens(encoding):
    assert decode_plan(GOOD.decode().replace("\n", "\r\n").encode(encoding), "a") == PLAN


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "is empty"),
        (b"\x89PNG\r\n\x1a\n\xff", "not an ASPlan plan"),
        (b"74.03\n74.02\n", "not an ASPlan plan"),
        (b'{"name": "x"}', "not an ASPlan plan"),
        (b"[" * 50_000, "not an ASPlan plan"),
        (GOOD[:200], "cut short"),
        (GOOD.decode().encode("cp1252"), "not UTF-8"),
        (edited(version=4, novelty=1), "newer ASPlan"),
        (edited(version=True), "version number"),
        (edited(Sigma=1), "unknown field `Sigma`"),
        (GOOD.replace(b'"sigma": null,', b""), "missing required field `sigma`"),
        (GOOD.replace(b'"lsl": null,', b'"usl": 9, "lsl": null,'), '"usl" is given twice'),
        (GOOD.replace(b"74.030", b"NaN"), "not a number"),
        (GOOD.replace(b"74.030", b'"NaN"'), "not a finite number"),
        (GOOD.replace(b"74.030", b"1e999999999"), "out of range"),
        (GOOD.replace(b'"n": 22', b'"n": 22.5'), r"stages\[0\].n"),
        (GOOD.replace(b'"n": 22', b'"n": 1'), "from 2 to 20000"),
        (edited(stages=[]), "one or two stages"),
        (edited(rule="other"), "rule"),
        (edited(part="\ud800"), "damaged"),
        (b" " * MAX_BYTES + GOOD, "too large"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_file_gets_its_cause_named(tmp_path, data, cause):
    (tmp_path / "bad.asplan").write_bytes(data)
    with pytest.raises(InputError, match=rf"bad\.asplan.*{cause}"):
        open_plan(tmp_path / "bad.asplan")


@given(st.integers(0, len(GOOD) - 1), st.integers(0, 9), st.binary(max_size=4))
def test_any_damage_gives_a_message_or_a_plan_that_can_be_saved_again(at, length, junk):
    try:
        plan = decode_plan(GOOD[:at] + junk + GOOD[at + length :], "a")
    except InputError:
        return
    assert decode_plan(encode_plan(plan), "a") == plan


def test_missing_files_and_folders(tmp_path):
    with pytest.raises(InputError, match="Cannot read"):
        open_plan(tmp_path / "absent")
    for target in (tmp_path / "absent" / "plan", tmp_path):
        with pytest.raises(StorageError, match="Cannot save"):
            save_plan(as_part(PLAN), target)


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX links and limits")
class TestSaving:
    def test_it_keeps_a_link_and_the_permissions(self, tmp_path):
        real, link = tmp_path / "real", tmp_path / "link"
        real.write_text("old")
        real.chmod(0o640)
        link.symlink_to(real)
        save_plan(as_part(PLAN), link)
        assert link.is_symlink()
        assert (open_plan(real), stat.S_IMODE(real.stat().st_mode)) == (PLAN, 0o640)

    def test_a_write_that_fails_half_way_leaves_the_old_file(self, tmp_path):
        target = tmp_path / "plans" / "plan.asplan"
        target.parent.mkdir()
        target.write_bytes(GOOD)
        script = (
            "import resource; from asplan_gui.cli.main import main; "
            "resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100)); raise SystemExit(main())"
        )
        command = [
            sys.executable,
            "-B",
            "-c",
            script,
            "enter",
            "--n",
            "5",
            "--k",
            "1",
            "-o",
            target,
        ]
        done = subprocess.run(command, capture_output=True, text=True)
        assert (done.returncode, "Cannot save" in done.stderr) == (2, True)
        assert [path.read_bytes() for path in target.parent.iterdir()] == [GOOD]


STORED = Path(__file__).parent / "stored"


def test_a_plan_that_version_1_can_hold_is_written_byte_for_byte_as_before():
    stored = STORED / "version-1.asplan"
    assert encode_part(open_part(stored)) == stored.read_bytes()


@pytest.mark.parametrize(
    ("header", "most"), [({"revision": "C"}, None), ({"approver": "Lead B"}, None), ({}, "75.0")]
)
def test_any_other_is_version_2(header, most):
    plan = part_of("", single(5, 1, usl=74, plausible_max=most), **header)
    assert json.loads(encode_part(plan))["version"] == 2
    assert repr(decode_part(encode_part(plan), "a")) == repr(plan)


def test_a_stored_version_2_file_opens():
    plan = only(part := open_part(STORED / "version-2.asplan"))
    given = plan.specification
    assert constants_of(plan) == (22, 17, 1.4692, 1.8683, 1.6353)
    assert (part.header, part.names) == (Header("Ring", "C", "Lead B"), ("diameter",))
    assert (str(given.plausible_min), str(given.plausible_max)) == ("73.5", "74.5")


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda characteristics: characteristics.append(characteristics[0]), "Two characteristics"),
        (lambda characteristics: characteristics[0].update(distribution="weibull"), "weibull"),
        (lambda characteristics: characteristics[0].update(gauge_ratio=3), "at most 100%"),
        (lambda characteristics: characteristics[0].update(kind="attributes"), "unknown field"),
        (
            lambda characteristics: characteristics[0].update(type="sequential"),
            "at least three stages",
        ),
        (
            lambda characteristics: characteristics[0].update(type="single"),
            'those of the type "double"',
        ),
        (lambda characteristics: characteristics[0].update(kind=[]), "damaged"),
        (lambda characteristics: characteristics[0].update(plausible=1), "unknown field"),
        (lambda characteristics: characteristics[0].update(plausible_min=99), "must rise"),
        (lambda characteristics: characteristics[0].pop("sigma"), "missing required field"),
        (lambda characteristics: characteristics.clear(), "at least one characteristic"),
    ],
)
def test_version_2_is_never_read_in_part(change, cause):
    content = json.loads((STORED / "version-2.asplan").read_text())
    change(content["checks"])
    with pytest.raises(InputError, match=cause):
        decode_plan(json.dumps(content).encode(), "a")
