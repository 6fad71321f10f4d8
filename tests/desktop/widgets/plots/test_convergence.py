import numpy as np
import pytest
from PySide6.QtCore import QPointF

from pfscm_desktop.widgets.plots.convergence import ConvergencePlot
from pfscm_engine import Progress

HISTORY = (
    Progress("Heuristic", seconds=0.1, evaluations=70, objective=0.48, missing_tons=12),
    Progress("WOA", seconds=1, evaluations=900, objective=0.56, missing_tons=0),
    Progress("VNS", seconds=3, evaluations=2000, objective=0.52, missing_tons=0, lower_bound=0.5),
    Progress("Finish", seconds=4, evaluations=2000, objective=0.501, missing_tons=0, lower_bound=0.5),
)


@pytest.fixture
def plot(qtbot):
    plot = ConvergencePlot()
    qtbot.addWidget(plot)
    plot.resize(600, 300)
    plot.show()
    plot.show_history(HISTORY, search_objective=0.52)
    plot.grab()
    return plot


def test_phases_bound_search_and_finish_are_marked(plot):
    assert plot.phases == [("Heuristic", 0.1, 1), ("WOA", 1, 3), ("VNS", 3, 4), ("Finish", 4, 4)]
    assert plot.bound == 0.5
    assert plot.marks == [("Search", 3, 0.52), ("Exact solver", 4, 0.501)]


def test_a_plan_that_misses_demand_is_not_drawn_as_a_good_one(plot):
    _, levels = plot.whole_curve.getData()
    assert set(levels[np.isfinite(levels)]) == {0.56, 0.52, 0.501}
    assert plot.short_curve.getData()[1][0] == 0.48


def test_a_finish_that_added_nothing_is_given_no_credit(plot):
    plot.show_history(HISTORY[:3], search_objective=0.52)
    assert [name for name, *_ in plot.marks] == ["Search"]


def test_hovering_gives_the_values_at_that_time(plot):
    assert plot.describe(QPointF(2, 0.5)) == "WOA, after 1.0 s\nObjective: 0.560000\nPlans tried: 900"
