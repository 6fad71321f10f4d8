"""Scenarios and studies from end to end, with real keys and dialogs."""

import pytest
from PySide6.QtCore import Qt

from pfscm_engine import Change, example, read_network, solve
from pfscm_engine.data.scenarios.change import changes_of
from tests.desktop.grid_driver import GridDriver
from tests.desktop.window_driver import cells_of
from tests.networks import with_cells

STARTER, LINE = example("starter"), ("River Plant", "TSP")
LEFT = Qt.MouseButton.LeftButton


def test_new_scenario_edit_run_compare_export_save_and_reopen(starter, new_driver, qtbot, tmp_path):
    window, document = starter.window, starter.workspace.document
    starter.press("Ctrl+Shift+N", ["Slow April"])
    starter.wait_until(lambda: document.scenario == "Slow April")
    grid_driver = GridDriver(qtbot, window.network_page, document)
    grid_driver.open("Production")
    grid_driver.click(1, 6)
    grid_driver.type("600")
    starter.do("F6")
    direct = solve(with_cells(STARTER, "Production", LINE, "Apr", 600), method="exact")
    assert starter.workspace.plan.run.scenario == "Slow April"
    assert starter.workspace.plan.objective == pytest.approx(direct.objective, rel=1e-4)

    starter.do("F7")
    comparison = window.scenarios_controller.comparison_controller.comparison
    ((name, plan),) = comparison.planned
    assert window.scenarios_page.comparison.isVisible()
    assert (name, plan.production.loc[LINE, "Apr"]) == ("Slow April", 600)
    assert comparison.base.production.loc[LINE, "Apr"] > 600
    starter.expect(tmp_path / "comparison.xlsx")
    window.scenarios_page.comparison.export.trigger()
    starter.wait()
    assert pytest.approx(plan.total_cost) in cells_of(tmp_path / "comparison.xlsx")

    starter.do("Ctrl+S")
    later = new_driver()
    later.open(tmp_path / "starter.xlsx")
    assert later.workspace.network == read_network(tmp_path / "starter.xlsx")
    assert later.workspace.network["Production"] == STARTER["Production"]
    assert changes_of(later.workspace.network, name) == [Change("Production", *LINE, "Months", 4, 4, "set", 600)]


def test_a_bottleneck_becomes_a_scenario_that_is_run_and_can_be_undone(starter):
    window = starter.window
    starter.do("F6")
    base = starter.workspace.plan
    window.plan_page.relief_wanted.emit(base.proof.bottlenecks[0])
    starter.wait()
    ((_, relieved),) = window.scenarios_controller.comparison_controller.comparison.planned
    assert relieved.objective < base.objective
    starter.do("Ctrl+Z")
    assert starter.workspace.network == STARTER


def test_plain_edits_can_be_compared_from_the_run_history(starter):
    window, page = starter.window, starter.window.scenarios_page
    starter.do("F6")
    starter.workspace.document.apply("Edit", with_cells(STARTER, "Mines", "Hill Mine", "Price", 90))
    starter.do("F6")
    starter.do("Ctrl+4")
    page.tabs.setCurrentWidget(page.history)
    assert page.history.table.isColumnHidden(4)  # With no prices there is no margin.
    page.history.table.selectAll()
    page.history.compare.trigger()
    starter.wait()
    (outcome,) = window.scenarios_controller.comparison_controller.comparison.outcomes
    assert "Hill Mine" in outcome.changes[0]
    assert outcome.plan.total_cost != window.scenarios_controller.comparison_controller.comparison.base.total_cost


def test_a_study_runs_exports_and_hands_over_a_points_weights_and_plan(starter, qtbot, tmp_path):
    starter.do("Ctrl+5")
    panel = starter.window.studies_page.panel
    panel.select("weights")
    panel.jobs.setValue(1)
    qtbot.mouseClick(panel.start_button, LEFT)
    starter.wait()
    view = panel.views["weights"]
    point = view.findings.points[0]
    starter.do("Ctrl+Q", "Cancel")
    assert "Export your finished study first?" in starter.asked[-1]
    starter.expect(tmp_path / "weights.xlsx")
    qtbot.mouseClick(view.export_button, LEFT)
    starter.wait()
    assert pytest.approx(point.record.cost) in cells_of(tmp_path / "weights.xlsx")
    assert not starter.workspace.unexported_studies

    plot = view.cards[0].chart
    plot.row_clicked.emit(plot.plot.report.names("Cost / yield / PUE").tolist().index(point.name))
    starter.wait()
    assert starter.workspace.network.number("Cost weight") == 1
    assert starter.workspace.plan.total_cost == pytest.approx(point.record.cost)
    assert not starter.workspace.plan_is_out_of_date
    starter.do("Ctrl+Z")
    assert starter.workspace.network == STARTER
