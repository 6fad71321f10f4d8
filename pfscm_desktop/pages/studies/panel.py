"""Lays out the Studies page: a tab for each study, with a form for its options beside its findings."""

from collections.abc import Sequence
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QComboBox, QHBoxLayout, QProgressBar, QPushButton, QStackedWidget, QTabBar, QWidget

from pfscm_desktop.pages.studies.findings_view import FindingsView
from pfscm_desktop.widgets import theme
from pfscm_desktop.widgets.cards import Card, ElidedLabel
from pfscm_desktop.widgets.fields import NumberField, drop_down, refill
from pfscm_desktop.widgets.layouts import STRETCH, hbox, placeholder_page, scrolling, vbox
from pfscm_engine.facade.studies import STUDIES, Option, Study, StudyProgress, core_count

_AUTOMATIC = "Automatic"
_WIDTH_IN_DIGITS = 19
_QUESTIONS = {
    "stress": "How does the plan stand up to bad luck?",
    "weights": "What do more yield and PUE cost?",
    "methods": "Which search is the best?",
    "sizes": "How close does the search get?",
    "tuning": "Which settings suit this network?",
}
_WHILE_IT_RUNS = "You can go on working while a study runs. Stop keeps its finished runs, and Start goes on from them."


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


class StudiesPanel(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.tabs, self._results = QTabBar(expanding=False), QStackedWidget()
        self.tabs.setAccessibleName("Study")
        self.forms = {name: StudyForm(kind) for name, kind in STUDIES.items()}
        self.views: dict[str, FindingsView] = {}
        self._placeholders = {name: placeholder_page(_QUESTIONS[name], _WHILE_IT_RUNS) for name in STUDIES}
        for name, kind in STUDIES.items():
            self.tabs.addTab(kind.title)
            self._results.addWidget(self._placeholders[name])
        self.jobs = NumberField("Runs at once", 1, core_count())
        self.jobs.setValue(core_count())
        self.basis = theme.label("", "muted", wrap=True)
        self.start_button, self.stop_button = theme.primary_button("Start"), QPushButton("Stop")
        self.count, self.time_left, self.doing = ElidedLabel("heading"), ElidedLabel(), ElidedLabel("muted")
        self.bar = theme.named(QProgressBar(textVisible=False), "Progress")

        row = hbox(self._side_card(), (self._results, 1), spacing=10)
        vbox(self.tabs, (row, 1), parent=self, margins=(12, 4, 12, 10))
        self.tabs.currentChanged.connect(self._show_study)
        self._show_study()
        self.show_idle()

    @property
    def current(self) -> str:
        return list(STUDIES)[self.tabs.currentIndex()]

    def select(self, name: str) -> None:
        self.tabs.setCurrentIndex(list(STUDIES).index(name))

    def show_findings(self, name: str, view: FindingsView | None) -> None:
        if old := self.views.pop(name, None):
            self._results.removeWidget(old)
            old.deleteLater()
        if view:
            self.views[name] = view
            self._results.addWidget(view)
        self._show_study()

    def show_progress(self, title: str, progress: StudyProgress | None, *, is_stopping: bool = False) -> None:
        """Shows a study's progress, which is None before its first report."""
        self._show_running(True)
        self.stop_button.setEnabled(not is_stopping)
        self.count.show_text(f"{title}: {progress.done} of {progress.total} runs" if progress else title)
        left = progress and progress.time_left.capitalize()
        self.time_left.show_text("Stopping…" if is_stopping else left or "Working out the time left…")
        self.doing.show_text(progress.doing if progress else "")
        self.bar.setMaximum(progress.total if progress and progress.done else 0)
        self.bar.setValue(progress.done if progress else 0)

    def show_idle(self) -> None:
        self._show_running(False)

    def _show_running(self, is_running: bool) -> None:
        leaving, coming = (self.start_button, self.stop_button)[:: 1 if is_running else -1]
        had_focus = leaving.hasFocus()
        for widget in (self.count, self.bar, self.time_left, self.doing, self.stop_button):
            widget.setVisible(is_running)
        self.start_button.setVisible(not is_running)
        if had_focus:
            coming.setFocus()

    def _side_card(self) -> QWidget:
        choices = QWidget()
        jobs = field_row(self.jobs, "Each takes a core, and memory of its own. The results do not depend on this.")
        vbox(*self.forms.values(), jobs, self.basis, STRETCH, parent=choices)
        area = scrolling(choices)
        area.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        for widget in (choices, area.viewport()):
            widget.setAutoFillBackground(False)
        card = Card()
        card.setFixedWidth(self.fontMetrics().horizontalAdvance("0" * 33) + 70)
        card.column.addWidget(area, 1)
        for widget in (self.count, self.bar, self.time_left, self.doing, self.start_button, self.stop_button):
            card.column.addWidget(widget)
        return card

    def _show_study(self) -> None:
        name = self.current
        for own, form in self.forms.items():
            form.setVisible(own == name)
        self._results.setCurrentWidget(self.views.get(name) or self._placeholders[name])
