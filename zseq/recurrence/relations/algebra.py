"""New recurrences from old: products, factors, reversals and twists. Each keeps what is periodic.

Each operation is a rule for one row of the result, which reads only nearby rows of the operands. `derive` then
tabulates it wherever the operands are periodic. Source: Muller, "Linear recurrences indexed by ℤ".
"""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress

from zseq.errors import NotARecurrenceError, UndecidableError, brief
from zseq.fast.steps import Row, length
from zseq.fields.protocols import E
from zseq.juggling.shape import Shape, known_dimension
from zseq.lazy.piecewise import Piecewise
from zseq.limits import check_steps
from zseq.recurrence.pieces import Dimension, Rows, Rule, derive, lookup, widest_bounded, width_of
from zseq.recurrence.reduction import Reduction
from zseq.recurrence.relations.decisions import first_not_implied, implies
from zseq.recurrence.rows import coefficient, product_row, quotient_row


def _combined(first: Reduction[E], second: Reduction[E], sign: int) -> Dimension:
    """Every recurrence is onto, so dimensions add in a product."""

    def dimension() -> int | None:
        a, b = first.dimension(), second.dimension()
        return None if a is None or b is None else a + sign * b

    return dimension


def product(first: Rows[E], second: Rows[E]) -> Rows[E]:
    field, ours, theirs = first.pieces[0].field, lookup(first), lookup(second)
    a, b = width_of(first), width_of(second)
    rule = Rule.computed(
        field,
        lambda n: product_row(field, n, ours(n), theirs),
        None if a is None or b is None else a + b,
        lambda: _combined(Reduction(first), Reduction(second), 1)(),
    )
    return derive([first, second], rule, widest_bounded(first))


def factor(whole: Reduction[E], part: Reduction[E]) -> Rows[E]:
    """`D` with `whole = D @ part`."""
    rows, field = whole.rows, whole.rows.pieces[0].field

    def not_nested(a: int) -> NotARecurrenceError:
        return NotARecurrenceError(
            f"There is no factor: some solution of the other recurrence fails row {brief(a)} of this one. "
            "C.factor(other) needs the kernel of other to lie in the kernel of C."
        )

    def row(a: int) -> Row[E]:
        if not implies(part, rows, a):
            raise not_nested(a)
        return quotient_row(field, a, rows.at(a).row(a), lookup(part.rows), injective=False) or ()

    with suppress(UndecidableError):  # then each row is checked when it is read
        if (failing := first_not_implied(part, rows)) is not None:
            raise not_nested(failing)
    local = part.untouched and part.stop is None
    rule = Rule.computed(field, row, width_of(rows) if local else None, _combined(whole, part, -1))
    cuts = sorted(rows.cuts + part.rows.cuts)
    if local or not cuts:
        return derive([rows, part.rows], rule, widest_bounded(rows))
    # Right of a collision, a row of the factor may reach all the way back to it.
    tail: Rows[E] = Piecewise([rule])
    return derive([source.then(tail, cuts[0]) for source in (rows, part.rows)], rule, 0)


def reversal(rows: Rows[E], last_row: Callable[[int], int], dimension: Dimension) -> Rows[E]:
    """`[a, b] ↦ C[-b, -a]`, where column `b` of `C` ends at or before `last_row(b)`."""
    field, row_at = rows.pieces[0].field, lookup(rows)

    def row(a: int) -> Row[E]:
        reach = last_row(-a) + a
        check_steps(reach, "This column")
        return tuple((lag, c) for lag in range(1, reach + 1) if (c := coefficient(row_at(lag - a), lag)) is not None)

    mirrored = Piecewise(rows.pieces[::-1], [1 - cut for cut in reversed(rows.cuts)])
    width = width_of(rows)
    rule = Rule.computed(field, row, width, dimension)
    return Piecewise([rule]) if width is None else derive([mirrored], rule, width)


def pivot_transpose(reduced: Rows[E], shape: Shape) -> Rows[E]:
    """`(CP)ᵀ` for a reduced `C`. Its entry `[a, b]` is `C[b, S(a)] / C[a, S(a)]`."""
    field, row_at = reduced.pieces[0].field, lookup(reduced)

    def row(a: int) -> Row[E]:
        own = row_at(a)
        reach = length(own)
        column = [(lag, coefficient(row_at(a - lag), reach - lag)) for lag in range(1, reach)]
        entries = [(lag, field.divide(-c, own[-1][1])) for lag, c in column if c is not None]
        return (*entries, (reach, field.divide(field.one, own[-1][1]))) if own else ()

    rule = Rule.computed(field, row, width_of(reduced), lambda: known_dimension(shape))
    return derive([reduced], rule, widest_bounded(reduced))
