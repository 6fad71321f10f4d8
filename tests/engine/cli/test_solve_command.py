import json
import os
import shutil
import signal
import sys
from pathlib import Path

import openpyxl
import pytest

import pfscm_engine as engine
from pfscm_engine.cli.pdf import check_pdf
from tests.networks import with_cells, with_rows
from tests.worked_example import OBJECTIVE, TOTAL_COST, worked_network

SOLVE = ("solve", "network.xlsx", "--out", "plan.xlsx", "--method", "exact")


@pytest.fixture
def around_solve(monkeypatch):
    """Runs `wrapper(solve, network, **options)` wherever the command would call `solve`."""
    real = engine.solve
    return lambda wrapper: monkeypatch.setitem(
        vars(engine), "solve", lambda network, **options: wrapper(real, network, **options)
    )


def test_it_writes_the_plan_and_says_how_good_it_is(pfscm):
    ended = pfscm(*SOLVE)
    assert ended.status == 0
    assert all(words in ended.out for words in ("no rule is broken", "32,165 USD", "best possible", "Wrote plan.xlsx"))
    assert "100%" in ended.err
    assert engine.read_plan("plan.xlsx", worked_network()).total_cost == pytest.approx(TOTAL_COST)


def test_json_is_the_only_thing_on_standard_output(pfscm):
    result = json.loads(pfscm(*SOLVE, "--json").out)
    assert (result["status"], result["missing_tons"], result["evaluations"]) == ("complete", 0, 0)
    assert (result["objective"], result["total_cost"]) == pytest.approx((OBJECTIVE, TOTAL_COST))
    assert result["lower_bound"] <= OBJECTIVE + 1e-9
    assert result["seconds"] > 0


def test_the_options_reach_the_solver(pfscm, around_solve):
    given = []
    around_solve(lambda solve, network, **options: given.append(options) or solve(network, method="exact"))
    pfscm(*SOLVE[:4])
    pfscm(*SOLVE[:4], "--method", "woa", "--no-finish", "--seed", "7", "--time-limit", "2.5")
    names = ("method", "finish", "seed", "time_limit")
    assert [[options[name] for name in names] for options in given] == [
        ["h-woa-vns", True, engine.DEFAULT_SEED, None],
        ["woa", False, 7, 2.5],
    ]


def test_a_shortage_writes_the_plan_says_what_and_why_and_exits_3(pfscm):
    engine.write_network(with_cells(worked_network(), "Production", "Plant", "Months", 60), "network.xlsx")
    ended = pfscm(*SOLVE)
    missing, why = ended.out.partition("Missing, largest first:")[2].split("Why:")
    assert ended.status == 3
    assert "t of uptake" in missing
    assert "Plant" in why
    assert "Shortfall" in openpyxl.load_workbook("plan.xlsx").sheetnames

    result = json.loads(pfscm(*SOLVE, "--json").out)
    assert (result["status"], result["missing_tons"]) == ("shortfall", pytest.approx(39.5 - 120 * 0.25))


def test_a_closing_stock_out_of_reach_names_its_site_and_exits_3(pfscm):
    network = with_cells(worked_network(), "Distributors", "Depot", "Warehouse capacity", None)
    engine.write_network(with_rows(network, "Closing stock", ("Depot", "SSP", 900)), "network.xlsx")
    ended = pfscm(*SOLVE)
    assert ended.status == 3
    assert "Closing stock: Depot, SSP" in ended.out


@pytest.mark.parametrize(
    "wrong",
    [
        ("--seed", "-1"),
        ("--seed", "1.5"),
        ("--time-limit", "0"),
        ("--time-limit", "nan"),
        ("--time-limit", "soon"),
        ("--method", "best"),
        ("--out", "plan.csv"),
        ("--out", "absent/plan.xlsx"),
        ("--out", "folder.xlsx"),
        ("--out", "x" * 300 + ".xlsx"),
    ],
    ids=lambda wrong: " ".join(wrong)[:30],
)
def test_a_bad_option_is_named_before_any_solving(pfscm, files, folder, around_solve, wrong):
    (folder / "folder.xlsx").mkdir()
    around_solve(lambda *_, **__: pytest.fail("It solved."))
    before = files()
    ended = pfscm(*SOLVE, *wrong)
    assert (ended.status, files()) == (2, before)
    assert wrong[0] in ended.err.splitlines()[-1]


@pytest.mark.parametrize(
    ("make", "reason"),
    [
        (os.link, "is the network itself"),
        pytest.param(
            os.symlink,
            "is the network itself",
            marks=pytest.mark.skipif(sys.platform == "win32", reason="Only administrators can make links."),
        ),
        (shutil.copy, "holds a network"),
        (lambda _, name: openpyxl.Workbook().save(name), "is not a plan"),
        (lambda _, name: Path(name).write_text("a network with a password looks like this"), "is not a plan"),
    ],
    ids=["hard link", "symbolic link", "another network", "another workbook", "unreadable"],
)
def test_out_replaces_nothing_but_a_plan(pfscm, files, make, reason):
    make("network.xlsx", "plan.xlsx")
    before = files()
    ended = pfscm(*SOLVE)
    assert (ended.status, files()) == (2, before)
    assert reason in ended.err


