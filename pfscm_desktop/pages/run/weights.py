"""The card for the weights, the uptake ceiling and the shortage rule. Each change is an edit of the network."""

import math
from collections.abc import Mapping, Sequence

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtWidgets import QCheckBox, QGridLayout, QHBoxLayout, QSlider

from pfscm_desktop.document.document import Document
from pfscm_desktop.widgets import theme
from pfscm_desktop.widgets.cards import Card
from pfscm_desktop.widgets.fields import NumberField, drop_down, ignore_wheel
from pfscm_desktop.widgets.formatting import format_number
from pfscm_desktop.widgets.layouts import as_widget, hbox, vbox
from pfscm_engine.facade.plans import SUGGESTED_CEILING, Weights
from pfscm_engine.facade.tables import SETTING_BY_NAME

WEIGHTS = {"Cost weight": "Low cost", "Yield weight": "Crop yield", "PUE weight": "PUE"}
CEILING, SHORTAGE = "Uptake ceiling", "Shortage rule"
_SHORTAGE_RULES = {"fair shares": "Fair shares", "fewest tons": "Miss the fewest tons"}
_FOR_MARGIN = "Margin: revenue less total cost. Firm orders come first, and the rest are delivered where they pay."


def rebalanced(weights: Mapping[str, float], name: str, value: float, adjust_order: Sequence[str]) -> dict[str, float]:
    """Sets one weight, and keeps the sum at 1. The one set longest ago adjusts first, so typing all three works."""
    first, second = (other for other in adjust_order if other != name)
    kept = min(weights[second], round(1 - value, 12)) if weights[second] >= 0 else 0.0
    return {name: value, second: kept, first: abs(round(1 - value - kept, 12))}


def describe_weights(weights: Weights, currency: str) -> str:
    if not weights.cost:
        return "Cost does not count at all: the plan will pay any price for more yield or PUE."
    if not weights.crop_yield and not weights.pue:
        return "Only cost counts: the plan meets demand as cheaply as it can."
    crop, pue = (
        f"{format_number(worth, 0 if worth >= 100 or not worth else 2)} {currency}"
        for worth in (weights.yield_worth, weights.pue_worth)
    )
    return f"One ton of crop yield is worth {crop}, and one ton of PUE (phosphorus put to use) is worth {pue}."


class WeightsCard(Card):
    def __init__(self, document: Document) -> None:
        super().__init__("What counts")
        self._document = document
        self._adjust_order = list(reversed(WEIGHTS))
        self.fields: dict[str, NumberField] = {}
        self.sliders: dict[str, QSlider] = {}
        grid = QGridLayout()
        for row, (name, caption) in enumerate(WEIGHTS.items()):
            self._add_weight(grid, row, name, caption)
        self.implied = theme.label("", "muted", wrap=True)
        self.implied.setMinimumHeight(3 * self.fontMetrics().lineSpacing())
        self.implied.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.capped = QCheckBox("Limit uptake to")
        self.ceiling = NumberField(CEILING, 1, 1000, decimals=4, step=0.05)
        self.ceiling.setValue(SUGGESTED_CEILING)
        ceiling_row = QHBoxLayout()
        for widget in (self.capped, self.ceiling, theme.label("× demand")):
            widget.setToolTip(theme.tooltip(SETTING_BY_NAME[CEILING].help))
            ceiling_row.addWidget(widget)
        ceiling_row.addStretch()
        self._weighing = as_widget(vbox(grid, self.implied, ceiling_row, spacing=8))
        self.margin = theme.label(_FOR_MARGIN, wrap=True)
        self.shortage = drop_down(SHORTAGE, list(_SHORTAGE_RULES.values()))
        self.shortage.setToolTip(theme.tooltip(SETTING_BY_NAME[SHORTAGE].help))
        self._sharing = as_widget(hbox(theme.label("In a shortage"), (self.shortage, 1)))
        for part in (self._weighing, self.margin, self._sharing):
            self.column.addWidget(part)
        self.shortage.activated.connect(self._set_shortage_rule)

        self.capped.clicked.connect(self._set_ceiling)
        self.ceiling.valueChanged.connect(self._set_ceiling)
        document.changed.connect(self._show_network)
        document.commit_requested.connect(self._commit_typing)
        self._show_network()

    def show_weight_values(self, weights: Weights | None) -> None:
        unknown = "What a ton of yield or PUE is worth shows here once the network has no errors."
        self.implied.setText(describe_weights(weights, self._document.network.text("Currency")) if weights else unknown)

    def _add_weight(self, grid: QGridLayout, row: int, name: str, caption: str) -> None:
        field = self.fields[name] = NumberField(name, 0, 100, decimals=4, step=5)
        field.setSuffix("%")
        field.valueChanged.connect(lambda percent: self._set_weight(name, percent))
        slider = self.sliders[name] = QSlider(Qt.Orientation.Horizontal)
        slider.setMaximum(100)
        slider.setTracking(False)  # One drag is one undo step.
        ignore_wheel(slider)
        slider.setFocusPolicy(Qt.FocusPolicy.NoFocus)  # The field beside it serves the keyboard.
        slider.sliderMoved.connect(field.show_value)
        slider.valueChanged.connect(lambda percent: self._set_weight(name, percent))
        for position, widget in enumerate((theme.label(caption), slider, field)):
            widget.setToolTip(theme.tooltip(SETTING_BY_NAME[name].help))
            grid.addWidget(widget, row, position)

    def _set_weight(self, name: str, percent: float) -> None:
        network = self._document.network
        now = {weight: network.number(weight) for weight in WEIGHTS}
        weights = rebalanced(now, name, round(percent / 100, 12), self._adjust_order)
        self._adjust_order = [*(other for other in self._adjust_order if other != name), name]
        self._document.apply("Change the weights", network.with_settings(weights))

    def _set_ceiling(self) -> None:
        ceiling = self.ceiling.value() if self.capped.isChecked() else None
        self._document.apply("Change the uptake ceiling", self._document.network.with_settings({CEILING: ceiling}))

    def _set_shortage_rule(self, position: int) -> None:
        network = self._document.network
        self._document.apply(
            "Change the shortage rule", network.with_settings({SHORTAGE: list(_SHORTAGE_RULES)[position]})
        )

    def _commit_typing(self) -> None:
        for field in (*self.fields.values(), self.ceiling):
            if field.lineEdit().isModified():
                field.interpretText()

    def _show_network(self) -> None:
        network = self._document.network
        self._weighing.setVisible(not network.is_for_orders)
        self.margin.setVisible(network.is_for_orders)
        # A format 1 network gets the rule in Settings, so that no click here changes its format.
        self._sharing.setVisible(self._document.base.format_version > 1)
        self.shortage.setCurrentIndex(self.shortage.findText(_SHORTAGE_RULES.get(network.text(SHORTAGE), "")))
        for name in WEIGHTS:
            percent = 0.0 if math.isnan(network.number(name)) else min(max(100 * network.number(name), 0), 100)
            self.fields[name].show_value(percent)
            with QSignalBlocker(self.sliders[name]):
                self.sliders[name].setValue(round(percent))
        ceiling = network.number(CEILING)
        self.capped.setChecked(math.isfinite(ceiling))
        self.ceiling.setEnabled(math.isfinite(ceiling))
        if math.isfinite(ceiling):
            self.ceiling.show_value(ceiling)
