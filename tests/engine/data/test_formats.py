import openpyxl
import pytest

from pfscm_engine import Network, check_network, read_network, write_network
from pfscm_engine.data.edits.cells import set_cells
from pfscm_engine.data.edits.renames import upgrade
from pfscm_engine.data.problems import place_of
from pfscm_engine.data.schema import Blank, Column, Number, Sheet, Text
from pfscm_engine.data.table import Table
from tests.networks import tiny_network

DEPOTS = Sheet(
    "Depots",
    "",
    (
        Column("Depot", Text(), ""),
        Column("Bay", Text(), "", blank=Blank.NOT_SET, since=2),
        Column("Rent", Number(), ""),
    ),
    keys=2,
    months=Column("Room", Number(), "").widened(kind=Number(words=("no limit",))),
)
SHARED = tiny_network(
    Recipes=[("SSP", "Phosphate", 0.6), ("SSP", "ssp", 0.4)],
    Suppliers=[("Supplier", "ssp", 35.0, 51.0, 60, 1000, 1000)],
    Scenarios=[("Dear", "Suppliers", None, "ssp", "Price", None, None, "add", 5)],
)


def test_a_sheet_has_only_its_formats_columns_and_keys():
    assert (DEPOTS.headers_of(1), DEPOTS.of(1).keys) == (("Depot", "Rent"), 1)
    assert (DEPOTS.headers_of(2), DEPOTS.of(2).keys) == (("Depot", "Bay", "Rent"), 2)


def test_rows_may_be_in_format_1_or_whole_or_by_header():
    rows = [("A", 5, 1, 2), ("A", None, 5, 1, 2), {"Depot": "A", "Rent": 5, "Months": (1, 2)}]
    table = Table.from_rows(DEPOTS, 2, rows)
    assert table.cells.tolist() == [["A", None, 5, 1, 2]] * 3
    assert table.in_format(1).cells.tolist() == [["A", 5, 1, 2]] * 3
    with pytest.raises(KeyError, match="no column called Rnet"):
        Table.from_rows(DEPOTS, 2, [{"Rnet": 5}])


@pytest.mark.parametrize(
    ("row", "version", "rent"),
    [(("A", 5, 1, 2), 1, "B2"), (("A", 5, 1, "no limit"), 2, "C2"), ({"Depot": "A", "Bay": "North"}, 2, "C2")],
)
def test_a_new_column_or_word_takes_a_table_to_format_2(row, version, rent):
    table = Table.from_rows(DEPOTS, 2, [row])
    assert table.format_version == version
    assert place_of(table, 0, DEPOTS.position("Rent")) == f"Depots!{rent}"


@pytest.mark.parametrize("version", [1, 2])
def test_a_network_is_saved_in_its_own_format(tmp_path, version):
    network = tiny_network({"Format version": version})
    write_network(network, tmp_path / "network.xlsx")
    assert openpyxl.load_workbook(tmp_path / "network.xlsx")["Settings"]["B2"].value == version
    opened = read_network(tmp_path / "network.xlsx")
    assert (opened, opened.format_version) == (network, version)


def test_going_to_format_2_renames_a_material_that_shares_a_products_name():
    upgraded, said = upgrade(SHARED)
    assert said == [
        'In format 2 a material and a product cannot share a name, so the material "SSP" is now "SSP material".'
    ]
    assert upgraded["Recipes"].cells[1, :2].tolist() == ["SSP", "SSP material"]
    assert upgraded["Suppliers"].names("Material") == upgraded["Scenarios"].names("Item") == ["SSP material"]
    assert (upgraded.format_version, upgraded.notes, check_network(upgraded)) == (2, tuple(said), [])
    assert set_cells(SHARED, "Settings", {(0, 1): 2.0}) == upgraded
    assert upgrade(upgraded) == (upgraded, [])


def test_a_product_called_phosphate_is_renamed_in_the_materials_place():
    rows = {
        "Products": [("Phosphate",)],
        "Recycling": [("Centre",)],
        "Recipes": [("Phosphate", "Phosphate", 1)],
        "Opening stock": [("Plant", "Phosphate", 1), ("Centre", "Phosphate", 2)],
    }
    upgraded = upgrade(Network.from_rows(["Jan"], rows))[0]
    assert upgraded["Recipes"].cells[0, :2].tolist() == ["Phosphate product", "Phosphate"]
    assert upgraded["Opening stock"].names("Item") == ["Phosphate product", "Phosphate"]
