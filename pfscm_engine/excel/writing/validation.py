"""The drop-downs, ranges and help that Excel shows while a saved network is edited."""

import math
from itertools import zip_longest

from xlsxwriter.utility import xl_col_to_name

from pfscm_engine.data.network import Network
from pfscm_engine.data.schema import Blank, Choice, Column, Number, Reference
from pfscm_engine.data.sheets import SHEETS
from pfscm_engine.data.table import Table
from pfscm_engine.excel.guide_sheets import LISTS, allowed_values, meaning_of_blank
from pfscm_engine.excel.reading.spelling import known_names

Rule = dict[str, object]
_LONGEST_TITLE, _LONGEST_MESSAGE = 32, 255


def help_rule(column: Column) -> Rule:
    """Shows the column's help while the cell is selected."""
    explained = column.blank in (Blank.REQUIRED, Blank.NOT_SET, "")
    blank = "" if explained else f" If blank: {meaning_of_blank(column).lower()}."
    title, message = column.title[:_LONGEST_TITLE], (column.help + blank)[:_LONGEST_MESSAGE]
    return {"validate": "any", "input_title": title, "input_message": message}


def value_rule(column: Column) -> Rule | None:
    """Returns the rule for a column of numbers or of fixed words."""
    kind = column.kind
    if isinstance(kind, Choice):
        return {"validate": "list", "source": list(kind.words)}
    if not isinstance(kind, Number):
        return None
    if kind.words:
        return {"validate": "list", "source": list(kind.words), "show_error": False}
    rule: Rule = {"validate": "integer" if kind.whole else "decimal", "error_message": f"{allowed_values(column)}."}
    if math.isfinite(kind.maximum):
        return rule | {"criteria": "between", "minimum": kind.minimum, "maximum": kind.maximum}
    return rule | {"criteria": ">" if kind.above_minimum else ">=", "value": kind.minimum}


class DropDowns:
    """A list from one sheet follows that sheet as it grows. Excel cannot join sheets, so those lists are copied."""

    def __init__(self, network: Network) -> None:
        self._network = network
        self._lists: list[list[str]] = []

    def rule(self, table: Table, position: int) -> Rule | None:
        column = table.sheet.columns[position]
        kind = column.kind
        if (
            isinstance(kind, Reference)
            and len(kind.targets) == 1
            and not kind.words
            and not SHEETS[kind.targets[0][0]].position(kind.targets[0][1])
        ):
            sheet = f"'{kind.targets[0][0]}'"
            return {
                "validate": "list",
                "source": f"=OFFSET({sheet}!$A$1,1,0,MAX(1,COUNTA({sheet}!$A:$A)-1),1)",
                "error_type": "warning",
                "error_message": f"This {kind.noun} is not on the sheet {kind.targets[0][0]}.",
            }
        if not isinstance(kind, Reference) and column.header != "Material":
            return None
        names = [name for name in dict.fromkeys(known_names(self._network, table, position)) if isinstance(name, str)]
        if names not in self._lists:
            self._lists.append(names)
        letter = xl_col_to_name(self._lists.index(names))
        source = f"={LISTS}!${letter}$2:${letter}${max(len(names), 1) + 1}"
        return {"validate": "list", "source": source, "show_error": False}

    def list_rows(self) -> list[list[str]]:
        headers = [f"List {number}" for number in range(1, len(self._lists) + 1)]
        return [headers, *map(list, zip_longest(*self._lists, fillvalue=""))]
