"""Asks by what percentage to change the selected numbers."""

import math

from PySide6.QtWidgets import QCheckBox, QLineEdit, QWidget

from pfscm_desktop import theme
from pfscm_desktop.pages.network.dialogs.form import FormDialog
from pfscm_desktop.tables import commands
from pfscm_desktop.tables.cell_model import CellModel
from pfscm_desktop.tables.number_format import counted, decimal_mark, format_number
from pfscm_desktop.tables.selection import Block
from pfscm_engine.data.edits.cells import adjusted
from pfscm_engine.data.edits.refusal import EditError
from pfscm_engine.data.parsing.cells import parse_cell
from pfscm_engine.data.schema import Column, Number

_PERCENT = Column("Percentage", Number(-100), "")


class AdjustDialog(FormDialog):
    def __init__(self, parent: QWidget, model: CellModel, blocks: list[Block]) -> None:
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
        percent = parse_cell(self.percent.text().replace("%", ""), _PERCENT, decimal_mark())
        return percent if isinstance(percent, float) and percent >= -100 else None

    def _chosen(self) -> list[str]:
        return [field for field, box in self.fields.items() if box.isChecked()]

    def _preview(self) -> None:
        percent, lines = self._typed() or 0.0, []
        for field in self._chosen():
            total = math.fsum(self._numbers[field].values())
            change = f"goes from {format_number(total)} to {format_number(adjusted(total, percent))}"
            subject = field if len(self._numbers[field]) == 1 else f"The sum of {field}"
            lines.append(f"{subject} {change if percent else f'is {format_number(total)}'}.")
        self.effect.setText("\n".join(lines))