def test_out_is_never_the_input_under_another_spelling(pfscm, files, folder):
    before = files()
    assert pfscm(*SOLVE, "--out", folder / ".." / folder.name / "network.xlsx").status == 2
    assert files() == before
    pfscm(*SOLVE, "--out", "NETWORK.XLSX")  # The same file on Windows, and another on Linux.
    assert files().items() >= before.items()


def test_out_replaces_an_empty_file_and_an_earlier_plan(pfscm, folder):
    (folder / "plan.xlsx").touch()
    assert pfscm(*SOLVE).status == pfscm(*SOLVE, "--seed", "5").status == 0
    assert engine.read_plan("plan.xlsx", worked_network()).run.seed == 5


def test_a_file_saved_at_out_during_the_run_is_kept_and_so_is_the_plan(pfscm, around_solve):
    around_solve(
        lambda solve, network, **options: shutil.copy("network.xlsx", "plan.xlsx") and solve(network, **options)
    )
    ended = pfscm(*SOLVE)
    assert ended.status == 1
    assert "plan-2.xlsx instead" in ended.err
    assert engine.read_plan("plan-2.xlsx", engine.read_network("plan.xlsx")).total_cost == pytest.approx(TOTAL_COST)


def test_ctrl_c_keeps_the_best_plan_so_far(pfscm, around_solve):
    def interrupted(solve, network, *, on_progress, stop, **options):
        def press_once_there_is_a_plan(progress):
            if progress.objective is not None and not stop.is_set():
                signal.raise_signal(signal.SIGINT)
                assert stop.wait(60)

        endless = engine.SearchSettings(woa_iterations=100_000)
        return solve(network, on_progress=press_once_there_is_a_plan, stop=stop, settings=endless, **options)

    around_solve(interrupted)
    before = signal.getsignal(signal.SIGINT)
    ended = pfscm(*SOLVE[:4], "--json")
    result = json.loads(ended.out)
    assert (ended.status, result["stopped"]) == (0, True)
    assert engine.read_plan("plan.xlsx", worked_network()).objective == pytest.approx(result["objective"])
    assert signal.getsignal(signal.SIGINT) is before


@pytest.mark.parametrize(("pressed", "status"), [(True, 130), (False, 3)], ids=["Ctrl+C", "time limit"])
def test_a_run_that_ends_before_any_plan_writes_nothing(pfscm, files, around_solve, pressed, status):
    def ending_early(solve, network, *, stop, **_):
        if pressed:
            signal.raise_signal(signal.SIGINT)
            signal.raise_signal(signal.SIGINT)
            assert stop.wait(60)
        raise engine.Stopped

    around_solve(ending_early)
    before = files()
    ended = pfscm(*SOLVE, "--json")
    assert (ended.status, json.loads(ended.out)["status"], files()) == (status, "no plan", before)


def test_a_fault_of_ours_gives_a_message_and_a_file_to_send(pfscm, folder, around_solve, monkeypatch):
    monkeypatch.setattr("tempfile.tempdir", str(folder))
    around_solve(lambda *_, **__: 1 / 0)
    ended = pfscm(*SOLVE)
    (details,) = folder.glob("pfscm-error-*.txt")
    assert (ended.status, "Traceback" in ended.err, str(details) in ended.err) == (1, False, True)
    assert "Traceback" in details.read_text(encoding="utf-8")


def test_a_template_is_checked_before_the_run_and_its_copy_may_be_replaced(pfscm, files):
    book = openpyxl.Workbook()
    book.create_sheet("Products")["A1"] = "=SUM(Deliveries!D:D)"
    book.save("ours.xlsx")
    before, command = files(), ("solve", "network.xlsx", "--method", "exact", "--template", "ours.xlsx", "--out")
    refused = pfscm(*command, "ours.xlsx")
    assert (refused.status, "the template itself" in refused.err, files()) == (2, True, before)
    assert [pfscm(*command, "plan.xlsx").status for _ in range(2)] == [0, 0]
    assert openpyxl.load_workbook("plan.xlsx")["Products"]["A1"].value == "=SUM(Deliveries!D:D)"
    assert pfscm("check", "network.xlsx", "plan.xlsx").status == 0


def test_a_pdf_is_written_and_replaces_only_a_report(pfscm, folder, files):
    (folder / "invoice.pdf").write_bytes(b"%PDF-1.4 an invoice")
    before, command = files(), ("solve", "network.xlsx", "--method", "exact", "--out", "plan.xlsx", "--pdf")
    assert [pfscm(*command, name).status for name in ("invoice.pdf", "network.xlsx", "absent/plan.pdf")] == [2, 2, 2]
    assert files() == before
    assert pfscm(*command, "plan.pdf").status == 0
    assert b"/FontFile" in (folder / "plan.pdf").read_bytes()
    check_pdf(folder / "plan.pdf")


@pytest.mark.parametrize(
    ("flags", "settings"),
    [
        ((), None),
        (("--paper-settings",), engine.SearchSettings(70, 500, 5000, 1, 0.9)),
        (("--search", "whales=30"), engine.SearchSettings(30, 500, 5000, 1, 0.9)),
    ],
)
def test_the_search_gets_the_papers_settings_only_when_asked(pfscm, around_solve, flags, settings):
    given = []
    around_solve(
        lambda solve, network, **options: given.append(options.get("settings")) or solve(network, method="exact")
    )
    assert pfscm(*SOLVE[:4], *flags).status == 0
    assert given == [settings]
