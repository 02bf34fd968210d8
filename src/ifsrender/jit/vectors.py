"""Operations for vector loops that Numba has no words for. They work only in compiled code."""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

VECTOR = 8  # numbers that these operations take as one

_WORD = ir.IntType(32)


@intrinsic  # type: ignore[untyped-decorator]
def short_hash(_: Any, key: Any, counter: Any) -> Any:
    """The counter-th 32 bits of the stream `key`, which should itself be `hashed`.

    Numba would widen each step to 64 bits, of which AVX2 has no product. The shifts and factors are
    those of Chris Wellons's lowbias32.
    """

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        def folded(bits: Any, shift: int) -> Any:
            return builder.xor(bits, builder.lshr(bits, _WORD(shift)))

        low, place = (builder.trunc(each, _WORD) for each in values)
        high = builder.trunc(builder.lshr(values[0], values[0].type(32)), _WORD)
        bits = builder.add(low, builder.mul(place, _WORD(0x9E3779B9)))
        bits = builder.xor(builder.mul(folded(bits, 16), _WORD(0x7FEB352D)), high)
        return folded(builder.mul(folded(bits, 15), _WORD(0x846CA68B)), 16)

    return types.uint32(types.uint64, types.uint64), generate


@intrinsic  # type: ignore[untyped-decorator]
def two_at_once(_: Any) -> Any:
    """As a loop's last line: have it work on two vectors side by side.

    LLVM does so only in short loops, but a long series leaves the processor waiting for each term.
    """

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> None:
        module = builder.module
        hint = module.add_metadata(["llvm.loop.interleave.count", _WORD(2)])
        loop = ir.MDValue(module, [], name=str(len(module.metadata)))
        loop.operands = loop, hint  # LLVM knows a loop's hints by their naming themselves first

        def branch(target: Any) -> Any:
            """Stands in for the builder's own once, for the branch back to the loop's start."""
            del builder.branch
            made = builder.branch(target)
            made.set_metadata("llvm.loop", loop)
            return made

        builder.branch = branch

    return types.void(), generate


def _vector_at(builder: Any, pointer: Any, offset: Any, element: Any) -> Any:
    """A pointer to the vector that begins `offset` elements after `pointer`."""
    return builder.bitcast(
        builder.gep(pointer, [offset]), ir.VectorType(element, VECTOR).as_pointer()
    )


@intrinsic  # type: ignore[untyped-decorator]
def transpose(_: Any, source: Any, stride: Any, target: Any, places: Any) -> Any:
    """Turn a square of numbers, whose rows are `stride` apart from `source` on.

    Column n becomes the vector of `target` that has the number `places[n]`.
    """

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> None:
        old, step, new, numbers = values
        element, long = context.get_value_type(source.dtype), step.type
        rows = [
            builder.load(_vector_at(builder, old, builder.mul(step, long(n)), element), align=4)
            for n in range(VECTOR)
        ]
        targets = [builder.load(builder.gep(numbers, [long(n)])) for n in range(VECTOR)]
        # Exchange each bit of the row's number with that bit of the column's.
        for bit in (1, 2, 4):
            low = [VECTOR + n - bit if n & bit else n for n in range(VECTOR)]
            low_and_high = low, [n + bit for n in low]
            masks = [ir.Constant(ir.VectorType(_WORD, VECTOR), each) for each in low_and_high]
            rows = [
                builder.shuffle_vector(rows[n & ~bit], rows[n | bit], masks[bool(n & bit)])
                for n in range(VECTOR)
            ]
        for place, row in zip(targets, rows, strict=True):
            offset = builder.mul(builder.zext(place, long), long(VECTOR))
            builder.store(row, _vector_at(builder, new, offset, element), align=4)

    return types.void(source, types.int64, target, places), generate


@intrinsic  # type: ignore[untyped-decorator]
def flags_of(_: Any, words: Any, unwanted: Any) -> Any:
    """A bit for each of a vector of 32-bit numbers, which is set unless it is the `unwanted`."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        vector = builder.load(_vector_at(builder, values[0], _WORD(0), _WORD), align=4)
        others = ir.Constant(vector.type, None)
        for n in range(VECTOR):
            others = builder.insert_element(others, values[1], _WORD(n))
        flags = builder.bitcast(builder.icmp_unsigned("!=", vector, others), ir.IntType(VECTOR))
        return builder.zext(flags, ir.IntType(64))

    return types.int64(words, types.uint32), generate


@intrinsic  # type: ignore[untyped-decorator]
def permute(_: Any, source: Any, order: Any, target: Any) -> Any:
    """target[n] = source[order[n]], within a vector of 32-bit numbers. AVX2 does it at once."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> None:
        old, places, new = (_vector_at(builder, each, _WORD(0), _WORD) for each in values)
        old, places = builder.load(old, align=4), builder.load(places, align=4)
        if "+avx2" in context.codegen().magic_tuple()[2]:
            kind = ir.FunctionType(old.type, [old.type, old.type])
            function = cgutils.get_or_insert_function(builder.module, kind, "llvm.x86.avx2.permd")
            made = builder.call(function, [old, places])
        else:
            made = ir.Constant(old.type, None)
            for n in map(_WORD, range(VECTOR)):
                word = builder.extract_element(old, builder.extract_element(places, n))
                made = builder.insert_element(made, word, n)
        builder.store(made, new, align=4)

    return types.void(source, order, target), generate


@intrinsic  # type: ignore[untyped-decorator]
def add_products(_: Any, target: Any, weights: Any, values: Any) -> Any:
    """target[4 · i + j] += weights[i] · values[j], for a tuple of four values and four weights."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        element = context.get_value_type(target.dtype)
        four, sixteen = ir.VectorType(element, 4), ir.VectorType(element, 16)

        def spread(vector: Any, places: list[int]) -> Any:
            mask = ir.Constant(ir.VectorType(_WORD, 16), places)
            return builder.shuffle_vector(vector, vector, mask)

        given = ir.Constant(four, None)
        for n in range(4):
            given = builder.insert_element(given, builder.extract_value(arguments[2], n), _WORD(n))
        factors = builder.load(builder.bitcast(arguments[1], four.as_pointer()), align=4)
        products = builder.fmul(
            spread(factors, [n // 4 for n in range(16)]), spread(given, [n % 4 for n in range(16)])
        )
        sums = builder.bitcast(arguments[0], sixteen.as_pointer())
        builder.store(builder.fadd(builder.load(sums, align=4), products), sums, align=4)

    return types.void(target, weights, values), generate
