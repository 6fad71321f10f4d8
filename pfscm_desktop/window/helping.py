"""Opens the manual at the page for what is on view."""

from typing import TYPE_CHECKING

from PySide6.QtCore import QObject

from pfscm_desktop.window.desk import Desk

if TYPE_CHECKING:
    from pfscm_desktop.help.window import ManualWindow

TOPICS = {
    "Network": "editing.md",
    "Run": "window.md#running",
    "Plan": "plan.md",
    "Scenarios": "scenarios.md",
    "Studies": "studies.md",
}


class Helping(QObject):
    def __init__(self, desk: Desk) -> None:
        super().__init__(desk.window)
        self._desk = desk
        self.manual: ManualWindow | None = None
        self.manual_action = desk.action("&Manual", self._open_for_page, "F1")
        self.tutorial_action = desk.action("&Tutorial", lambda: self.open("tutorial.md"))

    def open(self, address: str) -> None:
        from pfscm_desktop.help.window import ManualWindow  # Would slow the launch.

        self.manual = self.manual or ManualWindow(self._desk.window)
        self.manual.open_at(address)

    def close(self) -> None:
        if self.manual:
            self.manual.close()

    def _open_for_page(self) -> None:
        switch = self._desk.pages.switches.checkedAction() if self._desk.workspace.is_open else None
        self.open(TOPICS.get(switch.iconText(), "") if switch else "")
