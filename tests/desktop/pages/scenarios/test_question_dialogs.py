import pytest
from PySide6.QtWidgets import QApplication, QWidget

from pfscm_desktop.document.document import Document
from pfscm_desktop.pages.scenarios.commands import ScenarioCommands
from pfscm_engine.data.scenarios.managing import scenario_notes
from tests.company import COMPANY


@pytest.fixture
def document(qtbot):
    qtbot.addWidget(page := QWidget())
    document = Document(page)
    document.load(COMPANY)
    document.commands = ScenarioCommands(page, document)
    document.commands.set_available(True)
    yield document
    page.close()


def ask(document, words):
    (action,) = (each for each in document.commands.questions.actions() if words in each.iconText())
    action.trigger()
    return QApplication.activeModalWidget()


def test_a_line_is_down_and_a_vessel_is_late_on_top_of_it(document):
    dialog = ask(document, "line is down")
    dialog.line.setCurrentText("Granulator")
    dialog.months.choose(range(1, 2))
    dialog.confirm.click()
    dialog = ask(document, "vessel")
    dialog.on_top.click()
    assert (dialog.arrival.currentText(), dialog.effect.text()) == (
        "400 t of Sulfur for Port in Jan 2027",
        "It arrives in Feb 2027.",
    )
    dialog.confirm.click()
    assert document.network["Lines"].monthly[1].tolist() == [500, 0, 400]
    assert document.network["In transit"].monthly.tolist() == [[0, 650, 0]]

    document.commands.set_available(True)
    document.commands.notes.trigger()
    QApplication.activeModalWidget().text.setPlainText("Worst case")
    QApplication.activeModalWidget().confirm.click()
    assert scenario_notes(document.base, document.scenario) == "Worst case"


def test_a_lane_closes_and_a_price_moves_in_some_months(document):
    dialog = ask(document, "lane closes")
    dialog.start.setCurrentText("Port")
    dialog.mode.setCurrentText("Rail")
    dialog.months.choose(range(2, 3))
    dialog.confirm.click()
    assert document.network.by_month("Lanes", "Cost per ton")[1:3, 2].tolist() == [10, float("inf")]
    dialog = ask(document, "price moves")
    dialog.fields.months.choose(range(1, 3))
    dialog.percent.setText("50")
    dialog.confirm.click()
    assert document.network.by_month("Suppliers", "Price").tolist() == [[90, 150, 180], [600, 900, 900]]
    assert not any("Recycling" in each.text() for each in document.commands.questions.actions() if each.isVisible())
