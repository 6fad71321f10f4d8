"""What the window's parts share, and how they declare commands."""

from collections.abc import Callable
from dataclasses import dataclass

from PySide6.QtCore import QSettings
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QWidget

from pfscm_desktop.document.workspace import Workspace
from pfscm_desktop.jobs import Jobs
from pfscm_desktop.widgets import theme
from pfscm_desktop.widgets.message_bar import MessageBar
from pfscm_desktop.widgets.page_stack import Pages
from pfscm_desktop.widgets.status_bar import StatusBar


@dataclass(frozen=True)
class Desk:
    window: QWidget
    workspace: Workspace
    jobs: Jobs
    pages: Pages
    messages: MessageBar
    status: StatusBar
    settings: QSettings

    def action(self, text: str, slot: Callable[[], object], key: str = "", icon: str = "", tip: str = "") -> QAction:
        """A command, ready for a place in window/menus.py."""
        action = QAction(text, self.window)
        action.triggered.connect(lambda: slot())
        action.setShortcut(QKeySequence(key))
        shortcut = action.shortcut().toString(QKeySequence.SequenceFormat.NativeText)
        action.setToolTip(f"{tip or action.iconText()} ({shortcut})" if key else tip)
        if icon:
            theme.set_icon(action, icon)
        return action
