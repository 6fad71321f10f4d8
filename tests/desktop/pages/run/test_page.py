from dataclasses import replace
from itertools import permutations

import pytest
from PySide6.QtCore import QLocale, Qt

from pfscm_desktop.document.document import Document
from pfscm_desktop.pages.run.method import RunOptions
from pfscm_desktop.pages.run.page import RunPage
from pfscm_desktop.pages.run.weights import WEIGHTS, describe_weights
from pfscm_desktop.widgets.fields import NumberField
from pfscm_engine import SearchSettings
from pfscm_engine.model.arrays import Weights
from tests.networks import tiny_network


@pytest.fixture
def document():
    document = Document()
    document.load(tiny_network())
    return document


@pytest.fixture
def page(qtbot, document):
    page = RunPage(document)
    qtbot.addWidget(page)
    page.show()
    return page


def type_into(qtbot, field, text, enter=True):
    field.selectAll()
    qtbot.keyClicks(field, text)
    if enter:
        qtbot.keyClick(field, Qt.Key.Key_Return)


@pytest.mark.parametrize("order", list(permutations(range(3))))
def test_typing_three_weights_in_any_order_gives_those_three(page, document, qtbot, order):
    names, percents = list(WEIGHTS), ["11.25", "70", "18.75"]
    for index in order:
        type_into(qtbot, page.weights_card.fields[names[index]], percents[index])
        assert sum(map(document.network.number, names)) == pytest.approx(1)
    assert list(map(document.network.number, names)) == [0.1125, 0.7, 0.1875]


def test_a_weight_still_being_typed_counts_and_undo_shows(page, document, qtbot):
    field = page.weights_card.fields["Cost weight"]
    type_into(qtbot, field, "60", enter=False)
    document.commit_typing()
    assert document.network.number("Cost weight") == 0.6
    document.undo_stack.undo()
    assert field.text() == "50%" and document.network == tiny_network()


def test_looking_at_a_weight_does_not_round_it(page, document, qtbot):
    thirds = tiny_network(dict.fromkeys(WEIGHTS, 1 / 3))
    document.load(thirds)
    qtbot.keyClick(page.weights_card.fields["Cost weight"], Qt.Key.Key_Return)
    document.commit_typing()
    assert document.network == thirds


def test_the_ceiling_is_set_and_lifted(page, document, qtbot):
    qtbot.keyClick(page.weights_card.capped, Qt.Key.Key_Space)
    type_into(qtbot, page.weights_card.ceiling, "1.125")
    assert document.network.setting("Uptake ceiling") == 1.125
    qtbot.keyClick(page.weights_card.capped, Qt.Key.Key_Space)
    assert document.network.setting("Uptake ceiling") is None


@pytest.mark.parametrize("locale", ["de_DE", "en_US"])
@pytest.mark.parametrize("typed", ["1.1", "1,1"])
def test_either_decimal_mark_is_read_as_one(qtbot, locale, typed):
    field = NumberField("Ceiling", 1, 1000, decimals=4)
    qtbot.addWidget(field)
    field.setLocale(QLocale(locale))
    type_into(qtbot, field, typed)
    assert field.value() == 1.1


def test_the_weights_are_put_in_money():
    said = describe_weights(Weights(0.5, 0.3, 0.2, cost_scale=1e6, yield_scale=1000, pue_scale=500), "EUR")
    assert "yield is worth 600 EUR" in said and "is worth 800 EUR" in said


def test_advanced_settings_reach_the_run_and_say_when_they_are_changed(page, qtbot):
    method = page.method
    assert method.options() == RunOptions()
    qtbot.mouseClick(method.advanced_button, Qt.MouseButton.LeftButton)
    qtbot.waitUntil(lambda: method.reset.height() >= method.reset.sizeHint().height())
    type_into(qtbot, method.time_limit, "30")
    type_into(qtbot, method.settings["whales"], "12", enter=False)
    assert method.options() == RunOptions(time_limit=30, settings=replace(SearchSettings.tuned(), whales=12))
    qtbot.mouseClick(method.use_paper, Qt.MouseButton.LeftButton)
    assert method.options() == RunOptions(time_limit=30, settings=SearchSettings(70, 500, 5000, 1, 0.9))
    assert method.advanced_button.text() == "Advanced (changed)"
    qtbot.mouseClick(method.reset, Qt.MouseButton.LeftButton)
    assert method.options() == RunOptions()
