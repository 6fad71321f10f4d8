import runpy

from pfscm_desktop.app.help.contents import FOLDER
from pfscm_engine import Status
from tests.desktop.window_driver import WindowDriver


def test_the_tutorials_steps_lead_where_it_says(qtbot):
    driver = WindowDriver(qtbot, answers_dialogs=False)
    workspace, seen = driver.workspace, {}
    for picture in runpy.run_path(str(FOLDER / "pictures/tutorial.py"))["steps"](driver.window):
        seen[picture] = workspace.plan
        assert f"tutorial-{picture}.png" in (FOLDER / "tutorial.md").read_text(encoding="utf-8")
    assert seen["plan"].proof.bottlenecks[0].limit.item == "Granulator"
    assert seen["comparison"].run.scenario == "Weekend shifts"
    assert seen["comparison"].objective < seen["plan"].objective
    assert seen["campaigns"].is_proven_best and len(seen["campaigns"].network["Scenarios"]) == 4
    made = [
        (seen[name].production.loc["River Plant"].loc[["DAP", "MAP"]] > 0).sum(axis=None)
        for name in ("plan", "campaigns")
    ]
    assert made[1] < made[0]
    assert seen["shortage"].status is Status.SHORTFALL
    assert seen["roll"] is seen["plan"]
    workspace.document.undo_stack.setIndex(0)
    workspace.mark_results_saved(workspace.results, None)
    driver.leave()
