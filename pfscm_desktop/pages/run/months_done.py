"""What a re-plan and a roll both ask: which plan was carried out, through which month, and what stock was counted."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from PySide6.QtCore import Signal
from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QLineEdit, QPushButton, QWidget

from pfscm_desktop.context import AppContext
from pfscm_desktop.widgets import dialogs, theme
from pfscm_desktop.widgets.dialogs import FormDialog
from pfscm_desktop.widgets.fields import drop_down
from pfscm_desktop.widgets.formatting import counted, format_number
from pfscm_desktop.widgets.grid import commands
from pfscm_desktop.widgets.grid.grid import GridWidget
from pfscm_desktop.widgets.grid.heading import ColumnHeading
from pfscm_desktop.widgets.grid.model import CellModel, Entries
from pfscm_desktop.widgets.layouts import hbox, page_action, vbox
from pfscm_engine import Keep, Network, Plan, Problem
from pfscm_engine.facade.plans import CountedStock, Sentences, Stocktake, build_model
from pfscm_engine.facade.tables import Blank, Column, EditError, Number, Text

SAVED_PLAN = "A saved plan…"

_PLANNED, _COUNTED = 2, 3
_MOST_LINES = 4
_HEADINGS = [
    ColumnHeading(Column("Site", Text(), "Where the stock is."), editable=False),
    ColumnHeading(Column("Item", Text(), "A product or a material."), editable=False),
    ColumnHeading(Column("In the plan", Number(), "What the plan expected.", "t", Blank.NOT_SET), editable=False),
    ColumnHeading(Column("Counted", Number(), "What was found. A blank keeps the plan's.", "t", Blank.NOT_SET)),
]


class CountModel(CellModel):
    """One row for each store, with a column to type its count in."""

    def __init__(self, network: Network) -> None:
        super().__init__()
        self._stocktake, self.frozen = Stocktake(build_model(network)), 2
        rows = [[*names, None, None] for names in self._stocktake.names.values()]
        self.show_cells(_HEADINGS, np.array(rows, dtype=object).reshape(-1, len(_HEADINGS)))

    @property
    def counts(self) -> CountedStock:
        return [(site, item, tons) for site, item, _, tons in self.cells.tolist() if tons is not None]

    def show_counts(self, counts: CountedStock) -> None:
        self._fill(_COUNTED, counts)

    def show_plan(self, plan: Plan | None, month: int) -> None:
        self._fill(_PLANNED, self._stocktake.in_plan(plan, month) if plan else ())

    def store(self, label: str, entries: Entries) -> None:  # noqa: ARG002
        cells = self.cells.copy()
        for (source, column), tons in entries.items():
            if tons is not None and (fault := self._stocktake.fault(cells[source, 0], cells[source, 1], tons)):
                raise EditError(fault[1])
            cells[source, column] = tons
        self.show_cells(_HEADINGS, cells)

    def _fill(self, column: int, stock: CountedStock) -> None:
        cells, tons = self.cells.copy(), {(site, item): amount for site, item, amount in stock}
        cells[:, column] = [tons.get((site, item)) for site, item in cells[:, :2].tolist()]
        self.show_cells(_HEADINGS, cells)


@dataclass(frozen=True)
class MonthsDone:
    """The planner's answers. `source` is a plan of this window's, or a saved plan's file."""

    source: Plan | Path
    title: str
    through: int
    counts: CountedStock

    def keep(self, network: Network) -> Keep:
        """Reads the saved plan, if it is one, so call it on a worker."""
        if not isinstance(self.source, Path):
            return Keep(self.source, self.through, self.counts)
        from pfscm_engine.facade.results import read_plan_to_keep  # Would slow the launch.

        return Keep(read_plan_to_keep(self.source, network), self.through, self.counts)


