"""Paints a report's charts as vectors."""

import math
from itertools import cycle

from PySide6.QtCore import QRectF

from pfscm_desktop.widgets.formatting import format_number
from pfscm_desktop.widgets.printing.canvas import ALARM, CENTRE, DARK, MUTED, RIGHT, Canvas, TextStyle
from pfscm_engine.facade.printouts import PrintedChart

_COLOURS = (
    "#2F6DB5",
    "#E08A1E",
    "#2E9470",
    "#B8508C",
    "#6FB3DE",
    "#8A6D3B",
    "#7A62C2",
    "#C9C13A",
    "#E8907E",
    "#7C8794",
)
_TONES = {"plain": "#B9C2C9", "good": "#13714F", "alarm": ALARM, "dark": DARK, "pale": "#E1E5EA"}
_TITLE, _SMALL, _AXIS = TextStyle(9, DARK, bold=True), TextStyle(7.5), TextStyle(7.5, MUTED)
_LINE, _THICKEST_BAR = 11, 20


class ChartPainter:
    """Paints the charts of one report, in all of which an item has the same colour where there are enough."""

    def __init__(self, canvas: Canvas) -> None:
        self._canvas, self._next_colours = canvas, cycle(_COLOURS)
        self._colours: dict[str, str] = {}

    def paint(self, box: QRectF, chart: PrintedChart) -> None:
        height = min(self._canvas.height(chart.title, _TITLE, box.width()), 2.4 * _LINE)
        if height < 2.4 * _LINE:
            self._canvas.paragraph(box, chart.title, _TITLE)
        else:
            self._canvas.label(QRectF(box.x(), box.y(), box.width(), height), chart.title, _TITLE)
        (self._bars if chart.kind == "bars" else self._columns)(box.adjusted(0, height + 6, 0, 0), chart)

    def _bars(self, box: QRectF, chart: PrintedChart) -> None:
        canvas, values, labels = self._canvas, next(iter(chart.series.values())), chart.labels or []
        names = min(max(canvas.width(name, _SMALL) for name in chart.categories) + 6, box.width() * 0.42)
        room = box.width() - names - max(canvas.width(label, _SMALL) for label in labels) - 5
        low, high = min(*values, 0), max(*values, 0)
        scale, step = room / (high - low or 1), min(box.height() / len(values), _THICKEST_BAR)
        zero = box.x() + names - low * scale
        for row, (name, value, label) in enumerate(zip(chart.categories, values, labels, strict=True)):
            top = box.y() + row * step
            canvas.label(QRectF(box.x(), top, names - 5, step), name, _SMALL, RIGHT)
            colour = _TONES.get((chart.tones or {}).get(name, ""), _COLOURS[0])
            canvas.fill(QRectF(zero, top + 0.17 * step, value * scale, 0.66 * step), colour)
            canvas.label(QRectF(zero + max(value, 0) * scale + 3, top, box.width(), step), label, _SMALL)
        canvas.line(zero, box.y(), zero, box.y() + step * len(values), MUTED)

    def _columns(self, box: QRectF, chart: PrintedChart) -> None:
        canvas, colours, is_stacked = self._canvas, self._colours_of(chart), chart.kind == "stacked"
        by_category = [[max(value, 0) for value in values] for values in zip(*chart.series.values(), strict=True)]
        ticks = _ticks(max(map(sum if is_stacked else max, by_category)))
        axis = max(canvas.width(text, _AXIS) for text in ticks.values()) + 5
        plot = box.adjusted(axis, 2, 0, -self._legend(box, colours) - _LINE - 4)
        scale, step = plot.height() / max(ticks), plot.width() / len(by_category)
        for value, text in ticks.items():
            level = plot.bottom() - value * scale
            canvas.line(plot.left(), level, plot.right(), level, width=0.4)
            canvas.label(QRectF(box.x() - 1, level - _LINE / 2, axis - 3, _LINE), text, _AXIS, RIGHT)
        widest = min(max(canvas.width(name, _AXIS) for name in chart.categories), plot.width() / 3)
        every, width = math.ceil((widest + 3) / step), 0.72 * step / (1 if is_stacked else len(colours))
        for at, (name, values) in enumerate(zip(chart.categories, by_category, strict=True)):
            left, bottom = plot.left() + (at + 0.14) * step, plot.bottom()
            for value, colour in zip(values, colours.values(), strict=True):
                canvas.fill(QRectF(left, bottom, width, -value * scale), colour)
                left, bottom = (left, bottom - value * scale) if is_stacked else (left + width, bottom)
            if at % every == 0:
                middle = plot.left() + (at + 0.5) * step
                canvas.label(QRectF(middle - widest / 2 - 1, plot.bottom() + 1, widest + 2, _LINE), name, _AXIS, CENTRE)

    def _colours_of(self, chart: PrintedChart) -> dict[str, str]:
        tones, found = chart.tones or {}, dict[str, str]()
        for name in chart.series:
            if name not in tones and name not in self._colours:
                self._colours[name] = next(self._next_colours)
            colour = _TONES[tones[name]] if name in tones else self._colours[name]
            unused = (other for other in (colour, *reversed(_COLOURS)) if other not in found.values())
            found[name] = next(unused, colour)
        return found

    def _legend(self, box: QRectF, colours: dict[str, str]) -> float:
        """Paints the legend at the foot of the box, and returns its height."""
        canvas, places, x, row = self._canvas, [], 0.0, 0
        for name in colours:
            width = min(canvas.width(name, _SMALL) + 18, box.width() / 2)
            if x + width > box.width():
                x, row = 0, row + 1
            places.append(QRectF(box.x() + x, row * _LINE, width, _LINE))
            x += width
        height = (row + 1) * _LINE
        for (name, colour), place in zip(colours.items(), places, strict=True):
            place.translate(0, box.bottom() - height)
            canvas.fill(QRectF(place.x(), place.y() + 2.5, 6, 6), colour)
            canvas.label(place.adjusted(9, 0, -6, 0), name, _SMALL)
        return height


def _ticks(highest: float) -> dict[float, str]:
    """Returns round values from 0 to at least `highest`, with their labels."""
    highest = highest if highest > 0 else 1
    power = math.floor(math.log10(highest / 5))
    step = next(size * 10.0**power for size in (1, 2, 5, 10) if size * 10.0**power * 5 >= highest)
    decimals = max(-math.floor(math.log10(step) + 1e-9), 0)
    return {at * step: format_number(at * step, decimals) for at in range(math.ceil(highest / step - 1e-9) + 1)}
