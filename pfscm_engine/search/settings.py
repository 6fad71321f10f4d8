"""Lists the search methods and their settings. It loads no compiled code, so menus and `--help` need not wait."""

from dataclasses import dataclass, field, fields

from pfscm_engine.data.problems import InputError

OPERATOR_COUNT = 7
SEARCH_METHODS = {
    "h-woa-vns": "The full search: a heuristic start, whale optimisation, then variable neighbourhood search.",
    "heuristic": "The best of the heuristic's starting plans, with no search.",
    "woa": "Whale optimisation alone.",
    "vns": "Variable neighbourhood search alone.",
    "ga": "A genetic algorithm.",
    "sa": "Simulated annealing.",
    "glgasa": "A genetic algorithm for the global search, then simulated annealing.",
}


def _about(label: str, help_text: str, minimum: float, maximum: float) -> dict[str, object]:
    return {"label": label, "help": help_text, "minimum": minimum, "maximum": maximum}


@dataclass(frozen=True)
class SearchSettings:
    """The search's settings. One that is left out is the paper's, and `tuned` has those of a run that is given none.

    A field's metadata has its label, help and range.
    """

    whales: int = field(default=70, metadata=_about("Whales", "Plans that the global search moves at once.", 2, 1000))
    woa_iterations: int = field(
        default=500, metadata=_about("WOA iterations", "Rounds of the global search, the start included.", 1, 100_000)
    )
    vns_iterations: int = field(
        default=5000, metadata=_about("VNS iterations", "Rounds of the local search, seven tries each.", 0, 1_000_000)
    )
    spiral: float = field(default=1.0, metadata=_about("Spiral", "How fast the bubble net widens (b).", 0, 5))
    guided_share: float = field(
        default=0.9,
        metadata=_about("Guided moves", "The share of tries led by marginal costs. At 0 every try is random.", 0, 1),
    )

    def __post_init__(self) -> None:
        for setting in fields(self):
            value, about = getattr(self, setting.name), setting.metadata
            whole = isinstance(setting.default, int)
            if not about["minimum"] <= value <= about["maximum"] or (whole and not isinstance(value, int)):
                kind = "a whole number" if whole else "a number"
                raise InputError(
                    f"{about['label']} is {value}. Give {kind} from {about['minimum']} to {about['maximum']}."
                )

    @classmethod
    def paper(cls) -> "SearchSettings":
        """Returns the settings of the paper's Table 6."""
        return cls()

    @classmethod
    def tuned(cls) -> "SearchSettings":
        """Returns the default settings, which split the paper's 70,000 evaluations better."""
        return cls(whales=35, woa_iterations=400, vns_iterations=8000, spiral=2.0)

    @property
    def global_budget(self) -> int:
        """The evaluations of the start and the global search, where a local search follows."""
        return self.whales * self.woa_iterations

    @property
    def budget(self) -> int:
        """The evaluations that any search may spend."""
        return self.global_budget + OPERATOR_COUNT * self.vns_iterations


def default_settings(*, has_decisions: bool) -> SearchSettings:
    """Returns the settings of a run that is given none. The search over decisions was tuned around the paper's."""
    return SearchSettings.paper() if has_decisions else SearchSettings.tuned()