class MonthsDoneDialog(FormDialog):
    chosen = Signal(MonthsDone)

    def __init__(self, context: AppContext, title: str, verb: str, months: tuple[str, ...]) -> None:
        super().__init__(context.window, title, verb)
        self._context, workspace = context, context.workspace
        self._network, self._runs = workspace.network, workspace.history.runs[::-1]
        self._folder = workspace.source.path.parent if workspace.source else context.recent.folder
        self._answers: MonthsDone | None = None
        self._is_closed = False
        captions = (f"{run.title}: {Sentences(run.plan, format_number).aim}" for run in self._runs)
        self.source = drop_down("Plan that was carried out", [*captions, SAVED_PLAN], 30)
        # A scenario's plan foresaw its trouble, and built stock for it that the real months did not.
        of_base = [at for at, run in enumerate(self._runs) if run.plan.run.scenario is None]
        on_view = [at for at in of_base if self._runs[at].plan is workspace.plan]
        self.source.setCurrentIndex([*on_view, *of_base, len(self._runs)][0])
        self.through = drop_down("Done through", months)
        self.form.addRow("&Plan that was carried out", self.source)
        self.form.addRow("Done &through", self.through)

        self.stock = GridWidget(CountModel(self._network))
        self.stock.view.setAccessibleName("Counted stock")
        self.stock.setMinimumHeight(190)
        self.stock.view.go_to(0, _COUNTED)
        self.import_button, self._stock_heading = (
            QPushButton("&Import…", autoDefault=False),
            theme.label(role="heading"),
        )
        self.import_button.setToolTip("A workbook or CSV file with the columns Site, Item and Tons")
        self.import_note = theme.label(role="muted", wrap=True)
        self.body.insertWidget(1, self._stock_panel(), 1)
        self.setMinimumWidth(560)

        if keep := workspace.keep:
            self.through.setCurrentIndex(min(int(keep.through), self.through.count()) - 1)
            self.stock.model.show_counts(keep.counted)
        self.import_button.clicked.connect(self._choose_count)
        self.stock.model.refused.connect(self.show_error)
        self.stock.model.updated.connect(lambda: self.show_error(""))
        self.source.currentIndexChanged.connect(self._show_plan)
        self.through.currentIndexChanged.connect(self._show_plan)
        if keep and keep.counted:
            self.through.currentIndexChanged.connect(self._forget_earlier_count)
        self.accepted.connect(lambda: self.chosen.emit(self._answers))
        self._show_plan()
        self.through.setFocus()

    def apply(self) -> None:
        self.show_error("")
        self.stock.view.editors.finish()
        if refusal := self.error_label.text():
            raise EditError(refusal)
        if self.through.currentIndex() < 0:
            raise EditError("This network has one month, so nothing would be left to plan. Add months first.")
        through, counts, position = self.through.currentIndex() + 1, self.stock.model.counts, self.source.currentIndex()
        if position < len(self._runs):
            self._answers = MonthsDone(self._runs[position].plan, self._runs[position].title, through, counts)
        elif path := dialogs.file_to_open(self._context.window, "Open the plan that was carried out", self._folder):
            self._answers = MonthsDone(path, path.name, through, counts)
        else:
            raise EditError("Choose the workbook of the plan that was carried out, or a run from the list.")

    def done(self, result: int) -> None:
        self._is_closed = True  # A worker may outlive the dialog.
        super().done(result)

    def _stock_panel(self) -> QWidget:
        panel, grid = QWidget(), self.stock
        search = theme.named(QLineEdit(placeholderText="Filter by name", clearButtonEnabled=True), "Filter")
        search.setMaximumWidth(150)
        search.textChanged.connect(lambda text: grid.model.arrange(text, grid.model.sorted_by))
        heading = hbox((self._stock_heading, 1), search, self.import_button)
        vbox(heading, (grid, 1), self.import_note, parent=panel)
        self.import_note.setText("Type or import what was counted. Where Counted is blank, the plan's stock stands.")
        keys = QKeySequence.StandardKey
        edits: dict[QKeySequence.StandardKey, Callable[[], object]] = {
            keys.Copy: grid.copy,
            keys.Paste: grid.paste,
            keys.Delete: lambda: commands.fill(grid.model, grid.view.blocks(), None, "Clear"),
        }
        for key, edit in edits.items():
            page_action(grid, key.name, key).triggered.connect(lambda _checked=False, edit=edit: self._try(edit))
        return panel

    def _try(self, edit: Callable[[], object]) -> None:
        try:
            edit()
        except EditError as error:
            self.show_error(str(error))

    def _show_plan(self) -> None:
        position = self.source.currentIndex()
        plan = self._runs[position].plan if position < len(self._runs) else None
        self._stock_heading.setText(f"Counted stock at the end of {self.through.currentText()}")
        self.stock.model.show_plan(plan, self.through.currentIndex())

    def _forget_earlier_count(self) -> None:
        """The count that the dialog opened with is about the month that it opened with."""
        self.through.currentIndexChanged.disconnect(self._forget_earlier_count)
        self.stock.model.show_counts(())

    def _choose_count(self) -> None:
        if not (path := dialogs.file_to_open(self, "Open the counted stock", self._folder, or_text=True)):
            return
        network = self._network

        def read(_task: object) -> tuple[CountedStock, list[Problem]]:
            from pfscm_engine.facade.results import read_counted_stock  # Would slow the launch.

            return read_counted_stock(path, network)

        def on_read(found: tuple[CountedStock, list[Problem]]) -> None:
            if not self._is_closed:
                self.stock.model.show_counts(found[0])
                lines = [f"Imported {counted(len(found[0]), 'count')} from {path.name}.", *map(str, found[1])]
                self.import_note.setText("\n".join(lines[:_MOST_LINES]))
                self.confirm.setEnabled(True)

        def on_failed(error: Exception) -> None:
            if not self._is_closed:
                self.show_error("\n".join([f"{path.name} was not imported.", *str(error).splitlines()][:_MOST_LINES]))
                self.confirm.setEnabled(True)

        self.confirm.setEnabled(False)
        self._context.jobs.start(read, on_read, on_failed)
