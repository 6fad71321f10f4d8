"""Writes docs/equations.md from the rules' declarations.

python scripts/make_equations.py
"""

from pathlib import Path

from pfscm_engine.rules import FAMILIES
from pfscm_engine.rules.declaration import Limit

PAGE = Path(__file__).resolve().parents[1] / "docs" / "equations.md"
INTRODUCTION = """# Equations

<!-- scripts/make_equations.py writes this page. -->

These are the constraints of the [model](model.md), as the solver states them. Numbers in brackets are the paper's
equations. The variables are `flow` on each lane, `run` of each process (a row of Production) and `stock` at each
month's end, all in tons and none below 0. A *limit* also appears in a plan's bottlenecks, capacity use and causes of
shortage."""


def current_page() -> str:
    lines = [INTRODUCTION]
    for family, rules in FAMILIES.items():
        lines.append(f"## {family.__name__.rpartition('.')[2].capitalize()}")
        for rule in rules:
            kind = "A limit" if isinstance(rule, Limit) else "One"
            source = f", set by *{rule.set_by[1]}* in {rule.set_by[0]}" if rule.set_by else ""
            where = f"{kind} for each {' × '.join(rule.over)}, in {rule.unit}{source}."
            lines += [f"### {rule.name}", rule.meaning, f"    {rule.algebra}", where]
    return "\n\n".join(lines) + "\n"


if __name__ == "__main__":
    PAGE.write_text(current_page(), encoding="utf-8", newline="\n")
