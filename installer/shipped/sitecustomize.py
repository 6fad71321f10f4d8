"""Keeps Python's bytecode in the user's cache, so that PFSCM starts quickly from a read-only folder too."""

import os
import sys

if own := os.environ.get("PFSCM_CACHE"):
    sys.pycache_prefix = f"{own}{os.sep}bytecode"
elif local := os.environ.get("LOCALAPPDATA"):
    sys.pycache_prefix = os.path.join(local, "PFSCM", "Cache", "bytecode")  # noqa: PTH118 (pathlib loads slowly)
