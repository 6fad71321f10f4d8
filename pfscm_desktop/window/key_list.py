"""The list of keys under Help."""

from collections.abc import Iterator

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QDialog, QGridLayout, QHBoxLayout, QMainWindow, QMenu, QVBoxLayout

from pfscm_desktop import theme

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


def show_keys(window: QMainWindow) -> None:
    """The commands' keys are read from the menus, so the list cannot fall behind them."""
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
    row = QHBoxLayout(dialog)
    row.setContentsMargins(20, 16, 20, 16)
    row.setSpacing(36)
    for title, lines in groups.items():
        grid, column = QGridLayout(), QVBoxLayout()
        grid.setHorizontalSpacing(18)
        grid.setVerticalSpacing(6)
        grid.addWidget(theme.label(title, "heading"), 0, 0, 1, 2)
        for number, (command, keys) in enumerate(lines, start=1):
            grid.addWidget(theme.label(command), number, 0)
            grid.addWidget(theme.label(keys, "muted"), number, 1)
        column.addLayout(grid)
        column.addStretch()
        row.addLayout(column)
    dialog.show()


def _keys_in(menu: object) -> Iterator[tuple[str, str]]:
    for action in menu.actions() if isinstance(menu, QMenu) else ():
        if not action.shortcut().isEmpty():
            yield action.iconText(), action.shortcut().toString(QKeySequence.SequenceFormat.NativeText)
