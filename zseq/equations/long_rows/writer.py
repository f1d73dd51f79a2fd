"""An equation compiled to a function that writes out its row at any n.

Products are distributed over sums, so that each summand has at most one term, and a factor is taken out of each sum
whose variable it does not hold. A sum that only gains summands as n grows keeps its partial sums, so a row holds just
the new ones.
"""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Callable, Iterator, Sequence
from math import isqrt
from typing import Generic, NamedTuple

from zseq.equations.long_rows.columns import (
    Affine,
    Bound,
    Column,
    affine,
    column,
    fraction,
    holds_only,
    must_cancel,
    progression,
    scalar,
)
from zseq.equations.long_rows.factorials import Binomial, written_binomial
from zseq.equations.long_rows.ranges import values_of
from zseq.equations.long_rows.rows import ENTRY_BITS, Block, Memory, NotWhole, Row, Term
from zseq.expressions.linear import parts
from zseq.expressions.source import Source
from zseq.expressions.tree import Node, node, number, product
from zseq.fields.base import BaseField
from zseq.fields.protocols import E
from zseq.fields.rationals import RATIONALS
from zseq.lazy.streams import size
from zseq.limits import check_steps, check_total_bits

#: A summand counts as one more step for each this many bits of the index.
_INDEX_BITS = 128

#: Adds a multiple of a summand to a row.
Writer = Callable[[Row[E], Bound, E], None]
#: The same for a sum, with the values of its variable.
_SumWriter = Callable[[Row[E], Bound, E, Sequence[int]], None]


class _Summand(NamedTuple):
    """A product of `factors` and of a term, a sum of `inner` over the range of a binder, or nothing."""

    factors: list[Node]
    subject: Node | None
    inner: _Summand | None = None


def _flat(factors: Sequence[Node]) -> Iterator[Node]:
    for factor in factors:
        if factor.op == "product":
            yield from _flat(factor.args)
        elif factor.op == "negative" and not factor.is_fixed:
            yield number(-1)
            yield from _flat(factor.args)
        elif factor.op != "number" or factor.value != 1:
            yield factor


def _summands(source: Source, tree: Node, field: BaseField[E]) -> Iterator[_Summand]:
    for subject, written in parts(source, tree):
        factors = list(_flat(written))
        if must_cancel(product(factors), field):
            factors = [node("sum", product(factors))]  # as one factor, which nothing takes apart
        if subject is None or subject.op == "term":
            yield _Summand(factors, subject)
        else:
            for inner in _summands(source, subject.args[0], field):
                yield _Summand(factors, subject, inner)


def _dividend(variable: str, index: Node) -> Affine | None:
    """`x`, if the index is `floor(x/variable)`."""
    found = fraction(index.args[0]) if index.op == "floor" else None
    if found and found.bottom == Affine({variable: 1}, 0) and variable not in found.top.slopes:
        return found.top
    return None


def _length(ks: Sequence[int]) -> int:
    return size(ks) if isinstance(ks, range) else len(ks)


