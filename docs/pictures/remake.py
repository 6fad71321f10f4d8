"""Remakes the pictures in this folder from the real window, with the case study: python docs/pictures/remake.py"""

import os
import tempfile
from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QEventLoop, QLocale, QTimer
from PySide6.QtWidgets import QApplication, QWidget

from pfscm_desktop.app.main_window import MainWindow
from pfscm_desktop.app.system import create_application
from pfscm_desktop.main import launch

SIZE = (1366, 740)
FOLDER = Path(__file__).parent
FORECAST = """Demand forecast

Name;Agronomist's note;Month 1;Month 2;Month 3;Hectares
Farm 1;Wet spring;34,5;55;79,2;1.210
Farm 2;;70;98,4;151;2.480
Farm 3;New rotation;18,25;30;44;730
"""


def wait_until(condition: Callable[[], object]) -> None:
    while True:
        loop = QEventLoop()
        QTimer.singleShot(500, loop.quit)
        loop.exec()
        if condition():
            return


def take(window: MainWindow, name: str, part: QWidget | None = None) -> None:
    window.context.status.notify("")
    wait_until(lambda: not window.context.jobs.busy)
    image = (part or window).grab().toImage()
    image.save(str(FOLDER / f"{name}.png"), quality=0)


def main(home: Path) -> None:
    app = create_application()
    QLocale.setDefault(QLocale("en_US"))
    window = launch(app, example="case-study")
    window.appearance_controller.looks["light"].trigger()
    window.showNormal()
    window.resize(*SIZE)
    wait_until(lambda: window.workspace.is_open)
    window.network_page.show_sheet("Farms")
    take(window, "network")
    (home / "forecast.csv").write_text(FORECAST, encoding="utf-8")
    window.network_page.import_file(home / "forecast.csv")
    dialog = QApplication.activeModalWidget()
    assert dialog is not None
    take(window, "import", dialog)
    dialog.close()
    window.run_controller.run()
    take(window, "run")
    if window.workspace.plan is None:
        raise SystemExit("The run gave no plan.")
    window.context.pages.go_to(window.plan_page)
    take(window, "plan")
    window.context.pages.go_to(window.studies_page)
    window.studies_page.panel.select("weights")
    window.studies_controller.start()
    take(window, "study")
    window.context.pages.go_to(window.plan_page)
    window.appearance_controller.looks["dark"].trigger()
    window.plan_page.open_tab("Map")
    take(window, "map")
    window.workspace.mark_results_saved(window.workspace.results, None)  # Or closing would ask about them.
    window.close()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as home:
        os.environ["PFSCM_HOME"] = home
        os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
        main(Path(home))
