import pytest

import pfscm_engine
from pfscm_engine import Status, read_network, read_plan, solve, write_network
from tests.desktop.window_driver import JOB_TIMEOUT_MS
from tests.format2.test_decisions import cheapest_of_all_schedules, lot_sizing
from tests.networks import tiny_network, with_cells


def start_endless_search(driver):
    driver.window.open_controller.open_example("sd4")
    driver.wait()
    page = driver.window.run_page
    page.method.settings["woa_iterations"].setValue(100_000)
    page.method.settings["whales"].setValue(500)
    driver.press("F5")
    driver.wait_until(lambda: "WOA" in [phase for phase, *_ in page.progress.plot.phases], JOB_TIMEOUT_MS)


def test_stop_keeps_the_best_plan_so_far(driver):
    start_endless_search(driver)
    driver.do("Shift+F5")
    plan = driver.workspace.plan
    assert plan.run.stopped and not plan.broken_rules
    assert "Stopped" in driver.window.run_page.progress.heading.text()


def test_closing_in_mid_run_ends_the_run_first(driver):
    start_endless_search(driver)
    driver.press("Ctrl+Q")
    driver.wait_until(lambda: not driver.window.isVisible())
    assert not driver.window.context.jobs.busy


def test_a_run_for_a_network_that_was_closed_gives_no_plan(driver, workbook):
    start_endless_search(driver)
    driver.open(workbook)
    assert driver.workspace.plan is None and driver.window.run_controller.run_action.isEnabled()


def test_a_run_works_on_a_snapshot_and_its_plan_goes_out_of_date(driver):
    standing = driver.window.context.status.plan_state
    driver.press("F6")
    driver.edit()
    driver.wait()
    assert driver.workspace.plan.network == tiny_network()
    assert standing.text() == "Plan is out of date"
    driver.do("Ctrl+Z")
    assert standing.text() == "Plan is up to date"


def test_the_quick_run_starts_from_the_last_plan(driver, monkeypatch):
    starts = []
    monkeypatch.setattr(pfscm_engine, "solve", lambda *a, **k: starts.append(k["start"]) or solve(*a, **k))
    driver.do("F6")
    first, edited = driver.workspace.plan, driver.edit()
    driver.do("F6")
    assert starts == [None, first]
    assert driver.workspace.plan.objective == pytest.approx(solve(edited, method="exact").objective)


def test_a_network_with_errors_is_not_run(driver):
    driver.edit(-5)
    driver.do("F5")
    assert driver.workspace.plan is None and "1 error" in driver.messages["refusal"].text
    driver.do("Ctrl+Z")
    driver.wait_until(lambda: "refusal" not in driver.messages)


def test_an_obvious_shortage_is_told_before_any_run(driver):
    idle = with_cells(driver.workspace.network, "Production", "Plant", "Months", 0)
    driver.workspace.document.apply("Edit", idle)
    driver.wait_until(driver.window.run_page.causes.text)
    listed = driver.window.network_page.problems.model.problems
    assert listed[0].message in driver.window.run_page.causes.text()
    driver.do("F6")
    assert driver.workspace.plan.status is Status.SHORTFALL
    assert driver.window.context.status.plan_state.text() == "Plan misses demand"


def test_taking_the_ceiling_offer_sets_it_and_plans_again(driver):
    driver.workspace.document.apply("Edit", tiny_network({"Cost weight": 0.1, "Yield weight": 0.9, "PUE weight": 0}))
    driver.do("F6")
    assert driver.workspace.plan.achievement.over_delivers
    driver.window.plan_page.ceiling_requested.emit(1.05)
    driver.wait()
    assert driver.workspace.network.number("Uptake ceiling") == 1.05
    assert not driver.workspace.plan.achievement.over_delivers and not driver.workspace.plan_is_out_of_date


def test_export_never_replaces_a_network(driver, workbook):
    other, target = workbook.with_name("autumn.xlsx"), workbook.with_name("plan.xlsx")
    write_network(tiny_network(), other)
    driver.do("F6")
    driver.do("Ctrl+E", workbook, "Save as…", other, "Save as…", target)
    assert read_network(workbook) == read_network(other) == tiny_network()
    assert read_plan(target, tiny_network()).total_cost == pytest.approx(driver.workspace.plan.total_cost)


def test_exporting_an_old_plan_is_asked_about(driver):
    driver.do("F6")
    driver.edit()
    driver.do("Ctrl+E", "Cancel")
    assert "out of date" in driver.asked[0] and "plan" not in driver.messages


def test_a_saved_plan_is_offered_beside_its_network_and_checked_against_it(driver, new_driver, workbook):
    saved = workbook.with_name("spring plan.xlsx")
    driver.do("F6")
    driver.do("Ctrl+E", saved)
    later = new_driver()
    later.open(workbook)
    later.take_offer("plan", "Open the plan")
    assert later.window.plan_page.isVisible()
    assert later.workspace.plan.total_cost == pytest.approx(driver.workspace.plan.total_cost)
    later.workspace.document.apply("Edit", with_cells(later.workspace.network, "Production", "Plant", "Months", 1))
    later.do("Ctrl+Shift+O", saved)
    assert later.window.context.status.plan_state.text() == "Plan breaks rules"


def test_a_plan_with_set_ups_shows_while_the_run_goes_on_and_only_the_last_is_kept(driver, tmp_path):
    network, orders, set_up = lot_sizing(1)
    write_network(network, tmp_path / "campaigns.xlsx")
    driver.open(tmp_path / "campaigns.xlsx")
    workspace, was_running = driver.workspace, []
    workspace.plan_changed.connect(lambda: was_running.append(driver.window.run_controller.busy))
    driver.do("F5")
    assert was_running[0] and not was_running[-1]
    assert [run.plan for run in workspace.history.runs] == [workspace.plan]
    assert workspace.plan.total_cost == pytest.approx(cheapest_of_all_schedules(orders, set_up))
