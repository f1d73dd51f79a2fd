"""The rows of a span's recurrence, as periodic pieces wherever that can be proved.

Where all the vectors have constant rules whose orders add up to `N`, so do their shifts, and `N` columns decide
whether a shift by `p` keeps the span. Row `b` depends only on the span within `[b - N, b]`, so it then has period `p`.
Where no shift does, the product of the rules still continues the span from the left, though it is not reduced.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress

from zseq.errors import LimitError
from zseq.fields.base import BaseField
from zseq.fields.linalg import Echelon
from zseq.fields.polynomials import characteristic_polynomial, multiply, recurrence_of
from zseq.fields.protocols import E
from zseq.fields.rationals import is_rationals
from zseq.lazy.laws.law import Constant
from zseq.lazy.piecewise import Piecewise
from zseq.lazy.vector import core_of
from zseq.limits import current, limits
from zseq.recurrence.pieces import Periodic, Piece, Rows, Rule, is_data, same_piece
from zseq.recurrence.recurrence import Recurrence, recurrence_of_rows, structure_of
from zseq.recurrence.relations.decisions import first_unreduced
from zseq.recurrence.rows import read_coefficients, same_row
from zseq.spaces.columns import Columns
from zseq.spaces.stretches import Part

#: Periods are tried up to the order of the rules or this; and where terms hold no symbols, up to the second.
_SHORT_PERIOD, _LONG_PERIOD = 12, 1000
#: So many columns more than there are vectors rule out most shifts.
_GLANCE = 8
#: More rows than this with no period, and rows from larger terms than this, are left to be computed on demand.
_MOST_TABULATED, _MOST_BITS = 256, 2**20


def _shift_test(field: BaseField[E], terms: Sequence[list[E]], width: int) -> Callable[[int], bool]:
    """Whether a shift keeps the span, as far as `width` columns show."""
    echelon = Echelon(field)
    for row in terms:
        echelon.add(dict(enumerate(row[:width])), field.zero)
    return lambda p: not any(echelon.reduce(dict(enumerate(row[p : p + width])), field.zero).terms for row in terms)


def _periodic(columns: Columns[E], part: Part[E], rule: Rule[E]) -> Periodic[E] | None:
    """The rows of a part, after its first `order`."""
    field, order = columns.field, part.order
    if order is None:
        return None
    bounds = [max(order, _SHORT_PERIOD)]
    if field.finite or is_rationals(field):
        bounds.append(max(2 * order, _LONG_PERIOD))
    for bound in bounds:
        window = part.window(order + bound)
        terms = [core_of(vector).read(window) for vector in columns.vectors]
        may_keep, keeps = (_shift_test(field, terms, width) for width in (min(order, len(terms) + _GLANCE), order))
        for period in range(1, len(window) - order + 1):
            if may_keep(period) and keeps(period):
                rows = window[order : order + period]
                return Periodic.starting(field, rows.start, [rule.row(n) for n in rows])
    return None


def _product(field: BaseField[E], part: Part[E]) -> Periodic[E]:
    product = [field.one]
    for rule in part.rules or ():
        assert isinstance(rule, Constant)
        product = multiply(field, product, characteristic_polynomial(field, rule.recurrence))
    return Periodic(field, [read_coefficients(field, recurrence_of(product))])


def _tabulated(rule: Rule[E], start: int, stop: int | None, before: Piece[E]) -> Piece[E]:
    if stop is None or stop - start > _MOST_TABULATED:
        return rule
    rows = [rule.row(n) for n in range(start, stop)]
    if all(same_row(rule.field, row, before.row(n)) for n, row in enumerate(rows, start)):
        return before
    return Periodic.starting(rule.field, start, rows)


def _segments(columns: Columns[E], part: Part[E], rule: Rule[E], before: Piece[E]) -> Iterator[tuple[int, Piece[E]]]:
    low, high = part.span
    assert low is not None
    if periodic := _periodic(columns, part, rule):
        settled = low + (part.order or 0)
        while settled > low and same_row(rule.field, rule.row(settled - 1), periodic.row(settled - 1)):
            settled -= 1
        yield low, _tabulated(rule, low, settled, before)
        yield settled, periodic
    elif part.order is not None and (high is None or high - low >= max(part.order, _MOST_TABULATED)):
        yield low, _tabulated(rule, low, low + part.order, before)
        yield low + part.order, _product(rule.field, part)
    else:
        yield low, _tabulated(rule, low, None if high is None else high + 1, before)


def _structured_rows(columns: Columns[E], parts: Sequence[Part[E]], rule: Rule[E]) -> Rows[E]:
    """Rows with the kernel of `rule`, for a span in which only zero vanishes on the leftmost part."""
    with suppress(LimitError), limits(max_bits=min(current().max_bits, _MOST_BITS)):
        if left := _periodic(columns, parts[0], rule):
            segments: list[tuple[int | None, Piece[E]]] = [(None, left)]
            for part in parts[1:]:
                for start, piece in _segments(columns, part, rule, segments[-1][1]):
                    if not same_piece(piece, segments[-1][1]):
                        segments.append((start, piece))
            return Piecewise.of(segments)
    return Piecewise([rule])


def reduced_recurrence(columns: Columns[E], parts: Sequence[Part[E]], rule: Rule[E]) -> Recurrence[E]:
    """The recurrence whose rows are those of `rule`, with as much structure as the laws show."""
    rows = _structured_rows(columns, parts, rule)
    source = recurrence_of_rows(rows)
    if is_data(rows) and first_unreduced(rows, None) is not None:
        # Far rows come straight from the columns, where a reduction would sweep all the way to them.
        return recurrence_of_rows(Piecewise([rows.pieces[0], rule], rows.cuts[:1]), structure_of(source))
    return source.reduced()
