import runpy
from pathlib import Path

SCRIPT = runpy.run_path(str(Path(__file__).parents[1] / "scripts" / "make_workbook_reference.py"))


def test_the_workbook_reference_is_current():
    page = SCRIPT["PAGE"].read_text(encoding="utf-8")
    assert page == SCRIPT["current_page"](), "Run python scripts/make_workbook_reference.py"
