from typing import NamedTuple

import pytest

from pfscm_engine import write_network
from pfscm_engine.cli.main import main
from tests.worked_example import worked_network


class Ending(NamedTuple):
    status: int
    out: str
    err: str


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    """The current folder, holding network.xlsx."""
    monkeypatch.chdir(tmp_path)
    write_network(worked_network(), "network.xlsx")
    return tmp_path


@pytest.fixture
def pfscm(capsys):
    def run(*arguments):
        status = main([str(argument) for argument in arguments])
        return Ending(status, *capsys.readouterr())

    return run


@pytest.fixture
def files(folder):
    """Gives every file's bytes, to show that nothing was written."""
    return lambda: {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}
