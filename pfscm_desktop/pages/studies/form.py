"""Builds the form for a study's options from their declarations."""

from collections.abc import Sequence
from typing import Any

from PySide6.QtWidgets import QComboBox, QHBoxLayout, QWidget

from pfscm_desktop.widgets import theme
from pfscm_desktop.widgets.fields import NumberField, drop_down, refill
from pfscm_desktop.widgets.layouts import vbox
from pfscm_engine.facade.studies import Option, Study

_AUTOMATIC = "Automatic"
_WIDTH_IN_DIGITS = 19


class StudyForm(QWidget):
    def __init__(self, kind: type[Study]) -> None:
        super().__init__()
        self._kind, self._options = kind, {name: about for name, about, _ in kind.options()}
        self.fields: dict[str, QComboBox | NumberField] = {}
        column = vbox(theme.label(kind.summary, wrap=True), parent=self)
        for name, about, default in kind.options():
            self.fields[name] = field = _field(about, default)
            column.addLayout(field_row(field, about.help))
            changed = field.currentIndexChanged if isinstance(field, QComboBox) else field.valueChanged
            changed.connect(self._enable)
        self._enable()

    def show_months(self, months: Sequence[str]) -> None:
        for name, field in self.fields.items():
            if self._options[name].is_month and isinstance(field, QComboBox):
                refill(field, [_AUTOMATIC, *months])

    def commit_typing(self) -> None:
        for field in self.fields.values():
            if isinstance(field, NumberField):
                field.interpretText()

    def study(self) -> Study:
        return self._kind(**{name: self._value(name) for name in self.fields})

    def _value(self, name: str) -> Any:
        field, about = self.fields[name], self._options[name]
        if isinstance(field, NumberField):
            return field.value() if about.is_percent else int(field.value())
        if about.is_month:
            return field.currentText() if field.currentIndex() > 0 else None
        return field.currentData()

    def _enable(self) -> None:
        idle = self.study().unused_options
        for name, field in self.fields.items():
            field.setEnabled(name not in idle)


def field_row(field: QWidget, help_text: str) -> QHBoxLayout:
    row, caption = QHBoxLayout(), theme.label(field.accessibleName())
    field.setFixedWidth(field.fontMetrics().horizontalAdvance("0" * _WIDTH_IN_DIGITS) + 20)
    for widget, stretch in ((caption, 1), (field, 0)):
        widget.setToolTip(theme.tooltip(help_text))
        row.addWidget(widget, stretch)
    return row


def _field(about: Option, default: Any) -> QComboBox | NumberField:
    if about.is_month:
        return drop_down(about.label, [_AUTOMATIC])
    if about.choices:
        box = drop_down(about.label)
        for value, caption in about.choices.items():
            box.addItem(caption, value)
        box.setCurrentIndex(box.findData(default))
        return box
    field = NumberField(about.label, about.least, about.most, decimals=2 if about.is_percent else 0)
    field.setSuffix("%" if about.is_percent else "")
    field.setValue(default)
    return field
