"""The main job from end to end, with real keys and dialogs and the compiled search."""

import pandas as pd
import pytest
from PySide6.QtCore import Qt

from pfscm_engine import Status, example, read_network, read_plan, solve, write_network
from tests.desktop.grid_driver import GridDriver
from tests.networks import with_cells

LINE = ("River Plant", "TSP")


def test_open_edit_a_capacity_run_export_and_read_it_back(new_driver, qtbot, tmp_path):
    workbook, exported = tmp_path / "starter.xlsx", tmp_path / "plan.xlsx"
    write_network(example("starter"), workbook)
    assert solve(example("starter"), method="exact").production.loc[LINE, "Apr"] > 750
    driver = new_driver()
    window = driver.window
    driver.do("Ctrl+O", workbook)

    grid_driver = GridDriver(qtbot, window.network_page, driver.workspace.document)
    grid_driver.open("Production")
    grid_driver.click(1, 6)
    grid_driver.type("750")  # Left without Enter: Run must still take it.
    driver.do("F5")
    edited = with_cells(example("starter"), "Production", LINE, "Apr", 750)
    plan, plot = driver.workspace.plan, window.run_page.progress.plot
    assert plan.network == edited
    assert {"WOA", "VNS"} <= {phase for phase, *_ in plot.phases}
    assert plot.bound == plan.lower_bound <= plan.objective

    qtbot.mouseClick(window.run_page.progress.see_plan, Qt.MouseButton.LeftButton)
    assert window.plan_page.isVisible()
    driver.do("Ctrl+E", exported)
    driver.do("Ctrl+S")
    read_back = read_plan(exported, read_network(workbook))
    assert read_back.status is Status.COMPLETE
    assert read_back.total_cost == pytest.approx(plan.total_cost)
    production = pd.read_excel(exported, "Production plan", index_col=[0, 1], engine="openpyxl").sort_index()
    assert 0 < production.loc[LINE, "Apr"] <= 750
    assert production.loc[LINE, "Apr"] == plan.production.loc[LINE, "Apr"]
