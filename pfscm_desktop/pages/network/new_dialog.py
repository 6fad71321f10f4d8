"""The dialog that starts a new network."""

from collections.abc import Callable
from datetime import date, timedelta

from PySide6.QtWidgets import QLineEdit, QRadioButton, QSpinBox, QWidget

from pfscm_desktop.widgets import theme
from pfscm_desktop.widgets.dialogs import FormDialog
from pfscm_desktop.widgets.layouts import hbox, vbox
from pfscm_engine import Network
from pfscm_engine.facade.tables import DEFAULT_CURRENCY, MOST_MONTHS, clean_name, labels_from, new_network

_WITH_ORDERS = "Tons of each product that customers order. The plan earns the most margin."
_WITH_UPTAKE = "Tons of phosphorus that crops take up. The plan chooses the products, and needs their agronomy."


class NewNetworkDialog(FormDialog):
    """Asks for the months, the currency and the kind of demand, and gives the empty network to `start`."""

    def __init__(self, parent: QWidget, start: Callable[[Network], object]) -> None:
        super().__init__(parent, "New network", "Create")
        self.setMinimumWidth(520)
        self._start = start
        next_month = date.today().replace(day=1) + timedelta(days=31)
        self.name, self.currency = QLineEdit(placeholderText="optional"), QLineEdit(DEFAULT_CURRENCY)
        self.first_month = QLineEdit(next_month.strftime("%b %Y"))
        self.count = theme.named(QSpinBox(minimum=1, maximum=MOST_MONTHS, value=12), "Months")
        self.span = theme.label(role="muted")
        self.orders, self.uptake = QRadioButton("&Orders"), QRadioButton("&Uptake")
        self.orders.setChecked(True)
        kinds = vbox(spacing=3)
        for button, meaning in ((self.orders, _WITH_ORDERS), (self.uptake, _WITH_UPTAKE)):
            label = theme.label(meaning, "muted", wrap=True)
            label.setContentsMargins(22, 0, 0, 4)
            kinds.addWidget(button)
            kinds.addWidget(label)
        self.form.addRow("&Name", self.name)
        self.form.addRow("&First month", self.first_month)
        self.form.addRow("Months", hbox(self.count, (self.span, 1)))
        self.form.addRow("Cu&rrency", self.currency)
        self.form.addRow("Demand is", kinds)
        self.first_month.textChanged.connect(self._show_span)
        self.count.valueChanged.connect(self._show_span)
        self._show_span()
        self.name.setFocus()

    def apply(self) -> None:
        months, currency = (self.first_month.text(), self.count.value()), self.currency.text()
        network = new_network(*months, currency, orders=self.orders.isChecked(), name=self.name.text())
        self.hide()  # Starting may ask about unsaved edits.
        self._start(network)

    def _show_span(self) -> None:
        labels = labels_from(clean_name(self.first_month.text()), self.count.value())
        self.span.setText(f"{labels[0]} to {labels[-1]}" if labels[0] else "")
