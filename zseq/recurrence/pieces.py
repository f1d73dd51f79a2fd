"""The structure of a recurrence: intervals of rows that are periodic, polynomial, or given by a rule.

Jumps and decisions need to know that rows repeat, so `derive` carries that knowledge through each operation.
A piece is periodic only by construction, never because some rows of a rule were seen to repeat.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import pairwise
from typing import Any, Generic, TypeVar

from zseq.errors import brief, user_function
from zseq.fast.periodic import PeriodicSteps
from zseq.fast.steps import Forcing, Row, Steps, length
from zseq.fast.varying import Coefficient, VaryingRow, VaryingSteps
from zseq.fields.base import BaseField
from zseq.fields.protocols import E
from zseq.juggling.tables import least_period
from zseq.juggling.throws import Pattern, Throws
from zseq.lazy.memory.cached import cached
from zseq.lazy.memory.memo import Memo
from zseq.lazy.piecewise import Piecewise
from zseq.limits import check_steps
from zseq.recurrence.rows import RowAt, read_coefficients, row_text, same_row

Dimension = Callable[[], "int | None"]
#: What a rule returns, before it is parsed.
Raw = TypeVar("Raw")

#: Rows beside a splice are tabulated at once if there are at most this many, and computed on demand if more.
_MOST_TABULATED = 256
#: A description shows so many pieces, and so many rows of each.
_PIECES_SHOWN, _ROWS_SHOWN = 7, 3


def unknown() -> None:
    return None


class Piece(Generic[E]):
    """Rows on an interval, with whatever is known of them."""

    field: BaseField[E]
    row: RowAt[E]
    #: No row is longer.
    width: int | None = None
    #: The period of the shape.
    period: int | None = None
    #: Whether the shape is known to collide again and again, in a way that cannot be reduced.
    irreducible = False

    def retraced(self) -> Regular[E] | None:
        """Rows that a solution can follow to the left here, if they are known."""
        return None

    def throws(self) -> Throws:
        return Throws(lambda n: length(self.row(n)), self.period, self.width)


class Regular(Piece[E]):
    """A piece whose shape is periodic, so that the fast layer can step it both ways."""

    width: int
    period: int

    def steps(self, forcing: Forcing[E] | None) -> Steps[E]:
        raise NotImplementedError

    def retraced(self) -> Regular[E]:
        return self

    @cached
    def _mirror(self) -> Steps[E]:
        return self.steps(None).mirror()

    def mirror(self, forcing: Forcing[E] | None) -> Steps[E]:
        return self.steps(forcing).mirror() if forcing else self._mirror


class Periodic(Regular[E]):
    """Row `n` is `rows[n % len(rows)]`."""

    def __init__(self, field: BaseField[E], rows: Sequence[Row[E]]) -> None:
        self.field, self.rows = field, tuple(rows)
        self.width, self.period = max(map(length, rows)), len(rows)
        self.row = lambda n: self.rows[n % self.period]
        self._homogeneous = PeriodicSteps(field, self.rows, None)

    @staticmethod
    def starting(field: BaseField[E], start: int, rows: Sequence[Row[E]]) -> Periodic[E]:
        """The piece that has these rows from `start` on, with the least period."""
        period = least_period(rows, partial(same_row, field))
        return Periodic(field, [rows[(r - start) % period] for r in range(period)])

    def steps(self, forcing: Forcing[E] | None) -> Steps[E]:
        return PeriodicSteps(self.field, self.rows, forcing) if forcing else self._homogeneous


class Polynomial(Regular[E]):
    """Homogeneous rows with rational functions of n for coefficients, on an interval with no singular row."""

    def __init__(self, field: BaseField[E], rows: Sequence[VaryingRow[E]]) -> None:
        self.field, self.rows = field, tuple(rows)
        self.width, self.period = max(row.reach for row in rows), len(rows)
        self.row = self._row

    def _row(self, n: int) -> Row[E]:
        field, row = self.field, self.rows[n % self.period]
        lead = row.lead.at(n)
        entries = {lag: field.divide(c.at(n), lead) for lag, c in zip(row.lags, row.entries, strict=True)}
        return read_coefficients(field, entries)

    def throws(self) -> Throws:
        return Throws.repeating(row.reach for row in self.rows)

    def steps(self, forcing: Forcing[E] | None) -> Steps[E]:
        def forced(row: VaryingRow[E]) -> VaryingRow[E]:
            if not forcing:
                return row
            return row._replace(extra=Coefficient(lambda n: forcing.at(n) * self.field(row.lead.at(n))))

        return VaryingSteps(self.field, list(map(forced, self.rows)), lambda n: AssertionError(n))


class Rule(Piece[E]):
    """Rows from a function. As the leftmost piece, it is taken to have an injective shape.

    `raw(n)` gives the coefficients as a user would, and `parse(raw, n)` makes a row of them.
    """

    def __init__(
        self,
        field: BaseField[E],
        raw: Callable[[int], Raw],
        parse: Callable[[Raw, int], Row[E]] | None = None,
        *,
        width: int | None = None,
        dimension: Dimension = unknown,
    ) -> None:
        self.field, self.width, self.dimension = field, width, dimension
        self.raw: Callable[[int], object] = raw
        #: Whether `raw` may return a list of coefficients, which the inner loops can use as it is.
        self.lists = parse is None and field.takes_ints
        #: It takes only what `raw` returned, whose type the class does not carry.
        self.parse: Callable[[Any, int], Row[E]] = parse or (lambda raw, n: read_coefficients(field, raw, n))
        call = user_function(raw, "A rule", "a function of the index (for a list, use Recurrence.constant)")
        self.row = Memo[int, Row[E]](
            lambda n: self.parse(call(n), n), lambda row: sum(256 + field.bits(c) for _, c in row)
        )

    @staticmethod
    def computed(
        field: BaseField[E], row: RowAt[E], width: int | None = None, dimension: Dimension = unknown
    ) -> Rule[E]:
        """A rule of our own, whose rows need no parsing."""
        return Rule(field, row, lambda raw, n: raw, width=width, dimension=dimension)


Rows = Piecewise[Piece[E]]


def lookup(rows: Rows[E]) -> RowAt[E]:
    return rows.pieces[0].row if not rows.cuts else lambda n: rows.at(n).row(n)


def pattern_of(rows: Rows[E]) -> Pattern:
    return rows.map(lambda piece: piece.throws())


def promise_of(rows: Rows[E]) -> Dimension:
    first = rows.pieces[0]
    return first.dimension if isinstance(first, Rule) else unknown


def width_of(rows: Rows[E]) -> int | None:
    """A bound on the length of every row, if there is one."""
    return None if any(piece.width is None for piece in rows.pieces) else widest_bounded(rows)


def widest_bounded(rows: Rows[E]) -> int:
    return max(piece.width or 0 for piece in rows.pieces)


def is_data(rows: Rows[E]) -> bool:
    """Whether reading these rows calls no rule."""
    return all(isinstance(piece, Regular) for piece in rows.pieces)


def same_piece(first: Piece[E], second: Piece[E]) -> bool:
    """Whether two pieces are known to have the same rows."""
    if isinstance(first, Periodic) and isinstance(second, Periodic) and first is not second:
        size = first.period + second.period  # enough, by the theorem of Fine and Wilf
        return all(same_row(first.field, first.row(n), second.row(n)) for n in range(size))
    return first is second


def aligned(*sources: Rows[E]) -> Iterator[tuple[int | None, int | None, list[Piece[E]]]]:
    """`(start, stop, pieces)` for each interval on which every source has a single piece."""
    ends: list[int | None] = [None, *sorted({cut for rows in sources for cut in rows.cuts}), None]
    for start, stop in pairwise(ends):
        yield start, stop, [rows.pieces[0] if start is None else rows.at(start) for rows in sources]


def common_period(pieces: Sequence[Piece[E]]) -> int | None:
    """The period of several pieces together, if all are periodic."""
    if not all(isinstance(piece, Periodic) for piece in pieces):
        return None
    period = math.lcm(*(piece.period or 1 for piece in pieces))
    check_steps(period, "A common period of these recurrences")
    return period


def derive(sources: Sequence[Rows[E]], rule: Rule[E], reach: int) -> Rows[E]:
    """The rows of `rule`, as periodic pieces wherever the sources make them so.

    Where the sources are periodic, row `n` of the rule must depend only on their rows in `[n - reach, n]`.
    """

    def tabulated(start: int, stop: int) -> Piece[E]:
        return Periodic.starting(rule.field, start, [rule.row(n) for n in range(start, stop)])

    segments: list[tuple[int | None, Piece[E]]] = []
    data = all(map(is_data, sources))
    for start, stop, pieces in aligned(*sources):
        period = common_period(pieces)
        if period is None:
            segments.append((start, rule))
        elif start is None:
            segments.append((start, tabulated((stop or 0) - period, stop or 0)))
        else:
            inner = start + reach if stop is None else min(start + reach, stop)
            if inner > start:
                small = inner - start <= _MOST_TABULATED and data
                segments.append((start, tabulated(start, inner) if small else rule))
            if inner != stop:
                segments.append(
                    (inner, tabulated(inner, inner + period if stop is None else min(inner + period, stop)))
                )
    return Piecewise.of(segments)


def _interval_text(start: int | None, stop: int | None) -> str:
    if start is None:
        return f"n < {brief(stop)}"
    if stop is None:
        return f"n >= {brief(start)}"
    return f"n = {brief(start)}" if stop == start + 1 else f"{brief(start)} <= n < {brief(stop)}"


def _piece_text(start: int | None, stop: int | None, piece: Piece[E]) -> str:
    """Rows are listed in order from `start`. With none, they are listed from a multiple of the period."""
    if not isinstance(piece, Periodic):
        return "a rule" if isinstance(piece, Rule) else "polynomial coefficients"
    size = None if start is None or stop is None else stop - start
    count = min(piece.period, size or piece.period)
    shown = [row_text(piece.row((start or 0) + i)) for i in range(min(count, _ROWS_SHOWN))]
    if count > _ROWS_SHOWN:
        shown.append("...")
    text = "; ".join(shown)
    if count in (1, size):
        return text
    if start is None and stop is None:
        return f"period {piece.period}: {text}"
    first = (start or 0) % piece.period
    return f"period {piece.period}, from n = {first} mod {piece.period}: {text}"


def describe(rows: Rows[E]) -> str:
    """The first few rows of the first few pieces and of the last, each with its interval. This calls no rule."""
    if not rows.cuts:
        return _piece_text(None, None, rows.pieces[0])
    segments = list(rows.segments())
    hidden = len(segments) - _PIECES_SHOWN
    if hidden > 0:
        del segments[_PIECES_SHOWN - 1 : -1]
    parts = [f"{{{_interval_text(start, stop)}: {_piece_text(start, stop, piece)}}}" for start, stop, piece in segments]
    if hidden > 0:
        parts.insert(-1, f"... {hidden} more ...")
    return " ".join(parts)
