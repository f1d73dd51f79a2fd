"""A shape as the heights `a - S(a)` of its throws, in pieces, and the scans that all questions reduce to.

Row `c` catches the ball thrown at its pivot `S(c)`. A scan keeps `landed`, which maps each pivot seen to its one
row; a second row for a pivot is a collision. Going down from `b`, an index that no row has claimed is still in the
air. Source: Muller, "Linear recurrences indexed by Z".
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from zseq.errors import BrokenPromiseError, brief
from zseq.lazy.piecewise import Piecewise
from zseq.limits import check_steps, current, search, search_failed

_CHECKED_ROWS = 64


class Throws(NamedTuple):
    """The heights on one interval, with whatever is known of them."""

    height: Callable[[int], int]
    period: int | None = None
    #: No height is greater.
    width: int | None = None
    #: Whether every ball thrown here is known to land within `width` beats, unless the interval ends first.
    lossless: bool = False

    @staticmethod
    def repeating(heights: Iterable[int]) -> Throws:
        table = tuple(heights)
        return Throws(lambda a: table[a % len(table)], len(table), max(table))

    def table(self) -> list[int]:
        """The heights of one period, from beat 0."""
        assert self.period
        return list(map(self.height, range(self.period)))


Pattern = Piecewise[Throws]


def pivot(pattern: Pattern, a: int) -> int:
    return a - pattern.at(a).height(a)


def widest(pattern: Pattern) -> int | None:
    """A bound on all heights, if there is one."""
    widths = [piece.width for piece in pattern.pieces if piece.width is not None]
    return max(widths) if len(widths) == len(pattern.pieces) else None


def is_periodic_in_pieces(pattern: Pattern) -> bool:
    return all(piece.period for piece in pattern.pieces)


def broken_promise(first: int, second: int, index: int) -> BrokenPromiseError:
    first, second = max(first, second), min(first, second)
    return BrokenPromiseError(
        f"Rows {brief(first)} and {brief(second)} both reach back to index {brief(index)}, but a bare rule is "
        "taken to have an injective shape. If all such collisions lie at or right of some row L, pass "
        "regular_below=L. If the rule is periodic, use Recurrence.periodic."
    )


def extra_ball(count: int, index: int, b: int) -> BrokenPromiseError:
    return BrokenPromiseError(
        f"dimension={count} was promised, but index {brief(index)} is one more element of the history "
        f"T_{brief(b)}. Correct the promise, or leave it out."
    )


def scan(pattern: Pattern, rows: Iterable[int], landed: dict[int, int] | None = None) -> dict[int, int]:
    """Add `S(c): c` to `landed` for each of these rows, which must not collide."""
    landed = {} if landed is None else landed
    for c in rows:
        index = pivot(pattern, c)
        if landed.setdefault(index, c) != c:
            raise broken_promise(landed[index], c, index)
    return landed


def first_collision(pattern: Pattern) -> tuple[int, int] | None:
    """Two rows with the same pivot, in a pattern that is periodic in pieces."""
    width = widest(pattern) or 0
    if not pattern.cuts:
        (piece,) = pattern.pieces
        period = piece.period or 1
        row_by_residue: dict[int, int] = {}
        for c in range(period):
            index = c - piece.height(c)
            earlier = row_by_residue.setdefault(index % period, c)
            if earlier != c:  # some whole periods from `earlier`, a row of the same height has this very pivot
                return index + piece.height(earlier), c
        return None
    check_steps(width, "Checking the shape")
    near = sorted(
        (cut - width - (before.period or 1), cut + width + (after.period or 1))
        for cut, before, after in zip(pattern.cuts, pattern.pieces, pattern.pieces[1:], strict=False)
    )
    landed: dict[int, int] = {}
    done = near[0][0]
    for start, stop in near:  # they overlap, and each row is read once
        if start > done:
            landed.clear()
        for c in range(max(start, done), stop):
            if (other := landed.setdefault(pivot(pattern, c), c)) != c:
                return other, c
        done = max(done, stop)
    return None


def preimage(pattern: Pattern, a: int, last: int | None = None) -> int | None:
    """The row `c` with `S(c) = a`, among those up to `last`."""
    landed: dict[int, int] = {}
    for start, stop, piece in pattern.segments(a, None if last is None else last + 1):
        assert start is not None
        if piece.width is not None:
            stop = a + piece.width + 1 if stop is None else min(stop, a + piece.width + 1)
        rows: Iterable[int]
        if stop is None:
            rows = search(start, 1, f"the row where the ball thrown at {brief(a)} lands")
        elif piece.period and piece.period < stop - start:
            rows = {c for c in (a + piece.height(r) for r in range(piece.period)) if start <= c < stop}
        else:
            check_steps(stop - start, "Scanning these rows")
            rows = range(start, stop)
        for c in rows:
            if a in scan(pattern, [c], landed):
                return c
            landed.pop(c, None)
    return None


def in_the_air(pattern: Pattern, b: int, count: int | None) -> Iterator[int]:
    """`T_b` downward, for an injective shape with `count` balls if that is known."""
    landed: dict[int, int] = {}
    found = 0
    for start, stop, piece in pattern.leftward(b + 1):
        bijective = bool(piece.period) or piece.lossless
        a, searched = stop - 1, 0
        if start is not None and not bijective and found != count:
            check_steps(stop - start, "Scanning these rows")
        while found != count and (start is None or a >= start):
            # Such a stretch is a bijection inside: every ball thrown there lands there.
            width = piece.width or 0
            if bijective and start is not None and start + (piece.period or 0) + width < a < stop - 1 - width:
                scan(pattern, range(start, start + width), landed)
                break
            index = a - piece.height(a)
            if landed.setdefault(index, a) != a:
                raise broken_promise(landed[index], a, index)
            if landed.pop(a, None) is None:
                yield a
                found += 1
                if count is not None:  # a finite history gets a new search for each ball
                    searched = 0
            if start is None and piece.period is None:
                searched += 1
                if searched > current().max_search:
                    raise search_failed(f"the rest of the history T_{brief(b)}")
            a -= 1
        if found == count and start is None and piece.period is None:
            # The count is only promised. The rows down to the next pivots can show a ball too many.
            for c in range(a, max(min([a, *landed]), a - _CHECKED_ROWS) - 1, -1):
                if scan(pattern, [c], landed).pop(c, None) is None:
                    raise extra_ball(found, c, b)
        elif found == count:
            return
