"""The left and right twists of a `d × ℤ` matrix.

Each column of a twist is a vector of the basis dual to the nearest `d` independent columns, found by solving one
`d × d` system. This is the twist of Muller and Speyer (The twist for positroid varieties, 2017), on ℤ and not a cycle.
"""

from __future__ import annotations

from collections.abc import Iterable

from zseq.errors import InputError, brief
from zseq.fields.linalg import Echelon
from zseq.fields.protocols import T
from zseq.lazy.core import Core
from zseq.lazy.infinite import built_by
from zseq.lazy.memory.memo import Memo
from zseq.lazy.vector import ZVector, vector_of
from zseq.spaces.columns import Columns


def left_twist(rows: Iterable[ZVector[T]]) -> list[ZVector[T]]:
    """The matrix whose column `b` has product 1 with column `b` of `rows`, and 0 with the others in `T_b`.

    `T_b` is the first basis among the columns `b, b-1, …`. A zero column stays zero. A column costs O(d³).

    >>> fib = Recurrence.constant([1, 1]).solve({0: 0, 1: 1})
    >>> for row in left_twist([fib, fib.shift(-1)]):
    ...     print(*row[-3:4])
    5 3 2 1 1 0 1
    3 2 1 1 0 1 -1
    """
    columns = Columns(rows, "rows")
    field, size = columns.field, len(columns.vectors)

    def column(b: int) -> list[T]:
        history = columns.history(b, f"{size} independent columns from {brief(b)} outward")
        if len(history) < size:
            raise InputError(f"A twist needs independent rows, but these {size} have rank {len(history)}.")
        echelon = Echelon(field)
        for a in history:
            echelon.add(columns.at(a), -field.one if a == b else field.zero)
        return [echelon.value(i).constant for i in range(size)]

    twisted: Memo[int, list[T]] = Memo(column, lambda entries: sum(map(field.bits, entries)))

    def row(i: int) -> ZVector[T]:
        return built_by(vector_of(Core(field, lambda b: twisted(b)[i])), _twist_row, columns.vectors, i)

    return list(map(row, range(size)))


def right_twist(rows: Iterable[ZVector[T]]) -> list[ZVector[T]]:
    """The mirror image of `left_twist`, with the columns `b, b+1, …`. The two are inverse to each other.

    >>> fib = Recurrence.constant([1, 1]).solve({0: 0, 1: 1})
    >>> print(*right_twist(left_twist([fib, fib.shift(-1)]))[0][0:7])
    0 1 1 2 3 5 8
    """
    reversed_rows = [row.reversal() for row in Columns(rows, "rows").vectors]
    return [row.reversal() for row in left_twist(reversed_rows)]


def _twist_row(rows: list[ZVector[T]], i: int) -> ZVector[T]:
    return left_twist(rows)[i]
