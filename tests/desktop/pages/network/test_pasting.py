"""Pasting what Excel shows and holds, and rows of headers."""

import pytest
from PySide6.QtCore import QLocale, QMimeData
from PySide6.QtWidgets import QApplication

from pfscm_desktop.widgets.grid.clipboard import EXCEL_FORMAT, PastedCell, pasted_value
from pfscm_engine.facade.tables import SHEETS, EditError, insert_month, rename_months
from tests.desktop.grid_driver import four_farms

JAN = 4
TONS, LIMIT = SHEETS["Farms"].months, SHEETS["Farm maximum"].months
LONGITUDE, PRICE = SHEETS["Mines"].columns[2:4]
SHARE = next(column for column in SHEETS["Products"].columns if getattr(column.kind, "maximum", 0) == 1)


def paste_from_excel(grid_driver, *cells):
    """One row of (text shown, number held)."""
    mime = QMimeData()
    mime.setText("\t".join(text for text, _ in cells) + "\r\n")
    row = "".join(f'<Cell><Data ss:Type="Number">{number!r}</Data></Cell>' for _, number in cells)
    xml = (
        '<Workbook xmlns="urn:schemas-microsoft-com:office:spreadsheet"'
        ' xmlns:ss="urn:schemas-microsoft-com:office:spreadsheet"><Worksheet>'
        f'<Table ss:ExpandedColumnCount="{len(cells)}" ss:ExpandedRowCount="1"><Row>{row}</Row></Table>'
        "</Worksheet></Workbook>\0"
    )
    mime.setData(EXCEL_FORMAT, xml.encode())
    QApplication.clipboard().setMimeData(mime)
    grid_driver.press("Ctrl+V")


@pytest.mark.parametrize(
    ("column", "shown", "held", "value"),
    [
        (TONS, "0.01", 0.0125, 0.0125),
        (TONS, " 1,235 ", 1234.56, 1234.56),
        (TONS, "1.234,6", 1234.56, 1234.56),
        (TONS, "1\u00a0235", 1234.56, 1234.56),
        (TONS, "۱۲٫۵", 12.46, 12.46),
        (TONS, "3", 2.5, 2.5),
        (TONS, "0.00", -0.001, -0.001),
        (TONS, "1.23E+06", 1234567, 1234567),
        (TONS, "1 1/3", 1.3334, 1.3334),
        (TONS, "5000 kg", 5000, 5),
        (TONS, "5,000 KG", 5000.4, 5.0004),
        (TONS, "1.5 kt", 1.5, 1500),
        (TONS, "1.5 kt", 1.54, 1540),
        (TONS, "1.5 kt", 1540, 1540),
        (TONS, "1.500 kt", 1500, 1500),
        (TONS, "5k", 5200, 5200),
        (TONS, "12 t", 12.3, 12.3),
        (TONS, "(85)", -85.2, -85.2),
        (TONS, "500 lb", 500, "500 lb"),
        (TONS, "20 bags", 20, "20 bags"),
        (TONS, "10%", 0.1, "10%"),
        (TONS, "#####", 5000, "#####"),
        (LIMIT, " -   ", 0, 0),
        (LIMIT, "", 0, 0),
        (LIMIT, "no limit", 0, "no limit"),
        (PRICE, "$85.00", 85.004, 85.004),
        (PRICE, "$0.09/kg", 0.085, 85),
        (PRICE, "€85", 85, "€85"),
        (PRICE, "85.00 EUR", 85, "85.00 EUR"),
        (LONGITUDE, "7.5° W", 7.5, -7.5),
        (LONGITUDE, "7.5° W", -7.54, -7.54),
        (LONGITUDE, "7.5° E", 7.54, 7.54),
        (LONGITUDE, "7.5° S", 7.5, "7.5° S"),
        (SHARE, "13%", 0.125, 0.125),
        (SHARE, "0%", 0.004, 0.004),
        (SHARE, "30%", 30, 0.3),
    ],
)
def test_a_cell_is_what_it_shows_with_the_digits_that_it_holds(column, shown, held, value):
    assert pasted_value(PastedCell(shown, float(held)), column, "USD") == value


@pytest.mark.parametrize(("shown", "held", "value"), [("1.235", 1234.6, 1234.6), ("1,500 kt", 1.5004, 1500.4)])
def test_the_same_with_a_decimal_comma(shown, held, value):
    QLocale.setDefault(QLocale("de_DE"))
    assert pasted_value(PastedCell(shown, held), TONS, "EUR") == value


