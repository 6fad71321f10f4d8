"""The table of a comparison's figures, with columns for the base, each scenario and its difference."""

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
from pfscm_engine.facade.plans import Measure
from pfscm_engine.facade.scenarios import (
    BASE_DELIVERIES,
    HEADLINES,
    NET_COST,
    NO_GAIN,
    TOTAL_COST,
    Comparison,
    Difference,
    Figure,
    Outcome,
    cost_of_base_deliveries,
    net_cost_note,
    remark_on,
)

NOT_REAL = "≈"

_NUMBER = Qt.ItemDataRole.UserRole
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter


def _row_title(figure: Figure) -> str:
    unit = "" if figure.is_shortage or figure.is_part else f" ({figure.unit})"
    return "    " * figure.is_part + figure.name + unit


class FigureTable(QTableWidget):
    outcome_chosen = Signal(int)
    """Emitted with an outcome's position on a double click in one of its columns."""

    def __init__(self) -> None:
        super().__init__()
        set_up_list_view(self, "Figures side by side")
        self._shown: Comparison | None = None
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

    def show_comparison(self, comparison: Comparison) -> None:
        self._shown = comparison
        self._fill()

    @property
    def legend(self) -> str:
        """Explains the mark on a small difference, and net cost, where the table has them."""
        if (comparison := self._shown) is None:
            return ""
        said = []
        if self.findItems(NOT_REAL, Qt.MatchFlag.MatchStartsWith):
            if any(comparison.difference(plan).has_decisions for _, plan in comparison.planned):
                said.append(
                    f"{NOT_REAL} marks a difference between the best plans found that lies within their proven gaps."
                )
            else:
                said.append(f"{NOT_REAL} marks no real difference: it is within the two plans' proven gaps.")
        if any(figure.name == NET_COST for figure in comparison.difference(comparison.base).shown):
            said.append(net_cost_note(comparison.base))
        return " ".join(said)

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
        comparison = self._shown
        base, outcomes = comparison.base, comparison.outcomes
        figures = comparison.difference(base).shown
        titles = [*map(_row_title, figures), f"Proven gap ({base.currency})"]
        has_base_deliveries = any(outcome.base_deliveries for outcome in outcomes)
        titles += [BASE_DELIVERIES] * has_base_deliveries
        self._titles = [comparison.base_name, *(title for each in outcomes for title in (each.name, "Difference"))]
        self.clear()
        self.setRowCount(len(titles))
        self.setColumnCount(len(self._titles))
        self.setVerticalHeaderLabels(titles)
        self._fill_plan(0, comparison.difference(base))
        if has_base_deliveries:
            self._put(len(titles) - 1, 0, format_number(base.total_cost, 0), base.total_cost, "text")
        for position, outcome in enumerate(outcomes):
            if outcome.plan:
                self._fill_plan(2 * position + 1, comparison.difference(outcome.plan))
                if has_base_deliveries:
                    self._fill_base_deliveries(2 * position + 1, comparison, outcome)
            else:
                self._put(0, 2 * position + 1, "no plan", None, "error", outcome.failure)
        self._fit_columns()

    def _fill_plan(self, column: int, difference: Difference) -> None:
        figures = difference.shown
        for row, figure in enumerate(figures):
            if figure.name != NET_COST:
                text = measure_text(figure.value, Measure("", decimals=int(figure.is_shortage))).replace("-", "−")
                colour = "error" if figure.is_shortage and figure.value else "text"
                self._put(row, column, text, figure.value, colour, bold=figure.name in HEADLINES)
            if column:
                self._fill_change(row, column + 1, difference, figure)
        gap, last, plan = difference.plan.gap_money, len(figures), difference.plan
        unknown = "not proven" if plan.gap is None else "not in money"
        self._put(last, column, unknown if gap is None else format_number(gap, 0), gap, "muted", plan.gap_sentence)
        if plan.broken_rules:
            self._put(last, column, "breaks rules", None, "error", "Do not use this plan.")

    def _fill_change(self, row: int, column: int, difference: Difference, figure: Figure) -> None:
        remark = remark_on(difference, figure)
        decimals = int(figure.is_shortage) if abs(figure.change) >= 0.1 or not figure.is_real else 3
        text = signed(figure.change, decimals)
        if remark == NO_GAIN:
            text, number = (NO_GAIN, None) if figure.name == NET_COST else (text, figure.change)
            self._put(row, column, text, number, "muted", "It is no gain where more is missing, or rules are broken.")
        elif remark and not round(figure.change, decimals):
            self._put(row, column, "–", figure.change, "muted", "No difference")
        elif remark:
            self._put(row, column, f"{NOT_REAL} {text}", figure.change, "muted", remark.capitalize())
        else:
            share = "" if figure.share is None else f"{signed(100 * figure.share, 3)}%"
            self._put(row, column, text, figure.change, "text", share, bold=figure.name in HEADLINES)

    def _fill_base_deliveries(self, column: int, comparison: Comparison, outcome: Outcome) -> None:
        row, same = self.rowCount() - 1, outcome.base_deliveries
        if (cost := cost_of_base_deliveries(comparison.base, outcome)) is not None:
            change = cost - comparison.base.total_cost
            doubt = same.doubt if same else comparison.difference(outcome.plan or comparison.base)[TOTAL_COST].doubt
            mark = f"{NOT_REAL} " * (abs(change) <= doubt)
            self._put(row, column, format_number(cost, 0), cost, "text")
            self._put(
                row, column + 1, mark + signed(change, 0) if round(change) else "–", change, "muted" if mark else "text"
            )
        elif same:
            self._put(row, column, "not all made", None, "muted", "No plan was found that makes them all.")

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
