"""Opens workbooks and examples off the GUI thread, from the File menu or dropped on the window."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QEvent, QMimeData, QObject, Qt, QTimer, Signal
from PySide6.QtGui import QDropEvent

import pfscm_engine
from pfscm_desktop.app.saving import SaveController
from pfscm_desktop.context import AppContext, Controller
from pfscm_desktop.document.saved_results import OpenedResults, open_results
from pfscm_desktop.document.workspace import WorkbookFile, digest_if_readable
from pfscm_desktop.jobs import precompute_figures
from pfscm_desktop.pages.network.new_dialog import NewNetworkDialog
from pfscm_desktop.pages.network.page import NetworkPage
from pfscm_desktop.widgets import dialogs
from pfscm_desktop.widgets.dialogs import READABLE_SUFFIXES, TEXT_SUFFIXES
from pfscm_engine import InputError, Network, Problem


@dataclass(frozen=True)
class LoadedNetwork:
    network: Network
    name: str
    source: WorkbookFile | None = None
    problems: tuple[Problem, ...] = ()
    unsaved: bool = False
    saved: OpenedResults = field(default_factory=OpenedResults)


class WorkbookIsPlanError(InputError):
    def __init__(self, path: Path) -> None:
        super().__init__("It is a plan. Open the network that it was made for, then choose File > Open saved plan.")
        self.path = path


def read_file(path: Path) -> LoadedNetwork:
    # The Excel libraries would slow the launch.
    from pfscm_engine.facade.files import WorkbookKind, open_workbook, workbook_kind

    # Taken first, so that a change made while we read is noticed later. The reader words any failure better.
    digest = digest_if_readable(path)
    try:
        workbook = open_workbook(path)
    except InputError as error:
        if workbook_kind(path) is WorkbookKind.PLAN:
            raise WorkbookIsPlanError(path) from error
        raise
    source = WorkbookFile(path, digest, tuple(workbook.import_reasons))
    return LoadedNetwork(workbook.network, path.stem, source, tuple(workbook.problems))


class OpenController(Controller):
    plan_chosen = Signal(Path)
    """Emitted when the chosen file is a plan, which may be the open network's."""

    def __init__(self, context: AppContext, save_controller: SaveController) -> None:
        super().__init__(context)
        self._save_controller = save_controller
        self._latest = 0
        self.new_action = context.action("&New network…", self.start_new, "Ctrl+N", "new")
        self.open_action = context.action("&Open…", self.choose_file, "Ctrl+O", "open", "Open a network workbook")
        self.reload_action = context.action("Re&load from disk", self.reload)
        save_controller.reload_requested.connect(self._reload_over_edits)
        context.workspace.changed.connect(self._enable)
        self._enable()

    def start_new(self) -> None:
        def start(network: Network) -> None:
            title = network.text("Name") or "New network"
            self.open(title, lambda: LoadedNetwork(network, title))

        NewNetworkDialog(self._context.window, start).open()

    def choose_file(self) -> None:
        if path := dialogs.file_to_open(self._context.window, "Open a network", self._context.recent.folder):
            self.open_file(path)

    def open_file(self, path: Path) -> None:
        path = path.absolute()
        self.open(path.name, partial(read_file, path))

    def open_example(self, name: str) -> None:
        title = "New network" if name == "template" else name
        self.open(title, lambda: LoadedNetwork(pfscm_engine.example(name), title))

    def open_unsaved(self, network: Network, name: str, then: Callable[[], object]) -> None:
        self.open(name, lambda: LoadedNetwork(network, name, unsaved=True), then)

    def reload(self) -> None:
        if self._workspace.source:
            self.open_file(self._workspace.source.path)

    def open(self, title: str, read: Callable[[], LoadedNetwork], then: Callable[[], object] | None = None) -> None:
        """Replaces the open network with what `read` gives on a worker, once unsaved edits are dealt with."""
        self._save_controller.after_save_prompt(partial(self._start, title, read, then))

    def _reload_over_edits(self) -> None:
        if source := self._workspace.source:
            self._start(source.path.name, partial(read_file, source.path), None)

    def _start(self, title: str, read: Callable[[], LoadedNetwork], then: Callable[[], object] | None) -> None:
        context, left_behind = self._context, self._workspace.network
        self._latest = request = self._latest + 1

        def read_and_check(_task: object) -> LoadedNetwork:
            opened = read()
            pfscm_engine.check_network(opened.network)  # Its findings are cached, so the GUI thread has them at once.
            if opened.source is None:
                return opened
            saved = open_results(opened.source.path, opened.network)
            for run in saved.results.runs:
                precompute_figures(run.plan)
            return replace(opened, saved=saved)

        def on_read(opened: LoadedNetwork) -> None:
            if request != self._latest:
                return
            self._workspace.document.commit_typing()
            if self._workspace.network is not left_behind or self._save_controller.busy:
                self.open(title, read, then)
                return
            self._show(opened)
            if then:
                then()

        def on_failed(error: Exception) -> None:
            if isinstance(error, WorkbookIsPlanError) and self._workspace.is_open:
                self.plan_chosen.emit(error.path)
            else:
                context.messages.post("open", "error", f"{title} was not opened. {error}")

        context.start_job(f"Opening {title}…", read_and_check, on_read, on_failed)

    def _show(self, opened: LoadedNetwork) -> None:
        self._context.messages.withdraw("open", "disk", "recovered", "run", "plan", "results")
        saved = opened.saved
        self._workspace.open(
            opened.network,
            opened.name,
            opened.source,
            opened.problems,
            unsaved=opened.unsaved,
            results=saved.results,
            results_file=saved.file,
        )
        if saved.trouble and not self._workspace.results:
            self._context.messages.post("results", "warning", saved.trouble)
        if opened.source:
            self._context.recent.add(opened.source.path)

    def _enable(self) -> None:
        self.reload_action.setEnabled(self._workspace.source is not None)


class FileDropFilter(Controller):
    def __init__(self, context: AppContext, open_controller: OpenController, page: NetworkPage) -> None:
        super().__init__(context)
        self._open_controller, self._page = open_controller, page
        context.window.setAcceptDrops(True)
        context.window.installEventFilter(self)

    def eventFilter(self, _watched: QObject, event: QEvent) -> bool:
        if not isinstance(event, QDropEvent) or not (take := self._drop_handler(event.mimeData())):
            return False
        event.setDropAction(Qt.DropAction.CopyAction)
        event.accept()
        if event.type() is QEvent.Type.Drop:
            # Later, since a question asked now would hold up the program that the file came from.
            QTimer.singleShot(0, self, take)
        return True

    def _drop_handler(self, dragged: QMimeData) -> Callable[[], object] | None:
        paths = [Path(url.toLocalFile()) for url in dragged.urls() if url.isLocalFile()]
        suffix = paths[0].suffix.lower() if len(paths) == 1 else ""
        if suffix in READABLE_SUFFIXES:
            return partial(self._open_controller.open_file, paths[0])
        if suffix in TEXT_SUFFIXES and self._page.isVisible():
            return partial(self._page.import_file, paths[0])
        return None
