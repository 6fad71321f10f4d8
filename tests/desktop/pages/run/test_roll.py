"""Roll forward, and counted stock, from end to end."""

import pytest
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QLabel

from pfscm_desktop.pages.network.controller import drop_selected_months
from pfscm_desktop.pages.run.roll import CARRY
from pfscm_desktop.widgets import dialogs
from pfscm_engine import write_network
from tests.engine.replanning.producer import PLANT, PRODUCER, base_plan, changed, planned, stock_after, stock_in


@pytest.fixture
def producer(new_driver, tmp_path):
    write_network(PRODUCER, tmp_path / "producer.xlsx")
    driver = new_driver()
    driver.open(tmp_path / "producer.xlsx")
    driver.workspace.set_plan(base_plan())
    return driver


def ask(action, through):
    action.trigger()
    dialog = QApplication.activeModalWidget()
    dialog.through.setCurrentText(through)
    return dialog


def type_count(dialog, site, item, text):
    model, view = dialog.stock.model, dialog.stock.view
    view.go_to(model.cells[:, :2].tolist().index([site, item]), 3)
    view.open_editor()
    QTest.keyClicks(view.viewport().focusWidget(), text)


def test_a_roll_with_a_typed_count_opens_and_plans_the_next_network(producer, tmp_path):
    before, rolls = (tmp_path / "producer.xlsx").read_bytes(), producer.window.roll_controller
    dialog = ask(rolls.action, "Feb 2027")
    assert dialog.added.value() == 2
    assert [
        PLANT,
        "DAP",
        pytest.approx(stock_after(base_plan(), 2)[PLANT, "DAP"]),
        None,
    ] in dialog.stock.model.cells.tolist()
    type_count(dialog, PLANT, "DAP", "3900")
    dialog.confirm.click()
    producer.wait()

    workspace = producer.workspace
    assert (workspace.network.months[0], workspace.source, workspace.modified) == ("Mar 2027", None, True)
    assert stock_in(workspace.network) == pytest.approx(stock_after(base_plan(), 2) | {(PLANT, "DAP"): 3900})
    assert workspace.plan.network is workspace.network
    assert "from the earlier plan" in producer.messages["changes"].text
    assert "marked for review" in producer.messages["roll"].text
    assert (tmp_path / "producer.xlsx").read_bytes() == before

    assert len(workspace.document.problems) == 1
    rolls.review_action.trigger()
    assert workspace.document.problems == [] and not rolls.review_action.isEnabled()


def test_missed_orders_are_offered_for_the_next_month(producer):
    producer.workspace.set_plan(short := planned(changed("Lines", PLANT, "Granulator", "Months", 1, 1, "set", 100)))
    dialog = ask(producer.window.roll_controller.action, "Jan 2027")
    producer.expect(CARRY)
    dialog.confirm.click()
    producer.wait()
    assert "firm orders were missed" in producer.asked[0]
    ordered = producer.workspace.network["Orders"].monthly[:, 0].sum() - PRODUCER["Orders"].monthly[:, 1].sum()
    assert ordered == pytest.approx(short.figures.missing_by_month[0], abs=0.02)


def test_a_replan_offers_the_bases_months_and_imports_a_count(producer, tmp_path, monkeypatch):
    producer.workspace.set_plan(planned(scenario="Granulator down"))
    (tmp_path / "bad.csv").write_text("Site,Item,Tons\nNowhere,DAP,1\n")
    (tmp_path / "count.csv").write_text("Site,Item,Tons\nRiver Plant,DAP,3900\n")
    dialog = ask(producer.window.replan_controller.action, "Feb 2027")
    assert "(Base)" in dialog.source.currentText()
    for name, refusal in (("bad.csv", "Nowhere"), ("count.csv", "")):
        monkeypatch.setattr(dialogs, "file_to_open", lambda *_, name=name, **__: tmp_path / name)
        with producer.leaving_dialogs_open():
            dialog.import_button.click()
            producer.wait()
        assert refusal in dialog.error_label.text() and dialog.error_label.isVisible() == bool(refusal)
    dialog.confirm.click()
    producer.wait()
    assert producer.workspace.keep.plan is base_plan()
    assert stock_after(producer.workspace.plan, 2)[PLANT, "DAP"] == 3900


def test_counts_can_be_pasted_and_one_that_is_no_number_keeps_the_dialog_open(producer):
    dialog = ask(producer.window.roll_controller.action, "Jan 2027")
    QApplication.clipboard().setText("5\n7")
    next(action for action in dialog.stock.actions() if action.text() == "Paste").trigger()
    assert dialog.stock.model.counts == [(PLANT, "DAP", 5), (PLANT, "MAP", 7)]
    type_count(dialog, PLANT, "DAP", "lots")
    dialog.confirm.click()
    assert dialog.isVisible() and "Give a number of tons" in dialog.error_label.text()
    dialog.reject()


@pytest.mark.parametrize(("month", "is_stale"), [(0, True), (1, False)])
def test_dropping_the_first_month_by_hand_warns_of_stale_stock(producer, month, is_stale):
    page = producer.window.network_page
    page.show_cell("Mines", 0, len(PRODUCER["Mines"].sheet.columns) + month)
    drop_selected_months(page.editor.grid)
    dialog = QApplication.activeModalWidget()
    assert any("will be stale" in label.text() for label in dialog.findChildren(QLabel)) == is_stale
    dialog.reject()
