"""Builds the layouts, actions, toolbars and list views that the pages share."""

from collections.abc import Callable, Iterable, Sequence
from typing import TypeAlias, TypeVar

from PySide6.QtCore import QMargins, QObject, QSize, Qt
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import (
    QAbstractItemView,
    QBoxLayout,
    QFrame,
    QHBoxLayout,
    QLayout,
    QScrollArea,
    QStackedLayout,
    QTableView,
    QToolBar,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from pfscm_desktop.widgets import theme

STRETCH = None
"""Stands for empty room in a box."""
STYLE_MARGINS = (-1, -1, -1, -1)
"""Leaves a box's margins to the style."""
_Part: TypeAlias = QWidget | QLayout | None
_Item: TypeAlias = _Part | tuple[_Part, int]
_Box = TypeVar("_Box", bound=QBoxLayout)


def hbox(*items: _Item, parent: QWidget | None = None, margins: Sequence[int] = (), spacing: int = -1) -> QHBoxLayout:
    """Lays items out from left to right, with no margins unless given. A pair gives an item its stretch factor."""
    return _filled(QHBoxLayout(parent) if parent else QHBoxLayout(), items, margins, spacing)


def vbox(*items: _Item, parent: QWidget | None = None, margins: Sequence[int] = (), spacing: int = -1) -> QVBoxLayout:
    """Lays items out from top to bottom, as `hbox` does."""
    return _filled(QVBoxLayout(parent) if parent else QVBoxLayout(), items, margins, spacing)


def _filled(box: _Box, items: Iterable[_Item], margins: Sequence[int], spacing: int) -> _Box:
    box.setContentsMargins(QMargins(*margins))
    box.setSpacing(spacing)
    for item in items:
        part, stretch = item if isinstance(item, tuple) else (item, 0)
        if part is STRETCH:
            box.addStretch(stretch)
        elif isinstance(part, QLayout):
            box.addLayout(part, stretch)
        else:
            box.addWidget(part, stretch)
    return box


def as_widget(layout: QLayout) -> QWidget:
    widget = QWidget()
    widget.setLayout(layout)
    return widget


def stacked(*pages: QWidget, parent: QWidget | None = None) -> QStackedLayout:
    stack = QStackedLayout(parent) if parent else QStackedLayout()
    for page in pages:
        stack.addWidget(page)
    return stack


def scrolling(content: QWidget) -> QScrollArea:
    """Wraps a widget in a frameless scroll area, so that a small window does not squeeze it."""
    area = QScrollArea(widgetResizable=True)
    area.setFrameShape(QFrame.Shape.NoFrame)
    area.setWidget(content)
    return area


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


def set_up_list_view(view: QTableView, name: str) -> None:
    """Makes a table view read-only, and selected by whole rows."""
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


def placeholder_page(title: str, text: str, *buttons: QWidget) -> QWidget:
    """Creates the centred title, text and buttons that a tab shows while it is empty."""
    page, words = QWidget(), theme.label(text, "muted", wrap=True)
    words.setAlignment(Qt.AlignmentFlag.AlignHCenter)
    column = vbox((STRETCH, 2), parent=page, margins=(40, 0, 40, 0), spacing=8)
    column.addWidget(theme.label(title, "title"), alignment=Qt.AlignmentFlag.AlignHCenter)
    column.addWidget(words)
    for button in buttons:
        column.addWidget(button, alignment=Qt.AlignmentFlag.AlignHCenter)
    column.addStretch(3)
    return page


def make_action(
    owner: QObject, text: str, slot: Callable[[], object], icon: str = "", tip: str = "", key: str = ""
) -> QAction:
    """Creates an action that calls `slot` with no arguments. Its tooltip names its key."""
    action = QAction(text, owner, shortcut=QKeySequence(key))
    action.triggered.connect(lambda: slot())
    shortcut = action.shortcut().toString(QKeySequence.SequenceFormat.NativeText)
    action.setToolTip(f"{tip or action.iconText()} ({shortcut})" if key else tip)
    if icon:
        theme.set_icon(action, icon)
    return action


def page_action(page: QWidget, text: str, *keys: str | QKeySequence.StandardKey, icon: str = "") -> QAction:
    """Creates an action whose keys work only while the page has the focus, so other pages can reuse them."""
    action = QAction(text, page)
    bindings = ([QKeySequence(key)] if isinstance(key, str) else QKeySequence.keyBindings(key) for key in keys)
    action.setShortcuts([sequence for sequences in bindings for sequence in sequences])
    action.setShortcutContext(Qt.ShortcutContext.WidgetWithChildrenShortcut)
    if icon:
        theme.set_icon(action, icon)
    page.addAction(action)
    return action
