"""The row of choices that say how a file is read."""

from collections.abc import Mapping, Sequence

from PySide6.QtCore import QSignalBlocker, Signal
from PySide6.QtWidgets import QCheckBox, QComboBox, QHBoxLayout, QSpinBox, QVBoxLayout, QWidget

from pfscm_desktop import theme
from pfscm_desktop.jobs.importing import Reading, Sample
from pfscm_engine.data.parsing.names import fold_title
from pfscm_engine.excel.table_import import ENCODINGS

_SEPARATORS = {",": "Comma", ";": "Semicolon", "\t": "Tab", "|": "Bar"}
_MARKS = {None: "As the file shows", ".": "Point: 1,234.5", ",": "Comma: 1.234,5"}
_LAST_HEADER_ROW = 1000


class ReadingOptions(QWidget):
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
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        row.setSpacing(12)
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

    def reading(self) -> Reading:
        return Reading(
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

    def show_found(self, sample: Sample) -> None:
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
    part, label = QWidget(), theme.label(caption, "muted")
    label.setBuddy(field)
    column = QVBoxLayout(part)
    column.setContentsMargins(0, 0, 0, 0)
    column.setSpacing(2)
    column.addWidget(label)
    column.addWidget(field)
    field.setFixedHeight(field.fontMetrics().height() + 12)
    row.addWidget(part)
    return part
