"""A bar that says why an edit was not made. It goes with the next edit."""

from PySide6.QtWidgets import QFrame, QHBoxLayout

from pfscm_desktop import theme


class RefusalNote(QFrame):
    def __init__(self) -> None:
        super().__init__()
        self.message = theme.label(role="warning", wrap=True)
        close = theme.icon_button("close", "Hide this message")
        theme.set_role(self, "warning-note")
        layout = QHBoxLayout(self)
        layout.setContentsMargins(12, 3, 6, 3)
        layout.addWidget(self.message, 1)
        layout.addWidget(close)
        close.clicked.connect(self.hide)
        self.hide()

    def say(self, message: str) -> None:
        self.message.setText(message)
        self.show()
