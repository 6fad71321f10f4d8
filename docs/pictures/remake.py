"""Remakes the pictures in this folder from the real window: python docs/pictures/remake.py"""

import os
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from PySide6.QtCore import QLocale
from PySide6.QtGui import QImage
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication
from tutorial import Hands, steps

from pfscm_desktop.app.main_window import MainWindow
from pfscm_desktop.app.system import create_application
from pfscm_desktop.main import launch

SIZE = (1366, 740)
FOLDER = Path(__file__).parent
ORDERS = """Sales order;Sold-to party;Material;Requested delivery date;Order quantity;Net price
4500101;Growers Union;DAP;14.01.2027;700;640,00
4500102;Growers Union;DAP;28.01.2027;350,5;650,00
4500103;Soy Co-op;MAP;10.02.2027;800;690,00
4500104;Cane Estates;MAP;03.03.2027;1.250;685,00
"""


def with_case_study(window: MainWindow) -> Iterator[str]:
    hands = Hands(window)
    hands.choose("Open example", "Case study")
    window.network_page.show_sheet("Farms")
    yield "network"
    hands.press("F5")
    if window.workspace.plan is None:
        raise SystemExit("The run gave no plan.")
    yield "run"
    hands.press("Ctrl+3")
    yield "plan"
    hands.press("Ctrl+5")
    window.studies_page.panel.select("weights")
    window.studies_controller.start()
    yield "study"
    hands.press("Ctrl+3")
    window.appearance_controller.looks["dark"].trigger()
    window.plan_page.open_tab("Map")
    yield "map"


def with_order_list(window: MainWindow, folder: Path) -> Iterator[str]:
    (folder / "orders.csv").write_text(ORDERS, encoding="utf-8")
    Hands(window).press("Ctrl+1")
    window.network_page.show_sheet("Orders")
    window.network_page.import_file(folder / "orders.csv")
    yield "import"
    Hands(window).press("Escape")


def take(window: MainWindow, name: str) -> None:
    """Saves the window, or its dialog, in the 256 colours that it uses most, which makes the file far smaller."""
    QTest.qWait(500)
    Hands(window).settle()
    window.context.status.notify("")
    image = (QApplication.activeModalWidget() or window).grab().toImage().convertToFormat(QImage.Format.Format_RGB32)
    colours, counts = np.unique(np.frombuffer(image.constBits(), np.uint32), return_counts=True)
    colours = colours[np.argsort(-counts, kind="stable")]
    # After the commonest, one for each group of near colours, or the shades of text would crowd out the charts'.
    palette = colours[np.union1d(np.arange(32), np.unique(colours & 0xF8F8F8, return_index=True)[1])[:256]]
    image.convertToFormat(QImage.Format.Format_Indexed8, palette.tolist()).save(str(FOLDER / f"{name}.png"), quality=0)


def forget_work(window: MainWindow) -> None:
    """Spares the questions about unsaved work."""
    window.workspace.document.undo_stack.setIndex(0)
    window.workspace.mark_results_saved(window.workspace.results, None)
    window.workspace.unexported_studies.clear()


def main(home: Path) -> None:
    app = create_application()
    QLocale.setDefault(QLocale("en_US"))
    window = launch(app)
    window.appearance_controller.looks["light"].trigger()
    window.showNormal()
    window.resize(*SIZE)
    for name in steps(window):
        take(window, f"tutorial-{name}")
    for name in with_order_list(window, home):
        take(window, name)
    forget_work(window)
    window.network_page.more_columns.setChecked(False)
    for name in with_case_study(window):
        take(window, name)
    forget_work(window)
    window.close()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as home:
        os.environ["PFSCM_HOME"] = home
        os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
        main(Path(home))
