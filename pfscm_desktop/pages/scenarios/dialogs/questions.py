"""The ready questions. Each makes a scenario, and asks for it to be compared."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QLineEdit, QWidget

from pfscm_desktop.editing.document import Document
from pfscm_desktop.pages.scenarios.dialogs.previewing import PreviewDialog
from pfscm_desktop.pages.scenarios.fields import MonthRange, ValueFields, name_box, refill, typed_number
from pfscm_engine import Change, InputError, Network, Scenario
from pfscm_engine.data.edits.refusal import EditError
from pfscm_engine.data.parsing.names import clean_name
from pfscm_engine.data.scenarios import levers, questions
from pfscm_engine.data.scenarios.change import changes_of
from pfscm_engine.data.scenarios.managing import add_scenario, unused_name

_LONGEST_CAPTION = 44


class QuestionDialog(PreviewDialog):
    """Subclasses add their fields, call `finish_form`, and implement `scenario`."""

    asked = Signal(str)

    def __init__(self, parent: QWidget, document: Document, title: str) -> None:
        super().__init__(parent, title, "Add and compare")
        self.document = document
        self.name = QLineEdit()
        on_view = document.scenario or ""
        on_view = on_view if len(on_view) <= _LONGEST_CAPTION else f"{on_view[:_LONGEST_CAPTION]}…"
        self.on_top = QCheckBox(f'On top of "{on_view.replace("&", "&&")}"')

    def scenario(self) -> Scenario:
        raise NotImplementedError

    def finish_form(self) -> None:
        self.form.addRow("Scenario &name", self.name)
        self.form.addRow("", self.on_top)
        self.form.setRowVisible(self.on_top, self.document.scenario is not None)
        self.on_top.toggled.connect(self.preview)
        self.preview()

    def changes(self) -> Sequence[Change]:
        return self.scenario().changes

    def under(self) -> Network:
        return self.document.network if self.on_top.isChecked() else self.document.base

    def preview(self) -> None:
        super().preview()
        self.name.setPlaceholderText("")
        with suppress(EditError, InputError):
            lead = f"{self.document.scenario}; " if self.on_top.isChecked() else ""
            self.name.setPlaceholderText(unused_name(self.document.base, lead + self.scenario().name))

    def apply(self) -> None:
        base, changes = self.document.base, self.checked_changes()
        if self.on_top.isChecked() and self.document.scenario:
            changes = [*changes_of(base, self.document.scenario), *changes]
        name = clean_name(self.name.text()) or self.name.placeholderText()
        self.document.apply_to_base("New scenario", add_scenario(base, name, changes), name)
        self.asked.emit(name)


class SiteDown(QuestionDialog):
    def __init__(self, parent: QWidget, document: Document) -> None:
        super().__init__(parent, document, "A site is down")
        self.site = name_box("Site", list(questions.sites_with_capacity(document.base)))
        self.months = MonthRange(document.base.months)
        self.form.addRow("&Site", self.site)
        self.form.addRow("&Months", self.months)
        self.explain("A plant makes nothing, or a mine or supplier sells nothing. Warehouses stay in use.", "muted")
        self.site.currentTextChanged.connect(self.preview)
        self.months.changed.connect(self.preview)
        self.finish_form()

    def scenario(self) -> Scenario:
        return questions.site_down(self.document.base, self.site.currentText(), self.months.months)


class ValueMoves(QuestionDialog):
    def __init__(self, title: str, kinds: Sequence[levers.Lever], parent: QWidget, document: Document) -> None:
        super().__init__(parent, document, title)
        self.fields = ValueFields(self.form, kinds, document.base)
        self.percent = QLineEdit(placeholderText="10 for a tenth more, -25 for a quarter less")
        self.form.addRow("&Change (%)", self.percent)
        self.fields.changed.connect(self.preview)
        self.percent.textChanged.connect(self.preview)
        self.finish_form()

    def scenario(self) -> Scenario:
        percent = typed_number(self.percent, "Type a percentage, such as 10 or -25.")
        return questions.moved_by(self.document.base, self.fields.cells(), percent)


class LaneCloses(QuestionDialog):
    def __init__(self, parent: QWidget, document: Document) -> None:
        super().__init__(parent, document, "A lane closes")
        self.start, self.end = name_box("From", questions.lane_starts(document.base)), name_box("To")
        self.form.addRow("&From", self.start)
        self.form.addRow("&To", self.end)
        self.explain("Nothing is carried that way in any month.", "muted")
        self.start.currentTextChanged.connect(self._offer_ends)
        self.end.currentTextChanged.connect(self.preview)
        self.finish_form()
        self._offer_ends()

    def scenario(self) -> Scenario:
        return questions.lane_closed(self.document.base, self.start.currentText(), self.end.currentText())

    def _offer_ends(self) -> None:
        refill(self.end, questions.lane_ends(self.document.base, self.start.currentText()))
        self.preview()


class RecyclingStops(QuestionDialog):
    def __init__(self, parent: QWidget, document: Document) -> None:
        super().__init__(parent, document, "Recycling stops")
        self.explain(
            "Every recyclable share becomes 0: no leachate is collected, and no phosphate is recovered or counted in "
            "PUE. The centre's opening stock can still be used."
        )
        self.finish_form()

    def scenario(self) -> Scenario:
        return questions.recycling_stops(self.document.base)


QUESTIONS: dict[str, Callable[[QWidget, Document], QuestionDialog]] = {
    "A &site is down…": SiteDown,
    "&Capacity moves by a percentage…": partial(ValueMoves, "Capacity moves", levers.CAPACITIES),
    "&Demand moves by a percentage…": partial(ValueMoves, "Demand moves", levers.DEMANDS),
    "A &price moves by a percentage…": partial(ValueMoves, "A price moves", levers.PRICES),
    "A &lane closes…": LaneCloses,
    "&Recycling stops…": RecyclingStops,
}
