"""Users' text in the titles, axes and series of the charts that we write."""

import zipfile
from xml.etree.ElementTree import fromstring

import pytest

from pfscm_engine.excel.report_charts import lay_out, new_chart
from pfscm_engine.excel.report_sheet import report_book


@pytest.mark.parametrize("name", ["Drought!Q2", "=Charts!$A$1", "Cost (USD): 'a b'!B12 <&>"])
def test_a_name_like_a_cells_address_stays_text(tmp_path, name):
    with report_book(tmp_path / "charts.xlsx", "Charts") as book:
        chart = new_chart(book, {"type": "column"}, name)
        chart.add_series({"name": name, "values": ["Charts", 2, 0, 3, 0]})
        chart.add_series({"name": ["Charts", 0, 0], "values": ["Charts", 2, 0, 3, 0]})
        chart.set_x_axis({"name": name})
        chart.set_y_axis({"name": name})
        lay_out(book, book.add_sheet("Charts"), "Heading", [chart])
    root = fromstring(zipfile.ZipFile(tmp_path / "charts.xlsx").read("xl/charts/chart1.xml"))
    assert [title.findtext(".//{*}t") for title in root.iterfind(".//{*}title")] == [name] * 3
    assert root.findtext(".//{*}ser/{*}tx/{*}v") == name
    assert [formula.text for formula in root.iterfind(".//{*}tx//{*}f")] == ["Charts!$A$1"]
