"""The commands that make and manage scenarios. Each is one undo step."""

from functools import partial

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QMenu, QWidget

from pfscm_desktop.document.document import Document
from pfscm_desktop.pages.network.dialogs import NotesDialog
from pfscm_desktop.pages.scenarios.dialogs import NameDialog
from pfscm_desktop.pages.scenarios.question_dialogs import NEEDED_SHEETS, QUESTIONS
from pfscm_desktop.widgets import theme
from pfscm_desktop.widgets.layouts import make_action
from pfscm_engine.facade import scenarios
from pfscm_engine.facade.tables import EditError


class ScenarioCommands(QObject):
    """Holds the actions that create scenarios, and those that act on the one on view."""

    asked = Signal(str)
    """Emitted with the name of the scenario that a ready question has made."""
    status_message = Signal(str)
    refused = Signal(str)

    def __init__(self, page: QWidget, document: Document) -> None:
        super().__init__(page)
        self._page, self._document = page, document
        self.new = make_action(
            self, "&New scenario…", self._new, "add", "Start a scenario, then edit the tables", "Ctrl+Shift+N"
        )
        self.new.setIconText("New")
        self.questions = QMenu("&What if", page)
        theme.set_icon(self.questions.menuAction(), "question")
        self.questions.addActions([make_action(self, title, partial(self._ask, title)) for title in QUESTIONS])
        self.duplicate = make_action(self, "D&uplicate…", self._duplicate, "duplicate")
        self.rename = make_action(self, "Rena&me…", self._rename, "rename")
        self.delete = make_action(self, "&Delete", self._delete, "remove")
        self.apply = make_action(self, "&Apply to base", self._apply, "import", "Make these changes in the base itself")
        self.notes = make_action(self, "N&otes…", self._edit_notes, "rename", "Write down what this scenario is for")
        self.managing = [self.duplicate, self.rename, self.delete, self.apply]
        self.set_available(False)

    def set_available(self, is_open: bool) -> None:
        for action in (self.new, self.questions.menuAction()):
            action.setEnabled(is_open)
        for action, dialog in zip(self.questions.actions(), QUESTIONS.values(), strict=True):
            action.setVisible(dialog not in NEEDED_SHEETS or len(self._document.base[NEEDED_SHEETS[dialog]]) > 0)
        for action in (*self.managing, self.notes):
            action.setEnabled(is_open and self._document.scenario is not None)

    def _on_view(self) -> str:
        self._document.commit_typing()
        return self._document.scenario or ""

    def _new(self) -> None:
        self._document.commit_typing()
        base = self._document.base
        name, named = scenarios.unused_name(base, "New scenario"), partial(scenarios.add_scenario, base)
        NameDialog(self._page.window(), self._document, "New scenario", "Create", name, named).open()

    def _ask(self, title: str) -> None:
        self._document.commit_typing()
        dialog = QUESTIONS[title](self._page.window(), self._document)
        dialog.asked.connect(self.asked)
        dialog.open()

    def _duplicate(self) -> None:
        name, base = self._on_view(), self._document.base
        named = partial(scenarios.duplicate_scenario, base, name)
        spare = scenarios.unused_name(base, name)
        NameDialog(self._page.window(), self._document, "Duplicate scenario", "Duplicate", spare, named).open()

    def _rename(self) -> None:
        name = self._on_view()
        named = partial(scenarios.rename_scenario, self._document.base, name)
        NameDialog(self._page.window(), self._document, "Rename scenario", "Rename", name, named).open()

    def _edit_notes(self) -> None:
        name, base = self._on_view(), self._document.base
        text, noted = scenarios.scenario_notes(base, name), partial(scenarios.with_scenario_notes, base, name)
        NotesDialog(self._page.window(), self._document, "Notes on the scenario", text, noted).open()

    def _delete(self) -> None:
        name = self._on_view()
        self._document.apply_to_base("Delete scenario", scenarios.remove_scenario(self._document.base, name), None)
        self.status_message.emit(f'Deleted "{name}". Undo brings it back.')

    def _apply(self) -> None:
        name = self._on_view()
        try:
            base = scenarios.apply_to_base(self._document.base, name)
            self._document.apply_to_base("Apply scenario to base", base, None)
        except EditError as error:
            self.refused.emit(str(error))
            return
        self.status_message.emit(
            f'"{name}" is now part of the base, and so of every scenario. Undo takes it out again.'
        )
