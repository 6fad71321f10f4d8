"""The frame that the editing dialogs share."""

from PySide6.QtCore import QEvent, Qt
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QFormLayout, QVBoxLayout, QWidget

from pfscm_desktop import theme
from pfscm_engine.data.edits.refusal import EditError

_Button = QDialogButtonBox.StandardButton


class FormDialog(QDialog):
    """Subclasses fill `form` and implement `apply`. If that is refused, the dialog stays open and says why."""

    def __init__(self, parent: QWidget, title: str, verb: str) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setMinimumWidth(440)
        self.form = QFormLayout()
        self.form.setSpacing(8)
        self.complaint = theme.label(role="error", wrap=True)
        self.complaint.hide()
        buttons = QDialogButtonBox(_Button.Ok | _Button.Cancel)
        self.confirm = buttons.button(_Button.Ok)
        self.confirm.setText(verb)
        theme.set_role(self.confirm, "primary")
        self.body = QVBoxLayout(self)
        self.body.setContentsMargins(16, 14, 16, 14)
        self.body.setSpacing(10)
        self.body.addLayout(self.form)
        self.body.addWidget(self.complaint)
        self.body.addWidget(buttons)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)

    def apply(self) -> None:
        raise NotImplementedError

    def explain(self, text: str, role: str = "") -> None:
        self.form.addRow(theme.label(text, role, wrap=True))

    def complain(self, message: str) -> None:
        self.complaint.setText(message)
        self.complaint.setVisible(bool(message))

    def event(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.LayoutRequest:
            # Qt grows a window to its minimum size, which leaves out the lines that wrapped text needs.
            self.resize(self.width(), max(self.height(), self.heightForWidth(self.width())))
        return super().event(event)

    def accept(self) -> None:
        try:
            self.apply()
        except EditError as error:
            self.complain(str(error))
        else:
            super().accept()
