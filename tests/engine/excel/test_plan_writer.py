"""The plan workbook, read with another library than the one that writes it."""

from dataclasses import replace

import openpyxl
import pytest

from pfscm_engine import Progress, __version__, write_plan
from pfscm_engine.reports.plan import Run
from pfscm_engine.reports.printout.content import today
from pfscm_engine.reports.tables import KEYS
from pfscm_engine.verify.figures import PAPER_PARTS
from tests.networks import tiny_network
from tests.plans import ODD_NAMES, oddly_named_plan, plan_of, short_plan, starter_plan, worked_plan
from tests.worked_example import COSTS, OBJECTIVE, TOTAL_COST


@pytest.fixture
def export(tmp_path):
    def written(plan):
        write_plan(plan, tmp_path / "plan.xlsx")
        return openpyxl.load_workbook(tmp_path / "plan.xlsx")

    return written


def values_at(book, reference):
    title, cells = reference.rsplit("!", 1)
    found = book[title.strip("'")][cells.replace("$", "")]
    return [cell.value for row in found for cell in row] if ":" in cells else found.value


def charts_of(book, sheet="Charts"):
    """Each chart's series by name, with the values in the cells that it draws on."""
    charts = {}
    for chart in book[sheet]._charts:
        title = chart.title.tx.rich.p[0].r[0].t
        charts[title] = {
            values_at(book, each.tx.strRef.f) if each.tx else "": values_at(book, (each.val or each.yVal).numRef.f)
            for each in chart.series
        }
    return charts


def test_the_summary_has_the_figures_and_what_made_them(export):
    book = export(worked_plan())
    summary = dict(book["Summary"].values)
    assert summary["Total cost"] == pytest.approx(TOTAL_COST)
    assert summary["Objective"] == pytest.approx(OBJECTIVE, abs=1e-15)
    assert {part: summary[f"{part} cost"] for part in PAPER_PARTS} == pytest.approx(COSTS)
    stated = {"Status": "complete", "Lower bound": None, "Missing tons": 0, "Scenario": "Base", "Seed": 1}
    assert summary.items() >= (stated | {"Method": "exact", "Version": f"PFSCM {__version__}"}).items()
    assert dict(book["Settings"].values)["Cost scale"] == 100_000


def test_a_table_has_its_months_totals_filter_and_frozen_names(export):
    sheet = export(worked_plan())["Deliveries"]
    assert list(sheet.values) == [
        ("Distributor", "Farm", "Product", "Jan", "Feb", "Total"),
        ("Depot", "Farm", "SSP", 40, 120, 160),
        ("Total", None, None, 40, 120, 160),
    ]
    assert (sheet.freeze_panes, sheet.auto_filter.ref) == ("D2", "A1:F2")
    assert sheet["D2"].number_format.startswith("#,##0")


def test_every_column_is_wide_enough_for_its_numbers_and_every_table_is_in_the_guide(export):
    book = export(short_plan())
    tables = [sheet for sheet in book if sheet.auto_filter.ref]
    assert {sheet.title for sheet in tables} == set(dict(book["Guide"].values)) - {"Sheet"} >= set(KEYS)
    for sheet in tables:
        widths = {at: each.width for each in sheet.column_dimensions.values() for at in range(each.min, each.max + 1)}
        for row in sheet.iter_rows(min_row=2):
            assert all(len(f"{c.value:,.0f}") < widths[c.column] for c in row if isinstance(c.value, float | int))


def test_each_chart_draws_the_plans_numbers(export):
    charts = charts_of(export(worked_plan()))
    assert charts.pop("The six costs (USD)")[""] == pytest.approx(list(COSTS.values()))
    assert charts == {
        "Uptake by month (t)": {"Demanded": [9.5, 30], "Delivered": [10, 30]},
        "Production by month (t)": {"SSP": [64, 96]},
        "Deliveries by month (t)": {"SSP": [40, 120]},
        "Stock by month (t)": {"SSP": [24, 0], "Phosphate": [8, 24]},
    }


def test_a_long_run_is_thinned_but_keeps_the_ends_of_its_phases(export):
    steps = [Progress("WOA" if at < 777 else "VNS", seconds=at, objective=2000.0 - at) for at in range(2000)]
    book = export(replace(worked_plan(), run=Run("h-woa-vns", 1, history=tuple(steps))))
    drawn = charts_of(book, "Convergence")["Objective during the run"]["Objective"]
    assert len(drawn) < 400
    assert {2000, 1224, 1223, 1} <= set(drawn)


def test_a_shortage_comes_first_with_its_causes(export):
    plan = short_plan()
    book = export(plan)
    assert book.sheetnames[:3] == ["Cover", "Shortfall", "Causes"]
    assert list(book["Shortfall"].values)[-1][-1] == pytest.approx(plan.missing_tons)
    assert dict(book["Summary"].values)["Main cause"] == book["Causes"]["A2"].value == plan.proof.causes[0].sentence


def test_a_whole_plan_has_bottlenecks_and_no_shortfall_sheet(export):
    plan = starter_plan()
    book = export(plan)
    assert not {"Shortfall", "Causes", "Broken rules"} & set(book.sheetnames)
    assert [row[-1] for row in book["Bottlenecks"].values][1:] == [each.worth for each in plan.proof.bottlenecks] != []
    assert "hold for small changes only" in dict(book["Guide"].values)["Bottlenecks"]
    assert list(book["Cost to serve farms"].values)[-1][4] == pytest.approx(plan.total_cost)


def test_a_plan_that_breaks_rules_says_so_on_top(export):
    book = export(worked_plan(production=[64, 196]))
    assert book.sheetnames[1] == "Broken rules"
    assert book["Charts"]["A1"].value.startswith("Do not use this plan")


def test_a_plan_that_moves_nothing_can_be_written(export):
    book = export(plan_of(tiny_network()))
    assert list(book["Production plan"].values) == [("Manufacturer", "Product", "Jan", "Feb", "Total")]


def test_names_stay_text(export):
    book = export(oddly_named_plan())
    assert [cell.value for cell in book["Deliveries"]["B"][1:-1]] == list(ODD_NAMES)
    assert not [cell for sheet in book for row in sheet.iter_rows() for cell in row if cell.data_type == "f"]


def test_the_cover_comes_first_and_every_sheet_is_set_up_to_print(export):
    book = export(worked_plan())
    cover = {row[0]: row[1] for row in book.worksheets[0].values}
    assert (book.active.title, cover["Total cost"], cover["Date"]) == ("Cover", f"{TOTAL_COST:,.0f} USD", today())
    assert book.sheetnames[-4:] == ["Summary", "Monthly totals", "Settings", "Run record"]
    assert all(sheet.print_area and sheet.sheet_properties.pageSetUpPr.fitToPage for sheet in book.worksheets[:-1])
    assert (book["Deliveries"].print_area, book["Deliveries"].print_title_rows) == ("'Deliveries'!$A$1:$F$3", "$1:$1")


def test_a_long_table_for_looking_things_up_says_that_only_its_start_prints(export):
    steps = tuple(Progress("VNS", seconds=at, objective=100.0 - at) for at in range(100))
    sheet = export(replace(worked_plan(), run=Run("vns", 1, history=steps)))["Convergence"]
    assert (sheet.max_row, sheet.print_area[-3:]) == (101, "$31")
    assert "Only 30 of 100 rows" in sheet.oddHeader.left.text
