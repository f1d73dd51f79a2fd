"""ℤ cut into finitely many intervals, with one object for each."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Generic, TypeVar

P = TypeVar("P")
Q = TypeVar("Q")


class Piecewise(Generic[P]):
    """`pieces[i]` holds from `cuts[i-1]` up to, but not at, `cuts[i]`. An end that is None is infinite."""

    def __init__(self, pieces: Sequence[P], cuts: Sequence[int] = ()) -> None:
        self.pieces = tuple(pieces)
        self.cuts = tuple(cuts)

    @staticmethod
    def of(segments: Iterable[tuple[int | None, Q]]) -> Piecewise[Q]:
        """From `(start, piece)` pairs in order. The first start is ignored, and so is an empty piece."""
        cuts: list[int] = []
        pieces: list[Q] = []
        for start, piece in segments:
            if pieces and start is not None:
                while cuts and cuts[-1] >= start:
                    del cuts[-1], pieces[-1]
                cuts.append(start)
            pieces.append(piece)
        return Piecewise(pieces, cuts)

    def at(self, n: int) -> P:
        return self.pieces[bisect_right(self.cuts, n)]

    def segments(self, start: int | None = None, stop: int | None = None) -> Iterator[tuple[int | None, int | None, P]]:
        """`(start, stop, piece)` for each piece that meets `[start, stop)`, clipped to it."""
        for i in range(0 if start is None else bisect_right(self.cuts, start), len(self.cuts) + 1):
            if i == len(self.cuts) or (stop is not None and stop <= self.cuts[i]):
                yield start, stop, self.pieces[i]
                return
            yield start, self.cuts[i], self.pieces[i]
            start = self.cuts[i]

    def leftward(self, stop: int) -> Iterator[tuple[int | None, int, P]]:
        """The segments before `stop`, from right to left."""
        for i in range(bisect_right(self.cuts, stop - 1), 0, -1):
            yield self.cuts[i - 1], stop, self.pieces[i]
            stop = self.cuts[i - 1]
        yield None, stop, self.pieces[0]

    def starts(self, start: int | None = None, stop: int | None = None) -> list[tuple[int | None, P]]:
        """The segments in the form that `of` takes."""
        return [(low, piece) for low, _, piece in self.segments(start, stop)]

    def then(self, other: Piecewise[P], at: int) -> Piecewise[P]:
        return Piecewise.of(self.starts(stop=at) + other.starts(at))

    def overlay(self, patches: Iterable[tuple[int, int, P]]) -> Piecewise[P]:
        """Replace disjoint intervals `(start, stop, piece)`, given in order."""
        segments: list[tuple[int | None, P]] = []
        resume = None
        for start, stop, piece in patches:
            segments += [*self.starts(resume, start), (start, piece)]
            resume = stop
        return Piecewise.of(segments + self.starts(resume))

    def map(self, function: Callable[[P], Q]) -> Piecewise[Q]:
        return Piecewise([function(piece) for piece in self.pieces], self.cuts)

    def zip(self, other: Piecewise[Q]) -> Piecewise[tuple[P, Q]]:
        cuts = sorted({*self.cuts, *other.cuts})
        pairs = [(self.pieces[0], other.pieces[0]), *((self.at(n), other.at(n)) for n in cuts)]
        return Piecewise(pairs, cuts)


def runs(indices: Iterable[int]) -> list[range]:
    """The maximal intervals of consecutive indices."""
    found: list[range] = []
    for n in sorted(indices):
        if found and n <= found[-1].stop:
            found[-1] = range(found[-1].start, n + 1)
        else:
            found.append(range(n, n + 1))
    return found
