import json

import pytest

from anomaly_lab.cli import main


@pytest.fixture
def run(root, capsys, monkeypatch):
    monkeypatch.chdir(root / "examples")

    def call(line, *more):
        status = main([*line.split(), *map(str, more)])
        return status, *capsys.readouterr()

    return call


@pytest.fixture
def data(run):
    def call(line, *more):
        status, out, _ = run(line, *more, "--json")
        assert status == 0
        return json.loads(out, parse_constant=pytest.fail)

    return call
