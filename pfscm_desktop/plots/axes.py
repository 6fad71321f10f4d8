"""Axes that show numbers in the user's locale, and names without overlap."""

import math
from collections.abc import Sequence

import pyqtgraph as pg
from PySide6.QtCore import Qt
from PySide6.QtGui import QFontMetrics
from PySide6.QtWidgets import QApplication

from pfscm_desktop.tables.number_format import format_number

_WIDEST_NAME = 260
_GAP = 10


class NumberAxis(pg.AxisItem):
    """Round steps, about `pitch` pixels apart."""

    def __init__(self, side: str, pitch: int = 45, suffix: str = "") -> None:
        super().__init__(side, maxTickLength=0)
        self._pitch, self._suffix = pitch, suffix
        self.setStyle(maxTickLevel=0, tickTextOffset=6, tickAlpha=255)

    def tickSpacing(self, minVal: float, maxVal: float, size: float) -> list[tuple[float, float]]:
        least = abs(maxVal - minVal) / max(size / self._pitch, 2)
        if not least:
            return []
        power = 10.0 ** math.floor(math.log10(least))
        return [(next(step * power for step in (1, 2, 5, 10) if step * power >= least), 0)]

    def tickStrings(self, values: Sequence[float], scale: float, spacing: float) -> list[str]:
        decimals = max(0, -math.floor(math.log10(spacing) + 1e-9))
        return [format_number(value * scale, decimals) + self._suffix for value in values]


class NameAxis(pg.AxisItem):
    """A name at each whole number. Where they would touch, only every second or third is shown."""

    def __init__(self, side: str) -> None:
        super().__init__(side, maxTickLength=0)
        self._names: list[str] = []
        self._pitch = 1
        self.setStyle(tickTextOffset=6, hideOverlappingLabels=False)

    def set_names(self, names: Sequence[str]) -> None:
        metrics = QFontMetrics(QApplication.font())
        self._names = [metrics.elidedText(name, Qt.TextElideMode.ElideMiddle, _WIDEST_NAME) for name in names]
        widest = max(map(metrics.horizontalAdvance, self._names), default=0)
        if self.orientation == "left":
            self._pitch = metrics.height()
            self.setWidth(widest + _GAP)
        else:
            self._pitch = widest + _GAP // 2
            self.setHeight(metrics.height() + _GAP)
        self.picture = None
        self.update()

    def tickValues(self, minVal: float, maxVal: float, size: float) -> list[tuple[float, list[int]]]:
        low, high = sorted((minVal, maxVal))
        step = max(1, math.ceil(self._pitch * (high - low) / max(size, 1)))
        return [(step, [at for at in range(0, len(self._names), step) if low <= at <= high])]

    def tickStrings(self, values: Sequence[float], _scale: float, _spacing: float) -> list[str]:
        return [self._names[int(value)] for value in values]
