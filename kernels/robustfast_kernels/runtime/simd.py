"""Vectors of eight floats, for the loops that must use vector instructions.

LLVM's own vectoriser skips max-reductions and early exits, and its loop set-up costs more than
rows of a few dozen entries do. It still maps these vectors to whatever registers the CPU has.
Each function's Python body is its meaning; compiled code gets the instruction instead.
"""

import operator
from collections.abc import Callable
from typing import Any, TypeAlias, TypeVar

import numpy as np
from llvmlite import ir
from numba.core import cgutils, types
from numba.extending import lower_builtin, models, register_model, type_callable

from robustfast_kernels.runtime.arrays import FloatArray

LANES = 8
Vector: TypeAlias = FloatArray

_Function = TypeVar("_Function", bound=Callable[..., Any])
_DOUBLE = ir.DoubleType()
_DOUBLES = ir.VectorType(_DOUBLE, LANES)
_FLAGS = ("nnan", "nsz")

_VectorType: Any = type("_VectorType", (types.Type,), {"__module__": __name__})
_VECTOR = _VectorType("float64x8")
register_model(_VectorType)(lambda manager, kind: models.PrimitiveModel(manager, kind, _DOUBLES))


def _compiles_to(
    emit: Callable[..., Any], result: Any, *takes: Any
) -> Callable[[_Function], _Function]:
    """Make calls with arguments of the type classes ``takes`` compile to ``emit(builder, ...)``."""

    def result_type(*given: Any) -> Any:
        return result if all(map(isinstance, given, takes)) else None

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        def unwrap(kind: Any, value: Any) -> Any:
            if isinstance(kind, types.Array):
                return context.make_array(kind)(context, builder, value).data
            if isinstance(kind, types.Integer):
                return context.cast(builder, value, kind, types.intp)
            return value

        return emit(builder, *map(unwrap, signature.args, values))

    # numba reads a typer's signature, so it cannot take *arguments.
    typer = (
        lambda a: result_type(a),
        lambda a, b: result_type(a, b),
        lambda a, b, c: result_type(a, b, c),
    )[len(takes) - 1]

    def register(function: _Function) -> _Function:
        type_callable(function)(lambda _: typer)
        lower_builtin(function, *takes)(lower)
        return function

    return register


def _intrinsic(name: str, result: Any) -> Callable[..., Any]:
    def emit(builder: Any, *values: Any) -> Any:
        kind = ir.FunctionType(result, [value.type for value in values])
        function = cgutils.get_or_insert_function(builder.module, kind, f"llvm.{name}.v{LANES}f64")
        return builder.call(function, values, fastmath=_FLAGS)

    return emit


def _address(builder: Any, data: Any, index: Any) -> Any:
    return builder.bitcast(builder.gep(data, [index]), _DOUBLES.as_pointer())


def _emit_load(builder: Any, data: Any, index: Any) -> Any:
    return builder.load(_address(builder, data, index), align=8, typ=_DOUBLES)


def _emit_store(builder: Any, data: Any, index: Any, vector: Any) -> None:
    builder.store(vector, _address(builder, data, index), align=8)


def _emit_splat(builder: Any, value: Any) -> Any:
    index = ir.IntType(32)
    first = builder.insert_element(_DOUBLES(None), value, index(0))
    return builder.shuffle_vector(first, first, ir.VectorType(index, LANES)(None))


def _emit_total(builder: Any, vector: Any) -> Any:
    lanes = [builder.extract_element(vector, ir.IntType(32)(lane)) for lane in range(LANES)]
    while len(lanes) > 1:
        half = len(lanes) // 2
        lanes = list(map(builder.fadd, lanes[:half], lanes[half:]))
    return lanes[0]


def _emit_lanes_above(builder: Any, left: Any, right: Any) -> Any:
    mask = builder.bitcast(builder.fcmp_ordered(">", left, right), ir.IntType(LANES))
    return builder.zext(mask, ir.IntType(64))


_PAIR = (_VectorType, _VectorType)
_compiles_to(ir.IRBuilder.fadd, _VECTOR, *_PAIR)(operator.add)
_compiles_to(ir.IRBuilder.fsub, _VECTOR, *_PAIR)(operator.sub)
_compiles_to(ir.IRBuilder.fmul, _VECTOR, *_PAIR)(operator.mul)


@_compiles_to(_emit_load, _VECTOR, types.Array, types.Integer)
def load(array: FloatArray, index: int) -> Vector:
    return array[index : index + LANES].copy()


@_compiles_to(_emit_store, types.none, types.Array, types.Integer, _VectorType)
def store(array: FloatArray, index: int, vector: Vector) -> None:
    array[index : index + LANES] = vector


@_compiles_to(_emit_splat, _VECTOR, types.Float)
def splat(value: float) -> Vector:
    return np.full(LANES, value)


@_compiles_to(_intrinsic("maxnum", _DOUBLES), _VECTOR, *_PAIR)
def larger(left: Vector, right: Vector) -> Vector:
    return np.maximum(left, right)


@_compiles_to(_intrinsic("minnum", _DOUBLES), _VECTOR, *_PAIR)
def smaller(left: Vector, right: Vector) -> Vector:
    return np.minimum(left, right)


@_compiles_to(_intrinsic("vector.reduce.fmax", _DOUBLE), types.float64, _VectorType)
def largest(vector: Vector) -> float:
    return vector.max()


@_compiles_to(_intrinsic("vector.reduce.fmin", _DOUBLE), types.float64, _VectorType)
def smallest(vector: Vector) -> float:
    return vector.min()


@_compiles_to(_emit_total, types.float64, _VectorType)
def total(vector: Vector) -> float:
    return vector.sum()


@_compiles_to(_emit_lanes_above, types.int64, *_PAIR)
def lanes_above(left: Vector, right: Vector) -> int:
    """A bit for each lane in which ``left`` is the greater."""
    return int((left > right) @ (1 << np.arange(LANES)))
