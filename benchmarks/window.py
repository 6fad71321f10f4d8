"""Times the window as a planner meets it: launch, open, save, export, the longest stall in a run, and Stop.

    python benchmarks/window.py [--farm-multiple 10] [--skip-first-run]

Each figure stands beside a reference from the same run. It uses the screen if there is one, and else draws offscreen.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

HEARTBEAT_MS = 5
BARE_WINDOW = """
from PySide6.QtWidgets import QApplication, QMainWindow
app = QApplication([]); window = QMainWindow(); window.show(); app.processEvents()
import time; print(time.time())
"""


class Session:
    """The real window in this process, with a heartbeat that shows how long it leaves events waiting."""

    def __init__(self, workbook: Path) -> None:
        from PySide6.QtCore import Qt, QTimer

        from pfscm_desktop.app.system import create_application
        from pfscm_desktop.main import launch

        self.app = create_application()
        self.window = launch(self.app, workbook)
        self.app.processEvents()
        self.shown_at = time.time()
        self._beat_at, self._stall = time.perf_counter(), 0.0
        self._heart = QTimer(interval=HEARTBEAT_MS, timerType=Qt.TimerType.PreciseTimer)
        self._heart.timeout.connect(self._beat)
        self._heart.start()

    def measure(self, act: Callable[[], object], until: Callable[[], object] | None = None) -> tuple[float, float]:
        """The seconds that it takes, and the longest stall meanwhile."""
        from PySide6.QtCore import QEventLoop

        until = until or (lambda: not self.window.context.jobs.busy)
        loop = QEventLoop()

        def check() -> None:
            if until():
                loop.quit()

        started = self._beat_at = time.perf_counter()
        self._stall = 0.0
        act()
        self._heart.timeout.connect(check)
        loop.exec()
        self._heart.timeout.disconnect(check)
        self.app.processEvents()
        self._beat()
        for message in self.window.context.messages.current.values():
            assert message.tone != "error", message.text
        return time.perf_counter() - started, self._stall

    def rest(self, seconds: float) -> tuple[float, float]:
        end = time.perf_counter() + seconds
        return self.measure(lambda: None, lambda: time.perf_counter() > end)

    def run(self, start: Callable[[], object]) -> tuple[float, float]:
        return self.measure(start, lambda: not self.window.run_controller.busy)

    def stop_after(self, seconds: float) -> float:
        self.window.run_controller.run()
        self.rest(seconds)
        return self.run(self.window.run_controller.stop)[0]

    def close(self) -> None:
        self.measure(self.window.close, lambda: not self.window.isVisible())

    def _beat(self) -> None:
        now = time.perf_counter()
        self._stall, self._beat_at = max(self._stall, now - self._beat_at), now


def timed(work: Callable[[], object]) -> float:
    started = time.perf_counter()
    work()
    return time.perf_counter() - started


def first_run(workbook: Path) -> dict[str, Any]:
    """Run is pressed as soon as the network is open, with nothing compiled."""
    session = Session(workbook)
    session.measure(lambda: None, lambda: session.window.workspace.is_open)
    figures = {
        "stop while compiling": session.stop_after(3),
        "first run": session.run(session.window.run_controller.run),
    }
    session.close()
    return figures


def usual_day(workbook: Path) -> dict[str, Any]:
    session = Session(workbook)
    window, exported = session.window, workbook.with_name("plan.xlsx")
    session.measure(lambda: None, lambda: window.workspace.is_open)
    figures: dict[str, Any] = {"shown": session.shown_at, "ready": time.time()}
    figures["warming up"] = session.rest(4)
    session.measure(lambda: None)
    figures["idle"] = session.rest(2)
    figures["open"] = session.measure(window.open_controller.reload)
    figures["save"] = session.measure(window.save_controller.save)
    figures["run"] = session.run(window.run_controller.run)
    figures["export"] = session.measure(lambda: window.plan_controller.exporter.write(window.workspace.plan, exported))
    window.context.pages.go_to(window.plan_page)
    session.rest(0.5)
    figures["quick run"] = session.run(window.run_controller.quick_run)
    figures["stop"] = max(session.stop_after(share * figures["run"][0]) for share in (0.02, 0.3, 0.6, 0.9))
    network, plan = window.workspace.network, window.workspace.plan
    session.close()

    import pfscm_engine as engine

    figures["engine"] = {
        "open": timed(lambda: engine.read_network(workbook)),
        "save": timed(lambda: engine.write_network(network, workbook)),
        "run": timed(lambda: engine.solve(network)),
        "export": timed(lambda: engine.write_plan(plan, exported)),
        "quick run": timed(lambda: engine.solve(network, method="exact", start=plan)),
    }
    return figures


def in_new_process(*arguments: str | Path, **variables: str) -> tuple[float, Any]:
    """When it started, and what it printed."""
    started = time.time()
    command = [sys.executable, *map(str, arguments)]
    ended = subprocess.run(command, env={**os.environ, **variables}, stdout=subprocess.PIPE, check=True)
    return started, json.loads(ended.stdout)


def report(farm_multiple: int, with_first_run: bool, folder: Path) -> None:
    import pfscm_engine as engine
    from pfscm_engine.examples.case_study import case_study

    workbook = folder / "network.xlsx"
    engine.write_network(case_study(farm_multiple), workbook)
    engine.prepare()
    os.environ["PFSCM_HOME"] = str(folder)
    if sys.platform == "linux" and not os.environ.get("DISPLAY"):
        os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")

    def row(name: str, seconds: float, target: float | None, reference: float, against: str) -> None:
        verdict = "" if target is None else f"{target:g} s: {'met' if seconds <= target else 'MISSED'}"
        print(f"| {name} | {seconds:.3f} | {seconds / reference:.2f} × {against} | {verdict} |")

    started, shown = in_new_process("-c", BARE_WINDOW)
    bare = shown - started
    started, day = in_new_process(__file__, "--part", "usual_day", "--workbook", workbook)
    print("| | Seconds | Ratio | Target on the case study |\n|---|---|---|---|")
    row("Launch to the window", day["shown"] - started, 2, bare, "an empty Qt window")
    row("Launch to the open network", day["ready"] - started, None, bare, "an empty Qt window")
    for step, target in {"open": 2, "save": 2, "export": 2, "run": None, "quick run": None}.items():
        row(step.capitalize(), day[step][0], target, day["engine"][step], "the engine alone")
    stops = {"Stop, slowest of four": day["stop"]}
    stalls = {step: day[step][1] for step in ("warming up", "open", "save", "export", "run", "quick run")}
    if with_first_run:
        cache = str(folder / "cache")
        _, first = in_new_process(__file__, "--part", "first_run", "--workbook", workbook, PFSCM_CACHE=cache)
        row("First run, compiling", first["first run"][0], None, day["run"][0], "a later run")
        stops["Stop while compiling"], stalls["first run"] = first["stop while compiling"], first["first run"][1]
    for name, seconds in stops.items():
        row(name, seconds, 1, day["run"][0], "a run")
    for step, seconds in stalls.items():
        row(f"Longest stall: {step}", seconds, 0.1 if "run" in step else None, day["idle"][1], "an idle window")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--farm-multiple", type=int, default=1, help="times the case study's farms")
    parser.add_argument("--skip-first-run", action="store_true", help="leave out the run that compiles")
    parser.add_argument("--part", choices=("usual_day", "first_run"), help=argparse.SUPPRESS)
    parser.add_argument("--workbook", type=Path, help=argparse.SUPPRESS)
    options = parser.parse_args()
    if options.part:
        print(json.dumps((usual_day if options.part == "usual_day" else first_run)(options.workbook)))
        return
    with tempfile.TemporaryDirectory() as folder:
        report(options.farm_multiple, not options.skip_first_run, Path(folder))


if __name__ == "__main__":
    main()
