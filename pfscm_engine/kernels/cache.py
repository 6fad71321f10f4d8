"""Finds the folder that keeps the compiled kernels, and any copy of it that came with PFSCM."""

import functools
import hashlib
import os
import sys
import tempfile
from collections.abc import Mapping
from importlib.metadata import version
from pathlib import Path

import numba
import platformdirs
from llvmlite import binding
from numba.core.registry import cpu_target

SHIPPED = Path(__file__).with_name("compiled")
"""Where the Windows build puts a cache folder that is compiled for the baseline processor."""
BASELINE = "x86-64-v3"
"""Most processors since 2015. Without fast maths, its code gives the same results as a newer one's."""
BASELINE_FEATURES = (
    *("cmov", "crc32", "cx16", "cx8", "fxsr", "mmx", "popcnt", "sahf", "sse", "sse2", "sse3", "sse4.1", "sse4.2"),
    *("ssse3", "avx", "avx2", "bmi", "bmi2", "f16c", "fma", "lzcnt", "movbe", "xsave"),
)
_BASELINE_FLAGS = ",".join(f"+{feature}" for feature in BASELINE_FEATURES)
BASELINE_ENVIRONMENT = {"NUMBA_CPU_NAME": BASELINE, "NUMBA_CPU_FEATURES": _BASELINE_FLAGS}


def runs_baseline(features: Mapping[str, bool]) -> bool:
    """Returns whether a processor with these features, by LLVM's names, can run the baseline's code."""
    return all(features.get(feature, False) for feature in BASELINE_FEATURES)


def folder_name(triple: str, processor: str, features: str) -> str:
    """Returns the name for exactly these sources and this target, wherever PFSCM is installed.

    numba's own key would miss an edit to a function in another file.
    """
    tools = f"{sys.version}{version('numba')}{version('llvmlite')}"
    digest = hashlib.sha256(f"{tools}{triple}{processor}{features}".encode())
    for source in sorted(Path(__file__).parent.glob("*.py")):
        digest.update(source.name.encode() + source.read_text(encoding="utf-8").encode())
    return digest.hexdigest()[:16]


def shipped_name() -> str:
    return folder_name(binding.get_process_triple(), BASELINE, _BASELINE_FLAGS)


@functools.cache
def cache_folder() -> Path:
    """Returns the user's folder for the kernels. If shipped ones fit, numba is first aimed at their processor."""
    if _shipped_kernels_fit():
        os.environ.update(BASELINE_ENVIRONMENT)
        numba.config.reload_config()
    # This is numba's real target, which stays as it was if the program has used numba already.
    name = folder_name(*cpu_target.target_context.codegen().magic_tuple())
    root = Path(os.environ.get("PFSCM_CACHE") or platformdirs.user_cache_path("PFSCM", appauthor=False))
    try:
        return _writable(root / "kernels" / name)
    except OSError:
        return _writable(Path(tempfile.mkdtemp(prefix="pfscm-"), "kernels", name))


def same_cache_environment() -> dict[str, str]:
    """Returns the environment in which a child process finds this process's folder."""
    root = cache_folder().parents[1]
    return {**os.environ, "PFSCM_CACHE": str(root)}


def _shipped_kernels_fit() -> bool:
    if not SHIPPED.is_dir() or os.environ.keys() & {*BASELINE_ENVIRONMENT, "NUMBA_ENABLE_AVX"}:
        return False
    try:
        return runs_baseline(binding.get_host_cpu_features()) and (SHIPPED / shipped_name()).is_dir()
    except RuntimeError:  # LLVM does not know this processor's features.
        return False


def _writable(folder: Path) -> Path:
    folder.mkdir(parents=True, exist_ok=True)
    # Not tempfile's own test, which on Windows retries a forbidden folder billions of times.
    (folder / "writable").touch()
    return folder
