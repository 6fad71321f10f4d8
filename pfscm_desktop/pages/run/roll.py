"""Carries out Roll forward: opens next month's network, and plans it from what is left of the old plan."""

import re
from functools import partial

from PySide6.QtCore import Signal

from pfscm_desktop.context import AppContext, Controller
from pfscm_desktop.pages.run.controller import RunController
from pfscm_desktop.pages.run.months_done import MonthsDone, MonthsDoneDialog
from pfscm_desktop.widgets import dialogs
from pfscm_desktop.widgets.fields import NumberField
from pfscm_desktop.widgets.formatting import counted, format_number
from pfscm_engine import Network
from pfscm_engine.facade.plans import Roll, roll
from pfscm_engine.facade.tables import MOST_MONTHS, reviewed

CARRY, LEAVE = "Carry them forward", "Leave them out"
_MOST_ASKED = 8
_NOT_IN_FILE_NAMES = re.compile(r'[\\/:*?"<>|]')


class RollDialog(MonthsDoneDialog):
    def __init__(self, context: AppContext) -> None:
        super().__init__(context, "Roll forward", "Roll forward", context.workspace.network.months)
        self.added = NumberField("Months to add", 0, MOST_MONTHS)
        self.form.addRow("Months to &add", self.added)
        self.explain(
            "Those months go, and the plan's stock and loads under way open the next. Added months copy a year before, "
            "or else the last month. The result opens as a new network, and this workbook stays as it is.",
            "muted",
        )
        self.through.currentIndexChanged.connect(self._add_as_many)
        self._add_as_many()

    def _add_as_many(self) -> None:
        self.added.setValue(self.through.currentIndex() + 1)


class RollController(Controller):
    rolled = Signal(Network, str, object)
    """Emitted with a network to open in place of this one, its name, and what to call once it is open."""

    def __init__(self, context: AppContext, run_controller: RunController) -> None:
        super().__init__(context)
        self._run_controller = run_controller
        self.action = context.action("Roll &forward…", self._ask, "Ctrl+Shift+F5")
        self.review_action = context.action("&Mark months as reviewed", self._mark_reviewed)
        self.action.setEnabled(False)
        run_controller.run_action.enabledChanged.connect(self.action.setEnabled)
        context.workspace.changed.connect(self._enable_review)
        context.workspace.replaced.connect(partial(context.messages.withdraw, "roll"))
        self._enable_review()

    def _ask(self) -> None:
        if self._run_controller.accepts_network():
            dialog = RollDialog(self._context)
            dialog.chosen.connect(lambda done: self._roll(done, int(dialog.added.value())))
            dialog.open()

    def _roll(self, done: MonthsDone, add: int) -> None:
        network = self._workspace.network

        def both_ways(_task: object) -> tuple[Roll, Roll]:
            keep = done.keep(network)
            plain = roll(network, keep, add)
            return plain, roll(network, keep, add, carry_forward=True) if plain.missed else plain

        self._context.messages.withdraw("roll")
        on_rolled = self._if_still_open(partial(self._open, network))
        self._context.start_job("Rolling forward…", both_ways, on_rolled, self._refuse)

    def _open(self, source: Network, rolls: tuple[Roll, Roll]) -> None:
        rolled, carried = rolls
        if self._workspace.network is not source:
            self._refuse("The network was edited meanwhile. Roll again.")
            return
        if rolled.missed:
            answer = self._ask_about_missed(rolled)
            if answer == dialogs.CANCEL:
                return
            rolled = carried if answer == CARRY else rolled
        name = _NOT_IN_FILE_NAMES.sub("-", f"{source.text('Name') or 'Network'} from {rolled.network.months[0]}")
        self.rolled.emit(rolled.network, name, partial(self._plan, rolled))

    def _ask_about_missed(self, rolled: Roll) -> str:
        question = (
            f"{format_number(round(rolled.missed_tons, 1))} t of firm orders were missed. "
            f"Add them to the orders for {rolled.network.months[0]}?"
        )
        lines = list(map(str, rolled.missed[:_MOST_ASKED]))
        if more := len(rolled.missed[_MOST_ASKED:]):
            lines.append(f"And {counted(more, 'smaller one')}.")
        return dialogs.ask(self._context.window, question, "\n".join(lines), [CARRY, LEAVE])

    def _plan(self, rolled: Roll) -> None:
        missed = ["Firm orders that were missed:", *map(str, rolled.missed)] if rolled.missed else []
        lines = [*rolled.warnings, " ".join(rolled.notes), *missed]
        self._context.messages.post("roll", "warning" if rolled.warnings else "good", "\n".join(lines))
        self._run_controller.rolled_from = rolled.rest
        self._run_controller.quick_run()

    def _refuse(self, error: object) -> None:
        self._context.messages.post("roll", "error", f"Nothing was rolled forward. {error}")

    def _mark_reviewed(self) -> None:
        document = self._workspace.document
        document.commit_typing()
        document.apply_to_base("Mark months as reviewed", reviewed(document.base), document.scenario)

    def _enable_review(self) -> None:
        network = self._workspace.network
        self.review_action.setEnabled(reviewed(network).notes != network.notes)
