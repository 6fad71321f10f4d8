"""Exporting into the company's own workbook."""

import zipfile
from dataclasses import replace
from functools import partial

import openpyxl
import pytest
import xlsxwriter
from openpyxl.styles import Font
from openpyxl.workbook.defined_name import DefinedName
from openpyxl.worksheet.table import Table

from pfscm_engine import InputError, read_plan, write_network, write_plan
from pfscm_engine.excel.template.copying import fill_copy
from pfscm_engine.excel.template.references import AxisChange, Labels, References, TableChange
from pfscm_engine.excel.template.source import Template
from tests.plans import ODD_NAMES, oddly_named_plan, plan_of, starter_plan, worked_plan

PIXEL = bytes.fromhex(
    "89504e470d0a1a0a0000000d49484452000000010000000108060000001f15c489"
    "0000000d49444154789c6360606060000000050001a5f645400000000049454e44ae426082"
)


@pytest.fixture
def template(tmp_path):
    return tmp_path / "company.xlsx"


def exported(plan, path):
    write_plan(plan, path)
    return openpyxl.load_workbook(path)


def copy_with(plan, template, name="copy.xlsx"):
    out, before = template.with_name(name), template.read_bytes()
    filled = fill_copy(Template.read(template), partial(write_plan, plan), out)
    filled.save(out)
    assert template.read_bytes() == before
    opened = read_plan(out, plan.network)
    assert (opened.total_cost, opened.lower_bound) == (pytest.approx(plan.total_cost, rel=1e-14), plan.lower_bound)
    return openpyxl.load_workbook(out), filled.warnings


def test_own_sheets_keep_formulas_formats_pictures_shapes_and_charts(template, tmp_path):
    (tmp_path / "logo.png").write_bytes(PIXEL)
    with xlsxwriter.Workbook(template) as book:
        sheet = book.add_worksheet("Board")
        sheet.write_formula("B2", "=SUM(Deliveries!D:D)", book.add_format({"italic": True, "num_format": "0.0"}))
        sheet.write_string("B3", "=text")
        sheet.insert_image("D1", tmp_path / "logo.png")
        sheet.insert_textbox("D5", "Approved")
        chart = book.add_chart({"type": "line"})
        chart.add_series({"values": "=Board!$B$2:$B$3", "line": {"color": "#123456"}})
        sheet.insert_chart("H1", chart)
    assert Template.read(template).losses(template) == []
    book, warnings = copy_with(oddly_named_plan(), template)
    cell = book["Board"]["B2"]
    assert (cell.value, cell.font.italic, cell.number_format, warnings) == ("=SUM(Deliveries!D:D)", True, "0.0", ())
    assert [cell for sheet in book for row in sheet.iter_rows() for cell in row if cell.data_type == "f"] == [cell]
    assert [cell.value for cell in book["Deliveries"]["B"][1:-1]] == list(ODD_NAMES)
    assert (book.sheetnames[0], book["Run record"].sheet_state) == ("Board", "hidden")
    with zipfile.ZipFile(tmp_path / "copy.xlsx") as copy, zipfile.ZipFile(template) as own:
        parts = [copy.read(name) for name in copy.namelist()]
        assert PIXEL in parts
        assert own.read("xl/charts/chart1.xml") in parts
        assert any(b"Approved" in part for part in parts)


@pytest.mark.parametrize(("old", "new"), [(oddly_named_plan, worked_plan), (oddly_named_plan, starter_plan)])
def test_formulas_names_and_tables_follow_a_table_that_shrinks_or_grows(template, tmp_path, old, new):
    def corners(sheet):
        return sheet.max_row - 1, sheet.cell(1, sheet.max_column).column_letter

    book = exported(old(), template)
    (last, total), board = corners(book["Deliveries"]), book.create_sheet("Board")
    board.append([f"=SUM(Deliveries!{total}2:{total}{last})", f"=Deliveries!${total}${last + 1}", "=Deliveries!B2"])
    book.defined_names["Farms"] = DefinedName("Farms", attr_text=f"Deliveries!$B$2:$B${last}")
    book["Deliveries"].auto_filter.ref = None
    book["Deliveries"].add_table(Table(displayName="Sent", ref=f"A1:{total}{last}"))
    book.save(template)

    book, warnings = copy_with(new(), template)
    plain = exported(new(), tmp_path / "plain.xlsx")["Deliveries"]
    last, total = corners(plain)
    assert list(book["Deliveries"].values) == list(plain.values)
    assert next(book["Board"].values)[:2] == (
        f"=SUM(Deliveries!{total}2:{total}{last})",
        f"=Deliveries!${total}${last + 1}",
    )
    assert book.defined_names["Farms"].attr_text == f"Deliveries!$B$2:$B${last}"
    table = book["Deliveries"].tables["Sent"]
    assert (table.ref, tuple(table.column_names)) == (f"A1:{total}{last}", next(plain.values))
    assert [each.partition(":")[0] for each in warnings if each.startswith("Check")] == ["Check Board!C1"]


