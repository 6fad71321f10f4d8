import json
import zipfile

import pandas as pd
import pytest

from pfscm_engine import Change, Keep, read_network, solve, write_network
from pfscm_engine.data.scenarios.managing import add_scenario
from pfscm_engine.saved.results import Results, results_path
from pfscm_engine.saved.results_file import write_results
from tests.workbooks import give_label
from tests.worked_example import TOTAL_COST, worked_network

SWEEP = ("sweep", "network.xlsx", "--table", "Production", "--name", "Plant")


@pytest.fixture(autouse=True)
def scenarios(folder):
    more = Change("Mines", "Near mine", None, "Months", 2, 2, "add", 10)
    down = Change("Production", "Plant", None, "Months", 2, 2, "set", 0)
    write_network(add_scenario(add_scenario(worked_network(), "=More", [more]), "Down", [down]), "network.xlsx")


def test_compare_reports_each_scenario_and_exits_3_for_a_shortage(pfscm):
    status, out, _ = pfscm("compare", "network.xlsx", "--out", "report.xlsx", "--json")
    more, down = json.loads(out)["scenarios"]
    assert status == 3
    assert more["differences"]["Total cost"] == pytest.approx(-10)
    assert down["missing_tons"] == pytest.approx(39.5 - 100 * 0.25)
    sheets = pd.read_excel("report.xlsx", None, header=None, engine="openpyxl")
    cells = [cell for sheet in sheets.values() for cell in sheet.to_numpy().ravel()]
    assert "=More" in cells
    assert pytest.approx(TOTAL_COST - 10) in cells
    assert any("charts/chart" in name for name in zipfile.ZipFile("report.xlsx").namelist())


def test_compare_says_the_moves_in_words(pfscm):
    status, out, _ = pfscm("compare", "network.xlsx", "--out", "report.xlsx", "--scenario", "=More")
    assert status == 0
    assert "Plant makes 4.0 t more SSP in Feb." in out


def test_sweep_gives_a_plan_for_each_value(pfscm):
    status, out, _ = pfscm(*SWEEP, "--set", 80, 160, "--points", 3, "--out", "report.xlsx", "--json")
    assert status == 0
    assert json.loads(out)["values"] == [80, 120, 160]


def test_months_that_the_window_saved_are_not_kept_unasked(pfscm, folder):
    network = read_network("network.xlsx")
    keep = Keep(solve(network, method="exact"), "Jan")
    write_results(Results(keep=keep), network, results_path(folder / "network.xlsx"))
    pfscm("solve", "network.xlsx", "--out", "plan.xlsx", "--method", "exact", "--scenario", "=More")
    assert pd.read_excel("plan.xlsx", "Production plan", engine="openpyxl")["Jan"][0] == 60


def test_replacing_a_labelled_report_says_that_the_label_is_gone(pfscm):
    compare = ("compare", "network.xlsx", "--out", "report.xlsx", "--scenario", "=More")
    assert "label" not in pfscm(*compare).err
    give_label("report.xlsx")
    status, _, err = pfscm(*compare)
    assert status == 0
    assert 'warning: "report.xlsx" has a sensitivity label' in err


def test_solve_keeps_the_first_months_of_a_saved_plan(pfscm):
    pfscm("solve", "network.xlsx", "--out", "plan.xlsx", "--method", "exact")
    keep = ("--keep", "plan.xlsx", "--through", "Jan", "--scenario", "=More")
    assert pfscm("solve", "network.xlsx", "--out", "again.xlsx", "--method", "exact", *keep).status == 0
    assert pd.read_excel("again.xlsx", "Production plan", engine="openpyxl")["Jan"][0] == 64


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (("compare", "network.xlsx", "--out", "report.xlsx", "--scenario", "Dwn"), 'Did you mean "Down"'),
        (("compare", "network.xlsx", "--out", "network.xlsx"), "network.xlsx"),
        (("solve", "network.xlsx", "--out", "plan.xlsx", "--through", "Jan"), "Add --keep"),
        (("solve", "network.xlsx", "--out", "plan.xlsx", "--keep", "network.xlsx", "--through", 1), "network.xlsx"),
        ((*SWEEP, "--percent", -150, 0, "--out", "report.xlsx"), "cannot fall by 150%"),
        (("study", "stress", "network.xlsx", "--out", "report.xlsx", "--outage-from", "Dec"), 'no month "Dec"'),
        (("study", "methods", "network.xlsx", "--out", "report.xlsx", "--runs", 0), "Runs is 0"),
        (("study", "methods", "network.xlsx", "--out", "network.xlsx"), "network.xlsx"),
    ],
)
def test_bad_input_exits_2_and_writes_nothing(pfscm, files, arguments, words):
    before = files()
    status, out, err = pfscm(*arguments)
    assert (status, out) == (2, "")
    assert words in err
    assert files() == before


@pytest.mark.parametrize("study", ["methods", "sizes", "weights", "tuning", "stress"])
def test_each_study_writes_a_report_with_charts_and_leaves_no_checkpoint(pfscm, folder, study):
    search = () if study in ("weights", "stress") else ("--search", "whales=4,woa-iterations=20,vns-iterations=20")
    runs = () if study == "weights" else ("--runs", 2)
    status, out, _ = pfscm(
        "study", study, "network.xlsx", "--out", "report.xlsx", "--jobs", 1, "--json", *runs, *search
    )
    result = json.loads(out)
    assert (status, result["finished"]) == (0, True)
    assert result["verdict"]
    assert set(result["tables"]) <= set(pd.ExcelFile("report.xlsx", engine="openpyxl").sheet_names)
    assert any("charts/chart" in name for name in zipfile.ZipFile("report.xlsx").namelist())
    assert {path.name for path in folder.iterdir()} == {"network.xlsx", "report.xlsx"}
