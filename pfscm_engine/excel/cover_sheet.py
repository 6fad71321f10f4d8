"""Writes a workbook's first sheet: the printed report's first page, without its charts."""

import math

from pfscm_engine.excel.cell_writing import write_text
from pfscm_engine.excel.report_sheet import ALARM, COVER_MARK, DARK, MUTED, PALE, ReportBook
from pfscm_engine.reports.printout.content import FrontPage

_WIDTHS = (24, 26, 42)
_CHARACTERS_A_LINE = 88
_LONGEST_TEXT = 1500
_GUIDE = "The sheet Guide says what each of the others holds. Grey tabs hold details and chart data."


def write_cover(book: ReportBook, front: FrontPage) -> None:
    sheet, row = book.add_sheet("Cover"), 0
    sheet.hide_gridlines(2)
    sheet.set_portrait()
    sheet.set_header("")
    sheet.set_tab_color(ALARM if front.alarm else DARK)
    sheet.ignore_errors({"number_stored_as_text": "A1:C99"})
    for column, width in enumerate(_WIDTHS):
        sheet.set_column(column, column, width)

    def line(*cells: tuple[str, dict[str, object]], spare: float = 3, characters: int = _CHARACTERS_A_LINE) -> None:
        """Writes a row, whose last cell takes the remaining columns."""
        nonlocal row
        sheet.set_row(row, min(15 * max(math.ceil(len(cells[-1][0]) / characters), 1) + spare, 400))
        for column, (text, look) in enumerate(cells):
            style = book.style(**{"valign": "vcenter", "text_wrap": True, **look})
            if column == len(cells) - 1 < len(_WIDTHS) - 1:
                sheet.merge_range(row, column, row, len(_WIDTHS) - 1, "", style)
            write_text(sheet, row, column, text[:_LONGEST_TEXT], style)
        row += 1

    heading: dict[str, object] = {"bold": True, "font_size": 13, "font_color": DARK, "valign": "bottom", "bottom": 1}
    line((f"{COVER_MARK}report", {"font_color": MUTED}))
    line((front.title, {"bold": True, "font_size": 22, "font_color": DARK}), spare=20, characters=40)
    for name, value in front.facts.items():
        line((name, {"font_color": MUTED}), (value, {"bold": name == "Network"}), characters=60)
    row += 1
    if front.verdict:
        banner = {"bold": True, "font_color": "#FFFFFF", "bg_color": ALARM if front.alarm else DARK, "indent": 1}
        line((front.verdict, banner), spare=14, characters=80)
    if front.figures:
        line(("Key figures", heading), spare=18)
    for figure in front.figures:
        ruled: dict[str, object] = {"bottom": 1, "bottom_color": PALE}
        value_look = ruled | {"bold": True, "align": "right", "font_color": ALARM if figure.alarm else "#000000"}
        note_look = ruled | {"font_color": MUTED, "indent": 2}
        line((figure.name, ruled), (figure.value, value_look), (figure.note, note_look), spare=5)
    for section in front.sections:
        line((section.title, heading), spare=18)
        for point in section.points:
            line((point, {}), spare=6)
    row += 1
    line((_GUIDE, {"font_color": MUTED, "font_size": 9}), characters=len(_GUIDE))
    sheet.print_area(0, 0, row - 1, len(_WIDTHS) - 1)
