"""Far terms of a homogeneous recurrence with constant coefficients.

If `t**k = Σ r[i]·t**i` modulo the characteristic polynomial, then `u[n + k] = Σ r[i]·u[n + i]`.
A `recurrence` here is the dense list `[c1, …, cd]`, and `first` is `u[0], …, u[d-1]`.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import accumulate, islice, repeat
from operator import mul
from typing import Any

from flint import fmpz_poly
from gmpy2 import lcm, mpz

from zseq.fast import thresholds
from zseq.fast.halving import halving_term
from zseq.fast.powers import field_power, rational_power, second_order_term
from zseq.fast.streams import constant_stream
from zseq.fields.base import BaseField
from zseq.fields.finite import WordPrimeField
from zseq.fields.linalg import dot
from zseq.fields.polynomials import characteristic_polynomial, coefficients, multiply, shortest_recurrences
from zseq.fields.rationals import RATIONALS

Terms = Sequence[Any]


def continued(field: BaseField, recurrence: Terms, first: Terms, count: int) -> list[Any]:
    """The first `count` terms."""
    row = tuple((lag, c) for lag, c in enumerate(recurrence, 1) if not field.is_zero(c))
    return [*first, *islice(constant_stream(field, row, first), max(count - len(first), 0))][:count]


def _shortest_while_small(field: BaseField, recurrence: Terms, first: Terms) -> list[Any]:
    """With symbols, the partial results of Berlekamp and Massey can explode. Then the given recurrence will do."""
    most_bits = 4 * max(map(field.bits, (*recurrence, *first)), default=0) + 1024
    found: list[Any] = []
    for found in shortest_recurrences(field, continued(field, recurrence, first, 2 * len(recurrence))):
        if any(field.bits(c) > most_bits for c in found):
            return list(recurrence)
    return found


def shortest(field: BaseField, recurrence: Terms, first: Terms) -> list[Any]:
    """The shortest recurrence of this one solution, which may grow far more slowly than the others."""
    order = len(recurrence)
    if not field.polynomial:
        return _shortest_while_small(field, recurrence, first)
    denominator = field.polynomial([field.one, *(-c for c in recurrence)])
    numerator = (denominator * field.polynomial(first)).truncate(order)
    common = denominator.gcd(numerator)
    denominator, numerator = denominator // common, numerator // common
    size = max(denominator.degree(), numerator.degree() + 1)
    return coefficients(field, denominator * (-1 / denominator[0]), size + 1)[1:]


class _Scaling:
    """Over QQ, `u[n]·base**n` has a recurrence with integer coefficients. Work there, and divide once."""

    def __init__(self, field: BaseField, recurrence: Terms) -> None:
        self.field, self.base = field, mpz(1)
        if field is RATIONALS and any(c.denominator != 1 for c in recurrence):
            base = lcm(*(c.denominator for c in recurrence))
            needed = max(math.log2(int(c.denominator)) / lag for lag, c in enumerate(recurrence, 1))
            if math.log2(int(base)) <= 2 * needed:  # else, as in x[n] = x[n-100]/2, it overshoots
                self.base = base
        self.recurrence = self._weighted([field.one, *recurrence])[1:]
        self.integral = field is RATIONALS and all(c.denominator == 1 for c in self.recurrence)

    def _weighted(self, terms: Terms) -> list[Any]:
        if self.base == 1:
            return list(terms)
        powers = accumulate(repeat(self.base), mul, initial=mpz(1))
        return [self.field.normal(term * power) for term, power in zip(terms, powers, strict=False)]

    def up(self, terms: Terms) -> tuple[list[Any], Any]:
        """The scaled terms, times a common denominator; and that denominator."""
        if self.field is not RATIONALS:
            return list(terms), self.field.one
        common = lcm(*(term.denominator for term in terms))
        return self._weighted([self.field.normal(term * common) for term in terms]), common

    def down(self, terms: Terms, index: int, common: Any) -> list[Any]:
        """Undo `up` on terms that start at `index`."""
        if self.field is not RATIONALS or self.base == common == 1:
            return list(terms)
        divisors = accumulate(repeat(self.base), mul, initial=common * RATIONALS.power(self.base, index))
        return [RATIONALS.divide(term, divisor) for term, divisor in zip(terms, divisors, strict=False)]

    def power(self, exponent: int, final: int) -> list[Any]:
        """The coefficients of `t**exponent` for the scaled recurrence."""
        if self.field is not RATIONALS:
            return field_power(self.field, self.recurrence, exponent, final)
        monic = characteristic_polynomial(self.field, self.recurrence)
        modulus = fmpz_poly([int(c) for c in monic]) if self.integral else RATIONALS.polynomial(monic)
        return coefficients(self.field, rational_power(modulus, exponent, final), len(self.recurrence))


def _shifted(field: BaseField, recurrence: Terms, first: Terms, power: Terms, count: int) -> list[Any]:
    """`u[k], …, u[k + count - 1]`, from the coefficients of `t**k`."""
    order = len(recurrence)
    terms = continued(field, recurrence, first, order + count - 1)
    if min(order, count) <= 32:
        return [dot(field, power, terms[i:]) for i in range(count)]
    return multiply(field, power[::-1], terms)[order - 1 : order - 1 + count]


def far_terms(field: BaseField, recurrence: Terms, first: Terms, index: int, count: int) -> list[Any]:
    """`u[index], …, u[index + count - 1]`, in O(log index) polynomial multiplications."""
    if not field.finite:
        recurrence = shortest(field, recurrence, first)
    if not recurrence or not count:
        return [field.zero] * count
    odd_prime = isinstance(field, WordPrimeField) and field.characteristic > 2
    if odd_prime and count == 1 and len(recurrence) >= thresholds.HALVING_ORDER:
        return [halving_term(field, recurrence, first, index)]
    scaling = _Scaling(field, recurrence)
    recurrence = scaling.recurrence
    start, common = scaling.up(first[: len(recurrence)])
    if count > 1 or field.finite:
        terms = _shifted(field, recurrence, start, scaling.power(index, index), count)
    elif len(recurrence) == 1:
        terms = [field.multiply(start[0], field.power(recurrence[0], index))]
    elif len(recurrence) == 2 and scaling.integral and all(recurrence):
        terms = [second_order_term(recurrence[0], recurrence[1], start, index)]
    else:
        # The last squaring would cost as much as all the others. A quadratic form gives one term for less.
        half = scaling.power(index // 2, index)
        middle = _shifted(field, recurrence, start, half, len(recurrence) + index % 2)
        terms = [dot(field, half, middle[index % 2 :])]
    return scaling.down(terms, index, common)


def far_vector(field: BaseField, recurrence: Terms, first: Sequence[Terms], index: int) -> list[Any]:
    """Term `index` of a sequence of vectors. `first` holds at least one vector."""
    if not recurrence:
        return [field.zero] * len(first[0])
    if not (field.polynomial or field.finite):  # here the recurrence need not be the shortest, and may grow faster
        return [far_terms(field, recurrence, terms, index, 1)[0] for terms in zip(*first, strict=True)]
    scaling = _Scaling(field, recurrence)
    power = scaling.power(index, index)
    scaled = map(scaling.up, zip(*first, strict=True))
    return [scaling.down([dot(field, power, terms)], index, common)[0] for terms, common in scaled]
