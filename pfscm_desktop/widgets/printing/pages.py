"""Flows a report over pages: a first page that stands alone, then its sections."""

import math
from collections.abc import Sequence
from dataclasses import replace

from PySide6.QtCore import QBuffer, QMarginsF, QRectF
from PySide6.QtGui import QFontDatabase, QPagedPaintDevice, QPageLayout, QPageSize, QPainter, QPdfWriter

from pfscm_desktop.widgets.printing.canvas import ALARM, DARK, INK, LEFT, MUTED, PALE, RIGHT, Canvas, TextStyle
from pfscm_desktop.widgets.printing.charts import ChartPainter
from pfscm_engine.facade.printouts import PDF_CREATOR, KeyFigure, PrintedChart, PrintedSection, PrintedTable, Printout

_PAGE_WIDTH, _MARGIN, _FOOT = 595.0, 42.0, 14.0
_WIDTH = _PAGE_WIDTH - 2 * _MARGIN
_GAP, _PADDING = 12.0, 4.0
_CHART_HEIGHT, _LOWEST_CHART, _HIGHEST_CHART = 155.0, 120.0, 190.0
_WIDEST_NAMES, _MOST_CHARACTERS = 0.45 * _WIDTH, 700
_BODY, _NOTE, _CELL = TextStyle(9), TextStyle(8, MUTED), TextStyle(8)
_HEADING, _HEADER = TextStyle(11.5, DARK, bold=True), TextStyle(7.5, "#FFFFFF", bold=True)


def pdf_of(printout: Printout) -> bytes:
    """Returns the report as a PDF on A4. It needs a QGuiApplication, and may run on a worker."""
    buffer = QBuffer()
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    writer = QPdfWriter(buffer)
    writer.setTitle(f"{printout.front.title}: {printout.front.facts['Network']}")
    writer.setCreator(PDF_CREATOR)
    writer.setPageLayout(QPageLayout(QPageSize(QPageSize.PageSizeId.A4), QPageLayout.Orientation.Portrait, QMarginsF()))
    paint_pages(printout, writer)
    return bytes(buffer.data().data())


def paint_pages(printout: Printout, device: QPagedPaintDevice) -> None:
    """Paints the report to fill the device's width. Raises OSError if it cannot."""
    if not QFontDatabase.families():
        raise OSError("This computer has no fonts to write with. Install one, such as DejaVu Sans.")
    painter = QPainter()
    if not painter.begin(device):
        raise OSError("The printer does not answer. Choose another, or save the report as a PDF.")
    try:
        painter.scale(scale := device.width() / _PAGE_WIDTH, scale)
        _PageFlow(printout, device, Canvas(painter), device.height() / scale).paint()
    finally:
        painter.end()


