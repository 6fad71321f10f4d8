"""The import dialog's fields: how the file is read, and where each of its columns goes."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtGui import QColor
from PySide6.QtWidgets import (
    QAbstractItemView,
    QCheckBox,
    QComboBox,
    QHBoxLayout,
    QSpinBox,
    QTableWidget,
    QTableWidgetItem,
    QWidget,
)

from pfscm_desktop.widgets import theme
from pfscm_desktop.widgets.fields import ignore_wheel
from pfscm_desktop.widgets.grid.headers import title_font
from pfscm_desktop.widgets.layouts import as_widget, hbox, vbox
from pfscm_engine.facade.files import ENCODINGS, ColumnMapping, Source
from pfscm_engine.facade.tables import Sheet, cell_address, fold_title

_SEPARATORS = {",": "Comma", ";": "Semicolon", "\t": "Tab", "|": "Bar"}
_MARKS = {None: "As the file shows", ".": "Point: 1,234.5", ",": "Comma: 1.234,5"}
_LAST_HEADER_ROW = 1000
LEFT_OUT = "Leave out"
_WIDEST_COLUMN = 190
_ARROW_ROOM = 40


@dataclass(frozen=True)
class ReadSettings:
    """The options for reading a file. None means that it is detected."""

    title: str | None = None
    encoding: str | None = None
    delimiter: str | None = None
    turned: bool = False
    header_row: int | None = None


@dataclass(frozen=True)
class FileSample:
    source: Source
    top: list[list[str]]
    guess: ColumnMapping


class ReadSettingsBar(QWidget):
    reading_changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.title, self.encoding, self.separator = QComboBox(), _box(ENCODINGS), _box(_SEPARATORS)
        self.header_row = QSpinBox(minimum=1, maximum=_LAST_HEADER_ROW)
        self.header_row.setKeyboardTracking(False)
        self.mark = _box(_MARKS)
        self.turned = QCheckBox("Names run along the &top")
        self.turned.setToolTip("Swaps the file's rows and columns, for a table with the months down its side.")
        self._chosen: set[QWidget] = set()
        row = hbox(parent=self, spacing=12)
        self._parts = {
            field: _captioned(row, caption, field)
            for caption, field in (
                ("&Sheet", self.title),
                ("&Encoding", self.encoding),
                ("Se&parator", self.separator),
                ("&Header row", self.header_row),
                ("&Decimal mark", self.mark),
                ("", self.turned),
            )
        }
        row.addStretch()
        for box in (self.title, self.encoding, self.separator):
            self._parts[box].hide()
            box.currentIndexChanged.connect(self._choose)
        self.header_row.valueChanged.connect(self._choose)
        self.turned.toggled.connect(self._choose)

    def reading(self) -> ReadSettings:
        return ReadSettings(
            self.title.currentText() or None,
            self.encoding.currentData() if self.encoding in self._chosen else None,
            self.separator.currentData() if self.separator in self._chosen else None,
            self.turned.isChecked(),
            self.header_row.value() if self.header_row in self._chosen else None,
        )

    def show_titles(self, titles: Sequence[str], wanted: str) -> None:
        """Starts on the sheet named like the table. A CSV file has no sheets."""
        with QSignalBlocker(self.title):
            self.title.addItems(titles)
            alike = (index for index, title in enumerate(titles) if fold_title(title) == fold_title(wanted))
            self.title.setCurrentIndex(next(alike, 0))
        for box in (self.title, self.encoding, self.separator):
            self._parts[box].setVisible((box is self.title) == bool(titles))

    def show_found(self, sample: FileSample) -> None:
        for box, found in ((self.encoding, sample.source.encoding), (self.separator, sample.source.delimiter)):
            with QSignalBlocker(box):
                box.setCurrentIndex(box.findData(found))
        with QSignalBlocker(self.header_row):
            self.header_row.setValue(sample.guess.header_row)

    def _choose(self) -> None:
        field = self.sender()
        assert isinstance(field, QWidget)
        self._chosen = (self._chosen - {self.header_row}) | {field}  # Read another way, the header may lie elsewhere.
        self.reading_changed.emit()


def _box(captions: Mapping[str, str] | Mapping[str | None, str]) -> QComboBox:
    box = QComboBox(maxVisibleItems=len(captions))
    for value, caption in captions.items():
        box.addItem(caption, value)
    return box


def _captioned(row: QHBoxLayout, caption: str, field: QWidget) -> QWidget:
    label = theme.label(caption, "muted")
    label.setBuddy(field)
    part = as_widget(vbox(label, field, spacing=2))
    field.setFixedHeight(field.fontMetrics().height() + 12)
    row.addWidget(part)
    return part


class ColumnChooser(QTableWidget):
    """Shows the top of a file, with a drop-down over each column that says where it goes.

    Targets count the sheet's fixed columns, its months, and then the two columns of a file with months in rows.
    """

    chosen = Signal()

    def __init__(self, sheet: Sheet, months: Sequence[str]) -> None:
        super().__init__()
        self._fixed, self._months = len(sheet.columns), len(months) if sheet.months else 0
        self._targets = [column.header for column in sheet.columns]
        if sheet.months:
            self._targets += [*months, "The row's month", f"{sheet.months.header} that month"]
        self._sources: list[int | None] = []
        self._header_row = 1
        self.boxes: list[QComboBox] = []
        self.setAccessibleName("The file's columns")
        self.setEditTriggers(QAbstractItemView.EditTrigger.NoEditTriggers)
        self.setSelectionMode(QAbstractItemView.SelectionMode.NoSelection)
        self.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        self.setTabKeyNavigation(False)
        self.setWordWrap(False)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 7)

    def mapping(self, decimal_mark: str | None) -> ColumnMapping:
        fixed, end = self._fixed, self._fixed + self._months
        month_column, value_column = self._sources[end:] or (None, None)
        columns, months = tuple(self._sources[:fixed]), tuple(self._sources[fixed:end])
        return ColumnMapping(self._header_row, columns, months, month_column, value_column, decimal_mark)

    def show_sample(self, sample: FileSample | None) -> None:
        self.setRowCount(0)
        self.setColumnCount(0)
        self.boxes = []
        if sample is None:
            return
        guess, width = sample.guess, len(sample.top[0])
        self._header_row, self._sources = guess.header_row, [*guess.columns]
        if self._months:
            self._sources += [*(guess.months or [None] * self._months), guess.month_column, guess.value_column]
        # Titles and notes above the header are not imported, and would push the figures out of view.
        lines = sample.top[guess.header_row - 1 :]
        self.setRowCount(len(lines) + 1)
        self.setColumnCount(width)
        across, down = (_number, _letters) if sample.source.is_transposed else (_letters, _number)
        self.setHorizontalHeaderLabels([across(column + 1) for column in range(width)])
        self.setVerticalHeaderLabels(["Into", *(down(guess.header_row + row) for row in range(len(lines)))])
        for row, line in enumerate(lines, start=1):
            for column, text in enumerate(line):
                item = QTableWidgetItem(text)
                item.setFont(title_font(self.font()) if row == 1 else self.font())
                self.setItem(row, column, item)
        self.resizeColumnsToContents()
        self.setRowHeight(0, self.fontMetrics().height() + 13)
        self.boxes = [self._add_box(column) for column in range(width)]
        self._show_choices()

    def _add_box(self, column: int) -> QComboBox:
        box = theme.named(QComboBox(maxVisibleItems=16), f"Where column {column + 1} goes")
        box.addItems([LEFT_OUT, *self._targets])
        box.view().setMinimumWidth(box.view().sizeHintForColumn(0) + _ARROW_ROOM)
        ignore_wheel(box)
        box.currentIndexChanged.connect(partial(self._choose, column + 1))
        self.setCellWidget(0, column, box)
        return box

    def _choose(self, source: int, index: int) -> None:
        """Maps a column of the file to a target. The column that had that target is now left out."""
        self._sources = [None if each == source else each for each in self._sources]
        if index:
            target, end = index - 1, self._fixed + self._months
            # Months are either columns or rows, and the engine would ignore the columns.
            if target >= self._fixed:
                for other in range(self._fixed, end) if target >= end else (end, end + 1):
                    self._sources[other] = None
            self._sources[target] = source
        self._show_choices()
        self.chosen.emit()

    def _show_choices(self) -> None:
        scheme = theme.colours()
        for column, box in enumerate(self.boxes):
            used = column + 1 in self._sources
            with QSignalBlocker(box):
                box.setCurrentIndex(self._sources.index(column + 1) + 1 if used else 0)
            needed = self.fontMetrics().horizontalAdvance(box.currentText()) + _ARROW_ROOM
            self.setColumnWidth(column, max(min(self.columnWidth(column), _WIDEST_COLUMN), needed))
            for row in range(1, self.rowCount()):
                if item := self.item(row, column):
                    item.setData(Qt.ItemDataRole.ForegroundRole, QColor(scheme.text if used else scheme.disabled))


def _letters(position: int) -> str:
    return cell_address("", 1, position)[1:-1]


def _number(position: int) -> str:
    return str(position)
