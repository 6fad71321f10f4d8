"""Saving and opening again gives the same network, and the workbook is pleasant to edit."""

import math
from dataclasses import replace

import openpyxl
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from pfscm_engine.data.checks import check_network
from pfscm_engine.data.edits.renames import upgrade
from pfscm_engine.data.network import Network
from pfscm_engine.data.schema import Number
from pfscm_engine.data.sheets import SETTINGS, SHEETS, sheets_of
from pfscm_engine.examples import example as built_in
from pfscm_engine.excel.atomic import SaveError
from pfscm_engine.excel.network_reader import open_workbook
from pfscm_engine.excel.network_writer import write_network
from tests.networks import with_cells, with_rows
from tests.workbooks import CLEAN, ROWS, only_error, saved, with_values

AWKWARD = ["=North", "+1", "<b>x</b>", "<r>x</r>", "007", "NA", "Total", "total", "_x0041_", " a ", "a\r\nb", "#REF!"]
AWKWARD += ["1,234", "1,5", "2.5", "-", "closed", "Closed", "phosphate", "Farm", "Note: x", "e\u0301", "\x01", "Jan"]
TEXTS = st.sampled_from(AWKWARD) | st.text(st.characters(exclude_categories=["Cs"]), min_size=1, max_size=6)
NUMBERS = st.floats(allow_nan=False, allow_infinity=False)
LABELS = st.sampled_from(["Jan", "Feb", "Month 2", "Month 1", "2027-01", "Harvest (kg)", "Notes", "Price", "3"]) | TEXTS


def cells(column):
    return st.none() | TEXTS | NUMBERS if isinstance(column.kind, Number) else st.none() | TEXTS


@st.composite
def any_networks(draw):
    months, rows = draw(st.lists(LABELS, max_size=3)), {}
    for name in draw(st.lists(st.sampled_from(list(SHEETS)[1:]), unique=True, max_size=6)):
        sheet = SHEETS[name]
        columns = [*sheet.columns, *[sheet.months] * (len(months) if sheet.months else 0)]
        rows[name] = draw(st.lists(st.tuples(*map(cells, columns)), max_size=3))
    values = {
        setting.header: draw(cells(setting)) for setting in draw(st.lists(st.sampled_from(SETTINGS[1:]), max_size=4))
    }
    return replace(Network.from_rows(months, rows, values), notes=tuple(draw(st.lists(TEXTS, max_size=2))))


def reopened(network, folder):
    write_network(network, folder / "saved.xlsx")
    return open_workbook(folder / "saved.xlsx")


@settings(max_examples=60, derandomize=True)
@given(any_networks())
@example(with_cells(CLEAN, "Mines", [], "Price", 0.1 + 0.2))
@example(with_rows(CLEAN, "Distributors", ("Total",), (None,), ("Note: closed on Fridays",)))
@example(with_cells(CLEAN, "Farms", "East", "Distributor", "tehran"))
@example(with_rows(CLEAN, "Lanes", ("From", "To", "Cost per ton")))
@example(Network.from_rows(("Month 2", "Month 1", "Total"), ROWS))
@example(Network.from_rows(("Month 1", "Month 2", "Total"), ROWS | {"Farms": [("F", "Fars", 1, 1, 1, 2, 3)]}))
def test_any_network_comes_back_with_its_mistakes(tmp_path_factory, network):
    opened = reopened(network, tmp_path_factory.getbasetemp())
    network = upgrade(network)[0] if network.format_version == 2 else network
    assert opened.network.months == network.months
    for name, table in network.tables.items():
        assert opened.network[name].cells.tolist() == table.cells.tolist()
    assert (opened.network.notes, opened.problems, opened.import_reasons) == (network.notes, (), ())
    assert check_network(opened.network) == check_network(network)


@pytest.mark.parametrize("name", ["starter", "template", "sd1"])
def test_examples_come_back(tmp_path, name):
    opened = reopened(built_in(name), tmp_path)
    assert (opened.network, opened.import_reasons) == (built_in(name), ())


@pytest.mark.parametrize("value", [math.nan, math.inf])
def test_a_number_that_excel_cannot_hold_does_not_become_no_limit(tmp_path, value):
    reopened(with_cells(CLEAN, "Manufacturers", [], "Warehouse capacity", value), tmp_path)
    assert only_error(tmp_path / "saved.xlsx").startswith("Manufacturers!D2")


def test_an_ambiguous_cell_stays_so_though_the_evidence_changes(tmp_path):
    network = open_workbook(saved(with_values({"Mines!E2": "1,200"}), tmp_path)).network
    reopened(network, tmp_path)
    book = openpyxl.load_workbook(tmp_path / "saved.xlsx")
    book["Mines"]["F2"] = "1234,5"
    assert "ambiguous" in only_error(saved(book, tmp_path))
    book["Mines"]["E2"] = 1200
    assert open_workbook(saved(book, tmp_path)).network == CLEAN


def test_names_are_saved_as_text(tmp_path):
    names = ["=North", "+1", "<b>x</b>", "<r>x</r>", "007", "http://example.org"]
    write_network(with_rows(CLEAN, "Farms", *((name,) for name in names)), tmp_path / "saved.xlsx")
    column = openpyxl.load_workbook(tmp_path / "saved.xlsx")["Farms"]["A"][4:]
    assert [(cell.value, cell.data_type, cell.hyperlink) for cell in column] == [(name, "s", None) for name in names]


def test_text_that_excel_would_cut_short_is_refused(tmp_path):
    with pytest.raises(SaveError, match="Farms!A5"):
        write_network(with_rows(CLEAN, "Farms", ("x" * 40_000,)), tmp_path / "saved.xlsx")
    assert list(tmp_path.iterdir()) == []


def test_other_formats_are_not_overwritten(tmp_path):
    with pytest.raises(SaveError, match=r"ends in \.xlsx"):
        write_network(CLEAN, tmp_path / "macros.xlsm")


def rule_at(sheet, address):
    return next(rule for rule in sheet.data_validations.dataValidation if address in rule.sqref)


def test_the_template_has_drop_downs_formats_and_help(tmp_path):
    write_network(built_in("template"), tmp_path / "template.xlsx")
    book = openpyxl.load_workbook(tmp_path / "template.xlsx")
    farms = book["Farms"]
    assert "Distributors" in rule_at(farms, "B500").formula1
    assert (rule_at(farms, "C2").formula1, rule_at(farms, "C2").formula2) == ("-90", "90")
    assert "multiply" in rule_at(book["Scenarios"], "H2").formula1
    assert "no limit" in rule_at(book["Manufacturers"], "D1").prompt
    assert "weights add up" in rule_at(book["Settings"], "B5").prompt
    assert (farms.column_dimensions["A"].number_format, farms.freeze_panes) == ("@", "B2")
    assert farms.column_dimensions["E"].number_format.startswith("#,##0")
    assert set(sheets_of(1)) <= {cell.value for cell in book["Help"]["A"]}


def test_writing_on_the_help_sheet_makes_an_import(tmp_path):
    write_network(CLEAN, tmp_path / "saved.xlsx")
    book = openpyxl.load_workbook(tmp_path / "saved.xlsx")
    assert open_workbook(saved(book, tmp_path)).import_reasons == ()
    book["Help"]["G2"] = "Ask the depot"
    assert open_workbook(saved(book, tmp_path)).import_reasons == ('It holds the sheet "Help".',)
