"""The terms of a convolution, from the terms of its operands: one alone, or all the first ones by one product.

A binomial convolution is a product of exponential generating functions, wherever the factorials are not zero. In
characteristic p a binomial coefficient is kept as a unit and a power of p, so that nothing divides by zero.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import accumulate, islice
from operator import mul

from zseq.fast.jumps import far_terms
from zseq.fields.base import BaseField
from zseq.fields.linalg import dot
from zseq.fields.polynomials import characteristic_polynomial, coefficients, multiply, recurrence_of
from zseq.fields.protocols import E
from zseq.lazy.core import Core
from zseq.lazy.laws.law import Constant
from zseq.lazy.support import Span
from zseq.limits import check_steps, check_total_bits


def binomials(field: BaseField[E], n: int) -> Iterator[E]:
    """Row `n` of Pascal's triangle."""
    p = field.characteristic
    yield field.one
    if not (p and field.is_field):
        whole = 1
        for k in range(1, n + 1):
            whole = whole * (n + 1 - k) // k
            yield field(whole)
        return
    unit, power = 1, 0
    for k in range(1, n + 1):
        top, bottom = n + 1 - k, k
        while top % p == 0:
            top, power = top // p, power + 1
        while bottom % p == 0:
            bottom, power = bottom // p, power - 1
        unit = unit * top * pow(bottom, -1, p) % p
        yield field.zero if power else field(unit)


def summed_over(x: Core[E], y: Core[E], n: int) -> Span | None:
    """The `k` at which `x[k]·y[n-k]` may count, if there are any."""
    span = Span(0, n).meet(x.support).meet(y.support.negated().plus(Span(n, n)))
    assert span.low is not None and span.high is not None
    return span if span.low <= span.high else None


def plain_sum(x: Core[E], y: Core[E], n: int, span: Span, binomial: bool) -> E:
    """`Σ x[k]·y[n-k]` over a span of `k`."""
    field, ks = x.field, span.indices()
    if binomial and ks.start > n - ks[-1]:
        x, y, ks = y, x, range(n - ks[-1], n - ks.start + 1)
    first, second = x.read(ks), y.read(range(n - ks[-1], n - ks.start + 1))
    if binomial:
        check_steps(ks.stop, "This sum")
        if not (field.characteristic and field.is_field):
            check_total_bits(ks.stop * min(n, ks.stop * n.bit_length()), "This row of binomial coefficients")
        first = list(map(mul, first, islice(binomials(field, n), ks.start, None)))
    return dot(field, first, reversed(second))


def product_rule(field: BaseField[E], first: Constant[E], second: Constant[E]) -> Constant[E]:
    """The rule of a product of two ordinary generating functions."""
    monic = multiply(field, *(characteristic_polynomial(field, rule.recurrence) for rule in (first, second)))
    return Constant(tuple(map(field.normal, recurrence_of(monic))))


def _sum_by_rules(x: Core[E], y: Core[E], n: int, span: Span, first: Constant[E], second: Constant[E]) -> E:
    """A sum within one stretch of each operand is itself a term of a convolution, whose rule is known."""
    field, (low, high) = x.field, span
    assert low is not None and high is not None
    if not (first.order and second.order):
        x.read(range(low, min(low + first.order, high + 1)))  # a term that cannot be read is not made zero
        y.read(range(n - high, min(n - high + second.order, n - low + 1)))
        return field.zero
    order = first.order + second.order
    if high - low <= 4 * order:
        return plain_sum(x, y, n, span, False)
    start = first_terms(field, x.read(range(low, low + order)), y.read(range(n - high, n - high + order)), False)
    return far_terms(field, product_rule(field, first, second).recurrence, start, high - low, 1)[0]


def sum_by_laws(x: Core[E], y: Core[E], n: int, span: Span) -> E:
    """The ordinary `plain_sum`, but jumping wherever both operands have constant rules."""
    total, turn = x.field.zero, Span(n, n)
    for ours, first in x.law().stretches(span):
        for theirs, second in y.law().stretches(ours.negated().plus(turn)):
            part = theirs.negated().plus(turn)
            if isinstance(first, Constant) and isinstance(second, Constant):
                total = total + _sum_by_rules(x, y, n, part, first, second)
            else:
                total = total + plain_sum(x, y, n, part, False)
    return x.field.normal(total)


def multiplies_fast(field: BaseField[E], count: int, binomial: bool) -> bool:
    """Whether `first_terms` is one product in FLINT."""
    if not field.is_field:  # factorials need not be units
        return not binomial
    return field.polynomial is not None and not (binomial and 0 < (field.characteristic or 0) < count)


def first_terms(field: BaseField[E], first: Sequence[E], second: Sequence[E], binomial: bool) -> list[E]:
    """As many terms of the convolution as there are of each operand."""
    count = len(first)
    ring = field.ring_polynomial
    if not (ring and multiplies_fast(field, count, binomial)):
        weighted = (map(mul, first, binomials(field, n)) if binomial else first for n in range(count))
        return [dot(field, row, second[n::-1]) for n, row in enumerate(weighted)]
    bits = max(map(field.bits, (*first, *second)), default=0)
    if binomial and not field.finite:
        bits += count * count.bit_length()
    check_total_bits(4 * count * bits, "This convolution")
    if not binomial:
        return coefficients(field, ring(first).mul_low(ring(second), count), count)
    factorials = list(accumulate(map(field, range(1, count)), mul, initial=field.one))
    scaled = [list(map(field.quotient, terms, factorials)) for terms in (first, second)]
    return list(map(field.multiply, first_terms(field, scaled[0], scaled[1], False), factorials))
