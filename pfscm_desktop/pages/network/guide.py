"""A step-by-step guide from an empty network to its first plan."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QButtonGroup, QFrame, QPushButton, QToolButton

from pfscm_desktop.document.document import Document
from pfscm_desktop.widgets import theme
from pfscm_desktop.widgets.layouts import hbox, vbox
from pfscm_engine import Problem
from pfscm_engine.facade.tables import GUIDED_SHEETS, Step, confirm_freight, first_steps, needs_guide


class SetupGuide(QFrame):
    sheet_chosen = Signal(str)
    problem_chosen = Signal(Problem)
    run_requested = Signal()

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._sheet = ""
        self._next: Step | None = None
        self.active = False
        self.steps = {sheet: QToolButton() for sheet in GUIDED_SHEETS}
        self.advice = theme.label(wrap=True)
        self.button, self.skip = theme.primary_button(), QPushButton("Skip")
        self.advice.setMinimumHeight(self.fontMetrics().height() + 14)  # With or without a button, the grid stays put.
        self._close = theme.icon_button("close", "Hide this guide")
        self._skipped: set[str] = set()
        self._group = QButtonGroup(self)
        theme.set_role(self, "info-note")
        top = hbox(theme.label("Your first plan", "heading"), spacing=0)
        top.addSpacing(10)
        for number, step in enumerate(self.steps.values()):
            step.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
            step.setMinimumWidth(30)
            self._group.addButton(step, number)
            top.addWidget(step)
        top.addStretch()
        top.addWidget(self._close)
        bottom = hbox((self.advice, 1), self.button, self.skip)
        vbox(top, bottom, parent=self, margins=(12, 4, 6, 6), spacing=2)
        self._group.idClicked.connect(self._choose_step)
        self._close.clicked.connect(self._stop)
        self.button.clicked.connect(self._advance)
        self.skip.clicked.connect(self._skip)

    def start(self) -> None:
        """Shows the guide if the network just opened lacks a sheet that every plan needs."""
        self.active = needs_guide(self._document.network)
        self._skipped.clear()
        self.setVisible(self.active)
        self.refresh()

    @property
    def next_sheet(self) -> str | None:
        return self._next.sheet if self.active and self._next else None

    def refresh(self, sheet: str | None = None) -> None:
        """Updates the steps and the advice. `sheet` is the one now on screen."""
        self._sheet = sheet or self._sheet
        if not self.active:
            return
        steps = first_steps(self._document.network, self._document.errors)
        waiting = [step for step in steps if not step.done and not (step.skippable and step.sheet in self._skipped)]
        self._next = waiting[0] if waiting else None
        self.skip.setVisible(bool(self._next and self._next.skippable and self._next.sheet == self._sheet))
        for name, button in self.steps.items():
            button.setVisible(any(step.sheet == name for step in steps))
        for number, step in enumerate(steps, start=1):
            button = self.steps[step.sheet]
            button.setText(f"{number}. {step.title}")
            button.setAccessibleDescription("Done" if step.done else "To do")
            look = (
                ("good", "good") if step.done else ("right", "accent") if step is self._next else ("table", "disabled")
            )
            theme.set_icon(button, *look)
        advice, action = self._prompt()
        self.advice.setText(advice)
        self.button.setText(action)
        self.button.setVisible(bool(action))

    def _prompt(self) -> tuple[str, str]:
        step = self._next
        if step is None:
            if errors := self._document.errors:
                return f"Nearly there. {errors[0]}", "Show me"
            more = (
                "stock, lines and contracts" if self._document.network.is_for_orders else "recycling, stock and limits"
            )
            return f"The network is ready. Run it, or add {more} first.", "Run the plan"
        if step.error:
            return f"Finish {step.sheet}. {step.error.message}", "Show me"
        advice = step.gap if step.started else f"{step.advice} {step.gap}".strip()
        if step.sheet != self._sheet:
            return f"Next: {advice}", f"Go to {step.sheet}"
        if step.sheet == "Settings":
            return advice, "Confirm these rates"
        return advice, step.remedy.title if step.remedy else ""

    def _advance(self) -> None:
        self._document.commit_typing()
        self.refresh()
        step, errors = self._next, self._document.errors
        if problem := step.error if step else next(iter(errors), None):
            self.problem_chosen.emit(problem)
        elif step is None:
            self._stop()
            self.run_requested.emit()
        else:
            if step.sheet == self._sheet and step.remedy:
                self._document.apply(step.remedy.title, step.remedy.edit(self._document.network))
            elif step.sheet == self._sheet == "Settings":
                self._document.apply("Confirm the freight rates", confirm_freight(self._document.network))
            self.sheet_chosen.emit(step.sheet)

    def _skip(self) -> None:
        self._skipped.add(self._sheet)
        self.refresh()
        self.sheet_chosen.emit(self.next_sheet or self._sheet)

    def _choose_step(self, number: int) -> None:
        self.sheet_chosen.emit(GUIDED_SHEETS[number])

    def _stop(self) -> None:
        self.active = False
        self.hide()
