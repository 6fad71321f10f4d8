"""A form that says what it would do while it is being filled in."""

from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QWidget

from pfscm_desktop import theme
from pfscm_desktop.pages.network.dialogs.form import FormDialog
from pfscm_engine import Change, InputError, Network
from pfscm_engine.data.edits.refusal import EditError
from pfscm_engine.data.scenarios.applying import apply_changes, errors_in
from pfscm_engine.data.scenarios.effects import effect_of


class PreviewDialog(FormDialog):
    """Subclasses implement `changes`, and `under` where those come on top of others."""

    def __init__(self, parent: QWidget, title: str, verb: str) -> None:
        super().__init__(parent, title, verb)
        self.setMinimumWidth(500)
        self.effect = theme.label(role="muted", wrap=True)
        self.effect.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.effect.setMinimumHeight(2 * self.fontMetrics().lineSpacing())
        self.body.insertWidget(1, self.effect, 1)

    def changes(self) -> Sequence[Change]:
        """May raise EditError or InputError."""
        raise NotImplementedError

    def under(self) -> Network:
        raise NotImplementedError

    def checked_changes(self) -> Sequence[Change]:
        """Raises EditError for any that cannot be applied."""
        try:
            changes = self.changes()
        except InputError as error:
            raise EditError(str(error)) from error
        if errors := errors_in(apply_changes(self.under(), changes).problems):
            raise EditError(errors[0].message)
        return changes

    def preview(self) -> None:
        self.complain("")
        try:
            self.effect.setText(effect_of(self.under(), self.changes()))
        except (EditError, InputError):
            self.effect.clear()
