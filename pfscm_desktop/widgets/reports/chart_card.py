"""A chart in a card, with its title, its legend, the table behind it, and Save as image."""

import html
import re
from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import QBuffer, QIODevice, QPoint, QSaveFile, Qt
from PySide6.QtGui import QColor, QImage, QPainter
from PySide6.QtWidgets import QFileDialog, QFrame, QLabel, QMessageBox, QSizePolicy, QStackedWidget, QWidget

from pfscm_desktop.widgets import theme
from pfscm_desktop.widgets.dialogs import show_message
from pfscm_desktop.widgets.layouts import hbox, vbox
from pfscm_desktop.widgets.plots.chart import Chart, LegendEntry
from pfscm_desktop.widgets.reports.grid import ReportGrid
from pfscm_engine.facade.plans import Report

_IMAGE_SCALE = 2
_IMAGE_MARGIN = 14


def _legend_markup(entries: Sequence[LegendEntry]) -> str:
    """Returns a legend as rich text that wraps only between entries."""
    marks = (
        f'<span style="color:{colour.name()}">{glyph}</span>&nbsp;{html.escape(name).replace(" ", "&nbsp;")}'
        for name, colour, glyph in entries
    )
    return " &nbsp; ".join(marks)


class ChartCard(QFrame):
    def __init__(self, chart: Chart) -> None:
        super().__init__()
        theme.set_role(self, "card")
        self.chart = chart
        self.report: Report | None = None
        self.grid: ReportGrid | None = None
        self.title = theme.label(role="heading")
        self.title.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.legend = QLabel(wordWrap=True, textFormat=Qt.TextFormat.RichText)
        self.table_button = theme.icon_button("table", "Show the numbers", "muted")
        self.table_button.setCheckable(True)
        self.save_button = theme.icon_button("image", "Save as image…", "muted")
        self._body = QStackedWidget()
        self._body.addWidget(chart)

        top = hbox((self.title, 1), self.table_button, self.save_button, spacing=0)
        vbox(top, (self._body, 1), self.legend, parent=self, margins=(12, 6, 8, 8), spacing=2)
        self.table_button.toggled.connect(self._show_body)
        self.save_button.clicked.connect(self._ask_where_to_save)
        theme.on_change(self._show_legend)

    def caption(self, title: str, report: Report) -> None:
        """Sets the title, and the report that the chart draws. Call it once the chart has its data."""
        self.report = report
        self.title.setText(title)
        self.chart.setAccessibleName(title)
        self._show_body()

    def picture(self) -> QImage:
        """Renders the title, the whole chart and the legend as an image that is sharp enough for a slide."""
        chart = self.chart.whole()
        parts: list[QWidget] = [self.title, chart, *([self.legend] if self.legend.text() else [])]
        width = max(part.width() for part in parts) + 2 * _IMAGE_MARGIN
        height = sum(part.height() for part in parts) + 2 * _IMAGE_MARGIN
        image = QImage(width * _IMAGE_SCALE, height * _IMAGE_SCALE, QImage.Format.Format_RGB32)
        image.setDevicePixelRatio(_IMAGE_SCALE)
        image.fill(QColor(theme.colours().surface))
        with QPainter(image) as painter:
            top = _IMAGE_MARGIN
            for part in parts:
                # QWidget's own, since a graphics view has another method of this name.
                QWidget.render(part, painter, QPoint(_IMAGE_MARGIN, top), renderFlags=QWidget.RenderFlag.DrawChildren)
                top += part.height()
        if chart is not self.chart:
            chart.hide()
            chart.deleteLater()
        return image

    def _show_body(self) -> None:
        shows_table = self.table_button.isChecked()
        if shows_table and self.report is not None:
            if self.grid is None:
                self.grid = ReportGrid()
                self._body.addWidget(self.grid)
            self.grid.show_report(self.report)
        self._body.setCurrentIndex(int(shows_table))
        self.save_button.setEnabled(not shows_table)
        self._show_legend()

    def _show_legend(self) -> None:
        self.legend.setText(_legend_markup(self.chart.legend()))
        self.legend.setVisible(bool(self.legend.text()) and not self.table_button.isChecked())

    def _ask_where_to_save(self) -> None:
        name = re.sub(r"[^\w() -]+", " ", self.title.text()).strip()
        path, _ = QFileDialog.getSaveFileName(self, "Save as image", f"{name}.png", "PNG image (*.png)")
        if not path:
            return
        # The dialog asks before replacing only the name as typed, so an existing file never gains the ending.
        if not Path(path).suffix and not Path(f"{path}.png").exists():
            path += ".png"
        content, file = QBuffer(), QSaveFile(path)
        self.picture().save(content, "PNG")  # type: ignore[call-overload]
        if not (file.open(QIODevice.OpenModeFlag.WriteOnly) and file.write(content.data()) > 0 and file.commit()):
            text = f"{path} could not be saved: {file.errorString()}. Choose another folder or name."
            show_message(self, "Save as image", text, QMessageBox.Icon.Warning)
