"""Keeps unsaved edits aside every few seconds, and offers those that a crashed window left."""

from contextlib import suppress
from functools import partial

from PySide6.QtCore import QDateTime, QLocale, QTimer

from pfscm_desktop import user_files
from pfscm_desktop.app.opening import Opened, Opening
from pfscm_desktop.context import Controller, Desk
from pfscm_desktop.document.recovery_file import Edits, Slot, claim_abandoned
from pfscm_desktop.widgets import dialogs

KEEP_AFTER_MS = 2000


class Recovery(Controller):
    def __init__(self, desk: Desk, opening: Opening) -> None:
        super().__init__(desk)
        self._opening = opening
        self._slot = Slot.new(user_files.recovery_folder())
        self._offered: list[Slot] = []
        self._writing = self._has_failed = False
        self._timer = QTimer(self, singleShot=True, interval=KEEP_AFTER_MS)
        self._timer.timeout.connect(self._keep)
        desk.workspace.changed.connect(self._on_change)

    def offer_abandoned(self) -> None:
        self._offered = claim_abandoned(user_files.recovery_folder())
        for slot in self._offered:
            name, kept_at = slot.describe()
            moment = QDateTime.fromSecsSinceEpoch(int(kept_at.timestamp()))
            when = QLocale().toString(moment, QLocale.FormatType.ShortFormat)
            offers = {"Recover": partial(self._recover, slot, name), "Discard": partial(self._discard, slot, name)}
            text = f"PFSCM closed before your edits to {name} were saved. They were kept, as they stood on {when}."
            self._desk.messages.post(slot.path.name, "warning", text, offers)

    def end(self) -> None:
        """The window is closing with its edits saved or given up. Unanswered offers are made again next time."""
        self._timer.stop()
        self._remove(self._slot)
        for slot in self._offered:
            slot.release()

    def _on_change(self) -> None:
        if not self._workspace.modified and not self._writing:
            self._remove(self._slot)
        elif not self._timer.isActive():  # Not restarted, or steady typing would put it off for ever.
            self._timer.start()

    def _keep(self) -> None:
        workspace = self._workspace
        if self._writing:
            self._timer.start()
        elif not workspace.modified:
            self._remove(self._slot)
        else:
            slot, problems = self._slot, tuple(workspace.document.reading_problems)
            edits = Edits(workspace.network, workspace.name, workspace.source, problems)
            self._writing = True
            self._desk.jobs.start(lambda _task: slot.write(edits), None, self._on_failed).ended.connect(self._on_ended)

    def _on_ended(self) -> None:
        self._writing = False

    def _on_failed(self, error: Exception) -> None:
        if not self._has_failed:
            self._has_failed = True
            text = f"Your edits cannot be kept aside in case of a crash, so save often. {error}"
            self._desk.messages.post("keeping", "warning", text)

    def _recover(self, slot: Slot, name: str) -> None:
        def read() -> Opened:
            edits = slot.read()
            return Opened(edits.network, edits.name, edits.source, edits.reading_problems, unsaved=True)

        def adopt() -> None:
            # Taking over the file leaves no moment at which the edits are in memory alone.
            if slot is not self._slot:
                self._remove(self._slot)
                self._slot = slot
            self._desk.messages.withdraw(slot.path.name)
            self._desk.messages.post("recovered", "good", "Your edits are back. Save to keep them.")

        self._opening.open(name, read, adopt)

    def _discard(self, slot: Slot, name: str) -> None:
        question = f"Discard the unsaved edits to {name}?"
        if dialogs.ask(self._desk.window, question, "This cannot be undone.", ["Keep", "Discard"]) == "Discard":
            self._remove(slot)
            self._desk.messages.withdraw(slot.path.name)

    @staticmethod
    def _remove(slot: Slot) -> None:
        with suppress(OSError):  # At worst, the edits are offered once more.
            slot.remove()
