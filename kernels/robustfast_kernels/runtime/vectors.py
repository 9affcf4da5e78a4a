"""Teaching numba about vectors: their type, and how a function becomes an instruction."""

from collections.abc import Callable
from typing import Any, TypeVar

from llvmlite import ir
from numba.core import cgutils, types
from numba.extending import lower_builtin, models, register_model, type_callable

_Function = TypeVar("_Function", bound=Callable[..., Any])

FLAGS = ("nnan", "nsz")


class VectorType(types.Type):
    def __init__(self, element: Any, lanes: int) -> None:
        self.element, self.lanes = element, lanes
        super().__init__(f"{element}x{lanes}")


def llvm_type(vector: VectorType) -> Any:
    width = vector.element.bitwidth
    floats = {32: ir.FloatType(), 64: ir.DoubleType()}
    is_float = isinstance(vector.element, types.Float)
    return ir.VectorType(floats[width] if is_float else ir.IntType(width), vector.lanes)


register_model(VectorType)(
    lambda manager, kind: models.PrimitiveModel(manager, kind, llvm_type(kind))
)

OPERAND = object()
"""An argument that is a vector, or a number that stands for the same in every lane."""


def compiles_to(
    emit: Callable[..., Any], result: Callable[..., Any], *takes: Any
) -> Callable[[_Function], _Function]:
    """Make calls with arguments of the type classes ``takes`` compile to what ``emit`` builds.

    ``result`` maps the arguments' types to the result's. ``emit`` gets the builder, that type and
    the arguments, with an array as the address of its data.
    """

    def result_type(*given: Any) -> Any:
        kinds = [(VectorType, types.Number) if kind is OPERAND else kind for kind in takes]
        return result(*given) if all(map(isinstance, given, kinds)) else None

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        def unwrap(taken: Any, kind: Any, value: Any) -> Any:
            if isinstance(kind, types.Array):
                return context.make_array(kind)(context, builder, value).data
            if taken is OPERAND and isinstance(kind, types.Number):
                vector = first_vector(*signature.args)
                return repeat(builder, vector, context.cast(builder, value, kind, vector.element))
            if isinstance(kind, types.Integer):
                return context.cast(builder, value, kind, types.intp)
            return value

        return emit(builder, signature.return_type, *map(unwrap, takes, signature.args, values))

    # numba reads a typer's signature, so it cannot take *arguments.
    typer = (
        lambda a: result_type(a),
        lambda a, b: result_type(a, b),
        lambda a, b, c: result_type(a, b, c),
        lambda a, b, c, d: result_type(a, b, c, d),
    )[len(takes) - 1]

    def register(function: _Function) -> _Function:
        type_callable(function)(lambda _: typer)
        lower_builtin(function, *(types.Any if kind is OPERAND else kind for kind in takes))(lower)
        return function

    return register


def first_vector(*kinds: Any) -> Any:
    return next(kind for kind in kinds if isinstance(kind, VectorType))


def instruction(name: str) -> Callable[..., Any]:
    """An emitter for one of the builder's own instructions."""
    return lambda builder, _, *values: getattr(builder, name)(*values)


def intrinsic(name: str) -> Callable[..., Any]:
    """An emitter for one of LLVM's functions on vectors of floats."""

    def emit(builder: Any, result: Any, *values: Any) -> Any:
        vector = values[0].type
        returned = vector if isinstance(result, VectorType) else vector.element
        kind = ir.FunctionType(returned, [value.type for value in values])
        full_name = f"llvm.{name}.v{vector.count}{vector.element.intrinsic_name}"
        function = cgutils.get_or_insert_function(builder.module, kind, full_name)
        return builder.call(function, values, fastmath=FLAGS)

    return emit


def pick(builder: Any, vector: Any, lanes: Any) -> Any:
    """The vector of these lanes."""
    return builder.shuffle_vector(
        vector, vector, ir.VectorType(ir.IntType(32), len(lanes))(list(lanes))
    )


def repeat(builder: Any, kind: VectorType, value: Any) -> Any:
    first = builder.insert_element(llvm_type(kind)(None), value, ir.IntType(32)(0))
    return pick(builder, first, [0] * kind.lanes)
