"""The right-hand side of `Cx = rhs`, in pieces that are zero, can be jumped over, or must be walked."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from contextlib import suppress
from itertools import islice
from typing import Any, Generic, NamedTuple

from zseq.errors import InputError, brief, user_function
from zseq.fast.periodic import PeriodicSteps
from zseq.fast.steps import Forcing
from zseq.fields.base import BaseField, require_within
from zseq.fields.protocols import E
from zseq.lazy.arguments import indexed_values
from zseq.lazy.infinite import field_of
from zseq.lazy.laws.law import Constant, Law, Lawless, Stretch
from zseq.lazy.memory.cached import cached
from zseq.lazy.piecewise import Piecewise, runs
from zseq.lazy.support import Span
from zseq.lazy.vector import ZVector, core_of
from zseq.operators.constant import has_one_lag
from zseq.operators.shift import ShiftOperator
from zseq.recurrence.reduction import Reduction
from zseq.recurrence.rows import quotient_row

Forcings = Piecewise[Forcing[E] | None]
#: It holds no element, so it serves every field.
HOMOGENEOUS: Forcings[Any] = Piecewise([None])
#: A sum of so many products costs no more than a term of a run.
_SHORT_SUM = 4


class RightSide(NamedTuple, Generic[E]):
    forcings: Forcings[E] = HOMOGENEOUS
    #: The argument, in a form that is safe to keep.
    given: object = None
    #: None stands for the law of zero.
    law: Callable[[], Law[E] | None] = lambda: None
    #: The same forcings, cut as the law says so that they can be jumped over. It works the law out.
    by_law: Callable[[], Forcings[E]] | None = None

    @property
    def is_zero(self) -> bool:
        return not any(self.forcings.pieces)


def with_values(forcings: Forcings[E], values: Mapping[int, E]) -> Forcings[E]:
    return forcings.overlay((run.start, run.stop, Forcing(values.__getitem__)) for run in runs(values))


def read_right_side(field: BaseField[E], rhs: object) -> RightSide[E]:
    if rhs is None:
        return RightSide()
    if isinstance(rhs, ZVector):
        require_within(field, field_of(rhs))
        return _from_vector(rhs)
    if isinstance(rhs, Mapping):
        values = {n: value for n, value in indexed_values(field, rhs, "rhs").items() if not field.is_zero(value)}
        return RightSide(with_values(HOMOGENEOUS, values), values, lambda: _zero_between(values))
    if isinstance(rhs, list | tuple):
        raise InputError(f"rhs={brief(rhs)} has no indices. Give a mapping, a function, a ZVector or a constant.")
    element_type: type = type(field.zero)  # elements and SymPy's symbols may be callable too
    if callable(rhs) and type(rhs) is not element_type and not hasattr(rhs, "is_Symbol"):
        call = user_function(rhs, "rhs", "a function")
        return RightSide(Piecewise([Forcing(lambda n: field(call(n)))]), rhs, lambda: Law([]))
    constant = field(rhs)
    if field.is_zero(constant):
        return RightSide()
    forcing = Forcing(lambda n: constant, state=lambda n: (field.one,), order=1)
    return RightSide(
        Piecewise([forcing]),
        constant,
        lambda: Law.everywhere(Constant((field.one,))),
    )


def _zero_between(values: Mapping[int, E]) -> Law[E]:
    given = runs(values)
    gaps = map(Span, [None, *(run.stop for run in given)], [*(run.start - 1 for run in given), None])
    return Law(Stretch(gap, Constant(())) for gap in gaps)


def _from_vector(x: ZVector[E]) -> RightSide[E]:
    core = core_of(x)
    if core.entries is not None:
        return RightSide(with_values(HOMOGENEOUS, core.entries), x, core.law)
    plain = Forcing(core.term.peek)

    def forcing(rule: Constant[E] | ShiftOperator | Lawless) -> Forcing[E] | None:
        if not isinstance(rule, Constant):
            return plain
        field, order = core.field, rule.order
        if not order:
            return None
        if has_one_lag(field, rule.recurrence) and field.equal(rule.recurrence[-1], field.one):
            return Forcing(plain.at, lambda n: (field.one,), period=order, order=1)
        return Forcing(plain.at, lambda n: core.read(range(n, n + order)), order=order, recurrence=rule.recurrence)

    def by_law() -> Forcings[E]:
        return _on(core.support, Piecewise.of((span.low, forcing(rule)) for span, rule in core.law().stretches()))

    return RightSide(_on(core.support, Piecewise([plain])), x, core.law, by_law)


def _on(support: Span, forcings: Forcings[E]) -> Forcings[E]:
    low, high = support
    if low is not None:
        forcings = HOMOGENEOUS.then(forcings, low)
    return forcings if high is None else forcings.then(HOMOGENEOUS, high + 1)


def value_at(field: BaseField[E], forcings: Forcings[E]) -> Callable[[int], E]:
    def at(n: int) -> E:
        forcing = forcings.at(n)
        return forcing.at(n) if forcing else field.zero

    return at


class _Carried(Generic[E]):
    """The right-hand side that goes with the reduced rows, where periodic rows collide.

    The original rows are `D @ reduced`, and `D` is no wider than they are. The new right-hand side `g` solves
    `D g = rhs`. The inverse of `D` has finite rows, but they can be several periods long. So a single term of `g` is
    one long sum, and a run of terms is found by substitution in `D`, from zeros so far to the left that no wanted row
    of the inverse reaches them. Sums are used until they have cost as much as a run would.
    """

    def __init__(self, field: BaseField[E], reduction: Reduction[E], forcings: Forcings[E]) -> None:
        self._field, self._reduction, self._original = field, reduction, value_at(field, forcings)
        self._reach = reduction.multiplier_reach
        #: The latest two runs, each with its first index.
        self._runs: tuple[tuple[int, list[E]], ...] = ()
        #: The products made for single terms since then.
        self._spent = 0

    @cached
    def _substitution(self) -> PeriodicSteps[E]:
        field, first, left = self._field, self._reduction.rows.pieces[0], self._reduction.left.pieces[0]
        rows = [quotient_row(field, n, first.row(n), left.row, injective=False) or () for n in range(first.period or 1)]
        return PeriodicSteps(field, rows, Forcing(self._original))

    def _run_to(self, n: int) -> None:
        steps, reach = self._substitution, self._reach
        terms = steps.stream(n - 2 * reach, [self._field.zero] * steps.width)
        # It reads terms that the wanted one may not need, so a fault is left for the sum to meet.
        with suppress(Exception):
            self._runs = ((n - reach, list(islice(terms, reach, 2 * reach + 1))), *self._runs[:1])

    def at(self, n: int) -> E:
        if self._spent > 2 * self._reach and not any(0 <= n - first < len(run) for first, run in self._runs):
            self._spent = 0
            self._run_to(n)
        for first, run in self._runs:
            if 0 <= n - first < len(run):
                return run[n - first]
        total, row = self._original(n), self._reduction.multipliers(n)
        for lag, c in row:
            total = total - self._original(n - lag) * c
        self._spent += max(len(row) - _SHORT_SUM, 0)
        return self._field.normal(total)


def carried(field: BaseField[E], reduction: Reduction[E], forcings: Forcings[E]) -> Forcings[E]:
    """The forcings for `reduction.left`."""
    at, reach = _Carried(field, reduction, forcings).at, reduction.multiplier_reach
    period = reduction.rows.pieces[0].period or 1
    segments: list[tuple[int | None, Forcing[E] | None]] = []
    for start, stop, forcing in forcings.segments():
        if start is not None:
            segments.append((start, Forcing(at)))
        if start is None or stop is None or start + reach < stop:
            inner = forcing and Forcing(at, forcing.state, math.lcm(forcing.period, period), forcing.order)
            segments.append((None if start is None else start + reach, inner))
    return Piecewise.of(segments)
