"""The matrices of a recurrence: Adj, P, Sol and Spl. A column of Adj, Sol or Spl is a solution.

So each column is made by the walks that make any solution, and jumps as they do. `C @ Adj` and `C @ Spl` are the
identity, and `C @ Sol` is zero. Source: Muller, "Linear recurrences indexed by ℤ".
"""

from __future__ import annotations

from collections.abc import Mapping
from functools import partial

from zseq.fast.steps import length
from zseq.fields.protocols import E
from zseq.lazy.core import Core
from zseq.lazy.matrix_core import MatrixCore
from zseq.lazy.support import Lines, Span, Support, infinite_sum
from zseq.lazy.vector import ZVector, core_of, vector_of
from zseq.limits import check_steps
from zseq.recurrence import laws
from zseq.recurrence.extension import Extension, OneSided, forced
from zseq.recurrence.forward import forward_walk
from zseq.recurrence.matrices.choice import LineMatrix
from zseq.recurrence.matrices.rows import SplittingRow, adjugate_row, solution_row, splitting_base
from zseq.recurrence.pieces import Rows, lookup, width_of
from zseq.recurrence.reduction import Reduction
from zseq.recurrence.right_side import RightSide, read_right_side
from zseq.recurrence.solving import as_solution, extend
from zseq.render.marks import Overlay


class Adjugate(LineMatrix[E]):
    """`Adj @ x` is forward substitution from the first term of `x`, and a column is `Adj @` a unit vector."""

    overlay = Overlay("Adjugate")

    def __init__(self, rows: Rows[E]) -> None:
        field = rows.pieces[0].field

        def column(b: int) -> Core[E]:
            return self._substituted(b + 1, {b: field.one}, RightSide())

        super().__init__(rows, column, partial(adjugate_row, rows), Support.banded(None, 0), "Adj")

    def times_vector(self, x: Core[E]) -> Core[E]:
        if x.support.low is None:
            raise infinite_sum("left")
        return self._substituted(x.support.low, {}, read_right_side(self.field, vector_of(x)))

    def _substituted(self, start: int, earlier: dict[int, E], rhs: RightSide[E]) -> Core[E]:
        """The solution from row `start` on that is zero before it, except as `earlier` says."""
        field = self.field

        def before(a: int) -> E:
            return earlier.get(a, field.zero)

        terms = forced(rhs, start, lambda forcings: OneSided(forward_walk(self._rows, forcings, start, before), before))
        low = min(earlier, default=start)
        return Core(
            field,
            terms.term,
            terms.open,
            support=Span(low),
            law=lambda: laws.of_substitution(self._rows, rhs.law(), start, low),
            origin=low,
            stepped=True,
        )


def solution_matrix(reduction: Reduction[E]) -> MatrixCore[E]:
    field = reduction.rows.pieces[0].field

    def column(b: int) -> Core[E]:
        extension = Extension(reduction, b, {}, lambda a: field.one if a == b else field.zero)
        return core_of(as_solution(reduction, extension, RightSide(), [b]))

    return LineMatrix(reduction.rows, column, partial(solution_row, reduction), Support(), "Sol")


class SplittingMatrix(LineMatrix[E]):
    """`Spl @ rhs` is the solution of `Cx = rhs` that is zero on `T_{-1}`."""

    overlay = Overlay("Splitting matrix")

    def __init__(self, reduction: Reduction[E]) -> None:
        self._reduction = reduction
        field, support = reduction.rows.pieces[0].field, Support(Lines(Span(), self._row_span, finite=(True, True)))
        row, bases = partial(SplittingRow, reduction), (-1, splitting_base(reduction))
        super().__init__(reduction.rows, lambda b: self._solve({b: field.one}), row, support, "Spl", bases)

    def _solve(self, rhs: Mapping[int, E] | ZVector[E]) -> Core[E]:
        return core_of(extend(self._reduction, -1, lambda a: self.field.zero, read_right_side(self.field, rhs)))

    def times_vector(self, x: Core[E]) -> Core[E]:
        return self._solve(vector_of(x))

    def _row_span(self, a: int) -> Span:
        """Term `a` depends on the rows between it and 0, on those that they reach, and on those swept."""
        reduction, last = self._reduction, max(a, -1)
        first = 0 if reduction.stop is None else min(reduction.stop, 0)
        width, row = width_of(reduction.rows), lookup(reduction.rows)
        if width is None:
            check_steps(last - first, "The support of this row")
            low = min((c - length(row(c)) for c in range(first, last + 1)), default=a)
        else:
            low = first - width
        return Span(min(a, low) - reduction.multiplier_reach, last)


class PivotMatrix(MatrixCore[E]):
    """`P[S(b), b] = 1 / C[b, S(b)]`."""

    def __init__(self, rows: Rows[E]) -> None:
        self.rows = rows
        field, row_at, width = rows.pieces[0].field, lookup(rows), width_of(rows)

        def entry(a: int, b: int) -> E:
            if a > b or a != b - length(row := row_at(b)):
                return field.zero
            return field.divide(-field.one, row[-1][1]) if row else field.one

        def column(b: int) -> Span:
            a = b - length(row_at(b))
            return Span(a, a)

        band = Span(0, width)
        super().__init__(field, entry, Support(Lines(band), Lines(band.negated(), column, finite=(True, True))), "P")
