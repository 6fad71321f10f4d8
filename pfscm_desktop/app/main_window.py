"""The main window, which creates the pages and controllers, connects them and lays out the menus."""

from functools import partial

from PySide6.QtCore import QEvent, QSize, Qt, QTimer
from PySide6.QtGui import QCloseEvent
from PySide6.QtWidgets import QMainWindow, QToolBar

import pfscm_engine
from pfscm_desktop.app.appearance import AppearanceController
from pfscm_desktop.app.export_menus import ExportController
from pfscm_desktop.app.file_watcher import FileWatcher
from pfscm_desktop.app.help.controller import HelpController
from pfscm_desktop.app.menus import Item, UndoController, add_items, make_menu, recent_menu
from pfscm_desktop.app.opening import FileDropFilter, OpenController
from pfscm_desktop.app.recovery import RecoveryController
from pfscm_desktop.app.saving import CloseController, SaveController
from pfscm_desktop.context import AppContext
from pfscm_desktop.pages.network.page import NetworkPage
from pfscm_desktop.pages.plan.controller import PlanController
from pfscm_desktop.pages.plan.page import PlanPage
from pfscm_desktop.pages.run.controller import RunController
from pfscm_desktop.pages.run.page import RunPage
from pfscm_desktop.pages.run.precheck import PrecheckController
from pfscm_desktop.pages.run.replan import ReplanController
from pfscm_desktop.pages.run.roll import RollController
from pfscm_desktop.pages.scenarios.controller import ScenariosController
from pfscm_desktop.pages.scenarios.page import ScenariosPage
from pfscm_desktop.pages.studies.page import StudiesPage
from pfscm_desktop.pages.welcome import WelcomePage, example_title
from pfscm_desktop.widgets import dialogs, theme
from pfscm_desktop.widgets.layouts import as_widget, hbox, vbox

WARM_UP_AFTER_MS = 500
"""Lets the first network open before the solvers are loaded."""


