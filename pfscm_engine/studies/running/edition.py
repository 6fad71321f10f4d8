"""Names the code that makes a run, so that runs by different code are never mixed."""

import functools
import hashlib
from importlib.metadata import version
from pathlib import Path

import pfscm_engine

_PACKAGES = ("data", "model", "rules", "verify", "reports", "kernels", "search", "exact")
_SOLVING = (*(f"{package}/**/*.py" for package in _PACKAGES), "solve.py", "**/trial.py")


@functools.cache
def edition() -> str:
    root, digest = Path(pfscm_engine.__file__).parent, hashlib.sha256()
    for source in sorted(path.relative_to(root).as_posix() for pattern in _SOLVING for path in root.glob(pattern)):
        digest.update((root / source).read_bytes().replace(b"\r\n", b"\n"))
    libraries = ", ".join(f"{name} {version(name)}" for name in ("highspy", "numba", "numpy"))
    return f"PFSCM {pfscm_engine.__version__} ({digest.hexdigest()[:8]}) with {libraries}"
