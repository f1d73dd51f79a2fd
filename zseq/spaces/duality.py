"""Recurrences whose solutions repeat up to a factor, and their duals.

If a shift by `n` multiplies every solution by `λ`, it keeps the kernel, and so the reduced form, which is unique: that
form has a period that divides `n`. The columns of its adjugate then repeat up to `λ` as well, so subtracting `λ` times
the column `n` further on leaves a banded matrix, the dual.
"""

from __future__ import annotations

from contextlib import suppress
from typing import Generic, NamedTuple

from zseq.errors import InputError, NotARecurrenceError, UndecidableError, brief, integer, require
from zseq.fields.protocols import E, T
from zseq.lazy.infinite import field_of
from zseq.lazy.piecewise import Piecewise
from zseq.limits import check_steps
from zseq.recurrence.pieces import Periodic
from zseq.recurrence.recurrence import Recurrence, recurrence_of_rows, structure_of
from zseq.recurrence.rows import read_matrix_row


class PeriodicForm(NamedTuple, Generic[E]):
    reduced: Recurrence[E]
    period: int


def periodic_form(C: Recurrence[T], n: int | None = None) -> PeriodicForm[T] | None:
    """The reduced form and its least period, if it has one. With `n`, only if that period divides it."""
    require(C, Recurrence, "C", "a Recurrence")
    if n is not None and n < 1:
        raise InputError(f"The period must be at least 1, not {brief(n)}.")
    left = structure_of(C.reduced()).rows.pieces[0]
    if isinstance(left, Periodic):
        reduced = recurrence_of_rows(Piecewise([left]))
        with suppress(UndecidableError):  # its remedy, rows=, is not one that these callers have
            fits = (n is None or n % left.period == 0) and reduced.is_equivalent(C)
            return PeriodicForm(reduced, left.period) if fits else None
    raise UndecidableError(
        "Whether the solutions of a rule are quasiperiodic depends on infinitely many rows. "
        "Build the recurrence with Recurrence.periodic."
    )


def quasiperiod(C: Recurrence[T], n: int) -> T | None:
    """The `λ` with `x[i+n] = λ·x[i]` for all solutions, or None. If zero is the only solution, it is 1.

    >>> print(quasiperiod(Recurrence.constant([1, -1]), 3), quasiperiod(Recurrence.constant([1, 1]), 3))
    -1 None
    """
    n = integer(n, "The period")
    form = periodic_form(C, n)
    return None if form is None else _multiplier(form.reduced, n)


def _multiplier(reduced: Recurrence[T], n: int) -> T | None:
    """The shifted solutions are solutions too, so it is enough to compare them on a history."""
    field = field_of(reduced)
    history = sorted(reduced.history(0))
    factor: T | None = None
    for a in history:
        x = reduced.solve({i: field.one if i == a else field.zero for i in history})
        factor = x[a + n] if factor is None else factor
        if not all(field.equal(x[i + n], factor * x[i]) for i in history):
            return None
    return reduced.field.one if factor is None else factor


def dual(C: Recurrence[T], n: int) -> Recurrence[T]:
    """`C†[a, b] = Adj[a, b] - λ·Adj[a, b+n]`, for the reduced form of a recurrence with quasiperiod `n`.

    The dimensions of `C` and `C†` add up to `n`.

    >>> dual(Recurrence.constant([1, -1]), 3)
    <Recurrence over QQ; x[n] = -x[n-1]>
    """
    n = integer(n, "The period")
    form = periodic_form(C, n)
    factor = None if form is None else _multiplier(form.reduced, n)
    if factor is None or form is None:
        raise NotARecurrenceError(
            f"There is no dual: the solutions do not all satisfy x[i+{brief(n)}] = λ·x[i] for one λ. "
            "Find an n that works with least_quasiperiod(C), or test one with quasiperiod(C, n)."
        )
    (reduced, period), field = form, field_of(C)
    check_steps(n * period, "This dual")
    # By periodicity, the diagonals of Adj are read off its first `period` columns.
    columns = [reduced.adjugate()[b : b + n + 1, b] for b in range(period)]
    rows = []
    for a in range(period):
        entries = {a - lag: columns[(a - lag) % period][lag] for lag in range(1, n + 1)}
        entries[a - n] = entries[a - n] - factor
        rows.append(dict(read_matrix_row(field, entries, a)))
    return Recurrence.periodic(rows, field=C.field)
