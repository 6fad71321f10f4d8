"""The About box."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QMessageBox, QWidget

import pfscm_engine
from pfscm_desktop import theme, user_files
from pfscm_engine.examples.paper import CITATION


def show_about(parent: QWidget) -> None:
    box = QMessageBox(parent)
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    box.setWindowTitle("About PFSCM")
    box.setIconPixmap(theme.app_icon().pixmap(64, 64))
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    box.setText(
        f"PFSCM {pfscm_engine.__version__}\nA planner for phosphorus fertilizer supply chains.\n\n"
        f"The model and the search follow: {CITATION}\n\n"
        f"Settings, the log and unsaved edits are kept in {user_files.home()}"
    )
    box.open()
