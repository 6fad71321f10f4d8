"""Compiles the search into a payload, so that most computers need not."""

import os
import shutil
import tempfile
from pathlib import Path

from installer import BuildError
from installer.tools import run

SHIPPED = Path("pfscm_engine/kernels/compiled")
"""Inside the folder of packages."""

_COMPILE = (
    "import sys; sys.path.insert(0, sys.argv[1]); "
    "from pfscm_engine.search.compiling import compile_under_lock; compile_under_lock()"
)


def precompile(python: Path, packages: Path) -> None:
    """Compiles the kernels in `packages` for the baseline processor. Only that `python` will use them."""
    from pfscm_engine.kernels.cache import BASELINE_ENVIRONMENT

    with tempfile.TemporaryDirectory() as cache:
        environment = {**os.environ, **BASELINE_ENVIRONMENT, "PFSCM_CACHE": cache}
        run("compile the search", python, "-s", "-B", "-c", _COMPILE, packages, environment=environment)
        if not (files := list(Path(cache).glob("kernels/*/*.nb[ci]"))):
            raise BuildError(f"Compiling left nothing in {cache}. See that the folder for temporary files has room.")
        folder = packages / SHIPPED / files[0].parent.name
        folder.mkdir(parents=True)
        for file in files:
            shutil.copyfile(file, folder / file.name)
