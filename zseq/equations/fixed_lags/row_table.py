"""All the rows of an equation, as intervals of tops on which the same residue classes have rows.

The ends of the ranges cut ℤ into finitely many such intervals, the *regimes*. Within one the shape is periodic, so
one period shows whether its rows can be stepped through, and which fast path takes them.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Collection, Iterator, Mapping
from contextlib import suppress
from copy import copy
from typing import Generic

from zseq.equations.fixed_lags.residue_rows import ResidueRows, UndefinedRowError
from zseq.errors import UndefinedTermError, UnderdeterminedError, brief
from zseq.fast.steps import Forcing, Steps
from zseq.fast.varying import ZERO, VaryingSteps
from zseq.fields.base import BaseField
from zseq.fields.linalg import Form
from zseq.fields.protocols import E
from zseq.fields.rationals import RATIONALS
from zseq.lazy.memory.cached import cached
from zseq.lazy.piecewise import Piecewise, runs
from zseq.lazy.support import EVERYWHERE, Span
from zseq.limits import check_count
from zseq.recurrence.pieces import Periodic


class StuckError(UnderdeterminedError, UndefinedTermError):
    """A coefficient vanishes where that could not be foreseen, so a step cannot be taken."""


class Regime(Generic[E]):
    """The rows on one interval of tops: a `ResidueRows` for each residue class that has rows there."""

    def __init__(self, field: BaseField[E], classes: list[ResidueRows[E]], sequence: str) -> None:
        self.field, self.classes, self._sequence = field, classes, sequence
        self.period = math.lcm(*(rows.tops.modulus for rows in classes))
        check_count(self.period, "The period of this equation")
        self._by_residue: list[list[ResidueRows[E]]] = [[] for _ in range(self.period)]
        for rows in classes:
            for residue in rows.tops.lifted(self.period):
                self._by_residue[residue].append(rows)
        self.width = max((rows.reach for rows in classes), default=0)
        #: Whether each index is the top of one row, so that the rows can be stepped through forward.
        self.forward = all(len(found) == 1 and not found[0].hollow for found in self._by_residue)
        self.forward = self.forward and all(rows.non_unit(0) is None for rows in classes)
        pivots = {(top - found[0].reach) % self.period for top, found in enumerate(self._by_residue) if found}
        #: Whether the shape is a bijection, so that they can be stepped through backward too.
        self.bijective = self.forward and len(pivots) == self.period
        self.steady = all(rows.is_steady for rows in classes)

    def at(self, top: int) -> list[ResidueRows[E]]:
        return self._by_residue[top % self.period]

    @cached
    def obstacle(self) -> E | None:
        """A constant trailing coefficient that is not a unit, which bars the way back."""
        return next((-c for rows in self.classes if (c := rows.non_unit(rows.reach)) is not None), None)

    def fault(self, position: int, sign: int) -> str:
        """What is wrong with the coefficient that a step to this position, or its mirror image, divides by."""
        field, index = self.field, sign * position
        if field.is_field:
            return f"or a denominator is 0 in {field!r}"
        for rows in self.classes:
            lag = 0 if sign > 0 else rows.reach
            if rows in self.at(index + lag):
                with suppress(UndefinedRowError):
                    value = rows.value(rows.entries[lag], index + lag)
                    return f"is {brief(-value if lag else value)}, which is not a unit in {field!r}"
        return f"or a denominator is not a unit in {field!r}"

    @cached
    def piece(self) -> Periodic[E]:
        """The homogeneous rows of a steady regime that steps forward."""
        rows = {id(found): found.steady_row() for found in self.classes}
        return Periodic.starting(self.field, 0, [rows[id(found)] for (found,) in self._by_residue])

    @property
    def forcing_order(self) -> int | None:
        orders = [rows.extra_order for rows in self.classes]
        return None if None in orders else sum(order or 0 for order in orders)

    @cached
    def forcing(self) -> Forcing[E] | None:
        """The right-hand side that goes with `piece`."""
        if all(rows.is_homogeneous for rows in self.classes):
            return None
        extras = {id(rows): rows.steady_extra() for rows in self.classes}
        table = [extras[id(found)] for (found,) in self._by_residue]

        def at(top: int) -> E:
            return table[top % self.period](top)

        def state(n: int) -> list[E]:
            values: list[E] = []
            for rows in self.classes:
                (residue,), step = rows.tops.residues, rows.tops.modulus
                first = n + (residue - n) % step
                values += map(at, range(first, first + step * (rows.extra_order or 0), step))
            return values

        if self.forcing_order is None:
            return Forcing(at, period=self.period)
        return Forcing(at, state, self.period, self.forcing_order)

    def steps(self, *, homogeneous: bool, sign: int) -> Steps[E]:
        """Forward for a `sign` of 1; for -1 the mirror image, whose position `m` holds the term `-m`."""
        steady = self.steady
        if steady and not homogeneous and self.forcing_order is None:
            # A right-hand side such as 1/n has no recurrence to jump by, but binary splitting takes it.
            steady = not (self.field is RATIONALS and all(rows.varying_row.is_polynomial for rows in self.classes))
        if steady:
            forcing = None if homogeneous else self.forcing
            return self.piece.steps(forcing) if sign > 0 else self.piece.mirror(forcing)
        rows = [
            found.varying_row._replace(extra=ZERO) if homogeneous else found.varying_row
            for (found,) in self._by_residue
        ]
        kind: type[VaryingSteps[E]] = VaryingSteps
        if self.field.finite:
            from zseq.fast.sampled.steps import SampledSteps, can_sample

            kind = SampledSteps if can_sample(rows) else kind
        steps = kind(self.field, rows, self.stuck(sign))
        return steps if sign > 0 else steps.mirror()

    def stuck(self, sign: int) -> Callable[[int], Exception]:
        def error(position: int) -> Exception:
            term = f"{self._sequence}({brief(sign * position)})"
            remedy = f"Give a value for {term} and, if that row then fails, a range that leaves the row out."
            if self.field.characteristic:
                remedy += " If the terms over QQ are whole, you can also solve there and reduce."
            return StuckError(
                f"The equation cannot be solved for {term}: in the row that should give it, the "
                f"{'leading' if sign > 0 else 'trailing'} coefficient {self.fault(position, sign)}. "
                f"{remedy}"
            )

        return error


class RowTable(Generic[E]):
    """The regimes of an equation, by top. With a `start`, the rows before it are left out."""

    def __init__(self, field: BaseField[E], classes: list[ResidueRows[E]], sequence: str) -> None:
        self.field, self.classes, self.sequence = field, classes, sequence
        self.start: int | None = None
        #: Only the rows with a top in this span are to be relied on.
        self.zone = EVERYWHERE
        #: The `n` of the rows that gave way to given values.
        self.overruled: list[int] = []
        self.width = max((rows.reach for rows in classes), default=0)
        spans = [rows.tops.span for rows in classes]
        cuts = sorted({s.low for s in spans if s.low is not None} | {s.high + 1 for s in spans if s.high is not None})

        def regime(top: int) -> Regime[E]:
            return Regime(field, [rows for rows in classes if rows.tops.span.holds(top)], sequence)

        self.regimes = Piecewise([regime(cuts[0] - 1 if cuts else 0), *map(regime, cuts)], cuts)

    def starting(self, start: int) -> RowTable[E]:
        table = copy(self)
        table.start = start
        table.regimes = Piecewise([Regime(self.field, [], self.sequence)]).then(self.regimes, start)
        return table

    def beginning(self, start: int, given: Collection[int]) -> RowTable[E]:
        """The rows whose terms are all given, or lie from `start` on."""
        early = {i for i in given if i < start}
        classes = []
        for rows in self.classes:
            longest = max(rows.written)
            tops = {i + longest for i in early}
            tops = {top for top in tops if all(top - lag >= start or top - lag in early for lag in rows.written)}
            first = start + longest
            while first - 1 in tops:
                first -= 1
                tops.remove(first)
            spans = [*(Span(run.start, run.stop - 1) for run in runs(tops)), Span(first, None)]
            classes += [part for part in map(rows.within, spans) if not part.tops.is_empty]
        return RowTable(self.field, classes, self.sequence)

    def overruled_by(self, values: Mapping[int, E]) -> RowTable[E]:
        """Without the rows that hold only given terms, and fail."""
        field, classes, overruled = self.field, [], []
        for rows in self.classes:
            low = None
            for top in sorted(values):
                if rows.holds(top) and all(top - lag in values for lag in rows.entries):
                    with suppress(UndefinedRowError):
                        terms, total = rows.row(top)
                        for i, coefficient in terms.items():
                            total = total + field.multiply(coefficient, values[i])
                        if not field.is_zero(total):
                            classes.append(rows.within(Span(low, top - 1)))
                            overruled.append(rows.n(top))
                            low = top + 1
            classes.append(rows.within(Span(low)))
        table = RowTable(field, [rows for rows in classes if not rows.tops.is_empty], self.sequence)
        table.overruled = overruled
        return table

    def within(self, zone: Span) -> RowTable[E]:
        """The same rows on a span, continued regularly beyond it."""
        table = copy(self)
        table.zone = zone
        table.regimes = Piecewise.of(self.regimes.starts(zone.low, None if zone.high is None else zone.high + 1))
        return table

    @property
    def is_decided(self) -> bool:
        return all(rows.is_decided for rows in self.classes)

    def rows(self, top: int) -> Iterator[tuple[ResidueRows[E], Form[E]]]:
        """The rows with this top whose expressions are defined."""
        for rows in self.regimes.at(top).at(top):
            try:
                yield rows, rows.row(top)
            except UndefinedRowError:
                continue

    def gap(self, index: int) -> str | None:
        """Why a row that would have a term at this index says nothing, if there is such a row."""
        for rows in self.classes:
            for top in sorted(index + lag for lag in rows.written):
                if rows.holds(top) and (self.start is None or top >= self.start):
                    try:
                        rows.row(top)
                    except UndefinedRowError as error:
                        return error.reason
        return None

    def reaches(self, index: int) -> bool:
        """Whether some row has a term at this index."""
        first = index if self.start is None else self.start
        return any(index + lag >= first and rows.holds(index + lag) for rows in self.classes for lag in rows.entries)

    def tops(self, found: Callable[[ResidueRows[E]], list[int]]) -> list[int]:
        span = self.zone.meet(Span(self.start))
        return sorted({top for rows in self.classes for top in found(rows) if span.holds(top)})
