"""Two changes to how numba compiles our kernels. Neither changes a result.

They reach into numba, so pyproject.toml holds it to one minor release.
"""

import copy
from typing import Any

from numba.core import ir, types
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler, DefaultPassBuilder
from numba.core.compiler_machinery import FunctionPass, register_pass
from numba.core.typed_passes import NopythonRewrites


def _unsigned(index: Any) -> Any:
    if isinstance(index, types.BaseTuple):
        return types.Tuple([_unsigned(part) for part in index])
    return types.uintp if isinstance(index, types.Integer) else index


@register_pass(mutates_CFG=False, analysis_only=False)
class _IndexFromTheStart(FunctionPass):
    """Drops the test for a negative index from each array access. Only a literal may count from the end."""

    _name = "index_from_the_start"

    def __init__(self) -> None:
        super().__init__()

    def run_pass(self, state: Any) -> bool:
        for use, signature in list(state.calltypes.items()):
            is_access = isinstance(use, ir.SetItem) or (isinstance(use, ir.Expr) and use.op == "getitem")
            if is_access and isinstance(signature.args[0], types.Array):
                array, index, *value = signature.args
                del state.calltypes[use]
                state.calltypes[use] = signature.replace(args=(array, _unsigned(index), *value))
        return True


class EntryPipeline(Compiler):
    def define_pipelines(self) -> list[Any]:
        passes = DefaultPassBuilder.define_nopython_pipeline(self.state)
        passes.add_pass_after(_IndexFromTheStart, NopythonRewrites)
        passes.finalize()
        return [passes]


class _LinkOnlyLibrary(JITCodeLibrary):
    def __init__(self, codegen: Any) -> None:
        # With no machine code there is nowhere to store numba's pointer to Python objects, which no kernel uses.
        codegen = copy.copy(codegen)
        codegen.set_env = lambda _name, _environment: None
        super().__init__(codegen, "inner")

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True


class InnerPipeline(EntryPipeline):
    """Leaves optimising and machine code to the entry kernel. numba would repeat both at each level of calls."""

    def define_pipelines(self) -> list[Any]:
        self.state.library = _LinkOnlyLibrary(self.state.targetctx.codegen())
        return super().define_pipelines()
