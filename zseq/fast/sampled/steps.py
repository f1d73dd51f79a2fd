"""A jump over rows with polynomial coefficients modulo m.

One *round* of the residue classes of the rows acts on the window by a matrix of polynomials in the number of the
round. A right side that is no polynomial but obeys a constant recurrence adds a state to the window. Rounds `m` apart
have the same matrix, so beyond `m` rounds a matrix power does the rest. Nothing is divided until the end: where a step
could not divide, the product of the leads is no unit, and stepping from just before that place raises the error.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Iterable, Sequence
from itertools import islice, repeat
from operator import mul
from typing import Generic, NamedTuple

from zseq.fast import thresholds
from zseq.fast.sampled.blocks import (
    Blocks,
    NotInvertible,
    Samples,
    Shape,
    applied,
    combination,
    composed,
    is_dense,
    power,
    product,
)
from zseq.fast.steps import Window
from zseq.fast.varying import Part, VaryingRow, VaryingSteps, is_polynomial
from zseq.fields.base import BaseField
from zseq.fields.linalg import first_relation
from zseq.fields.protocols import E
from zseq.limits import check_steps


class _RightSide(NamedTuple, Generic[E]):
    """Right sides that obey one recurrence. In round `k`, the state is `t**k` modulo its polynomial."""

    advance: list[list[E]]
    #: For each row of a round, its right side in the first rounds: so also the weights of the state in any round.
    weights: list[list[E]]


def _order(part: Part[E]) -> int | None:
    """A bound on the order of a constant recurrence that a right side obeys from round to round."""
    if part.degree is None:
        return part.order
    return part.degree + 1 if part.degree or part.at(0) else 0


def _degrees(row: VaryingRow[E]) -> list[int | None]:
    return [part.differences if part.degree is None else part.degree for part in (row.lead, row.guard, *row.entries)]


def can_sample(rows: Sequence[VaryingRow[E]]) -> bool:
    """Whether the coefficients are polynomials, and the right sides obey constant recurrences."""
    return all(_order(row.extra) is not None and None not in _degrees(row) for row in rows)


class SampledSteps(VaryingSteps[E]):
    """Steps that jump, for rows that `can_sample`, over a finite field or Zmod(m)."""

    def __init__(self, field: BaseField[E], rows: Sequence[VaryingRow[E]], stuck: Callable[[int], Exception]) -> None:
        super().__init__(field, rows, stuck)
        assert field.characteristic
        #: The matrices repeat after so many rounds. Modulo p, a difference of order p**j is one of step p**j.
        self._period = field.characteristic
        while any(self._period <= (part.differences or 0) for row in rows for part in row.parts()):
            self._period *= field.characteristic
        self._polynomial = all(is_polynomial(row.extra) for row in rows)
        order = sum(_order(row.extra) or 0 for row in rows)
        #: The rounds that are read to find the recurrence of the right sides.
        self._ahead = 0 if self._polynomial else 2 * order
        degree = sum(max(degree or 0 for degree in _degrees(row)) for row in rows)
        excess = max(row.extra.degree or 0 for row in rows) if self._polynomial else 0
        state = min(order, 1) if self._polynomial else order
        self._shape = Shape(self.width, state, degree, excess, is_dense(field, self.width))

    def _cost(self, distance: int) -> int:
        """The number of steps that a jump is worth."""
        shape, size = self._shape, len(self.rows)
        laps, rest = divmod(distance // size, self._period)
        work = shape.work(rest)
        if laps:
            work += shape.work(self._period - rest) + laps.bit_length() * (24 * shape.products + 4 * shape.order**3)
        work += 4 * (shape.samples(1) + 16) * (size + shape.samples(1)) * shape.entries
        step = 6 + 2 * sum(len(row.lags) for row in self.rows) // size
        return work // step + 20 * size * self._ahead

    def jumps(self, distance: int) -> bool:
        if distance <= max(thresholds.JUMP, len(self.rows) * (self._ahead + 1)):
            return False
        return distance > thresholds.SAMPLING * self._cost(distance)

    def _stepped(self, n: int, window: Window[E], distance: int) -> Window[E]:
        recent = deque(window, self.width)
        recent.extend(islice(self.stream(n, window), distance))
        return list(recent)

    def _samples(self, part: Part[E], n: int, count: int) -> Samples[E]:
        return [self.field(part.at(n + k * len(self.rows))) for k in range(count)]

    def _right_side(self, n: int) -> _RightSide[E]:
        field, most = self.field, self._shape.order
        if self._polynomial or not most:
            return _RightSide([[field.one]] * most, [])
        orders = [_order(row.extra) or 0 for _, row in self._rows_from(n)]
        values = [self._samples(row.extra, m, self._ahead) for m, row in self._rows_from(n)]
        states = [
            [value for line, order in zip(values, orders, strict=True) for value in line[k : k + order]]
            for k in range(most + 1)
        ]
        *lower, _ = first_relation(field, states)
        advance = [[*(field(int(i == j + 1)) for j in range(len(lower) - 1)), -c] for i, c in enumerate(lower)]
        return _RightSide(advance, [line[: len(lower)] for line in values])

    def _blocks(self, n: int, right: _RightSide[E]) -> Blocks[E]:
        """The rounds from row `n` on: enough to determine them all."""
        field, width, count = self.field, self.width, self._shape.samples(1)
        zeros, ones = [field.zero] * count, [field.one] * count
        size = width + len(right.advance)
        window = [[ones if i == j else zeros for j in range(size)] for i in range(width)]
        leads = guards = ones
        for place, (m, row) in enumerate(self._rows_from(n)):
            lead, guard, *entries = (self._samples(part, m, count) for part in (row.lead, row.guard, *row.entries))
            extras: Sequence[Iterable[E]]
            if self._polynomial:
                extras = [self._samples(row.extra, m, count)] * len(right.advance)
            else:
                extras = list(map(repeat, right.weights[place])) if right.advance else []
            newest = []
            for j, extra in enumerate([*[zeros] * width, *extras] if width else []):
                terms = ((entry, window[-lag][j]) for lag, entry in zip(row.lags, entries, strict=True))
                newest.append(combination([(leads, extra), *terms]))
            if width:
                window = [*([list(map(mul, entry, lead)) for entry in older] for older in window[1:]), newest]
            leads, guards = list(map(mul, leads, lead)), list(map(mul, guards, guard))
        return Blocks(leads, guards, window, right.advance)

    def _product(self, n: int, right: _RightSide[E], rounds: int) -> Blocks[E]:
        field = self.field

        def between(start: int, stop: int) -> Blocks[E]:
            return product(field, lambda k: self._blocks(n + k * len(self.rows), right), start, stop)

        laps, rest = divmod(rounds, self._period)
        if not laps:
            return between(0, rest)
        if not rest:
            return power(field, between(0, self._period), laps)
        head = between(0, rest)
        lap = composed(field, head, between(rest, self._period))
        return composed(field, power(field, lap, laps), head)

    def jump(self, n: int, window: Window[E], distance: int) -> Window[E]:
        """The window before `n + distance`, or the error of the first step that fails."""
        field, size = self.field, len(self.rows)
        check_steps(min(self._cost(distance), distance), "Reaching this term")
        rounds, odd = divmod(distance, size)
        n, window = n + odd, self._stepped(n, window, odd)
        self._stepped(n, window, size * self._ahead)  # a fault in the rows that are read ahead comes in its turn
        right = self._right_side(n)
        try:
            block = self._product(n, right, rounds)
        except NotInvertible as found:
            stuck = found.start
        else:
            return applied(field, block, [*window, *(field(int(i == 0)) for i in range(len(right.advance)))])
        deque(self.stream(n + stuck * size, window), 0)  # which step fails does not depend on the window
        raise AssertionError(stuck)

    def mirror(self) -> SampledSteps[E]:
        return SampledSteps(self.field, super().mirror().rows, self.stuck)
