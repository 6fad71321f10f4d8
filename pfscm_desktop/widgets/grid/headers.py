"""A grid's column titles with their units and sort buttons, and its row numbers."""

from PySide6.QtCore import QEvent, QPoint, QRect, QSize, Qt, Signal
from PySide6.QtGui import QFont, QFontMetrics, QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QHeaderView, QTableView

from pfscm_desktop.widgets import theme
from pfscm_desktop.widgets.grid.heading import unit_of
from pfscm_desktop.widgets.grid.model import CellModel
from pfscm_desktop.widgets.grid.painting import LEFT, PADDING, RIGHT, fitted, visible_columns, visible_rows
from pfscm_desktop.widgets.grid.selection import blocks_of, selected_columns

SORT_WIDTH = 14
_GRIP = 4


def title_font(font: QFont) -> QFont:
    bold = QFont(font)
    bold.setWeight(QFont.Weight.DemiBold)
    return bold


class ColumnHeader(QHeaderView):
    """Draws a title over its unit, or the months' quantity over their labels. A click selects, as in Excel."""

    sort_requested = Signal(int)

    def __init__(self, view: QTableView, model: CellModel) -> None:
        super().__init__(Qt.Orientation.Horizontal, view)
        self._view, self._model, self._hovered = view, model, -1
        self.setSectionsClickable(True)
        self.setMouseTracking(True)
        self.setMinimumSectionSize(28)

    def sizeHint(self) -> QSize:
        return QSize(0, 2 * self.fontMetrics().height() + 10)

    def sort_button(self, column: int) -> QRect:
        left, width = self.sectionViewportPosition(column), self.sectionSize(column)
        left += _GRIP if self._model.headings[column].numeric else width - SORT_WIDTH - _GRIP
        return QRect(left, self.height() // 2, SORT_WIDTH, self.height() // 2 - 2)

    def paintEvent(self, event: QPaintEvent) -> None:
        model, scheme, half = self._model, theme.colours(), self.height() // 2
        plain, bold = self._view.font(), title_font(self._view.font())
        selected = selected_columns(blocks_of(self._view))
        with QPainter(self.viewport()) as painter:

            def write(text: str, left: int, width: int, top: int, side: int, font: QFont, muted: bool = False) -> None:
                painter.setFont(font)
                painter.setPen(scheme.muted if muted else scheme.text)
                room = width - 2 * PADDING
                painter.drawText(left + PADDING, top, room, half - 2, side, fitted(text, QFontMetrics(font), room))

            painter.fillRect(event.rect(), scheme.window)
            painter.fillRect(0, self.height() - 1, self.width(), 1, scheme.outline)
            band = True
            for column, left, width in visible_columns(self._view, len(model.headings)):
                heading = model.headings[column]
                side, top = RIGHT if heading.numeric else LEFT, 0 if heading.month is None else half
                if column in selected:
                    painter.fillRect(left, top, width, self.height() - top - 1, scheme.hover)
                    painter.fillRect(left, self.height() - 2, width, 2, scheme.accent)
                painter.fillRect(left + width - 1, top, 1, self.height() - top - 1, scheme.border)
                if heading.month is None:
                    write(heading.title, left, width, 3, side, bold)
                    write(unit_of(heading.column, model.currency), left, width, half, side, plain, muted=True)
                else:
                    write(heading.title, left, width, half, side, plain)
                if heading.month is not None and band:
                    write(f"{heading.column.title} by month", left, self.width() - left, 3, LEFT, bold)
                    band = False
                self._paint_sort_button(painter, column)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if not self._sorts(event):
            super().mousePressEvent(event)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if not self._sorts(event):
            super().mouseDoubleClickEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        self._hover(self.logicalIndexAt(event.position().toPoint()))
        super().mouseMoveEvent(event)

    def leaveEvent(self, event: QEvent) -> None:
        self._hover(-1)
        super().leaveEvent(event)

    def _hover(self, column: int) -> None:
        if column != self._hovered:
            self._hovered = column
            self.viewport().update()

    def _sorts(self, event: QMouseEvent) -> bool:
        point: QPoint = event.position().toPoint()
        column = self.logicalIndexAt(point)
        hit = event.button() is Qt.MouseButton.LeftButton and column >= 0 and self.sort_button(column).contains(point)
        if hit:
            self.sort_requested.emit(column)
        return hit

    def _paint_sort_button(self, painter: QPainter, column: int) -> None:
        sorted_column, descending = self._model.sorted_by or (-1, False)
        if column in (sorted_column, self._hovered):
            button, on = self.sort_button(column), column == sorted_column
            painter.fillRect(button, theme.colours().selection if on else theme.colours().hover)
            arrow = theme.icon("down" if on and descending else "up", "accent" if on else "muted")
            arrow.paint(painter, button.adjusted(1, 0, -1, 0))


class RowHeader(QHeaderView):
    def __init__(self, view: QTableView, model: CellModel) -> None:
        super().__init__(Qt.Orientation.Vertical, view)
        self._view, self._model = view, model
        self.setSectionsClickable(True)
        self.setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        self.setMinimumSectionSize(0)
        self.setDefaultSectionSize(self.fontMetrics().height() + 9)

    def sizeHint(self) -> QSize:
        digits = max(len(str(len(self._model.cells) + 1)), 2)
        return QSize(self.fontMetrics().horizontalAdvance("0" * digits) + 2 * PADDING + 2, 0)

    def paintEvent(self, event: QPaintEvent) -> None:
        model, scheme, height = self._model, theme.colours(), self.defaultSectionSize()
        selected = [block.rows for block in blocks_of(self._view)]
        with QPainter(self.viewport()) as painter:
            painter.fillRect(event.rect(), scheme.window)
            painter.fillRect(self.width() - 1, 0, 1, self.height(), scheme.border)
            painter.setPen(scheme.accent if model.filter_text else scheme.muted)
            for row in visible_rows(self._view, model.rowCount(), event.rect()):
                top = self.sectionViewportPosition(row)
                if any(row in rows for rows in selected):
                    painter.fillRect(0, top, self.width(), height, scheme.hover)
                    painter.fillRect(self.width() - 2, top, 2, height, scheme.accent)
                label = model.headerData(row, Qt.Orientation.Vertical) or ""
                painter.drawText(0, top, self.width() - PADDING, height, RIGHT, label)