class RowWriter(Generic[E]):
    """Writes `left - right`. It raises `Undefined` or `NotWhole` where the equation has no row."""

    def __init__(self, source: Source, left: Node, right: Node, field: BaseField[E], main: str) -> None:
        self._field, self._main = field, main
        summands = list(_summands(source, node("sum", left, node("negative", right)), field))
        self._writers = [self._compiled(summand) for summand in summands]
        #: The terms that stand outside all sums.
        self.plain_terms = [s.subject for s in summands if s.subject and not s.inner]

    def write(self, n: int, head: Term | None = None, memory: Memory[E] | None = None) -> Row[E]:
        row, one = Row(n, self._field.zero, head, memory), self._field.one
        for writer in self._writers:
            writer(row, {}, one)
        return row

    def sequence_of(self, term: Node) -> str:
        return self._main if term.value is None else term.name

    def _compiled(self, summand: _Summand) -> Writer[E]:
        factors, subject, inner = summand
        field = self._field
        write = self._sum(subject, inner) if subject and inner else self._single(subject)
        if not factors:
            return write
        factor = scalar(product(factors), field)

        def scaled(row: Row[E], bound: Bound, scale: E) -> None:
            value = factor(row.n, bound)
            write(row, bound, value if scale is field.one else field.multiply(scale, value))

        return scaled

    def _single(self, term: Node | None) -> Writer[E]:
        def add_constant(row: Row[E], bound: Bound, scale: E) -> None:
            row.constant = row.constant + scale

        if term is None:
            return add_constant
        field, sequence, index = self._field, self.sequence_of(term), scalar(term.args[0], RATIONALS)
        ones = (field.one,)

        def add_term(row: Row[E], bound: Bound, scale: E) -> None:
            if not field.is_zero(scale):
                place = index(row.n, bound)
                if place.denominator != 1:
                    raise NotWhole(sequence, place)
                row.blocks.append(Block(sequence, (int(place),), ones, scale))

        return add_term

    def _sum(self, binder: Node, body: _Summand) -> Writer[E]:
        field, variable, values = self._field, binder.name, values_of(binder)
        common = scalar(product([factor for factor in body.factors if variable not in factor.free]), field)
        body = body._replace(factors=[factor for factor in body.factors if variable in factor.free])
        write = self._summands_of(binder, body)
        if binomial := written_binomial(body.factors, variable):
            quick = self._summands_of(binder, body._replace(factors=binomial.factors))
            write = self._by_binomial(binomial, quick, write)

        def add_sum(row: Row[E], bound: Bound, scale: E) -> None:
            if not field.is_zero(scale) and (ks := values(row.n, bound)):
                write(row, bound, field.multiply(scale, common(row.n, bound)), ks)

        return add_sum

    def _summands_of(self, binder: Node, body: _Summand) -> _SumWriter[E]:
        if body.inner:
            return self._nested(binder.name, body)
        if body.subject is None or binder.name not in body.subject.free:
            return self._weights_alone(binder, body)
        return self._running(binder, body, body.subject) or self._by_quotients(binder, body, body.subject)

    def _by_binomial(self, binomial: Binomial, quick: _SumWriter[E], plain: _SumWriter[E]) -> _SumWriter[E]:
        field, divisor_of = self._field, scalar(binomial.divisor, self._field)

        def write(row: Row[E], bound: Bound, scale: E, ks: Sequence[int]) -> None:
            if binomial.applies(row.n, bound, ks):
                divisor = divisor_of(row.n, {**bound, binomial.variable: ks[0]})
                if field.is_unit(divisor):
                    return quick(row, bound, field.quotient(scale, divisor), ks)
            return plain(row, bound, scale, ks)

        return write

    def _weights(self, variable: str, body: _Summand) -> Column[E]:
        return column(body.factors[0] if len(body.factors) == 1 else product(body.factors), variable, self._field)

    def _nested(self, variable: str, body: _Summand) -> _SumWriter[E]:
        inner = self._compiled(body)

        def write(row: Row[E], bound: Bound, scale: E, ks: Sequence[int]) -> None:
            row.spend(_length(ks))
            row.repeats *= len(ks)
            for k in ks:
                inner(row, {**bound, variable: k}, scale)
            row.repeats //= len(ks)

        return write

    def _weights_alone(self, binder: Node, body: _Summand) -> _SumWriter[E]:
        """For a summand whose term, if it has one, does not hold the variable."""
        field, weights, add = self._field, self._weights(binder.name, body), self._single(body.subject)
        is_steady = all(holds_only(factor, binder.name) for factor in body.factors)
        last = range(0), field.zero

        def write(row: Row[E], bound: Bound, scale: E, ks: Sequence[int]) -> None:
            nonlocal last
            if not body.factors:
                add(row, bound, scale * field(_length(ks)))
                return
            (before, total), new = last, ks
            if isinstance(ks, range) and before.start == ks.start and before.stop < ks.stop:
                new = range(before.stop, ks.stop)
            else:
                total = field.zero
            row.spend(_length(new))
            total = sum(weights(row.n, bound, new), total)
            if is_steady and isinstance(ks, range):
                last = ks, total
            add(row, bound, field.multiply(scale, total))

        return write

    def _running(self, binder: Node, body: _Summand, term: Node) -> _SumWriter[E] | None:
        """For a sum whose summands, from the lowest term on, are the same in every row."""
        variable, index = binder.name, affine(term.args[0])
        if index is None or variable not in index.slopes or len(binder.args) > 3:
            return None
        slope = index.slopes[variable]
        first = affine(binder.args[1 if slope > 0 else 2])
        if first is None or index.without(variable).plus(first, slope).slopes:
            return None
        if body.factors and (first.slopes or not all(holds_only(factor, variable) for factor in body.factors)):
            return None
        field, sequence, key = self._field, self.sequence_of(term), object()
        places_of, weights = progression(index, variable), self._weights(variable, body)

        def write(row: Row[E], bound: Bound, scale: E, ks: Sequence[int]) -> None:
            if field.is_zero(scale):
                return
            ks = ks if slope > 0 else ks[::-1]
            sums = row.memory.partial_sums.setdefault(key, {0: field.zero}) if row.memory else {0: field.zero}
            row.spend(max(_length(ks) - len(sums), 0))
            check_total_bits((_length(ks) - len(sums)) * ENTRY_BITS, "Remembering the terms of this sum")
            places = places_of(row.n, bound, ks)
            below = bisect_left(places, row.head.place) if row.head and row.head.sequence == sequence else len(ks)
            done = min(len(sums) - 1, below)
            if new := ks[done:below]:
                row.blocks.append(Block(sequence, places[done:below], weights(row.n, bound, new), scale, sums, done))
            else:
                row.constant = row.constant + scale * sums[done]
            if rest := ks[below:]:
                row.blocks.append(Block(sequence, places[below:], weights(row.n, bound, rest), scale))

        return write

    def _by_quotients(self, binder: Node, body: _Summand, term: Node) -> _SumWriter[E]:
        """A plain sum of `a(floor(x/k))` has only about 2√x different terms. Other sums are written in full."""
        field, sequence, in_full = self._field, self.sequence_of(term), self._in_full(binder.name, body, term)
        dividend = _dividend(binder.name, term.args[0])
        if dividend is None or body.factors:
            return in_full

        def write(row: Row[E], bound: Bound, scale: E, ks: Sequence[int]) -> None:
            x = dividend.at(row.n, bound)
            if not isinstance(ks, range) or ks.start < 1 or x < 0:
                in_full(row, bound, scale, ks)
                return
            count = min(size(ks), 2 * isqrt(x) + 1)
            if row.memory:
                check_steps((count - len(row.memory.terms[sequence])) * isqrt(count), "This sum, with its terms,")
            row.spend(count)
            places, counts, k = [], [], ks.start
            while k < ks.stop:
                quotient = x // k
                stop = min(x // quotient + 1, ks.stop) if quotient else ks.stop
                places.append(quotient)
                counts.append(field(stop - k))
                k = stop
            row.blocks.append(Block(sequence, places, counts, scale))

        return write

    def _in_full(self, variable: str, body: _Summand, term: Node) -> _SumWriter[E]:
        field, sequence, weights_of = self._field, self.sequence_of(term), self._weights(variable, body)
        form, indices_of = affine(term.args[0]), column(term.args[0], variable, RATIONALS)
        places_of = progression(form, variable) if form and variable in form.slopes else None

        def write(row: Row[E], bound: Bound, scale: E, ks: Sequence[int]) -> None:
            length = _length(ks)
            row.spend(length)
            check_total_bits(length * ENTRY_BITS, "This row")
            is_range = isinstance(ks, range)
            if (places_of or not is_range) and row.memory and row.head and row.head.sequence == sequence:
                # The row of an earlier term is half as long on average. That of a divisor is shorter.
                unknown = length - len(row.memory.terms[sequence])
                cost = unknown * length * (1 + row.head.place.bit_length() // _INDEX_BITS)
                check_steps(cost // (2 if is_range else 32), "This sum, with the rows of its terms,")
            weights = weights_of(row.n, bound, ks)
            if places_of:
                row.blocks.append(Block(sequence, places_of(row.n, bound, ks), weights, scale))
                return
            pairs = zip(indices_of(row.n, bound, ks), weights, strict=True)
            needed = [(index, weight) for index, weight in pairs if not field.is_zero(weight)]
            for index, _ in needed:
                if index.denominator != 1:
                    raise NotWhole(sequence, index)
            row.blocks.append(Block(sequence, [int(index) for index, _ in needed], [w for _, w in needed], scale))

        return write
