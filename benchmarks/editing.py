"""Times the editors on a large network: opening each tab, scrolling, typing, filtering, pasting and undoing.

    python benchmarks/editing.py [--farm-multiple 10] [--cpu]

Each step runs in the real window, and lasts until its checks are done and its result is painted.
"""

import argparse
import os
import statistics
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QEventLoop, QLocale, Qt, QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from pfscm_desktop.app.main_window import MainWindow
from pfscm_desktop.app.opening import LoadedNetwork
from pfscm_desktop.app.responsiveness import GcScheduler, shorten_gil_waits
from pfscm_desktop.app.system import create_application
from pfscm_desktop.pages.network.toolbars import EDITED_SHEETS
from pfscm_engine.examples.case_study import case_study

SIZE = (1920, 1080)
PASTED_CELLS, PASTED_COLUMNS = 10_000, 10
FRAME_SECONDS = 1 / 30
REPEATS = 3


class Bench:
    def __init__(self, farm_multiple: int, clock: Callable[[], float]) -> None:
        self._app, self._clock = create_application(), clock
        QLocale.setDefault(QLocale("en_US"))
        shorten_gil_waits()
        gc_scheduler = GcScheduler(self._app)
        self.window = MainWindow()
        self.page = self.window.network_page
        self.window.showNormal()
        self.window.resize(*SIZE)
        self.window.open_controller.open("case study", lambda: LoadedNetwork(case_study(farm_multiple), "case study"))
        gc_scheduler.watch(self.window.context.jobs)
        self.rest()

    def rest(self) -> None:
        """Lets the work that follows a pause in editing start and end."""
        while True:
            loop = QEventLoop()
            QTimer.singleShot(400, loop.quit)
            loop.exec()
            if not self.window.context.jobs.busy:
                return

    def seconds(self, act: Callable[[], object]) -> float:
        started = self._clock()
        act()
        for _ in range(3):  # The edit's paint, the checks that wait for it, and their paint.
            self._app.processEvents()
        return self._clock() - started

    def keys(self, text: str) -> None:
        for key in text:
            QTest.keyClick(QApplication.focusWidget(), key)
        QTest.keyClick(QApplication.focusWidget(), Qt.Key.Key_Return)


def report(name: str, seconds: float, target: float | None = None) -> None:
    verdict = "" if target is None else f"{target:.2g} s: {'met' if seconds <= target else 'MISSED'}"
    print(f"| {name} | {seconds:.3f} | {verdict} |")


def time_tabs(bench: Bench) -> None:
    opening = {sheet: bench.seconds(partial(bench.page.show_sheet, sheet)) for sheet in EDITED_SHEETS}
    slowest = max(opening, key=opening.__getitem__)
    report("Open Farms", opening["Farms"], 0.3)
    report(f"Open the slowest tab ({slowest})", opening[slowest], 0.3)


def time_moving(bench: Bench, sheet: str) -> None:
    bench.page.show_sheet(sheet)
    view = bench.page.editor.grid.view
    bar = view.verticalScrollBar()
    frames = [bench.seconds(partial(bar.setValue, 3 * step)) for step in range(1, 60)]
    report(f"{sheet}: a scrolled frame, median", statistics.median(frames), FRAME_SECONDS)
    steps = [bench.seconds(partial(QTest.keyClick, view, Qt.Key.Key_Down)) for _ in range(30)]
    report(f"{sheet}: down a row, median", statistics.median(steps))
    report(f"{sheet}: filter", bench.seconds(partial(bench.page.tools.filter.setText, "Farm 1")))
    bench.page.tools.filter.clear()
    report(f"{sheet}: sort", bench.seconds(partial(view.sort_by, (0, True))))
    view.sort_by(None)


def time_edits(bench: Bench, sheet: str) -> None:
    bench.page.show_sheet(sheet)
    document, view = bench.window.workspace.document, bench.page.editor.grid.view
    original, first_month = document.network, len(document.network[sheet].sheet.columns)
    rows = min(PASTED_CELLS // PASTED_COLUMNS, len(original[sheet]))
    figures = ([f"{row + 1}.{column}5" for column in range(PASTED_COLUMNS)] for row in range(rows))
    QApplication.clipboard().setText("\n".join(map("\t".join, figures)))
    steps = {
        "type a figure": (partial(bench.keys, "12.5"), None),
        f"paste {rows * PASTED_COLUMNS:,} cells": (bench.page.commands.paste.trigger, 0.5),
    }
    for name, (act, target) in steps.items():
        doing, undoing = [], []
        for _ in range(REPEATS):
            view.go_to(0, first_month)
            bench.rest()
            doing.append(bench.seconds(act))
            assert document.network != original, f"{name} changed nothing"
            bench.rest()
            undoing.append(bench.seconds(document.undo))
            assert document.network == original
        report(f"{sheet}: {name}", statistics.median(doing), target)
        report(f"{sheet}: undo that", statistics.median(undoing), target)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--farm-multiple", type=int, default=10, help="times the case study's 565 farms")
    parser.add_argument("--cpu", action="store_true", help="the window thread's CPU time, for a busy machine")
    options = parser.parse_args()
    if sys.platform == "linux" and not os.environ.get("DISPLAY"):
        os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as home:
        os.environ["PFSCM_HOME"] = home
        bench = Bench(options.farm_multiple, time.thread_time if options.cpu else time.perf_counter)
        print(f"| With {len(bench.window.workspace.network['Farms']):,} farms | Seconds | Target |\n|---|---|---|")
        time_tabs(bench)
        for sheet in ("Farms", "Farm maximum"):
            time_moving(bench, sheet)
            time_edits(bench, sheet)
        QApplication.clipboard().clear()
        bench.rest()
        bench.window.close()


if __name__ == "__main__":
    main()
