"""Where compiled kernels are kept between runs."""

import functools
import hashlib
import os
import sys
import tempfile
from importlib.metadata import version
from pathlib import Path

import platformdirs


@functools.cache
def cache_folder() -> Path:
    """Returns the folder for exactly these sources on this processor, wherever PFSCM is installed.

    numba's own key would miss an edit to a function in another file.
    """
    from llvmlite import binding

    processor = binding.get_host_cpu_name() + binding.get_host_cpu_features().flatten()
    digest = hashlib.sha256(f"{sys.version}{version('numba')}{processor}".encode())
    for source in sorted(Path(__file__).parent.glob("*.py")):
        digest.update(source.name.encode() + source.read_text(encoding="utf-8").encode())
    root = Path(os.environ.get("PFSCM_CACHE") or platformdirs.user_cache_path("PFSCM", appauthor=False))
    try:
        return _writable(root / "kernels" / digest.hexdigest()[:16])
    except OSError:
        return _writable(Path(tempfile.mkdtemp(prefix="pfscm-"), "kernels", digest.hexdigest()[:16]))


def same_cache_environment() -> dict[str, str]:
    """The environment in which a child process finds this process's folder."""
    return {**os.environ, "PFSCM_CACHE": str(cache_folder().parents[1])}


def _writable(folder: Path) -> Path:
    folder.mkdir(parents=True, exist_ok=True)
    # Not tempfile's own test, which on Windows retries a forbidden folder billions of times.
    (folder / "writable").touch()
    return folder
