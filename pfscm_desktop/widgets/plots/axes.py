"""Axes that show numbers in the user's locale, and names without overlap."""

import math
from collections.abc import Sequence

import pyqtgraph as pg
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QFontMetrics
from PySide6.QtWidgets import QApplication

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
