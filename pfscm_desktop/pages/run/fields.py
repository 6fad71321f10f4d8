"""The number field and the card from which the Run page's panels are made."""

import re

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QValidator
from PySide6.QtWidgets import QDoubleSpinBox, QFrame, QVBoxLayout, QWidget

from pfscm_desktop import theme
from pfscm_desktop.tables.number_format import format_exact


class NumberField(QDoubleSpinBox):
    """Reports a value when it is entered, not at each key, and shows no trailing zeros."""

    def __init__(self, name: str, least: float, most: float, decimals: int = 0, step: float = 1) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setKeyboardTracking(False)
        self.setDecimals(decimals)
        self.setRange(least, most)
        self.setSingleStep(step)
        self.setCorrectionMode(QDoubleSpinBox.CorrectionMode.CorrectToNearestValue)
        self.setAlignment(Qt.AlignmentFlag.AlignRight)
        self.setFixedWidth(self.fontMetrics().horizontalAdvance("0" * 8) + 34)
        ignore_wheel(self)

    def textFromValue(self, value: float) -> str:
        return self.locale().toString(value, "f", len(format_exact(value).replace(",", ".").partition(".")[2]))

    def validate(self, text: str, position: int) -> tuple[QValidator.State, str, int]:
        # Either mark is the decimal one. Qt would drop the other, and so read 1.1 as 11 in German.
        if self.decimals():
            text = re.sub(r"[.,]", self.locale().decimalPoint(), text)
        return super().validate(text, position)

    def show_value(self, value: float) -> None:
        self.blockSignals(True)
        self.setValue(value)
        self.blockSignals(False)


class _WheelGuard(QObject):
    def eventFilter(self, _watched: QObject, event: QEvent) -> bool:
        if event.type() != QEvent.Type.Wheel:
            return False
        event.ignore()
        return True


def ignore_wheel(field: QWidget) -> None:
    """Scrolling the page must not change a setting that passes under the pointer."""
    field.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
    field.installEventFilter(_WheelGuard(field))


class Card(QFrame):
    def __init__(self, heading: str = "") -> None:
        super().__init__()
        theme.set_role(self, "card")
        self.column = QVBoxLayout(self)
        self.column.setContentsMargins(14, 12, 14, 12)
        self.column.setSpacing(8)
        if heading:
            self.column.addWidget(theme.label(heading, "heading"))
