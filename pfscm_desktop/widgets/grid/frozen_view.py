"""A table view whose first columns stay in place while the rest scroll."""

from PySide6.QtCore import QItemSelection, QItemSelectionModel, QSignalBlocker, Qt
from PySide6.QtGui import QResizeEvent, QWheelEvent
from PySide6.QtWidgets import QAbstractItemView, QFrame, QScrollBar, QTableView

from pfscm_desktop.widgets.grid.headers import ColumnHeader, RowHeader
from pfscm_desktop.widgets.grid.model import CellModel, Index
from pfscm_desktop.widgets.grid.selection import CellBlock, blocks_of
from pfscm_desktop.widgets.grid.widths import filled_to_edge, natural_widths, stretched

_WHEEL_STEP = 120


class FrozenView(QTableView):
    """Freezes columns by hiding those scrolled past, so there is one view, one selection and one editor."""

    def __init__(self, model: CellModel) -> None:
        super().__init__()
        self.cells = model
        self.horizontal_bar = QScrollBar(Qt.Orientation.Horizontal, self)
        """The scroll bar, for the owner to place. Its value counts the columns scrolled away."""
        self.titles = ColumnHeader(self, model)
        self._natural: list[int] = []
        self._widths: list[int] = []
        self._drawn: list[int] = []
        self._chosen: dict[int, int] = {}
        self._laying_out = False
        self._wheel = 0
        self.setHorizontalHeader(self.titles)
        self.setVerticalHeader(RowHeader(self, model))
        self.setModel(model)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setStyleSheet("QTableView { border: none; }")
        self.setShowGrid(False)
        self.setVerticalScrollMode(QAbstractItemView.ScrollMode.ScrollPerItem)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.horizontalScrollBar().rangeChanged.connect(self._pin)
        self.horizontal_bar.valueChanged.connect(self._lay_out)
        self.titles.sectionResized.connect(self._resized)
        self.titles.sectionHandleDoubleClicked.connect(self._fit)
        model.updated.connect(self._measure)
        self._measure()

    def scrollTo(
        self, index: Index, hint: QAbstractItemView.ScrollHint = QAbstractItemView.ScrollHint.EnsureVisible
    ) -> None:
        if not index.isValid() or index.column() >= len(self._widths):
            return
        self.executeDelayedItemsLayout()
        bar, page = self.verticalScrollBar(), self.page_rows()
        if not bar.value() <= index.row() < bar.value() + page:
            centred = hint is QAbstractItemView.ScrollHint.PositionAtCenter
            nearest = min(max(bar.value(), index.row() - page + 1), index.row())
            bar.setValue(index.row() - page // 2 if centred else nearest)
        if index.column() >= self.cells.frozen:
            least = self._scroll_to_show(index.column())
            self.horizontal_bar.setValue(
                min(max(self.horizontal_bar.value(), least), index.column() - self.cells.frozen)
            )

    def blocks(self) -> list[CellBlock]:
        return blocks_of(self)

    def show_selected(self, block: CellBlock) -> None:
        """Leaves the current cell and the scrolling as they are."""
        (rows, columns), index = block, self.cells.index
        selection = QItemSelection(index(rows[0], columns[0]), index(rows[-1], columns[-1]))
        self.selectionModel().select(selection, QItemSelectionModel.SelectionFlag.ClearAndSelect)

    def page_rows(self) -> int:
        return max(self.viewport().height() // self.verticalHeader().defaultSectionSize(), 1)

    def sizeHintForColumn(self, column: int) -> int:
        return self._natural[column] if column < len(self._natural) else -1

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._lay_out()

    def wheelEvent(self, event: QWheelEvent) -> None:
        turn = event.angleDelta()
        if event.modifiers() & Qt.KeyboardModifier.ShiftModifier or abs(turn.x()) > abs(turn.y()):
            self._wheel += turn.x() or turn.y()
            steps = int(self._wheel / _WHEEL_STEP)
            self._wheel -= steps * _WHEEL_STEP
            self.horizontal_bar.setValue(self.horizontal_bar.value() - steps)
        else:
            super().wheelEvent(event)

    def _measure(self) -> None:
        natural = natural_widths(self.cells, self.font())
        if len(natural) != len(self._natural):
            self._chosen.clear()
        self._natural = natural
        self.updateGeometries()
        self._lay_out()

    def _lay_out(self) -> None:
        if self._laying_out or len(self._natural) != self.titles.count():
            return
        self._laying_out = True
        self._widths = stretched(self._natural, self._chosen, self.viewport().width())
        self.horizontal_bar.setRange(0, self._scroll_to_show(len(self._widths) - 1))
        self.horizontal_bar.setPageStep(max(len(self._widths) - self.cells.frozen - self.horizontal_bar.maximum(), 1))
        hidden = range(self.cells.frozen, self.cells.frozen + self.horizontal_bar.value())
        self._drawn = self._widths
        if not self._chosen:
            shown = range(hidden.stop, len(self._widths))
            self._drawn = filled_to_edge(self._widths, shown, self.cells.frozen, self.viewport().width())
        for column, width in enumerate(self._drawn):
            self.setColumnHidden(column, column in hidden)
            self.setColumnWidth(column, width)
        self._laying_out = False
        self.updateEditorGeometries()
        self.viewport().update()
        self.titles.viewport().update()

    def _scroll_to_show(self, column: int) -> int:
        """Returns the fewest columns to scroll away so that this one is on screen whole."""
        frozen, first = self.cells.frozen, self.cells.frozen
        room = self.viewport().width() - sum(self._widths[:frozen])
        while first < column and sum(self._widths[first : column + 1]) > room:
            first += 1
        return first - frozen

    def _resized(self, column: int, _old: int, width: int) -> None:
        if not self._laying_out and width and column < len(self._widths):
            # The others keep their widths too, or the edge being dragged would slide away from the pointer.
            self._chosen = {**dict(enumerate(self._drawn)), column: width}
            self._lay_out()

    def _fit(self, column: int) -> None:
        self._chosen[column] = self._natural[column]
        self._lay_out()

    def _pin(self) -> None:
        with QSignalBlocker(self.horizontalScrollBar()):
            self.horizontalScrollBar().setRange(0, 0)
