"""Cards that hold a figure or a few sentences."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QVBoxLayout

from pfscm_desktop import theme


class Card(QFrame):
    def __init__(self) -> None:
        super().__init__()
        theme.set_role(self, "card")
        self.column = QVBoxLayout(self)
        self.column.setContentsMargins(12, 8, 12, 8)
        self.column.setSpacing(2)


class Tile(Card):
    def __init__(self, name: str, meaning: str) -> None:
        super().__init__()
        self.figure, self.detail = theme.label(role="figure"), theme.label(role="muted", wrap=True)
        self.figure.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        for label in (theme.label(name, "muted"), self.figure, self.detail):
            self.column.addWidget(label)
        self.column.addStretch()
        self.setToolTip(theme.tooltip(meaning))

    def show_figure(self, figure: str, detail: str, role: str = "muted") -> None:
        self.figure.setText(figure)
        self.detail.setText(detail)
        theme.set_role(self.detail, role)


class Remark(Card):
    def __init__(self) -> None:
        super().__init__()
        self.heading, self.text = theme.label(role="heading", wrap=True), theme.label(role="muted", wrap=True)
        self.column.setSpacing(4)
        self.column.addWidget(self.heading)
        self.column.addWidget(self.text)
        self.column.addStretch()

    def say(self, heading: str, *sentences: str) -> None:
        self.heading.setText(heading)
        self.text.setText(" ".join(filter(None, map(str.strip, sentences))))
