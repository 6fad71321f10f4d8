"""The base class of charts, with the look, values on hover, and a layer for text at its true size."""

from collections.abc import Callable
from typing import NamedTuple

import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF, QSize, Qt
from PySide6.QtGui import QColor, QMouseEvent, QPainter, QTransform
from PySide6.QtWidgets import QApplication, QToolTip

from pfscm_desktop.widgets import theme


class LegendEntry(NamedTuple):
    name: str
    colour: QColor
    glyph: str = "■"


class Overlay(pg.GraphicsObject):
    """Paints in pixels over the whole plot. `draw` is given the transform from the plot's units to pixels."""

    def __init__(self, draw: Callable[[QPainter, QTransform], None]) -> None:
        super().__init__()
        self._draw = draw

    def boundingRect(self) -> QRectF:
        return self.viewRect() or QRectF()

    def viewTransformChanged(self) -> None:
        self.prepareGeometryChange()
        super().viewTransformChanged()

    def paint(self, painter: QPainter, *_: object) -> None:
        to_pixels = painter.transform()
        painter.resetTransform()
        painter.setFont(QApplication.font())
        self._draw(painter, to_pixels)


class Chart(pg.GraphicsView):
    """A plot with two axes. It is put together from pyqtgraph's parts, since a PlotWidget is slow to build."""

    def __init__(self, x_axis: pg.AxisItem, y_axis: pg.AxisItem) -> None:
        super().__init__(background=None)
        self.box = pg.ViewBox(enableMenu=False, enableMouse=False, defaultPadding=0)
        self.box.disableAutoRange()
        self.x_axis, self.y_axis = x_axis, y_axis
        on_top = x_axis.orientation == "top"
        grid = pg.GraphicsLayout()
        grid.setContentsMargins(2, 4, 8, 2)
        grid.setSpacing(0)
        grid.addItem(y_axis, int(on_top), 0)
        grid.addItem(self.box, int(on_top), 1)
        grid.addItem(x_axis, int(not on_top), 1)
        for axis in (x_axis, y_axis):
            axis.linkToView(self.box)
            axis.setZValue(-1000)
        self.setCentralItem(grid)
        self.setMinimumSize(200, 110)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._colour_axes()
        theme.on_change(self._follow_theme)

    def redraw(self) -> None:
        """Draws the data again, in the colours in force."""

    def describe(self, point: QPointF) -> str:
        """Returns the hover text for a point in the plot's units, or nothing."""
        raise NotImplementedError

    def legend(self) -> list[LegendEntry]:
        return []

    def whole(self) -> "Chart":
        """Returns the chart with nothing scrolled out of sight, for saving as an image."""
        return self

    def sizeHint(self) -> QSize:
        """Returns the minimum size. The scene's size would push a page of charts into scrolling."""
        return self.minimumSize()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        super().mouseMoveEvent(event)
        text = self.describe_pixel(event.position()) if event.buttons() == Qt.MouseButton.NoButton else ""
        if text:
            QToolTip.showText(event.globalPosition().toPoint(), theme.tooltip(text), self)
        else:
            QToolTip.hideText()

    def describe_pixel(self, pixel: QPointF) -> str:
        place = self.mapToScene(pixel.toPoint())
        return self.describe(self.box.mapSceneToView(place)) if self.box.sceneBoundingRect().contains(place) else ""

    def pixel_of(self, x: float, y: float) -> QPointF:
        return QPointF(self.mapFromScene(self.box.mapViewToScene(QPointF(x, y))))

    def paint_notice(self, painter: QPainter, to_pixels: QTransform, text: str) -> None:
        """Says why there is nothing to see."""
        painter.setPen(QColor(theme.colours().muted))
        flags = Qt.AlignmentFlag.AlignCenter.value | Qt.TextFlag.TextWordWrap.value
        painter.drawText(to_pixels.mapRect(self.box.viewRect()), flags, text)

    def _follow_theme(self) -> None:
        self._colour_axes()
        self.redraw()

    def _colour_axes(self) -> None:
        colours = theme.colours()
        self.setBackground(colours.surface)
        for axis in (self.x_axis, self.y_axis):
            axis.setPen(pg.mkPen(None))
            axis.setTickPen(colours.grid)
            axis.setTextPen(colours.muted)
