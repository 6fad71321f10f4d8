"""The searches by name. This file loads no compiled code, so menus and `--help` can list them at once."""

SEARCH_METHODS = {
    "h-woa-vns": "The paper's search: a heuristic start, whale optimisation, then variable neighbourhood search.",
    "heuristic": "The best of the heuristic's starting plans, with no search.",
    "woa": "Whale optimisation alone.",
    "vns": "Variable neighbourhood search alone.",
    "ga": "A genetic algorithm.",
    "sa": "Simulated annealing.",
    "glgasa": "A genetic algorithm for the global search, then simulated annealing.",
}
