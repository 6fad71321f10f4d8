"""The application context that all controllers share, and their base class."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QObject
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QMainWindow

from pfscm_desktop import user_files
from pfscm_desktop.document.workspace import Workspace
from pfscm_desktop.jobs import Job, JobHandle, JobManager, Result
from pfscm_desktop.widgets.layouts import make_action
from pfscm_desktop.widgets.message_bar import MessageBar
from pfscm_desktop.widgets.page_stack import PageStack
from pfscm_desktop.widgets.status_bar import StatusBar


class AppContext:
    def __init__(self, window: QMainWindow) -> None:
        self.window, self.workspace, self.jobs = window, Workspace(window), JobManager(window)
        self.pages, self.messages, self.status = PageStack(), MessageBar(), StatusBar(self.workspace)
        self.settings = user_files.settings()
        self.recent = user_files.RecentFiles(self.settings)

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
