"""Linear relations modulo any m, with no division and no factoring.

The vectors so far, with m times each unit vector, span a lattice. It is kept in triangular form by unimodular steps
from the extended Euclidean algorithm, so a vector lies in it exactly if each pivot in turn divides what is left.
Each row carries, after its entries, the combination of the vectors that it is. This is Hermite's normal form modulo m.
"""

from __future__ import annotations

from collections.abc import Sequence

from gmpy2 import gcdext


def monic_relation(vectors: Sequence[Sequence[int]], m: int) -> list[int]:
    """The coefficients, ending in 1, for the first vector that is a combination of those before it. One must be."""
    width, size = len(vectors[0]), len(vectors[0]) + len(vectors)
    basis = [[m * (i == j) for j in range(size)] for i in range(width)]
    for k, vector in enumerate(vectors):
        row = [*vector, *(int(j == k) for j in range(len(vectors)))]
        inside = True
        for i, pivot in enumerate(basis):
            a, b = pivot[i], row[i]
            if b % a:
                inside = False
                common, s, t = map(int, gcdext(a, b))
                basis[i] = [(s * p + t * r) % m for p, r in zip(pivot, row, strict=True)]
            else:
                common = a
            if b:
                a, b = a // common, b // common
                row = [(a * r - b * p) % m for p, r in zip(pivot, row, strict=True)]
        if inside:
            return row[width : width + k + 1]
    raise AssertionError("no vector is a combination of those before it")
