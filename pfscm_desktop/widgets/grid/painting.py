"""Paints a grid's cells in one pass.

A delegate would cross from Qt into Python about eight times for each cell, which shows as stutter when scrolling.
"""

from collections.abc import Sequence

from PySide6.QtCore import QPoint, QRect, Qt
from PySide6.QtGui import QColor, QFont, QFontMetrics, QPainter, QPen, QPolygon
from PySide6.QtWidgets import QTableView

from pfscm_desktop.widgets import theme
from pfscm_desktop.widgets.formatting import format_number, format_padded
from pfscm_desktop.widgets.grid.model import CellModel
from pfscm_desktop.widgets.grid.selection import CellBlock
from pfscm_engine.facade.tables import Severity

PADDING = 6
ARROW_WIDTH = 20
LEFT = int(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter) | int(Qt.TextFlag.TextSingleLine)
RIGHT = int(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter) | int(Qt.TextFlag.TextSingleLine)
_MARK = 7
_REMEMBERED_TEXTS = 20_000


def fitted(value: float | str, metrics: QFontMetrics, width: int, least_decimals: int = 0) -> str:
    """Fits a value to a width. Text is elided. A number loses decimals, then shows as ###: cut digits mislead."""
    if isinstance(value, str):
        return metrics.elidedText(value, Qt.TextElideMode.ElideRight, width)
    for text in (format_padded(value, least_decimals), format_number(value)):
        if metrics.horizontalAdvance(text) <= width:
            return text
    for decimals in range(8, -1, -1):
        if round(value, decimals) and metrics.horizontalAdvance(text := format_number(round(value, decimals))) <= width:
            return text
    return "###"


def visible_columns(view: QTableView, count: int) -> list[tuple[int, int, int]]:
    """Returns the index, left edge and width of each column on screen, cut off at the viewport's edge."""
    edge = view.viewport().width()
    spans = ((column, view.columnViewportPosition(column), view.columnWidth(column)) for column in range(count))
    return [(column, left, min(width, edge - left)) for column, left, width in spans if width and left < edge]


def visible_rows(view: QTableView, count: int, area: QRect) -> range:
    first, last = view.rowAt(area.top()), view.rowAt(area.bottom())
    return range(0) if first < 0 else range(first, count if last < 0 else min(last + 1, count))


