"""The table of a comparison's figures, with columns for the base, each scenario and its difference."""

from collections.abc import Sequence

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtGui import QColor, QKeyEvent, QKeySequence
from PySide6.QtWidgets import QAbstractItemView, QApplication, QTableWidget, QTableWidgetItem

from pfscm_desktop.widgets import theme
from pfscm_desktop.widgets.formatting import (
    as_pasted_text,
    format_exact,
    format_number,
    measure_text,
    signed,
    tab_separated,
)
from pfscm_desktop.widgets.layouts import set_up_list_view
from pfscm_engine import Plan
from pfscm_engine.facade.plans import COST_PARTS, Measure
from pfscm_engine.facade.scenarios import MISSING, NET_COST, NET_COST_NOTE, TOTAL_COST, Difference, Figure, Outcome

NOT_REAL = "≈"
LEGEND = f"{NOT_REAL} marks no real difference: it is within the two plans' proven gaps."

_HEADLINES = (TOTAL_COST, MISSING, NET_COST)
_NUMBER = Qt.ItemDataRole.UserRole
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter


class FigureTable(QTableWidget):
    outcome_chosen = Signal(int)
    """Emitted with an outcome's position on a double click in one of its columns."""

    def __init__(self) -> None:
        super().__init__()
        set_up_list_view(self, "Figures side by side")
        self._shown: tuple[str, Plan, Sequence[Outcome]] | None = None
        self._titles: list[str] = []
        self.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectItems)
        self.setWordWrap(False)
        self.verticalHeader().show()
        self.verticalHeader().setHighlightSections(False)
        self.verticalHeader().setMinimumSectionSize(1)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 7)
        self.verticalHeader().setStyleSheet("QHeaderView::section { padding: 0 6px; }")
        self.horizontalHeader().setStretchLastSection(False)
        self.horizontalHeader().setDefaultAlignment(_RIGHT)
        self.cellDoubleClicked.connect(self._choose)
        theme.on_change(self._fill)

    def show_outcomes(self, base_name: str, base: Plan, outcomes: Sequence[Outcome]) -> None:
        self._shown = (base_name, base, outcomes)
        self._fill()

    def whole_size(self) -> QSize:
        """Returns the size at which the table needs no scrolling."""
        across, down, frame = self.horizontalHeader(), self.verticalHeader(), 2 * self.frameWidth()
        return QSize(
            across.length() + down.sizeHint().width() + frame, down.length() + across.sizeHint().height() + frame
        )

    def copy_all(self) -> None:
        lines = [["", *map(as_pasted_text, self._titles)]]
        for row in range(self.rowCount()):
            cells = (self.item(row, column) for column in range(self.columnCount()))
            numbers = (cell.data(_NUMBER) if cell else None for cell in cells)
            title = self.model().headerData(row, Qt.Orientation.Vertical).strip()
            lines.append([title, *("" if number is None else format_exact(number) for number in numbers)])
        QApplication.clipboard().setText(tab_separated(lines))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Copy):
            self.copy_all()
        else:
            super().keyPressEvent(event)

    def _fill(self) -> None:
        if self._shown is None:
            return
        base_name, base, outcomes = self._shown
        figures = list(Difference(base, base).figures.values())
        self._titles = [base_name, *(title for outcome in outcomes for title in (outcome.name, "Difference"))]
        self.clear()
        self.setRowCount(len(figures) + 1)
        self.setColumnCount(len(self._titles))
        for row, figure in enumerate(figures):
            self.setVerticalHeaderItem(row, self._row_title(figure))
        self.setVerticalHeaderItem(len(figures), QTableWidgetItem(f"Proven gap ({base.currency})"))
        self._fill_plan(0, Difference(base, base))
        for position, outcome in enumerate(outcomes):
            if outcome.plan:
                self._fill_plan(2 * position + 1, Difference(base, outcome.plan))
            else:
                self._put(0, 2 * position + 1, "no plan", None, "error", outcome.failure)
        self._fit_columns()

    def _row_title(self, figure: Figure) -> QTableWidgetItem:
        unit = "" if figure.name == MISSING or figure.name in COST_PARTS else f" ({figure.unit})"
        item = QTableWidgetItem("    " * (figure.name in COST_PARTS) + figure.name + unit)
        item.setToolTip(theme.tooltip(NET_COST_NOTE if figure.name == NET_COST else ""))
        return item

    def _fill_plan(self, column: int, difference: Difference) -> None:
        for row, figure in enumerate(difference.figures.values()):
            decimals, is_bold = int(figure.name == MISSING), figure.name in _HEADLINES
            text = measure_text(figure.value, Measure("", decimals=decimals)).replace("-", "−")
            self._put(row, column, text, figure.value, "error" if decimals and figure.value else "text", bold=is_bold)
            if column:
                text = signed(figure.change, decimals if abs(figure.change) >= 0.1 or not figure.is_real else 3)
                if figure.is_real:
                    share = "" if figure.share is None else f"{signed(100 * figure.share, 3)}%"
                    self._put(row, column + 1, text, figure.change, "text", share, bold=is_bold)
                else:
                    self._put(row, column + 1, f"{NOT_REAL} {text}", figure.change, "muted", LEGEND)
        gap, last = difference.plan.gap_money, self.rowCount() - 1
        unknown = "not proven" if difference.plan.gap is None else "not in money"
        self._put(last, column, unknown if gap is None else format_number(gap, 0), gap, "muted")
        if difference.plan.broken_rules:
            self._put(last, column, "breaks rules", None, "error", "Do not use this plan.")

    def _put(
        self, row: int, column: int, text: str, number: float | None, colour: str, tip: str = "", *, bold: bool = False
    ) -> None:
        item, font = QTableWidgetItem(text), self.font()
        font.setBold(bold)
        item.setFont(font)
        item.setData(_NUMBER, None if number is None else float(number))
        item.setTextAlignment(_RIGHT)
        item.setForeground(QColor(getattr(theme.colours(), colour)))
        item.setToolTip(theme.tooltip(tip))
        self.setItem(row, column, item)

    def _fit_columns(self) -> None:
        """Sets the headers and widths. A long name goes on two lines, and is whole in its tooltip."""
        metrics = self.fontMetrics()
        widest = metrics.horizontalAdvance("0" * 19)
        for column, title in enumerate(self._titles):
            words, cut = title.split(" "), 1
            while cut < len(words) and metrics.horizontalAdvance(" ".join(words[: cut + 1])) <= widest:
                cut += 1
            lines = filter(None, (" ".join(words[:cut]), " ".join(words[cut:])))
            header = QTableWidgetItem(
                "\n".join(metrics.elidedText(x, Qt.TextElideMode.ElideMiddle, widest) for x in lines)
            )
            header.setToolTip(theme.tooltip(title))
            self.setHorizontalHeaderItem(column, header)
        self.resizeColumnsToContents()
        for column in range(self.columnCount()):
            self.setColumnWidth(column, self.columnWidth(column) + 10)

    def _choose(self, _row: int, column: int) -> None:
        if column:
            self.outcome_chosen.emit((column - 1) // 2)
