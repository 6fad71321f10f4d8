from dataclasses import replace

from pfscm_desktop.document.recovery_file import RecoveryFile, UnsavedEdits, claim_abandoned
from pfscm_desktop.document.workspace import WorkbookFile
from pfscm_engine import Problem, example
from pfscm_engine.data.problems import Severity
from tests.networks import with_cells, with_rows

FORMAT_1 = """\
{"format": 1, "name": "n", "source": null, "problems": [], "months": ["Jan"], "notes": []}
["Settings", "Currency", "EUR"]
["Farms", "007", "Depot", null, null, 0.0125]
"""


def test_everything_comes_back_as_it_was(tmp_path):
    network = with_cells(example("starter"), "Mines", "Hill Mine", "Price", "#REF!")
    network = replace(with_rows(network, "Farms", ["=مزرعه\n\u2028", None, 1 / 3]), notes=("A note",))
    problem = Problem("Row 3 is hidden.", "Farms!A3", Severity.WARNING, "Farms", 1, 0)
    edits = UnsavedEdits(network, "بهار", WorkbookFile(tmp_path / "بهار.xlsm", "abc", ("It has macros.",)), (problem,))
    slot = RecoveryFile.new(tmp_path)
    slot.write(edits)
    assert claim_abandoned(tmp_path) == []
    slot.release()
    (found,) = claim_abandoned(tmp_path)
    assert found.read() == edits
    assert found.read().network.notes == ("A note",)


def test_format_1_still_opens(tmp_path):
    (tmp_path / "old.jsonl").write_text(FORMAT_1)
    network = RecoveryFile(tmp_path / "old.jsonl").read().network
    assert network.text("Currency") == "EUR"
    assert network["Farms"].in_format(1).cells.tolist() == [["007", "Depot", None, None, 0.0125]]
