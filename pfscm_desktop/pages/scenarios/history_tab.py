"""The Run history tab: the plans made for the network, with the edits between them."""

from collections.abc import Sequence
from datetime import date

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QTableWidget, QTableWidgetItem, QWidget

from pfscm_desktop.document.workspace import Workspace
from pfscm_desktop.widgets import theme
from pfscm_desktop.widgets.formatting import format_number
from pfscm_desktop.widgets.layouts import button_row, make_action, set_up_list_view, vbox
from pfscm_engine.facade.plans import Sentences
from pfscm_engine.facade.scenarios import BASE, PastRun, edits_between, with_inputs_of

_HEADERS = (
    "Run",
    "Time",
    "Scenario",
    "Method",
    "Margin",
    "Total cost",
    "Missing",
    "Edits since the last run of the base",
)
_NUMBERS = (0, 4, 5, 6)
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
_NOTE = (
    "The latest plans, and each scenario's last, are saved with their inputs. Compare sets the selected runs beside "
    "the earliest of them, or one run beside the last run of the base before it."
)


class HistoryTab(QWidget):
    compare_requested = Signal(list)
    """Emitted with the runs to compare, the earliest first."""
    plan_wanted = Signal(object)

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace, self._history = workspace, workspace.history
        self._runs: list[PastRun] = []
        self._edits: dict[tuple[PastRun, PastRun], list[str]] = {}
        self.table = QTableWidget(0, len(_HEADERS))
        set_up_list_view(self.table, "Run history")
        self.table.setWordWrap(False)
        self.table.setHorizontalHeaderLabels(_HEADERS)
        for position in _NUMBERS:
            if header := self.table.horizontalHeaderItem(position):
                header.setTextAlignment(_RIGHT)
        self.compare = make_action(self, "Compare runs", self._compare, "compare")
        self.open_plan = make_action(self, "Open its plan", self._open_plan, "plan")
        self.restore = make_action(
            self, "Restore its inputs", self._restore, "undo", "Make the base what it was for this run"
        )
        self.forget = make_action(self, "Forget", lambda: self._history.remove(self._chosen), "remove")
        actions = (self.compare, self.open_plan, self.restore, self.forget)
        self.table.addActions(actions)
        self.table.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        vbox(
            button_row(actions),
            (self.table, 1),
            theme.label(_NOTE, "muted", wrap=True),
            parent=self,
            margins=(0, 6, 0, 0),
        )
        self.table.itemSelectionChanged.connect(self._enable)
        self.table.activated.connect(self.compare.trigger)
        self._history.changed.connect(self._refresh)
        workspace.replaced.connect(self._edits.clear)

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._refresh()

    @property
    def _chosen(self) -> list[PastRun]:
        rows = sorted((index.row() for index in self.table.selectionModel().selectedRows()), reverse=True)
        return [self._runs[row] for row in rows]

    def _refresh(self) -> None:
        runs = self._history.runs[::-1]
        if runs != self._runs:
            self.table.setRowCount(0)
            self._runs = runs if self.isVisible() else []
            self.table.setRowCount(len(self._runs))
            for row, run in enumerate(self._runs):
                self._fill_row(row, run, runs[row + 1 :])
            for column in range(len(_HEADERS) - 1):
                self.table.resizeColumnToContents(column)
                self.table.setColumnWidth(column, min(self.table.columnWidth(column) + 12, 220))
            has_prices = any(run.plan.model.farms.price.any() for run in self._runs)
            self.table.setColumnHidden(_HEADERS.index("Margin"), not has_prices)
            self.table.selectRow(0)
        self._enable()

    def _fill_row(self, row: int, run: PastRun, earlier: Sequence[PastRun]) -> None:
        plan, words = run.plan, Sentences(run.plan, format_number)
        method = [plan.run.method, "stopped" * plan.run.stopped, words.kept_months and f"keeps {words.kept_months}"]
        missing = "breaks rules" if plan.broken_rules else words.tons(plan.missing_tons) if plan.missing_tons else "–"
        time = run.ended.strftime("%H:%M" if run.ended.date() == date.today() else "%Y-%m-%d %H:%M")
        cells = [str(run.number), time, plan.run.scenario or BASE, ", ".join(filter(None, method))]
        cells += [
            words.money(plan.margin),
            words.money(plan.total_cost),
            missing,
            "\n".join(self._edits_before(run, earlier)),
        ]
        for column, text in enumerate(cells):
            item = QTableWidgetItem(text.replace("\n", "; "))
            item.setToolTip(theme.tooltip(text))
            if column in _NUMBERS:
                item.setTextAlignment(_RIGHT)
            self.table.setItem(row, column, item)

    def _edits_before(self, run: PastRun, earlier: Sequence[PastRun]) -> list[str]:
        if (before := _last_of_base(earlier)) is None:
            return []
        key = (before, run)
        if key not in self._edits:
            self._edits[key] = list(edits_between(before.plan.network, run.plan.network)) or ["None"]
        return self._edits[key]

    def _to_compare(self) -> list[PastRun]:
        chosen = self._chosen
        if len(chosen) != 1:
            return chosen
        earlier = self._runs[self._runs.index(chosen[0]) + 1 :]
        return [_last_of_base(earlier) or earlier[0], *chosen] if earlier else []

    def _enable(self) -> None:
        chosen = self._chosen
        self.compare.setEnabled(len(self._to_compare()) > 1)
        self.open_plan.setEnabled(len(chosen) == 1)
        self.restore.setEnabled(len(chosen) == 1 and chosen[0].plan.run.scenario is None)
        self.forget.setEnabled(bool(chosen))

    def _compare(self) -> None:
        self.compare_requested.emit(self._to_compare())

    def _open_plan(self) -> None:
        self.plan_wanted.emit(self._chosen[0].plan)

    def _restore(self) -> None:
        run, document = self._chosen[0], self._workspace.document
        base = with_inputs_of(document.base, run.plan.network)
        document.apply_to_base(f"Restore the inputs of run {run.number}", base, None)
        self.plan_wanted.emit(run.plan)


def _last_of_base(newest_first: Sequence[PastRun]) -> PastRun | None:
    return next((run for run in newest_first if run.plan.run.scenario is None), None)
