"""Where a vector or matrix may be nonzero, and so which sums are finite.

A support is an upper bound: every entry outside it is zero, and one inside it may be. Sums and products combine the
bounds by interval arithmetic, without reading an entry. A product is defined when, on each side, a factor is bounded.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import NamedTuple

from zseq.errors import InputError, UndefinedProductError, brief, integer
from zseq.limits import check_steps


def _either(choose: Callable[[int, int], int], a: int | None, b: int | None) -> int | None:
    return b if a is None else a if b is None else choose(a, b)


def _both(choose: Callable[[int, int], int], a: int | None, b: int | None) -> int | None:
    return None if a is None or b is None else choose(a, b)


class Sides(NamedTuple):
    """Whether something ends on the low side, and on the high side."""

    low: bool
    high: bool


class Span(NamedTuple):
    """The interval `[low, high]`. An end that is None is infinite."""

    low: int | None = None
    high: int | None = None

    @staticmethod
    def declared(pair: object, what: str) -> Span:
        """Check a user's `(first, last)`."""
        if not isinstance(pair, tuple | list) or len(pair) != 2:
            raise InputError(f"{what} must be a pair of integers or None, not {brief(pair)}.")
        return Span(*(None if end is None else integer(end, f"An end of {what}") for end in pair))

    @property
    def bounded(self) -> Sides:
        return Sides(self.low is not None, self.high is not None)

    def holds(self, n: int) -> bool:
        return (self.low is None or self.low <= n) and (self.high is None or n <= self.high)

    def meet(self, other: Span) -> Span:
        return Span(_either(max, self.low, other.low), _either(min, self.high, other.high))

    def join(self, other: Span) -> Span:
        return Span(_both(min, self.low, other.low), _both(max, self.high, other.high))

    def plus(self, other: Span) -> Span:
        return Span(_both(int.__add__, self.low, other.low), _both(int.__add__, self.high, other.high))

    def negated(self) -> Span:
        return Span(*(None if end is None else -end for end in (self.high, self.low)))

    def preimage(self, step: int, offset: int) -> Span:
        """The `n` for which it holds `step·n + offset`, for a positive step."""
        low, high = self
        return Span(
            None if low is None else -((offset - low) // step), None if high is None else (high - offset) // step
        )

    def blocks(self, size: int) -> Span:
        """The `n` for which it holds `n // size`."""
        low, high = self
        return Span(None if low is None else size * low, None if high is None else size * high + size - 1)

    def indices(self) -> range:
        """The indices of a sum."""
        if self.low is None or self.high is None:
            raise infinite_sum("left" if self.low is None else "right")
        check_steps(self.high - self.low + 1, "This sum")
        return range(self.low, self.high + 1)


EVERYWHERE = Span()


def infinite_sum(side: str) -> UndefinedProductError:
    return UndefinedProductError(
        f"This product is an infinite sum: neither factor is known to vanish far to the {side}. "
        "If one does, declare its support when you build it: support= for a ZVector, band= for a ZMatrix."
    )


class Lines(NamedTuple):
    """The supports of all the rows of a matrix, or of all its columns.

    Line `i` lies within `i + band`, and within `find(i)`, whose ends are finite as `finite` says: low, then high.
    """

    band: Span = EVERYWHERE
    find: Callable[[int], Span] | None = None
    finite: tuple[bool, bool] = (False, False)

    def at(self, i: int) -> Span:
        span = self.band.plus(Span(i, i))
        return span.meet(self.find(i)) if self.find else span

    @property
    def bounded(self) -> Sides:
        """Whether every line ends on the low side, and on the high side."""
        low, high = self.finite
        return Sides(low or self.band.low is not None, high or self.band.high is not None)

    def over(self, span: Span) -> Span:
        """A span that holds every line whose index is in `span`."""
        result = self.band.plus(span)
        if self.bounded != self.band.bounded and span.low is not None and span.high is not None:
            hull = self.at(span.low)
            for i in span.indices():
                hull = hull.join(self.at(i))
            return result.meet(hull)
        return result

    def reversal(self) -> Lines:
        find = self.find
        return Lines(self.band.negated(), find and (lambda i: find(-i).negated()), self.finite[::-1])

    def join(self, other: Lines) -> Lines:
        """The lines of a sum."""
        own, others = self.bounded, other.bounded
        finite = Sides(own.low and others.low, own.high and others.high)
        return _lines(self.band.join(other.band), lambda i: self.at(i).join(other.at(i)), finite)

    def through(self, other: Lines) -> Lines:
        """The lines of a product, where each of these lines combines some of the other's."""
        (low, high), short = self.bounded, all(self.bounded)
        finite = Sides(
            (low and other.band.low is not None) or (short and other.bounded.low),
            (high and other.band.high is not None) or (short and other.bounded.high),
        )
        return _lines(self.band.plus(other.band), lambda i: other.over(self.at(i)), finite)


def _lines(band: Span, find: Callable[[int], Span], finite: Sides) -> Lines:
    """Leave `find` out where the band says as much."""
    plain = Lines(band)
    return plain if Lines(band, find, finite).bounded == plain.bounded else Lines(band, find, finite)


class Support(NamedTuple):
    rows: Lines = Lines()
    columns: Lines = Lines()

    @staticmethod
    def banded(low: int | None, high: int | None) -> Support:
        """Nonzero only where `low ≤ column - row ≤ high`."""
        return Support(Lines(Span(low, high)), Lines(Span(low, high).negated()))


def require_finite_sums(first: Sides, second: Sides) -> None:
    """Given on which sides two factors are bounded, refuse a product that is an infinite sum."""
    for side, a, b in zip(("left", "right"), first, second, strict=True):
        if not (a or b):
            raise infinite_sum(side)


def disjoint(spans: Iterable[Span]) -> tuple[Span, ...]:
    """The same indices, as disjoint spans in order, none of them empty."""
    found: list[Span] = []
    for span in sorted(spans, key=lambda span: (span.low is not None, span.low)):
        if span.low is not None and not span.holds(span.low):
            continue
        if found and (span.low is None or found[-1].holds(span.low)):
            found[-1] = found[-1].join(span)
        else:
            found.append(span)
    return tuple(found)
