"""The main window, which creates the pages and controllers, connects them and lays out the menus."""

from functools import partial

from PySide6.QtCore import QEvent, QSize, Qt, QTimer
from PySide6.QtGui import QCloseEvent
from PySide6.QtWidgets import QGridLayout, QMainWindow, QToolBar, QWidget

import pfscm_engine
from pfscm_desktop import user_files
from pfscm_desktop.app.appearance import Appearance
from pfscm_desktop.app.file_watcher import DiskWatch
from pfscm_desktop.app.help.controller import Helping, show_about, show_keys
from pfscm_desktop.app.menus import Item, Undoing, add_items, make_menu, notes_action, recent_menu
from pfscm_desktop.app.opening import Dropping, Opening
from pfscm_desktop.app.recovery import Recovery
from pfscm_desktop.app.saving import Closing, Saving
from pfscm_desktop.context import Desk
from pfscm_desktop.document.workspace import Workspace
from pfscm_desktop.jobs import Jobs
from pfscm_desktop.pages.network.page import NetworkPage
from pfscm_desktop.pages.plan.controller import PlanFiles
from pfscm_desktop.pages.plan.page import PlanPage
from pfscm_desktop.pages.run.controller import Running
from pfscm_desktop.pages.run.page import RunPage
from pfscm_desktop.pages.run.precheck import Lookout
from pfscm_desktop.pages.run.replan import Replanning
from pfscm_desktop.pages.scenarios.controller import WhatIf
from pfscm_desktop.pages.scenarios.page import ScenariosPage
from pfscm_desktop.pages.studies.page import StudiesPage
from pfscm_desktop.pages.welcome import WelcomePage, example_title
from pfscm_desktop.user_files import RecentFiles
from pfscm_desktop.widgets import dialogs, theme
from pfscm_desktop.widgets.message_bar import MessageBar
from pfscm_desktop.widgets.page_stack import Pages
from pfscm_desktop.widgets.status_bar import StatusBar

WARM_UP_AFTER_MS = 500
"""Lets the first network open before the solvers are loaded."""


