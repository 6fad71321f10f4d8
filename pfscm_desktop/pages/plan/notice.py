"""A coloured bar that says something about the whole plan."""

from PySide6.QtWidgets import QFrame, QHBoxLayout, QLabel, QPushButton

from pfscm_desktop import theme


class Notice(QFrame):
    """`tone` is "error" or "warning". It is hidden while it has nothing to say."""

    def __init__(self, tone: str) -> None:
        super().__init__()
        theme.set_role(self, f"{tone}-note")
        self._tone, self._icon = tone, QLabel()
        self.text, self.button = theme.label(role="heading" if tone == "error" else "", wrap=True), QPushButton()
        layout = QHBoxLayout(self)
        layout.setContentsMargins(10, 4, 5, 4)
        layout.addWidget(self._icon)
        layout.addWidget(self.text, 1)
        layout.addWidget(self.button)
        self.hide()
        theme.on_change(self._draw_icon)

    def say(self, text: str, action: str = "") -> None:
        self.text.setText(text)
        self.button.setText(action)
        self.button.setVisible(bool(action))
        self._draw_icon()
        self.setVisible(bool(text))

    def _draw_icon(self) -> None:
        self._icon.setPixmap(theme.icon(self._tone, self._tone).pixmap(18, 18))
