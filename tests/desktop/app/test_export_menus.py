"""Reports and templates, from the File menu."""

import openpyxl
import pytest
import xlsxwriter
from PySide6.QtPrintSupport import QPrintDialog

from pfscm_engine import read_plan, write_network
from tests.plans import worked_plan


@pytest.fixture
def choose(driver, tmp_path):
    """Opens a network with a plan, and gives a way to choose Plan in one of the menus."""
    actions = driver.window.export_controller.actions
    assert not any(action.isEnabled() for action in actions.values())
    write_network(worked_plan().network, tmp_path / "network.xlsx")
    driver.open(tmp_path / "network.xlsx")
    driver.workspace.set_plan(worked_plan())

    def chosen(menu, *answers):
        driver.expect(*answers)
        actions[menu, "&Plan…"].trigger()
        driver.wait()

    return chosen


def test_a_templates_losses_are_told_before_its_copy_is_written(driver, choose, tmp_path):
    template, copy = tmp_path / "ours.xlsx", tmp_path / "copy.xlsx"
    with xlsxwriter.Workbook(template) as book:
        book.add_worksheet("Board").add_sparkline("A1", {"range": "Board!B1:D1"})
    before = template.read_bytes()
    choose("Export &into your workbook", template, copy, "Cancel")
    assert "sparklines" in driver.asked[-1] and not copy.exists()
    choose("Export &into your workbook", template, copy, "Write the copy")
    assert (openpyxl.load_workbook(copy).sheetnames[0], template.read_bytes()) == ("Board", before)
    assert read_plan(copy, driver.workspace.network).total_cost == worked_plan().total_cost


def test_a_report_is_saved_and_printed(choose, tmp_path, monkeypatch):
    def to_file(dialog):
        dialog.printer().setOutputFileName(str(tmp_path / "printed.pdf"))
        return 1

    monkeypatch.setattr(QPrintDialog, "exec", to_file)
    choose("Save report as P&DF", tmp_path / "report 1.2")
    choose("Prin&t report")
    pages = [(tmp_path / name).read_bytes().count(b"/Type /Page\n") for name in ("report 1.2.pdf", "printed.pdf")]
    assert pages == [2, 2]
