import json

import pytest

from asplan_gui.cli.main import main


class Shell:
    """Runs `asplan` in a scratch folder."""

    def __init__(self, capsys):
        self._capsys = capsys
        self.out = self.err = ""

    def run(self, line, *more):
        status = main([*line.split(), *map(str, more)])
        self.out, self.err = self._capsys.readouterr()
        return status

    def json(self, line, *more):
        assert self.run(line, *more, "--json") == 0, self.err
        return json.loads(self.out)

    def refusal(self, line, *more):
        assert self.run(line, *more) == 2
        assert (self.out, len(self.err.splitlines())) == ("", 1)
        return self.err


@pytest.fixture
def asplan(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return Shell(capsys)
