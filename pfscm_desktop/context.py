"""The application context that all controllers share, and their base class."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from PySide6.QtCore import QObject, QSettings
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QWidget

from pfscm_desktop.document.workspace import Workspace
from pfscm_desktop.jobs import Job, JobHandle, JobManager, Result
from pfscm_desktop.user_files import RecentFiles
from pfscm_desktop.widgets.layouts import make_action
from pfscm_desktop.widgets.message_bar import MessageBar
from pfscm_desktop.widgets.page_stack import PageStack
from pfscm_desktop.widgets.status_bar import StatusBar


@dataclass(frozen=True)
class AppContext:
    window: QWidget
    workspace: Workspace
    jobs: JobManager
    pages: PageStack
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
        work: Callable[[JobHandle], Result],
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

    def __init__(self, context: AppContext) -> None:
        super().__init__(context.window)
        self._context, self._workspace = context, context.workspace

    def _if_still_open(self, slot: Callable[[Result], object]) -> Callable[[Result], object]:
        """Wraps a job's callback, so that its result is dropped if another network has been opened meanwhile."""
        generation = self._workspace.generation
        return lambda result: slot(result) if generation == self._workspace.generation else None
