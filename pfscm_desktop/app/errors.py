"""Reports unexpected errors in the log and the message bar, so that the window carries on."""

import logging
import platform
import sys
import threading
from contextlib import suppress
from logging.handlers import RotatingFileHandler
from types import TracebackType

from PySide6.QtCore import QObject, Qt, QUrl, Signal
from PySide6.QtGui import QDesktopServices

import pfscm_engine
from pfscm_desktop import user_files
from pfscm_desktop.widgets.message_bar import MessageBar

LOG_BYTES = 1_000_000

_log = logging.getLogger("pfscm_desktop")


class _ErrorReporter(QObject):
    _happened = Signal(str)

    def __init__(self, messages: MessageBar) -> None:
        super().__init__(messages)
        self._messages = messages
        # Queued, because the error may come from another thread or from the middle of painting.
        self._happened.connect(self._show_message, Qt.ConnectionType.QueuedConnection)

    def report(self, _kind: type[BaseException], error: BaseException | None, _trace: TracebackType | None) -> None:
        _log.error("PFSCM %s on %s", pfscm_engine.__version__, platform.platform(), exc_info=error)
        cause = "The computer ran out of memory" if isinstance(error, MemoryError) else "Something went wrong in PFSCM"
        self._happened.emit(
            f"{cause}, so the last step may not have finished. Your edits are still here: save them. "
            f"The details are in {user_files.log_file()}"
        )

    def _show_message(self, text: str) -> None:
        # Posting again would repaint, and so repeat an error in painting without end.
        if "unexpected" not in self._messages.current:
            log = QUrl.fromLocalFile(user_files.log_file())
            self._messages.post("unexpected", "error", text, {"Open the log": lambda: QDesktopServices.openUrl(log)})


def catch_unexpected_errors(messages: MessageBar) -> None:
    with suppress(OSError):  # With no log file, logging falls back on standard error.
        user_files.home().mkdir(parents=True, exist_ok=True)
        handler = RotatingFileHandler(user_files.log_file(), maxBytes=LOG_BYTES, backupCount=1, encoding="utf-8")
        handler.setFormatter(logging.Formatter("%(asctime)s %(message)s"))
        _log.addHandler(handler)
    reporter = _ErrorReporter(messages)
    sys.excepthook = reporter.report
    threading.excepthook = lambda failure: reporter.report(failure.exc_type, failure.exc_value, failure.exc_traceback)
