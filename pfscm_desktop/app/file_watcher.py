"""Notices that the open workbook was changed by something else, such as Excel, and offers to reload it."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QFileSystemWatcher, QTimer
from PySide6.QtGui import QGuiApplication

from pfscm_desktop.app.saving import Saving
from pfscm_desktop.context import Controller, Desk
from pfscm_desktop.document.source import Source, digest_of

SETTLE_MS = 300
"""Excel saves in several steps."""
RETRY_MS = 2000
"""No notice comes when another program lets go of a file, or puts back one that was gone."""
UNREADABLE = "unreadable"
"""Stands in for the digest of a file that cannot be read."""


class DiskWatch(Controller):
    def __init__(self, desk: Desk, saving: Saving, reload: Callable[[], object]) -> None:
        super().__init__(desk)
        self._saving, self._reload = saving, reload
        self._watched: Source | None = None
        self._told_of: str | None = None
        self._watcher = QFileSystemWatcher(self)
        self._settled = QTimer(self, singleShot=True, interval=SETTLE_MS)
        self._settled.timeout.connect(self._look)
        self._retry = QTimer(self, singleShot=True, interval=RETRY_MS)
        self._retry.timeout.connect(self._look)
        self._watcher.fileChanged.connect(self._look_soon)
        # Network drives may send no notice, so also look whenever the planner comes back to the window.
        app = QGuiApplication.instance()
        assert isinstance(app, QGuiApplication)
        app.applicationStateChanged.connect(self._look_soon)
        desk.workspace.changed.connect(self._follow)

    def _follow(self) -> None:
        if self._desk.workspace.source is not self._watched:
            self._watched, self._told_of = self._desk.workspace.source, None
            self._watch()
            self._look_soon()  # It may have changed while it was read.

    def _watch(self) -> None:
        if files := self._watcher.files():
            self._watcher.removePaths(files)
        if self._watched:
            self._watcher.addPath(str(self._watched.path))

    def _look_soon(self) -> None:
        self._settled.start()

    def _look(self) -> None:
        if source := self._watched:
            # A replaced file is a new one to the watcher. Watching anew after the read could drop a change's notice.
            self._watch()
            compare = partial(self._compare, source)
            self._desk.jobs.start(lambda _task: digest_of(source.path), compare, lambda _error: compare(UNREADABLE))

    def _compare(self, source: Source, digest: str | None) -> None:
        if source is not self._watched:
            return
        if digest in (None, UNREADABLE):
            self._retry.start()
        elif not self._watcher.files():
            self._watch()
        if self._saving.busy:
            self._look_soon()
        elif digest == source.digest:
            if self._told_of:
                self._told_of = None
                self._desk.messages.withdraw("disk")
        elif digest not in (None, self._told_of):
            self._told_of = digest
            news = "cannot be read now, and may have changed" if digest == UNREADABLE else "has changed"
            text = f"{source.path.name} {news} on disk. The window and its plan still use the earlier figures."
            self._desk.messages.post("disk", "warning", text, {"Reload": self._reload})
