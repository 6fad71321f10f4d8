"""Asks which months to add, and what to call the months."""

from PySide6.QtWidgets import QComboBox, QHBoxLayout, QPlainTextEdit, QPushButton, QSpinBox, QWidget

from pfscm_desktop.editing.document import Document
from pfscm_desktop.pages.network.dialogs.form import FormDialog
from pfscm_engine.data.edits.month_labels import label_after, labels_from
from pfscm_engine.data.edits.months import insert_month, rename_months
from pfscm_engine.data.edits.refusal import EditError
from pfscm_engine.data.limits import MOST_MONTHS
from pfscm_engine.data.parsing.names import clean_name

_YEAR = 12


class _Labels(QPlainTextEdit):
    """One label a line. A row pasted from Excel will do too."""

    def __init__(self, lines: int) -> None:
        super().__init__()
        self.setTabChangesFocus(True)
        self.setFixedHeight(lines * self.fontMetrics().lineSpacing() + 14)

    def labels(self) -> list[str]:
        return [label for line in self.toPlainText().replace("\t", "\n").splitlines() if (label := clean_name(line))]


class AddMonthsDialog(FormDialog):
    def __init__(self, parent: QWidget, document: Document, position: int) -> None:
        super().__init__(parent, "Add months", "Add")
        self._document = document
        months = document.network.months
        self.count = QSpinBox(minimum=1, maximum=max(MOST_MONTHS - len(months), 1))
        self.position, self.figures, self.labels = QComboBox(), QComboBox(), _Labels(5)
        self.position.addItems([*(f"Before {label}" for label in months), "At the end"])
        self.position.setCurrentIndex(position)
        self.figures.addItem("The same as in the neighbouring month", 1)
        if len(months) >= _YEAR:
            self.figures.addItem("The same as a year before", _YEAR)
        self.figures.addItem("Blank", None)
        self.form.addRow("How &many", self.count)
        self.form.addRow("&Where", self.position)
        self.form.addRow("&Figures", self.figures)
        self.form.addRow("&Labels, one a line", self.labels)
        self.count.valueChanged.connect(self._suggest)
        self.position.currentIndexChanged.connect(self._suggest)
        self.count.setFocus()
        self._suggest()

    def apply(self) -> None:
        network, back, labels = self._document.network, self.figures.currentData(), self.labels.labels()
        if not labels:
            raise EditError("Type a label for each new month.")
        for month, label in enumerate(labels, start=self.position.currentIndex()):
            if back == _YEAR and month < _YEAR:
                raise EditError(f'"{label}" has no month a year before it. Choose other figures.')
            like = None if back is None or not network.months else max(month - back, 0)
            network = insert_month(network, month, label, like)
        self._document.apply("Add months", network)

    def _suggest(self) -> None:
        months, position = self._document.network.months, self.position.currentIndex()
        labels: list[str] = []
        for _ in range(self.count.value()):
            previous = labels[-1] if labels else months[position - 1] if position else ""
            labels.append(label_after(previous, [*months, *labels]))
        self.labels.setPlainText("\n".join(labels))


class RenameMonthsDialog(FormDialog):
    def __init__(self, parent: QWidget, document: Document, month: int) -> None:
        super().__init__(parent, "Rename months", "Rename")
        self._document = document
        self.labels = _Labels(_YEAR)
        self.labels.setPlainText("\n".join(document.network.months))
        cursor = self.labels.textCursor()
        cursor.movePosition(cursor.MoveOperation.NextBlock, n=month)
        cursor.movePosition(cursor.MoveOperation.EndOfBlock, cursor.MoveMode.KeepAnchor)
        self.labels.setTextCursor(cursor)
        self.go_on = QPushButton("&Continue from the first", autoDefault=False)
        self.go_on.setToolTip("Type Apr 2027 on the first line, and the rest become May 2027, Jun 2027 and so on.")
        row = QHBoxLayout()
        row.addWidget(self.go_on)
        row.addStretch()
        self.form.addRow("&Labels, one a line", self.labels)
        self.form.addRow("", row)
        self.explain("Only the labels change. The figures stay in their columns.", "muted")
        self.go_on.clicked.connect(self._continue)
        self.labels.setFocus()

    def apply(self) -> None:
        self._document.apply("Rename months", rename_months(self._document.network, self.labels.labels()))

    def _continue(self) -> None:
        for first in self.labels.labels()[:1]:
            self.labels.setPlainText("\n".join(labels_from(first, len(self._document.network.months))))
