"""The dialogs of the editing commands."""

import math
from collections.abc import Callable, Sequence

from PySide6.QtGui import QTextCursor
from PySide6.QtWidgets import QCheckBox, QComboBox, QLineEdit, QPlainTextEdit, QPushButton, QSpinBox, QWidget

from pfscm_desktop.document.document import Document
from pfscm_desktop.widgets import theme
from pfscm_desktop.widgets.dialogs import FormDialog
from pfscm_desktop.widgets.formatting import counted, decimal_mark, format_number
from pfscm_desktop.widgets.grid import commands
from pfscm_desktop.widgets.grid.model import CellModel, natural_key
from pfscm_desktop.widgets.grid.selection import CellBlock
from pfscm_desktop.widgets.layouts import STRETCH, hbox
from pfscm_engine import Network
from pfscm_engine.facade import tables
from pfscm_engine.facade.tables import MOST_MONTHS, Column, EditError, Number, Removal

_PERCENT = Column("Percentage", Number(-100), "")
_YEAR = 12
_LISTED_NAMES = 5
_FULL_NAMES = {
    "SSP": "single superphosphate",
    "TSP": "triple superphosphate",
    "MAP": "monoammonium phosphate",
    "DAP": "diammonium phosphate",
}


class AdjustDialog(FormDialog):
    def __init__(self, parent: QWidget, model: CellModel, blocks: list[CellBlock]) -> None:
        self._numbers = commands.adjustable(model, blocks)
        if not self._numbers:
            raise EditError("Select the numbers to adjust first. Blanks and coordinates are never adjusted.")
        super().__init__(parent, "Adjust by %", "Adjust")
        self._model, self._blocks = model, blocks
        self.percent = QLineEdit(placeholderText="10 for a tenth more, -25 for a quarter less")
        self.effect = theme.label(role="muted", wrap=True)
        self.fields: dict[str, QCheckBox] = {}
        self.form.addRow("&Change (%)", self.percent)
        # With whole rows selected, "10% more" means the months, not the price beside them.
        monthly = next((heading.column.title for heading in model.headings if heading.month), None)
        whole_rows = all(len(block.columns) == len(model.headings) for block in blocks) and monthly in self._numbers
        for field, numbers in self._numbers.items():
            self.fields[field] = box = QCheckBox(f"{field}: {counted(len(numbers), 'number')}")
            box.setChecked(field == monthly or not whole_rows)
            box.toggled.connect(self._preview)
            self.form.addRow("" if len(self.fields) > 1 else "Apply to", box)
        self.form.addRow(self.effect)
        self.percent.textChanged.connect(self._preview)
        self.percent.setFocus()
        self._preview()

    def apply(self) -> None:
        percent = self._typed()
        if percent is None:
            raise EditError("Type a percentage of -100 or more, such as 10 or -25.")
        if not self._chosen():
            raise EditError("Tick what to adjust.")
        commands.adjust(self._model, self._blocks, percent, self._chosen())

    def _typed(self) -> float | None:
        percent = tables.parse_cell(self.percent.text().replace("%", ""), _PERCENT, decimal_mark())
        return percent if isinstance(percent, float) and percent >= -100 else None

    def _chosen(self) -> list[str]:
        return [field for field, box in self.fields.items() if box.isChecked()]

    def _preview(self) -> None:
        percent, lines = self._typed() or 0.0, []
        for field in self._chosen():
            total = math.fsum(self._numbers[field].values())
            change = f"goes from {format_number(total)} to {format_number(tables.adjusted(total, percent))}"
            subject = field if len(self._numbers[field]) == 1 else f"The sum of {field}"
            lines.append(f"{subject} {change if percent else f'is {format_number(total)}'}.")
        self.effect.setText("\n".join(lines))


