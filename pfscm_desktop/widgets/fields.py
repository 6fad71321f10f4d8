"""Input widgets for forms: number fields, drop-downs and a row of exclusive buttons."""

import math
import re
from collections.abc import Collection, Iterable, Sequence

from PySide6.QtCore import QEvent, QObject, QSignalBlocker, Qt, Signal
from PySide6.QtGui import QValidator
from PySide6.QtWidgets import QButtonGroup, QComboBox, QCompleter, QDoubleSpinBox, QLineEdit, QWidget

from pfscm_desktop.widgets import theme
from pfscm_desktop.widgets.formatting import decimal_mark, format_exact
from pfscm_desktop.widgets.layouts import STRETCH, hbox
from pfscm_engine.facade.tables import Column, EditError, Number, parse_cell

_ANY_NUMBER = Column("Number", Number(-math.inf), "")


class NumberField(QDoubleSpinBox):
    """A spin box that reports a value when it is entered, not at each key, and shows no trailing zeros."""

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
        with QSignalBlocker(self):
            self.setValue(value)


class _WheelGuard(QObject):
    def eventFilter(self, _watched: QObject, event: QEvent) -> bool:
        if event.type() != QEvent.Type.Wheel:
            return False
        event.ignore()
        return True


def ignore_wheel(field: QWidget) -> None:
    """Makes a field ignore the mouse wheel, so that scrolling the page does not change it."""
    field.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
    field.installEventFilter(_WheelGuard(field))


def drop_down(name: str, items: Sequence[str] = (), characters: int = 12) -> QComboBox:
    """Creates a drop-down whose width does not depend on its items, since a name can be long."""
    box = QComboBox(sizeAdjustPolicy=QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
    box.setAccessibleName(name)
    box.setMinimumContentsLength(characters)
    box.setMaxVisibleItems(18)
    box.addItems(items)
    ignore_wheel(box)
    return box


def refill(box: QComboBox, items: Sequence[str], current: str | None = None) -> None:
    """Replaces a drop-down's items without signals. It keeps its choice if it can, or takes the first."""
    wanted = box.currentText() if current is None else current
    box.blockSignals(True)
    if items != [box.itemText(at) for at in range(box.count())]:
        box.clear()
        box.addItems(items)
    box.setCurrentIndex(items.index(wanted) if wanted in items else 0)
    box.blockSignals(False)


def name_box(name: str, items: Sequence[str] = ()) -> QComboBox:
    """Creates a drop-down that can be typed in, to find one farm among thousands."""
    box = drop_down(name, items)
    box.setEditable(True)
    box.setInsertPolicy(QComboBox.InsertPolicy.NoInsert)
    if completer := box.completer():
        completer.setCompletionMode(QCompleter.CompletionMode.PopupCompletion)
        completer.setFilterMode(Qt.MatchFlag.MatchContains)
    return box


def typed_number(field: QLineEdit, complaint: str) -> float:
    number = parse_cell(field.text().replace("%", ""), _ANY_NUMBER, decimal_mark())
    if not isinstance(number, float) or not math.isfinite(number):
        raise EditError(complaint)
    return number


class ButtonBar(QWidget):
    """A row of buttons of which exactly one is checked."""

    changed = Signal()

    def __init__(self, titles: Iterable[str]) -> None:
        super().__init__()
        self.buttons = {title: theme.switch(title) for title in titles}
        self._group = QButtonGroup(self)
        for button in self.buttons.values():
            self._group.addButton(button)
        hbox(*self.buttons.values(), STRETCH, parent=self, spacing=2)
        self._group.buttons()[0].setChecked(True)
        self._group.buttonClicked.connect(self.changed)

    def offer(self, titles: Collection[str]) -> None:
        """Shows only these buttons. If the checked one is not among them, the first is checked, with no signal."""
        for title, button in self.buttons.items():
            button.setVisible(title in titles)
        if titles and self.current not in titles:
            self.buttons[next(iter(titles))].setChecked(True)

    @property
    def current(self) -> str:
        return next(title for title, button in self.buttons.items() if button.isChecked())
