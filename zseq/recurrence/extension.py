"""The one extension: a solution on ℤ from its values on a throwing history.

Restriction to `T_b` is an isomorphism on the solutions. So two walks leave `b`, one each way, and each term comes
from one row or one given value. Source: Muller, "Linear recurrences indexed by ℤ".
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator, Mapping
from itertools import count
from typing import Generic, Protocol, TypeVar

from zseq.errors import IrreversibleError
from zseq.fields.base import BaseField
from zseq.fields.protocols import E, Element
from zseq.lazy.laws.shortcut import Budgeted
from zseq.lazy.memory.cached import cached
from zseq.lazy.memory.walk import Walk, two_sided
from zseq.recurrence.backward import backward_walk
from zseq.recurrence.forward import Term, forward_walk
from zseq.recurrence.pieces import Periodic, lookup, widest_bounded, width_of
from zseq.recurrence.reduction import Reduction, non_unit_pivot
from zseq.recurrence.right_side import HOMOGENEOUS, Forcings, RightSide, carried

E_co = TypeVar("E_co", bound=Element, covariant=True)


class Terms(Protocol[E_co]):
    """A sequence as the library computes it, beneath the memo of a `ZVector`."""

    def term(self, n: int) -> E_co: ...
    def open(self, n: int, step: int) -> Iterator[E_co]: ...


class Extension(Generic[E]):
    """The solution that has the `known` values, and `other(a)` at the rest of `T_b`.

    It steps right through the original rows, which are cheap, and left through equivalent rows with an
    injective shape. With a right-hand side, `b` must lie left of `reduction.stop`.
    """

    def __init__(
        self,
        reduction: Reduction[E],
        b: int,
        known: Mapping[int, E],
        other: Term[E] | None = None,
        forcings: Forcings[E] = HOMOGENEOUS,
    ) -> None:
        self._reduction, self._b, self._known, self._forcings = reduction, b, known, forcings
        self._field = reduction.rows.pieces[0].field
        self._other = other or (lambda a: self._field.zero)

    @cached
    def _left(self) -> Walk[E]:
        reduction, known, forcings = self._reduction, self._known, self._forcings
        rows = reduction.rows_up_to(self._b)
        if not reduction.untouched and any(forcings.pieces):
            forcings = carried(self._field, reduction, forcings)
        return backward_walk(rows, forcings, self._b, lambda a: known[a] if a in known else self._other(a))

    @cached
    def _right(self) -> Walk[E]:
        return forward_walk(self._reduction.rows, self._forcings, self._b + 1, self._before, self._filler)

    def _before(self, a: int) -> E:
        return self._known[a] if a in self._known else self._left.term(-a)

    def _filler(self, a: int) -> E:
        """A term of the first window. One that no later row reads need not exist."""
        try:
            return self._before(a)
        except IrreversibleError:
            rows = self._reduction.rows
            later, row = range(self._b + 1, a + widest_bounded(rows) + 1), lookup(rows)
            if width_of(rows) is None or any(c - lag == a for c in later for lag, _ in row(c)):
                raise
            return self._field.zero

    def _check_reversible(self, n: int) -> None:
        """A non-unit that recurs on the left ends the walk within a period, however far `n` is."""
        rows = self._reduction.left
        first = rows.pieces[0]
        if isinstance(first, Periodic) and non_unit_pivot(first) is not None:
            edge = min([self._b, *self._reduction.rows.cuts[:1]])
            self._left.term(-max(n, edge - first.period - first.width - 1))

    def term(self, n: int) -> E:
        if n in self._known:
            return self._known[n]
        if n <= self._b and not self._field.is_field:
            self._check_reversible(n)
        return self._right.term(n) if n > self._b else self._left.term(-n)

    def open(self, n: int, step: int) -> Iterator[E]:
        return two_sided(lambda: self._left, lambda: self._right, self._b + 1, n, step)


class OneSided(Generic[E]):
    """A walk to the right, and `before(n)` for each term left of its start."""

    def __init__(self, walk: Walk[E], before: Term[E]) -> None:
        self._walk, self._before = walk, before

    def term(self, n: int) -> E:
        return self._walk.term(n) if n >= self._walk.start else self._before(n)

    def open(self, n: int, step: int) -> Iterator[E]:
        start = self._walk.start
        if step > 0:
            yield from map(self._before, range(n, start))
            yield from self._walk.ascending(max(n, start))
        else:
            yield from self._walk.descending(n)
            yield from map(self._before, count(min(n, start - 1), -1))


class _NearAndFar(Generic[E]):
    """One solution made twice. Only the one for far terms jumps over the right-hand side, and so needs its law."""

    def __init__(self, near: Terms[E], far: Callable[[], Terms[E]], center: int) -> None:
        self._near, self._far, self._center = near, Budgeted(far), center

    def _for(self, n: int) -> Terms[E]:
        return self._far.for_distance(abs(n - self._center)) or self._near

    def term(self, n: int) -> E:
        return self._for(n).term(n)

    def open(self, n: int, step: int) -> Iterator[E]:
        return self._for(n).open(n, step)


def forced(rhs: RightSide[E], center: int, make: Callable[[Forcings[E]], Terms[E]]) -> Terms[E]:
    """The terms that `make` grows from `center`, with this right-hand side."""
    near, by_law = make(rhs.forcings), rhs.by_law
    return _NearAndFar(near, lambda: make(by_law()), center) if by_law else near


def extension(reduction: Reduction[E], b: int, known: Mapping[int, E], other: Term[E], rhs: RightSide[E]) -> Terms[E]:
    return forced(rhs, b, lambda forcings: Extension(reduction, b, known, other, forcings))


class Family(Generic[E]):
    """`particular + span(directions)`, whose terms are those on which all its members agree.

    The directions are named by the free indices. More may join while `particular` is being read.
    """

    def __init__(
        self,
        field: BaseField[E],
        particular: Terms[E],
        directions: Mapping[int, Terms[E]],
        refuse: Callable[[int, Collection[int]], Exception],
    ) -> None:
        self._field, self._particular, self._directions, self._refuse = field, particular, directions, refuse

    def _check(self, n: int) -> None:
        free = [name for name in tuple(self._directions) if not self._field.is_zero(self._directions[name].term(n))]
        if free:
            raise self._refuse(n, free)

    def term(self, n: int) -> E:
        value = self._particular.term(n)
        self._check(n)
        return value

    def open(self, n: int, step: int) -> Iterator[E]:
        directions = self._directions
        for value in self._particular.open(n, step):
            if directions:
                self._check(n)
            yield value
            n += step
