"""Far terms of any sequence, by its law.

Each stretch of the law becomes two legs of a `Walk`. Its first `order` terms come from the sequence's own plain steps,
and they determine the rest, over which the rule jumps. A short or lawless stretch is all plain steps. So a singular row
is never stepped by a rule, and the walk gives the terms that plain steps would.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from itertools import count
from typing import Generic, NamedTuple

from flint import fmpz_poly

from zseq.errors import UndefinedTermError, UnderdeterminedError, ZseqError
from zseq.fast import thresholds
from zseq.fast.periodic import PeriodicSteps
from zseq.fast.steps import Steps, V, Window
from zseq.fast.varying import Coefficient, VaryingRow, VaryingSteps
from zseq.fast.worth import power_cost, repays, splitting_cost
from zseq.fields.base import BaseField
from zseq.fields.protocols import E
from zseq.lazy.laws.law import Constant, Law, Lawless, is_reversible
from zseq.lazy.memory.walk import Walk
from zseq.lazy.piecewise import Piecewise
from zseq.lazy.support import Span
from zseq.limits import current, limits
from zseq.operators.shift import ShiftOperator

#: A law may take this many of `max_steps` for each term that it would pass over.
_STEPS_PER_TERM = 1000


def is_far(distance: int) -> bool:
    """Whether it is worth asking for a law, to pass over so many terms."""
    return distance > 4 * thresholds.JUMP


class Budgeted(Generic[V]):
    """Something that is made from a law, once a distance is asked for whose walk would cost as much as the law."""

    def __init__(self, make: Callable[[], V]) -> None:
        self._make = make
        self._made: V | None = None
        #: The law was too costly for about this distance.
        self._refused = 0

    def for_distance(self, distance: int) -> V | None:
        if not is_far(distance):
            return None
        most = current().max_steps
        if self._made is None and distance > min(2 * self._refused, most):
            try:
                with limits(max_steps=min(most, _STEPS_PER_TERM * distance)):
                    self._made = self._make()
            except ZseqError:  # plain steps will meet the fault themselves, if it lies on their way
                self._refused = min(distance, most // _STEPS_PER_TERM)
        return self._made


class _Route(NamedTuple, Generic[E]):
    walk: Walk[E]
    #: By the first position of a leg, what a jump there costs in plain steps.
    costs: dict[int, int]


class TermSteps(Steps[E]):
    """The plain steps of a sequence whose terms need no earlier ones."""

    def __init__(self, term: Callable[[int], E]) -> None:
        self._term = term

    def stream(self, n: int, window: Window[E]) -> Iterator[E]:
        return map(self._term, count(n))


def _coefficient(polynomial: fmpz_poly) -> Coefficient[int]:
    return Coefficient(lambda n: int(polynomial(n)), max(polynomial.degree(), 0))


def _singular(n: int) -> Exception:
    return AssertionError(f"row {n} is singular, and yet within a stretch")


def steps_of(field: BaseField[E], rule: Constant[E] | ShiftOperator) -> Steps[E]:
    if isinstance(rule, Constant):
        row = tuple((lag, c) for lag, c in enumerate(rule.recurrence, 1) if not field.is_zero(c))
        return PeriodicSteps(field, [row], None)
    lead, *others = rule.coefficients
    entries = {lag: _coefficient(-c) for lag, c in enumerate(others, 1) if c}
    varying: VaryingRow[E] = VaryingRow(_coefficient(lead), tuple(entries), tuple(entries.values()))
    return VaryingSteps(field, [varying], _singular)


class Shortcut(Generic[E]):
    """The walk along a law from position `start` on. Position `n` is the index `direction·n`.

    `plain` makes the same terms without the law, and `before` gives it those left of `start`. Nothing is worked out
    until a far position is asked for. With `cheap_steps`, a plain step costs the same few operations at every index,
    so that a long rule is worth jumping by only much further out.
    """

    def __init__(
        self,
        field: BaseField[E],
        law: Callable[[], Law[E]],
        plain: Steps[E],
        before: Callable[[int], E],
        start: int,
        direction: int = 1,
        *,
        cheap_steps: bool = False,
    ) -> None:
        self._field, self._plain, self._start, self._direction = field, plain, start, direction
        self._walk_on = partial(Walk, start, before=before, bits=field.bits)
        self._cheap_steps = cheap_steps
        self._route = Budgeted(lambda: self._route_by(law()))

    def to(self, n: int) -> Walk[E] | None:
        """The walk, if it would jump on its way to position `n`."""
        if route := self._route.for_distance(n - self._start):
            for low, stop, leg in route.walk.legs.segments(self._start, n):
                assert low is not None and stop is not None
                if leg.jumps(stop - low) and repays(n - self._start, route.costs.get(low, 0)):
                    return route.walk
        return None

    def _cost(self, rule: Constant[E] | ShiftOperator) -> int:
        if not self._cheap_steps:
            return 0
        if isinstance(rule, Constant):
            return power_cost(self._field, rule.order)
        return splitting_cost(rule.order, rule.degree)

    def _route_by(self, law: Law[E]) -> _Route[E]:
        if self._direction > 0:
            stretches = list(law.stretches(Span(self._start)))
        else:
            stretches = list(law.stretches(Span(None, -self._start)))[::-1]
        legs: list[tuple[int | None, Steps[E]]] = [(None, self._plain)]
        costs: dict[int, int] = {}
        for stretch in stretches:
            if isinstance(stretch.rule, Lawless):
                continue
            if self._direction < 0 and not is_reversible(self._field, stretch.rule):
                continue
            steps, span = steps_of(self._field, stretch.rule), stretch.span
            if self._direction < 0:
                steps, span = steps.mirror(), span.negated()
            assert span.low is not None
            first = span.low + steps.width
            costs[first] = self._cost(stretch.rule)
            if span.high is None:
                legs.append((first, steps))
            elif steps.jumps(span.high - first):
                legs += [(first, steps), (span.high + 1, self._plain)]
        return _Route(self._walk_on(Piecewise.of(legs)), costs)


def jumping(
    field: BaseField[E], term: Callable[[int], E], law: Callable[[], Law[E]], origin: int, *, cheap_steps: bool = False
) -> Callable[[int], E]:
    """The same terms, but those far from `origin` by their law, where that jumps."""

    def mirrored(position: int) -> E:
        return term(-position)

    right = Shortcut(field, law, TermSteps(term), term, origin, cheap_steps=cheap_steps)
    left = Shortcut(field, law, TermSteps(mirrored), mirrored, -origin, -1, cheap_steps=cheap_steps)

    def jumped(n: int) -> E:
        side, position = (right, n) if n >= origin else (left, -n)
        if walk := side.to(position):
            with suppress(UndefinedTermError, UnderdeterminedError):  # of a term on the way, which may not matter
                return walk.term(position)
        return term(n)

    return jumped
