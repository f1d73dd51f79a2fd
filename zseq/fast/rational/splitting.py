"""Binary splitting: many rows with integer coefficients, multiplied as a balanced tree of matrices.

The product of a few consecutive polynomial rows is a matrix of polynomials, so a few leaves give all the
others. The products for a sequence like Apéry's share a large factor, which depends on little but their number
of rows. It is learnt from the first products of each size, and taken out of later ones by a checked division.
Source: Chudnovsky and Chudnovsky, "Approximations and complex multiplication according to Ramanujan".
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import reduce
from itertools import islice
from typing import NamedTuple

from flint import fmpz, fmpz_mat

from zseq.fast import thresholds
from zseq.fast.differences import interpolate, tabulate
from zseq.fast.rational.stepping import RowValues, WholeRows
from zseq.progress import pulse

#: Common factors are sought at every third level of the tree.
_CONTENT_STRIDE = 8
#: A product of this many leaves can be cancelled.
_PULSE = 256
#: Up to this size, evaluating each entry of a leaf is quicker than adding up differences of matrices.
_EVALUATED_SIZE = 3


class Block(NamedTuple):
    """The map `matrix / scale` on columns of terms. If the rows are affine, a last coordinate stands for 1."""

    matrix: fmpz_mat
    scale: fmpz

    def then(self, later: Block) -> Block:
        if self.scale.bit_length() > thresholds.WINOGRAD_BITS and self.matrix.nrows() == 2:
            return Block(_winograd(later.matrix, self.matrix), later.scale * self.scale)
        return Block(later.matrix * self.matrix, later.scale * self.scale)


def entries_of(matrix: fmpz_mat) -> list[fmpz]:
    entries: list[fmpz] = matrix.entries()
    return entries


def _winograd(left: fmpz_mat, right: fmpz_mat) -> fmpz_mat:
    """The product of two 2×2 matrices, by seven multiplications unless a zero makes the usual way as short."""
    a, b, c, d, e, f, g, h = entries = entries_of(left) + entries_of(right)
    if not all(entries):
        return left * right
    first, rows, columns = a * e, c + d - a, h - f + e
    shared = first + rows * columns
    lower, upper = shared + (a - c) * (h - f), (c + d) * (f - e)
    return fmpz_mat(2, 2, [first + b * g, shared + upper + (b - rows) * h, lower - d * (columns - g), lower + upper])


def cancelled(numbers: Sequence[fmpz], multiple: fmpz) -> tuple[list[fmpz], fmpz]:
    """The numbers divided by their gcd with `multiple`, and that gcd. It is quickest if `multiple` divides them."""
    quotients, remainders = zip(*[divmod(number, multiple) for number in numbers], strict=True)
    if not any(remainders):
        return list(quotients), multiple
    factor = reduce(fmpz.gcd, remainders, multiple)
    rest = multiple // factor
    return [q * rest + r // factor for q, r in zip(quotients, remainders, strict=True)], factor


def _companion(row: RowValues, width: int, affine: bool) -> Block:
    lags, (lead, extra, *entries) = row
    size = width + 1 if affine else width
    matrix = fmpz_mat(size, size)
    for i in range(width - 1):
        matrix[i, i + 1] = lead
    for lag, entry in zip(lags, entries, strict=True):
        matrix[width - 1, width - lag] = entry
    if affine:
        matrix[width - 1, width], matrix[width, width] = extra, lead
    return Block(matrix, fmpz(lead))


def _leaves(rows: WholeRows, first: int, width: int, length: int, count: int) -> Iterator[Block]:
    """At least `count` products of `length` rows each, from row `first` on. The length is a multiple of the period."""
    companions = (_companion(row, width, rows.affine) for row in rows.start(first))
    degree = sum(rows.degrees) * length // len(rows.degrees)
    samples = [reduce(Block.then, islice(companions, length)) for _ in range(min(degree + 1, count))]
    size = samples[0].matrix.nrows()
    if size <= _EVALUATED_SIZE and count > 8 * len(samples):
        columns = zip(*([leaf.scale, *entries_of(leaf.matrix)] for leaf in samples), strict=True)
        scales, *entries = (map(interpolate(column), range(count)) for column in columns)
        matrices = (fmpz_mat(size, size, values) for values in zip(*entries, strict=True))
        return map(Block, matrices, scales)
    return map(Block, tabulate([leaf.matrix for leaf in samples]), tabulate([leaf.scale for leaf in samples]))


class Products:
    """Consecutive products of at most `count` leaves in all, each of `length` rows, from row `first` on."""

    def __init__(self, rows: WholeRows, first: int, width: int, length: int, count: int) -> None:
        self.leaves = _leaves(rows, first, width, length, count)
        #: For a number of leaves: a factor of each such product so far, or None before the first.
        self._contents: dict[int, fmpz | None] = {1 << (thresholds.CONTENT // length).bit_length(): None}

    def take(self, count: int) -> Block:
        """The product of the next `count` leaves."""
        if count == 1:
            return next(self.leaves)
        if count >= _PULSE:
            pulse()
        half = 1 << (count - 1).bit_length() - 1
        block = self.take(half).then(self.take(count - half))
        return self._without_content(block, count) if count in self._contents else block

    def _without_content(self, block: Block, count: int) -> Block:
        known = self._contents[count]
        (scale, *entries), content = cancelled([block.scale, *entries_of(block.matrix)], known or block.scale)
        if 16 * content.bit_length() <= block.scale.bit_length():
            del self._contents[count]
        else:
            self._contents[count] = content
            if known is None:
                self._contents[_CONTENT_STRIDE * count] = None
        size = block.matrix.nrows()
        return Block(fmpz_mat(size, size, entries), scale)
