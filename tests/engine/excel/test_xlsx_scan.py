"""The quick looks at a sheet's XML give what the parser alone would."""

import pytest
from openpyxl.styles import Font, PatternFill

from pfscm_engine import write_network
from pfscm_engine.excel.books import open_book, xlsx_sheet
from tests.networks import with_rows
from tests.peer_readers import differences
from tests.workbooks import CLEAN, only_error, part_of, patch, plain_book, saved, with_values


def cells_and_marks(path):
    with open_book(path) as book:
        grids = [book.grid(title) for title in book.titles]
    return grids, [[type(cell) for row in grid.rows.values() for cell in row.values()] for grid in grids]


def ours(folder):
    farms = [(name, "Fars", 1e-7, -2.5, "1,5", None, 3) for name in (" a ", "a&b", "_x0041_", "کرج", "Total")]
    write_network(with_rows(CLEAN, "Farms", *farms), folder / "ours.xlsx")
    return folder / "ours.xlsx"


def theirs(folder):
    book = with_values({"Mines!E2": "=1+1", "Lanes!C2": True})
    book["Farms"].row_dimensions[3].hidden = True
    book["Farms"]["E2"].number_format = "0%"
    book["Farms"]["A3"].font = Font(strike=True)
    book["Recipes"]["C3"].fill = PatternFill("solid", fgColor="FFFF00")
    return saved(book, folder)


@pytest.mark.parametrize("chunk", [97, 1000, 1 << 16])
@pytest.mark.parametrize("make", [ours, theirs])
def test_plain_rows_are_read_as_the_parser_reads_them(tmp_path, monkeypatch, make, chunk):
    path, taken, plain_row = make(tmp_path), [], xlsx_sheet.plain_row
    monkeypatch.setattr(xlsx_sheet, "CHUNK", chunk)
    monkeypatch.setattr(xlsx_sheet, "plain_row", lambda piece: taken.append(plain_row(piece)) or taken[-1])
    quick = cells_and_marks(path)
    assert any(taken) or chunk < 1000
    monkeypatch.setattr(xlsx_sheet, "plain_row", lambda _: None)
    monkeypatch.setattr(xlsx_sheet, "pieces", lambda stream: [stream.read()])
    assert cells_and_marks(path) == quick


def test_too_many_cells_are_refused_before_they_are_parsed(tmp_path):
    unparsable = b"<c><v>x</v></c>" * 5_100_000 + b"</row></sheetData>"
    path = patch(
        saved(plain_book(), tmp_path), part_of("Lanes"), lambda xml: xml.replace(b"</row></sheetData>", unparsable)
    )
    assert "more than 5,000,000 filled cells" in only_error(path)


def test_the_comparison_with_other_readers_notices_a_misread(tmp_path, monkeypatch):
    content = saved(with_values({"Mines!E2": 4321}), tmp_path).read_bytes()
    (tmp_path / "network.xlsx").unlink()
    monkeypatch.setattr(xlsx_sheet, "float", lambda text: float(text) + (text == "4321"), raising=False)
    assert differences(content, tmp_path / "scratch") == [(("Mines", 2, 5), 4322, [4321, 4321])]
