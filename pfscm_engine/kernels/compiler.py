"""Compiles the kernels with numba, and keeps them on disk between runs.

Kernels allocate nothing, so reference counting is off: its atomic updates would cost more than the work itself.
In a kernel, only an index that is a single constant may count from the end.
"""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from numba.core.caching import UserProvidedCacheLocator
from numba.extending import register_jitable

from pfscm_engine.kernels.cache import cache_folder
from pfscm_engine.kernels.pipeline import EntryCompiler, InnerCompiler

Function = TypeVar("Function", bound=Callable[..., Any])

_OPTIONS = {"nogil": True, "_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}

# The first kernel that is declared fixes numba's target, which this may have to choose.
cache_folder()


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
