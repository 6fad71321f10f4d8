"""A map of sites and the tons between them, drawn from their coordinates alone."""

import math

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QMouseEvent, QPainter, QPen, QTransform

from pfscm_desktop.widgets import theme
from pfscm_desktop.widgets.formatting import with_unit
from pfscm_desktop.widgets.plots.chart import Chart, LegendEntry, NumberAxis, Overlay
from pfscm_desktop.widgets.plots.world import paint_scale, paint_world
from pfscm_engine.facade.plans import LEG_ORIGINS, SITE_KINDS, MapSites, Report
from pfscm_engine.facade.tables import Floats

WIDEST_LANE = 10.0
_SYMBOLS = dict(zip(SITE_KINDS, ("t1", "d", "star", "s", "o", "o", "p"), strict=True))
_GLYPHS = dict(zip(SITE_KINDS, "▲◆★■●•⬟", strict=True))

_SIZES = dict(zip(SITE_KINDS, (14, 9, 20, 11, 10, 4, 13), strict=True))
_SERIES = dict(zip(SITE_KINDS, (6, 4, 2, 0, 1, 7, 3), strict=True))
_NAMING_ORDER = ("Recycling centre", "Mine", "Manufacturer", "Port", "Distributor", "Supplier", "Farm")
_HIT_DISTANCE = 8
"""How near, in pixels, the pointer must be to a site."""
_MOST_NAMES = 80


def kind_colour(kind: str) -> QColor:
    return theme.series_colour(_SERIES[kind])


def leg_colour(leg: str) -> QColor:
    """Returns a leg's colour, which is that of the sites that it starts from."""
    return kind_colour(LEG_ORIGINS[leg])


class _LongitudeAxis(NumberAxis):
    def tickStrings(self, values: list[float], scale: float, spacing: float) -> list[str]:  # type: ignore[override]
        return super().tickStrings([value - 360 if value > 180 else value for value in values], scale, spacing)


