"""LibreOffice opens our workbooks, and we read the same network from each format that it saves."""

import shutil
import subprocess
from dataclasses import replace
from datetime import date

import pytest

from pfscm_engine.excel.network_reader import open_workbook
from pfscm_engine.excel.network_writer import write_network
from tests.networks import with_cells, with_rows
from tests.workbooks import CLEAN, errors_of, saved, set_months, warnings_of, with_values

OFFICE = shutil.which("soffice") or shutil.which("libreoffice")
pytestmark = pytest.mark.skipif(not OFFICE, reason="LibreOffice is not installed")

FARMS = [(name, "Fars", 30.0, 52.0, 1, 2, 3) for name in ("=North", "+1", "<b>x</b>", "007", "کرج")]
OURS = replace(with_rows(CLEAN, "Farms", *FARMS), notes=("Made up for a test.",))
DOUBTFUL = with_cells(OURS, "Mines", [], "Price", "1,5")


@pytest.fixture(scope="module", params=["xlsx", "xls", "ods"])
def converted(request, tmp_path_factory):
    folder = tmp_path_factory.mktemp("office")
    write_network(OURS, folder / "ours.xlsx")
    write_network(DOUBTFUL, folder / "doubtful.xlsx")
    book = with_values({"Mines!E2": "=600*2", "Distributors!D3": "=1/0", "Farm maximum!D2": "=NA()"})
    set_months(book, "Mines", [date(2027, month, 1) for month in (1, 2, 3)])
    book["Farms"].merge_cells("B2:B3")
    book["Farms"].row_dimensions[4].hidden = True
    book["Lanes"].sheet_state = "hidden"
    book["Opening stock"]["C2"].number_format = '0 "kg"'
    book["Scenarios"]["A2"], book["Scenarios"]["A2"].number_format = 7, "000"
    saved(book, folder, "untidy.xlsx")
    book = with_values({})
    book["Mines"]["D2"].number_format, book["Lanes"]["C2"].number_format = "#,##0.00 [$€-407]", "[$$-409]0.00"
    saved(book, folder, "euros.xlsx")
    profile = f"-env:UserInstallation={(tmp_path_factory.getbasetemp() / 'office-profile').as_uri()}"
    command = [OFFICE, profile, "--headless", "--convert-to", request.param, "--outdir", folder / "out"]
    subprocess.run([*command, *folder.glob("*.xlsx")], check=True, capture_output=True, timeout=300)
    return {path.stem: path for path in (folder / "out").iterdir()}


def test_our_workbook_reads_the_same(converted):
    opened = open_workbook(converted["ours"])
    assert opened.network == OURS
    assert opened.all_problems() == []
    assert bool(opened.import_reasons) == (converted["ours"].suffix != ".xlsx")


def test_an_unread_cell_stays_unread(converted):
    assert open_workbook(converted["doubtful"]).network == DOUBTFUL


def test_formulas_errors_dates_and_merged_and_hidden_cells(converted):
    opened = open_workbook(converted["untidy"])
    assert (opened.network["Mines"], opened.network["Farms"]) == (CLEAN["Mines"], CLEAN["Farms"])
    assert "Farms!A4: This row is hidden" in warnings_of(opened)
    assert "Lanes: This sheet is hidden" in warnings_of(opened)
    assert opened.network["Scenarios"].names("Scenario") == ["007"]
    *errors, in_kg = errors_of(converted["untidy"])
    assert [error.split(": The cell holds the error")[0] for error in errors] == ["Distributors!D3", "Farm maximum!D2"]
    assert in_kg.startswith("Opening stock!C2: This cell is formatted")


def test_a_currency_format(converted):
    (error,) = errors_of(converted["euros"])
    assert error.startswith('Mines!D2: "€ 85" is not in USD')
