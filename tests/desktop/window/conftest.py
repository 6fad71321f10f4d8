import pytest

from pfscm_engine import write_network
from tests.desktop.planner import Planner
from tests.networks import tiny_network


@pytest.fixture
def new_planner(qtbot):
    planners = []

    def make():
        planners.append(Planner(qtbot))
        return planners[-1]

    yield make
    for planner in planners:
        planner.leave()


@pytest.fixture
def workbook(tmp_path):
    path = tmp_path / "spring.xlsx"
    write_network(tiny_network(), path)
    return path


@pytest.fixture
def planner(new_planner, workbook):
    """With the workbook open."""
    planner = new_planner()
    planner.open(workbook)
    assert planner.workspace.network == tiny_network()
    return planner
