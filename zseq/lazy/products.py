"""The finite sums behind products and adjugates.

The inverse of a lower unitriangular matrix is found by forward substitution: an entry of a column is minus the sum of
the entries above it, weighted by its row. Each column is filled downward from the diagonal, and has no gaps.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import partial

from zseq.errors import InputError, brief
from zseq.fields.base import BaseField
from zseq.fields.protocols import E
from zseq.lazy.memory.memo import Memo
from zseq.lazy.support import Lines, Span
from zseq.limits import check_bits, check_steps

#: A row or a column, as a function of the index.
Line = Callable[[int], E]


def inner_sum(field: BaseField[E], indices: Iterable[int], first: Line[E], second: Line[E]) -> E:
    """`Σ first(j)·second(j)`. `second` is not read where `first` is zero."""
    total = field.zero
    for j in indices:
        factor = first(j)
        if not field.is_zero(factor):
            total = total + field.multiply(factor, second(j))
    return field.normal(total)


def adjugate_columns(field: BaseField[E], entry: Callable[[int, int], E], rows: Lines) -> Memo[int, Line[E]]:
    """The columns of the inverse of a lower unitriangular matrix, by forward substitution."""

    def column(b: int) -> Line[E]:
        found: dict[int, E] = {}  # filled in order; a second thread can only write the same values again

        def term(a: int) -> E:
            done = len(found)
            count = a + 1 - b - done
            row_length = count if rows.band.low is None else 1
            check_steps(count * row_length, "This entry of the adjugate")
            for i in range(b + done, a + 1):
                if not field.equal(entry(i, i), field.one):
                    raise InputError(
                        f"Only a unitriangular matrix has an adjugate, but the entry [{brief(i)}, {brief(i)}] "
                        f"is {brief(entry(i, i))}. Scale the rows so that the diagonal is 1."
                    )
                span = rows.at(i).meet(Span(b, i - 1))
                value = -inner_sum(field, span.indices(), partial(entry, i), found.__getitem__)
                check_bits(field.bits(value))
                found[i] = field.one if i == b else value
            return found[a] if a >= b else field.zero

        return term

    return Memo(column, lambda _: 2**14)
