"""Lays out the Studies page: a tab for each study, with its options at the left and its findings at the right."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QProgressBar,
    QPushButton,
    QStackedWidget,
    QTabBar,
    QWidget,
)

from pfscm_desktop.pages.studies.findings_view import FindingsView
from pfscm_desktop.pages.studies.form import StudyForm, field_row
from pfscm_desktop.widgets import theme
from pfscm_desktop.widgets.cards import Card, ElidedLabel
from pfscm_desktop.widgets.fields import NumberField
from pfscm_desktop.widgets.layouts import STRETCH, hbox, placeholder_page, scrolling, vbox
from pfscm_engine.facade.studies import STUDIES, StudyProgress, core_count

_QUESTIONS = {
    "stress": "How does the plan stand up to bad luck?",
    "weights": "What do more yield and PUE cost?",
    "methods": "Which search is the best?",
    "sizes": "How close does the search get?",
    "tuning": "Which settings suit this network?",
}
_WHILE_IT_RUNS = "You can go on working while a study runs. Stop keeps its finished runs, and Start goes on from them."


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