def test_the_summary_keeps_its_rows_and_an_old_shortage_is_emptied(template):
    book = exported(replace(plan_of(worked_plan().network), warnings=("Mind the gap.",)), template)
    assert book["Shortfall"].max_row > 1
    row = next(cell.row for cell in book["Summary"]["A"] if cell.value == "Total cost")
    book, _ = copy_with(worked_plan(), template)
    assert book["Summary"].cell(row, 2).value == worked_plan().total_cost
    assert dict(book["Summary"].values)["Warning 1"] is None
    assert (book["Shortfall"].max_row, len(book["Charts"]._charts)) == (1, 5)


def test_a_column_of_formulas_is_filled_down_and_the_companys_look_stays(template):
    book = exported(worked_plan(), template)
    sheet = book["Deliveries"]
    sheet["G1"], sheet["G2"], sheet["H2"], sheet["B2"].font = "Bags", "=F2*20", "Ring first", Font(color="FF00AA00")
    book.save(template)
    book, warnings = copy_with(oddly_named_plan(), template)
    sheet, last = book["Deliveries"], len(ODD_NAMES) + 1
    assert [cell.value for cell in sheet["G"][1:]] == [*(f"=F{row}*20" for row in range(2, last + 1)), None]
    assert (sheet.cell(last, 2).font.color.rgb, sheet["H2"].value) == ("FF00AA00", "Ring first")
    assert any("from H2" in warning for warning in warnings)


def test_own_sheets_with_our_names_are_kept(template):
    book = openpyxl.Workbook()
    for title in ("Summary", "Inventory", "Costs"):
        book.create_sheet(title).append(["Budget", "=1+1"])
    book.save(template)
    book, warnings = copy_with(worked_plan(), template)
    assert list(book["Summary"].values) == list(book["Inventory"].values) == [("Budget", "=1+1")]
    assert len(warnings) == 3
    assert book["Charts"]._charts[0].series[0].val.numRef.f.startswith("'PFSCM Costs'!")
    again, warnings = copy_with(worked_plan(), template.with_name("copy.xlsx"), "again.xlsx")
    assert (again.sheetnames, warnings) == (book.sheetnames, ())


def test_macros_are_kept_under_their_suffix_and_losses_are_named(tmp_path):
    (tmp_path / "vbaProject.bin").write_bytes(b"macros")
    with xlsxwriter.Workbook(template := tmp_path / "company.xlsm") as book:
        book.add_worksheet("Board").add_sparkline("A1", {"range": "Board!B1:D1"})
        book.add_vba_project(tmp_path / "vbaProject.bin")
    losses = Template.read(template).losses
    assert losses(tmp_path / "copy.xlsm") == ['The copy of "company.xlsm" will not keep the sparklines on "Board".']
    assert "its macros" in losses(tmp_path / "copy.xlsx")[0]
    copy_with(worked_plan(), template, "copy.xlsm")
    with zipfile.ZipFile(tmp_path / "copy.xlsm") as copy:
        assert copy.read("xl/vbaProject.bin") == b"macros"
        assert b"macroEnabled" in copy.read("[Content_Types].xml")


def test_a_network_is_no_template_and_a_template_is_never_the_copy(template):
    write_network(worked_plan().network, template)
    with pytest.raises(InputError, match="holds a network"):
        Template.read(template)
    openpyxl.Workbook().save(template)
    with pytest.raises(InputError, match="the template itself"):
        copy_with(worked_plan(), template, template.name)


@pytest.mark.parametrize(
    ("formula", "moved"),
    [
        ("=SUM('A b'!B2:B4)+'A b'!B5", "=SUM('A b'!B2:B3)+'A b'!B4"),
        ("=SUM('A b'!$1:$5)", "=SUM('A b'!$1:$4)"),
        ("=SUM('A b'!B2:B999,'A b'!B:B,B2:B4,Other!B5)", None),
        ("=\"'A b'!B5\"&'[1]A b'!B5&[1]Other!B5&Sent[B5]&LOG10(5)", None),
    ],
)
def test_only_references_to_our_table_move(formula, moved):
    columns = Labels.of(["Farm", "Tons"])
    rows = AxisChange(Labels.of(["header", "x", "y", "z", "Total"]), Labels.of(["header", "x", "z", "Total"]))
    references = References({"A b": TableChange(rows, AxisChange(columns, columns))})
    assert references.follow(formula, "Board!A1", "Board") == (moved or formula)
    assert not list(references.warnings())
