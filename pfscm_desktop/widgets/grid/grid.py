"""A whole grid: cells, totals and scroll bars in one frame."""

from typing import Generic, TypeVar

from PySide6.QtCore import QPoint, Qt, Signal
from PySide6.QtGui import QContextMenuEvent, QGuiApplication, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QGridLayout, QScrollBar, QWidget

from pfscm_desktop.widgets import theme
from pfscm_desktop.widgets.grid import clipboard, commands, pasting
from pfscm_desktop.widgets.grid.model import CellModel
from pfscm_desktop.widgets.grid.totals import ColumnTotals, RowTotals, summed_tons
from pfscm_desktop.widgets.grid.view import GridView

Model = TypeVar("Model", bound=CellModel)


class GridWidget(QWidget, Generic[Model]):
    focused = Signal(QWidget)
    menu_requested = Signal(QWidget, QPoint)
    """Emitted with this grid, as `focused` is, and the point at which to show a context menu."""

    def __init__(self, model: Model) -> None:
        super().__init__()
        model.setParent(self)
        self.model = model
        self.view = GridView(model)
        self.column_totals = ColumnTotals(self.view)
        self.row_totals = RowTotals(self.view)
        # The view's own bar would come between the cells and their row totals.
        self._vertical_bar = QScrollBar(Qt.Orientation.Vertical)
        layout = QGridLayout(self)
        layout.setContentsMargins(1, 1, 1, 1)
        layout.setSpacing(0)
        layout.addWidget(self.view, 0, 0)
        layout.addWidget(self.column_totals, 1, 0)
        layout.addWidget(self.row_totals, 0, 1, 2, 1)
        layout.addWidget(self._vertical_bar, 0, 2, 2, 1)
        layout.addWidget(self.view.horizontal_bar, 2, 0, 1, 2)
        self.setFocusProxy(self.view)

        own_bar = self.view.verticalScrollBar()
        own_bar.valueChanged.connect(self._follow_scrolling)
        own_bar.rangeChanged.connect(self._follow_scrolling)
        self.view.horizontal_bar.rangeChanged.connect(self._follow_scrolling)
        self._vertical_bar.valueChanged.connect(own_bar.setValue)
        self.view.titles.sectionResized.connect(self._follow_scrolling)
        self.view.focused.connect(self._emit_focused)
        model.updated.connect(self._total)
        self._total()
        self._follow_scrolling()

    def width_of_columns(self) -> int:
        """Returns the width that shows all columns without scrolling."""
        columns = sum(map(self.view.sizeHintForColumn, range(len(self.model.headings))))
        return columns + self.view.verticalHeader().sizeHint().width() + self._vertical_bar.sizeHint().width() + 2

    def copy(self, with_headers: bool = False) -> None:
        if block := commands.copied(self.model, self.view.blocks(), with_headers):
            QGuiApplication.clipboard().setMimeData(clipboard.to_mime(block))

    def paste(self) -> None:
        pasted = clipboard.from_mime(QGuiApplication.clipboard().mimeData())
        if written := pasting.paste(self.model, self.view.blocks(), pasted):
            self.view.select_block(written)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(event.rect(), theme.colours().border)
            painter.fillRect(self.rect().adjusted(1, 1, -1, -1), theme.colours().window)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit_totals()

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        view = self.view
        column = view.titles.logicalIndexAt(view.titles.mapFromGlobal(event.globalPos()))
        row = view.verticalHeader().logicalIndexAt(view.verticalHeader().mapFromGlobal(event.globalPos()))
        if view.titles.underMouse() and column >= 0 and not any(column in block.columns for block in view.blocks()):
            view.selectColumn(column)
        if view.verticalHeader().underMouse() and row >= 0 and not any(row in block.rows for block in view.blocks()):
            view.selectRow(row)
        self.menu_requested.emit(self, event.globalPos())

    def _emit_focused(self) -> None:
        self.focused.emit(self)

    def _total(self) -> None:
        tons = summed_tons(self.model)
        self.column_totals.show_totals(tons)
        self.row_totals.show_totals(tons)
        self._fit_totals()

    def _fit_totals(self) -> None:
        self.row_totals.fit_into(self.width() - self.width_of_columns())

    def _follow_scrolling(self) -> None:
        own_bar = self.view.verticalScrollBar()
        value = own_bar.value()
        self._vertical_bar.setRange(0, own_bar.maximum())
        self._vertical_bar.setPageStep(self.view.page_rows())
        self._vertical_bar.setValue(value)
        for bar in (self._vertical_bar, self.view.horizontal_bar):
            bar.setVisible(bar.maximum() > 0)
        self.column_totals.update()
        self.row_totals.update()
