"""Binary splitting: many rows with small integer coefficients, multiplied as a balanced tree of matrices.

Each matrix entry is held as a list with one integer for each node on a level of the tree, so that the
arithmetic of a whole level runs inside `map`. Everything stays whole: a matrix stands for itself divided by its
scale, and the state for itself divided by `common`.
Source: Chudnovsky and Chudnovsky, "Approximations and complex multiplication according to Ramanujan".
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from functools import reduce
from itertools import islice
from operator import add, mul
from typing import NamedTuple, TypeVar

from gmpy2 import bit_length, divexact, gcd, lcm, mpz

from zseq.fast import thresholds
from zseq.fields.linalg import dot
from zseq.fields.protocols import Rational
from zseq.fields.rationals import RATIONALS
from zseq.limits import check_bits, check_total_bits

_Whole = TypeVar("_Whole", int, mpz)


class ResidueClass(NamedTuple):
    """The rows of one residue class, from the first that is to be passed."""

    lags: Sequence[int]
    #: The values of the lead, of the entry for each lag and, if the rows are affine, of the extra.
    streams: Sequence[Iterator[int]]


class _Level(NamedTuple):
    """Node `k` has the entries `matrices[i][j][k]`, over the denominator `scale[k]`."""

    matrices: list[list[list[mpz]]]
    scale: list[mpz]


class _Root(NamedTuple):
    matrix: list[list[mpz]]
    scale: mpz


def _combine(factors: Iterable[list[_Whole]], others: Iterable[list[_Whole]]) -> list[_Whole]:
    """A dot product at each node of a level."""
    products: Iterable[Iterable[_Whole]] = (map(mul, a, b) for a, b in zip(factors, others, strict=True))
    return list(reduce(lambda total, product: map(add, total, product), products))


def _leaves(classes: Sequence[ResidueClass], width: int, affine: bool, count: int, rows: int) -> _Level:
    """`count` matrices, each the product of `rows` consecutive rows, and their denominators.

    If the rows are affine, the state has a last coordinate that stands for 1.
    """
    size = width + 1 if affine else width
    period = len(classes)
    shares = [len(range(r, rows, period)) for r in range(period)]
    columns = [
        [list(islice(values, share * count)) for values in residue.streams]
        for residue, share in zip(classes, shares, strict=True)
    ]
    matrices = [[[int(i == j)] * count for j in range(size)] for i in range(width)]
    scale = [1] * count
    for step in range(rows):
        turn, r = divmod(step, period)
        lags = classes[r].lags
        lead, *entries = (column[turn :: shares[r]] for column in columns[r])
        used = [matrices[-lag] for lag in lags]
        if affine:
            used.append([[0] * count] * width + [scale])
        new = [_combine(entries, (row[j] for row in used)) if used else [0] * count for j in range(size)]
        matrices = [[list(map(mul, entry, lead)) for entry in row] for row in matrices[1:]] + [new]
        scale = list(map(mul, scale, lead))
    if affine:
        matrices.append([[0] * count] * width + [scale])
    return _Level([[list(map(mpz, entry)) for entry in row] for row in matrices], list(map(mpz, scale)))


def _product(level: _Level) -> _Root:
    """Multiply a level, whose length is a power of two, up to its root."""
    matrices, scale = level
    while len(scale) > 1:
        later = [[entry[1::2] for entry in row] for row in matrices]
        earlier = [[entry[::2] for entry in column] for column in zip(*matrices, strict=True)]
        matrices = [[_combine(row, column) for column in earlier] for row in later]
        scale = list(map(mul, scale[::2], scale[1::2]))
    return _Root([[entry[0] for entry in row] for row in matrices], scale[0])


def _round_up(number: int, unit: int) -> int:
    """The least multiple of `unit` that is at least `number`."""
    return number + -number % unit


def _power_of_two_within(number: int) -> int:
    """The greatest power of two that is at most `number`, or 1."""
    return 1 << (max(number, 1).bit_length() - 1)


def split(classes: Sequence[ResidueClass], window: Sequence[Rational], distance: int, affine: bool) -> list[Rational]:
    """The window of rationals `distance` rows later.

    The rows go in chunks whose product is about as long as the state. Common factors are cancelled after
    each chunk for as long as that pays, so an integer sequence never carries a factorial denominator.
    """
    common = lcm(*(term.denominator for term in window))
    state = [RATIONALS.normal(term * common) for term in window]
    leaf = _round_up(thresholds.LEAF, len(classes))
    chunk, cancelling = thresholds.CHUNK, True
    size = max(map(bit_length, [common, *state]))
    while distance:
        rows = min(leaf, distance)
        count = _power_of_two_within(min(chunk, distance) // rows)
        matrix, scale = _product(_leaves(classes, len(window), affine, count, rows))
        state = [dot(RATIONALS, row, [*state, common]) for row in matrix[: len(window)]]
        common *= scale
        if cancelling:
            factor = gcd(common, *state)
            state, common = [divexact(term, factor) for term in state], divexact(common, factor)
            cancelling = 4 * factor.bit_length() > scale.bit_length()
        done = count * rows
        distance -= done
        before, size = size, max(map(bit_length, [common, *state]))
        chunk = max(thresholds.CHUNK, size * done // max(1, *(e.bit_length() for row in matrix for e in row)))
        if distance >= done >= thresholds.CHUNK // 2:
            predicted = size + max(size - before - done // 8, 0) * distance // done
            check_bits(3 * predicted // 4, "This term")
            check_total_bits(predicted * len(window), "The jump to this term")
    return [RATIONALS.divide(term, common) for term in state]
