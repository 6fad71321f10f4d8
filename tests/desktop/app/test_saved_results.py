"""Plans, the comparison, the sweep and the kept months outlast the window, and never endanger the workbook."""

import errno
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from pfscm_engine import Change, Keep, read_network, write_network, write_plan
from pfscm_engine.data.scenarios.managing import add_scenario
from pfscm_engine.saved.results import SweepRequest, results_path
from pfscm_engine.saved.results_file import read_results
from tests.networks import tiny_network, with_cells
from tests.workbooks import give_label

DEARER = Change("Mines", "Mine", None, "Price", None, None, "add", 10)
NETWORK = add_scenario(tiny_network(), "Dearer", [DEARER])
PRICES = SweepRequest(Change("Mines", "Mine", None, "Price"), [60.0, 70.0], False, None)


@pytest.fixture
def planned(new_driver, workbook):
    write_network(NETWORK, workbook)
    driver = new_driver()
    driver.open(workbook)
    driver.do("F6")
    return driver


def leave(driver, *answers):
    driver.expect(*answers)
    driver.window.open_controller.open_example("template")
    driver.wait()


def test_everything_reopens_as_it_was_in_a_colleagues_copy_and_an_edit_dates_it(planned, new_driver, workbook):
    was = planned.workspace
    was.set_keep(Keep(was.plan, 1), "Run 1 (Base)")
    planned.do("F6")
    planned.do("F7")
    planned.window.scenarios_page.sweep_requested.emit(PRICES)
    planned.wait()
    planned.do("Ctrl+S")
    planned.window.close()
    planned.wait_until(lambda: not planned.window.isVisible())
    copy = Path(shutil.copytree(workbook.parent, workbook.parent / "colleague")) / workbook.name

    later = new_driver()
    later.open(copy)
    now, page = later.workspace, later.window.scenarios_page
    assert now.network.format_version == 1
    assert (now.plan.total_cost, now.plan.gap_sentence) == (was.plan.total_cost, was.plan.gap_sentence)
    assert now.plan.production.equals(was.plan.production)
    assert [run.title for run in now.history.runs] == [run.title for run in was.history.runs]
    assert "Run 1 (Base)" in later.window.scenarios_controller.bar.kept.text
    assert page.comparison.comparison.base is now.plan
    assert page.comparison.one.verdict.text() == planned.window.scenarios_page.comparison.one.verdict.text()
    assert page.sweep.view.verdict.text() == was.swept.sweep.verdict()
    assert (page.sweep.first.text(), page.sweep.fields.cells()) == ("60", PRICES.cells)
    notices = (page.comparison.out_of_date, page.sweep.out_of_date)
    assert not (now.plan_is_out_of_date or now.has_unsaved_results or any(not each.isHidden() for each in notices))

    write_network(with_cells(NETWORK, "Mines", "Mine", "Price", 1), workbook)
    later.open(workbook)
    assert now.plan_is_out_of_date and not any(each.isHidden() for each in notices)
    later.do("F6")
    assert now.plan.run.kept_months == 1


def test_leaving_keeps_new_plans_without_touching_the_workbook_and_a_lone_copy_is_noticed(planned, workbook):
    before, cost = workbook.read_bytes(), planned.workspace.plan.total_cost
    leave(planned)
    assert workbook.read_bytes() == before
    planned.open(workbook)
    assert planned.workspace.plan.total_cost == cost
    planned.do("Ctrl+S")
    planned.open(Path(shutil.copy(workbook, workbook.with_name("alone.xlsx"))))
    assert planned.workspace.plan is None
    assert '"spring results.pfscm", which were not found' in planned.messages["results"].text


def test_damaged_results_lose_no_network_and_are_not_written_over(planned, workbook):
    leave(planned)
    damaged = results_path(workbook).read_bytes()[:-40]
    results_path(workbook).write_bytes(damaged)
    planned.open(workbook)
    assert (planned.workspace.network, planned.workspace.plan) == (NETWORK, None)
    assert "is damaged" in planned.messages["results"].text
    planned.do("F6")
    planned.do("Ctrl+S")
    assert workbook.with_name("spring results (2).pfscm").read_bytes() == damaged
    assert read_results(results_path(workbook), NETWORK).plan


def test_a_read_only_folder_is_explained_and_loses_nothing(planned, workbook, monkeypatch, tmp_path_factory):
    touch = Path.touch

    def refuse(path, **options):
        # Permissions would not stop an administrator, who may be running the tests.
        if path.parent == workbook.parent:
            raise PermissionError(errno.EACCES, "Permission denied")
        touch(path, **options)

    monkeypatch.setattr(Path, "touch", refuse)
    leave(planned, "Cancel")
    assert "were not saved" in planned.asked[-1] and "read-only" in planned.asked[-1]
    assert planned.workspace.plan and read_network(workbook) == NETWORK
    elsewhere = tmp_path_factory.mktemp("mine") / "spring.xlsx"
    leave(planned, "Save as…", elsewhere)
    planned.wait_until(lambda: planned.workspace.source is None)
    assert read_results(results_path(elsewhere), read_network(elsewhere)).plan


def test_a_kill_in_mid_save_leaves_the_network_and_the_earlier_results(planned, workbook):
    leave(planned)
    script = """
import gzip, os, pathlib, sys
from pfscm_engine import example
from pfscm_engine.saved.results import Results
from pfscm_engine.saved.results_file import write_results
gzip.GzipFile.close = lambda file: (file.fileobj.flush(), os._exit(9))
write_results(Results(), example("template"), pathlib.Path(sys.argv[1]))
"""
    assert subprocess.run([sys.executable, "-c", script, results_path(workbook)], check=False).returncode == 9
    planned.open(workbook)
    assert planned.workspace.network == NETWORK
    assert planned.workspace.plan and "results" not in planned.messages


def test_an_export_asks_before_it_drops_a_sensitivity_label(planned, tmp_path):
    path = tmp_path / "plan.xlsx"
    write_plan(planned.workspace.plan, path)
    give_label(path)
    labelled = path.read_bytes()
    planned.do("Ctrl+E", path, "Cancel")
    assert "has a sensitivity label" in planned.asked[-1] and path.read_bytes() == labelled
    planned.do("Ctrl+E", path, "Replace it")
    assert path.read_bytes() != labelled


def test_a_scenario_has_one_plan_whichever_key_asked_for_it(planned):
    workspace, comparisons = planned.workspace, planned.window.scenarios_controller.comparison_controller
    workspace.document.pick("Dearer")
    planned.do("F6")
    plan = workspace.plan
    planned.do("F7")
    assert comparisons.comparison.outcomes[0].plan is plan
    planned.do("F6")
    assert workspace.plan is plan and len(workspace.history.runs) == 2
    planned.do("F5")
    assert workspace.plan is not plan
    assert comparisons.comparison.outcomes[0].plan is workspace.plan
