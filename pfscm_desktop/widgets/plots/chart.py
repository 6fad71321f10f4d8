"""The base class of charts, with its axes, values on hover, and a layer for text at its true size."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF, QSize, Qt
from PySide6.QtGui import QColor, QFontMetrics, QMouseEvent, QPainter, QTransform
from PySide6.QtWidgets import QApplication, QToolTip

from pfscm_desktop.widgets import theme
from pfscm_desktop.widgets.formatting import format_number

_WIDEST_NAME = 260
_GAP = 10


def round_step(least: float) -> float:
    """Returns the first of 1, 2, 5, 10, 20 and so on that is no smaller than `least`."""
    power = 10.0 ** math.floor(math.log10(least))
    return next(step * power for step in (1, 2, 5, 10) if step * power >= least)


class NumberAxis(pg.AxisItem):
    """An axis with ticks at round numbers, about `pitch` pixels apart."""

    def __init__(self, side: str, pitch: int = 36, suffix: str = "") -> None:
        super().__init__(side, maxTickLength=0)
        self._pitch, self._suffix = pitch, suffix
        self.setStyle(maxTickLevel=0, tickTextOffset=6, tickAlpha=255)

    def boundingRect(self) -> QRectF:
        """Adds a margin, because with a grid pyqtgraph drops a label that juts out, as the zero does."""
        margin = _GAP if self.orientation == "left" else 0
        return super().boundingRect().adjusted(0, -margin, 0, margin)

    def tickSpacing(self, minVal: float, maxVal: float, size: float) -> list[tuple[float, float]]:
        least = abs(maxVal - minVal) / max(size / self._pitch, 2)
        return [(round_step(least), 0)] if least else []

    def tickStrings(self, values: Sequence[float], scale: float, spacing: float) -> list[str]:
        decimals = max(0, -math.floor(math.log10(spacing) + 1e-9))
        return [format_number(value * scale, decimals) + self._suffix for value in values]


class NameAxis(pg.AxisItem):
    """An axis with a name at each whole number. Names that would touch are shortened, and then thinned out."""

    def __init__(self, side: str) -> None:
        super().__init__(side, maxTickLength=0)
        self._names: list[str] = []
        self._short_names: list[str] = []
        self._pitch = self._short_pitch = 1
        self._is_crowded = False
        self.setStyle(tickTextOffset=6, hideOverlappingLabels=False)

    def set_names(self, names: Sequence[str]) -> None:
        metrics = QFontMetrics(QApplication.font())
        self._names = [metrics.elidedText(name, Qt.TextElideMode.ElideMiddle, _WIDEST_NAME) for name in names]
        widest = max(map(metrics.horizontalAdvance, self._names), default=0)
        if self.orientation == "left":
            self._short_names = self._names
            self._pitch = self._short_pitch = metrics.height()
            self.setWidth(widest + _GAP)
        else:
            self._short_names = _without_shared_words(self._names)
            widths = [metrics.horizontalAdvance(name) for name in self._short_names] or [0]
            others = max(widths[1:], default=0)
            self._pitch, self._short_pitch = widest + _GAP // 2, max(others, (widths[0] + others) // 2) + _GAP // 2
            self.setHeight(metrics.height() + _GAP)
        self.picture = None
        self.update()

    def tickValues(self, minVal: float, maxVal: float, size: float) -> list[tuple[float, list[int]]]:
        low, high = sorted((minVal, maxVal))
        slot = max(size, 1) / max(high - low, 1e-9)
        self._is_crowded = self._pitch > slot
        step = max(1, math.ceil((self._short_pitch if self._is_crowded else self._pitch) / slot))
        return [(step, [at for at in range(0, len(self._names), step) if low <= at <= high])]

    def tickStrings(self, values: Sequence[float], _scale: float, _spacing: float) -> list[str]:
        return [(self._short_names if self._is_crowded else self._names)[int(value)] for value in values]


def _without_shared_words(names: list[str]) -> list[str]:
    """Drops the words that all names share from all but the first, as in "Month 1, 2, 3"."""
    words = [name.split() for name in names]
    for end in (0, -1):
        while all(len(each) > 1 for each in words) and len({each[end] for each in words}) == 1:
            for each in words:
                each.pop(end)
    return names[:1] + [" ".join(each) for each in words[1:]]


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
