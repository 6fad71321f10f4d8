"""Holds the open network and the scenario on view. Every edit goes through here, as one undo step."""

from collections.abc import Callable, Iterable

from PySide6.QtCore import QObject, QTimer, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from pfscm_engine import Network, Problem, check_network
from pfscm_engine.facade.scenarios import apply_changes, changes_of, errors_in, record, scenario_names
from pfscm_engine.facade.tables import Severity, follow_problems, kept_apart, unread_parts

UNDO_STEPS = 500


class Document(QObject):
    changed = Signal()
    """Emitted after an edit, an undo, a redo, a load or the pick of a scenario."""
    loaded = Signal()
    """Emitted after `changed` when a different network was opened."""
    scenario_picked = Signal()
    """Emitted after `changed` when another scenario, or the base, has come on view."""
    stepped = Signal(object, str)
    """Emitted after an undo or a redo, with the network before it and a sentence for the status bar."""
    history_changed = Signal()
    """Emitted when the undo stack has changed. Its own signals also come while it is being destroyed."""
    problems_changed = Signal()
    commit_requested = Signal()
    """Asks the editors to apply whatever is still being typed."""
    upgraded = Signal(str)
    """Emitted after an edit has taken the network to format 2, with what that renamed, if anything."""

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.undo_stack = QUndoStack(self)
        self.undo_stack.setUndoLimit(UNDO_STEPS)
        self._network = Network.from_rows([f"Month {number}" for number in range(1, 13)], {})
        self._base = self._as_read = self._network
        self._scenario: str | None = None
        self._change_problems: tuple[Problem, ...] = ()
        self._read_problems: list[Problem] = []
        self._problems: list[Problem] | None = None
        self.unread_parts: list[str] = []
        """What its format 1 workbook holds under format 2's names."""
        self.confirm_upgrade: Callable[[], None] = lambda: None
        """Called before an edit takes the network to format 2. It raises EditError to refuse."""
        # Checking waits for the event loop, so that the edit is on screen first and a burst is checked once.
        self._announce = QTimer(self, singleShot=True, interval=0)
        self._announce.timeout.connect(self.problems_changed)

    @property
    def network(self) -> Network:
        """The network that the grids show: the base, with the changes of the scenario on view."""
        return self._network

    @property
    def base(self) -> Network:
        """The network that is saved. Its Scenarios table holds every scenario."""
        return self._base

    @property
    def scenario(self) -> str | None:
        return self._scenario

    @property
    def has_failed_changes(self) -> bool:
        """Whether the scenario on view has changes that cannot be applied, and that `network` lacks."""
        return bool(errors_in(self._change_problems))

    @property
    def problems(self) -> list[Problem]:
        """The problems from reading the file that still apply, and those that the checks find. Errors come first."""
        if self._problems is None:
            read = self.reading_problems
            explained = {(p.sheet, p.row, p.column, p.severity) for p in read if p.row is not None}
            found = [p for p in check_network(self._network) if (p.sheet, p.row, p.column, p.severity) not in explained]
            self._problems = sorted(
                [*read, *self._change_problems, *found], key=lambda problem: problem.severity is not Severity.ERROR
            )
        return self._problems

    @property
    def errors(self) -> list[Problem]:
        """The problems that stop a run."""
        return [problem for problem in self.problems if problem.severity is Severity.ERROR]

    @property
    def reading_problems(self) -> list[Problem]:
        """The problems found in reading the file. Each stays until its cell is changed or it is dismissed."""
        return [problem for problem in follow_problems(self._read_problems, self._as_read, self._base) if problem]

    def load(self, network: Network, problems: Iterable[Problem] = ()) -> None:
        """Opens another network, with no undo history. `problems` are those that reading its file found."""
        checked = set(check_network(network)) if (problems := list(problems)) else set()
        self._as_read, self._read_problems = network, [problem for problem in problems if problem not in checked]
        self.unread_parts = unread_parts(problems)
        self._show(network, None)
        self.undo_stack.clear()
        self.history_changed.emit()
        self.loaded.emit()

    def apply(self, label: str, network: Network) -> None:
        """Makes `network` the current one, as one undo step called `label`. No change makes no step.

        With a scenario on view the edit becomes its changes, and one that cannot raises EditError.
        """
        if network != self._network:
            base = network if self._scenario is None else record(self._base, self._scenario, network)
            self.apply_to_base(label, base, self._scenario)

    def apply_to_base(self, label: str, base: Network, scenario: str | None) -> None:
        """Replaces the base, scenarios and all, as one undo step, and puts `scenario` on view."""
        if base == self._base:
            return
        before = self._base
        if is_upgrade := base.format_version > before.format_version:
            self.confirm_upgrade()
            base = kept_apart(before, base)
        self.undo_stack.push(_NetworkEdit(self, label, base, scenario))
        self.history_changed.emit()
        if is_upgrade:
            self.upgraded.emit(" ".join(note for note in base.notes if note not in before.notes))

    def pick(self, scenario: str | None) -> None:
        """Puts a scenario on view, or with None the base. It is no edit, so there is nothing to undo."""
        self.commit_typing()
        if scenario != self._scenario:
            self._show(self._base, scenario)

    def undo(self) -> None:
        """Undoes the last edit. A value that is still being typed counts as that edit."""
        self.commit_typing()
        if self.undo_stack.canUndo():
            self._step(self.undo_stack.undo, f"Undone: {self.undo_stack.undoText()}")

    def redo(self) -> None:
        self.commit_typing()
        if self.undo_stack.canRedo():
            self._step(self.undo_stack.redo, f"Redone: {self.undo_stack.redoText()}")

    def commit_typing(self) -> None:
        """Applies a value that is still being typed. Call it before reading `network` to save, run or close."""
        self.commit_requested.emit()

    def dismiss(self, problem: Problem) -> None:
        """Takes a problem that reading found off the list, once the user has checked it."""
        followed = follow_problems(self._read_problems, self._as_read, self._base)
        self._read_problems = [read for read, now in zip(self._read_problems, followed, strict=True) if now != problem]
        self._recheck()

    def _step(self, move: Callable[[], None], sentence: str) -> None:
        before = self._network
        move()
        self.history_changed.emit()
        self.stepped.emit(before, sentence)

    def _show(self, base: Network, scenario: str | None) -> None:
        before, self._scenario = self._scenario, scenario if scenario in scenario_names(base) else None
        self._base, self._network, self._change_problems = base, base, ()
        if self._scenario is not None:
            applied = apply_changes(base, changes_of(base, self._scenario))
            self._network, self._change_problems = applied.network, applied.problems
        self._recheck()
        self.changed.emit()
        if self._scenario != before:
            self.scenario_picked.emit()

    def _recheck(self) -> None:
        self._problems = None
        self._announce.start()


class _NetworkEdit(QUndoCommand):
    """One undo step. Networks are immutable and share unchanged tables, so it holds just two references.

    It also brings back the scenario that it was made in, so that nothing changes unseen.
    """

    def __init__(self, document: Document, label: str, after: Network, scenario: str | None) -> None:
        super().__init__(label)
        self._document, self._before, self._after = document, (document.base, document.scenario), (after, scenario)

    def redo(self) -> None:
        self._document._show(*self._after)

    def undo(self) -> None:
        self._document._show(*self._before)
