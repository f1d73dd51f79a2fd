"""Each sequence of a system with constant or periodic coefficients, by a recurrence of its own.

One period acts on the state, a window together with the state of the right-hand side, by a fixed matrix. The first
linear relation among the states a period apart (Krylov) therefore holds for ever, and each sequence obeys it. Without
its zero roots it also runs backward, and gives the only solution on ℤ of these rows that ends as this one does.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import islice
from typing import Generic, NamedTuple

from zseq.equations.fixed_lags.row_table import Regime
from zseq.equations.systems.naming import still_read
from zseq.fields.base import BaseField
from zseq.fields.congruences import orbit_relation
from zseq.fields.linalg import first_relation
from zseq.fields.polynomials import recurrence_of
from zseq.fields.protocols import E
from zseq.lazy.laws.law import Constant
from zseq.lazy.laws.shortcut import steps_of
from zseq.lazy.memory.cached import cached
from zseq.lazy.memory.walk import Walk, two_sided
from zseq.lazy.piecewise import Piecewise
from zseq.limits import check_steps
from zseq.recurrence.extension import Terms


class Continued(Generic[E]):
    """The sequence on ℤ that obeys a rule, and has these terms from index `first` on."""

    def __init__(self, field: BaseField[E], rule: Constant[E], first: int, terms: Sequence[E]) -> None:
        self._field, self._rule, self.first, self._terms = field, rule, first, terms

    @cached
    def _left(self) -> Walk[E]:
        steps = Piecewise([steps_of(self._field, self._rule).mirror()])
        return Walk(1 - self.first, steps, lambda m: self._terms[-m - self.first], self._field.bits)

    @cached
    def _right(self) -> Walk[E]:
        steps = Piecewise([steps_of(self._field, self._rule)])
        return Walk(self.first + len(self._terms), steps, lambda n: self._terms[n - self.first], self._field.bits)

    def term(self, n: int) -> E:
        if n < self.first:
            return self._left.term(-n)
        return self._terms[n - self.first] if n - self.first < len(self._terms) else self._right.term(n)

    def open(self, n: int, step: int) -> Iterator[E]:
        while 0 <= n - self.first < len(self._terms):
            yield self._terms[n - self.first]
            n += step
        if (n < self.first) == (step < 0):
            yield from two_sided(lambda: self._left, lambda: self._right, self.first, n, step)
            return
        edge = self.first if step > 0 else self.first + len(self._terms) - 1
        yield from self._left.descending(-n) if step > 0 else self._right.descending(n)
        yield from self.open(edge, step) if self._terms else iter(lambda: self._field.zero, None)


class Orbit(NamedTuple, Generic[E]):
    """A rule, in steps of one level, and the terms from a position on that begin to obey it."""

    rule: Constant[E]
    first: int
    terms: list[E]


def orbit_of(regime: Regime[E], terms: Terms[E], first: int, size: int) -> Orbit[E] | None:
    """For terms that obey the rows of a regime from position `first + width` on, in levels of this size."""
    field, period = regime.field, regime.period
    if not (regime.forward and regime.steady and field.ring_polynomial):
        return None
    forcing = regime.forcing
    if (forcing and not forcing.state) or any(rows.one_sided for rows in regime.classes):
        return None
    width = max(regime.width, 1)
    # Only the terms that a later row reads are free, and they bound the order of the relation.
    read = [i - first - width for i in still_read(regime, first + width)]
    count = len(read) + (forcing.order if forcing else 0) + 1
    check_steps(count**3 + 10 * count * period, "The law of this system")
    known = list(islice(terms.open(first, 1), width + (count + 1) * period))
    states = []
    for start in range(width, width + count * period, period):
        extras = forcing.state(first + start) if forcing and forcing.state else ()
        states.append([*(known[start + i] for i in read), *extras, field.zero])
    relation = first_relation(field, states) if field.is_field else orbit_relation(field, states)
    if not (field.is_field or field.is_unit(relation[0])):
        return None
    zeros = next(i for i, c in enumerate(relation) if not field.is_zero(c))
    spread = [field.zero] * ((len(relation) - zeros - 1) * (period // size) + 1)
    spread[:: period // size] = relation[zeros:]
    skipped = width + zeros * period
    return Orbit(Constant(tuple(field.normal(c) for c in recurrence_of(spread))), first + skipped, known[skipped:])
