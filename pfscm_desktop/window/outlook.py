"""After each pause in editing, works out what the weights imply and whether demand is plainly out of reach."""

from PySide6.QtCore import QObject, QTimer

from pfscm_desktop.jobs.planning import Outlook, look_ahead
from pfscm_desktop.pages.run.page import RunPage
from pfscm_desktop.window.desk import Desk

PAUSE_MS = 250


class Lookout(QObject):
    def __init__(self, desk: Desk, page: RunPage) -> None:
        super().__init__(desk.window)
        self._desk, self._workspace, self._page = desk, desk.workspace, page
        self._looking = False
        self._told_of: tuple[str, ...] = ()
        self._pause = QTimer(self, singleShot=True, interval=PAUSE_MS)
        self._pause.timeout.connect(self._look)
        desk.workspace.document.problems_changed.connect(self._pause.start)
        desk.workspace.replaced.connect(self._forget)
        desk.workspace.plan_changed.connect(self._leave_it_to_the_plan)

    def _forget(self) -> None:
        self._page.aims.show_implied(None)
        self._show_causes(())

    def _look(self) -> None:
        network = self._workspace.network
        if self._looking:
            self._pause.start()
        elif self._workspace.document.errors:
            self._forget()
        else:
            self._looking = True
            self._desk.jobs.start(lambda _task: look_ahead(network), self._show).ended.connect(self._on_ended)

    def _on_ended(self) -> None:
        self._looking = False

    def _show(self, outlook: Outlook) -> None:
        if outlook.network is self._workspace.network:
            self._page.aims.show_implied(outlook.weights)
            self._show_causes(outlook.causes)

    def _show_causes(self, causes: tuple[str, ...]) -> None:
        self._page.show_causes(causes)
        if not causes:
            self._desk.messages.withdraw("causes")
        elif causes != self._told_of and self._desk.pages.currentWidget() is not self._page:
            self._desk.messages.post("causes", "warning", "\n".join(causes))
            self._leave_it_to_the_plan()
        self._told_of = causes

    def _leave_it_to_the_plan(self) -> None:
        if self._workspace.plan and not self._workspace.plan_is_out_of_date:
            self._desk.messages.withdraw("causes")
