"""The dialogs of the ready questions."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QLineEdit, QSpinBox, QWidget

from pfscm_desktop.document.document import Document
from pfscm_desktop.pages.scenarios.dialogs import PreviewDialog
from pfscm_desktop.pages.scenarios.fields import MonthRange, ValueFields
from pfscm_desktop.widgets.fields import drop_down, name_box, refill, typed_number
from pfscm_desktop.widgets.formatting import format_number
from pfscm_engine import Change, InputError, Network, Scenario
from pfscm_engine.facade import scenarios
from pfscm_engine.facade.tables import MOST_MONTHS, EditError, clean_name

_LONGEST_CAPTION = 44
_EVERY_MODE = "(all)"


class QuestionDialog(PreviewDialog):
    """The base class of the ready questions. Each adds its fields, calls `finish_form` and implements `scenario`."""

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
            self.name.setPlaceholderText(scenarios.unused_name(self.document.base, lead + self.scenario().name))

    def apply(self) -> None:
        base, changes = self.document.base, self.checked_changes()
        if self.on_top.isChecked() and self.document.scenario:
            changes = [*scenarios.changes_of(base, self.document.scenario), *changes]
        name = clean_name(self.name.text()) or self.name.placeholderText()
        self.document.apply_to_base("New scenario", scenarios.add_scenario(base, name, changes), name)
        self.asked.emit(name)


class SiteDownDialog(QuestionDialog):
    def __init__(self, parent: QWidget, document: Document) -> None:
        super().__init__(parent, document, "A site is down")
        self.site = name_box("Site", list(scenarios.sites_with_capacity(document.base)))
        self.months = MonthRange(document.base.months)
        self.form.addRow("&Site", self.site)
        self.form.addRow("&Months", self.months)
        self.explain("A plant makes nothing, or a mine or supplier sells nothing. Warehouses stay in use.", "muted")
        self.site.currentTextChanged.connect(self.preview)
        self.months.changed.connect(self.preview)
        self.finish_form()

    def scenario(self) -> Scenario:
        return scenarios.site_down(self.document.base, self.site.currentText(), self.months.months)


class PercentChangeDialog(QuestionDialog):
    def __init__(self, title: str, kinds: Sequence[scenarios.Lever], parent: QWidget, document: Document) -> None:
        super().__init__(parent, document, title)
        self.fields = ValueFields(self.form, kinds, document.base)
        self.percent = QLineEdit(placeholderText="10 for a tenth more, -25 for a quarter less")
        self.form.addRow("&Change (%)", self.percent)
        self.fields.changed.connect(self.preview)
        self.percent.textChanged.connect(self.preview)
        self.finish_form()

    def scenario(self) -> Scenario:
        percent = typed_number(self.percent, "Type a percentage, such as 10 or -25.")
        return scenarios.moved_by(self.document.base, self.fields.cells(), percent)


class CloseLaneDialog(QuestionDialog):
    def __init__(self, parent: QWidget, document: Document) -> None:
        super().__init__(parent, document, "A lane closes")
        self.start, self.end = name_box("From", scenarios.lane_starts(document.base)), name_box("To")
        self.form.addRow("&From", self.start)
        self.form.addRow("&To", self.end)
        self.mode, self.months = drop_down("Mode"), MonthRange(document.base.months)
        self.form.addRow("Mo&de", self.mode)
        self.form.addRow("&Months", self.months)
        self.explain("Nothing leaves that way in those months. What has already left still arrives.", "muted")
        self.mode.currentIndexChanged.connect(self.preview)
        self.months.changed.connect(self.preview)
        self.start.currentTextChanged.connect(self._offer_ends)
        self.end.currentTextChanged.connect(self._offer_modes)
        self.finish_form()
        self._offer_ends()

    def scenario(self) -> Scenario:
        ends, mode = (self.start.currentText(), self.end.currentText()), self.mode.currentText()
        return scenarios.lane_closed(
            self.document.base, *ends, self.months.months, mode if self.mode.currentIndex() > 0 else None
        )

    def _offer_ends(self) -> None:
        refill(self.end, scenarios.lane_ends(self.document.base, self.start.currentText()))
        self._offer_modes()

    def _offer_modes(self) -> None:
        modes = scenarios.row_details(self.document.base, "Lanes", self.start.currentText(), self.end.currentText())
        refill(self.mode, [_EVERY_MODE, *modes])
        self.form.setRowVisible(self.mode, len(modes) > 1)
        self.preview()


class LineDownDialog(QuestionDialog):
    def __init__(self, parent: QWidget, document: Document) -> None:
        super().__init__(parent, document, "A line is down")
        self.plant, self.line = drop_down("Plant", scenarios.row_names(document.base, "Lines")[0]), drop_down("Line")
        self.months = MonthRange(document.base.months)
        self.form.addRow("&Plant", self.plant)
        self.form.addRow("&Line", self.line)
        self.form.addRow("&Months", self.months)
        self.explain("The line has no hours in those months. The plant's other lines go on.", "muted")
        self.plant.currentIndexChanged.connect(self._offer_lines)
        self.line.currentIndexChanged.connect(self.preview)
        self.months.changed.connect(self.preview)
        self.finish_form()
        self._offer_lines()

    def scenario(self) -> Scenario:
        plant, line = self.plant.currentText(), self.line.currentText()
        return scenarios.line_down(self.document.base, plant, line, self.months.months)

    def _offer_lines(self) -> None:
        refill(self.line, scenarios.row_names(self.document.base, "Lines", self.plant.currentText())[1])
        self.preview()


class LateVesselDialog(QuestionDialog):
    def __init__(self, parent: QWidget, document: Document) -> None:
        super().__init__(parent, document, "A vessel is late")
        self._arrivals: list[tuple[str, str, int]] = []
        self.arrival = drop_down("Arrival")
        self.delay = QSpinBox(minimum=1, maximum=MOST_MONTHS)
        self.form.addRow("&Arrival", self.arrival)
        self.form.addRow("&Months late", self.delay)
        self.explain(
            "Only what is in transit can be late. What would come after the last month never arrives.", "muted"
        )
        self.arrival.currentIndexChanged.connect(self.preview)
        self.delay.valueChanged.connect(self.preview)
        self._offer_arrivals()
        self.on_top.toggled.connect(self._offer_arrivals)
        self.finish_form()

    def scenario(self) -> Scenario:
        if not self._arrivals:
            raise EditError("Nothing is in transit. Add the vessel under its port, on the In transit tab.")
        return scenarios.late_vessel(self.under(), *self._arrivals[self.arrival.currentIndex()], self.delay.value())

    def preview(self) -> None:
        super().preview()
        if self._arrivals:
            months = self.under().months
            due = self._arrivals[self.arrival.currentIndex()][2] + self.delay.value()
            self.effect.setText(
                f"It arrives in {months[due]}." if due < len(months) else "It misses the plan's months."
            )

    def _offer_arrivals(self) -> None:
        """Lists those of the network that the question is put on, since a scenario may have moved some."""
        network = self.under()
        self._arrivals, table = scenarios.arrivals(network), network["In transit"]
        captions = [
            f"{format_number(table.monthly[table.index.matching(site, item)[0], month])} t of {item} "
            f"for {site} in {network.months[month]}"
            for site, item, month in self._arrivals
        ]
        refill(self.arrival, captions)


class StopRecyclingDialog(QuestionDialog):
    def __init__(self, parent: QWidget, document: Document) -> None:
        super().__init__(parent, document, "Recycling stops")
        self.explain(
            "Every recyclable share becomes 0: no leachate is collected, and no phosphate is recovered or counted in "
            "PUE. The centre's opening stock can still be used."
        )
        self.finish_form()

    def scenario(self) -> Scenario:
        return scenarios.recycling_stops(self.document.base)


QUESTIONS: dict[str, Callable[[QWidget, Document], QuestionDialog]] = {
    "A &site is down…": SiteDownDialog,
    "A l&ine is down…": LineDownDialog,
    "A &vessel is late…": LateVesselDialog,
    "&Capacity moves by a percentage…": partial(PercentChangeDialog, "Capacity moves", scenarios.CAPACITIES),
    "&Demand moves by a percentage…": partial(PercentChangeDialog, "Demand moves", scenarios.DEMANDS),
    "A &price moves by a percentage…": partial(PercentChangeDialog, "A price moves", scenarios.PRICES),
    "A &lane closes…": CloseLaneDialog,
    "&Recycling stops…": StopRecyclingDialog,
}
NEEDED_SHEETS: dict[object, str] = {
    LineDownDialog: "Lines",
    LateVesselDialog: "In transit",
    StopRecyclingDialog: "Recycling",
}
"""The questions that are offered only where a sheet has rows."""
