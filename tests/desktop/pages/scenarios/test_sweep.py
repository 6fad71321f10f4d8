"""The Sweep tab from end to end."""

import threading

import pytest

import pfscm_engine
from pfscm_engine import Change, example, solve
from tests.desktop.window_driver import cells_of
from tests.networks import with_cells

STARTER = example("starter")
PRICE = Change("Mines", "Hill Mine", None, "Price", None, None)


@pytest.fixture
def tab(starter):
    """Set to try three prices of the mine."""
    starter.do("Ctrl+4")
    page = starter.window.scenarios_page
    page.tabs.setCurrentWidget(page.sweep)
    page.sweep.fields.show_change(PRICE)
    page.sweep.way.setCurrentText("Set it to a value")
    page.sweep.first.setText("60")
    page.sweep.last.setText("100")
    page.sweep.points.setValue(3)
    return page.sweep


def result_of(starter):
    return starter.window.scenarios_controller.sweep_controller.sweep


def test_each_point_is_the_plan_for_that_value_and_is_plotted_and_exported(starter, tab, tmp_path):
    tab.start.click()
    starter.wait()
    points = result_of(starter).points
    assert [price for price, _ in points] == [60, 80, 100]
    for price, plan in points:
        direct = solve(with_cells(STARTER, "Mines", "Hill Mine", "Price", price), method="exact")
        assert plan.total_cost == pytest.approx(direct.total_cost, rel=1e-3)
    across, rise = tab.view.cost.lines[0].getData()
    assert across.tolist() == [60, 80, 100]
    assert rise[2] - rise[0] == pytest.approx(points[2][1].total_cost - points[0][1].total_cost)
    assert starter.workspace.network == STARTER and not starter.workspace.modified

    starter.expect(tmp_path / "sweep.xlsx")
    tab.export.click()
    starter.wait()
    assert pytest.approx(points[2][1].total_cost) in cells_of(tmp_path / "sweep.xlsx")


def test_an_edit_dates_the_sweep_and_another_network_clears_it(starter, tab):
    tab.start.click()
    starter.wait()
    assert tab.out_of_date.isHidden()
    starter.workspace.document.apply("Edit", with_cells(STARTER, "Mines", "Hill Mine", "Price", 1))
    assert tab.out_of_date.isVisible()
    starter.expect("Cancel")
    tab.export.click()
    assert "out of date" in starter.asked[-1]
    starter.do("Ctrl+Z")
    assert tab.out_of_date.isHidden()
    starter.start_new()
    assert result_of(starter) is None and not tab.export.isEnabled()


def test_a_range_that_is_no_number_starts_nothing(starter, tab):
    tab.last.setText("lots")
    tab.start.click()
    starter.wait()
    assert "Type a number" in tab.hint.text() and result_of(starter) is None


def test_the_first_points_of_a_sweep_that_gave_way_are_no_result(starter, tab, monkeypatch):
    sweep, may_go_on = pfscm_engine.sweep, threading.Event()

    def pausing(*arguments, on_point, **options):
        return sweep(*arguments, on_point=lambda part: (on_point(part), may_go_on.wait(30)), **options)

    monkeypatch.setattr(pfscm_engine, "sweep", pausing)
    tab.start.click()
    starter.wait_until(lambda: result_of(starter))
    assert tab.view.verdict.text() == "Sweeping…" and not tab.export.isEnabled()
    starter.window.scenarios_controller.comparison_controller.compare(["Base"])
    may_go_on.set()
    starter.wait()
    assert result_of(starter) is None and not tab.export.isEnabled()
