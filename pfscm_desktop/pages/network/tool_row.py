"""The filter and the buttons above the grid."""

from collections.abc import Iterable

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtGui import QAction, QKeyEvent
from PySide6.QtWidgets import QHBoxLayout, QLineEdit, QToolBar, QToolButton, QWidget

from pfscm_desktop import theme
from pfscm_desktop.pages.network.line_label import LineLabel
from pfscm_desktop.pages.network.sheet_model import DocumentModel
from pfscm_desktop.tables.number_format import counted, format_number
from pfscm_engine.data.edits.references import row_noun

_Key = Qt.Key


class FilterBox(QLineEdit):
    left = Signal()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == _Key.Key_Escape:
            self.clear()
        if event.key() in (_Key.Key_Escape, _Key.Key_Return, _Key.Key_Enter, _Key.Key_Down):
            self.left.emit()
        else:
            super().keyPressEvent(event)


class ToolRow(QWidget):
    def __init__(self, actions: Iterable[QAction]) -> None:
        super().__init__()
        self.filter = theme.named(FilterBox(placeholderText="Filter by name", clearButtonEnabled=True), "Filter")
        self.filter.setToolTip("Shows the rows whose names contain this (Ctrl+F). A comma adds another condition.")
        self.filter.setFixedWidth(200)
        theme.set_icon(
            self.filter.addAction(theme.icon("filter"), QLineEdit.ActionPosition.LeadingPosition), "filter", "muted"
        )
        self.count = LineLabel("muted")
        self.count.setMinimumWidth(110)
        self.buttons = QToolBar(iconSize=QSize(16, 16), toolButtonStyle=Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.buttons.setStyleSheet("QToolBar { border: none; spacing: 0; padding: 0; }")
        for action in actions:
            self.buttons.addAction(action)
            if action.menu() and isinstance(button := self.buttons.widgetForAction(action), QToolButton):
                button.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(10)
        layout.addWidget(self.filter)
        layout.addWidget(self.count, 1)
        layout.addWidget(self.buttons)

    def show_model(self, model: DocumentModel) -> None:
        if self.filter.text() != model.filter_text:
            self.filter.setText(model.filter_text)
        total = counted(len(model.cells), "row" if model.sheet == "Suppliers" else row_noun(model.sheet))
        self.count.show_text(f"{format_number(len(model.rows))} of {total}" if model.filter_text else total)