class _MonthLabelsEdit(QPlainTextEdit):
    """A text box with one month label on each line. It also takes a row pasted from Excel."""

    def __init__(self, lines: int) -> None:
        super().__init__()
        self.setTabChangesFocus(True)
        self.setFixedHeight(lines * self.fontMetrics().lineSpacing() + 14)

    def labels(self) -> list[str]:
        return [
            label for line in self.toPlainText().replace("\t", "\n").splitlines() if (label := tables.clean_name(line))
        ]


class AddMonthsDialog(FormDialog):
    def __init__(self, parent: QWidget, document: Document, position: int) -> None:
        super().__init__(parent, "Add months", "Add")
        self._document = document
        months = document.network.months
        self.count = QSpinBox(minimum=1, maximum=max(MOST_MONTHS - len(months), 1))
        self.position, self.figures, self.labels = QComboBox(), QComboBox(), _MonthLabelsEdit(5)
        self.position.addItems([*(f"Before {label}" for label in months), "At the end"])
        self.position.setCurrentIndex(position)
        self.figures.addItem("The same as in the neighbouring month", 1)
        if len(months) >= _YEAR:
            self.figures.addItem("The same as a year before", _YEAR)
        self.figures.addItem("Blank", None)
        self.form.addRow("How &many", self.count)
        self.form.addRow("&Where", self.position)
        self.form.addRow("&Figures", self.figures)
        self.form.addRow("&Labels, one a line", self.labels)
        self.count.valueChanged.connect(self._suggest)
        self.position.currentIndexChanged.connect(self._suggest)
        self.count.setFocus()
        self._suggest()

    def apply(self) -> None:
        network, back, labels = self._document.network, self.figures.currentData(), self.labels.labels()
        if not labels:
            raise EditError("Type a label for each new month.")
        for month, label in enumerate(labels, start=self.position.currentIndex()):
            if back == _YEAR and month < _YEAR:
                raise EditError(f'"{label}" has no month a year before it. Choose other figures.')
            like = None if back is None or not network.months else max(month - back, 0)
            network = tables.insert_month(network, month, label, like)
        self._document.apply("Add months", network)

    def _suggest(self) -> None:
        months, position = self._document.network.months, self.position.currentIndex()
        labels: list[str] = []
        for _ in range(self.count.value()):
            previous = labels[-1] if labels else months[position - 1] if position else ""
            labels.append(tables.label_after(previous, [*months, *labels]))
        self.labels.setPlainText("\n".join(labels))


class RenameMonthsDialog(FormDialog):
    def __init__(self, parent: QWidget, document: Document, month: int) -> None:
        super().__init__(parent, "Rename months", "Rename")
        self._document = document
        self.labels = _MonthLabelsEdit(_YEAR)
        self.labels.setPlainText("\n".join(document.network.months))
        cursor = self.labels.textCursor()
        cursor.movePosition(cursor.MoveOperation.NextBlock, n=month)
        cursor.movePosition(cursor.MoveOperation.EndOfBlock, cursor.MoveMode.KeepAnchor)
        self.labels.setTextCursor(cursor)
        self.continue_button = QPushButton("&Continue from the first", autoDefault=False)
        self.continue_button.setToolTip(
            "Type Apr 2027 on the first line, and the rest become May 2027, Jun 2027 and so on."
        )
        row = hbox(self.continue_button, STRETCH)
        self.form.addRow("&Labels, one a line", self.labels)
        self.form.addRow("", row)
        self.explain("Only the labels change. The figures stay in their columns.", "muted")
        self.continue_button.clicked.connect(self._continue)
        self.labels.setFocus()

    def apply(self) -> None:
        self._document.apply("Rename months", tables.rename_months(self._document.network, self.labels.labels()))

    def _continue(self) -> None:
        for first in self.labels.labels()[:1]:
            self.labels.setPlainText("\n".join(tables.labels_from(first, len(self._document.network.months))))


def quoted(names: Sequence[str]) -> str:
    more = f" and {len(names) - _LISTED_NAMES} more" if len(names) > _LISTED_NAMES else ""
    return ", ".join(f'"{name}"' for name in names[:_LISTED_NAMES]) + more


