"""One report view with a row of buttons that choose what it shows."""

from collections.abc import Callable, Iterable, Mapping

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QButtonGroup, QHBoxLayout, QToolButton, QVBoxLayout, QWidget

from pfscm_desktop.reports.view import ReportView
from pfscm_engine.reports.report import Report


class Choices(QWidget):
    """Buttons of which one is down."""

    changed = Signal()

    def __init__(self, titles: Iterable[str]) -> None:
        super().__init__()
        self.buttons = {title: QToolButton() for title in titles}
        self._group = QButtonGroup(self)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(2)
        for title, button in self.buttons.items():
            button.setText(title)
            button.setCheckable(True)
            self._group.addButton(button)
            layout.addWidget(button)
        layout.addStretch()
        self._group.buttons()[0].setChecked(True)
        self._group.buttonClicked.connect(self.changed)

    @property
    def current(self) -> str:
        return next(title for title, button in self.buttons.items() if button.isChecked())


class ReportChooser(QWidget):
    """Each report is worked out only when it is first chosen."""

    def __init__(self, titles: Iterable[str]) -> None:
        super().__init__()
        self.choices, self.view = Choices(titles), ReportView()
        self._makers: Mapping[str, Callable[[], Report]] = {}
        self._made: dict[str, Report] = {}
        self._empty_text = ""
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.choices)
        layout.addWidget(self.view, 1)
        self.choices.changed.connect(self._show_choice)

    def show_reports(self, makers: Mapping[str, Callable[[], Report]], empty_text: str) -> None:
        self._makers, self._made, self._empty_text = makers, {}, empty_text
        self._show_choice()

    def _show_choice(self) -> None:
        title = self.choices.current
        if title not in self._made:
            self._made[title] = self._makers[title]()
        self.view.show_report(self._made[title], self._empty_text)
