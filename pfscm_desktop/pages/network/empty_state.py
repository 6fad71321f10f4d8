"""What a sheet with no rows is for, and the ways to fill it."""

from collections.abc import Iterable

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QHBoxLayout, QPushButton, QVBoxLayout, QWidget

from pfscm_desktop import theme
from pfscm_engine.data.edits.first_steps import ADVICE
from pfscm_engine.data.edits.references import row_noun
from pfscm_engine.data.sheets import SHEETS

_TEXT_WIDTH = 520
_WITHOUT_ROWS = {
    "Lanes": "Every lane costs what its distance says. To change one, add it here, or open a site's Lanes.",
    "Recycling": "Without a centre, no leachate is collected and all phosphate is bought.",
    "Farm minimum": "No farm has to receive any particular product.",
    "Farm maximum": "Every farm may receive any amount of each product.",
    "Farm response": "Every farm responds as the figures in Products say.",
    "Opening stock": "Every warehouse starts empty.",
    "Closing stock": "Every warehouse may end empty.",
}


class EmptyState(QWidget):
    """It lies over the grid, below the empty row, which still takes typing and pasting."""

    def __init__(self, sheet: str, add: QAction, others: Iterable[tuple[str, QAction]]) -> None:
        super().__init__()
        noun = row_noun(sheet)
        advice = theme.label(ADVICE.get(sheet) or f"This is optional. {_WITHOUT_ROWS[sheet]}", "muted", wrap=True)
        advice.setFixedSize(_TEXT_WIDTH, advice.heightForWidth(_TEXT_WIDTH))
        heading = theme.label(f"No {noun}{'' if SHEETS[sheet].name == 'Recycling' else 's'} yet", "figure")
        buttons = QHBoxLayout()
        buttons.addStretch()
        for text, action in ((f"Add {noun}", add), *others):
            button = QPushButton(text)
            theme.set_role(button, "primary" if action is add else "")
            button.clicked.connect(action.trigger)
            buttons.addWidget(button)
        buttons.addStretch()
        layout = QVBoxLayout(self)
        layout.setSpacing(10)
        for text_label in (heading, advice):
            text_label.setAlignment(Qt.AlignmentFlag.AlignCenter)
            layout.addWidget(text_label, alignment=Qt.AlignmentFlag.AlignHCenter)
        layout.addLayout(buttons)
