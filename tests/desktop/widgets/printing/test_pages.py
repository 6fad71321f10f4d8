"""The report's layout, judged by the text that is painted on each page."""

from collections import defaultdict
from dataclasses import replace

import pytest
from PySide6.QtGui import QPdfWriter

from pfscm_desktop.widgets.printing.canvas import Canvas
from pfscm_desktop.widgets.printing.pages import pdf_of
from pfscm_engine.facade.printouts import PrintedSection, PrintedTable, printout_of
from tests.plans import oddly_named_plan, short_plan, worked_plan


@pytest.fixture
def pages_of(qapp, monkeypatch):
    """Gives each page's texts, with the boxes that they start in."""
    pages, draw, turn, number = defaultdict(list), Canvas._draw, QPdfWriter.newPage, [0]

    def drawing(canvas, box, text, *rest):
        pages[number[0]].append((text, box.topLeft()))
        draw(canvas, box, text, *rest)

    def turning(writer):
        number[0] += 1
        return turn(writer)

    monkeypatch.setattr(Canvas, "_draw", drawing)
    monkeypatch.setattr(QPdfWriter, "newPage", turning)

    def painted(printout):
        assert pdf_of(printout).count(b"/Type /Page\n") == len(pages)
        assert all(0 < at.x() < 560 and 0 < at.y() < 815 for page in pages.values() for _, at in page)
        return [[text for text, _ in page] for page in pages.values()]

    return painted


def test_the_first_page_stands_alone(pages_of):
    printout = printout_of(short_plan())
    front = printout.front
    wanted = {front.title, front.verdict, *front.facts.values(), *(figure.value for figure in front.figures)}
    wanted |= {"Service", "What needs a decision", *(chart.title for chart in printout.charts)}
    assert wanted <= set(pages_of(printout)[0])


def test_names_stay_text(pages_of):
    assert {"=Spring", "<i>SSP</i>", "<s>Feb"} <= set(pages_of(printout_of(oddly_named_plan()))[0])


def test_a_table_too_long_and_wide_for_a_page_loses_no_cell(pages_of):
    rows = [[f"Farm {row}", *(f"{row},{column:03},000" for column in range(12))] for row in range(70)]
    table = PrintedTable(["Farm", *(f"M{column}" for column in range(12))], 1, rows, [], [])
    pages = pages_of(replace(printout_of(worked_plan()), sections=(PrintedSection("Wide", table=table),)))
    assert {cell for row in rows for cell in row} <= {text for page in pages for text in page}
    assert all("Farm" in page for page in pages[1:])
