"""Writes unsaved edits to a recovery file every few seconds, and offers those that a crash left."""

from contextlib import suppress
from functools import partial

from PySide6.QtCore import QDateTime, QLocale, QTimer

from pfscm_desktop import user_files
from pfscm_desktop.app.opening import LoadedNetwork, OpenController
from pfscm_desktop.context import AppContext, Controller
from pfscm_desktop.document.recovery_file import RecoveryFile, UnsavedEdits, claim_abandoned
from pfscm_desktop.widgets import dialogs

AUTOSAVE_MS = 2000


class RecoveryController(Controller):
    def __init__(self, context: AppContext, open_controller: OpenController) -> None:
        super().__init__(context)
        self._open_controller = open_controller
        self._file = RecoveryFile.new(user_files.recovery_folder())
        self._offered: list[RecoveryFile] = []
        self._writing = self._has_failed = False
        self._timer = QTimer(self, singleShot=True, interval=AUTOSAVE_MS)
        self._timer.timeout.connect(self._autosave)
        context.workspace.changed.connect(self._on_change)

    def offer_abandoned(self) -> None:
        self._offered = claim_abandoned(user_files.recovery_folder())
        for file in self._offered:
            name, kept_at = file.describe()
            moment = QDateTime.fromSecsSinceEpoch(int(kept_at.timestamp()))
            when = QLocale().toString(moment, QLocale.FormatType.ShortFormat)
            offers = {"Recover": partial(self._recover, file, name), "Discard": partial(self._discard, file, name)}
            text = f"PFSCM closed before your edits to {name} were saved. They were kept, as they stood on {when}."
            self._context.messages.post(file.path.name, "warning", text, offers)

    def end(self) -> None:
        """Removes this window's recovery file on closing. Unanswered offers are made again next time."""
        self._timer.stop()
        self._remove(self._file)
        for file in self._offered:
            file.release()

    def _on_change(self) -> None:
        if not self._workspace.modified and not self._writing:
            self._remove(self._file)
        elif not self._timer.isActive():  # Not restarted, or steady typing would put it off for ever.
            self._timer.start()

    def _autosave(self) -> None:
        workspace = self._workspace
        if self._writing:
            self._timer.start()
        elif not workspace.modified:
            self._remove(self._file)
        else:
            file, problems = self._file, tuple(workspace.document.reading_problems)
            edits = UnsavedEdits(workspace.network, workspace.name, workspace.source, problems)
            self._writing = True
            self._context.jobs.start(lambda _task: file.write(edits), None, self._on_failed).ended.connect(
                self._on_ended
            )

    def _on_ended(self) -> None:
        self._writing = False

    def _on_failed(self, error: Exception) -> None:
        if not self._has_failed:
            self._has_failed = True
            text = f"Your edits cannot be kept aside in case of a crash, so save often. {error}"
            self._context.messages.post("keeping", "warning", text)

    def _recover(self, file: RecoveryFile, name: str) -> None:
        def read() -> LoadedNetwork:
            edits = file.read()
            return LoadedNetwork(edits.network, edits.name, edits.source, edits.reading_problems, unsaved=True)

        def adopt() -> None:
            # Taking over the file leaves no moment at which the edits are in memory alone.
            if file is not self._file:
                self._remove(self._file)
                self._file = file
            self._context.messages.withdraw(file.path.name)
            self._context.messages.post("recovered", "good", "Your edits are back. Save to keep them.")

        self._open_controller.open(name, read, adopt)

    def _discard(self, file: RecoveryFile, name: str) -> None:
        question = f"Discard the unsaved edits to {name}?"
        if dialogs.ask(self._context.window, question, "This cannot be undone.", ["Keep", "Discard"]) == "Discard":
            self._remove(file)
            self._context.messages.withdraw(file.path.name)

    @staticmethod
    def _remove(file: RecoveryFile) -> None:
        with suppress(OSError):  # At worst, the edits are offered once more.
            file.remove()
