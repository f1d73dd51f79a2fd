"""A finite window of a frieze: the periodic strips that it may be cut from, and the entry that spoils it.

A determinant is affine in each entry. So one failing diamond says what an entry would have to be, and the other
diamonds around that entry confirm it or not.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from copy import copy
from itertools import accumulate, product
from typing import Generic, NamedTuple

from zseq.fields.base import BaseField
from zseq.fields.protocols import E
from zseq.spaces.diamonds import Strip, minor

#: A row and a column of the matrix.
Place = tuple[int, int]


class Repair(NamedTuple, Generic[E]):
    place: Place
    value: E


class Window(Generic[E]):
    """The rows between the 1s. The first begins at `[0, -1]`, and each other `steps[j]` indices after the one above.

    So a step of 0 is half an entry to the left, and a step of 1 is half an entry to the right.
    """

    def __init__(self, field: BaseField[E], rows: Sequence[Sequence[E]], steps: Sequence[int]) -> None:
        self._field, self._rows, self.height = field, rows, len(rows) + 1
        self.starts = list(accumulate(steps, initial=0))
        self.entries: dict[Place, E] = {
            (a, a - depth): value
            for depth, (start, row) in enumerate(zip(self.starts, rows, strict=True), 1)
            for a, value in enumerate(row, start)
        }

    def _folded(self, period: int, origin: int, *, glide: bool = False) -> Strip[E] | None:
        """The strip with this period, if the entries agree with it and fill it. `[0, -1]` moves to row `origin`."""
        field, height = self._field, self.height
        found: dict[tuple[int, int], E] = {}
        for (a, b), value in self.entries.items():
            images = [(a, a - b), (b - 1, height - (a - b))] if glide else [(a, a - b)]
            for row, depth in images:
                if not field.equal(found.setdefault(((row + origin) % period, depth), value), value):
                    return None
        if len(found) < period * (height - 1):
            return None
        ones = [field.one] * period
        return Strip(field, [ones, *([found[a, depth] for a in range(period)] for depth in range(1, height)), ones])

    def strips(self, origin: int) -> Iterator[Strip[E]]:
        """Those that repeat the window; then the one that the glide reflection of an SL(2) frieze fills in."""
        for period in range(1, min(map(len, self._rows)) + 1):
            if strip := self._folded(period, origin):
                yield strip
        if strip := self._folded(self.height + 2, origin, glide=True):
            yield strip

    def _entry(self, a: int, b: int) -> E:
        if 0 < a - b < self.height:
            return self.entries[a, b]
        return self._field.one if a - b in (0, self.height) else self._field.zero

    def _inside(self, first: Place, k: int) -> list[Place]:
        """The places of a diamond that lie between the rows of 1s."""
        places = product(range(first[0], first[0] + k), range(first[1], first[1] + k))
        return [(a, b) for a, b in places if 0 < a - b < self.height]

    def diamonds(self, k: int) -> dict[Place, bool]:
        """For each diamond that is wholly in view, by its first entry, whether its determinant is 1."""
        whole = (first for first in self.entries if all(place in self.entries for place in self._inside(first, k)))
        return {
            first: self._field.equal(minor(self._field, self._entry, *first, k), self._field.one) for first in whole
        }

    def repaired(self, repair: Repair[E]) -> Window[E]:
        changed = copy(self)
        changed.entries = self.entries | {repair.place: repair.value}
        return changed

    def _minor_with(self, repair: Repair[E], first: Place, k: int) -> E:
        return minor(
            self._field, lambda *place: repair.value if place == repair.place else self._entry(*place), *first, k
        )

    def repairs(self, k: int, diamonds: dict[Place, bool]) -> list[Repair[E]]:
        """Changes to one entry of the first failing diamond that put right all those around it, and as many as any."""
        field = self._field
        failing = [first for first, holds in diamonds.items() if not holds]
        blame = Counter(place for first in failing for place in self._inside(first, k))
        found = []
        for a, b in self._inside(failing[0], k):
            at_zero, at_one = (self._minor_with(Repair((a, b), c), failing[0], k) for c in (field.zero, field.one))
            if field.is_unit(at_one - at_zero):
                repair = Repair((a, b), field.divide(field.one - at_zero, at_one - at_zero))
                around = filter(diamonds.__contains__, product(range(a - k + 1, a + 1), range(b - k + 1, b + 1)))
                if all(field.equal(self._minor_with(repair, first, k), field.one) for first in around):
                    found.append(repair)
        most = max((blame[repair.place] for repair in found), default=0)
        if most < min(2, len(failing)):  # some change puts any one diamond right
            return []
        return [repair for repair in found if blame[repair.place] == most]
