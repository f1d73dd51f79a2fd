"""Far terms of a homogeneous recurrence with constant coefficients.

If `t**k = Σ r[i]·t**i` modulo the characteristic polynomial, then `u[n + k] = Σ r[i]·u[n + i]`.
A `recurrence` here is the dense list `[c1, …, cd]`, and `first` is `u[0], …, u[d-1]`.
Source: Fiduccia, "An efficient formula for linear recurrences".
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import accumulate, islice, repeat
from operator import mul
from typing import Generic, NamedTuple

from flint import fmpq_poly, fmpz_poly
from gmpy2 import lcm, mpz

from zseq.fast import thresholds
from zseq.fast.halving import halving_term
from zseq.fast.powers import field_power, rational_power, second_order_term
from zseq.fast.streams import constant_stream
from zseq.fields.base import BaseField
from zseq.fields.linalg import dot, residue
from zseq.fields.modular import residue_ring
from zseq.fields.polynomials import characteristic_polynomial, coefficients, multiply, shortest_recurrences
from zseq.fields.protocols import E
from zseq.fields.rationals import are_rational, to_fmpq

#: Up to this size, separate dot products are quicker than one polynomial product.
_MOST_DOT_PRODUCTS = 32


def continued(field: BaseField[E], recurrence: Sequence[E], first: Sequence[E], count: int) -> list[E]:
    """The first `count` terms."""
    row = tuple((lag, c) for lag, c in enumerate(recurrence, 1) if not field.is_zero(c))
    return [*first, *islice(constant_stream(field, row, first), max(count - len(first), 0))][:count]


def _shortest_while_small(field: BaseField[E], recurrence: Sequence[E], first: Sequence[E]) -> list[E]:
    """With symbols, the partial results of Berlekamp and Massey can explode. Then the given recurrence will do."""
    most_bits = 4 * max(map(field.bits, (*recurrence, *first)), default=0) + 1024
    found: list[E] = []
    for found in shortest_recurrences(field, continued(field, recurrence, first, 2 * len(recurrence))):
        if any(field.bits(c) > most_bits for c in found):
            return list(recurrence)
    return found


def shortest(field: BaseField[E], recurrence: Sequence[E], first: Sequence[E]) -> list[E]:
    """The shortest recurrence of this one solution, which may grow far more slowly than the others."""
    order = len(recurrence)
    if not field.is_field:  # there may be no single shortest one
        return list(recurrence)
    if not field.polynomial:
        return _shortest_while_small(field, recurrence, first)
    denominator = field.polynomial([field.one, *(-c for c in recurrence)])
    numerator = (denominator * field.polynomial(first)).truncate(order)
    common = denominator.gcd(numerator)
    denominator, numerator = denominator // common, numerator // common
    size = max(denominator.degree(), numerator.degree() + 1)
    return coefficients(field, -denominator / denominator[0], size + 1)[1:]


class _Scaled(NamedTuple, Generic[E]):
    """Scaled terms, which were also multiplied by `common` to clear their denominators."""

    terms: list[E]
    common: E


class _Scaling(Generic[E]):
    """Over QQ, `u[n]·base**n` has a recurrence with integer coefficients. Work there, and divide once."""

    def __init__(self, field: BaseField[E], recurrence: Sequence[E]) -> None:
        self.field = field
        #: None if the terms are left as they are.
        self.base: E | None = None
        if are_rational(recurrence, field) and any(c.denominator != 1 for c in recurrence):
            base = lcm(*(c.denominator for c in recurrence))
            needed = max(math.log2(int(c.denominator)) / lag for lag, c in enumerate(recurrence, 1))
            if math.log2(int(base)) <= 2 * needed:  # else, as in x[n] = x[n-100]/2, it overshoots
                self.base = field(base)
        self.recurrence = scaled = self._weighted([field.one, *recurrence])[1:]
        self.integral = are_rational(scaled, field) and all(c.denominator == 1 for c in scaled)

    def _weighted(self, terms: Sequence[E]) -> list[E]:
        if self.base is None:
            return list(terms)
        powers = accumulate(repeat(self.base), mul, initial=self.field.one)
        return [self.field.normal(term * power) for term, power in zip(terms, powers, strict=False)]

    def up(self, terms: Sequence[E]) -> _Scaled[E]:
        field = self.field
        if not are_rational(terms, field):
            return _Scaled(list(terms), field.one)
        common = lcm(*(term.denominator for term in terms))
        return _Scaled(self._weighted([field(term * common) for term in terms]), field(common))

    def down(self, terms: Sequence[E], index: int, common: E) -> list[E]:
        """Undo `up` on terms that start at `index`."""
        field = self.field
        if self.base is None and field.equal(common, field.one):
            return list(terms)
        base = field.one if self.base is None else self.base
        divisors = accumulate(repeat(base), mul, initial=common * field.power(base, index))
        return [field.divide(term, divisor) for term, divisor in zip(terms, divisors, strict=False)]

    def power(self, exponent: int, final: int) -> list[E]:
        """The coefficients of `t**exponent` for the scaled recurrence."""
        field = self.field
        monic = characteristic_polynomial(field, self.recurrence)
        if not are_rational(monic, field):
            return field_power(field, self.recurrence, exponent, final)
        power: fmpz_poly | fmpq_poly
        if self.integral:
            power = rational_power(fmpz_poly([int(c.numerator) for c in monic]), exponent, final)
        else:
            power = rational_power(fmpq_poly([to_fmpq(c) for c in monic]), exponent, final)
        found = list(map(field, power.coeffs()))
        return found + [field.zero] * (len(self.recurrence) - len(found))


def _shifted(
    field: BaseField[E], recurrence: Sequence[E], first: Sequence[E], power: Sequence[E], count: int
) -> list[E]:
    """`u[k], …, u[k + count - 1]`, from the coefficients of `t**k`."""
    order = len(recurrence)
    terms = continued(field, recurrence, first, order + count - 1)
    if min(order, count) <= _MOST_DOT_PRODUCTS:
        return [dot(field, power, terms[i:]) for i in range(count)]
    return multiply(field, power[::-1], terms)[order - 1 : order - 1 + count]


def _term_by_parts(twos: int, odd: int, recurrence: Sequence[E], first: Sequence[E], index: int) -> int:
    """Halving needs an odd modulus. So take the power of 2 apart, and join the two by the Chinese remainder theorem."""

    def modulo(m: int) -> int:
        ring = residue_ring(m)
        row, start = ([ring(residue(c)) for c in part] for part in (recurrence, first))
        return int(far_terms(ring, row, start, index, 1)[0])

    low, high = modulo(twos), modulo(odd)
    return high + odd * ((low - high) * pow(odd, -1, twos) % twos)


def far_terms(field: BaseField[E], recurrence: Sequence[E], first: Sequence[E], index: int, count: int) -> list[E]:
    """`u[index], …, u[index + count - 1]`, in O(log index) polynomial multiplications."""
    if not field.finite:
        recurrence = shortest(field, recurrence, first)
    if not recurrence or not count:
        return [field.zero] * count
    m = field.modulus
    if m and m < 2**64 and count == 1 and len(recurrence) >= thresholds.HALVING_ORDER:
        twos = m & -m
        if twos == 1:
            return [halving_term(field, recurrence, first, index)]
        if twos**3 < m:  # else the power of 2 alone costs nearly as much as the whole
            return [field(_term_by_parts(twos, m // twos, recurrence, first, index))]
    scaling = _Scaling(field, recurrence)
    recurrence = scaling.recurrence
    start, common = scaling.up(first[: len(recurrence)])
    if count > 1 or field.finite:
        terms = _shifted(field, recurrence, start, scaling.power(index, index), count)
    elif len(recurrence) == 1:
        terms = [field.multiply(start[0], field.power(recurrence[0], index))]
    elif len(recurrence) == 2 and scaling.integral and all(recurrence):
        assert are_rational(recurrence, field) and are_rational(start, field)
        terms = [field(second_order_term(mpz(recurrence[0]), mpz(recurrence[1]), list(map(mpz, start)), index))]
    else:
        # The last squaring would cost as much as all the others. A quadratic form gives one term for less.
        half = scaling.power(index // 2, index)
        middle = _shifted(field, recurrence, start, half, len(recurrence) + index % 2)
        terms = [dot(field, half, middle[index % 2 :])]
    return scaling.down(terms, index, common)


def far_vector(field: BaseField[E], recurrence: Sequence[E], first: Sequence[Sequence[E]], index: int) -> list[E]:
    """Term `index` of a sequence of vectors. `first` holds at least one vector."""
    if not recurrence:
        return [field.zero] * len(first[0])
    if not (field.polynomial or field.finite):  # here the recurrence need not be the shortest, and may grow faster
        return [far_terms(field, recurrence, terms, index, 1)[0] for terms in zip(*first, strict=True)]
    scaling = _Scaling(field, recurrence)
    power = scaling.power(index, index)
    scaled = map(scaling.up, zip(*first, strict=True))
    return [scaling.down([dot(field, power, terms)], index, common)[0] for terms, common in scaled]
