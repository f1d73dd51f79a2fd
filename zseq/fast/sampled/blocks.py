"""Products of many matrices whose entries are polynomials in k, from sample values.

A run of `s` matrices, from `k = s·i` on, is a matrix of polynomials in `i` of degree about `s·d`, and is held as that
many values. Extended to four times as many values and multiplied in pairs, they give the runs of `2s` matrices. So `N`
matrices take about `√(N·d)` values (Bostan, Gaudry and Schost).

The values of a polynomial of degree `D` have the generating function `A(t) / (1 - t)^(D+1)`, with `A` of degree `D`.
That extends them with two products of series and no division, so any modulus will do, however small its factors.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import reduce
from itertools import pairwise, repeat
from operator import add, mul
from typing import Generic, NamedTuple

from zseq.fast import thresholds
from zseq.fields.base import BaseField
from zseq.fields.linalg import dot
from zseq.fields.polynomials import coefficients
from zseq.fields.protocols import E
from zseq.progress import pulse, stage

#: The values of one polynomial at 0, 1, 2, …
Samples = list[E]

#: Doubling the runs pays while there are this many times more runs than samples.
_SPREAD = 8


class Blocks(NamedTuple, Generic[E]):
    """Maps of a window `x` and the state `u` of a right side: `lead·x' = rows·(x, u)` and `u' = advance·u`.

    There is one map for each sample. It is valid where `lead` and `guard` are units.
    """

    lead: Samples[E]
    guard: Samples[E]
    rows: list[list[Samples[E]]]
    advance: list[list[E]]

    def each(self, change: Callable[[Samples[E]], Samples[E]]) -> Blocks[E]:
        rows = [list(map(change, row)) for row in self.rows]
        return Blocks(change(self.lead), change(self.guard), rows, self.advance)

    def part(self, start: int, stop: int | None, step: int = 1) -> Blocks[E]:
        return self.each(lambda samples: samples[start:stop:step])


class Shape(NamedTuple):
    """What the cost of a product depends on."""

    width: int
    #: The length of the state of the right side.
    order: int
    #: A run of `s` maps has degree at most `s·degree + excess`.
    degree: int
    excess: int
    #: Whether FLINT multiplies the matrices.
    dense: bool

    def samples(self, run: int) -> int:
        return run * self.degree + self.excess + 1

    @property
    def entries(self) -> int:
        return self.width * (self.width + self.order) + 1

    @property
    def products(self) -> int:
        """The multiplications that composing two maps is worth."""
        if self.dense:
            return (self.width + self.order) ** 2 * (6 + self.width // 64)
        return self.width * self.entries + self.width * self.order * (self.order + 1) + 2

    def run(self, count: int) -> int:
        """The length of the runs that `count` maps are cut into."""
        run = 1
        while count // run > _SPREAD * self.samples(run):
            if self.degree and _SPREAD * self.samples(2 * run) * self.entries > thresholds.MOST_SAMPLES:
                break
            run *= 2
        return run

    def work(self, count: int) -> int:
        """The cost of a product of `count` maps, in multiplications of elements. The weights are fitted to timings."""
        run = self.run(count)
        samples = 4 * self.samples(run) + count // run
        calls = count.bit_length() * (200 * self.entries + 16 * self.products + 4 * self.order**3 + 600)
        return samples * (10 * self.entries + 10 + self.products) + calls


class NotInvertible(Exception):
    """A lead or a guard is no unit, in the run of maps that begins at `start`, and in none before."""

    def __init__(self, start: int) -> None:
        self.start = start


def combination(pairs: Iterable[tuple[Iterable[E], Iterable[E]]]) -> Samples[E]:
    """`Σ a·b`, sample by sample. There is at least one pair."""
    products = (list(map(mul, a, b)) for a, b in pairs)
    return reduce(lambda total, more: list(map(add, total, more)), products)


def is_dense(field: BaseField[E], width: int) -> bool:
    return field.matrix is not None and width >= thresholds.MATRIX_ORDER


def _by_matrices(field: BaseField[E], first: Blocks[E], second: Blocks[E]) -> list[list[Samples[E]]]:
    """The rows of `composed`, one sample at a time."""
    matrix, zeros, size = field.matrix, [field.zero] * len(first.rows), len(first.rows[0])
    assert matrix

    def tables(blocks: Blocks[E]) -> Iterator[Sequence[Sequence[E]]]:
        return zip(*(zip(*row, strict=True) for row in blocks.rows), strict=True)

    products = []
    for lead, earlier, later in zip(first.lead, tables(first), tables(second), strict=True):
        state = [[*zeros, *(lead * c for c in row)] for row in first.advance]
        products.append((matrix(later) * matrix([*earlier, *state])).entries())
    entries = list(map(list, zip(*products, strict=True)))
    return [entries[i : i + size] for i in range(0, len(entries), size)]


def _by_entries(first: Blocks[E], second: Blocks[E]) -> list[list[Samples[E]]]:
    """The rows of `composed`, one entry at a time."""
    width = len(first.rows)
    columns, advances = list(zip(*first.rows, strict=True)), list(zip(*first.advance, strict=True))
    rows = []
    for row in second.rows:
        found = [combination(zip(row, column, strict=False)) for column in columns]
        for j, advance in enumerate(advances, width):
            forced = combination(zip(row[width:], map(repeat, advance), strict=True))
            found[j] = list(map(add, found[j], map(mul, forced, first.lead)))
        rows.append(found)
    return rows


def composed(field: BaseField[E], first: Blocks[E], second: Blocks[E]) -> Blocks[E]:
    """Each map of `first`, and then that of `second`."""
    rows = _by_matrices(field, first, second) if is_dense(field, len(first.rows)) else _by_entries(first, second)
    advances = list(zip(*first.advance, strict=True))
    lead, guard = list(map(mul, first.lead, second.lead)), list(map(mul, first.guard, second.guard))
    return Blocks(lead, guard, rows, [[dot(field, row, column) for column in advances] for row in second.advance])


def power(field: BaseField[E], block: Blocks[E], exponent: int) -> Blocks[E]:
    """For an exponent of at least 1."""
    result = block
    for digit in format(exponent, "b")[1:]:
        result = composed(field, result, result)
        if digit == "1":
            result = composed(field, result, block)
    return result


def _paired(field: BaseField[E], blocks: Blocks[E]) -> Blocks[E]:
    """Maps 0 and 1 composed, then 2 and 3, and so on. An odd one at the end is left out."""
    return composed(field, blocks.part(0, -1, 2), blocks.part(1, None, 2))


def _folded(field: BaseField[E], blocks: Blocks[E]) -> Blocks[E]:
    """All the maps composed into one."""
    left_out = []
    while len(blocks.lead) > 1:
        if len(blocks.lead) % 2:
            left_out.append(blocks.part(-1, None))
        blocks = _paired(field, blocks)
    for last in reversed(left_out):
        blocks = composed(field, blocks, last)
    return blocks


def _extension(field: BaseField[E], known: int, length: int) -> Callable[[Samples[E]], Samples[E]]:
    """What takes the first `known` values of a polynomial of lower degree than that to its first `length`."""
    if length <= known:
        return lambda samples: samples[:length]
    polynomial = field.ring_polynomial
    assert polynomial
    differences = polynomial([field.one, -field.one]) ** known
    sums = differences.inverse_series_trunc(length)

    def extended(samples: Samples[E]) -> Samples[E]:
        pulse()
        samples = samples[:known]
        if samples[0] == samples[-1] and samples.count(samples[0]) == known:
            return [samples[0]] * length
        series = polynomial(samples).mul_low(differences, known).mul_low(sums, length)
        return samples + coefficients(field, series.right_shift(known), length - known)

    return extended


def _degree(field: BaseField[E], entries: Iterable[Samples[E]]) -> int:
    """The order of the last differences that do not vanish."""
    most = 0
    for line in entries:
        degree = -1
        while not all(map(field.is_zero, line)):
            line, degree = [b - a for a, b in pairwise(line)], degree + 1
        most = max(most, degree)
    return most


def _shape(field: BaseField[E], blocks: Blocks[E]) -> Shape:
    width = len(blocks.rows)
    degree = _degree(field, [blocks.lead, blocks.guard, *(entry for row in blocks.rows for entry in row[:width])])
    forced = _degree(field, (entry for row in blocks.rows for entry in row[width:]))
    return Shape(width, len(blocks.advance), degree, max(forced - degree, 0), is_dense(field, width))


def _batches(field: BaseField[E], blocks: Blocks[E], known: int, count: int) -> Iterator[Blocks[E]]:
    """The first `count` maps, from the first `known`, in batches of bounded size."""
    size = min(count, _SPREAD * known)
    extended = _extension(field, known, size if size == count else size + known)
    for done in range(0, count, size):
        blocks = blocks.each(extended)
        yield blocks.part(0, min(size, count - done))
        blocks = blocks.part(size, None)


def product(field: BaseField[E], sample: Callable[[int], Blocks[E]], start: int, stop: int) -> Blocks[E]:
    """The maps from `start` up to `stop`, at least one, composed. Raises `NotInvertible`.

    `sample(k)` gives the maps from `k` on: more of them than the degree of any entry.
    """
    parts: list[Blocks[E]] = []
    first = start
    with stage(stop - start, "rows") as report:
        while start < stop:
            blocks = sample(start)
            shape = _shape(field, blocks)
            run, longest = 1, shape.run(stop - start)
            while run < longest:
                blocks = _paired(field, blocks.each(_extension(field, shape.samples(run), 2 * shape.samples(2 * run))))
                run *= 2
            for batch in _batches(field, blocks, shape.samples(run), (stop - start) // run):
                whole = _folded(field, batch)
                if not field.is_unit(whole.lead[0] * whole.guard[0]):
                    units = [field.is_unit(a * b) for a, b in zip(batch.lead, batch.guard, strict=True)]
                    raise NotInvertible(start + run * units.index(False))
                parts = [composed(field, parts[0], whole) if parts else whole]
                start += run * len(batch.lead)
                if report:
                    report(start - first)
    return parts[0]


def applied(field: BaseField[E], block: Blocks[E], vector: Sequence[E]) -> list[E]:
    """The window that one map makes of a window and a state."""
    return [field.quotient(dot(field, (entry[0] for entry in row), vector), block.lead[0]) for row in block.rows]
