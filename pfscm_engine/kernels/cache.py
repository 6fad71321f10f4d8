"""Where compiled kernels are kept between runs."""

import functools
import hashlib
import os
import platform
import sys
import tempfile
from importlib.metadata import version
from pathlib import Path

import platformdirs


@functools.cache
def cache_folder() -> Path:
    """A folder for exactly these sources, because numba's cache misses an edit to a function in another file."""
    digest = hashlib.sha256(f"{sys.version}{version('numba')}{platform.node()}".encode())
    for source in sorted(Path(__file__).parent.glob("*.py")):
        digest.update(os.fsencode(source) + str(source.stat().st_mtime).encode() + source.read_bytes())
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
