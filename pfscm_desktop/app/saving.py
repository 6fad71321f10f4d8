"""Saves the network and its results, and asks about unsaved work before closing."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TypeAlias

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtWidgets import QWidget

import pfscm_engine
from pfscm_desktop.context import AppContext, Controller
from pfscm_desktop.document.saved_results import save_results
from pfscm_desktop.document.workspace import WorkbookFile, digest_if_readable, same_file
from pfscm_desktop.widgets import dialogs
from pfscm_engine import Network
from pfscm_engine.facade.scenarios import results_path

Callback: TypeAlias = Callable[[], object] | None

MOST_REASONS = 6
DONT_SAVE = "Don't save"


class ChangedOnDiskError(OSError):
    """Raised when saving would overwrite what somebody else has written."""


def write_unless_changed(
    network: Network, path: Path, last_seen: WorkbookFile | None, has_results: bool
) -> WorkbookFile:
    """Saves the network. No file is replaced without consent."""
    try:
        has_changed = last_seen is not None and last_seen.changed_on_disk()
    except OSError as error:
        way_out = "Close it in other programs and try again, or save under another name."
        raise OSError(f"It cannot be read, so PFSCM cannot tell whether it has changed on disk. {way_out}") from error
    if has_changed:
        raise ChangedOnDiskError
    if has_results:
        from pfscm_engine.facade.files import write_network_naming  # Would slow the launch.

        write_network_naming(network, path, results_path(path).name)
    else:
        pfscm_engine.write_network(network, path)
    return WorkbookFile(path, digest_if_readable(path))


class SaveController(Controller):
    reload_requested = Signal()
    """Emitted when the user gives up the edits for what is on disk."""

    def __init__(self, context: AppContext) -> None:
        super().__init__(context)
        self.busy = False
        self._then: Callback = None
        self.save_action = context.action("&Save", self.save, "Ctrl+S", "save", "Save the network and its results")
        self.save_as_action = context.action("Save &as…", self.save_as, "Ctrl+Shift+S")
        context.workspace.replaced.connect(self._enable)
        self._enable()

    def after_save_prompt(self, leave: Callable[[], object]) -> None:
        """Calls `leave` once the work is saved or given up, which may be later or never."""
        workspace = self._workspace
        workspace.document.commit_typing()
        again = partial(self.after_save_prompt, leave)  # More may be typed while the file is written.
        leave_studies = partial(self._after_study_prompt, leave)
        if self.busy:
            self._then = again
        elif not (workspace.modified or workspace.has_unsaved_results):
            leave_studies()
        elif workspace.source and not workspace.modified:
            self._write_results(workspace.source.path, again, leave_studies)
        else:
            unsaved = ["changes"] * workspace.modified + ["plans"] * workspace.has_unsaved_results
            question = f"Save your {' and '.join(unsaved)} in {workspace.title}?"
            answer = self._ask(question, "They will be lost if you don't.", "Save", DONT_SAVE)
            if answer == "Save":
                self.save(again)
            elif answer == DONT_SAVE:
                leave_studies()

    def _after_study_prompt(self, leave: Callable[[], object]) -> None:
        studies = self._workspace.unexported_studies
        answer = DONT_SAVE
        if studies:
            detail = f"Studies are not saved with the network, so these will be lost: {', '.join(studies)}."
            answer = self._ask("Export your finished study first?", detail, "Export…", DONT_SAVE)
        if answer == DONT_SAVE:
            leave()
        elif answer != dialogs.CANCEL:
            next(iter(studies.values()))()

    def save(self, then: Callback = None) -> None:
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

    def save_as(self, then: Callback = None) -> None:
        self._workspace.document.commit_typing()
        if self.busy:
            self._then = partial(self.save_as, then)
            return
        source, imported = self._workspace.source, self._workspace.imported_from
        folder = source.path.parent if source else self._context.recent.folder
        name = f"{self._workspace.name} (PFSCM)" if source and source.import_reasons else self._workspace.name
        while path := dialogs.file_to_write(self._context.window, "Save the network as", folder / f"{name}.xlsx"):
            if not (imported and same_file(path, imported)):
                self._write(path, source if source and same_file(path, source.path) else None, then)
                return
            detail = "It holds things that PFSCM does not write back, and they would be lost."
            if self._ask(f"{path.name} cannot be replaced.", detail, "Choose another name…") == dialogs.CANCEL:
                return

    def _explain_import(self, source: WorkbookFile) -> bool:
        reasons = [f"• {reason}" for reason in source.import_reasons[:MOST_REASONS]]
        if more := len(source.import_reasons[MOST_REASONS:]):
            reasons.append(f"• and {more} more")
        question = f"Save under a new name? {source.path.name} holds things that PFSCM would not write back:"
        return self._ask(question, "\n".join(reasons), "Save as…") != dialogs.CANCEL

    def _write(self, path: Path, last_seen: WorkbookFile | None, then: Callback) -> None:
        network, has_results = self._workspace.network, bool(self._workspace.results)
        self.busy, self._then = True, then
        job = self._context.start_job(
            f"Saving {path.name}…",
            lambda _task: write_unless_changed(network, path, last_seen, has_results),
            partial(self._on_saved, network),
            partial(self._on_failed, path, last_seen),
        )
        job.ended.connect(self._on_ended)

    def _on_ended(self) -> None:
        self.busy = False

    def _on_saved(self, network: Network, source: WorkbookFile) -> None:
        self._workspace.mark_saved(network, source)
        self._context.recent.add(source.path)
        self._context.messages.withdraw("disk", "recovered")
        self._context.status.notify(f"Saved {source.path.name}")
        self._write_results(source.path, self._then, None)

    def _write_results(self, workbook: Path, then: Callback, give_up: Callback) -> None:
        """Saves the results beside a workbook. If that fails, `give_up` is offered as a way to go on without them."""
        workspace, context, path = self._workspace, self._context, results_path(workbook)
        results, network, last_seen = workspace.results, workspace.network, workspace.results_file

        def on_saved(files: tuple[WorkbookFile | None, Path | None]) -> None:
            file, aside = files
            workspace.mark_results_saved(results, file)
            context.messages.withdraw("results")
            if aside:
                text = f'"{path.name}" held results that were not opened here. They are now in "{aside.name}".'
                context.messages.post("results", "info", text)
            if file:
                context.status.notify(f'Saved {workbook.name} and "{path.name}". Copy both to pass the work on.')
            if self._then:
                self._then()

        def on_failed(error: Exception) -> None:
            question = f"Your plans and kept months were not saved. {workbook.name} itself is whole."
            answer = self._ask(question, str(error), "Retry", "Save as…", *[DONT_SAVE] * bool(give_up))
            if answer == "Retry":
                self._write_results(workbook, self._then, give_up)
            elif answer == "Save as…":
                self.save_as(self._then)
            elif answer == DONT_SAVE and give_up:
                give_up()

        self.busy, self._then = True, then
        job = context.start_job(
            f"Saving {path.name}…",
            lambda _task: save_results(results, network, workbook, last_seen),
            on_saved,
            on_failed,
        )
        job.ended.connect(self._on_ended)

    def _on_failed(self, path: Path, last_seen: WorkbookFile | None, error: Exception) -> None:
        then = self._then
        if isinstance(error, ChangedOnDiskError):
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
        return dialogs.ask(self._context.window, question, detail, answers)

    def _enable(self) -> None:
        for action in (self.save_action, self.save_as_action):
            action.setEnabled(self._workspace.is_open)


class CloseController(Controller):
    confirmed = Signal()

    def __init__(self, context: AppContext, save_controller: SaveController) -> None:
        super().__init__(context)
        self._save_controller = save_controller
        self._is_confirmed = False
        self._retry = QTimer(self, singleShot=True, interval=0)
        self._retry.timeout.connect(context.window.close)
        context.jobs.idle.connect(self._close_if_confirmed)

    def may_close(self) -> bool:
        """Tells whether the window may close now. If not, it closes once edits are dealt with and jobs end."""
        if not self._is_confirmed:
            self._save_controller.after_save_prompt(self._confirm)
        if self._is_confirmed and self._context.jobs.close():
            self._retry.stop()
            return True
        return False

    def _confirm(self) -> None:
        self._is_confirmed = True
        self.confirmed.emit()
        # No more edits. The window itself stays enabled, so that a failing export can still ask what to do.
        for part in self._context.window.findChildren(QWidget, options=Qt.FindChildOption.FindDirectChildrenOnly):
            part.setEnabled(False)
        self._context.status.set_activity("close", "Closing…")
        self._retry.start()

    def _close_if_confirmed(self) -> None:
        if self._is_confirmed:
            self._retry.start()
