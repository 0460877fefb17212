import gc
import os
import shutil
import sys
import tempfile
from pathlib import Path

import pytest
from hypothesis import settings

from asplan_gui.records.database import Database
from asplan_gui.services.records.logbook import Logbook
from tests.postgres import Postgres, program

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
# As the program does. The workers inherit it before they load NumPy.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
# glibc would hand each large array's pages back to the system, and fault them in for the next.
os.environ.setdefault("MALLOC_MMAP_THRESHOLD_", str(2**25))
os.environ.setdefault("MALLOC_TRIM_THRESHOLD_", str(2**30))

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=60)
settings.load_profile("seeded")


# Thousands of records are committed. Files in memory are as real, and no test waits for a disk.
if Path("/dev/shm").is_dir() and shutil.disk_usage("/dev/shm").free > 2**31:
    tempfile.tempdir = "/dev/shm"


@pytest.hookimpl(optionalhook=True)
def pytest_xdist_auto_num_workers():
    """One more than the cores, since some tests wait for a timer or a server."""
    return (os.cpu_count() or 1) + 1


def pytest_configure(config):
    config.addinivalue_line("markers", "bench_only: the user's window starts with the first plan")


def pytest_collection_finish():
    """As the program does: libraries' objects live for ever, and collections need not scan them."""
    gc.freeze()
    gc.set_threshold(20_000)


@pytest.fixture
def database(home):
    with Database(home / "records.sqlite") as made:
        yield made


@pytest.fixture
def logbook(home):
    with Logbook() as made:
        yield made


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    """No test touches the user's own settings or log."""
    monkeypatch.setenv("ASPLAN_HOME", str(tmp_path / "home"))
    return tmp_path / "home"


@pytest.fixture(scope="session")
def postgres():
    if sys.platform != "linux" and (sys.platform == "win32" or not program("initdb")):
        pytest.skip("the test command installs PostgreSQL only on Debian")
    # The tests kill the server, and never the machine.
    server = Postgres(syncs_disk=False)
    yield server
    server.close()


@pytest.fixture
def plant(postgres):
    """The name of a new plant's database."""
    return postgres.new_plant()


@pytest.fixture
def url(postgres, plant):
    """That plant's address, for a station."""
    return postgres.url(plant, "bench")
