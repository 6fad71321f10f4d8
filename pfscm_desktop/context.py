"""What the window's parts share, and how they declare commands."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from PySide6.QtCore import QObject, QSettings
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QWidget

from pfscm_desktop.document.workspace import Workspace
from pfscm_desktop.jobs import Job, Jobs, Result, Task
from pfscm_desktop.user_files import RecentFiles
from pfscm_desktop.widgets.layouts import make_action
from pfscm_desktop.widgets.message_bar import MessageBar
from pfscm_desktop.widgets.page_stack import Pages
from pfscm_desktop.widgets.status_bar import StatusBar


@dataclass(frozen=True)
class Desk:
    window: QWidget
    workspace: Workspace
    jobs: Jobs
    pages: Pages
    messages: MessageBar
    status: StatusBar
    settings: QSettings
    recent: RecentFiles

    def action(self, text: str, slot: Callable[[], object], key: str = "", icon: str = "", tip: str = "") -> QAction:
        """Creates an action of the main window, ready for a place in its menus."""
        return make_action(self.window, text, slot, icon, tip, key)

    def start_job(
        self,
        activity: str,
        work: Callable[[Task], Result],
        on_result: Callable[[Result], object],
        on_error: Callable[[Exception], object] | None = None,
    ) -> Job:
        """Starts a job, and shows `activity` in the status bar while it runs."""
        job = self.jobs.start(work, on_result, on_error)
        self.status.set_activity(job, activity)
        job.ended.connect(partial(self.status.end_activity, job))
        return job


class Controller(QObject):
    """The base class of the objects that carry out the window's commands. The main window owns them."""

    def __init__(self, desk: Desk) -> None:
        super().__init__(desk.window)
        self._desk, self._workspace = desk, desk.workspace

    def _if_still_open(self, slot: Callable[[Result], object]) -> Callable[[Result], object]:
        """Wraps a job's callback, so that its result is dropped if another network has been opened meanwhile."""
        generation = self._workspace.generation
        return lambda result: slot(result) if generation == self._workspace.generation else None