class RemovalDialog(FormDialog):
    """Confirms a removal, and lists what goes with it. `remove` takes the distributor for stranded farms."""

    def __init__(
        self, parent: QWidget, document: Document, title: str, question: str, remove: Callable[[str | None], Removal]
    ) -> None:
        removal = remove(None)
        super().__init__(parent, title, title.split()[0])
        self._document, self._remove = document, remove
        self.new_distributor = QComboBox(self)
        self.explain(question, "heading")
        lines = [
            f"•  {counted(count, tables.row_noun(sheet))}"
            + (f", in {quoted(removal.scenarios)}" if sheet == "Scenarios" else "")
            for sheet, count in removal.also_removed.items()
        ]
        if lines:
            self.explain("\n".join(["These go too:", *lines]))
        if removal.stranded_farms:
            self.explain(f"That leaves {counted(removal.stranded_farms, 'farm')} with no distributor.")
            self.new_distributor.addItem("Nobody yet: I will choose for each farm")
            for name in sorted(tables.names_in(removal.network, ("Distributors", 0)), key=natural_key):
                self.new_distributor.addItem(name, name)
            self.form.addRow("&Served from now by", self.new_distributor)
        else:
            self.new_distributor.hide()
        self.explain("Undo brings everything back.", "muted")

    def apply(self) -> None:
        self._document.apply(self.windowTitle(), self._remove(self.new_distributor.currentData()).network)


class RenameDialog(FormDialog):
    def __init__(
        self, parent: QWidget, document: Document, noun: str, name: str, renamed: Callable[[str], Network]
    ) -> None:
        super().__init__(parent, f"Rename {noun}", "Rename")
        self._document, self._renamed = document, renamed
        self.name = QLineEdit(name)
        self.name.selectAll()
        self.form.addRow("&New name", self.name)
        self.explain("It changes in every table, and in the scenarios.", "muted")
        self.name.setFocus()

    def apply(self) -> None:
        self._document.apply(self.windowTitle(), self._renamed(tables.clean_name(self.name.text())))


class NotesDialog(FormDialog):
    """Edits the notes on the network or on a scenario. `noted` gives the base with a text as those notes."""

    def __init__(
        self, parent: QWidget, document: Document, title: str, text: str, noted: Callable[[str], Network]
    ) -> None:
        super().__init__(parent, title, "OK")
        self._document, self._noted = document, noted
        self.text = theme.named(QPlainTextEdit(tabChangesFocus=True), title)
        self.text.setPlainText(text)
        self.text.moveCursor(QTextCursor.MoveOperation.End)
        self.form.addRow(self.text)
        self.explain("Notes are saved with the workbook, and change no plan.", "muted")
        self.resize(640, 360)
        self.text.setFocus()

    def apply(self) -> None:
        self._document.apply_to_base("Edit notes", self._noted(self.text.toPlainText()), self._document.scenario)


class TypicalProductsDialog(FormDialog):
    def __init__(self, parent: QWidget, document: Document) -> None:
        super().__init__(parent, "Add typical fertilizers", "Add")
        self._document = document
        self.products = {name: QCheckBox(f"{name}, {full_name}") for name, full_name in _FULL_NAMES.items()}
        self.recipes = QCheckBox("Add their &recipes too")
        self.recipes.setChecked(True)
        self.explain("Which do you make?", "heading")
        for box in self.products.values():
            self.form.addRow(box)
        self.explain("Materials", "heading")
        self.form.addRow(self.recipes)
        self.explain(
            "The figures are from a published case study of Iran (Shokouhifar and others, 2023). "
            "Put in your own before you buy or ship by a plan.",
            "muted",
        )

    def apply(self) -> None:
        if not (names := [name for name, box in self.products.items() if box.isChecked()]):
            raise EditError("Tick the fertilizers that you make.")
        network = tables.with_typical_products(self._document.network, names, recipes=self.recipes.isChecked())
        self._document.apply("Add typical fertilizers", network)
