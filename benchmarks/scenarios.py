"""What-if speed on the case study, as ratios to one cold `exact` run: python benchmarks/scenarios.py

It exits with 1 if a capacity edit takes over 2 s to show its comparison, or ten scenarios take over 5 cold runs.
"""

import argparse
import os
import statistics
import tempfile
import time
from collections.abc import Callable

from measuring import measure

from pfscm_engine import Change, Network, Scenario, compare, example, solve
from pfscm_engine.data.edits.cells import set_cells
from pfscm_engine.data.scenarios import questions
from pfscm_engine.data.scenarios.managing import add_scenario

MOST_SECONDS_FOR_AN_EDIT = 2.0
MOST_COLD_RUNS_FOR_TEN = 5.0
TIMED_EDITS = 5


def ten_scenarios(network: Network) -> list[Scenario]:
    """Every kind of ready question, on the sites that the base's plan leans on most."""
    plan = solve(network, method="exact")
    plants = plan.production.sum(axis=1).groupby("Manufacturer").sum().nlargest(3).index
    sellers = plan.purchases.sum(axis=1).groupby("From").sum().sort_values(ascending=False).index
    mine, supplier = (
        next(name for name in sellers if name in network[sheet].cells[:, 0]) for sheet in ("Mines", "Suppliers")
    )
    start, end, _ = plan.shipments.sum(axis=1).idxmax()

    def moved(table: str, name: str | None, header: str, percent: float) -> Scenario:
        return questions.moved_by(network, Change(table, name, None, header), percent)

    return [
        questions.site_down(network, plants[0], (2, 3)),
        questions.site_down(network, supplier, (5, 6, 7)),
        moved("Production", plants[1], "Months", 20),
        moved("Production", plants[2], "Months", -30),
        moved("Mines", mine, "Months", 25),
        moved("Farms", None, "Months", 5),
        moved("Mines", None, "Price", 15),
        moved("Suppliers", supplier, "Price", 10),
        questions.lane_closed(network, start, end),
        questions.recycling_stops(network),
    ]


def median_times(work: Callable[[], object], repeats: int) -> tuple[float, float]:
    runs = [measure(work) for _ in range(repeats)]
    return statistics.median(run.seconds for run in runs), statistics.median(run.cpu_seconds for run in runs)


def edits_in_the_window(network: Network) -> list[float]:
    """Seconds from the edit of one capacity, in a scenario, until its comparison is painted. The base has a plan."""
    from PySide6.QtCore import QEventLoop

    from pfscm_desktop.app.main_window import MainWindow
    from pfscm_desktop.app.system import create_application
    from pfscm_desktop.widgets import theme

    app = create_application()
    theme.apply_theme(app)
    window = MainWindow()
    window.show()
    workspace, document, comparing = (
        window.workspace,
        window.workspace.document,
        window.scenarios_controller.comparison_controller,
    )
    workspace.open(add_scenario(network, "Edited"), "benchmark")

    def wait_until(condition: Callable[[], object]) -> None:
        while not condition():
            app.processEvents(QEventLoop.ProcessEventsFlag.WaitForMoreEvents)

    window.run_controller.quick_run()
    wait_until(lambda: not window.context.jobs.busy)
    assert workspace.plan is not None
    table, made = network["Production"], workspace.plan.production
    lines = [tuple(line) for line in table.cells[:, :2]]
    document.pick("Edited")
    times = []
    for line in made.max(axis=1).nlargest(TIMED_EDITS).index:
        window.context.pages.go_to(window.network_page)
        cell = (lines.index(line), len(table.sheet.columns) + int(made.loc[line].argmax()))
        last, started = comparing.comparison, time.perf_counter()
        document.apply("Edit", set_cells(network, "Production", {cell: made.loc[line].max() // 2}))
        comparing.action.trigger()
        wait_until(lambda last=last: comparing.comparison is not last)
        window.repaint()
        times.append(time.perf_counter() - started)
        assert comparing.comparison.planned
        wait_until(lambda: not window.context.jobs.busy)
    return times


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeats", type=int, default=3)
    repeats = parser.parse_args().repeats
    network = example("case-study")
    scenarios, base = ten_scenarios(network), solve(network, method="exact")

    def compare_ten() -> None:
        assert len(compare(network, scenarios, start=base).planned) == len(scenarios)

    cold, cold_cpu = median_times(lambda: solve(network, method="exact"), repeats)
    ten, ten_cpu = median_times(compare_ten, repeats)
    edits = edits_in_the_window(network)
    print(f"{'':46}{'seconds':>9}{'× cold':>9}{'CPU, × cold':>13}")
    print(f"{'One cold exact run':46}{cold:9.2f}{1:9.2f}{1:13.2f}")
    print(f"{'Ten scenarios from the base plan':46}{ten:9.2f}{ten / cold:9.2f}{ten_cpu / cold_cpu:13.2f}")
    for word, seconds in (("median", statistics.median(edits)), ("slowest", max(edits))):
        print(f"{f'Edit to comparison in the window, {word}':46}{seconds:9.2f}{seconds / cold:9.2f}")
    return int(max(edits) > MOST_SECONDS_FOR_AN_EDIT or ten > MOST_COLD_RUNS_FOR_TEN * cold)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as home:
        os.environ["PFSCM_HOME"] = home
        os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
        raise SystemExit(main())
