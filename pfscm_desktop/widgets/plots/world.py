"""Paints the background of maps: sea, land and borders from a file that comes with PFSCM, and a scale."""

from functools import cache

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPainterPath, QPen, QTransform

from pfscm_desktop.widgets import theme
from pfscm_desktop.widgets.formatting import format_number
from pfscm_desktop.widgets.plots.chart import round_step
from pfscm_desktop.widgets.theme import RESOURCES
from pfscm_engine.facade.tables import Floats

_KM_PER_DEGREE = 111.2
_SHORTEST_SCALE = 60
_NARROWEST_VIEW = 0.5
"""The fewest degrees for which coasts are drawn. Closer in, the coarse outline would put a coastal site in the sea."""


class _MapLayer:
    def __init__(self, points: Floats, lengths: np.ndarray) -> None:
        starts = np.cumsum(lengths) - lengths
        self._lines = np.split(points, starts[1:])
        self._low, self._high = np.minimum.reduceat(points, starts), np.maximum.reduceat(points, starts)
        self._paths: dict[int, QPainterPath] = {}

    def paths_in(self, view: QRectF) -> list[QPainterPath]:
        overlaps = (self._high >= (view.left(), view.top())) & (self._low <= (view.right(), view.bottom()))
        lines = np.flatnonzero(overlaps.all(axis=1)).tolist()
        for line in lines:
            if line not in self._paths:
                self._paths[line] = pg.arrayToQPath(*self._lines[line].T, finiteCheck=False)
        return [self._paths[line] for line in lines]


@cache
def _layers() -> dict[str, _MapLayer]:
    with np.load(RESOURCES / "world.npz") as world:
        return {name: _MapLayer(world[name] / 100, world[f"{name}_lengths"]) for name in ("land", "water", "borders")}


def _sea_colour() -> QColor:
    colours = theme.colours()
    return QColor(colours.window if colours.dark else colours.info_fill)


def paint_world(painter: QPainter, to_pixels: QTransform, view: QRectF) -> None:
    """Paints the sea, land and borders in `view`, which is in degrees of longitude and latitude."""
    colours = theme.colours()
    if view.height() < _NARROWEST_VIEW:
        painter.fillRect(to_pixels.mapRect(view), QColor(colours.stripe))
        return
    painter.fillRect(to_pixels.mapRect(view), _sea_colour())
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.setPen(QPen(QColor(colours.border), 0))
    brushes = {"land": QColor(colours.stripe), "water": _sea_colour(), "borders": Qt.BrushStyle.NoBrush}
    for turn in (-360, 0, 360):
        painter.setTransform(QTransform.fromTranslate(turn, 0) * to_pixels)
        for name, layer in _layers().items():
            painter.setBrush(brushes[name])
            for path in layer.paths_in(view.translated(-turn, 0)):
                painter.drawPath(path)


def paint_scale(painter: QPainter, to_pixels: QTransform, view: QRectF) -> None:
    """Paints a bar of a round number of kilometres in the lower left corner."""
    frame, km_per_pixel = to_pixels.mapRect(view), _KM_PER_DEGREE / abs(to_pixels.m22())
    km = round_step(_SHORTEST_SCALE * km_per_pixel)
    start = QPointF(frame.left() + 12, frame.bottom() - 10)
    painter.setPen(QPen(QColor(theme.colours().muted), 2))
    painter.drawLine(start, start + QPointF(km / km_per_pixel, 0))
    painter.drawText(start - QPointF(0, 5), f"{format_number(km)} km")