@pytest.mark.parametrize(("shown", "held"), [("5", 5000), ("85", -85), ("", 7), ("-", 7), ("0 kt", 0.3), ("1/2", 9)])
def test_a_cell_that_shows_another_amount_than_it_holds_is_refused(shown, held):
    with pytest.raises(EditError, match=f"but holds {held}"):
        pasted_value(PastedCell(shown, float(held)), TONS, "USD")


def test_units_reach_the_table_and_a_foreign_currency_is_marked(grid_driver):
    grid_driver.open("Mines")
    grid_driver.click(0, 2)
    paste_from_excel(grid_driver, ("7.5° W", 7.5), ("€85", 85), ("5000 kg", 5000), ("1.5 kt", 1.5))
    assert grid_driver.rows("Mines") == [["Mine", 35, -7.5, "€85", 5, 1500]]
    assert [(error.sheet, error.column) for error in grid_driver.document.errors] == [("Mines", 3)]


def test_one_refused_cell_keeps_the_whole_block_out(grid_driver):
    grid_driver.click(0, JAN)
    paste_from_excel(grid_driver, ("7", 7), ("5", 5000))
    assert "holds 5000" in grid_driver.note and grid_driver.document.network == four_farms()


@pytest.mark.parametrize(
    "headers", ["Jan\tFeb", "JANUARY\tFebruary", "Jan-27\tFeb-27", "Januar\tFebruar", "Jan (t)\tFeb (t)"]
)
def test_headers_on_their_own_columns_are_dropped(grid_driver, headers):
    grid_driver.click(0, JAN)
    grid_driver.paste(f"{headers}\n7\t8\n")
    assert [row[JAN:] for row in grid_driver.rows("Farms")[:2]] == [[7, 8], [1, 10]]


@pytest.mark.parametrize(
    ("column", "text"),
    [
        (0, "Hof\tHändler\tBreite\tLänge\t1\t2\nEast\tPort\t35\t52\t7\t8"),
        (0, "Name\tDepot\tLat\tLon\nEast\tPort\t35\t52"),
        (0, "Name\tDepot\tLat\tLon\tJan\tFeb\nEast\tPort\t35\t52\t7\t8"),
        (0, "Demand 2027\t\nFarm\tDistributor\nEast\tPort"),
        (JAN, "Menge\n7\n8"),
        (JAN, "M1\tM2\n7\t8"),
        (JAN, "March\tApril\n7\t8"),
        (JAN, "February\tJanuary\n7\t8"),
        (JAN, "Jan (kg)\tFeb (kg)\n7\t8"),
        (JAN, "Jan\tFeb\nkg\tkg\n7\t8"),
        (JAN, "5\t6\nJan\tFeb\n7\t8"),
        (JAN, "Jan\tFeb"),
    ],
)
def test_other_headers_are_refused_and_never_become_a_row(grid_driver, column, text):
    grid_driver.click(0, column)
    grid_driver.paste(text)
    assert grid_driver.note.startswith("Nothing was pasted") and grid_driver.document.network == four_farms()


@pytest.mark.parametrize("first", ["n/a", "#N/A", "€85", "no limit"])
def test_a_bad_first_value_is_data_and_moves_no_row(grid_driver, first):
    grid_driver.click(0, JAN)
    grid_driver.paste(f"{first}\n7\n")
    assert grid_driver.column("Farms", JAN)[:2] == [first, 7]


@pytest.mark.parametrize("headers", ["1\t2\t3", "202701\t202702\t202703"])
def test_numbered_months_are_not_taken_for_tons(grid_driver, headers):
    numbered = rename_months(insert_month(four_farms(), 2, "Mar", 1), ["1", "2", "3"])
    grid_driver.document.apply("Number the months", numbered)
    grid_driver.click(0, JAN)
    grid_driver.paste(f"{headers}\n7\t8\t9\n")
    assert "looks like headers" in grid_driver.note and grid_driver.document.network == numbered
    grid_driver.paste("1\t2\t3")
    assert grid_driver.rows("Farms")[0][JAN:] == [1, 2, 3]


def test_a_site_named_like_its_column_is_data(grid_driver):
    grid_driver.open("Mines")
    grid_driver.click(0, 0)
    grid_driver.paste("Mine\t36\t51\nPit\t37\t52\n")
    assert [row[:3] for row in grid_driver.rows("Mines")] == [["Mine", 36, 51], ["Pit", 37, 52]]
