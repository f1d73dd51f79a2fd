"""Functions on ℤ that are periodic in pieces, compared by their values however they were cut.

The value at `n` of a piece with the table `t` is `t[n % len(t)]`. Two tables that agree on as many consecutive indices
as they have entries together agree everywhere, by the theorem of Fine and Wilf. So no cost depends on where cuts lie.
"""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterator, Sequence
from itertools import islice
from typing import TypeVar

from zseq.lazy.piecewise import Piecewise

V = TypeVar("V")
Tables = Piecewise[Sequence[V]]
Same = Callable[[V, V], bool]

#: A fingerprint holds so many of the places where a function leaves the period of its far left.
_MARKS = 16


def witnesses(start: int | None, stop: int | None, count: int) -> range:
    """`count` consecutive indices of `[start, stop)`, or all of a shorter interval."""
    if start is None:
        return range((stop or 0) - count, stop or 0)
    return range(start, start + count if stop is None else min(stop, start + count))


def least_period(table: Sequence[V], same: Same[V] = operator.eq) -> int:
    """The least period of a table that is repeated for ever."""
    size = len(table)
    divisors = (p for p in range(1, size + 1) if size % p == 0)
    return next(p for p in divisors if all(same(table[i], table[i - p]) for i in range(p, size)))


def differences(first: Tables[V], second: Tables[V], same: Same[V] = operator.eq) -> Iterator[int]:
    """Every index at which two functions differ, ascending. If they do so far to the left, just one of those."""
    for start, stop, (ours, theirs) in first.zip(second).segments():
        while ours is not theirs:
            indices = witnesses(start, stop, len(ours) + len(theirs))
            found = next((n for n in indices if not same(ours[n % len(ours)], theirs[n % len(theirs)])), None)
            if found is None:
                break
            yield found
            if start is None:
                return
            start = found + 1


def agree(first: Tables[V], second: Tables[V], same: Same[V] = operator.eq) -> bool:
    """Whether two functions have the same value at every index."""
    return next(differences(first, second, same), None) is None


def period_of(tables: Tables[V], same: Same[V] = operator.eq) -> int | None:
    """The least period on all of ℤ, if there is one."""
    left = tables.pieces[0]
    return least_period(left, same) if agree(tables, Piecewise([left]), same) else None


def fingerprint(tables: Tables[V]) -> int:
    """A hash that depends only on the values, which must be hashable."""
    left = tables.pieces[0][: least_period(tables.pieces[0])]
    marks = islice(differences(tables, Piecewise([left])), _MARKS)
    return hash((tuple(left), *((n, tables.at(n)[n % len(tables.at(n))]) for n in marks)))
