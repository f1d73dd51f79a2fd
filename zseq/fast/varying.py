"""Steps for rows of a fixed shape whose coefficients vary with n, as polynomials or otherwise.

A polynomial is tabulated by finite differences (Knuth, TAOCP 4.6.4), so that a step only adds to get its
coefficients. Rows are kept with their denominators cleared, and a step divides once, by the lead.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Iterator, Sequence
from itertools import count, cycle, repeat
from typing import TYPE_CHECKING, Generic, NamedTuple, TypeGuard

from zseq.fast import thresholds
from zseq.fast.differences import tabulate
from zseq.fast.steps import Steps, Window
from zseq.fields.base import BaseField
from zseq.fields.protocols import E
from zseq.fields.rationals import RATIONALS, are_rational
from zseq.limits import check_steps

if TYPE_CHECKING:
    from zseq.fast.rational.stepping import Cleared, RowValues
    from zseq.fast.residue_streams import Columns


class Coefficient(NamedTuple, Generic[E]):
    """A function of n into the field or, if it has a `degree`, a polynomial: a `Coefficient[int]`."""

    at: Callable[[int], E]
    degree: int | None = None
    #: For a function: along its residue class, it obeys a constant recurrence of at most this order.
    order: int | None = None
    #: For a function: a quicker way to `values`, which gives None where it does not apply.
    running: Callable[[int, int], Iterator[E] | None] | None = None
    #: For a function into a finite field: along its residue class, its differences beyond this order vanish.
    differences: int | None = None

    def values(self, start: int, step: int) -> Iterator[E]:
        """The values at `start, start + step, …`. A polynomial's are running sums of its differences."""
        if self.degree is None:
            return (self.running and self.running(start, step)) or map(self.at, count(start, step))
        return tabulate([self.at(start + i * step) for i in range(self.degree + 1)])

    def reflected(self, shift: int, *, negated: bool = False) -> Coefficient[E]:
        """`m ↦ ±self(shift - m)`."""
        at = self.at

        def running(start: int, step: int) -> Iterator[E] | None:
            values = self.running(shift - start, -step) if self.running else None
            return (-value for value in values) if values and negated else values

        return self._replace(at=(lambda m: -at(shift - m)) if negated else lambda m: at(shift - m), running=running)


ZERO = Coefficient(lambda n: 0, 0)
ONE = Coefficient(lambda n: 1, 0)

#: One coefficient of a row: a function into the field, or a polynomial with `int` values.
Part = Coefficient[E] | Coefficient[int]


def is_polynomial(part: Part[E]) -> TypeGuard[Coefficient[int]]:
    return part.degree is not None


class VaryingRow(NamedTuple, Generic[E]):
    """`lead(n)·x[n] = Σ entries[j](n)·x[n - lags[j]] + extra(n)`, wherever `guard(n)` is not zero."""

    lead: Part[E]
    lags: tuple[int, ...]
    entries: tuple[Part[E], ...]
    extra: Part[E] = ZERO
    guard: Part[E] = ONE

    @property
    def reach(self) -> int:
        return self.lags[-1] if self.lags else 0

    def parts(self) -> tuple[Part[E], ...]:
        return (self.guard, self.lead, self.extra, *self.entries)

    @property
    def is_polynomial(self) -> bool:
        return all(map(is_polynomial, self.parts()))

    def mirror(self) -> VaryingRow[E]:
        """The same equation, solved for its leftmost term and indexed by minus the index of that term."""
        reach = self.reach
        guard = self.guard.reflected(reach)
        if not reach:
            return VaryingRow(self.lead.reflected(0), (), (), self.extra.reflected(0), guard)
        lags = (*(reach - lag for lag in reversed(self.lags[:-1])), reach)
        inner = [entry.reflected(reach, negated=True) for entry in reversed(self.entries[:-1])]
        entries, extra = (*inner, self.lead.reflected(reach)), self.extra.reflected(reach, negated=True)
        return VaryingRow(self.entries[-1].reflected(reach), lags, entries, extra, guard)


