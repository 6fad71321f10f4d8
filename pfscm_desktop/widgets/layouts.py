"""Builds the layouts, actions, toolbars and list views that the pages share."""

from collections.abc import Callable, Iterable

from PySide6.QtCore import QObject, QSize, Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QAbstractItemView, QTableView, QToolBar, QToolButton, QVBoxLayout, QWidget

from pfscm_desktop.widgets import theme


def button_row(actions: Iterable[QAction], *, captions: bool = True) -> QToolBar:
    style = Qt.ToolButtonStyle.ToolButtonTextBesideIcon if captions else Qt.ToolButtonStyle.ToolButtonIconOnly
    bar = QToolBar(iconSize=QSize(16, 16), toolButtonStyle=style)
    bar.setStyleSheet("QToolBar { border: none; spacing: 0; padding: 0; }")
    for action in actions:
        bar.addAction(action)
        if isinstance(button := bar.widgetForAction(action), QToolButton):
            button.setFocusPolicy(Qt.FocusPolicy.TabFocus)
            if action.menu():
                button.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
    return bar


def as_list(view: QTableView, name: str) -> None:
    """Read-only, and selected by whole rows."""
    view.setAccessibleName(name)
    view.setEditTriggers(QAbstractItemView.EditTrigger.NoEditTriggers)
    view.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
    view.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
    view.setAlternatingRowColors(True)
    view.setTabKeyNavigation(False)
    view.verticalHeader().hide()
    view.verticalHeader().setDefaultSectionSize(view.fontMetrics().height() + 11)
    view.horizontalHeader().setHighlightSections(False)
    view.horizontalHeader().setDefaultAlignment(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter)
    view.horizontalHeader().setStretchLastSection(True)


def invitation(title: str, text: str, *buttons: QWidget) -> QWidget:
    """What a tab shows while it has nothing else."""
    face, words = QWidget(), theme.label(text, "muted", wrap=True)
    words.setAlignment(Qt.AlignmentFlag.AlignHCenter)
    column = QVBoxLayout(face)
    column.setContentsMargins(40, 0, 40, 0)
    column.setSpacing(8)
    column.addStretch(2)
    column.addWidget(theme.label(title, "title"), alignment=Qt.AlignmentFlag.AlignHCenter)
    column.addWidget(words)
    for button in buttons:
        column.addWidget(button, alignment=Qt.AlignmentFlag.AlignHCenter)
    column.addStretch(3)
    return face


def command(owner: QObject, text: str, slot: Callable[[], object], icon: str = "", tip: str = "") -> QAction:
    action = QAction(text, owner)
    action.triggered.connect(lambda: slot())
    action.setToolTip(tip or action.iconText())
    if icon:
        theme.set_icon(action, icon)
    return action
