"""Binary splitting: many rows with small integer coefficients, multiplied as a balanced tree of matrices.

Each matrix entry is held as a list with one integer for each node on a level of the tree, so that the
arithmetic of a whole level runs inside `map`.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from functools import reduce
from itertools import islice
from operator import add, mul
from typing import Any

from gmpy2 import divexact, gcd, lcm, mpz

from zseq.fast import thresholds
from zseq.fast.steps import Window
from zseq.fields.linalg import dot
from zseq.fields.rationals import RATIONALS
from zseq.limits import check_bits, check_total_bits

#: For each residue class in turn: its lags, and streams of its lead, its entries and (if affine) its extra.
Classes = Sequence[tuple[Sequence[int], Sequence[Iterator[int]]]]
Level = list[Any]
Matrices = list[list[Level]]


def _combine(factors: Iterable[Level], others: Iterable[Level]) -> Level:
    products: Iterable[Iterable[Any]] = (map(mul, a, b) for a, b in zip(factors, others, strict=True))
    return list(reduce(lambda total, product: map(add, total, product), products))


def _leaves(classes: Classes, width: int, affine: bool, count: int, rows: int) -> tuple[Matrices, Level]:
    """`count` matrices, each the product of `rows` consecutive rows, and their denominators.

    If the rows are affine, the state has a last coordinate that stands for 1.
    """
    size, period = width + affine, len(classes)
    shares = [len(range(r, rows, period)) for r in range(period)]
    columns = [
        [list(islice(values, share * count)) for values in streams]
        for (_, streams), share in zip(classes, shares, strict=True)
    ]
    matrices = [[[int(i == j)] * count for j in range(size)] for i in range(width)]
    scale = [1] * count
    for step in range(rows):
        turn, r = divmod(step, period)
        lags = classes[r][0]
        lead, *entries = (column[turn :: shares[r]] for column in columns[r])
        used = [matrices[-lag] for lag in lags]
        if affine:
            used.append([[0] * count] * width + [scale])
        new = [_combine(entries, (row[j] for row in used)) if used else [0] * count for j in range(size)]
        matrices = [[list(map(mul, entry, lead)) for entry in row] for row in matrices[1:]] + [new]
        scale = list(map(mul, scale, lead))
    if affine:
        matrices.append([[0] * count] * width + [scale])
    return [[list(map(mpz, entry)) for entry in row] for row in matrices], list(map(mpz, scale))


def _product(matrices: Matrices, scale: Level) -> tuple[list[list[Any]], Any]:
    """Multiply a level, whose length is a power of two, up to its root."""
    while len(scale) > 1:
        later = [[entry[1::2] for entry in row] for row in matrices]
        earlier = [[entry[::2] for entry in column] for column in zip(*matrices, strict=True)]
        matrices = [[_combine(row, column) for column in earlier] for row in later]
        scale = list(map(mul, scale[::2], scale[1::2]))
    return [[entry[0] for entry in row] for row in matrices], scale[0]


def split(classes: Classes, window: Window, distance: int, affine: bool) -> Window:
    """The window of rationals `distance` rows later.

    The rows go in chunks whose product is about as long as the state. Common factors are cancelled after
    each chunk for as long as that pays, so an integer sequence never carries a factorial denominator.
    """
    common = lcm(*(term.denominator for term in window))
    state = [RATIONALS.normal(term * common) for term in window]
    leaf = -(-thresholds.LEAF // len(classes)) * len(classes)
    chunk, cancelling = thresholds.CHUNK, True
    size = max(number.bit_length() for number in (common, *state))
    while distance:
        rows = min(leaf, distance)
        count = 1 << max(min(chunk, distance) // rows, 1).bit_length() - 1
        matrix, scale = _product(*_leaves(classes, len(window), affine, count, rows))
        state = [dot(RATIONALS, row, [*state, common]) for row in matrix[: len(window)]]
        common *= scale
        if cancelling:
            factor = gcd(common, *state)
            state, common = [divexact(term, factor) for term in state], divexact(common, factor)
            cancelling = 4 * factor.bit_length() > scale.bit_length()
        done = count * rows
        distance -= done
        before, size = size, max(number.bit_length() for number in (common, *state))
        chunk = max(thresholds.CHUNK, size * done // max(1, *(e.bit_length() for row in matrix for e in row)))
        if distance >= done >= thresholds.CHUNK // 2:
            predicted = size + max(size - before - done // 8, 0) * distance // done
            check_bits(3 * predicted // 4, "This term")
            check_total_bits(predicted * len(window), "The jump to this term")
    return [RATIONALS.divide(term, common) for term in state]
