"""The finite sums behind products and adjugates."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import partial
from typing import Any

from zseq.errors import InputError, brief
from zseq.fields.base import BaseField
from zseq.lazy.memory.memo import Memo
from zseq.lazy.support import Lines, Span
from zseq.limits import check_bits, check_steps

Line = Callable[[int], Any]


def inner_sum(field: BaseField, indices: Iterable[int], first: Line, second: Line) -> Any:
    """`Σ first(j)·second(j)`. `second` is not read where `first` is zero."""
    total = field.zero
    for j in indices:
        factor = first(j)
        if not field.is_zero(factor):
            total = total + field.multiply(factor, second(j))
    return field.normal(total)


def adjugate_columns(field: BaseField, entry: Callable[[int, int], Any], rows: Lines) -> Memo[int, Line]:
    """The columns of the inverse of a lower unitriangular matrix, by forward substitution."""

    def column(b: int) -> Line:
        found: dict[int, Any] = {}  # filled in order; a second thread can only write the same values again

        def term(a: int) -> Any:
            done = len(found)
            count = a + 1 - b - done
            check_steps(count * (count if rows.band.low is None else 1), "This entry of the adjugate")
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
