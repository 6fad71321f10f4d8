"""The few questions that must be answered before work can go on."""

from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QFileDialog, QMessageBox, QPlainTextEdit, QVBoxLayout, QWidget

CANCEL = "Cancel"
READABLE_SUFFIXES = (".xlsx", ".xlsm", ".xls", ".xlsb", ".ods")
TEXT_SUFFIXES = (".csv", ".tsv", ".txt")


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


def show_text(parent: QWidget, text: str, title: str = "PFSCM") -> None:
    dialog = QDialog(parent)
    dialog.setWindowTitle(title)
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    page = QPlainTextEdit(readOnly=True)
    page.setPlainText(text)
    buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
    buttons.rejected.connect(dialog.reject)
    column = QVBoxLayout(dialog)
    column.addWidget(page)
    column.addWidget(buttons)
    dialog.resize(720, 400)
    dialog.open()


def file_to_open(parent: QWidget, title: str, folder: Path, *, or_text: bool = False) -> Path | None:
    patterns = " ".join(f"*{suffix}" for suffix in READABLE_SUFFIXES + (TEXT_SUFFIXES if or_text else ()))
    kinds = "Workbooks and CSV files" if or_text else "Workbooks"
    dialog = QFileDialog(parent, title, str(folder), f"{kinds} ({patterns});;All files (*)")
    dialog.setFileMode(QFileDialog.FileMode.ExistingFile)
    return _chosen(dialog)


def file_to_write(parent: QWidget, title: str, suggestion: Path) -> Path | None:
    """Always an .xlsx. Replacing a file has been agreed to."""
    dialog = QFileDialog(parent, title, str(suggestion.parent), "Excel workbooks (*.xlsx)")
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
    dialog.setDefaultSuffix("xlsx")
    dialog.selectFile(suggestion.name)
    path = _chosen(dialog)
    if path is None or path.suffix.lower() == ".xlsx":
        return path
    # The dialog took the ".2" of "plan 1.2" for a suffix, so it has asked about another file than ours.
    path = path.with_name(f"{path.name}.xlsx")
    if path.exists() and ask(parent, f"{path.name} already exists. Replace it?", "", ["Replace"]) == CANCEL:
        return None
    return path


def _chosen(dialog: QFileDialog) -> Path | None:
    accepted = dialog.exec()
    dialog.deleteLater()
    return Path(dialog.selectedFiles()[0]) if accepted else None
