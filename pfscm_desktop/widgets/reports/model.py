"""A report as a Qt table model."""

import math
import re
from typing import Any

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QAbstractTableModel, QModelIndex, QObject, QPersistentModelIndex, Qt
from PySide6.QtGui import QColor, QFont

from pfscm_desktop.widgets import theme
from pfscm_desktop.widgets.formatting import as_pasted_text, format_exact, format_number, measure_text
from pfscm_engine.facade.plans import Report

_Index = QModelIndex | QPersistentModelIndex
_ROOT = QModelIndex()
# Qt asks for many roles a cell, and plain integers compare much faster than its enums.
_DISPLAY, _ALIGNMENT = Qt.ItemDataRole.DisplayRole.value, Qt.ItemDataRole.TextAlignmentRole.value
_COLOUR, _TOOLTIP = Qt.ItemDataRole.ForegroundRole.value, Qt.ItemDataRole.ToolTipRole.value
_FONT = Qt.ItemDataRole.FontRole.value
_LEFT = (Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter).value
_RIGHT = (Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter).value
_MONTH_KEYS = ("Month", "Leaves", "Arrives")
_DIGITS = re.compile(r"\d+")


class ReportModel(QAbstractTableModel):
    """A table model with a column for each key of a report, then each measure, then a link if there is one."""

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.report = Report.of("", {"": []}, [])
        self.link = ""
        self.headings: list[str] = []
        self._keys, self._rows, self._columns = 0, 0, 0

    def show_report(self, report: Report, link: str = "") -> None:
        self.beginResetModel()
        self.report, self.link = report, link
        # A unit on a line of its own keeps its column narrow.
        self.headings = [*report.keys, *("\n".join(filter(None, (each.header, each.unit))) for each in report.measures)]
        self._keys, self._rows, self._columns = len(report.keys), len(report), len(report.headers)
        self.endResetModel()

    def rowCount(self, parent: _Index = _ROOT) -> int:
        return 0 if parent.isValid() else self._rows

    def columnCount(self, parent: _Index = _ROOT) -> int:
        return 0 if parent.isValid() else self._columns + bool(self.link)

    def is_link(self, column: int) -> bool:
        return column == self._columns

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _DISPLAY) -> Any:
        if role == _DISPLAY and orientation == Qt.Orientation.Horizontal:
            return self.headings[section] if section < self._columns else ""
        if role == _ALIGNMENT:
            return _LEFT if section < self._keys else _RIGHT
        return None

    def data(self, index: _Index, role: int = _DISPLAY) -> Any:
        if self.is_link(index.column()):
            return self._link_data(role)
        if role == _DISPLAY:
            return self.text(index.row(), index.column())
        if role == _ALIGNMENT:
            return _LEFT if index.column() < self._keys else _RIGHT
        if role == _COLOUR and self._number(index.row(), index.column()) == 0:
            return QColor(theme.colours().muted)
        if role == _COLOUR and self.report.labels[index.row(), -1] in self.report.alarms:
            return QColor(theme.colours().error)
        if role == _TOOLTIP:
            number = self._number(index.row(), index.column())
            is_plain = number is not None and not self.report.measures[index.column() - self._keys].percent
            return theme.tooltip(format_number(number or 0.0) if is_plain else self.text(index.row(), index.column()))
        return None

    def text(self, row: int, column: int) -> str:
        number = self._number(row, column)
        if number is None:
            return self.report.labels[row, column]
        return measure_text(number, self.report.measures[column - self._keys]) if number else "–"

    def copied(self, row: int, column: int) -> str:
        """Returns a cell as text for a spreadsheet. A number keeps every digit."""
        if self.is_link(column):
            return ""
        number = self._number(row, column)
        if number is None:
            return as_pasted_text(self.report.labels[row, column])
        return format_exact(number) if math.isfinite(number) else ""

    def _link_data(self, role: int) -> Any:
        if role == _FONT:
            font = QFont()
            font.setUnderline(True)
            return font
        if role == _COLOUR:
            return QColor(theme.colours().accent)
        return {_DISPLAY: self.link, _ALIGNMENT: Qt.AlignmentFlag.AlignCenter.value}.get(role)

    def _number(self, row: int, column: int) -> float | None:
        return None if column < self._keys else self.report.values.item(row, column - self._keys)


def sorted_rows(report: Report, column: int, *, descending: bool) -> NDArray[np.intp]:
    """Returns the rows' order by a column, with Farm 2 before Farm 10 and missing values last."""
    if column >= len(report.keys):
        ranks = report.values[:, column - len(report.keys)]
    elif report.keys[column] in _MONTH_KEYS and report.months_in_order:
        # A span of months, such as a contract's, comes before the single ones.
        order = {month: at for at, month in enumerate(report.months_in_order)}
        ranks = np.array([order.get(name, -1) for name in report.labels[:, column]], dtype=float)
    else:
        names = report.labels[:, column].tolist()
        in_order = sorted(set(names), key=lambda name: _DIGITS.sub(lambda run: run[0].zfill(12), name.casefold()))
        rank = {name: at for at, name in enumerate(in_order)}
        ranks = np.array([rank[name] for name in names], dtype=float)
    return np.argsort(-ranks if descending else ranks, kind="stable")
