"""A small map beside a table of sites, on which a wrong coordinate shows and a click selects a site."""

import math

import numpy as np
from PySide6.QtCore import QEvent, QLineF, QPointF, QRectF, QSize, Qt, Signal
from PySide6.QtGui import QColor, QHelpEvent, QMouseEvent, QPainter, QPaintEvent, QPen, QPixmap, QTransform
from PySide6.QtWidgets import QToolTip, QWidget

from pfscm_desktop.widgets import theme
from pfscm_desktop.widgets.plots.world import paint_scale, paint_world
from pfscm_engine import Network
from pfscm_engine.facade.tables import SitePlaces, row_noun

_MARGIN, _HIT_DISTANCE = 22, 10
_LEAST_SPAN = 1.0
_MOST_LARGE_DOTS = 150


class SiteMap(QWidget):
    """Draws this table's sites as large dots, and the rest of the network as small ones."""

    chosen = Signal(int)
    """Emitted with the table row of the site that was clicked."""

    def __init__(self, sheet: str) -> None:
        super().__init__()
        self._sheet = sheet
        self._network: Network | None = None
        self._places: SitePlaces | None = None
        self._background: tuple[object, QPixmap] | None = None
        self.selected: str | None = None
        self.setAccessibleName(f"Map of the {row_noun(sheet)}s")
        self.setMinimumSize(QSize(180, 100))

    def show_site(self, network: Network, selected: str | None) -> None:
        if self._places and network is not self._network and not self._places.still_fits(network):
            self._places = None
        self._network, self.selected = network, selected
        self.update()

    @property
    def places(self) -> SitePlaces:
        """The sites' positions. They are worked out on first use, so a hidden map costs an edit nothing."""
        if self._places is None:
            assert self._network is not None
            self._places = SitePlaces(self._network, self._sheet)
        return self._places

    def point_of(self, site: str) -> QPointF | None:
        place = self.places.of(site)
        return None if place is None else self._to_pixels().map(QPointF(*place))

    def paintEvent(self, event: QPaintEvent) -> None:  # noqa: ARG002
        scheme, look = theme.colours(), (self.places, self.size(), self.devicePixelRatio(), theme.colours())
        if self._background is None or self._background[0] != look:
            self._background = (look, self._draw_background())
        with QPainter(self) as painter:
            painter.drawPixmap(0, 0, self._background[1])
            painter.setPen(scheme.border)
            painter.drawRect(self.rect().adjusted(0, 0, -1, -1))
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            if self.selected and (point := self.point_of(self.selected)) is not None:
                self._paint_selected(painter, self.selected, point)
            elif self.selected:
                self._paint_label(painter, f"{self.selected} has no valid coordinates", QPointF(self.width() / 2, 34))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if (site := self._nearest(event.position())) is not None:
            self.chosen.emit(self.places.rows[site])

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and event.type() is QEvent.Type.ToolTip:
            site = self._nearest(QPointF(event.pos()))
            key = f"Large dots are {row_noun(self._sheet)}s: click one to select it. Grey dots are the other sites."
            QToolTip.showText(event.globalPos(), theme.tooltip(site or key), self)
            return True
        return super().event(event)

    def _to_pixels(self) -> QTransform:
        """Fits every site, with a degree of longitude as much shorter as it is on the ground."""
        degrees = self.places.degrees if len(self.places.degrees) else np.array([[-170.0, -55], [180, 75]])
        low, high = degrees.min(axis=0), degrees.max(axis=0)
        (east, north), (across, up) = (low + high) / 2, np.maximum(high - low, _LEAST_SPAN)
        squeeze = max(math.cos(math.radians(north)), 0.2)
        scale = min((self.width() - 2 * _MARGIN) / (across * squeeze), (self.height() - 2 * _MARGIN) / up)
        centred = QTransform.fromTranslate(self.width() / 2, self.height() / 2)
        return centred.scale(scale * squeeze, -scale).translate(-east, -north)

    def _pixels(self) -> np.ndarray:
        matrix = self._to_pixels()
        return self.places.degrees * (matrix.m11(), matrix.m22()) + (matrix.dx(), matrix.dy())

    def _nearest(self, point: QPointF) -> str | None:
        distances = np.hypot(*(self._pixels()[: len(self.places.rows)] - (point.x(), point.y())).T)
        return list(self.places.rows)[distances.argmin()] if distances.min(initial=math.inf) <= _HIT_DISTANCE else None

    def _draw_background(self) -> QPixmap:
        scheme, to_pixels, own = theme.colours(), self._to_pixels(), len(self.places.rows)
        view = to_pixels.inverted()[0].mapRect(QRectF(self.rect()))
        ground = QPixmap(self.size() * self.devicePixelRatio())
        ground.setDevicePixelRatio(self.devicePixelRatio())
        pixels = self._pixels()
        with QPainter(ground) as painter:
            paint_world(painter, to_pixels, view)
            painter.resetTransform()
            painter.setFont(self.font())
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            for dots, colour, size in ((pixels[own:], scheme.outline, 3), (pixels[:own], scheme.series[0], 7)):
                width = size if len(dots) < _MOST_LARGE_DOTS else size / 2 + 0.5
                painter.setPen(QPen(QColor(colour), width, c=Qt.PenCapStyle.RoundCap))
                painter.drawPoints([QPointF(x, y) for x, y in np.unique(dots.round(), axis=0).tolist()])
            paint_scale(painter, to_pixels, view)
        return ground

    def _paint_selected(self, painter: QPainter, site: str, point: QPointF) -> None:
        scheme, to_pixels = theme.colours(), self._to_pixels()
        painter.setPen(QPen(QColor(scheme.accent), 1))
        painter.drawLines([QLineF(point, to_pixels.map(QPointF(*place))) for place in self.places.tied_to(site)])
        painter.setPen(QPen(QColor(scheme.surface), 2))
        painter.setBrush(QColor(scheme.accent))
        painter.drawEllipse(point, 6, 6)
        self._paint_label(painter, site, point)

    def _paint_label(self, painter: QPainter, text: str, above: QPointF) -> None:
        scheme, metrics = theme.colours(), self.fontMetrics()
        text = metrics.elidedText(text, Qt.TextElideMode.ElideMiddle, self.width() - 20)
        width, height = metrics.horizontalAdvance(text) + 12, metrics.height() + 4
        left = min(max(above.x() - width / 2, 3), self.width() - width - 3)
        box = QRectF(left, above.y() - height - 9 if above.y() > height + 12 else above.y() + 9, width, height)
        painter.setPen(QColor(scheme.outline))
        painter.setBrush(QColor(scheme.surface))
        painter.drawRoundedRect(box, 4, 4)
        painter.setPen(QColor(scheme.text))
        painter.drawText(box, Qt.AlignmentFlag.AlignCenter, text)
