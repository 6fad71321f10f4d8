"""The kernels that come compiled with PFSCM."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from llvmlite import binding

import pfscm_engine
from pfscm_engine.kernels import cache
from pfscm_engine.progress import Monitor
from pfscm_engine.search.compiling import ensure_compiled

USUAL = dict.fromkeys(cache.BASELINE_FEATURES, True)
SAYS_WHAT_IT_DOES = """
from pfscm_engine.kernels.cache import cache_folder
from pfscm_engine.search import compiling
print(cache_folder().name, "compiles" if compiling.start_compiling() else "loads")
"""


@pytest.fixture
def installed(tmp_path):
    """A copy of the engine, whose `compiled` folder is returned."""
    engine = Path(pfscm_engine.__file__).parent
    shutil.copytree(engine, tmp_path / engine.name, ignore=shutil.ignore_patterns("__pycache__", "compiled"))
    return tmp_path / cache.SHIPPED.relative_to(engine.parent)


def first_start(tmp_path, code=SAYS_WHAT_IT_DOES):
    environment = {**os.environ, "PFSCM_CACHE": str(tmp_path / "cache"), "PYTHONPATH": str(tmp_path)}
    return subprocess.check_output([sys.executable, "-c", code], env=environment, cwd=tmp_path, text=True).split()


def test_shipped_kernels_are_loaded_in_another_folder_without_compiling(installed, tmp_path):
    ensure_compiled(Monitor())
    shutil.copytree(cache.cache_folder(), installed / cache.cache_folder().name)
    code = SAYS_WHAT_IT_DOES + "compiling._load(); print(sum(compiling.try_moves.stats.cache_hits.values()))"
    assert first_start(tmp_path, code) == [cache.cache_folder().name, "loads", "1"]


@pytest.mark.skipif(not cache.runs_baseline(binding.get_host_cpu_features()), reason="needs an x86-64-v3 processor")
def test_the_baseline_is_the_target_only_while_its_kernels_match_the_sources(installed, tmp_path):
    (installed / cache.shipped_name()).mkdir(parents=True)
    assert first_start(tmp_path) == [cache.shipped_name(), "loads"]
    with (installed.parent / "basics.py").open("a") as source:
        source.write("# An edit.\n")
    name, action = first_start(tmp_path)
    assert (name != cache.shipped_name(), action) == (True, "compiles")


def test_a_processor_that_lacks_any_feature_does_not_run_the_baseline():
    assert cache.runs_baseline(USUAL)
    assert not cache.runs_baseline({"neon": True})
    assert not any(cache.runs_baseline(USUAL | {feature: False}) for feature in USUAL)
