"""Subtotal rows, and the sites that only look like them."""

import pytest

from pfscm_engine import write_network
from pfscm_engine.excel.network_reader import open_workbook
from pfscm_engine.excel.table_import import guess_mapping, import_table, read_source
from tests.networks import with_rows
from tests.workbooks import CLEAN, errors_of, opens_clean, plain_book, rewrite, saved, warnings_of

TEHRAN, FARS = (21, 20, 61), (12, 22, 32)
LABELS = [
    *("{} Total", "{} Subtotal", "Sub-total {}", "{} Ergebnis", "Zwischensumme {}", "Total {}", "Sous-total {}"),
    *("{} Totale", "Totaal {}", "{} Summa", "{} I alt", "{} Yhteensä", "{} Suma", "{} Celkem", "{} Összeg"),
    *("Toplam {}", "{} Итог", "{} Підсумок", "{} Άθροισμα", '{} סה"כ', "{} الإجمالي", "جمع {}", "{} 汇总", "{} 合計"),
    *("{} 集計", "{} 요약", "{} ผลรวม", "{} Tổng", "Subtotal", "小计"),
]


def farms_with(folder, change):
    book = plain_book()
    rewrite(book["Farms"], change)
    return saved(book, folder)


def with_subtotals(folder, first, second):
    return farms_with(folder, lambda rows: [*rows[:3], first, rows[3], second])


@pytest.mark.parametrize("label", LABELS)
def test_subtotals_in_the_languages_of_excel(tmp_path, label):
    first, second = [label.format("Tehran"), "Tehran", 35.7, 51.5], [label.format("Fars"), "Fars", 29.1, 52.2]
    opened = opens_clean(with_subtotals(tmp_path, [*first, *TEHRAN], [*second, *FARS]))
    assert [problem.place for problem in opened.problems] == ["Farms!A4", "Farms!A6"]
    assert "adds up rows 2 to 3, so it is taken for a subtotal" in warnings_of(opened)


def test_labels_in_the_column_that_groups_the_rows_and_a_grand_total(tmp_path):
    def change(rows):
        totals = [[None, name, None, None, *sums] for name, sums in (("Tehran Total", TEHRAN), ("Fars Total", FARS))]
        return [*rows[:3], totals[0], rows[3], totals[1], [None, "Gesamtergebnis", None, None, 33, 42, 93]]

    assert [problem.place for problem in opens_clean(farms_with(tmp_path, change)).problems] == ["Farms!B4", "Farms!B6"]


def test_a_subtotal_above_its_rows(tmp_path):
    opens_clean(
        farms_with(tmp_path, lambda rows: [rows[0], ["Tehran Total", "Tehran", None, None, *TEHRAN], *rows[1:]])
    )


def test_a_subtotal_in_the_second_name(tmp_path):
    book = plain_book()
    book["Production"].append(["Plant", "Subtotal", 130, 1200, 1220, 1240])
    assert "Production!A4" in warnings_of(opens_clean(saved(book, tmp_path)))


@pytest.mark.parametrize("place", [(35.7, 51.5), (36.4, 50.2)], ids=["mean", "own"])
def test_sums_alone_are_kept_with_a_warning(tmp_path, place):
    opened = open_workbook(farms_with(tmp_path, lambda rows: [*rows[:3], ["Big", "Tehran", *place, *TEHRAN], rows[3]]))
    assert opened.network["Farms"].names("Farm") == ["Café", "East", "Big", "South"]
    assert warnings_of(opened).startswith('Farms!A4: "Big" has the sums of rows 2 to 3, but is read as data.')


def test_a_subtotal_that_no_longer_adds_up_is_kept_with_a_warning(tmp_path):
    path = farms_with(tmp_path, lambda rows: [*rows[:3], ["Tehran Total", "Tehran", 35.7, 51.5, 25, 20, 61], rows[3]])
    assert '"Tehran Total" may be a subtotal, but is read as data' in warnings_of(open_workbook(path))


@pytest.mark.parametrize("row", [("All of it", *TEHRAN), ("Tehran Total", 25, 20, 61)], ids=str)
def test_nobody_is_told_to_give_a_subtotal_coordinates(tmp_path, row):
    path = farms_with(tmp_path, lambda rows: [*rows[:3], [row[0], "Tehran", None, None, *row[1:]], rows[3]])
    assert all("subtotal" in error for error in errors_of(path))
    assert "coordinates" not in str([str(problem) for problem in open_workbook(path).all_problems()])


@pytest.mark.parametrize(
    ("sheet", "rows"),
    [
        ("Farms", [("Total Agro", "Fars", 29.4, 52.0, 7, 8, 9), ("Somme", "Fars", 29.5, 52.1, 1, 1, 1)]),
        ("Mines", [("North", 30.0, 50.0, 80, 600, 600, 600), ("West", 31.0, 50.5, 70, 600, 600, 600)]),
        ("Mines", [("A", 30.0, 50.0, 80, 5, 5, 5), ("B", 31.0, 51.0, 70, 5, 5, 5), ("C", 33.0, 50.2, 91, 10, 10, 10)]),
        ("Mines", [("Soma", None, None, 80, 5, 6, 7)]),
    ],
    ids=str,
)
def test_ordinary_rows_raise_no_alarm(tmp_path, sheet, rows):
    network = with_rows(CLEAN, sheet, *rows)
    assert opens_clean(saved(plain_book(network), tmp_path), network).problems == ()


def test_a_site_with_its_neighbours_figures_is_kept(tmp_path):
    network = with_rows(CLEAN, "Farms", ("Total Agro", "Fars", 29.4, 52.0, *FARS))
    opens_clean(saved(plain_book(network), tmp_path), network)


def test_what_we_save_is_never_taken_for_a_subtotal(tmp_path):
    network = with_rows(CLEAN, "Farms", ("Ergebnis", "Fars", 29.4, 52.0, 33, 42, 93))
    write_network(network, tmp_path / "ours.xlsx")
    opens_clean(tmp_path / "ours.xlsx", network)


@pytest.mark.parametrize(
    "text",
    [
        "Farm;Jan;Feb;Mar\nCafé;10,0;20;30\nEast;11,0;0;31\nTehran Ergebnis;21,0;20;61\nSouth;12;22;32\n",
        "Farm,Month,Demand\nEast,Jan,11\n,Mar,31\nEast Total,,42\nSouth,Jan,12\n,Feb,22\n,Total,34\nGrand Total,,76\n",
    ],
    ids=["wide", "long"],
)
def test_subtotals_on_import(tmp_path, text):
    (tmp_path / "farms.csv").write_text(text, "utf-8")
    source = read_source(tmp_path / "farms.csv")
    result = import_table(CLEAN, "Farms", source, guess_mapping(source, CLEAN, "Farms"), update=True)
    assert result.network["Farms"].cells.tolist() == CLEAN["Farms"].cells.tolist()
    assert "taken for a subtotal" in str(result.problems)
