"""Scenarios and studies from end to end, with real keys and dialogs."""

import pandas as pd
import pytest
from PySide6.QtCore import Qt

from pfscm_engine import Change, example, read_network, solve, write_network
from pfscm_engine.data.scenarios.change import changes_of
from tests.desktop.typist import Typist
from tests.networks import with_cells

STARTER, LINE = example("starter"), ("River Plant", "TSP")
LEFT = Qt.MouseButton.LeftButton


@pytest.fixture
def planner(new_planner, tmp_path):
    write_network(STARTER, tmp_path / "starter.xlsx")
    planner = new_planner()
    planner.open(tmp_path / "starter.xlsx")
    return planner


def cells_of(path):
    sheets = pd.read_excel(path, None, header=None, engine="openpyxl")
    return [cell for sheet in sheets.values() for cell in sheet.to_numpy().ravel()]


def test_new_scenario_edit_run_compare_export_save_and_reopen(planner, new_planner, qtbot, tmp_path):
    window, document = planner.window, planner.workspace.document
    planner.press("Ctrl+Shift+N", ["Slow April"])
    planner.wait_until(lambda: document.scenario == "Slow April")
    typist = Typist(qtbot, window.network_page, document)
    typist.open("Production")
    typist.click(1, 6)
    typist.type("600")
    planner.do("F6")
    direct = solve(with_cells(STARTER, "Production", LINE, "Apr", 600), method="exact")
    assert planner.workspace.plan.run.scenario == "Slow April"
    assert planner.workspace.plan.objective == pytest.approx(direct.objective, rel=1e-4)

    planner.do("F7")
    comparison = window.scenarios_controller.comparison_controller.comparison
    ((name, plan),) = comparison.planned
    assert window.scenarios_page.comparison.isVisible()
    assert (name, plan.production.loc[LINE, "Apr"]) == ("Slow April", 600)
    assert comparison.base.production.loc[LINE, "Apr"] > 600
    planner.expect(tmp_path / "comparison.xlsx")
    window.scenarios_page.comparison.export.trigger()
    planner.wait()
    assert pytest.approx(plan.total_cost) in cells_of(tmp_path / "comparison.xlsx")

    planner.do("Ctrl+S")
    later = new_planner()
    later.open(tmp_path / "starter.xlsx")
    assert later.workspace.network == read_network(tmp_path / "starter.xlsx")
    assert later.workspace.network["Production"] == STARTER["Production"]
    assert changes_of(later.workspace.network, name) == [Change("Production", *LINE, "Months", 4, 4, "set", 600)]


def test_a_bottleneck_becomes_a_scenario_that_is_run_and_can_be_undone(planner):
    window = planner.window
    planner.do("F6")
    base = planner.workspace.plan
    window.plan_page.relief_wanted.emit(base.proof.bottlenecks[0])
    planner.wait()
    ((_, relieved),) = window.scenarios_controller.comparison_controller.comparison.planned
    assert relieved.objective < base.objective
    planner.do("Ctrl+Z")
    assert planner.workspace.network == STARTER


def test_plain_edits_can_be_compared_from_the_run_history(planner):
    window, page = planner.window, planner.window.scenarios_page
    planner.do("F6")
    planner.workspace.document.apply("Edit", with_cells(STARTER, "Mines", "Hill Mine", "Price", 90))
    planner.do("F6")
    planner.do("Ctrl+4")
    page.tabs.setCurrentWidget(page.history)
    page.history.table.selectAll()
    page.history.compare.trigger()
    planner.wait()
    (outcome,) = window.scenarios_controller.comparison_controller.comparison.outcomes
    assert "Hill Mine" in outcome.changes[0]
    assert outcome.plan.total_cost != window.scenarios_controller.comparison_controller.comparison.base.total_cost


def test_a_study_runs_exports_and_hands_over_a_points_weights_and_plan(planner, qtbot, tmp_path):
    planner.do("Ctrl+5")
    panel = planner.window.studies_page.panel
    panel.select("weights")
    panel.jobs.setValue(1)
    qtbot.mouseClick(panel.start_button, LEFT)
    planner.wait()
    view = panel.views["weights"]
    point = view.findings.points[0]
    planner.expect(tmp_path / "weights.xlsx")
    qtbot.mouseClick(view.export_button, LEFT)
    planner.wait()
    assert pytest.approx(point.record.cost) in cells_of(tmp_path / "weights.xlsx")

    plot = view.cards[0].chart
    plot.row_clicked.emit(plot.plot.report.names("Cost / yield / PUE").tolist().index(point.name))
    planner.wait()
    assert planner.workspace.network.number("Cost weight") == 1
    assert planner.workspace.plan.total_cost == pytest.approx(point.record.cost)
    assert not planner.workspace.plan_is_out_of_date
    planner.do("Ctrl+Z")
    assert planner.workspace.network == STARTER
