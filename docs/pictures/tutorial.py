"""The tutorial's steps, taken in the real window.

remake.py takes its pictures by them, and the tests take them too, so the tutorial cannot fall behind the window.
"""

from collections.abc import Iterator

from PySide6.QtCore import QEventLoop, Qt, QTimer
from PySide6.QtGui import QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QMenu, QWidget

from pfscm_desktop.app.main_window import MainWindow
from pfscm_desktop.pages.run.roll import RollDialog

LEFT = Qt.MouseButton.LeftButton


class Hands:
    def __init__(self, window: MainWindow) -> None:
        self._window = window

    def settle(self) -> None:
        """Waits for the window's work. With no window manager, nothing else hands the focus on."""
        while True:
            (QApplication.activeModalWidget() or self._window).activateWindow()
            loop = QEventLoop()
            QTimer.singleShot(30, loop.quit)
            loop.exec()
            if not self._window.context.jobs.busy:
                return

    def press(self, *chords: str) -> None:
        for chord in chords:
            QTest.keySequence(self._focus(), QKeySequence(chord))
            self.settle()

    def type(self, text: str) -> None:
        for character in text:
            QTest.keyClick(self._focus(), character)
        self.settle()

    def click(self, button: QWidget) -> None:
        QTest.mouseClick(button, LEFT)
        self.settle()

    def choose(self, menu: str, command: str) -> None:
        menus = {each.menuAction().iconText(): each for each in self._window.findChildren(QMenu)}
        next(action for action in menus[menu].actions() if action.iconText() == command).trigger()
        self.settle()

    def new_scenario(self, name: str) -> None:
        self.choose("Scenario", "New")
        self.type(name)
        self.press("Return")

    def fill_months(self, sheet: str, names: tuple[str, str], tons: str) -> None:
        self.press("Ctrl+1")
        network = self._window.workspace.network
        row = [tuple(cells[:2]) for cells in network[sheet].cells].index(names)
        self._window.network_page.show_cell(sheet, row, len(network[sheet].sheet.columns))
        self.settle()
        self.press("Ctrl+Shift+Right")
        self.type(tons)
        self.press("Ctrl+Return")

    def fill_set_up_costs(self, money: str) -> None:
        self.press("Ctrl+1")
        page, table = self._window.network_page, self._window.workspace.network["Production"]
        page.show_sheet("Production")
        page.more_columns.trigger()
        page.show_cell("Production", table.names("Product").index("DAP"), table.sheet.position("Set-up cost"))
        self.settle()
        self.press("Shift+Down")
        self.type(money)
        self.press("Ctrl+Return")

    def count_stock(self, names: tuple[str, str], tons: str) -> None:
        dialog = QApplication.activeModalWidget()
        assert isinstance(dialog, RollDialog)
        model, view = dialog.stock.model, dialog.stock.view
        view.setFocus()
        view.go_to([tuple(cells[:2]) for cells in model.cells].index(names), len(model.headings) - 1)
        self.type(tons)
        self.press("Return")

    def _focus(self) -> QWidget:
        return QApplication.focusWidget() or self._window


def steps(window: MainWindow) -> Iterator[str]:
    """Stops at each picture, with its name."""
    hands = Hands(window)
    hands.choose("Open example", "Company starter")
    window.network_page.show_sheet("Farms")
    hands.settle()
    yield "network"
    hands.press("F6", "Ctrl+3")
    yield "plan"
    hands.click(window.plan_page.open_tab("Overview").limits_button)  # type: ignore[attr-defined]
    yield "bottlenecks"
    hands.new_scenario("Weekend shifts")
    hands.fill_months("Lines", ("River Plant", "Granulator"), "660")
    yield "scenario"
    hands.press("F7")
    yield "comparison"
    hands.new_scenario("Changeovers")
    hands.fill_set_up_costs("20000")
    hands.press("F6", "Ctrl+3")
    window.plan_page.open_tab("Lines")
    hands.settle()
    yield "campaigns"
    window.workspace.document.pick("Granulator down")
    hands.press("F6", "Ctrl+3")
    hands.click(window.plan_page.alarm.button)
    yield "shortage"
    window.workspace.document.pick(None)
    hands.choose("Run", "Roll forward")
    hands.count_stock(("River Plant", "DAP"), "1400")
    yield "roll"
    hands.press("Escape")
