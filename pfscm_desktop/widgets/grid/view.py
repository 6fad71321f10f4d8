"""The view of a grid's cells, with Excel's keyboard and mouse."""

from PySide6.QtCore import QItemSelection, QItemSelectionModel, QPoint, Qt, QTimer, Signal
from PySide6.QtGui import QFocusEvent, QInputMethodEvent, QKeyEvent, QKeySequence, QMouseEvent, QPaintEvent
from PySide6.QtWidgets import QAbstractItemView, QApplication

from pfscm_desktop.widgets.grid import commands
from pfscm_desktop.widgets.grid.editors import ENTER_KEYS, FINISHING_KEYS, CellDelegate
from pfscm_desktop.widgets.grid.fill_handle import FillHandle
from pfscm_desktop.widgets.grid.frozen_view import FrozenView
from pfscm_desktop.widgets.grid.model import CellModel
from pfscm_desktop.widgets.grid.painting import ARROW_WIDTH, CellPainter
from pfscm_desktop.widgets.grid.selection import MOVING_KEYS, CellBlock, moved, next_within

_Key, _Modifier, _Select = Qt.Key, Qt.KeyboardModifier, QItemSelectionModel.SelectionFlag
_DRAG_SCROLL_MS = 60


class GridView(FrozenView):
    """Selects and edits cells as Excel does. Qt's own handling loses its anchor in hidden columns."""

    selection_moved = Signal()
    focused = Signal()
    months_requested = Signal()
    """Emitted in place of editing a cell that varies by month."""

    def __init__(self, model: CellModel) -> None:
        super().__init__(model)
        self.editors = CellDelegate(model, self)
        self.fill_handle = FillHandle(self)
        self._painter = CellPainter(self, model)
        self._active = True
        self._tabbed_from: int | None = None
        self._kept = QItemSelection()
        self._pointer: QPoint | None = None
        self._before_reset: tuple[int, int, tuple[object, ...], int, int] = (0, 0, (), 0, 0)
        self._drag_scroll = QTimer(self, interval=_DRAG_SCROLL_MS)
        self._drag_scroll.timeout.connect(self._drag)
        self.setMouseTracking(True)
        self.setItemDelegate(self.editors)
        self.setEditTriggers(QAbstractItemView.EditTrigger.NoEditTriggers)
        self.editors.finished_with.connect(self._move)
        self.editors.fill_requested.connect(self._fill)
        self.titles.sort_requested.connect(self._cycle_sort)
        self.selectionModel().selectionChanged.connect(self._selection_changed)
        self.selectionModel().currentChanged.connect(self._selection_changed)
        model.modelAboutToBeReset.connect(self._remember_cursor)
        model.modelReset.connect(self._restore_cursor)
        self.go_to(0, 0)

    @property
    def cursor_cell(self) -> tuple[int, int]:
        index = self.currentIndex()
        return max(index.row(), 0), max(index.column(), 0)

    def go_to(self, row: int, column: int) -> None:
        index = self.cells.index(min(row, self.cells.rowCount() - 1), min(column, len(self.cells.headings) - 1))
        self.selectionModel().setCurrentIndex(index, _Select.ClearAndSelect)
        self.scrollTo(index)

    def select_block(self, block: CellBlock) -> None:
        self.go_to(block.rows.start, block.columns.start)
        self._kept = QItemSelection()
        self._extend_to(min(block.rows[-1], self.cells.rowCount() - 1), block.columns[-1])

    def set_active(self, active: bool) -> None:
        self._active = active
        self.viewport().update()

    def open_editor(self) -> None:
        index = self.currentIndex()
        if index.isValid() and self.cells.headings[index.column()].editable:
            self.scrollTo(index)
            self.edit(index, QAbstractItemView.EditTrigger.AllEditTriggers, None)  # type: ignore[call-overload]

    def sort_by(self, order: tuple[int, bool] | None) -> None:
        self.editors.finish()
        column = self.cursor_cell[1]
        self.cells.arrange(self.cells.filter_text, order)
        self.go_to(0, order[0] if order else column)

    def paintEvent(self, event: QPaintEvent) -> None:
        self._painter.paint(event.rect(), self.blocks(), self._active)
        if self._active:
            self.fill_handle.paint()

    def focusInEvent(self, event: QFocusEvent) -> None:
        super().focusInEvent(event)
        self.focused.emit()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key, modifiers = event.key(), event.modifiers()
        control, alt = bool(modifiers & _Modifier.ControlModifier), bool(modifiers & _Modifier.AltModifier)
        row, column = self.cursor_cell
        if self.fill_handle.is_dragged:
            self.fill_handle.cancel()
            self._pointer = None
        if not self.cells.rowCount() or (control and key in (_Key.Key_Tab, _Key.Key_Backtab)):
            event.ignore()
        elif key == _Key.Key_F2 and self._is_on_varied_cell():
            self.months_requested.emit()
        elif key == _Key.Key_F2 or (alt and key == _Key.Key_Down):
            self.open_editor()
            self.editors.place_caret() if key == _Key.Key_F2 else self.editors.open_list()
        elif key in MOVING_KEYS or key in FINISHING_KEYS:
            event.setAccepted(self._move(key, modifiers))
        elif event.matches(QKeySequence.StandardKey.SelectAll):
            self.selectAll()
        elif key == _Key.Key_Space and control:
            self.selectColumn(column)
        elif key == _Key.Key_Space and modifiers & _Modifier.ShiftModifier:
            self.selectRow(row)
        elif key == _Key.Key_Backspace:
            self._type_over("")
        elif event.text() and event.text().isprintable() and control == alt:  # Windows reports AltGr as both
            self._type_over(event.text())
        else:
            event.ignore()

    def inputMethodEvent(self, event: QInputMethodEvent) -> None:
        if (event.commitString() or event.preeditString()) and self.state() is not self.State.EditingState:
            self._type_over("")
            if editor := self.indexWidget(self.currentIndex()):
                QApplication.sendEvent(editor, event)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.editors.finish()
        point, modifiers = event.position().toPoint(), event.modifiers()
        index, self._tabbed_from = self.indexAt(point), None
        if self.fill_handle.handle_press(event):
            self._pointer = point
            return
        if not index.isValid():
            return
        if event.button() is not Qt.MouseButton.LeftButton:
            if not self.selectionModel().isSelected(index):
                self.go_to(index.row(), index.column())
            return
        on_arrow = index == self.currentIndex() and point.x() >= self.visualRect(index).right() - ARROW_WIDTH
        if on_arrow and not modifiers and self.cells.choices(index.column()) is not None:
            self.open_editor()
            self.editors.open_list()
            return
        self._kept = self.selectionModel().selection() if modifiers & _Modifier.ControlModifier else QItemSelection()
        if not modifiers & _Modifier.ShiftModifier:
            self.selectionModel().setCurrentIndex(index, _Select.NoUpdate)
        self._extend_to(index.row(), index.column())
        self._pointer = point

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        point = event.position().toPoint()
        if self._pointer is None or not event.buttons() & Qt.MouseButton.LeftButton:
            self.fill_handle.hover(point, self._active)
            return
        # A click can scroll a half-shown cell into view, which must not count as dragging to the next one.
        if self._drag_scroll.isActive() or (point - self._pointer).manhattanLength() > QApplication.startDragDistance():
            self._pointer = point
            if not self._drag_scroll.isActive():
                self._drag_scroll.start()
            if self.viewport().rect().contains(point):
                self._drag(scroll=False)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:  # noqa: ARG002
        self._pointer = None
        self._drag_scroll.stop()
        self.fill_handle.drop()

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        index = self.indexAt(event.position().toPoint())
        if not self.fill_handle.handle_press(event) and index.isValid() and event.button() is Qt.MouseButton.LeftButton:
            self.go_to(index.row(), index.column())
            self.months_requested.emit() if self._is_on_varied_cell() else self.open_editor()

    def _is_on_varied_cell(self) -> bool:
        row, column = self.cursor_cell
        return (self.cells.source(row), column) in self.cells.varied

    def _drag(self, scroll: bool = True) -> None:
        if (point := self._pointer) is None:
            return
        area, frozen = self.viewport().rect(), self.cells.frozen
        x = min(max(point.x(), 0), min(area.right(), self.titles.length() - 1))
        row, column = self.rowAt(min(max(point.y(), 0), area.bottom())), self.columnAt(x)
        if scroll:
            bar = self.verticalScrollBar()
            bar.setValue(bar.value() + (point.y() - min(max(point.y(), 0), area.bottom()) + 7 * (point.y() > 0)) // 8)
            back = column < frozen <= self.cursor_cell[1]
            self.horizontal_bar.setValue(self.horizontal_bar.value() + (point.x() > area.right()) - back)
        if column < frozen <= self.cursor_cell[1] and self.horizontal_bar.value():
            column = frozen + self.horizontal_bar.value()
        drag_to = self.fill_handle.drag_to if self.fill_handle.is_dragged else self._extend_to
        drag_to(self.cells.rowCount() - 1 if row < 0 else row, column)

    def _type_over(self, text: str) -> None:
        self.open_editor()
        self.editors.type_over(text)

    def _fill(self, text: str) -> None:
        if self.cursor_cell[0] < len(self.cells.rows):
            commands.fill(self.cells, self.blocks(), text, "Fill")
        else:
            self.cells.setData(self.currentIndex(), text)

    def _move(self, key: int, modifiers: Qt.KeyboardModifier) -> bool:
        """Moves the cursor for a key. Returns False if Tab has run out of cells, so that the focus can leave."""
        shift = bool(modifiers & _Modifier.ShiftModifier)
        if key in FINISHING_KEYS:
            return self._move_on(across=key not in ENTER_KEYS, step=-1 if shift or key == _Key.Key_Backtab else 1)
        self._tabbed_from, self._kept = None, QItemSelection()
        start = self._far_corner() if shift else self.cursor_cell
        row, column = moved(self.cells, start, key, bool(modifiers & _Modifier.ControlModifier), self.page_rows())
        if shift:
            self._extend_to(row, column)
            self.scrollTo(self.cells.index(row, column))
        else:
            self.go_to(row, column)
        if key == _Key.Key_Home:
            self.horizontal_bar.setValue(0)
        return True

    def _move_on(self, across: bool, step: int) -> bool:
        (row, column), blocks = self.cursor_cell, self.blocks()
        if len(blocks) == 1 and blocks[0].size > 1:
            index = self.cells.index(*next_within(blocks[0], (row, column), across, step))
            self.selectionModel().setCurrentIndex(index, _Select.NoUpdate)
        elif across:
            new_row, new_column = divmod(row * len(self.cells.headings) + column + step, len(self.cells.headings))
            if not 0 <= new_row < self.cells.rowCount():
                return False
            start = column if self._tabbed_from is None else self._tabbed_from
            self._tabbed_from = start if new_row == row else None
            self.go_to(new_row, new_column)
        else:
            # After a run of Tabs, Enter returns to the column where the run began.
            self.go_to(max(row + step, 0), column if self._tabbed_from is None else self._tabbed_from)
            self._tabbed_from = None
        return True

    def _far_corner(self) -> tuple[int, int]:
        row, column = self.cursor_cell
        for rows, columns in self.blocks()[-1:]:
            return rows[0] if row == rows[-1] else rows[-1], columns[0] if column == columns[-1] else columns[-1]
        return row, column

    def _extend_to(self, row: int, column: int) -> None:
        rows, columns = (sorted(ends) for ends in zip(self.cursor_cell, (row, column), strict=True))
        selection = QItemSelection(self._kept)
        added = QItemSelection(self.cells.index(rows[0], columns[0]), self.cells.index(rows[1], columns[1]))
        selection.merge(added, _Select.Select)
        self.selectionModel().select(selection, _Select.ClearAndSelect)

    def _cycle_sort(self, column: int) -> None:
        following = {(column, False): (column, True), (column, True): None}
        self.sort_by(following.get(self.cells.sorted_by or (-1, False), (column, False)))

    def _selection_changed(self) -> None:
        for part in (self, self.titles, self.verticalHeader()):
            part.viewport().update()
        self.selection_moved.emit()

    def _remember_cursor(self) -> None:
        model, (row, column) = self.cells, self.cursor_cell
        key = tuple(model.value(row, frozen) for frozen in range(min(model.frozen, len(model.headings))))
        self._before_reset = (row, column, key, model.source(row), self.verticalScrollBar().value())

    def _restore_cursor(self) -> None:
        """Stays with the same row if it is still shown, and else at the same place on screen."""
        row, column, key, source, top = self._before_reset
        model, self._kept = self.cells, QItemSelection()
        if source < len(model.cells) and tuple(model.cells[source, : model.frozen]) == key and source in model.rows:
            row = model.rows.index(source)
        self.executeDelayedItemsLayout()
        self.verticalScrollBar().setValue(top)
        self.go_to(row, column)
