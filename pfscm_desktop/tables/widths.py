"""Column widths that fit the titles and the values, and use the room that there is."""

from collections.abc import Mapping

import numpy as np
from PySide6.QtGui import QFont, QFontMetrics

from pfscm_desktop.tables.cell_model import CellModel
from pfscm_desktop.tables.headers import SORT_WIDTH, title_font
from pfscm_desktop.tables.number_format import format_number
from pfscm_desktop.tables.painting import ARROW_WIDTH, PADDING

_SAMPLED_ROWS = 60
_SHOWN_DECIMALS = 4
_LONGEST_NAME = 32
_MOST_STRETCH = 1.5


def natural_widths(model: CellModel, font: QFont) -> list[int]:
    """From the extremes of each column and a sample of its rows. Months share one width."""
    plain, bold = QFontMetrics(font), QFontMetrics(title_font(font))
    numbers = np.nan_to_num(model.numbers)
    sample = model.rows[:: len(model.rows) // _SAMPLED_ROWS + 1]
    widths = []
    for column, heading in enumerate(model.headings):
        figures = numbers[:, column]
        texts = {heading.column.unit, "0000" if heading.numeric else "0" * 9}
        if heading.numeric:
            extremes = [figures.min(initial=0), figures.max(initial=0), figures[figures > 0].min(initial=1)]
            values = [*extremes, *model.cells[sample, column]]
            texts |= {_shortened(value) if isinstance(value, float) else (value or "")[:12] for value in values}
        else:
            texts.add(max(map(str, model.cells[:, column].tolist()), key=len, default=""))
            texts |= set(map(str, model.cells[sample, column]))
        texts |= {model.placeholder(source, column) for source in sample if model.cells[source, column] is None}
        width = max(map(plain.horizontalAdvance, texts))
        if heading.editable or column < model.frozen:
            width = min(width, _LONGEST_NAME * plain.averageCharWidth())
        if model.choices(column) is not None:
            width += ARROW_WIDTH - PADDING
        total = bold.horizontalAdvance(total_text(figures.sum())) if heading.summed else 0
        title = bold.horizontalAdvance(heading.title) + (0 if heading.numeric else SORT_WIDTH)
        widths.append(max(width, total, title) + 2 * PADDING + 2)
    month = max((width for width, heading in zip(widths, model.headings, strict=True) if heading.month), default=0)
    return [month if heading.month else width for width, heading in zip(widths, model.headings, strict=True)]


def stretched(natural: list[int], chosen: Mapping[int, int], room: int) -> list[int]:
    """Shares spare room among the columns whose width the planner has not `chosen`."""
    free = sum(width for column, width in enumerate(natural) if column not in chosen)
    factor = min(max((room - sum(chosen.values())) / max(free, 1), 1), _MOST_STRETCH)
    edges = np.cumsum([chosen.get(column, width * factor) for column, width in enumerate(natural)])
    return np.diff(np.floor(edges + 1e-6), prepend=0).astype(int).tolist()


def total_text(total: float) -> str:
    return "no limit" if np.isinf(total) else format_number(round(total, 0 if abs(total) >= 1000 else 2))


def _shortened(value: float) -> str:
    """A long fraction such as a third does not widen its column for every digit."""
    return format_number(round(value, _SHOWN_DECIMALS) if abs(value) >= 1 else float(f"{value:.{_SHOWN_DECIMALS}g}"))
