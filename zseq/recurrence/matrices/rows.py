"""Rows of Adj, Sol and Spl, by the transposed recurrence.

Entry `[a, b]` is a coefficient in the expression of `x[a]` by earlier or later terms. So a row is one linear form that
starts as `x[a]`. Each step substitutes one row of the recurrence in it, and shows one entry. The forms are the terms of
a walk, and share its checkpoints.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from itertools import count
from typing import Generic

from zseq.fast.steps import Row, Steps, Window, length
from zseq.fields.base import BaseField
from zseq.fields.linalg import Sparse, add_multiple
from zseq.fields.protocols import E
from zseq.juggling.throws import broken_promise
from zseq.lazy.memory.cached import cached
from zseq.lazy.memory.walk import Walk
from zseq.lazy.piecewise import Piecewise
from zseq.limits import check_bits, check_steps, check_total_bits
from zseq.recurrence.pieces import Rows, lookup
from zseq.recurrence.reduction import Reduction
from zseq.recurrence.rows import RowAt

#: The entries of one row, by column.
Entries = Callable[[int], E]


class _Substitutions(Steps[Sparse[E]]):
    """Forms, each made by `step(form, n)` from a copy of the one before."""

    width = 1

    def __init__(self, step: Callable[[Sparse[E], int], object]) -> None:
        self._step = step

    def stream(self, n: int, window: Window[Sparse[E]]) -> Iterator[Sparse[E]]:
        (form,) = window
        for position in count(n):
            form = dict(form)
            self._step(form, position)
            yield form


def _forms(
    field: BaseField[E], a: int, start: int, step: Callable[[Sparse[E], int], object]
) -> Callable[[int], Sparse[E]]:
    """The forms by position. Before `start`, the form is `x[a]`."""
    first = {a: field.one}

    def bits(form: Sparse[E]) -> int:
        return len(form) * (64 + field.bits(next(reversed(form.values()), field.zero)))

    walk: Walk[Sparse[E]] = Walk(start, Piecewise([_Substitutions(step)]), lambda _: first, bits)
    return lambda n: walk.term(n) if n >= start else first


def _leftward(field: BaseField[E], row_at: RowAt[E], a: int) -> Callable[[int], Sparse[E]]:
    """`b ↦ x[a]` in the terms up to `b`, for `b ≤ a`."""

    def step(form: Sparse[E], n: int) -> None:
        c = 1 - n
        row = row_at(c)
        if c in form:
            add_multiple(field, form, ((c - lag, entry) for lag, entry in row), form.pop(c))

    forms = _forms(field, a, 1 - a, step)
    return lambda b: forms(-b)


def _solve_for_pivot(field: BaseField[E], form: Sparse[E], c: int, row: Row[E]) -> E:
    """Rid the form of the pivot of row `c`, and return the weight that the row's right-hand side gets."""
    weight = form.pop(c - length(row), None)
    if weight is None or not row:
        return field.zero if weight is None else weight
    weight = field.quotient(-weight, row[-1][1])
    add_multiple(field, form, [(c, -field.one), *((c - lag, entry) for lag, entry in row[:-1])], weight)
    return weight


def _on_histories(reduction: Reduction[E], a: int) -> Callable[[int], Sparse[E]]:
    """`b ↦ x[a]` in the terms on `T_b`. A reduced row involves only the history before it, so the form stays there."""
    field, row_at = reduction.rows.pieces[0].field, lookup(reduction.reduced)
    left = _leftward(field, row_at, a)
    right = _forms(field, a, a, lambda form, c: _solve_for_pivot(field, form, c, row_at(c)))
    if not row_at(a):  # every solution is zero at a
        return lambda b: {}
    return lambda b: left(b) if b < a else right(b)


def adjugate_row(rows: Rows[E], a: int) -> Entries[E]:
    field = rows.pieces[0].field
    forms = _leftward(field, lookup(rows), a)
    return lambda b: forms(b).get(b, field.zero) if b <= a else field.zero


def solution_row(reduction: Reduction[E], a: int) -> Entries[E]:
    zero, forms = reduction.rows.pieces[0].field.zero, _on_histories(reduction, a)
    return lambda b: forms(b).get(b, zero)


class SplittingRow(Generic[E]):
    """`x[a]` in the right-hand side, for the solution that is zero on `T_{-1}`.

    Take any solution `p` that is zero on `T_base`, where `base` lies left of all splices. Then `x[a]` is `p[a]`, less
    the form that gives a homogeneous solution at `a` from `T_{-1}`, applied to `p`. The row is finite, and made whole.
    """

    def __init__(self, reduction: Reduction[E], a: int) -> None:
        self._reduction, self._a, self._field = reduction, a, reduction.rows.pieces[0].field
        self._base = splitting_base(reduction)

    def __call__(self, b: int) -> E:
        return self._entries.get(b, self._field.zero)

    @cached
    def _entries(self) -> Sparse[E]:
        reduction, field = self._reduction, self._field
        form = {self._a: field.one}
        if self._base < -1:
            add_multiple(field, form, _on_histories(reduction, self._a)(-1).items(), -field.one)
        entries: Sparse[E] = {}
        total = 0
        for c, weight in self._weights(form):
            check_bits(field.bits(weight))
            check_total_bits(total := total + 512 + field.bits(weight), "This row")
            spread = reduction.multipliers(c) if c <= self._base and not reduction.untouched else ()
            add_multiple(field, entries, [(c, field.one), *((c - lag, -entry) for lag, entry in spread)], weight)
        return entries

    def _weights(self, form: Sparse[E]) -> Iterator[tuple[int, E]]:
        """The multiples of the rows that use up the form: the original ones right of the base, then the left ones."""
        field, base = self._field, self._base
        original, left = lookup(self._reduction.rows), lookup(self._reduction.left)
        top = max(form, default=base)
        check_steps(top - base, "This row")
        for c in range(top, base, -1):
            row = original(c)
            if c in form:
                yield c, form[c]
                add_multiple(field, form, ((c - lag, entry) for lag, entry in row), form.pop(c))
        low = min(form, default=base + 1)
        check_steps(base - low, "This row")
        landing: dict[int, int] = {}
        for c in range(base, low - 1, -1):
            if landing.setdefault(pivot := c - length(left(c)), c) != c:
                raise broken_promise(landing[pivot], c, pivot)
        for pivot in range(low, base + 1):
            if pivot in form and pivot in landing:
                yield landing[pivot], _solve_for_pivot(field, form, landing[pivot], left(landing[pivot]))


def splitting_base(reduction: Reduction[E]) -> int:
    """Where a column of Spl starts to grow."""
    return -1 if reduction.stop is None else min(-1, reduction.stop - 1)
