"""Notices that the open workbook was changed by something else, such as Excel, and offers to reload it."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QFileSystemWatcher, QTimer
from PySide6.QtGui import QGuiApplication

from pfscm_desktop.app.saving import SaveController
from pfscm_desktop.context import AppContext, Controller
from pfscm_desktop.document.workspace import WorkbookFile, digest_of

SETTLE_MS = 300
"""How long to wait after a change, since Excel saves in several steps."""
RETRY_MS = 2000
"""How often to retry a locked or missing file, since no notice comes when it is back."""
UNREADABLE = "unreadable"
"""Stands in for the digest of a file that cannot be read."""


class FileWatcher(Controller):
    def __init__(self, context: AppContext, save_controller: SaveController, reload: Callable[[], object]) -> None:
        super().__init__(context)
        self._save_controller, self._reload = save_controller, reload
        self._watched: WorkbookFile | None = None
        self._reported_digest: str | None = None
        self._watcher = QFileSystemWatcher(self)
        self._debounce = QTimer(self, singleShot=True, interval=SETTLE_MS)
        self._debounce.timeout.connect(self._check)
        self._retry = QTimer(self, singleShot=True, interval=RETRY_MS)
        self._retry.timeout.connect(self._check)
        self._watcher.fileChanged.connect(self._schedule_check)
        # Network drives may send no notice, so also look whenever the planner comes back to the window.
        app = QGuiApplication.instance()
        assert isinstance(app, QGuiApplication)
        app.applicationStateChanged.connect(self._schedule_check)
        context.workspace.changed.connect(self._follow)

    def _follow(self) -> None:
        if self._context.workspace.source is not self._watched:
            self._watched, self._reported_digest = self._context.workspace.source, None
            self._watch()
            self._schedule_check()  # It may have changed while it was read.

    def _watch(self) -> None:
        if files := self._watcher.files():
            self._watcher.removePaths(files)
        if self._watched:
            self._watcher.addPath(str(self._watched.path))

    def _schedule_check(self) -> None:
        self._debounce.start()

    def _check(self) -> None:
        if source := self._watched:
            # A replaced file is a new one to the watcher. Watching anew after the read could drop a change's notice.
            self._watch()
            compare = partial(self._on_digest, source)
            self._context.jobs.start(lambda _task: digest_of(source.path), compare, lambda _error: compare(UNREADABLE))

    def _on_digest(self, source: WorkbookFile, digest: str | None) -> None:
        if source is not self._watched:
            return
        if digest in (None, UNREADABLE):
            self._retry.start()
        elif not self._watcher.files():
            self._watch()
        if self._save_controller.busy:
            self._schedule_check()
        elif digest == source.digest:
            if self._reported_digest:
                self._reported_digest = None
                self._context.messages.withdraw("disk")
        elif digest not in (None, self._reported_digest):
            self._reported_digest = digest
            state = "cannot be read now, and may have changed" if digest == UNREADABLE else "has changed"
            text = f"{source.path.name} {state} on disk. The window and its plan still use the earlier figures."
            self._context.messages.post("disk", "warning", text, {"Reload": self._reload})
