import json
import shutil
from pathlib import Path

import openpyxl
import pytest

from pfscm_engine import InputError, read_network, write_network, write_plan
from pfscm_engine.excel.counted_stock import read_counted_stock
from tests.engine.replanning.producer import PLANT, PRODUCER, base_plan, changed, planned, stock_in

pytestmark = pytest.mark.filterwarnings("ignore:The figures for")
ROLL = ("roll", "network.xlsx", "--plan", "plan.xlsx", "--through", "Feb 2027")


@pytest.fixture(scope="module")
def workbooks(tmp_path_factory):
    folder = tmp_path_factory.mktemp("producer")
    write_network(PRODUCER, folder / "network.xlsx")
    write_plan(base_plan(), folder / "plan.xlsx")
    return folder


@pytest.fixture(autouse=True)
def folder(workbooks, tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(workbooks, tmp_path, dirs_exist_ok=True))
    return tmp_path


def test_a_roll_with_a_count_writes_the_next_network_and_its_plan(pfscm):
    Path("count.csv").write_text("Warehouse;Material;Quantity (kg)\nriver plant;DAP;3.900.500,0\n")
    ending = pfscm(*ROLL, "--out", "next.xlsx", "--counted", "count.csv", "--new-plan", "new.xlsx")
    assert ending.status == 0
    assert stock_in(read_network("next.xlsx"))[PLANT, "DAP"] == 3900.5
    assert "Mar–Aug 2027" in ending.out and "from the earlier plan" in ending.out
    assert "The count leaves out" in ending.err
    assert Path("new.xlsx").exists()


def test_missed_orders_come_with_the_offer_to_carry_them_forward(pfscm):
    write_network(short := changed("Lines", PLANT, "Granulator", "Months", 1, 2, "set", 200), "network.xlsx")
    write_plan(planned(short), "plan.xlsx")
    assert "roll again with --carry-forward" in pfscm(*ROLL, "--out", "left.xlsx").out
    record = json.loads(pfscm(*ROLL, "--out", "carried.xlsx", "--carry-forward", "--json").out)
    left, carried = (read_network(name)["Orders"].monthly.sum() for name in ("left.xlsx", "carried.xlsx"))
    assert carried - left == pytest.approx(sum(order["tons"] for order in record["missed_orders"]))


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (("--out", "network.xlsx"), "would be lost"),
        (("--out", "plan.xlsx"), "would be lost"),
        (("--out", "next.xlsx", "--new-plan", "plan.xlsx"), "--new-plan"),
        (("--out", "next.xlsx", "--add", "-1"), "whole number from 0"),
    ],
)
def test_a_refused_roll_writes_nothing(pfscm, files, arguments, words):
    before, ending = files(), pfscm(*ROLL, *arguments)
    assert (ending.status, files()) == (2, before)
    assert words in ending.err


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Site,Item,Tons\nRiver Plant,DAP,\n", "C2: The count of DAP at River Plant is blank"),
        ("Site,Item,Tons\nRiver Plant,DAP,lots\n", "C2"),
        ("Site,Item,Tons\nRiver Plant,DAP,1\nRiver Plant,dap,2\n", "A3: dap at River Plant is counted in row 2 too"),
        ("Site,Item,Tons\nRiver Plnt,DAP,1\n", 'A2: The network has no site with a warehouse "River Plnt"'),
        ("Site,Item,Tons,Unit\nRiver Plant,DAP,1,kg\n", "kg"),
        ("Site,Item,Value\nRiver Plant,DAP,1\n", "headed Tons"),
        ("Site,Item,Tons\n", "no counts"),
    ],
)
def test_a_bad_count_names_its_cell(pfscm, text, words):
    Path("count.csv").write_text(text)
    ending = pfscm(*ROLL, "--out", "next.xlsx", "--counted", "count.csv")
    assert (ending.status, Path("next.xlsx").exists()) == (2, False)
    assert words in ending.err


def test_the_count_is_found_among_other_sheets_unless_there_are_two(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Stock-take, February"])
    for title, tons in (("Feb", 5), ("Jan", 7), ("Counted stock", 9)):
        for row in (("Site", "Item", "Tons"), (PLANT, "DAP", tons)):
            (book[title] if title in book else book.create_sheet(title)).append(row)
        book.save(tmp_path / f"{title}.xlsx")
    assert read_counted_stock("Feb.xlsx", PRODUCER)[0] == [(PLANT, "DAP", 5)]
    assert read_counted_stock("Counted stock.xlsx", PRODUCER)[0] == [(PLANT, "DAP", 9)]
    with pytest.raises(InputError, match="several sheets"):
        read_counted_stock("Jan.xlsx", PRODUCER)


def test_a_replan_takes_a_count_and_lists_what_changed(pfscm):
    Path("count.csv").write_text("Site,Item,Tons\nRiver Plant,DAP,3900\n")
    solve = ("solve", "network.xlsx", "--out", "new.xlsx", "--counted", "count.csv")
    assert "--counted needs" in pfscm(*solve).err
    ending = pfscm(*solve, "--keep", "plan.xlsx", "--through", 2)
    assert ending.status == 0
    assert "DAP at River Plant is 3,900 t, not 4,000 t" in ending.err
    assert "from the earlier plan" in ending.out
