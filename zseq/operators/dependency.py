"""The first linear relation among vectors of rational functions. Every closure comes down to this.

It is Gaussian elimination without fractions. Each row carries the combination of the vectors that it stands for, and
is kept free of common factors, which holds the degrees near those of the answer.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from flint import fmpz_poly

from zseq.limits import check_steps
from zseq.operators.shift import ONE, ZERO, without_common_factor


class Fractions(NamedTuple):
    """A vector of rational functions."""

    numerators: Sequence[fmpz_poly]
    denominator: fmpz_poly = ONE

    def reduced(self) -> Fractions:
        denominator, *numerators = without_common_factor([self.denominator, *self.numerators])
        return Fractions(numerators, denominator)


def combination(weighted: Iterable[tuple[fmpz_poly, Fractions]], size: int, divisor: fmpz_poly) -> Fractions:
    """`Σ weight·vector / divisor`, for vectors of this size."""
    total = Fractions([ZERO] * size)
    for weight, term in weighted:
        if weight:
            pairs = zip(total.numerators, term.numerators, strict=True)
            numerators = [a * term.denominator + b * weight * total.denominator for a, b in pairs]
            total = Fractions(numerators, total.denominator * term.denominator).reduced()
    return Fractions(total.numerators, total.denominator * divisor).reduced()


def check_closure(order: int, degree: int) -> None:
    """Refuse a relation of this order, among vectors whose degrees rise by `degree` each, before any work is done.

    Its coefficients have about `order² · degree` terms, and their integers are about as long. On dense operators
    of orders 10 to 20, a step as counted here takes about 0.1 µs, so the default limit allows some ten seconds.
    """
    check_steps(order**3 * (order * order * max(degree, 1)) ** 2 // 300, "The law of this sequence")


def dependency(vectors: Iterable[Fractions]) -> list[fmpz_poly]:
    """Polynomials `c` with no common factor and `Σ c[k]·vectors[k] = 0`, for the shortest dependent prefix.

    The identity holds at every point where no denominator vanishes.
    """
    pivots: list[tuple[int, list[fmpz_poly]]] = []
    for count, vector in enumerate(vectors):
        size = len(vector.numerators)
        row = [*vector.numerators, *[ZERO] * (size + 1)]
        row[size + count] = vector.denominator
        for column, pivot in pivots:
            if row[column]:
                ours, theirs = without_common_factor([pivot[column], row[column]])
                row = without_common_factor([a * ours - b * theirs for a, b in zip(row, pivot, strict=True)])
        entries = [column for column in range(size) if row[column]]
        if not entries:
            return without_common_factor(row[size : size + count + 1])
        pivots.append((min(entries, key=lambda column: row[column].degree()), row))
    raise AssertionError("the vectors ended before they were dependent")
