import subprocess
import sys
from pathlib import Path

import pytest

import pfscm_engine

ROOT = Path(__file__).parents[2]


def printed_by(code):
    return subprocess.run([sys.executable, "-c", code], cwd=ROOT, capture_output=True, text=True, check=True).stdout


def test_every_public_name_loads_and_is_declared_for_type_checkers():
    source = Path(pfscm_engine.__file__).read_text(encoding="utf-8")
    for name in pfscm_engine.__all__:
        assert getattr(pfscm_engine, name) is not None
        assert f"import {name} as {name}\n" in source


def test_an_unknown_name_is_an_attribute_error():
    with pytest.raises(AttributeError, match="solver"):
        _ = pfscm_engine.solver


def test_solve_is_the_function_even_after_its_module_is_imported():
    code = "from pfscm_engine.solve import METHODS; from pfscm_engine import solve; print(type(solve).__name__)"
    assert printed_by(code) == "function\n"


def test_the_command_lines_help_loads_no_heavy_library():
    heavy = {"numba", "highspy", "scipy", "pandas", "openpyxl", "xlsxwriter", "PySide6"}
    code = f"import sys; from pfscm_engine.cli.main import main; main(['-h']); print(sys.modules.keys() & {heavy})"
    assert printed_by(code).splitlines()[-1] == "set()"