class MainWindow(QMainWindow):
    def __init__(self) -> None:
        super().__init__()
        self.workspace = workspace = Workspace(self)
        settings = user_files.settings()
        self.desk = desk = Desk(
            self, workspace, Jobs(self), Pages(), MessageBar(), StatusBar(workspace), settings, RecentFiles(settings)
        )
        self.appearance = Appearance(desk)

        self.welcome_page = WelcomePage()
        self.network_page = NetworkPage(workspace.document, desk.jobs)
        self.run_page = RunPage(workspace.document)
        self.plan_page = PlanPage()
        self.scenarios_page = ScenariosPage(workspace)
        self.studies_page = StudiesPage()
        desk.pages.addWidget(self.welcome_page)
        desk.pages.add(self.network_page, "&Network", "network")
        desk.pages.add(self.run_page, "&Run", "search-curve")
        desk.pages.add(self.plan_page, "&Plan", "plan")
        desk.pages.add(self.scenarios_page, "&Scenarios", "scenarios")
        desk.pages.add(self.studies_page, "S&tudies", "studies")

        self.saving = Saving(desk)
        self.opening = Opening(desk, self.saving)
        self.plan_files = PlanFiles(desk)
        self.running = Running(desk, self.run_page)
        self.replanning = Replanning(desk, self.running)
        self.what_if = WhatIf(desk, self.scenarios_page, self.network_page, self.run_page, self.plan_page, self.running)
        self.undoing = Undoing(desk)
        self.helping = Helping(desk)
        self.recovery = Recovery(desk, self.opening)
        self._closing = Closing(desk, self.saving)
        DiskWatch(desk, self.saving, self.opening.reload)
        Dropping(desk, self.opening, self.network_page)
        Lookout(desk, self.run_page, self.network_page.findings)

        self._lay_out()
        self._connect()
        self._add_menus_and_toolbar()
        self.appearance.restore_layout()
        self.welcome_page.show_recent(self.desk.recent.paths)
        self._show_state()

    def start_up(self) -> None:
        self.recovery.offer_abandoned()
        QTimer.singleShot(WARM_UP_AFTER_MS, self.running.warm_up)

    def event(self, event: QEvent) -> bool:
        """Handles the event from Python, so that the GIL is held throughout a repaint of the window.

        Qt would otherwise take it anew for every cell of a table, and wait for a busy worker each time.
        """
        return super().event(event)

    def closeEvent(self, event: QCloseEvent) -> None:
        event.setAccepted(self._closing.may_close())
        if event.isAccepted():
            self.appearance.remember_layout()
            self.recovery.end()

    def _lay_out(self) -> None:
        centre = QWidget()
        grid = QGridLayout(centre)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setSpacing(0)
        grid.addWidget(self.desk.pages.rail, 0, 0, 3, 1)
        grid.addWidget(self.desk.messages, 0, 1)
        grid.addWidget(self.what_if.bar, 1, 1)
        grid.addWidget(self.desk.pages, 2, 1)
        grid.setRowStretch(2, 1)
        grid.setColumnStretch(1, 1)
        self.setCentralWidget(centre)
        self.setStatusBar(self.desk.status)

    def _connect(self) -> None:
        pages, selection = self.desk.pages, self.desk.status.selection
        see_plan = partial(pages.go_to, self.plan_page)
        self.workspace.changed.connect(self._show_state)
        self.workspace.replaced.connect(partial(pages.go_to, self.network_page))
        self.workspace.plan_changed.connect(lambda: self.plan_page.show_plan(self.workspace.plan))
        self.welcome_page.open_requested.connect(self.opening.choose_file)
        self.welcome_page.file_chosen.connect(self.opening.open_file)
        self.welcome_page.example_chosen.connect(self.opening.open_example)
        self.network_page.selection_summary.connect(selection.setText)
        self.network_page.noticed.connect(self.desk.status.notify)
        self.network_page.import_requested.connect(self._choose_import)
        self.network_page.run_requested.connect(self.running.run)
        pages.currentChanged.connect(lambda: selection.setVisible(pages.currentWidget() is self.network_page))
        self.run_page.progress.plan_requested.connect(see_plan)
        self.running.refused.connect(partial(pages.go_to, self.network_page))
        self.running.refused.connect(self.network_page.show_problems)
        self.plan_page.run_requested.connect(self.running.run)
        self.plan_page.export_requested.connect(self.plan_files.export)
        self.plan_page.ceiling_requested.connect(self.running.set_ceiling_and_run)
        self.opening.plan_chosen.connect(self.plan_files.open_file)
        self.plan_files.opened.connect(see_plan)
        self.plan_files.run_requested.connect(self.running.run)
        self.studies_page.built.connect(self._wire_studies)
        self._closing.agreed.connect(self.running.abandon)
        self._closing.agreed.connect(self.helping.close)

    def _wire_studies(self) -> None:
        from pfscm_desktop.pages.studies.controller import Studying  # Would slow the launch.

        self.studying = Studying(self.desk, self.studies_page, self.plan_page, self.run_page.method, self.running)

    def _choose_import(self) -> None:
        title = f"Import into {self.network_page.editor.sheet}"
        if path := dialogs.file_to_open(self, title, self.desk.recent.folder, or_text=True):
            self.network_page.import_file(path)

    def _show_state(self) -> None:
        workspace = self.workspace
        # Qt takes [*] for the place of the "unsaved" mark, unless it is doubled.
        self.setWindowTitle(f"{workspace.title.replace('[*]', '[*][*]')}[*] – PFSCM" if workspace.is_open else "PFSCM")
        self.setWindowModified(workspace.modified)
        self.desk.pages.set_available(workspace.is_open)
        self.plan_page.set_out_of_date(workspace.plan_is_out_of_date)

    def _add_menus_and_toolbar(self) -> None:
        desk, opening, saving = self.desk, self.opening, self.saving
        running, plans = self.running, self.plan_files
        undo, redo = self.undoing.undo_action, self.undoing.redo_action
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
                recent_menu(self, desk.recent, opening.open_file),
                make_menu(self, "Open e&xample", examples),
                opening.reload_action,
                None,
                saving.save_action,
                saving.save_as_action,
                None,
                plans.open_action,
                plans.export_action,
                None,
                desk.action("&Quit", self.close, "Ctrl+Q"),
            ],
            "&Edit": [undo, redo, None, *self.network_page.edit_actions],
            "&Run": [*runs, None, self.replanning.action],
            "&Scenario": [*self.what_if.menu],
            "&View": [*desk.pages.switches.actions(), None, make_menu(self, "&Look", self.appearance.looks.values())],
            "&Help": [
                self.helping.manual_action,
                self.helping.tutorial_action,
                desk.action("&Keys", partial(show_keys, self), "Ctrl+/"),
                notes_action(desk),
                desk.action("&About PFSCM", partial(show_about, self)),
            ],
        }
        for title, items in menus.items():
            self.menuBar().addMenu(make_menu(self, title, items))

        toolbar = QToolBar("Toolbar", self, movable=False, iconSize=QSize(18, 18))
        toolbar.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        toolbar.toggleViewAction().setVisible(False)
        add_items(toolbar, [opening.open_action, saving.save_action, None, undo, redo, None])
        toolbar.addWidget(self.what_if.picker)
        add_items(toolbar, [self.what_if.comparing.action, None, *runs, None, plans.export_action])
        theme.set_role(toolbar.widgetForAction(running.run_action), "primary")
        self.addToolBar(toolbar)
