"""The card that chooses the method, with the search's settings folded away under Advanced."""

import dataclasses

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QGridLayout, QPushButton, QWidget

import pfscm_engine
from pfscm_desktop.widgets import theme
from pfscm_desktop.widgets.cards import Card
from pfscm_desktop.widgets.fields import NumberField, drop_down
from pfscm_engine import Keep, SearchSettings

QUICK_METHOD = "exact"
_CAPTIONS = {
    "h-woa-vns": "Full search (H-WOA-VNS)",
    QUICK_METHOD: "Quick run (exact)",
    "heuristic": "Heuristic alone",
    "woa": "WOA alone",
    "vns": "VNS alone",
    "ga": "Genetic algorithm",
    "sa": "Simulated annealing",
}
_LARGEST_SEED = 2**31 - 1
_LONGEST_LIMIT = 86_400


@dataclasses.dataclass(frozen=True)
class RunOptions:
    method: str = "h-woa-vns"
    seed: int = pfscm_engine.DEFAULT_SEED
    finish: bool = True
    thorough: bool = False
    time_limit: float | None = None
    settings: SearchSettings | None = None
    """None leaves the engine to choose those that suit the network."""
    scenario: str | None = None
    keep: Keep | None = None


def method_captions() -> dict[str, str]:
    names = (RunOptions().method, QUICK_METHOD, *pfscm_engine.METHODS)
    return {name: _CAPTIONS.get(name, name.upper()) for name in names}


class MethodCard(Card):
    def __init__(self) -> None:
        super().__init__("Method")
        self.method = drop_down("Method")
        for name, caption in method_captions().items():
            self.method.addItem(caption, name)
        self._description = theme.label("", "muted", wrap=True)
        self.advanced_button = theme.switch()
        self._advanced = QWidget()
        self._grid = QGridLayout(self._advanced)
        self._grid.setContentsMargins(0, 0, 0, 0)
        self._defaults: dict[NumberField, float] = {}

        self.finish = QCheckBox("Improve the search's plan exactly")
        self.finish.setChecked(True)
        self.finish.setToolTip("After the search, solve exactly and keep the better plan.")
        self._grid.addWidget(self.finish, 0, 0, 1, 2)
        self.thorough = QCheckBox("Thorough proof")
        self.thorough.setToolTip("Spend minutes more on the plan and its proof, where they are in doubt.")
        self._grid.addWidget(self.thorough, 1, 0, 1, 2)
        self.time_limit = NumberField("Time limit (s)", 0, _LONGEST_LIMIT, step=10)
        self.time_limit.setSpecialValueText("none")
        self._add(self.time_limit, 0, "The run ends by then, with the best plan so far. 0 is no limit.")
        self.seed = NumberField("Seed", 0, _LARGEST_SEED)
        self._add(self.seed, pfscm_engine.DEFAULT_SEED, "The same seed gives the same plan.")
        self.settings: dict[str, NumberField] = {}
        defaults = SearchSettings.tuned()
        for setting in dataclasses.fields(SearchSettings):
            about, default = setting.metadata, getattr(defaults, setting.name)
            decimals, step = (0, 1) if isinstance(default, int) else (4, 0.1)
            self.settings[setting.name] = NumberField(
                about["label"], about["minimum"], about["maximum"], decimals, step
            )
            self._add(self.settings[setting.name], default, about["help"])
        self.reset = QPushButton("Restore defaults")
        self.use_paper = QPushButton("Use the paper's settings")
        for button in (self.use_paper, self.reset):
            self._grid.addWidget(button, self._grid.rowCount(), 0, 1, 2, Qt.AlignmentFlag.AlignRight)

        for widget in (self.method, self._description, self.advanced_button, self._advanced):
            self.column.addWidget(widget)
        self.use_paper.clicked.connect(lambda: self.show_settings(SearchSettings.paper()))
        self.reset.clicked.connect(self._restore_defaults)
        self.method.currentIndexChanged.connect(self._refresh)
        for switch in (self.advanced_button, self.finish, self.thorough):
            switch.toggled.connect(self._refresh)
        self._refresh()

    def options(self) -> RunOptions:
        for field in self._defaults:
            field.interpretText()
        values = {
            name: field.value() if field.decimals() else int(field.value()) for name, field in self.settings.items()
        }
        settings = SearchSettings(**values)  # type: ignore[arg-type]
        return RunOptions(
            method=self.method.currentData(),
            seed=int(self.seed.value()),
            finish=self.finish.isChecked(),
            thorough=self.thorough.isChecked() and self.thorough.isEnabled(),
            time_limit=self.time_limit.value() or None,
            settings=None if settings == SearchSettings.tuned() else settings,
        )

    def show_settings(self, settings: SearchSettings) -> None:
        for name, field in self.settings.items():
            field.setValue(getattr(settings, name))
        self.advanced_button.setChecked(True)

    def _add(self, field: NumberField, default: float, help_text: str) -> None:
        self._defaults[field] = default
        field.setValue(default)
        field.valueChanged.connect(self._refresh)
        row = self._grid.rowCount()
        for position, widget in enumerate((theme.label(field.accessibleName()), field)):
            widget.setToolTip(theme.tooltip(help_text))
            self._grid.addWidget(widget, row, position)

    def _restore_defaults(self) -> None:
        self.finish.setChecked(True)
        self.thorough.setChecked(False)
        for field, default in self._defaults.items():
            field.setValue(default)

    def _refresh(self) -> None:
        method = self.method.currentData()
        self._description.setText(pfscm_engine.METHODS[method])
        for widget in (self.finish, self.seed, self.use_paper, *self.settings.values()):
            widget.setEnabled(method != QUICK_METHOD)
        changed = not self.finish.isChecked() or any(field.value() != usual for field, usual in self._defaults.items())
        changed |= self.thorough.isChecked()
        self.thorough.setEnabled(method == QUICK_METHOD or self.finish.isChecked())
        self.reset.setEnabled(changed)
        self.advanced_button.setText("Advanced (changed)" if changed else "Advanced")
        theme.set_icon(self.advanced_button, "down" if self.advanced_button.isChecked() else "right", "muted")
        self._advanced.setVisible(self.advanced_button.isChecked())