class FlowMap(Chart):
    """A map that can be dragged and zoomed, on which a lane's width is in proportion to its tons."""

    site_clicked = Signal(str)
    """Emitted with the name of the site that was clicked, or with "" for none."""

    def __init__(self) -> None:
        super().__init__(_LongitudeAxis("bottom", 90, "°"), NumberAxis("left", 70, "°"))
        self.lanes: Report | None = None
        self.widths: Floats = np.zeros(0)
        self._names: list[str] = []
        self._kinds = np.zeros(0, dtype=object)
        self._points: Floats = np.zeros((0, 2))
        self._ends = np.zeros((0, 2), dtype=np.intp)
        self._chosen: int | None = None
        self._pressed_at = QPointF()
        self._moved_by_user = False
        self._lines, self._labels = Overlay(self._paint_lanes), Overlay(self._paint_names)
        self._markers = {kind: pg.ScatterPlotItem(symbol=_SYMBOLS[kind]) for kind in _NAMING_ORDER[::-1]}
        for item in (Overlay(self._paint_background), self._lines, *self._markers.values(), self._labels):
            self.box.addItem(item)
        self.box.setMouseEnabled(True, True)
        self.box.sigRangeChangedManually.connect(self._note_moved)
        self.box.sigResized.connect(self._keep_fitted)
        self.box.setLimits(xMin=-400, xMax=600, yMin=-300, yMax=300)
        self.y_axis.setWidth(self.fontMetrics().horizontalAdvance("-00.00°") + 8)

    def show_sites(self, sites: MapSites) -> None:
        """Sites with no coordinates are left out, and so are their lanes."""
        placed = np.flatnonzero(sites.placed)
        points = np.column_stack([_unwrap_longitudes(sites.longitude[placed]), sites.latitude[placed]])
        is_same_place = np.array_equal(points, self._points)
        self._names = [sites.names[site] for site in placed]
        self._kinds, self._points = np.array(sites.kinds, dtype=object)[placed], points
        self.lanes, self._ends, self.widths, self._chosen = None, self._ends[:0], self.widths[:0], None
        for axis in (self.x_axis, self.y_axis):
            axis.setStyle(showValues=bool(len(points)))
        self.redraw()
        if not is_same_place:
            self.fit()

    def show_lanes(self, lanes: Report) -> None:
        position = {name: at for at, name in enumerate(self._names)}
        ends = np.array([[position.get(name, -1) for name in lanes.names(key)] for key in ("From", "To")], np.intp).T
        drawn = ends.min(axis=1) >= 0
        self.lanes, self._ends = lanes.take(drawn), ends[drawn]
        tons = self.lanes.values[:, 0]
        self.widths = WIDEST_LANE * tons / (tons.max(initial=0) or 1)
        self._lines.update()

    def choose(self, site: str) -> None:
        """Rings a site and fades the lanes that do not touch it."""
        self._chosen = self._names.index(site) if site in self._names else None
        self._lines.update()

    def fit(self) -> None:
        self._moved_by_user = False
        if len(self._points):
            low, high = self._points.min(axis=0) - 0.02, self._points.max(axis=0) + 0.02
            self.box.setAspectLocked(True, max(math.cos(math.radians((low[1] + high[1]) / 2)), 0.1))
            self.box.setRange(xRange=(low[0], high[0]), yRange=(low[1], high[1]), padding=0.06)

    def redraw(self) -> None:
        for kind, markers in self._markers.items():
            size = _SIZES[kind] + (3 if len(self._points) <= _MOST_NAMES else 0)
            edge = pg.mkPen(None if kind == "Farm" else theme.colours().surface)
            markers.setData(pos=self._points[self._kinds == kind], pen=edge, brush=kind_colour(kind), size=size)

    def legend(self) -> list[LegendEntry]:
        entries = [LegendEntry(kind, kind_colour(kind), _GLYPHS[kind]) for kind in SITE_KINDS if kind in self._kinds]
        if self.lanes is not None and len(self.lanes):
            widest = with_unit(self.lanes.values.max(), self.lanes.measures[0], "t")
            entries.append(LegendEntry(f"Widest line: {widest}", QColor(theme.colours().muted), "▬"))
        return entries

    def describe(self, point: QPointF) -> str:
        if (site := self._site_at(point)) is not None:
            return f"{self._names[site]}\n{self._kinds[site]}. Click for its plan."
        if self.lanes is None or not len(self.lanes):
            return ""
        start, end = (self._pixels_from(point)[self._ends[:, side]] for side in (0, 1))
        along = end - start
        nearest = np.clip(-(start * along).sum(axis=1) / np.maximum((along**2).sum(axis=1), 1e-9), 0, 1)
        clearance = np.hypot(*(start + nearest[:, None] * along).T) - self.widths / 2
        lane = int(clearance.argmin())
        if clearance[lane] > _HIT_DISTANCE / 2:
            return ""
        leg, origin, target = self.lanes.labels[lane]
        return f"{origin} → {target}\n{leg}: {with_unit(self.lanes.values[lane, 0], self.lanes.measures[0], 't')}"

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._pressed_at = event.position()
        super().mousePressEvent(event)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        super().mouseReleaseEvent(event)
        if event.button() == Qt.MouseButton.LeftButton and (event.position() - self._pressed_at).manhattanLength() < 5:
            site = self._site_at(self.box.mapSceneToView(self.mapToScene(event.position().toPoint())))
            self.site_clicked.emit("" if site is None else self._names[site])

    def _note_moved(self) -> None:
        self._moved_by_user = True

    def _keep_fitted(self) -> None:
        if not self._moved_by_user:
            self.fit()

    def _pixels_from(self, point: QPointF) -> Floats:
        return (self._points - (point.x(), point.y())) / self.box.viewPixelSize()

    def _site_at(self, point: QPointF) -> int | None:
        """Returns the site near a point. Farms crowd round their distributor, so larger markers are favoured."""
        distance = np.hypot(*self._pixels_from(point).T) + np.where(self._kinds == "Farm", _HIT_DISTANCE / 2, 0)
        return int(distance.argmin()) if distance.min(initial=np.inf) <= _HIT_DISTANCE else None

    def _in_pixels(self, to_pixels: QTransform) -> Floats:
        return self._points * (to_pixels.m11(), to_pixels.m22()) + (to_pixels.dx(), to_pixels.dy())

    def _paint_background(self, painter: QPainter, to_pixels: QTransform) -> None:
        if len(self._points):
            paint_world(painter, to_pixels, self.box.viewRect())
            painter.resetTransform()
            paint_scale(painter, to_pixels, self.box.viewRect())
        else:
            self.paint_notice(painter, to_pixels, "Give the sites a latitude and a longitude to see them here.")

    def _paint_lanes(self, painter: QPainter, to_pixels: QTransform) -> None:
        if self.lanes is None:
            return
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        segments, legs = self._in_pixels(to_pixels)[self._ends].reshape(-1, 4), self.lanes.names("Leg")
        touches = (self._ends == self._chosen).any(axis=1)
        # Half-pixel steps let many lanes share one pen. Under a pixel, a fainter line stands for a thinner one.
        widths = np.maximum(np.round(2 * self.widths) / 2, 0.5)
        for rows, opacity in ((~touches, 0.65 if self._chosen is None else 0.14), (touches, 0.95)):
            for leg in sorted(set(legs), key=list(LEG_ORIGINS).index, reverse=True):
                on_leg, colour = rows & (legs == leg), leg_colour(leg)
                for width in np.unique(widths[on_leg])[::-1].tolist():
                    colour.setAlphaF(opacity * (0.6 if width < 1 else 1))
                    painter.setPen(QPen(colour, max(width, 1), c=Qt.PenCapStyle.RoundCap))
                    painter.drawLines([QLineF(*line) for line in segments[on_leg & (widths == width)].tolist()])

    def _paint_names(self, painter: QPainter, to_pixels: QTransform) -> None:
        """Writes the sites' names, larger sites first, where they cover no name and no marker but a farm's."""
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        colours, pixels, frame = theme.colours(), self._in_pixels(to_pixels), to_pixels.mapRect(self.box.viewRect())
        corners = (frame.left(), frame.top()), (frame.right(), frame.bottom())
        in_view = ((pixels >= corners[0]) & (pixels <= corners[1])).all(axis=1)
        order = [site for kind in _NAMING_ORDER for site in np.flatnonzero(in_view & (self._kinds == kind)).tolist()]
        markers, taken = pixels[in_view & (self._kinds != "Farm")], list[QRectF]()
        if self._chosen is not None:
            painter.setPen(QPen(QColor(colours.text), 2))
            painter.drawEllipse(QPointF(*pixels[self._chosen]), 10, 10)
            order.insert(0, self._chosen)
        backing, metrics = QColor(colours.surface), painter.fontMetrics()
        backing.setAlphaF(0.75)
        painter.setPen(QColor(colours.text))
        for site in list(dict.fromkeys(order))[:_MOST_NAMES]:
            (x, y), width, height = pixels[site], metrics.horizontalAdvance(self._names[site]) + 4, metrics.height()
            gap = 13 if site == self._chosen else 10
            for left in (x + gap, x - gap - width):
                box = QRectF(left, y - height / 2, width, height)
                covers = (np.abs(markers - (left + width / 2, y)) < (width / 2 + 5, height / 2 + 5)).all(axis=1).any()
                if frame.contains(box) and (site == self._chosen or not (covers or any(map(box.intersects, taken)))):
                    taken.append(box.adjusted(-4, -2, 4, 2))
                    painter.fillRect(box, backing)
                    painter.drawText(box, Qt.AlignmentFlag.AlignCenter, self._names[site])
                    break


def _unwrap_longitudes(longitude: Floats) -> Floats:
    """Keeps a network that straddles the date line in one piece."""
    eastward = longitude % 360
    return eastward if len(longitude) and np.ptp(eastward) < np.ptp(longitude) - 1 else longitude
