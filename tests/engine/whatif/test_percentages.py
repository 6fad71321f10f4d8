import pytest

from pfscm_engine import Change, InputError, Scenario, read_network, write_network
from pfscm_engine.data.scenarios import managing, questions
from pfscm_engine.data.scenarios.change import changes_of
from pfscm_engine.data.scenarios.checking import scenario_network
from pfscm_engine.data.scenarios.wording import describe
from tests.networks import tiny_network
from tests.workbooks import plain_book, saved

TINY = tiny_network()


def on_price(operation, value):
    return Change("Mines", None, None, "Price", None, None, operation, value)


def price_in(network, scenario="Trial"):
    changed, warnings = scenario_network(network, scenario)
    return changed["Mines"].numbers("Price")[0], [str(warning) for warning in warnings]


def workbook(folder, operation, value, number_format="General", header="Value"):
    book = plain_book(managing.add_scenario(TINY, "Trial", [on_price(operation, 1)]))
    sheet = book["Scenarios"]
    sheet["I1"], sheet["I2"], sheet["I2"].number_format = header, value, number_format
    return saved(book, folder)


@pytest.mark.parametrize(
    ("operation", "value", "price"),
    [
        *(("add", text, 88) for text in ("10%", "+10%", "10 %", "10 percent", "１０％", "۱۰٪", "10,0%")),
        *(("multiply", text, 88) for text in ("+10%", "+ 10 %", "110%", "＋10%")),
        *((operation, text, 72) for operation in ("add", "multiply") for text in ("-10%", "−10%", "(10%)")),
        ("multiply", "+0%", 80),
        ("add", "12.5%", 90),
    ],
)
def test_a_typed_percentage_keeps_its_meaning_from_python_a_workbook_and_a_save(tmp_path, operation, value, price):
    assert price_in(TINY, Scenario("Trial", (on_price(operation, value),))) == (price, [])
    opened = read_network(workbook(tmp_path, operation, value))
    assert price_in(opened) == (price, [])
    write_network(opened, tmp_path / "again.xlsx")
    assert changes_of(read_network(tmp_path / "again.xlsx"), "Trial") == changes_of(opened, "Trial")


@pytest.mark.parametrize(
    ("operation", "value", "number_format", "header", "price"),
    [
        ("add", 0.1, "0%", "Value", 88),
        ("add", 0.1, "0.00", "Value", 80.1),
        ("multiply", 1.1, "0.0%", "Value", 88),
        ("multiply", 0.1, "+0%;-0%", "Value", 88),
        ("multiply", -0.1, "+0%;-0%", "Value", 72),
        ("multiply", -0.1, "0%", "Value", 72),
        ("add", 10, "General", "Value (%)", 88),
    ],
)
def test_a_cell_shown_as_a_percentage_is_one(tmp_path, operation, value, number_format, header, price):
    write_network(read_network(workbook(tmp_path, operation, value, number_format, header)), tmp_path / "again.xlsx")
    assert price_in(read_network(tmp_path / "again.xlsx")) == (price, [])


@pytest.mark.parametrize(("value", "number_format"), [("10%", "General"), (0.1, "0%")])
def test_multiplying_by_a_plain_small_percentage_warns(tmp_path, value, number_format):
    price, (warning,) = price_in(read_network(workbook(tmp_path, "multiply", value, number_format)))
    assert price == 8
    assert warning.startswith("Scenarios!I2: This leaves 10% of the value. Excel drops a typed plus")


@pytest.mark.parametrize(
    ("operation", "value", "uptake"), [("add", "5%", 0.3), ("multiply", "+20%", 0.3), ("set", "40%", 0.4)]
)
def test_a_share_gains_points_by_add(operation, value, uptake):
    change = Change("Products", None, None, "Uptake", None, None, operation, value)
    assert scenario_network(TINY, Scenario("Trial", (change,)))[0]["Products"].numbers("Uptake")[0] == uptake


def test_money_cannot_be_set_to_a_percentage():
    with pytest.raises(InputError, match="Price cannot be set to a percentage"):
        price_in(TINY, Scenario("Trial", (on_price("set", "110%"),)))


def test_a_percentage_is_described_by_what_it_does():
    assert describe(on_price("add", "10%"), TINY.months) == "Price of all mines: +10%"
    assert describe(on_price("multiply", "10%"), TINY.months) == "Price of all mines: −90%"


def test_demand_moves_the_minimums_and_the_amounts_that_they_fix():
    network = tiny_network(
        Farms=[("A", "Depot", 36.1, 50.6, 10, 20), ("B", "Depot", 36.1, 50.7, 10, 20)],
        Farm_minimum=[("A", "SSP", 50, 50), ("B", "SSP", 30, 30)],
        Farm_maximum=[("A", "SSP", 50, 90)],
    )

    def moved(*cells):
        changed = scenario_network(network, questions.moved_by(network, Change("Farms", *cells), 20))[0]
        return [changed[sheet].monthly.tolist() for sheet in ("Farms", "Farm minimum", "Farm maximum")]

    assert moved(None, None, "Months") == [[[12, 24], [12, 24]], [[60, 60], [36, 36]], [[60, 90]]]
    assert moved("b", None, "Months", 2, 2) == [[[10, 20], [10, 24]], [[50, 50], [30, 36]], [[50, 90]]]
    assert len(questions.moved_by(TINY, Change("Farms", None, None, "Months"), 20).changes) == 1
