"""Paints text and boxes in points, in the report's own colours, which do not follow the window's look."""

from dataclasses import dataclass

from PySide6.QtCore import QLineF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter, QPen

INK, MUTED, DARK, PALE, RULE, ALARM = "#1B2229", "#59666F", "#1F3A5F", "#EEF2F7", "#D0D6DD", "#B3261E"
LEFT, RIGHT, CENTRE = Qt.AlignmentFlag.AlignLeft, Qt.AlignmentFlag.AlignRight, Qt.AlignmentFlag.AlignHCenter

_FAMILIES = ("Segoe UI", "Arial", "Liberation Sans", "Noto Sans", "DejaVu Sans")
"""Named, since Qt off screen on Windows has no default font, and takes the first that it finds."""
_FINE = 20
"""Fonts have whole pixel sizes, so text is set this much larger and scaled down."""
_WRAPPED = Qt.TextFlag.TextWordWrap.value


@dataclass(frozen=True)
class TextStyle:
    size: float = 9
    colour: str = INK
    bold: bool = False

    @property
    def font(self) -> QFont:
        font = QFont(list(_FAMILIES))
        font.setPixelSize(round(self.size * _FINE))
        font.setBold(self.bold)
        font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
        return font


class Canvas:
    """A painter whose unit is the point."""

    def __init__(self, painter: QPainter) -> None:
        self._painter = painter

    def width(self, text: str, style: TextStyle) -> float:
        return self._metrics(style).horizontalAdvance(text) / _FINE

    def height(self, text: str, style: TextStyle, width: float) -> float:
        """Returns the height of the text when it is wrapped to `width`."""
        room = QRectF(0, 0, width * _FINE, 1e7)
        return self._metrics(style).boundingRect(room, self._wrapping(text, style, width), text or " ").height() / _FINE

    def paragraph(self, box: QRectF, text: str, style: TextStyle, align: Qt.AlignmentFlag = LEFT) -> None:
        self._draw(box, text, style, align.value | self._wrapping(text, style, box.width()))

    def label(self, box: QRectF, text: str, style: TextStyle, align: Qt.AlignmentFlag = LEFT) -> None:
        """Paints one line, with its middle left out if it is too long."""
        text = self._metrics(style).elidedText(
            " ".join(text.split()), Qt.TextElideMode.ElideMiddle, box.width() * _FINE
        )
        self._draw(box, text, style, (align | Qt.AlignmentFlag.AlignVCenter).value)

    def fill(self, box: QRectF, colour: str) -> None:
        self._painter.fillRect(box.normalized(), QColor(colour))

    def line(self, x1: float, y1: float, x2: float, y2: float, colour: str = RULE, width: float = 0.5) -> None:
        self._painter.setPen(QPen(QColor(colour), width))
        self._painter.drawLine(QLineF(x1, y1, x2, y2))

    def _metrics(self, style: TextStyle) -> QFontMetricsF:
        return QFontMetricsF(style.font, self._painter.device())

    def _wrapping(self, text: str, style: TextStyle, width: float) -> int:
        is_too_long = self.width(max(text.split() or [""], key=len), style) > width
        return Qt.TextFlag.TextWrapAnywhere.value if is_too_long else _WRAPPED

    def _draw(self, box: QRectF, text: str, style: TextStyle, flags: int) -> None:
        painter = self._painter
        painter.save()
        painter.scale(1 / _FINE, 1 / _FINE)
        painter.setFont(style.font)
        painter.setPen(QColor(style.colour))
        painter.setLayoutDirection(Qt.LayoutDirection.LeftToRight)
        flags |= Qt.TextFlag.TextDontClip.value | Qt.AlignmentFlag.AlignAbsolute.value
        painter.drawText(QRectF(box.topLeft() * _FINE, box.size() * _FINE), flags, text)
        painter.restore()