class VaryingSteps(Steps[E]):
    """Row `n` is `rows[n % len(rows)]` at `n`. Where its lead or guard is not a unit, `stuck(n)` is raised.

    Over QQ, polynomial rows jump in integers. The caller keeps their singular rows out of the way.
    """

    def __init__(self, field: BaseField[E], rows: Sequence[VaryingRow[E]], stuck: Callable[[int], Exception]) -> None:
        self.field, self.rows, self.stuck = field, rows, stuck
        self.width = max(row.reach for row in rows)
        # In columns, each row pays for the lags of every class.
        lags = {lag for row in rows for lag in row.lags}
        self._in_columns = (
            field.finite
            and field.takes_ints
            and all(row._replace(extra=ZERO).is_polynomial for row in rows)
            and len(lags) * len(rows) <= thresholds.COLUMNS_PER_LAG * sum(len(row.lags) + 1 for row in rows)
        )
        self._splits = field is RATIONALS and all(row.is_polynomial for row in rows)
        #: Terms that depend only on distant ones have short denominators, with little in common.
        self._scattered = min(lags, default=0) > thresholds.SCATTERED * len(lags)
        #: Whether a stream over QQ keeps one denominator, to spare the gcds of a long sum of fractions.
        self._clears = max(len(row.lags) for row in rows) >= thresholds.FRACTION_FREE and all(
            is_polynomial(c) for row in rows for c in (row.lead, *row.entries)
        )

    def _values(self, c: Part[E], n: int) -> Iterator[E]:
        """Values that the field can compute with: over QQ, ints will do."""
        if c.degree == 0:
            return repeat(self.field(c.at(n)))
        values = c.values(n, len(self.rows))
        if c.degree is None or self.field is RATIONALS:
            return values  # type: ignore[return-value]  # converting each int would slow every step
        return map(self.field, values)

    def _rows_from(self, n: int) -> list[tuple[int, VaryingRow[E]]]:
        return [(m, self.rows[m % len(self.rows)]) for m in range(n, n + len(self.rows))]

    def _columns(self, n: int, row: VaryingRow[E]) -> Columns[E]:
        from zseq.fast.residue_streams import Column, Columns

        guard, lead, extra, *entries = (Column(self._values(c, n), c.degree) for c in row.parts())
        return Columns(guard, lead, extra, dict(zip(row.lags, entries, strict=True)))

    def _whole_values(self, n: int) -> Iterator[RowValues]:
        """The rows from `n` on, over QQ. Only their extras may be other than polynomials."""
        classes = []
        for m, row in self._rows_from(n):
            lead, *entries = (c.values(m, len(self.rows)) for c in (row.lead, *row.entries) if is_polynomial(c))
            extra = row.extra.values(m, len(self.rows))
            classes.append(zip(repeat(row.lags), zip(lead, extra, *entries, strict=False)))
        return map(next, cycle(classes))

    def _checked_values(self, n: int) -> Iterator[RowValues]:
        guards = cycle([self._values(row.guard, m) for m, row in self._rows_from(n)])
        for m, guard, (lags, values) in zip(count(n), map(next, guards), self._whole_values(n)):
            if not (guard and values[0]):
                raise self.stuck(m)
            yield lags, values

    def _passed(self, n: int, window: Window[E], distance: int) -> Cleared:
        from zseq.fast.rational.passing import passed
        from zseq.fast.rational.stepping import Cleared, WholeRows

        assert self._splits and are_rational(window, self.field)
        affine = any(row.extra.degree or row.extra.at(0) for row in self.rows)
        if not (affine or any(window)):
            return Cleared(window)
        check_steps(distance, "Reaching this term")
        degrees = [max(c.degree or 0 for c in (row.lead, row.extra, *row.entries)) for row in self.rows]
        return passed(WholeRows(lambda k: self._whole_values(n + k), degrees, affine), window, distance)

    def stream(self, n: int, window: Window[E]) -> Iterator[E]:
        if self._in_columns:
            from zseq.fast.residue_streams import residue_stream

            classes = [self._columns(m, row) for m, row in self._rows_from(n)]
            return residue_stream(self.field, classes, window, lambda i: self.stuck(n + i))
        if self._clears and not self._scattered and are_rational(window, self.field):
            from zseq.fast.rational.stepping import Cleared

            return map(self.field, Cleared(window).stream(self._checked_values(n)))
        return self._plain_stream(n, window)

    def _plain_stream(self, n: int, window: Window[E]) -> Iterator[E]:
        is_unit, quotient = self.field.is_unit, self.field.quotient
        recent = deque(window, self.width)
        classes = [
            (row.lags, zip(*(self._values(c, m) for c in row.parts()), strict=False)) for m, row in self._rows_from(n)
        ]
        for m, (lags, values) in enumerate(cycle(classes), n):
            guard, lead, total, *entries = next(values)
            if not (is_unit(lead) and is_unit(guard)):
                raise self.stuck(m)
            for lag, entry in zip(lags, entries):  # noqa: B905 - the keyword would slow every step
                total = recent[-lag] * entry + total
            total = quotient(total, lead)
            recent.append(total)
            yield total

    def jumps(self, distance: int) -> bool:
        # A jump reduces a window of fractions where steps reduce every term. Without a lead there may be none.
        fractions = any(row.lead.degree for row in self.rows)
        overhead = thresholds.JUMP + thresholds.JUMP_PER_LAG * (self.width + len(self.rows)) // 4
        if fractions and self._scattered:
            overhead += thresholds.JUMP_PER_LAG * self.width**2
        return self._splits and distance > (2 if fractions else 4) * overhead

    def jump(self, n: int, window: Window[E], distance: int) -> Window[E]:
        if not self.width:
            return window
        return list(map(self.field, self._passed(n, window, distance).terms()))

    def term(self, n: int, window: Window[E], distance: int) -> E:
        if not (self._splits and self.width):
            return super().term(n, window, distance)
        state = self._passed(n, window, distance)
        state.step([next(self._checked_values(n + distance))])
        return self.field(state.term(-1))

    def mirror(self) -> VaryingSteps[E]:
        size = len(self.rows)
        mirrored = {(row.reach - c) % size: row.mirror() for c, row in enumerate(self.rows)}
        return VaryingSteps(self.field, [mirrored[m] for m in range(size)], self.stuck)
