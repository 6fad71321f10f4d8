"""Asks before an edit takes a network to format 2, where its workbook has something of its own under those names."""

from PySide6.QtWidgets import QWidget

from pfscm_desktop.document.document import Document
from pfscm_desktop.widgets import dialogs
from pfscm_engine.facade.tables import EditError

_MOST_LISTED = 8


def confirm_upgrade(parent: QWidget, document: Document) -> None:
    """Raises EditError if the planner would rather stay in format 1."""
    if not (parts := document.unread_parts):
        return
    listed = [f"•  {part}" for part in parts[:_MOST_LISTED]]
    listed += [f"•  and {len(parts) - _MOST_LISTED} more"] * (len(parts) > _MOST_LISTED)
    detail = "\n".join(
        [
            "In format 2 PFSCM uses these names itself. In your workbook they may be your own, and were not read:",
            *listed,
            "",
            "They stay unread. Save asks for a new name, so your workbook keeps them, and Import can bring them in.",
        ]
    )
    if dialogs.ask(parent.window(), "This edit needs format 2. Go on?", detail, ["Go to format 2"]) == dialogs.CANCEL:
        raise EditError("Nothing was changed, and the network stays in format 1.")
