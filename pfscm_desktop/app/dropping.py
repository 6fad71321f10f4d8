"""Files dropped on the window: a workbook is opened, and a CSV file is imported into the table on view."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QEvent, QMimeData, QObject, Qt, QTimer
from PySide6.QtGui import QDropEvent

from pfscm_desktop.app.opening import Opening
from pfscm_desktop.context import Desk
from pfscm_desktop.pages.network.page import NetworkPage
from pfscm_desktop.widgets.dialogs import READABLE_SUFFIXES, TEXT_SUFFIXES


class Dropping(QObject):
    def __init__(self, desk: Desk, opening: Opening, page: NetworkPage) -> None:
        super().__init__(desk.window)
        self._opening, self._page = opening, page
        desk.window.setAcceptDrops(True)
        desk.window.installEventFilter(self)

    def eventFilter(self, _watched: QObject, event: QEvent) -> bool:
        if not isinstance(event, QDropEvent) or not (take := self._taker(event.mimeData())):
            return False
        event.setDropAction(Qt.DropAction.CopyAction)
        event.accept()
        if event.type() is QEvent.Type.Drop:
            # Later, since a question asked now would hold up the program that the file came from.
            QTimer.singleShot(0, self, take)
        return True

    def _taker(self, dragged: QMimeData) -> Callable[[], object] | None:
        paths = [Path(url.toLocalFile()) for url in dragged.urls() if url.isLocalFile()]
        suffix = paths[0].suffix.lower() if len(paths) == 1 else ""
        if suffix in READABLE_SUFFIXES:
            return partial(self._opening.open_file, paths[0])
        if suffix in TEXT_SUFFIXES and self._page.isVisible():
            return partial(self._page.import_file, paths[0])
        return None
