"""Where each command stands in the menus and on the toolbar."""

from collections.abc import Iterable
from functools import partial
from typing import TYPE_CHECKING, TypeAlias

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QMenu, QToolBar, QWidget

import pfscm_engine
from pfscm_desktop import theme
from pfscm_desktop.pages.welcome import example_title
from pfscm_desktop.window.about import show_about
from pfscm_desktop.window.dialogs import show_text
from pfscm_desktop.window.key_list import show_keys

if TYPE_CHECKING:
    from pfscm_desktop.window.main_window import MainWindow

Item: TypeAlias = QAction | QMenu | None
"""None is a separator."""


def add_menus_and_toolbar(window: "MainWindow") -> None:
    desk, opening, saving, running, plans = (
        window.desk,
        window.opening,
        window.saving,
        window.running,
        window.plan_files,
    )
    undo, redo = window.undoing.undo_action, window.undoing.redo_action
    examples = [
        desk.action(example_title(name), partial(opening.open_example, name))
        for name in pfscm_engine.EXAMPLES
        if name != "template"
    ]
    runs = [running.run_action, running.quick_action, running.stop_action]
    menus: dict[str, list[Item]] = {
        "&File": [
            opening.new_action,
            opening.open_action,
            _recent_menu(window),
            _menu(window, "Open e&xample", examples),
            opening.reload_action,
            None,
            saving.save_action,
            saving.save_as_action,
            None,
            plans.open_action,
            plans.export_action,
            None,
            desk.action("&Quit", window.close, "Ctrl+Q"),
        ],
        "&Edit": [undo, redo, None, *window.network_page.edit_actions],
        "&Run": [*runs, None, window.what_if.replanning.action],
        "&Scenario": [*window.what_if.menu],
        "&View": [*desk.pages.switches.actions(), None, _menu(window, "&Look", window.appearance.looks.values())],
        "&Help": [
            window.helping.manual_action,
            window.helping.tutorial_action,
            desk.action("&Keys", partial(show_keys, window), "Ctrl+/"),
            _notes_action(window),
            desk.action("&About PFSCM", partial(show_about, window)),
        ],
    }
    for title, items in menus.items():
        window.menuBar().addMenu(_menu(window, title, items))

    toolbar = QToolBar("Toolbar", window, movable=False, iconSize=QSize(18, 18))
    toolbar.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
    toolbar.toggleViewAction().setVisible(False)
    _fill(toolbar, [opening.open_action, saving.save_action, None, undo, redo, None])
    toolbar.addWidget(window.what_if.picker)
    _fill(toolbar, [window.what_if.comparing.action, None, *runs, None, plans.export_action])
    theme.set_role(toolbar.widgetForAction(running.run_action), "primary")
    window.addToolBar(toolbar)


def _notes_action(window: "MainWindow") -> QAction:
    workspace, title = window.workspace, "Notes on this network"
    action = window.desk.action(f"&{title}", lambda: show_text(window, "\n\n".join(workspace.network.notes), title))
    action.setEnabled(False)
    workspace.replaced.connect(lambda: action.setEnabled(bool(workspace.network.notes)))
    return action


def _recent_menu(window: "MainWindow") -> QMenu:
    menu = QMenu("Open &recent", window)

    def refill() -> None:
        menu.clear()
        for number, path in enumerate(window.recent.paths, 1):
            menu.addAction(f"&{number}  {str(path).replace('&', '&&')}", partial(window.opening.open_file, path))
        if menu.isEmpty():
            menu.addAction("None yet").setEnabled(False)

    menu.aboutToShow.connect(refill)
    return menu


def _menu(parent: QWidget, title: str, items: Iterable[Item]) -> QMenu:
    menu = QMenu(title, parent)
    _fill(menu, items)
    return menu


def _fill(holder: QMenu | QToolBar, items: Iterable[Item]) -> None:
    for item in items:
        if item is None:
            holder.addSeparator()
        else:
            holder.addAction(item.menuAction() if isinstance(item, QMenu) else item)
