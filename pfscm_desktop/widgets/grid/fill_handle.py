"""The fill handle at a selection's corner. A drag repeats the selection, and a double click fills down."""

from PySide6.QtCore import QEvent, QPoint, QRect, Qt
from PySide6.QtGui import QMouseEvent, QPainter

from pfscm_desktop.widgets import theme
from pfscm_desktop.widgets.grid import commands
from pfscm_desktop.widgets.grid.frozen_view import FrozenView
from pfscm_desktop.widgets.grid.selection import CellBlock

_SIDE, _HIT_DISTANCE = 6, 2


class FillHandle:
    def __init__(self, view: FrozenView) -> None:
        self._view = view
        self._source: CellBlock | None = None
        """The selection as it was when the drag began."""
        self._is_hovered = self._was_pressed = False

    def square(self) -> QRect:
        """Returns the handle's rectangle. It is empty unless one editable block of existing rows is selected."""
        model, blocks = self._view.cells, self._view.blocks()
        if len(blocks) != 1 or blocks[0].rows[-1] >= len(model.rows):
            return QRect()
        rows, columns = blocks[0]
        cell = self._view.visualRect(model.index(rows[-1], columns[-1]))
        if cell.isEmpty() or not model.headings[columns[-1]].editable:
            return QRect()
        return QRect(cell.right() - _SIDE + 2, cell.bottom() - _SIDE + 2, _SIDE, _SIDE)

    def paint(self) -> None:
        if (square := self.square()).isValid():
            with QPainter(self._view.viewport()) as painter:
                painter.fillRect(square.adjusted(-1, -1, 0, 0), theme.colours().surface)
                painter.fillRect(square, theme.colours().accent)

    def hover(self, point: QPoint, is_shown: bool) -> None:
        self._is_hovered = is_shown and self._is_at(point)
        self._view.viewport().setCursor(Qt.CursorShape.CrossCursor if self._is_hovered else Qt.CursorShape.ArrowCursor)

    def _is_at(self, point: QPoint) -> bool:
        square = self.square()
        return square.isValid() and square.adjusted(
            -_HIT_DISTANCE, -_HIT_DISTANCE, _HIT_DISTANCE, _HIT_DISTANCE
        ).contains(point)

    def handle_press(self, event: QMouseEvent) -> bool:
        """Starts a drag, or on a double click fills down, if the event falls on the square."""
        # The square must have been there beforehand: a click that brings it under the pointer is meant for the cell.
        is_double = event.type() is QEvent.Type.MouseButtonDblClick
        is_meant = event.button() is Qt.MouseButton.LeftButton and (
            self._was_pressed if is_double else self._is_hovered
        )
        self._was_pressed = is_meant and self._is_at(event.position().toPoint())
        if not self._was_pressed:
            return False
        self._source = source = self._view.blocks()[0]
        if is_double:
            self.drag_to(len(self._view.cells.rows) - 1, source.columns[-1])
            self.drop()
        return True

    @property
    def is_dragged(self) -> bool:
        return self._source is not None

    def drag_to(self, row: int, column: int) -> None:
        """Selects what would be filled: rows or columns, whichever the pointer has gone further past."""
        assert self._source is not None
        rows, columns = self._source
        longer, wider = _including(rows, min(row, len(self._view.cells.rows) - 1)), _including(columns, column)
        is_upright = len(longer) - len(rows) >= len(wider) - len(columns)
        self._view.show_selected(CellBlock(longer, columns) if is_upright else CellBlock(rows, wider))

    def drop(self) -> None:
        source, self._source = self._source, None
        if source and (blocks := self._view.blocks()):
            commands.repeat(self._view.cells, source, blocks[0])

    def cancel(self) -> None:
        source, self._source = self._source, None
        if source:
            self._view.show_selected(source)


def _including(span: range, position: int) -> range:
    return range(min(span.start, position), max(span.stop, position + 1))
