"""Explicit vectors, for the loops that must use vector instructions.

LLVM's own vectoriser skips max-reductions and early exits, and its loop set-up costs more than
rows of a few dozen entries do. It still maps these vectors to whatever registers the CPU has, and a
long vector to several. Each function's Python body is its meaning; compiled code gets the
instruction instead. A number may stand for any operand but the first.
"""

import operator
from typing import Any, TypeAlias

import numpy as np
from llvmlite import ir
from numba.core import types
from numpy.typing import NDArray

from robustfast_kernels.runtime.vectors import (
    FLAGS,
    OPERAND,
    VectorType,
    compiles_to,
    first_vector,
    instruction,
    intrinsic,
    llvm_type,
    pick,
    repeat,
)

LANES = 8
Vector: TypeAlias = NDArray[Any]
Operand: TypeAlias = Vector | float | np.float32

_EIGHT_FLOATS = VectorType(types.float64, LANES)
_PAIR = (VectorType, OPERAND)


def _emit_load(builder: Any, kind: VectorType, data: Any, index: Any, *_: Any) -> Any:
    address = builder.bitcast(builder.gep(data, [index]), llvm_type(kind).as_pointer())
    return builder.load(address, align=kind.element.bitwidth // 8, typ=llvm_type(kind))


def _emit_store(builder: Any, _: Any, data: Any, index: Any, vector: Any) -> None:
    address = builder.bitcast(builder.gep(data, [index]), vector.type.as_pointer())
    builder.store(vector, address, align=4)


def _halved(builder: Any, vector: Any, lanes: int) -> Any:
    """Add the two halves until only this many lanes are left."""
    while (half := vector.type.count // 2) >= lanes:
        vector = builder.fadd(*(pick(builder, vector, range(k, k + half)) for k in (0, half)))
    return vector


def _emit_total(builder: Any, _: Any, vector: Any) -> Any:
    return builder.extract_element(_halved(builder, vector, 1), ir.IntType(32)(0))


def _emit_totals(builder: Any, _: Any, *vectors: Any) -> Any:
    """Once the three fit one register, each further halving serves them all."""
    first, second, third = (_halved(builder, vector, 16) for vector in vectors)

    def fold(left: Any, right: Any, run: int) -> Any:
        lanes = [k for k in range(2 * left.type.count) if k % (2 * run) < run]
        low, high = (
            builder.shuffle_vector(left, right, ir.VectorType(ir.IntType(32), len(lanes))(own))
            for own in (lanes, [k + run for k in lanes])
        )
        return builder.fadd(low, high)

    packed = fold(fold(first, second, 8), fold(third, third.type(None), 8), 4)
    for run in (2, 1):
        lanes = [k for k in range(packed.type.count) if k % (2 * run) < run]
        packed = builder.fadd(*(pick(builder, packed, [k + up for k in lanes]) for up in (0, run)))
    return packed


def _emit_high_halves(builder: Any, kind: VectorType, vector: Any) -> Any:
    halves = builder.bitcast(vector, ir.VectorType(ir.FloatType(), 2 * kind.lanes))
    return pick(builder, halves, range(1, 2 * kind.lanes, 2))


def _emit_lanes_above(builder: Any, _: Any, left: Any, right: Any) -> Any:
    mask = builder.bitcast(builder.fcmp_ordered(">", left, right), ir.IntType(left.type.count))
    return builder.zext(mask, ir.IntType(64))


def _emit_where_above(builder: Any, _: Any, left: Any, right: Any, *choices: Any) -> Any:
    return builder.select(builder.fcmp_ordered(">", left, right, flags=FLAGS), *choices)


def _converted(name: str) -> Any:
    return lambda builder, kind, vector: getattr(builder, name)(vector, llvm_type(kind))


def _by_element(of_floats: str, of_integers: str) -> Any:
    def emit(builder: Any, kind: VectorType, *values: Any) -> Any:
        is_float = isinstance(kind.element, types.Float)
        return getattr(builder, of_floats if is_float else of_integers)(*values)

    return emit


def _element(vector: VectorType) -> Any:
    return vector.element


def _loaded(array: Any, _: Any, count: Any) -> VectorType | None:
    is_constant = isinstance(count, types.IntegerLiteral)
    return VectorType(array.dtype, count.literal_value) if is_constant else None


_OPERATORS: dict[Any, Any] = {
    operator.add: _by_element("fadd", "add"),
    operator.sub: _by_element("fsub", "sub"),
    operator.mul: _by_element("fmul", "mul"),
    operator.truediv: instruction("fdiv"),
    operator.and_: instruction("and_"),
    operator.or_: instruction("or_"),
    operator.xor: instruction("xor"),
    operator.lshift: instruction("shl"),
    operator.rshift: instruction("lshr"),
    operator.neg: instruction("fneg"),
}
for _operator, _emit in _OPERATORS.items():
    _takes = (VectorType,) if _operator is operator.neg else _PAIR
    compiles_to(_emit, first_vector, *_takes)(_operator)


@compiles_to(_emit_load, lambda *_: _EIGHT_FLOATS, types.Array, types.Integer)
def load(array: NDArray[np.float64], index: int) -> Vector:
    return array[index : index + LANES].copy()


@compiles_to(_emit_load, _loaded, types.Array, types.Integer, types.Integer)
def load_lanes(array: NDArray[Any], index: int, count: int) -> Vector:
    """``count`` is a constant power of two, up to 64."""
    return array[index : index + count].copy()


@compiles_to(_emit_store, lambda *_: types.none, types.Array, types.Integer, VectorType)
def store(array: NDArray[Any], index: int, vector: Vector) -> None:
    array[index : index + len(vector)] = vector


@compiles_to(repeat, lambda _: _EIGHT_FLOATS, types.Float)
def splat(value: float) -> Vector:
    return np.full(LANES, value)


@compiles_to(intrinsic("maxnum"), first_vector, *_PAIR)
def larger(left: Vector, right: Operand) -> Vector:
    return np.maximum(left, right)


@compiles_to(intrinsic("minnum"), first_vector, *_PAIR)
def smaller(left: Vector, right: Operand) -> Vector:
    return np.minimum(left, right)


@compiles_to(intrinsic("fma"), first_vector, *_PAIR, OPERAND)
def multiply_add(left: Vector, right: Operand, addend: Operand) -> Vector:
    """Compiled, it rounds once, and so gives the same on every CPU."""
    return (left * right + addend).astype(left.dtype)


@compiles_to(intrinsic("sqrt"), first_vector, VectorType)
def root(vector: Vector) -> Vector:
    return np.sqrt(vector)


@compiles_to(intrinsic("ceil"), first_vector, VectorType)
def ceiling(vector: Vector) -> Vector:
    return np.ceil(vector)


@compiles_to(intrinsic("fabs"), first_vector, VectorType)
def size(vector: Vector) -> Vector:
    return np.abs(vector)


@compiles_to(intrinsic("vector.reduce.fmax"), _element, VectorType)
def largest(vector: Vector) -> float:
    return vector.max()


@compiles_to(intrinsic("vector.reduce.fmin"), _element, VectorType)
def smallest(vector: Vector) -> float:
    return vector.min()


@compiles_to(_emit_total, _element, VectorType)
def total(vector: Vector) -> float:
    return vector.sum()


@compiles_to(_emit_totals, lambda v, *_: VectorType(v.element, 4), *[VectorType] * 3)
def totals(first: Vector, second: Vector, third: Vector) -> Vector:
    """The sums of three vectors of 16 lanes or more, and a zero."""
    return np.array([first.sum(), second.sum(), third.sum(), 0], first.dtype)


@compiles_to(_emit_high_halves, lambda v: VectorType(types.float32, v.lanes), VectorType)
def high_halves(vector: Vector) -> Vector:
    """The upper 32 bits of each float. They keep its sign and its order, in half the registers."""
    return vector.view(np.float32)[1::2].copy()


@compiles_to(_emit_lanes_above, lambda *_: types.int64, *_PAIR)
def lanes_above(left: Vector, right: Operand) -> int:
    """A bit for each lane in which ``left`` is the greater."""
    return int((left > right) @ (1 << np.arange(len(left))))


@compiles_to(_emit_where_above, first_vector, *_PAIR, OPERAND, OPERAND)
def where_above(left: Vector, right: Operand, chosen: Operand, other: Operand) -> Vector:
    return np.where(left > right, chosen, other).astype(left.dtype)


@compiles_to(_converted("fpext"), lambda v: VectorType(types.float64, v.lanes), VectorType)
def widened(vector: Vector) -> Vector:
    return vector.astype(np.float64)


@compiles_to(_converted("bitcast"), lambda v: VectorType(types.float32, 2 * v.lanes), VectorType)
def as_floats(words: Vector) -> Vector:
    """The bits of each 64-bit word as two 32-bit floats."""
    return words.view(np.float32)


@compiles_to(lambda builder, _, mask: builder.ctpop(mask), lambda _: types.int64, types.Integer)
def count_lanes(mask: int) -> int:
    """The number of bits that are set among 64."""
    return (int(mask) % 2**64).bit_count()