class MainWindow(QMainWindow):
    def __init__(self) -> None:
        super().__init__()
        self.context = context = AppContext(self)
        self.workspace = workspace = context.workspace
        self.appearance_controller = AppearanceController(context)

        self.welcome_page = WelcomePage()
        self.network_page = NetworkPage(workspace.document, context.jobs)
        self.run_page = RunPage(workspace.document)
        self.plan_page = PlanPage()
        self.scenarios_page = ScenariosPage(workspace)
        self.studies_page = StudiesPage()
        context.pages.addWidget(self.welcome_page)
        context.pages.add(self.network_page, "&Network", "network")
        context.pages.add(self.run_page, "&Run", "search-curve")
        context.pages.add(self.plan_page, "&Plan", "plan")
        context.pages.add(self.scenarios_page, "&Scenarios", "scenarios")
        context.pages.add(self.studies_page, "S&tudies", "studies")

        self.save_controller = SaveController(context)
        self.open_controller = OpenController(context, self.save_controller)
        self.plan_controller = PlanController(context)
        self.run_controller = RunController(context, self.run_page)
        self.replan_controller = ReplanController(context, self.run_controller)
        self.roll_controller = RollController(context, self.run_controller)
        self.scenarios_controller = ScenariosController(
            context, self.scenarios_page, self.network_page, self.run_page, self.plan_page, self.run_controller
        )
        self.export_controller = ExportController(context, self.plan_controller, self.scenarios_controller)
        self.undo_controller = UndoController(context)
        self.help_controller = HelpController(context)
        self.recovery_controller = RecoveryController(context, self.open_controller)
        self._close_controller = CloseController(context, self.save_controller)
        FileWatcher(context, self.save_controller, self.open_controller.reload)
        FileDropFilter(context, self.open_controller, self.network_page)
        PrecheckController(context, self.run_page, self.network_page.collector)

        self._lay_out()
        self._connect()
        self._add_menus_and_toolbar()
        self.appearance_controller.restore_layout()
        self.welcome_page.show_recent(self.context.recent.paths)
        self._show_state()

    def start_up(self) -> None:
        self.recovery_controller.offer_abandoned()
        QTimer.singleShot(WARM_UP_AFTER_MS, self.run_controller.warm_up)

    def event(self, event: QEvent) -> bool:
        """Handles the event from Python, so that the GIL is held throughout a repaint of the window.

        Qt would otherwise take it anew for every cell of a table, and wait for a busy worker each time.
        """
        return super().event(event)

    def closeEvent(self, event: QCloseEvent) -> None:
        event.setAccepted(self._close_controller.may_close())
        if event.isAccepted():
            self.appearance_controller.remember_layout()
            self.recovery_controller.end()

    def _lay_out(self) -> None:
        context = self.context
        right = vbox(context.messages, self.scenarios_controller.bar, (context.pages, 1), spacing=0)
        self.setCentralWidget(as_widget(hbox(context.pages.rail, (right, 1), spacing=0)))
        self.setStatusBar(self.context.status)

    def _connect(self) -> None:
        pages, selection = self.context.pages, self.context.status.selection
        see_plan = partial(pages.go_to, self.plan_page)
        self.workspace.changed.connect(self._show_state)
        self.workspace.replaced.connect(partial(pages.go_to, self.network_page))
        self.workspace.plan_changed.connect(lambda: self.plan_page.show_plan(self.workspace.plan))
        self.welcome_page.open_requested.connect(self.open_controller.choose_file)
        self.welcome_page.new_requested.connect(self.open_controller.start_new)
        self.welcome_page.tutorial_requested.connect(self.help_controller.open_tutorial)
        self.welcome_page.file_chosen.connect(self.open_controller.open_file)
        self.welcome_page.example_chosen.connect(self.open_controller.open_example)
        self.network_page.selection_summary.connect(selection.setText)
        self.network_page.status_message.connect(self.context.status.notify)
        self.network_page.import_requested.connect(self._choose_import)
        self.network_page.run_requested.connect(self.run_controller.run)
        pages.currentChanged.connect(lambda: selection.setVisible(pages.currentWidget() is self.network_page))
        self.run_page.progress.plan_requested.connect(see_plan)
        self.run_controller.refused.connect(partial(pages.go_to, self.network_page))
        self.run_controller.refused.connect(self.network_page.show_problems)
        self.plan_page.run_requested.connect(self.run_controller.run)
        self.plan_page.export_requested.connect(self.plan_controller.export)
        self.plan_page.ceiling_requested.connect(self.run_controller.set_ceiling_and_run)
        self.open_controller.plan_chosen.connect(self.plan_controller.open_file)
        self.roll_controller.rolled.connect(self.open_controller.open_unsaved)
        self.plan_controller.opened.connect(see_plan)
        self.plan_controller.run_requested.connect(self.run_controller.run)
        self.studies_page.built.connect(self._create_studies_controller)
        self._close_controller.confirmed.connect(self.run_controller.abandon)
        self._close_controller.confirmed.connect(self.help_controller.close)

    def _create_studies_controller(self) -> None:
        from pfscm_desktop.pages.studies.controller import StudiesController  # Would slow the launch.

        self.studies_controller = StudiesController(
            self.context, self.studies_page, self.plan_page, self.run_page.method, self.run_controller
        )

    def _choose_import(self) -> None:
        title = f"Import into {self.network_page.sheet_to_import}"
        if path := dialogs.file_to_open(self, title, self.context.recent.folder, or_text=True):
            self.network_page.import_file(path)

    def _show_state(self) -> None:
        workspace = self.workspace
        # Qt takes [*] for the place of the "unsaved" mark, unless it is doubled.
        self.setWindowTitle(f"{workspace.title.replace('[*]', '[*][*]')}[*] – PFSCM" if workspace.is_open else "PFSCM")
        self.setWindowModified(workspace.modified)
        self.context.pages.set_available(workspace.is_open)
        self.plan_page.set_out_of_date(workspace.plan_is_out_of_date)

    def _add_menus_and_toolbar(self) -> None:
        context, open_controller, save_controller = self.context, self.open_controller, self.save_controller
        run_controller, plans, rolls = self.run_controller, self.plan_controller, self.roll_controller
        undo, redo = self.undo_controller.undo_action, self.undo_controller.redo_action
        examples = [
            context.action(example_title(name), partial(open_controller.open_example, name))
            for name in pfscm_engine.EXAMPLES
            if not name.endswith("template")
        ]
        runs = [run_controller.run_action, run_controller.quick_action, run_controller.stop_action]
        looks, compare = self.appearance_controller.looks.values(), self.scenarios_controller.comparison_controller
        menus: dict[str, list[Item]] = {
            "&File": [
                open_controller.new_action,
                open_controller.open_action,
                recent_menu(self, context.recent, open_controller.open_file),
                make_menu(self, "Open e&xample", examples),
                open_controller.reload_action,
                None,
                save_controller.save_action,
                save_controller.save_as_action,
                None,
                plans.open_action,
                plans.export_action,
                *self.export_controller.menus,
                None,
                context.action("&Quit", self.close, "Ctrl+Q"),
            ],
            "&Edit": [undo, redo, None, *self.network_page.edit_actions],
            "&Run": [*runs, None, self.replan_controller.action, rolls.action, rolls.review_action],
            "&Scenario": [*self.scenarios_controller.menu],
            "&View": [*context.pages.switches.actions(), None, make_menu(self, "&Look", looks)],
            "&Help": [*self.help_controller.actions],
        }
        for title, items in menus.items():
            self.menuBar().addMenu(make_menu(self, title, items))

        toolbar = QToolBar("Toolbar", self, movable=False, iconSize=QSize(18, 18))
        toolbar.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        toolbar.toggleViewAction().setVisible(False)
        add_items(toolbar, [open_controller.open_action, save_controller.save_action, None, undo, redo, None])
        toolbar.addWidget(self.scenarios_controller.picker)
        add_items(toolbar, [compare.action, None, *runs, None, plans.export_action])
        theme.set_role(toolbar.widgetForAction(run_controller.run_action), "primary")
        self.addToolBar(toolbar)
