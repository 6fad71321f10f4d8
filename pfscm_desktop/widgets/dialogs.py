"""The dialogs that all pages share: questions, file choosers, and the base class of forms."""

from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import QEvent, Qt
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QFileDialog, QFormLayout, QMessageBox, QPlainTextEdit, QWidget

from pfscm_desktop.widgets import theme
from pfscm_desktop.widgets.layouts import STYLE_MARGINS, vbox
from pfscm_engine.facade.tables import EditError

CANCEL = "Cancel"
READABLE_SUFFIXES = (".xlsx", ".xlsm", ".xls", ".xlsb", ".ods")
TEXT_SUFFIXES = (".csv", ".tsv", ".txt")
_WRITTEN_KINDS = {".xlsx": "Excel workbooks", ".xlsm": "Excel workbooks with macros", ".pdf": "PDF files"}
_Button = QDialogButtonBox.StandardButton


def ask(parent: QWidget, question: str, detail: str, answers: Sequence[str]) -> str:
    """Returns one of `answers`, or `CANCEL`. Enter gives the first, so that must be a safe one."""
    box = QMessageBox(QMessageBox.Icon.Warning, "PFSCM", "", parent=parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setText(f"{question}\n\n{detail}".strip())
    buttons = [box.addButton(answer, QMessageBox.ButtonRole.AcceptRole) for answer in answers]
    box.setDefaultButton(buttons[0])
    box.setEscapeButton(box.addButton(CANCEL, QMessageBox.ButtonRole.RejectRole))
    box.exec()
    box.deleteLater()
    clicked = box.clickedButton()
    return next((answer for answer, button in zip(answers, buttons, strict=True) if button is clicked), CANCEL)


def show_message(parent: QWidget, title: str, text: str, icon: QMessageBox.Icon) -> QMessageBox:
    box = QMessageBox(icon, title, "", parent=parent)
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    box.setText(text)
    box.open()
    return box


def show_text(parent: QWidget, text: str, title: str = "PFSCM") -> None:
    dialog = QDialog(parent)
    dialog.setWindowTitle(title)
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    page = QPlainTextEdit(readOnly=True)
    page.setPlainText(text)
    buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
    buttons.rejected.connect(dialog.reject)
    vbox(page, buttons, parent=dialog, margins=STYLE_MARGINS)
    dialog.resize(720, 400)
    dialog.open()


def file_to_open(parent: QWidget, title: str, folder: Path, *, or_text: bool = False) -> Path | None:
    patterns = " ".join(f"*{suffix}" for suffix in READABLE_SUFFIXES + (TEXT_SUFFIXES if or_text else ()))
    kinds = "Workbooks and CSV files" if or_text else "Workbooks"
    dialog = QFileDialog(parent, title, str(folder), f"{kinds} ({patterns});;All files (*)")
    dialog.setFileMode(QFileDialog.FileMode.ExistingFile)
    return _chosen(dialog)


def file_to_write(parent: QWidget, title: str, suggestion: Path, *, only_xlsx: bool = True) -> Path | None:
    """Returns an .xlsx, or else of the kind that is suggested. Replacing a file has been agreed to."""
    suffix = suggestion.suffix if suggestion.suffix in _WRITTEN_KINDS and not only_xlsx else ".xlsx"
    dialog = QFileDialog(parent, title, str(suggestion.parent), f"{_WRITTEN_KINDS[suffix]} (*{suffix})")
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
    dialog.setDefaultSuffix(suffix[1:])
    dialog.selectFile(suggestion.name)
    path = _chosen(dialog)
    if path is None or path.suffix.lower() == suffix:
        return path
    # The dialog took the ".2" of "plan 1.2" for a suffix, so it has asked about another file than ours.
    path = path.with_name(f"{path.name}{suffix}")
    if path.exists() and ask(parent, f"{path.name} already exists. Replace it?", "", ["Replace"]) == CANCEL:
        return None
    return path


def _chosen(dialog: QFileDialog) -> Path | None:
    accepted = dialog.exec()
    dialog.deleteLater()
    return Path(dialog.selectedFiles()[0]) if accepted else None


class FormDialog(QDialog):
    """The base class of forms. Subclasses fill `form` and implement `apply`, whose EditError keeps it open."""

    def __init__(self, parent: QWidget, title: str, verb: str) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setMinimumWidth(440)
        self.form = QFormLayout()
        self.form.setSpacing(8)
        self.error_label = theme.label(role="error", wrap=True)
        self.error_label.hide()
        buttons = QDialogButtonBox(_Button.Ok | _Button.Cancel)
        self.confirm = buttons.button(_Button.Ok)
        self.confirm.setText(verb)
        theme.set_role(self.confirm, "primary")
        self.body = vbox(self.form, self.error_label, buttons, parent=self, margins=(16, 14, 16, 14), spacing=10)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)

    def apply(self) -> None:
        raise NotImplementedError

    def explain(self, text: str, role: str = "") -> None:
        self.form.addRow(theme.label(text, role, wrap=True))

    def show_error(self, message: str) -> None:
        self.error_label.setText(message)
        self.error_label.setVisible(bool(message))

    def event(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.LayoutRequest:
            # Qt grows a window to its minimum size, which leaves out the lines that wrapped text needs.
            self.resize(self.width(), max(self.height(), self.heightForWidth(self.width())))
        return super().event(event)

    def accept(self) -> None:
        try:
            self.apply()
        except EditError as error:
            self.show_error(str(error))
        else:
            super().accept()
