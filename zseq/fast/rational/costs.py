"""What a row costs by single steps, by blocks applied one at a time, and by trees of blocks.

The unit is a product of two machine words. The constants are fitted to GMP and FLINT, and only their ratios matter.
"""

from __future__ import annotations

from math import isqrt, log2
from typing import NamedTuple

from zseq.fast import thresholds

_WORD = 64
#: Leaves with larger entries cost more to evaluate than to multiply together from shorter ones.
_LEAF_BITS = 768
#: A call from Python, an operation on a long integer within FLINT, and one on a short integer.
_CALL, _LONG, _SHORT = 60, 20, 3


def _product(bits: float, other: float) -> float:
    """A product of two integers: schoolbook, Toom or FFT, on pieces as long as the shorter."""
    short, long = sorted((1 + bits // _WORD, 1 + other // _WORD))
    return _LONG + long * min(short, 4.5 * short**0.5, 12 * log2(short + 1))


class Costs(NamedTuple):
    """For rows with `terms` entries each, of about `bits` bits and this degree, on a state of `size` numbers."""

    size: int
    terms: int
    bits: int
    degree: int
    period: int

    def leaf(self, distance: int) -> int:
        """The rows in a leaf. A large matrix does best with entries of one word, and a small one with fewer calls."""
        length = max((_WORD - 2) // self.bits, 4 * thresholds.LEAF // max(self.size, 2) ** 2)
        length = min(length, max(_LEAF_BITS // self.bits, thresholds.LEAF // 2))
        length = max(1, min(length, thresholds.LEAF, isqrt(distance // (self.degree + 1)) // 4))
        return length + -length % self.period

    def step(self, state: int, whole: bool) -> float:
        """A single step, on numbers of `state` bits."""
        operations = 2 * self.terms + 4 + (0 if whole else self.size + 6)
        return operations * (_CALL + 0.7 * _product(self.bits, state)) + self.terms * self.degree * _CALL / 2

    def _filled(self, rows: int) -> int:
        """The entries of a product that are not zero."""
        return min(self.size**2, self.size + rows * min(self.size, rows * self.terms))

    def _join(self, rows: int) -> float:
        """The product of two matrices of so many rows each."""
        bits = rows * self.bits
        each = 1.5 if bits < _WORD else _product(bits, bits) * (0.6 if self.size > 2 else 1.1)
        return 15 * _CALL + self.size**3 * each

    def setup(self, leaf: int) -> float:
        """The first leaves, from which the others follow by additions."""
        samples = self.degree * leaf + 1
        return (
            1000 * _CALL
            + samples * (leaf * self.size * 4 * _CALL + (leaf - 1) * self._join(max(1, leaf // 2)))
            + samples**2 * (_CALL + self.size**2 * _SHORT)
        )

    def tree(self, state: int, leaf: int, most: int) -> tuple[float, int]:
        """The least cost of a row by trees applied to numbers of `state` bits, and the leaves in such a tree."""
        building: float = self.degree * (4 * _CALL + self.size**2 * _SHORT)
        options, count = [], 1
        while count <= most:
            rows = count * leaf
            applying: float = 15 * _CALL + 2 * self.size**2 * _SHORT
            applying += (self._filled(rows) + self.size) * _product(rows * self.bits, state)
            options.append((building + applying / rows, count))
            if rows * self.bits > max(state, thresholds.CHUNK):
                break
            building += self._join(rows) / (2 * rows)
            count *= 2
        return min(options)
