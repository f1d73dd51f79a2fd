"""Reduction: settle the far left exactly, then sweep right.

Each row is cleared under the pivots of the reduced rows before it. That keeps the kernel, and leaves no two rows
with one pivot. There is no first row to start from: a periodic left end is swept until it repeats, and a rule
is promised to have no collisions there. Source: Muller, "Linear recurrences indexed by ℤ", on row reduction.
"""

from __future__ import annotations

from bisect import bisect_right
from typing import Generic

from zseq.errors import NotAUnitError, UndecidableError, brief
from zseq.fast.steps import Row, length
from zseq.fields.protocols import E
from zseq.juggling.shape import Shape, known_dimension, new_shape
from zseq.juggling.throws import broken_promise, first_collision
from zseq.lazy.memory.cached import cached
from zseq.lazy.memory.memo import Memo
from zseq.lazy.piecewise import Piecewise
from zseq.recurrence.pieces import (
    Periodic,
    Rows,
    Rule,
    derive,
    is_data,
    lookup,
    pattern_of,
    promise_of,
    widest_bounded,
    width_of,
)
from zseq.recurrence.rows import RowAt, clear, quotient_row
from zseq.recurrence.sweep import settle, settled_form, settling_time, swept_rows


def non_unit_pivot(piece: Periodic[E]) -> E | None:
    """The last coefficient of a row, if there is one that cannot be divided by."""
    return next((row[-1][1] for row in piece.rows if row and not piece.field.is_unit(row[-1][1])), None)


class Reduction(Generic[E]):
    """Recurrences with the same kernel as `rows`, each worked out when it is first needed.

    `left` has an injective shape, and is equivalent to `rows` left of `stop` (everywhere, if that is None).
    """

    def __init__(self, rows: Rows[E]) -> None:
        self.rows, self._field = rows, rows.pieces[0].field
        first = rows.pieces[0]
        if first.irreducible:
            raise UndecidableError(
                "Rows of this recurrence collide infinitely often to the left without being periodic, so its "
                "reduced form depends on infinitely many rows. Use solve_from, or solve the Equation itself."
            )
        self.stop = rows.cuts[0] if rows.cuts else None
        self.left: Rows[E] = Piecewise([first])
        #: Whether `left` consists of the original rows.
        self.untouched = not (isinstance(first, Periodic) and first_collision(pattern_of(self.left)))
        if isinstance(first, Periodic) and not self.untouched:
            self.left = Piecewise([settled_form(first)])
        elif is_data(rows) and not first_collision(pattern_of(rows)):
            self.left, self.stop = rows, None

    @cached
    def left_shape(self) -> Shape:
        return new_shape(pattern_of(self.left), promise_of(self.left))

    def dimension(self) -> int | None:
        """The dimension of the kernel, if it is known."""
        return known_dimension(self.left_shape)

    def require_free(self, what: str, *, far_left: bool = False) -> None:
        """Refuse unless values on a history are free. Modulo a composite number, each pivot must be a unit."""
        field = self._field
        if field.is_field:
            return
        for piece in self.left.pieces[:1] if far_left and self.stop is not None else self.injective.pieces:
            if not isinstance(piece, Periodic):
                field.require_field(f"{what}, unless the reduced rows are periodic at both ends,")
            elif (pivot := non_unit_pivot(piece)) is not None:
                raise NotAUnitError(
                    f"{what} needs a field, or rows whose last coefficients are units, and {brief(pivot)} is not a "
                    f"unit in {field!r}. Use GF(p) for a prime factor p of the modulus, or QQ."
                )

    @cached
    def multipliers(self) -> RowAt[E]:
        """The rows of `E` with `left = E @ rows` on the far left. They also transform a right-hand side."""
        first, left = self.rows.pieces[0], self.left.pieces[0]

        def row(n: int) -> Row[E]:
            return quotient_row(self._field, n, left.row(n), first.row, injective=False) or ()

        table: Memo[int, Row[E]] = Memo(row, forgetful=False)
        return lambda n: table(n % (first.period or 1))

    @property
    def multiplier_reach(self) -> int:
        """No row of `multipliers` is longer: the sweep from a free start settles within so many rows."""
        return 0 if self.untouched else settling_time(self.rows.pieces[0])

    @cached
    def injective(self) -> Rows[E]:
        """`left`, then the reduced rows. Periodic pieces whose reduced rows soon repeat stay periodic."""
        if self.stop is None:
            return self.left
        pieces, n = [*self.left.pieces], self.stop
        cuts: list[int] = []

        def done(c: int) -> Row[E]:
            return pieces[bisect_right(cuts, c)].row(c)

        for _, stop, piece in self.rows.segments(n) if is_data(self.left) else ():
            if not isinstance(piece, Periodic):
                break
            end = n + 4 * (piece.period + piece.width) + 16
            swept, settled = settle(piece, range(n, end if stop is None else min(end, stop)), done)
            cuts.append(n)
            pieces.append(Periodic.starting(self._field, n, list(swept.values())))
            n += len(swept)
            if n == stop:
                continue
            if settled is None:
                break
            cuts.append(n)
            pieces.append(settled)
            if stop is None:
                return Piecewise(pieces, cuts)
            n = stop
        return Piecewise(pieces, cuts).then(swept_rows(self.rows, done, n), n)

    @cached
    def shape(self) -> Shape:
        """The shape of the reduced form."""
        return new_shape(pattern_of(self.injective), promise_of(self.left))

    def is_left(self, b: int) -> bool:
        """Whether `left` serves for all rows up to `b`, so that they need no sweep."""
        return self.stop is None or b < self.stop

    def rows_up_to(self, b: int) -> Rows[E]:
        """Rows with an injective shape that are equivalent to the original ones up to `b`."""
        return self.left if self.is_left(b) else self.injective

    def shape_up_to(self, b: int) -> Shape:
        """A shape that agrees with that of the reduced form up to `b`, without a sweep if none is needed."""
        return self.left_shape if self.is_left(b) else self.shape

    @cached
    def reduced(self) -> Rows[E]:
        row_at = lookup(self.left)

        def cleared(a: int) -> Row[E]:
            row = row_at(a)
            result = clear(self._field, a, row, row_at)
            if length(result) != length(row):
                index = a - length(row)
                raise broken_promise(a, next(c for c in range(index, a) if c - length(row_at(c)) == index), index)
            return result

        rule = Rule.computed(self._field, cleared, width_of(self.left), self.dimension)
        left = derive([self.left], rule, widest_bounded(self.left))
        return left if self.stop is None else left.then(self.injective, self.stop)