class CellPainter:
    def __init__(self, view: QTableView, model: CellModel) -> None:
        self._view, self._model = view, model
        self._texts: dict[tuple[float | str, int, int], str] = {}

    def paint(self, area: QRect, blocks: Sequence[CellBlock], active: bool) -> None:
        """Paints the cells in `area`. Only the `active` grid shows its selection in colour."""
        view, model, scheme = self._view, self._model, theme.colours()
        columns = visible_columns(view, len(model.headings))
        rows = visible_rows(view, model.rowCount(), area)
        with QPainter(view.viewport()) as painter:
            painter.fillRect(area, scheme.surface)
            if not model.rows and (text := "No row matches the filter." if len(model.cells) else model.if_empty):
                painter.setPen(scheme.muted)
                painter.drawText(view.viewport().rect(), Qt.AlignmentFlag.AlignCenter, text)
            if not columns or not rows:
                return
            outlines = [self._outline(block, columns) for block in blocks]
            for outline in outlines:
                painter.fillRect(outline, scheme.selection if active else scheme.hover)
            height, top = view.rowHeight(rows.start), view.rowViewportPosition(rows.start)
            tops = dict(zip(rows, range(top, top + height * len(rows), height), strict=True))
            current = view.visualRect(view.currentIndex())
            if active:
                painter.fillRect(current, scheme.surface)
            self._paint_changes(painter, tops, columns, height)
            self._paint_marks(painter, tops, columns, height)
            self._paint_lines(painter, tops, columns, height)
            self._paint_values(painter, tops, columns, height)
            if current.isValid():
                self._paint_cursor(painter, current, outlines if active else None)

    def _outline(self, block: CellBlock, columns: Sequence[tuple[int, int, int]]) -> QRect:
        inside = [(left, left + width) for column, left, width in columns if column in block.columns]
        if not inside:
            return QRect()
        top = max(self._view.rowViewportPosition(block.rows[0]), -4)
        bottom = self._view.rowViewportPosition(block.rows[-1]) + self._view.rowHeight(block.rows[-1])
        bottom = min(bottom, self._view.viewport().height() + 4)
        return QRect(inside[0][0], top, inside[-1][1] - inside[0][0], bottom - top) if bottom > top else QRect()

    def _paint_lines(
        self, painter: QPainter, tops: dict[int, int], columns: Sequence[tuple[int, int, int]], height: int
    ) -> None:
        scheme = theme.colours()
        line, right = QColor(scheme.grid), columns[-1][1] + columns[-1][2]
        for top in tops.values():
            painter.fillRect(0, top + height - 1, right, 1, line)
        # The empty last row holds a sentence, which lines would cross.
        first, ruled = min(tops.values()), len(tops) - (len(self._model.rows) in tops)
        for column, left, width in columns:
            colour = QColor(scheme.outline) if column == self._model.frozen - 1 else line
            painter.fillRect(left + width - 1, first, 1, height * ruled, colour)

    def _paint_changes(
        self, painter: QPainter, tops: dict[int, int], columns: Sequence[tuple[int, int, int]], height: int
    ) -> None:
        """Tints the cells that a scenario changes, and gives each a bar at its edge."""
        model, scheme = self._model, theme.colours()
        for row, top in tops.items() if model.has_changes else ():
            for column, left, width in columns if row < len(model.rows) else ():
                if model.changed_from(model.rows[row], column) is not None:
                    painter.fillRect(left + 1, top + 1, width - 3, height - 3, scheme.info_fill)
                    painter.fillRect(left + 1, top + 1, 3, height - 3, scheme.info)

    def _paint_marks(
        self, painter: QPainter, tops: dict[int, int], columns: Sequence[tuple[int, int, int]], height: int
    ) -> None:
        """Marks an error with a triangle and a warning with a square, so that colour is not the only signal."""
        model, scheme = self._model, theme.colours()
        painter.setPen(Qt.PenStyle.NoPen)
        for row, top in tops.items() if model.marks else ():
            for column, left, width in columns:
                problem = model.marks.get((model.source(row), column))
                if problem is None:
                    continue
                error = problem.severity is Severity.ERROR
                painter.fillRect(
                    left + 1, top + 1, width - 3, height - 3, scheme.error_fill if error else scheme.warning_fill
                )
                if error:
                    painter.setBrush(QColor(scheme.error))
                    corners = [QPoint(left, top), QPoint(left + _MARK + 2, top), QPoint(left, top + _MARK + 2)]
                    painter.drawPolygon(QPolygon(corners))
                else:
                    painter.fillRect(left + 1, top + 1, _MARK - 2, _MARK - 2, scheme.warning)

    def _paint_values(
        self, painter: QPainter, tops: dict[int, int], columns: Sequence[tuple[int, int, int]], height: int
    ) -> None:
        model, metrics, scheme = self._model, self._view.fontMetrics(), theme.colours()
        if len(self._texts) > _REMEMBERED_TEXTS:
            self._texts.clear()
        placeholders: list[tuple[int, int, int, int, str]] = []
        sources = {top: model.rows[row] for row, top in tops.items() if row < len(model.rows)}
        for column, left, width in columns:
            heading, room = model.headings[column], width - 2 * PADDING
            side, decimals = RIGHT if heading.numeric else LEFT, model.decimals[column]
            painter.setPen(scheme.text if heading.editable or column < model.frozen else scheme.muted)
            for top, source in sources.items():
                value = model.cells[source, column]
                if model.varied and (varied := model.varied.get((source, column))):
                    self._paint_varied(painter, QRect(left + PADDING, top, room, height), varied.text)
                    continue
                if value is None:
                    if text := model.placeholder(source, column):
                        placeholders.append((left + PADDING, top, room, side, text))
                    continue
                shown = self._texts.get((value, room, decimals))
                if shown is None:
                    shown = self._texts[value, room, decimals] = fitted(value, metrics, room, decimals)
                painter.drawText(left + PADDING, top, room, height, side, shown)
        if len(model.rows) in tops:
            cursor = self._view.currentIndex()
            left = PADDING + (self._view.visualRect(cursor).right() + 2 if cursor.row() == len(model.rows) else 0)
            room = self._view.viewport().width() - left
            placeholders.append((left, tops[len(model.rows)], room, LEFT, model.new_row_hint))
        italic = QFont(self._view.font())
        italic.setItalic(True)
        painter.setFont(italic)
        painter.setPen(scheme.muted)
        for left, top, room, side, text in placeholders:
            painter.drawText(left, top, room + 1, height, side, fitted(text, metrics, room))

    def _paint_varied(self, painter: QPainter, area: QRect, text: str) -> None:
        """Shows the range of a cell's months behind a calendar, so that colour is not the only signal."""
        size = ARROW_WIDTH - PADDING
        theme.icon("months", "accent").paint(painter, area.left(), area.center().y() - size // 2 + 1, size, size)
        metrics, pen = self._view.fontMetrics(), painter.pen()
        # A range that is cut short would mislead.
        fits = metrics.horizontalAdvance(text) <= area.width() - size
        painter.setPen(theme.colours().accent)
        painter.drawText(area, RIGHT, text if fits else fitted("varies", metrics, area.width() - size))
        painter.setPen(pen)

    def _paint_cursor(self, painter: QPainter, cell: QRect, outlines: Sequence[QRect] | None) -> None:
        scheme, index = theme.colours(), self._view.currentIndex()
        colour = QColor(scheme.outline if outlines is None else scheme.accent)
        painter.setBrush(Qt.BrushStyle.NoBrush)
        painter.setPen(colour)
        for outline in filter(QRect.isValid, outlines or ()):
            painter.drawRect(outline.adjusted(0, 0, -1, -1))
        painter.setPen(QPen(colour, 2, j=Qt.PenJoinStyle.MiterJoin))
        painter.drawRect(cell.adjusted(1, 1, -1, -1))
        if outlines is not None and self._model.choices(index.column()) is not None:
            button = QRect(cell.right() - ARROW_WIDTH, cell.top() + 2, ARROW_WIDTH - 1, cell.height() - 4)
            painter.fillRect(button, scheme.hover)
            theme.icon("down").paint(painter, button.adjusted(4, 4, -4, -4))
