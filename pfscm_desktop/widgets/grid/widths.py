"""Works out column widths that fit the titles and the values, and use the room that there is."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray
from PySide6.QtGui import QFont, QFontMetrics

from pfscm_desktop.widgets.formatting import format_number, format_padded, usual_decimals
from pfscm_desktop.widgets.grid.headers import title_font
from pfscm_desktop.widgets.grid.heading import unit_of
from pfscm_desktop.widgets.grid.model import CellModel
from pfscm_desktop.widgets.grid.painting import ARROW_WIDTH, PADDING

_SAMPLED_ROWS = 60
_SHOWN_DECIMALS = 4
_LONGEST_NAME = 32
_MOST_STRETCH = 1.5


def natural_widths(model: CellModel, font: QFont) -> list[int]:
    """Measures each column from its extremes and a sample of its rows. The months share one width."""
    plain, bold = QFontMetrics(font), QFontMetrics(title_font(font))
    numbers = model.numbers
    numbers[np.isnan(numbers)] = 0
    sample = model.rows[:: len(model.rows) // _SAMPLED_ROWS + 1]
    sums = np.where([heading.summed for heading in model.headings], numbers.sum(axis=0), 0)
    widths = []
    for column, heading in enumerate(model.headings):
        figures = numbers[:, column]
        texts = {unit_of(heading.column, model.currency), "0000" if heading.numeric else "0" * 9}
        if heading.numeric:
            extremes = [figures.min(initial=0), figures.max(initial=0), figures[figures > 0].min(initial=1)]
            values = [*extremes, *model.cells[sample, column]]
            decimals = model.decimals[column]
            texts |= {_shortened(each, decimals) if isinstance(each, float) else (each or "")[:12] for each in values}
        else:
            texts.add(max(map(str, set(model.cells[:, column].tolist())), key=len, default=""))
            texts |= set(map(str, model.cells[sample, column]))
        texts.add(max(model.choices(column) or (), key=len, default=""))
        texts |= {model.placeholder(source, column) for source in sample if model.cells[source, column] is None}
        width = max(map(plain.horizontalAdvance, texts))
        ranges = {varied.text for (_, at), varied in model.varied.items() if at == column}
        width = max([width, *(plain.horizontalAdvance(text) + ARROW_WIDTH for text in ranges)])
        if heading.editable or column < model.frozen:
            width = min(width, _LONGEST_NAME * plain.averageCharWidth())
        if model.choices(column) is not None:
            width += ARROW_WIDTH - PADDING
        total = bold.horizontalAdvance(total_text(sums[column], total_decimals(sums))) if heading.summed else 0
        title = (plain if heading.month else bold).horizontalAdvance(heading.title)
        widths.append(max(width, total, title) + 2 * PADDING + 2)
    month = max((width for width, heading in zip(widths, model.headings, strict=True) if heading.month), default=0)
    return [month if heading.month else width for width, heading in zip(widths, model.headings, strict=True)]


def stretched(natural: list[int], chosen: Mapping[int, int], room: int) -> list[int]:
    """Shares spare room among the columns whose width the planner has not `chosen`."""
    free = sum(width for column, width in enumerate(natural) if column not in chosen)
    factor = min(max((room - sum(chosen.values())) / max(free, 1), 1), _MOST_STRETCH)
    edges = np.cumsum([chosen.get(column, width * factor) for column, width in enumerate(natural)])
    return np.diff(np.floor(edges + 1e-6), prepend=0).astype(int).tolist()


def filled_to_edge(widths: list[int], shown: range, frozen: int, room: int) -> list[int]:
    """Widens the `shown` columns that fit whole, so that the next one is not cut in two by the edge."""
    edges = sum(widths[:frozen]) + np.cumsum(widths[shown.start :])
    whole = int(np.count_nonzero(edges <= room))
    if whole in (0, len(shown)):
        return widths
    each, odd = divmod(room - int(edges[whole - 1]), whole)
    extra = {column: each + (place < odd) for place, column in enumerate(shown[:whole])}
    return [width + extra.get(column, 0) for column, width in enumerate(widths)]


def total_decimals(totals: NDArray[np.float64]) -> int:
    """Returns the decimals shared by totals that stand side by side: none among thousands of tons."""
    finite = totals[np.isfinite(totals)]
    return 0 if np.abs(finite).max(initial=0) >= 1000 else usual_decimals(finite.round(_SHOWN_DECIMALS))


def total_text(total: float, decimals: int = 0) -> str:
    if np.isinf(total):
        return "no limit"
    # A small amount must not pass for nothing.
    return format_number(total, decimals) if round(total, decimals) else _shortened(float(total), decimals)


def _shortened(value: float, decimals: int) -> str:
    """Formats a number for measuring, so that a long fraction does not widen its column for every digit."""
    short = round(value, _SHOWN_DECIMALS) if abs(value) >= 1 else float(f"{value:.{_SHOWN_DECIMALS}g}")
    return format_padded(short, decimals)
