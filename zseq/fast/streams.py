"""Endless streams of terms for constant and periodic rows.

A stream keeps only the last `len(window)` terms. Integers get loops that skip multiplications by ±1. Over a finite
field the rest of the sequence is a rational power series, which is expanded in blocks of doubling size (Shoup,
"A fast deterministic algorithm for factoring polynomials over finite fields of small characteristic").
"""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain, islice, repeat
from operator import add, sub

from gmpy2 import mpz

from zseq.fast import thresholds
from zseq.fast.steps import Row, Window, dense
from zseq.fields.base import BaseField
from zseq.fields.borders import FlintPolynomial
from zseq.fields.polynomials import coefficients
from zseq.fields.protocols import E


def plain_stream(field: BaseField[E], rows: Iterable[Row[E]], extras: Iterable[E], window: Window[E]) -> Iterator[E]:
    """One term for each row: the row's combination of earlier terms, plus the extra."""
    recent, normal = deque(window, len(window)), field.normal
    for row, total in zip(rows, extras, strict=False):
        for lag, c in row:
            total = total + recent[-lag] * c
        total = normal(total)
        recent.append(total)
        yield total


def constant_stream(field: BaseField[E], row: Row[E], window: Window[E]) -> Iterator[E]:
    """The terms after `window` of a homogeneous recurrence with constant coefficients."""
    if not row:
        return repeat(field.zero)
    if field.finite and field.ring_polynomial:
        return chain.from_iterable(_blocks(field, field.ring_polynomial, row, window))
    if all(type(number) is mpz for number in chain(window, (c for _, c in row))):
        if len(row) == len(window) == 2:
            (_, p), (_, q) = row
            return _second_order(_combination(p, q), *window)
        return _integer_stream(row, window)
    return plain_stream(field, repeat(row), repeat(field.zero), window)


def _combination(p: E, q: E) -> Callable[[E, E], E]:
    """`(b, a) ↦ p·b + q·a`. Multiplying a long integer by ±1 costs as much as the addition, so it is left out."""
    if p == 1 and q == 1:
        return add
    if p == 1 and q == -1:
        return sub
    if p == -1 and q == 1:
        return lambda b, a: a - b
    if p == 1:
        return lambda b, a: b + a * q
    if q == 1:
        return lambda b, a: b * p + a
    if q == -1:
        return lambda b, a: b * p - a
    return lambda b, a: b * p + a * q


def _second_order(step: Callable[[E, E], E], a: E, b: E) -> Iterator[E]:
    while True:
        yield (a := step(b, a))
        yield (b := step(a, b))


def _integer_stream(row: Row[E], window: Window[E]) -> Iterator[E]:
    """Coefficients ±1 cost no multiplication. The sum starts from a term with coefficient 1, if there is one."""
    places = {-lag: c for lag, c in row}
    first = next((i for i, c in places.items() if c == 1), next(iter(places)))
    scale, rest = places.pop(first), places.items()
    plus = [i for i, c in rest if c == 1]
    minus = [i for i, c in rest if c == -1]
    others = [(i, c) for i, c in rest if c not in (1, -1)]
    recent, scaled = deque(window, len(window)), scale != 1
    while True:
        total = recent[first] * scale if scaled else recent[first]
        for i in plus:
            total += recent[i]
        for i in minus:
            total -= recent[i]
        for i, c in others:
            total += recent[i] * c
        recent.append(total)
        yield total


def _blocks(
    field: BaseField[E], ring: Callable[[Sequence[E]], FlintPolynomial[E]], row: Row[E], window: Window[E]
) -> Iterator[list[E]]:
    """The rest of the sequence is a power series N/Q, so one series multiplication gives a block of it."""
    order = len(window)
    plain = plain_stream(field, repeat(row), repeat(field.zero), window)
    block = list(islice(plain, thresholds.WARM_UP // len(row)))
    yield block
    tail = ring([*window, *block][-order:])
    denominator = ring([-field.one, *dense(row, field.zero)])
    size, inverse = max(order, thresholds.FIRST_BLOCK), None
    while True:
        if inverse is None:
            inverse = -denominator.inverse_series_trunc(size)
        series = (denominator * tail).right_shift(order).mul_low(inverse, size)
        yield coefficients(field, series, size)
        tail = series.right_shift(size - order)
        if size < max(thresholds.LAST_BLOCK, 2 * order):
            size, inverse = 2 * size, None
