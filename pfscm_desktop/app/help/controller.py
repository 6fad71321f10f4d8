"""The Help menu's commands: the manual, the list of keys, the notes and the About box."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QDialog, QGridLayout, QMainWindow, QMenu, QMessageBox, QWidget

import pfscm_engine
from pfscm_desktop import user_files
from pfscm_desktop.context import AppContext, Controller
from pfscm_desktop.widgets import theme
from pfscm_desktop.widgets.dialogs import show_message, show_text
from pfscm_desktop.widgets.layouts import STRETCH, hbox, vbox
from pfscm_engine.facade.tables import CITATION

if TYPE_CHECKING:
    from pfscm_desktop.app.help.window import ManualWindow
TOPICS = {
    "Network": "editing.md",
    "Run": "window.md#running",
    "Plan": "plan.md",
    "Scenarios": "scenarios.md",
    "Studies": "studies.md",
}
_NOTES = "Notes on this network"
_IN_A_TABLE = (
    ("Type over the cell", "any character"),
    ("Edit the cell", "F2"),
    ("Enter, and move down or right", "Enter, Tab"),
    ("Enter into every selected cell", "Ctrl+Enter"),
    ("Leave the cell as it was", "Esc"),
    ("Open the drop-down", "Alt+Down"),
    ("Go to the edge of the figures", "Ctrl+arrow"),
    ("Extend the selection", "Shift+arrow"),
    ("Select the row", "Shift+Space"),
    ("Select the column", "Ctrl+Space"),
    ("Next or previous table", "Ctrl+PgDown, PgUp"),
    ("Leave the table", "Ctrl+Tab"),
)


class HelpController(Controller):
    def __init__(self, context: AppContext) -> None:
        super().__init__(context)
        self.manual: ManualWindow | None = None
        notes = context.action(f"&{_NOTES}", self._show_notes)
        notes.setEnabled(False)
        self._workspace.replaced.connect(lambda: notes.setEnabled(bool(self._workspace.network.notes)))
        self.actions = [
            context.action("&Manual", self._open_for_page, "F1"),
            context.action("&Tutorial", self.open_tutorial),
            context.action("&Keys", lambda: show_keys(context.window), "Ctrl+/"),
            notes,
            context.action("&About PFSCM", lambda: show_about(context.window)),
        ]

    def open(self, address: str) -> None:
        from pfscm_desktop.app.help.window import ManualWindow  # Would slow the launch.

        self.manual = self.manual or ManualWindow(self._context.window)
        self.manual.open_at(address)

    def open_tutorial(self) -> None:
        self.open("tutorial.md")

    def close(self) -> None:
        if self.manual:
            self.manual.close()

    def _show_notes(self) -> None:
        show_text(self._context.window, "\n\n".join(self._workspace.network.notes), _NOTES)

    def _open_for_page(self) -> None:
        switch = self._context.pages.switches.checkedAction() if self._context.workspace.is_open else None
        self.open(TOPICS.get(switch.iconText(), "") if switch else "")


def show_keys(window: QMainWindow) -> None:
    """Shows the list of shortcuts. The commands' keys are read from the menus, so it cannot fall behind."""
    menus = {action.iconText(): action.menu() for action in window.menuBar().actions()}
    edit = menus.pop("Edit")
    groups = {
        "In a table": list(_IN_A_TABLE),
        "Editing": list(_keys_in(edit)),
        "Files, runs and pages": [line for menu in menus.values() for line in _keys_in(menu)],
    }
    dialog = QDialog(window)
    dialog.setWindowTitle("Keys")
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    row = hbox(parent=dialog, margins=(20, 16, 20, 16), spacing=36)
    for title, lines in groups.items():
        grid = QGridLayout()
        grid.setHorizontalSpacing(18)
        grid.setVerticalSpacing(6)
        grid.addWidget(theme.label(title, "heading"), 0, 0, 1, 2)
        for number, (command, keys) in enumerate(lines, start=1):
            grid.addWidget(theme.label(command), number, 0)
            grid.addWidget(theme.label(keys, "muted"), number, 1)
        column = vbox(grid, STRETCH)
        row.addLayout(column)
    dialog.show()


def _keys_in(menu: object) -> Iterator[tuple[str, str]]:
    for action in menu.actions() if isinstance(menu, QMenu) else ():
        if not action.shortcut().isEmpty():
            yield action.iconText(), action.shortcut().toString(QKeySequence.SequenceFormat.NativeText)


def show_about(parent: QWidget) -> None:
    text = (
        f"PFSCM {pfscm_engine.__version__}\nA planner for phosphorus fertilizer supply chains.\n\n"
        f"The model and the search follow: {CITATION}\n\n"
        f"Settings, the log and unsaved edits are kept in {user_files.home()}"
    )
    show_message(parent, "About PFSCM", text, QMessageBox.Icon.NoIcon).setIconPixmap(theme.app_icon().pixmap(64, 64))
