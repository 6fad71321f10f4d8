"""Lets kernels pass named tuples of arrays by reference.

numba passes a tuple as all the words of all its arrays, which for the problem's data is several hundred. That makes
each call slow, both to compile and to run.
"""

from typing import Any, TypeVar

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.typing.templates import AttributeTemplate
from numba.extending import infer_getattr, lower_builtin, lower_getattr_generic, models, register_model, type_callable

Fields = TypeVar("Fields", bound=tuple[Any, ...])


def by_reference(fields: Fields) -> Fields:
    """Returns a reference to a named tuple, valid until the calling kernel returns. It cannot be unpacked."""
    return fields


class Reference(types.Type):
    """numba's type for a pointer to a named tuple. A field that is itself a named tuple is read as a reference."""

    def __init__(self, target: Any) -> None:
        self.target = target
        super().__init__(f"&{target.instance_class.__name__}")

    @property
    def key(self) -> Any:
        return self.target


@register_model(Reference)
class _ReferenceModel(models.PrimitiveModel):
    def __init__(self, manager: Any, reference: Reference) -> None:
        super().__init__(manager, reference, manager.lookup(reference.target).get_value_type().as_pointer())


@type_callable(by_reference)
def _type_by_reference(_context: Any) -> Any:
    return lambda fields: Reference(fields)


@lower_builtin(by_reference, types.BaseNamedTuple)
def _lower_by_reference(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
    pointer = cgutils.alloca_once_value(builder, arguments[0])
    # LLVM is told that the fields never change, so it must not see that they are the ones just written.
    identity = ir.FunctionType(cgutils.voidptr_t, [cgutils.voidptr_t])
    hide = cgutils.get_or_insert_function(builder.module, identity, "pfscm_opaque_pointer")
    if hide.is_declaration:
        hide.linkage = "internal"
        hide.attributes.add("noinline")
        hide.attributes.add("optnone")
        ir.IRBuilder(hide.append_basic_block()).ret(hide.args[0])
    return builder.bitcast(builder.call(hide, [builder.bitcast(pointer, cgutils.voidptr_t)]), pointer.type)


@infer_getattr
class _FieldTypes(AttributeTemplate):
    key = Reference

    def generic_resolve(self, reference: Reference, name: str) -> Any:
        field = dict(zip(reference.target.fields, reference.target, strict=True)).get(name)
        return Reference(field) if isinstance(field, types.BaseNamedTuple) else field


@lower_getattr_generic(Reference)
def _lower_field(_context: Any, builder: Any, reference: Reference, pointer: Any, name: str) -> Any:
    position = reference.target.fields.index(name)
    address = cgutils.gep_inbounds(builder, pointer, 0, position)
    if isinstance(reference.target[position], types.BaseNamedTuple):
        return address
    value = builder.load(address)
    value.set_metadata("invariant.load", builder.module.add_metadata([]))
    return value
