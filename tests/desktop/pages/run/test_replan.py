"""Re-plan mid-year from end to end."""

import pytest
from pandas.testing import assert_frame_equal
from PySide6.QtWidgets import QApplication

from pfscm_desktop.pages.run.months_done import SAVED_PLAN
from pfscm_engine import Keep, example, solve, write_plan
from tests.networks import tiny_network, with_cells

STARTER, LINE = example("starter"), ("River Plant", "TSP")
SLOWER = with_cells(with_cells(STARTER, "Production", LINE, "Feb", 100), "Production", LINE, "Apr", 600)


def replan(starter, through, source=None, *answers):
    method = starter.window.run_page.method.method
    method.setCurrentIndex(method.findData("exact"))
    starter.window.replan_controller.action.trigger()
    dialog = QApplication.activeModalWidget()
    dialog.through.setCurrentText(through)
    if source:
        dialog.source.setCurrentText(source)
    starter.expect(*answers)
    dialog.confirm.click()
    starter.wait()


def test_the_kept_months_stay_as_planned_until_they_are_released(starter):
    starter.do("F6")
    first = starter.workspace.plan
    assert first.production.loc[LINE, "Feb"] > 100 and first.production.loc[LINE, "Apr"] > 600
    starter.workspace.document.apply("Edit", SLOWER)
    replan(starter, "Feb")
    plan, reminder = starter.workspace.plan, starter.window.scenarios_controller.bar.kept
    assert_frame_equal(plan.production[["Jan", "Feb"]], first.production[["Jan", "Feb"]])
    assert plan.production.loc[LINE, "Apr"] <= 600
    assert plan.objective == pytest.approx(solve(SLOWER, method="exact", keep=Keep(first, 2)).objective, rel=1e-4)
    assert reminder.isVisible() and "Feb" in reminder.text and "Run 1" in reminder.text

    reminder.button.click()
    starter.do("F6")
    assert reminder.isHidden() and starter.workspace.plan.production.loc[LINE, "Feb"] <= 100


def test_a_saved_plan_can_be_kept(starter, tmp_path):
    write_plan(saved := solve(STARTER, method="exact"), tmp_path / "old.xlsx")
    starter.workspace.document.apply("Edit", SLOWER)
    replan(starter, "Feb", SAVED_PLAN, tmp_path / "old.xlsx")
    assert starter.workspace.kept_from == "old.xlsx"
    assert starter.workspace.plan.production.loc[LINE, "Feb"] == saved.production.loc[LINE, "Feb"] > 100


def test_another_networks_plan_is_refused(starter, tmp_path):
    write_plan(solve(tiny_network(), method="exact"), tmp_path / "other.xlsx")
    replan(starter, "Jan", SAVED_PLAN, tmp_path / "other.xlsx")
    assert starter.messages["keep"].text.startswith("Nothing was re-planned")
    assert starter.workspace.keep is None and starter.workspace.plan is None
