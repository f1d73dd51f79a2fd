"""The diamonds of a periodic strip of rows, and the `k` for which they make it an SL(k) frieze."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from typing import Generic, NamedTuple

from zseq.errors import InputError, brief, integer
from zseq.fields.base import BaseField
from zseq.fields.linalg import determinant
from zseq.fields.protocols import E
from zseq.juggling.tables import least_period
from zseq.limits import check_steps

#: `k` is looked for up to this, and at the values that make the rows a whole number of periods.
_LARGEST_GUESS = 12


class Diamond(NamedTuple, Generic[E]):
    """A square of adjacent entries, by its first row and column."""

    row: int
    column: int
    determinant: E


def diamond_size(k: int) -> int:
    """Check a user's `k`."""
    size = integer(k, "k")
    if size < 1:
        raise InputError(f"k must be at least 1, not {brief(k)}.")
    check_steps(size**3, "A diamond of this size")
    return size


def minor(field: BaseField[E], entry: Callable[[int, int], E], a: int, b: int, size: int) -> E:
    """The determinant of the diamond whose first entry is `[a, b]`."""
    return determinant(field, [[entry(a + i, b + j) for j in range(size)] for i in range(size)])


class Strip(Generic[E]):
    """`table[j]` is one period of row `j` from the top, and `table[j][i]` is the entry `[i, i-j]`."""

    def __init__(self, field: BaseField[E], table: list[list[E]]) -> None:
        self.field, self.table, self.height = field, table, len(table) - 1
        self.period = math.lcm(*map(len, table))
        check_steps(self.period * len(table), "This frieze")

    def entry(self, a: int, b: int) -> E:
        if not 0 <= a - b <= self.height:
            return self.field.zero
        row = self.table[a - b]
        return row[a % len(row)]

    def failures(self, size: int, expected: E) -> Iterator[Diamond[E]]:
        """The diamonds centred strictly between the rows of 1s that have another determinant."""
        for depth in range(1, self.height):
            for a in range(self.period):
                value = minor(self.field, self.entry, a, a - depth, size)
                if not self.field.equal(value, expected):
                    yield Diamond(a, a - depth, value)

    def is_frieze(self, k: int) -> bool:
        return not any(self.failures(k, self.field.one))

    def _guesses(self) -> list[int]:
        """Short periods come first, since rows that are given twice over can also be a frieze for a larger `k`.

        Two rows of 1s have no diamond, and only their length tells.
        """
        least = math.lcm(*(least_period(row, self.field.equal) for row in self.table))
        lengths = range(least if self.height > 1 else self.period, self.period + 1, least)
        full = [n - self.height for n in lengths if self.period % n == 0]
        return [size for size in dict.fromkeys([*full, 2, *range(1, _LARGEST_GUESS + 1)]) if size >= 1]

    def find_k(self) -> int | None:
        """Prefer a tame reading, then a valid one."""
        first = None
        for size in filter(self.is_frieze, self._guesses()):
            if not any(self.failures(size + 1, self.field.zero)):
                return size
            first = first or size
        return first

    def nearest_miss(self) -> int:
        """The `k` for which the fewest diamonds fail."""
        return min(self._guesses(), key=lambda size: sum(1 for _ in self.failures(size, self.field.one)))
