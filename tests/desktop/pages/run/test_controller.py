import pytest

import pfscm_engine
from pfscm_engine import Status, read_network, read_plan, solve, write_network
from tests.desktop.planner import PATIENCE_MS
from tests.networks import tiny_network, with_cells


def start_endless_search(planner):
    planner.window.open_controller.open_example("sd4")
    planner.wait()
    page = planner.window.run_page
    page.method.settings["woa_iterations"].setValue(100_000)
    page.method.settings["whales"].setValue(500)
    planner.press("F5")
    planner.wait_until(lambda: "WOA" in [phase for phase, *_ in page.progress.plot.phases], PATIENCE_MS)


def test_stop_keeps_the_best_plan_so_far(planner):
    start_endless_search(planner)
    planner.do("Shift+F5")
    plan = planner.workspace.plan
    assert plan.run.stopped and not plan.broken_rules
    assert "Stopped" in planner.window.run_page.progress.heading.text()


def test_closing_in_mid_run_ends_the_run_first(planner):
    start_endless_search(planner)
    planner.press("Ctrl+Q")
    planner.wait_until(lambda: not planner.window.isVisible())
    assert not planner.window.context.jobs.busy


def test_a_run_for_a_network_that_was_closed_gives_no_plan(planner, workbook):
    start_endless_search(planner)
    planner.open(workbook)
    assert planner.workspace.plan is None and planner.window.run_controller.run_action.isEnabled()


def test_a_run_works_on_a_snapshot_and_its_plan_goes_out_of_date(planner):
    standing = planner.window.context.status.plan_state
    planner.press("F6")
    planner.edit()
    planner.wait()
    assert planner.workspace.plan.network == tiny_network()
    assert standing.text() == "Plan is out of date"
    planner.do("Ctrl+Z")
    assert standing.text() == "Plan is up to date"


def test_the_quick_run_starts_from_the_last_plan(planner, monkeypatch):
    starts = []
    monkeypatch.setattr(pfscm_engine, "solve", lambda *a, **k: starts.append(k["start"]) or solve(*a, **k))
    planner.do("F6")
    first, edited = planner.workspace.plan, planner.edit()
    planner.do("F6")
    assert starts == [None, first]
    assert planner.workspace.plan.objective == pytest.approx(solve(edited, method="exact").objective)


def test_a_network_with_errors_is_not_run(planner):
    planner.edit(-5)
    planner.do("F5")
    assert planner.workspace.plan is None and "1 error" in planner.messages["refusal"].text
    planner.do("Ctrl+Z")
    planner.wait_until(lambda: "refusal" not in planner.messages)


def test_an_obvious_shortage_is_told_before_any_run(planner):
    idle = with_cells(planner.workspace.network, "Production", "Plant", "Months", 0)
    planner.workspace.document.apply("Edit", idle)
    planner.wait_until(planner.window.run_page.causes.text)
    listed = planner.window.network_page.problems.model.problems
    assert listed[0].message in planner.window.run_page.causes.text()
    planner.do("F6")
    assert planner.workspace.plan.status is Status.SHORTFALL
    assert planner.window.context.status.plan_state.text() == "Plan misses demand"


def test_taking_the_ceiling_offer_sets_it_and_plans_again(planner):
    planner.workspace.document.apply("Edit", tiny_network({"Cost weight": 0.1, "Yield weight": 0.9, "PUE weight": 0}))
    planner.do("F6")
    assert planner.workspace.plan.achievement.over_delivers
    planner.window.plan_page.ceiling_requested.emit(1.05)
    planner.wait()
    assert planner.workspace.network.number("Uptake ceiling") == 1.05
    assert not planner.workspace.plan.achievement.over_delivers and not planner.workspace.plan_is_out_of_date


def test_export_never_replaces_a_network(planner, workbook):
    other, target = workbook.with_name("autumn.xlsx"), workbook.with_name("plan.xlsx")
    write_network(tiny_network(), other)
    planner.do("F6")
    planner.do("Ctrl+E", workbook, "Save as…", other, "Save as…", target)
    assert read_network(workbook) == read_network(other) == tiny_network()
    assert read_plan(target, tiny_network()).total_cost == pytest.approx(planner.workspace.plan.total_cost)


def test_exporting_an_old_plan_is_asked_about(planner):
    planner.do("F6")
    planner.edit()
    planner.do("Ctrl+E", "Cancel")
    assert "out of date" in planner.asked[0] and "plan" not in planner.messages


def test_a_saved_plan_is_offered_beside_its_network_and_checked_against_it(planner, new_planner, workbook):
    saved = workbook.with_name("spring plan.xlsx")
    planner.do("F6")
    planner.do("Ctrl+E", saved)
    later = new_planner()
    later.open(workbook)
    later.take_offer("plan", "Open the plan")
    assert later.window.plan_page.isVisible()
    assert later.workspace.plan.total_cost == pytest.approx(planner.workspace.plan.total_cost)
    later.workspace.document.apply("Edit", with_cells(later.workspace.network, "Production", "Plant", "Months", 1))
    later.do("Ctrl+Shift+O", saved)
    assert later.window.context.status.plan_state.text() == "Plan breaks rules"
