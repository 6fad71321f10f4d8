"""Asks which plan's months to keep, and through which month."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from pfscm_desktop.editing.workspace import Workspace
from pfscm_desktop.pages.network.dialogs.form import FormDialog
from pfscm_desktop.pages.scenarios.fields import drop_down
from pfscm_desktop.tables.number_format import format_number
from pfscm_engine.data.edits.refusal import EditError
from pfscm_engine.reports.sentences import Sentences

SAVED_PLAN = "A saved plan…"


class ReplanDialog(FormDialog):
    chosen = Signal(object, int)
    """A past run, or None for a plan that is still to be picked from the files, and how many months to keep."""

    def __init__(self, parent: QWidget, workspace: Workspace) -> None:
        super().__init__(parent, "Re-plan mid-year", "Re-plan")
        self._runs = workspace.history.runs[::-1]
        captions = (
            f"{run.title}: {Sentences(run.plan, format_number).money(run.plan.total_cost)}" for run in self._runs
        )
        self.source = drop_down("Plan to keep", [*captions, SAVED_PLAN], 30)
        self.source.setCurrentIndex(next((at for at, run in enumerate(self._runs) if run.plan is workspace.plan), 0))
        self.through = drop_down("Keep through", workspace.network.months[:-1])
        if workspace.keep:
            self.through.setCurrentIndex(min(int(workspace.keep.through), self.through.count()) - 1)
        self.form.addRow("&Plan to keep", self.source)
        self.form.addRow("Keep &through", self.through)
        self.explain(
            "Those months stay exactly as in that plan, even where the network now disagrees with them. The rest is "
            "planned from the stock that they leave, by the method on the Run page.",
            "muted",
        )
        self.through.setFocus()
        self.accepted.connect(self._announce)

    def apply(self) -> None:
        if self.through.currentIndex() < 0:
            raise EditError("This network has one month, so nothing would be left to plan. Add months first.")

    def _announce(self) -> None:
        position = self.source.currentIndex()
        self.chosen.emit(self._runs[position] if position < len(self._runs) else None, self.through.currentIndex() + 1)
