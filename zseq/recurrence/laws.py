"""The laws of a recurrence's solutions, and of its products with vectors. Each piece of the rows gives its own."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from typing import TYPE_CHECKING

from flint import fmpq_poly, fmpz_poly

from zseq.fast.varying import Coefficient, VaryingRow, is_polynomial
from zseq.fields.protocols import E
from zseq.lazy.laws.law import Constant, Law, Lawless, Stretch
from zseq.lazy.piecewise import Piecewise, runs
from zseq.lazy.support import Span
from zseq.operators.shift import ZERO
from zseq.recurrence.pieces import Periodic, Piece, Polynomial, Rows, width_of

if TYPE_CHECKING:
    from zseq.lazy.laws import solutions


def _interpolated(part: Coefficient[int]) -> fmpz_poly:
    """A polynomial coefficient, from its values, by Newton's formula."""
    assert part.degree is not None
    total, basis = fmpq_poly([]), fmpq_poly([1])
    for n in range(part.degree + 1):
        total += basis * ((part.at(n) - total(n)) / basis(n))
        basis *= fmpq_poly([-n, 1])
    assert total.denom() == 1
    return total.numer()


def _left_side(row: VaryingRow[E]) -> list[fmpz_poly]:
    lead, *others = map(_interpolated, filter(is_polynomial, (row.lead, *row.entries)))
    entries = dict(zip(row.lags, others, strict=True))
    return [lead, *(-entries.get(lag, ZERO) for lag in range(1, row.reach + 1))]


def _polynomial_rows(piece: Piece[E]) -> solutions.PolynomialRows | None:
    if isinstance(piece, Polynomial) and all(row.is_polynomial for row in piece.rows):
        return [_left_side(row) for row in piece.rows]
    return None


def _spans(rows: Rows[E], start: int | None = None) -> Iterator[tuple[Span, Piece[E]]]:
    for low, stop, piece in rows.segments(start):
        yield Span(low, None if stop is None else stop - 1), piece


def _solved(rows: Rows[E], forcing: Law[E] | None, start: int | None = None) -> Iterator[Stretch[E]]:
    from zseq.lazy.laws import solutions

    for tops, piece in _spans(rows, start):
        if isinstance(piece, Periodic):
            yield from solutions.of_periodic_rows(piece.field, piece.rows, tops, forcing)
        elif polynomials := _polynomial_rows(piece):
            yield from solutions.of_polynomial_rows(piece.field, polynomials, tops, forcing, scaled=True)


def _undefined_below(law: Law[E]) -> int | None:
    """The first index that may be defined, if all those far to the left are not."""
    first = next(law.stretches())
    return first.span.high + 1 if first.rule is Lawless.UNDEFINED and first.span.high is not None else None


def of_solution(rows: Rows[E], forcing: Law[E] | None, given: Collection[int]) -> Law[E]:
    """On all of ℤ. Left of the given indices, a term needs the right-hand side of a row that reaches it."""
    undefined: list[Stretch[E]] = []
    if forcing and (low := _undefined_below(forcing)) is not None and (width := width_of(rows)) is not None:
        undefined.append(Stretch(Span(None, min(low, min(given, default=0)) - width - 1), Lawless.UNDEFINED))
    return Law([*undefined, *_solved(rows, forcing)])


def of_substitution(rows: Rows[E], forcing: Law[E] | None, start: int, low: int) -> Law[E]:
    """The rows hold from `start` on, and the terms before `low` are zero."""
    return Law([Stretch(Span(None, low - 1), Constant(())), *_solved(rows, forcing, start)])


def of_one_sided(rows: Rows[E], forcing: Law[E] | None, first: int, given: Collection[int]) -> Law[E]:
    """The rows hold from `first` on, except at the given indices. No other term before it is defined."""
    *earlier, last = runs([first, *(n for n in given if n < first)])
    marks = Piecewise([Lawless.UNDEFINED]).overlay((run.start, run.stop, Lawless.UNKNOWN) for run in earlier)
    before: list[Stretch[E]] = [
        Stretch(Span(low, None if stop is None else stop - 1), mark)
        for low, stop, mark in marks.segments(None, last.start)
    ]
    rows = rows.overlay((run.start, run.stop, Piece()) for run in runs(n for n in given if n > first))
    return Law([*before, *Law(_solved(rows, forcing, first)).stretches(Span(last.start))])


def of_image(rows: Rows[E], law: Law[E], support: Span) -> Law[E]:
    """Of `C @ x`, which is zero outside `support`, given the law of `x`."""
    from zseq.lazy.laws import solutions

    found: list[Stretch[E]] = []
    if (low := _undefined_below(law)) is not None:
        found.append(Stretch(Span(None, low - 1), Lawless.UNDEFINED))
    elif support.low is not None:
        found.append(Stretch(Span(None, support.low - 1), Constant(())))
    for tops, piece in _spans(rows):
        if isinstance(piece, Periodic):
            found += solutions.of_periodic_image(piece.field, piece.rows, tops, law)
        elif polynomials := _polynomial_rows(piece):
            found += solutions.of_polynomial_image(piece.field, polynomials, tops, law)
    if support.high is not None:
        found = [*Law(found).stretches(Span(None, support.high)), Stretch(Span(support.high + 1), Constant(()))]
    return Law(found)
