"""Save and Save As, and the question about unsaved edits. Nothing on disk is replaced without the planner's word."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TypeAlias

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtWidgets import QWidget

import pfscm_engine
from pfscm_desktop.context import Controller, Desk
from pfscm_desktop.document.source import Source, digest_if_readable, same_file
from pfscm_desktop.widgets import dialogs
from pfscm_engine import Network

Then: TypeAlias = Callable[[], object] | None

MOST_REASONS = 6


class ChangedOnDisk(OSError):
    """Saving would undo what somebody else has written."""


def write_unless_changed(network: Network, path: Path, last_seen: Source | None) -> Source:
    try:
        has_changed = last_seen is not None and last_seen.changed_on_disk()
    except OSError as error:
        way_out = "Close it in other programs and try again, or save under another name."
        raise OSError(f"It cannot be read, so PFSCM cannot tell whether it has changed on disk. {way_out}") from error
    if has_changed:
        raise ChangedOnDisk
    pfscm_engine.write_network(network, path)
    return Source(path, digest_if_readable(path))


class Saving(Controller):
    reload_requested = Signal()
    """The planner gives up the edits for what is on disk."""

    def __init__(self, desk: Desk) -> None:
        super().__init__(desk)
        self.busy = False
        self._then: Then = None
        self.save_action = desk.action("&Save", self.save, "Ctrl+S", "save", "Save the network")
        self.save_as_action = desk.action("Save &as…", self.save_as, "Ctrl+Shift+S")
        desk.workspace.replaced.connect(self._enable)
        self._enable()

    def when_safe(self, leave: Callable[[], object]) -> None:
        """Calls `leave` once the edits are saved or given up, which may be later or never."""
        self._workspace.document.commit_typing()
        again = partial(self.when_safe, leave)  # More may be typed while the file is written.
        if self.busy:
            self._then = again
        elif not self._workspace.modified:
            leave()
        else:
            question = f"Save your changes to {self._workspace.title}?"
            answer = self._ask(question, "They will be lost if you don't.", "Save", "Don't save")
            if answer == "Save":
                self.save(again)
            elif answer == "Don't save":
                leave()

    def save(self, then: Then = None) -> None:
        self._workspace.document.commit_typing()
        source = self._workspace.source
        if self.busy:
            self._then = partial(self.save, then)
        elif source is None:
            self.save_as(then)
        elif not source.import_reasons:
            self._write(source.path, source, then)
        elif self._explain_import(source):
            self.save_as(then)

    def save_as(self, then: Then = None) -> None:
        self._workspace.document.commit_typing()
        if self.busy:
            self._then = partial(self.save_as, then)
            return
        source, imported = self._workspace.source, self._workspace.imported_from
        folder = source.path.parent if source else self._desk.recent.folder
        name = f"{self._workspace.name} (PFSCM)" if source and source.import_reasons else self._workspace.name
        while path := dialogs.file_to_write(self._desk.window, "Save the network as", folder / f"{name}.xlsx"):
            if not (imported and same_file(path, imported)):
                self._write(path, source if source and same_file(path, source.path) else None, then)
                return
            detail = "It holds things that PFSCM does not write back, and they would be lost."
            if self._ask(f"{path.name} cannot be replaced.", detail, "Choose another name…") == dialogs.CANCEL:
                return

    def _explain_import(self, source: Source) -> bool:
        reasons = [f"• {reason}" for reason in source.import_reasons[:MOST_REASONS]]
        if more := len(source.import_reasons[MOST_REASONS:]):
            reasons.append(f"• and {more} more")
        question = f"Save under a new name? {source.path.name} holds things that PFSCM would not write back:"
        return self._ask(question, "\n".join(reasons), "Save as…") != dialogs.CANCEL

    def _write(self, path: Path, last_seen: Source | None, then: Then) -> None:
        network = self._workspace.network
        self.busy, self._then = True, then
        job = self._desk.start_job(
            f"Saving {path.name}…",
            lambda _task: write_unless_changed(network, path, last_seen),
            partial(self._on_saved, network),
            partial(self._on_failed, path, last_seen),
        )
        job.ended.connect(self._on_ended)

    def _on_ended(self) -> None:
        self.busy = False

    def _on_saved(self, network: Network, source: Source) -> None:
        self._workspace.mark_saved(network, source)
        self._desk.recent.add(source.path)
        self._desk.messages.withdraw("disk", "recovered")
        self._desk.status.notify(f"Saved {source.path.name}")
        if self._then:
            self._then()

    def _on_failed(self, path: Path, last_seen: Source | None, error: Exception) -> None:
        then = self._then
        if isinstance(error, ChangedOnDisk):
            question = f"{path.name} has changed on disk since you opened it."
            detail = "Save as keeps both versions. Overwrite loses the changes on disk. Reload loses your edits here."
            answer = self._ask(question, detail, "Save as…", "Overwrite", "Reload")
        else:
            answer = self._ask(
                f"{path.name} was not saved. Your edits are still here.", str(error), "Retry", "Save as…"
            )
        if answer == "Retry":
            self._write(path, last_seen, then)
        elif answer == "Overwrite":
            self._write(path, None, then)
        elif answer == "Save as…":
            self.save_as(then)
        elif answer == "Reload":
            self.reload_requested.emit()

    def _ask(self, question: str, detail: str, *answers: str) -> str:
        return dialogs.ask(self._desk.window, question, detail, answers)

    def _enable(self) -> None:
        for action in (self.save_action, self.save_as_action):
            action.setEnabled(self._workspace.is_open)


class Closing(Controller):
    agreed = Signal()

    def __init__(self, desk: Desk, saving: Saving) -> None:
        super().__init__(desk)
        self._saving = saving
        self._is_agreed = False
        self._retry = QTimer(self, singleShot=True, interval=0)
        self._retry.timeout.connect(desk.window.close)
        desk.jobs.idle.connect(self._close_if_agreed)

    def may_close(self) -> bool:
        """If not yet, the window is closed as soon as it may be, unless the planner cancels or saving fails."""
        if not self._is_agreed:
            self._saving.when_safe(self._agree)
        if self._is_agreed and self._desk.jobs.close():
            self._retry.stop()
            return True
        return False

    def _agree(self) -> None:
        self._is_agreed = True
        self.agreed.emit()
        # No more edits. The window itself stays enabled, so that a failing export can still ask what to do.
        for part in self._desk.window.findChildren(QWidget, options=Qt.FindChildOption.FindDirectChildrenOnly):
            part.setEnabled(False)
        self._desk.status.set_activity("close", "Closing…")
        self._retry.start()

    def _close_if_agreed(self) -> None:
        if self._is_agreed:
            self._retry.start()
