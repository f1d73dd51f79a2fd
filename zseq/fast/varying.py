"""Steps for rows of a fixed shape whose coefficients vary with n, as polynomials or otherwise."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Iterator, Sequence
from itertools import accumulate, count, cycle, pairwise, repeat
from typing import Any, NamedTuple

from zseq.fast import thresholds
from zseq.fast.splitting import split
from zseq.fast.steps import Steps, Window
from zseq.fields.base import BaseField
from zseq.fields.rationals import RATIONALS
from zseq.limits import check_steps


class Coefficient(NamedTuple):
    """A function of n into the field or, if it has a `degree`, a polynomial with `int` values."""

    at: Callable[[int], Any]
    degree: int | None = None

    def values(self, start: int, step: int) -> Iterator[Any]:
        """The values at `start, start + step, …`. A polynomial's are running sums of its differences."""
        if self.degree is None:
            return map(self.at, count(start, step))
        line, heads = [self.at(start + i * step) for i in range(self.degree + 1)], []
        while line:
            heads.append(line[0])
            line = [b - a for a, b in pairwise(line)]
        values: Iterator[Any] = repeat(heads.pop())
        while heads:
            values = accumulate(values, initial=heads.pop())
        return values

    def reflected(self, shift: int, *, negated: bool = False) -> Coefficient:
        """`m ↦ ±self(shift - m)`."""
        at = self.at
        return Coefficient((lambda m: -at(shift - m)) if negated else lambda m: at(shift - m), self.degree)


ZERO = Coefficient(lambda n: 0, 0)
ONE = Coefficient(lambda n: 1, 0)


class VaryingRow(NamedTuple):
    """`lead(n)·x[n] = Σ entries[j](n)·x[n - lags[j]] + extra(n)`, wherever `guard(n)` is not zero."""

    lead: Coefficient
    lags: tuple[int, ...]
    entries: tuple[Coefficient, ...]
    extra: Coefficient = ZERO
    guard: Coefficient = ONE

    @property
    def reach(self) -> int:
        return self.lags[-1] if self.lags else 0

    def parts(self) -> tuple[Coefficient, ...]:
        return (self.guard, self.lead, self.extra, *self.entries)

    @property
    def is_polynomial(self) -> bool:
        return all(part.degree is not None for part in self.parts())

    def mirror(self) -> VaryingRow:
        """The same equation, solved for its leftmost term and indexed by minus the index of that term."""
        reach = self.reach
        guard = self.guard.reflected(reach)
        if not reach:
            return VaryingRow(self.lead.reflected(0), (), (), self.extra.reflected(0), guard)
        lags = (*(reach - lag for lag in reversed(self.lags[:-1])), reach)
        inner = [entry.reflected(reach, negated=True) for entry in reversed(self.entries[:-1])]
        entries, extra = (*inner, self.lead.reflected(reach)), self.extra.reflected(reach, negated=True)
        return VaryingRow(self.entries[-1].reflected(reach), lags, entries, extra, guard)


class VaryingSteps(Steps):
    """Row `n` is `rows[n % len(rows)]` at `n`. Where its lead or guard is zero, `stuck(n)` is raised.

    Over QQ, polynomial rows jump by binary splitting. The caller keeps their singular rows out of the way.
    """

    def __init__(self, field: BaseField, rows: Sequence[VaryingRow], stuck: Callable[[int], Exception]) -> None:
        self.field, self.rows, self.stuck = field, rows, stuck
        self.width = max(row.reach for row in rows)
        self._splits = field is RATIONALS and all(row.is_polynomial for row in rows)

    def _values(self, c: Coefficient, n: int) -> Iterator[Any]:
        """Values that the field can compute with: over QQ, ints will do."""
        if c.degree == 0:
            return repeat(self.field(c.at(n)))
        values = c.values(n, len(self.rows))
        return values if c.degree is None or self.field is RATIONALS else map(self.field, values)

    def _rows_from(self, n: int) -> list[tuple[int, VaryingRow]]:
        return [(m, self.rows[m % len(self.rows)]) for m in range(n, n + len(self.rows))]

    def stream(self, n: int, window: Window) -> Iterator[Any]:
        is_zero, quotient = self.field.is_zero, self.field.quotient
        recent = deque(window, self.width)
        classes = [
            (row.lags, zip(*(self._values(c, m) for c in row.parts()), strict=False)) for m, row in self._rows_from(n)
        ]
        for m, (lags, values) in enumerate(cycle(classes), n):
            guard, lead, total, *entries = next(values)
            if is_zero(lead) or is_zero(guard):
                raise self.stuck(m)
            for lag, entry in zip(lags, entries):  # noqa: B905 - the keyword would slow every step
                total = recent[-lag] * entry + total
            total = quotient(total, lead)
            recent.append(total)
            yield total

    def jumps(self, distance: int) -> bool:
        # Dividing by a lead that varies makes each step pay for gcds, so splitting wins much sooner.
        cost = self.width ** (2 if any(row.lead.degree for row in self.rows) else 3)
        overhead = thresholds.JUMP + thresholds.JUMP_PER_LAG * cost * len(self.rows)
        return self._splits and distance > 4 * overhead

    def jump(self, n: int, window: Window, distance: int) -> Window:
        affine = any(row.extra.degree or row.extra.at(0) for row in self.rows)
        if not self.width or not (affine or any(window)):
            return window
        check_steps(distance, "Reaching this term")
        step = len(self.rows)
        classes = [
            (row.lags, [c.values(m, step) for c in (row.lead, *row.entries, *[row.extra] * affine)])
            for m, row in self._rows_from(n)
        ]
        return split(classes, window, distance, affine)

    def mirror(self) -> VaryingSteps:
        size = len(self.rows)
        mirrored = {(row.reach - c) % size: row.mirror() for c, row in enumerate(self.rows)}
        return VaryingSteps(self.field, [mirrored[m] for m in range(size)], self.stuck)