class _PageFlow:
    """Paints one thing under another, and turns the page when the next does not fit."""

    def __init__(self, printout: Printout, device: QPagedPaintDevice, canvas: Canvas, height: float) -> None:
        self._printout, self._device, self._canvas, self._charts = printout, device, canvas, ChartPainter(canvas)
        self._y, self._bottom, self._page = _MARGIN, height - _MARGIN - _FOOT, 1

    def paint(self) -> None:
        self._paint_foot()
        self._paint_front()
        for section in self._printout.sections:
            self._paint_section(section)

    def _paint_front(self) -> None:
        front, canvas, charts = self._printout.front, self._canvas, self._printout.charts
        canvas.label(self._take(26), front.title, TextStyle(20, DARK, bold=True))
        self._y += 3
        for name, value in front.facts.items():
            box = self._take(12.5)
            canvas.label(box, name, replace(_BODY, colour=MUTED))
            canvas.label(box.adjusted(56, 0, 0, 0), value, replace(_BODY, bold=name == "Network"))
        self._y += 8
        style = TextStyle(10, "#FFFFFF", bold=True)
        box = self._take(canvas.height(front.verdict, style, _WIDTH - 16) + 12)
        canvas.fill(box, ALARM if front.alarm else DARK)
        canvas.paragraph(box.adjusted(8, 6, -8, 0), front.verdict, style)
        self._y += 6
        self._paint_figures(front.figures)
        for section in front.sections:
            self._paint_section(section, gap=6)
        self._y += 4
        # The first page takes as many rows of charts as fit, and the next page any others.
        room = self._bottom - self._y
        rows = min(math.ceil(len(charts) / 2), int(room // (_LOWEST_CHART + _GAP)))
        self._paint_charts(charts, min(room / rows - _GAP, _HIGHEST_CHART) if rows else _CHART_HEIGHT)

    def _paint_figures(self, figures: Sequence[KeyFigure]) -> None:
        canvas, across = self._canvas, 4 if len(figures) in (4, 7, 8) else min(len(figures), 3)
        for first in range(0, len(figures), across or 1):
            row, width = self._take(44), (_WIDTH + 6) / across - 6
            for at, figure in enumerate(figures[first : first + across]):
                canvas.fill(box := QRectF(row.x() + at * (width + 6), row.y(), width, row.height()), PALE)
                x, room, style = box.x() + 8, width - 16, TextStyle(13, ALARM if figure.alarm else INK, bold=True)
                style = replace(style, size=style.size * min(1, 0.97 * room / canvas.width(figure.value, style)))
                canvas.label(QRectF(x, box.y() + 3, room, 11), figure.name, _NOTE)
                canvas.label(QRectF(x, box.y() + 14, room, 17), figure.value, style)
                canvas.label(QRectF(x, box.y() + 31, room, 10), figure.note, replace(_NOTE, size=7.5))
            self._y += 6

    def _paint_section(self, section: PrintedSection, gap: float = _GAP) -> None:
        canvas, table = self._canvas, section.table
        lead = 20 + (canvas.height(section.note, _NOTE, _WIDTH) + 4 if section.note else 0)
        # A heading stays with what follows it, and a short table stays whole.
        body = 30 + 14 * min(len(table.rows), 18) if table else _CHART_HEIGHT + _GAP if section.charts else 0
        self._make_room(lead + body + 18 * min(len(section.points), 8 if table else 2))
        canvas.label(self._take(18), section.title, _HEADING)
        self._y += 2
        if section.note:
            canvas.paragraph(self._take(lead - 20), section.note, _NOTE)
        for point in section.points:
            text = point if len(point) <= _MOST_CHARACTERS else f"{point[:_MOST_CHARACTERS]}…"
            indent = 10 * (len(section.points) > 1)
            box = self._take(canvas.height(text, _BODY, _WIDTH - indent) + 3)
            canvas.paragraph(box, "•" if indent else "", _BODY)
            canvas.paragraph(box.adjusted(indent, 0, 0, 0), text, _BODY)
        self._paint_charts(section.charts, _CHART_HEIGHT)
        if table:
            self._paint_table(table)
        self._y += gap

    def _paint_charts(self, charts: Sequence[PrintedChart], height: float) -> None:
        width = _WIDTH if len(charts) == 1 else _WIDTH / 2 - _GAP
        for first in range(0, len(charts), 2):
            pair = charts[first : first + 2]
            needed = min(max(40 + 20 * len(x.categories) if x.kind == "bars" else height for x in pair), height)
            row = self._take(needed + _GAP - 0.01)
            for at, chart in enumerate(pair):
                self._charts.paint(QRectF(row.x() + at * (width + 2 * _GAP), row.y() + 4, width, needed), chart)

    def _paint_table(self, table: PrintedTable) -> None:
        """Paints a table that is too wide in bands, each with the names, so that the type stays its size."""
        keys, widths = table.key_count, self._column_widths(table)
        bands: list[list[int]] = [[]]
        for column in range(keys, len(widths)):
            if bands[-1] and sum(widths[at] for at in (*range(keys), *bands[-1], column)) > _WIDTH:
                bands.append([])
            bands[-1].append(column)
        size = math.ceil((len(widths) - keys) / len(bands))
        even = [list(range(first, min(first + size, len(widths)))) for first in range(keys, len(widths), size or 1)]
        if even and all(sum(widths[at] for at in (*range(keys), *band)) <= _WIDTH for band in even):
            bands = even
        for band in bands:
            natural = {column: widths[column] for column in (*range(keys), *band)}
            stretch = min(_WIDTH / sum(natural.values()), 1.8)
            self._paint_band(table, {column: width * stretch for column, width in natural.items()})
            self._y += 6

    def _column_widths(self, table: PrintedTable) -> list[float]:
        canvas, widths = self._canvas, []
        for column, header in enumerate(table.headers):
            cells = (
                canvas.width(row[column], replace(_CELL, bold=at in table.bold_rows))
                for at, row in enumerate(table.rows)
            )
            word = max((canvas.width(word, _HEADER) for word in header.split()), default=0)
            heading = min(max(word, canvas.width(header, _HEADER) / 3), _WIDTH / 6)
            widths.append(max(heading, *cells) + 2 * _PADDING + 1)
        keys = table.key_count
        room = max(_WIDTH - sum(widths[keys:]), _WIDEST_NAMES)
        while sum(widths[:keys]) > room:
            widths[widths.index(max(widths[:keys]))] *= 0.95
        return widths

    def _paint_band(self, table: PrintedTable, widths: dict[int, float]) -> None:
        canvas = self._canvas

        def height_of(texts: list[str], style: TextStyle) -> float:
            return max(canvas.height(texts[at], style, width - 2 * _PADDING) for at, width in widths.items()) + 4

        def paint_row(texts: list[str], style: TextStyle, fill: str = "") -> None:
            box = self._take(height_of(texts, style))
            box.setWidth(sum(widths.values()))
            if fill:
                canvas.fill(box, fill)
            canvas.line(box.left(), box.bottom(), box.right(), box.bottom(), width=0.3)
            for column, width in widths.items():
                cell = QRectF(box.x() + _PADDING, box.y() + 2, width - 2 * _PADDING, box.height())
                canvas.paragraph(cell, texts[column], style, LEFT if column < table.key_count else RIGHT)
                box.translate(width, 0)

        self._make_room(30 + 14 * min(len(table.rows), 6))
        paint_row(table.headers, _HEADER, DARK)
        for at, row in enumerate(table.rows):
            style = replace(_CELL, bold=at in table.bold_rows, colour=ALARM if at in table.alarm_rows else INK)
            if self._make_room(height_of(row, style)):
                paint_row(table.headers, _HEADER, DARK)
            paint_row(row, style, PALE if style.bold else "")

    def _take(self, height: float) -> QRectF:
        """Returns the next strip of the page."""
        self._make_room(height)
        self._y += height
        return QRectF(_MARGIN, self._y - height, _WIDTH, height)

    def _make_room(self, height: float) -> bool:
        """Turns the page if less than `height` is left, and returns whether it did."""
        if is_full := self._y + height > self._bottom and self._y > _MARGIN:
            self._turn_page()
        return is_full

    def _turn_page(self) -> None:
        self._device.newPage()
        self._y, self._page = _MARGIN, self._page + 1
        self._paint_foot()

    def _paint_foot(self) -> None:
        facts, box = self._printout.front.facts, QRectF(_MARGIN, self._bottom + _FOOT, _WIDTH, _FOOT)
        about = "  ·  ".join(facts[name] for name in ("Network", "Scenario", "Date"))
        self._canvas.line(box.left(), box.top(), box.right(), box.top())
        self._canvas.label(box.adjusted(0, 0, -60, 0), about, _NOTE)
        self._canvas.label(box, f"Page {self._page}", _NOTE, RIGHT)
