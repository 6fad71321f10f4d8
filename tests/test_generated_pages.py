import runpy
from pathlib import Path

import pytest


@pytest.mark.parametrize("name", ["make_workbook_reference.py", "make_equations.py"])
def test_a_generated_page_is_current(name):
    script = runpy.run_path(str(Path(__file__).parents[1] / "scripts" / name))
    assert script["PAGE"].read_text(encoding="utf-8") == script["current_page"](), f"Run python scripts/{name}"
