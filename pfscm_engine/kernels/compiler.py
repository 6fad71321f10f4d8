"""Compiles the kernels with numba, and keeps them on disk between runs.

Kernels allocate nothing, so reference counting is off: its atomic updates would cost more than the work itself.
In a kernel, only an index that is a single constant may count from the end.
"""

import functools
import hashlib
import os
import sys
import tempfile
from collections.abc import Callable
from importlib.metadata import version
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import platformdirs
from numba.core.caching import UserProvidedCacheLocator
from numba.extending import register_jitable

from pfscm_engine.kernels.pipeline import EntryCompiler, InnerCompiler

Function = TypeVar("Function", bound=Callable[..., Any])

_OPTIONS = {"nogil": True, "_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}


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
    """Returns the environment in which a child process finds this process's folder."""
    return {**os.environ, "PFSCM_CACHE": str(cache_folder().parents[1])}


def _writable(folder: Path) -> Path:
    folder.mkdir(parents=True, exist_ok=True)
    # Not tempfile's own test, which on Windows retries a forbidden folder billions of times.
    (folder / "writable").touch()
    return folder


class ContentLocator(UserProvidedCacheLocator):
    """Points numba at `cache_folder`, in place of a folder named after the source's path."""

    def get_cache_path(self) -> str:
        return str(cache_folder())

    def get_source_stamp(self) -> str:
        return cache_folder().name

    @classmethod
    def from_function(cls, function: Callable[..., Any], source: str) -> "ContentLocator":
        return cls(function, source)


def entry(function: Function) -> Function:
    """Compiles a kernel that Python calls. It releases the GIL, and is cached on disk."""
    others = numba.config.CACHE_LOCATOR_CLASSES
    numba.config.CACHE_LOCATOR_CLASSES = f"{__name__}.{ContentLocator.__name__}"
    try:
        return cast(Function, numba.njit(cache=True, pipeline_class=EntryCompiler, **_OPTIONS)(function))
    finally:
        numba.config.CACHE_LOCATOR_CLASSES = others


def inner(function: Function) -> Function:
    """Compiles a kernel that only other kernels call."""
    return cast(Function, register_jitable(pipeline_class=InnerCompiler, forceinline=False, **_OPTIONS)(function))


def inline(function: Function) -> Function:
    """Compiles an inner kernel inline, for a hot path where passing its tuples would cost more than its body."""
    return cast(Function, register_jitable(pipeline_class=InnerCompiler, forceinline=True, **_OPTIONS)(function))


def view(function: Function) -> Function:
    """Compiles a kernel that returns a view. Without reference counting, it must be pasted into its caller."""
    return cast(Function, numba.njit(inline="always", **_OPTIONS)(function))


def compile_for(kernel: Any, *arguments: object) -> None:
    """Compiles an entry kernel, or loads it from the cache, for arguments of these types. It does not run."""
    kernel.compile(tuple(map(numba.typeof, arguments)))
