"""The page shown while nothing is open: Open, New, the tutorial, recent files and the examples."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QGridLayout, QLabel, QPushButton, QScrollArea, QWidget

import pfscm_engine
from pfscm_desktop.widgets import theme
from pfscm_desktop.widgets.cards import Card
from pfscm_desktop.widgets.layouts import STRETCH, STYLE_MARGINS, as_widget, hbox, vbox

MOST_RECENT = 6
_FEATURED = {
    "company-starter": "Company starter",
    "company": "Company",
    "starter": "Starter",
    "case-study": "Case study",
}


class TileButton(QPushButton):
    """A button with a title over a line of detail, both elided to fit."""

    def __init__(self, icon: str, title: str, detail: str, choose: Callable[[], object]) -> None:
        super().__init__()
        self.setAccessibleName(title)
        self.setToolTip(theme.tooltip(detail))
        self._icon, self._lines = icon, ((title, "text"), (detail, "muted"))
        theme.set_role(self, "tile")
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.setAutoDefault(True)  # So that Enter presses it.
        self.setFixedHeight(2 * self.fontMetrics().height() + 16)
        self.clicked.connect(lambda: choose())

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        metrics = self.fontMetrics()
        with QPainter(self) as painter:
            theme.icon(self._icon, "accent").paint(painter, 8, (self.height() - 24) // 2, 24, 24)
            for row, (text, colour) in enumerate(self._lines):
                painter.setPen(getattr(theme.colours(), colour))
                shown = metrics.elidedText(text, Qt.TextElideMode.ElideMiddle, self.width() - 50)
                painter.drawText(42, 7 + metrics.ascent() + row * (metrics.height() + 2), shown)


class WelcomePage(QScrollArea):
    open_requested = Signal()
    new_requested = Signal()
    tutorial_requested = Signal()
    file_chosen = Signal(Path)
    example_chosen = Signal(str)

    def __init__(self) -> None:
        super().__init__(widgetResizable=True)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        logo = QLabel()
        logo.setPixmap(theme.app_icon().pixmap(56, 56))
        heading = QGridLayout()
        heading.setHorizontalSpacing(14)
        heading.setVerticalSpacing(0)
        heading.addWidget(logo, 0, 0, 2, 1)
        heading.addWidget(theme.label("PFSCM", "title"), 0, 1)
        heading.addWidget(theme.label("Plan what to buy, make, store and ship, from mine to customer.", "muted"), 1, 1)
        heading.setColumnStretch(1, 1)

        self.open_button, self.new_button = (
            theme.primary_button("Open a workbook…"),
            QPushButton("New network…"),
        )
        theme.set_icon(self.open_button, "open", "on_accent")
        theme.set_icon(self.new_button, "new")
        self.open_button.clicked.connect(self.open_requested)
        self.new_button.clicked.connect(self.new_requested)
        self.tutorial_button = QPushButton("Take the tutorial")
        theme.set_icon(self.tutorial_button, "question")
        self.tutorial_button.clicked.connect(self.tutorial_requested)
        hint = theme.label("or drop a workbook on this window", "muted")
        buttons = hbox(self.open_button, self.new_button, hint, STRETCH, self.tutorial_button)

        recent, examples = _list_card("Recent"), _list_card("Examples")
        lists, self._recent = hbox((recent, 1), (examples, 1)), recent.column
        self._none_recent = theme.label("The workbooks that you open will be listed here.", "muted")
        self._none_recent.setContentsMargins(8, 4, 0, 0)
        self._recent.addWidget(self._none_recent)
        self.recent_tiles: list[TileButton] = []
        self.example_tiles = {
            name: TileButton("network", example_title(name), about, partial(self.example_chosen.emit, name))
            for name, about in (_FEATURED | pfscm_engine.EXAMPLES).items()
            if not name.endswith("template")
        }
        for tile in self.example_tiles.values():
            examples.column.addWidget(tile)

        centre = QWidget()
        centre.setMaximumWidth(self.fontMetrics().horizontalAdvance("0" * 150))
        vbox((STRETCH, 2), heading, buttons, lists, (STRETCH, 3), parent=centre, spacing=16, margins=STYLE_MARGINS)
        page = as_widget(hbox(STRETCH, (centre, 100), STRETCH, margins=STYLE_MARGINS))
        self.setWidget(page)

    def show_recent(self, paths: Sequence[Path]) -> None:
        for tile in self.recent_tiles:
            tile.hide()
            tile.deleteLater()
        self.recent_tiles = [
            TileButton("workbook", path.name, str(path.parent), partial(self.file_chosen.emit, path))
            for path in paths[:MOST_RECENT]
        ]
        for tile in self.recent_tiles:
            self._recent.addWidget(tile)
        self._none_recent.setVisible(not paths)


def _list_card(title: str) -> Card:
    card, heading = Card(compact=True), theme.label(title, "heading")
    heading.setContentsMargins(8, 4, 0, 6)
    card.column.setAlignment(Qt.AlignmentFlag.AlignTop)
    card.column.addWidget(heading)
    return card


def example_title(name: str) -> str:
    return _FEATURED.get(name, name.upper())
