"""Polynomials over any field, as lists of coefficients from the constant term up.

Shortest recurrences follow Massey, "Shift-register synthesis and BCH decoding" (1969). The current recurrence is a
shortest one for the terms so far. When it misses a term, a multiple of the one before its last growth cancels the miss.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator, Sequence
from typing import Protocol, Self, TypeVar

from flint import fmpq_poly

from zseq.fields.base import BaseField
from zseq.fields.borders import FlintPolynomial
from zseq.fields.linalg import dot
from zseq.fields.protocols import E

#: Coefficients, from the constant term up.
Polynomial = list[E]


class _Euclidean(Protocol):
    def gcd(self, other: Self, /) -> Self: ...
    def __mul__(self, other: Self, /) -> Self: ...
    def __floordiv__(self, other: Self, /) -> Self: ...


_P = TypeVar("_P", bound=_Euclidean)


def common_multiple(first: _P, *others: _P) -> _P:
    """The least common multiple of FLINT polynomials. It is monic if they are."""
    for other in others:
        first = first * (other // first.gcd(other))
    return first


def monic_factors(polynomial: fmpq_poly) -> list[tuple[fmpq_poly, int]]:
    """The irreducible factors over QQ, with their multiplicities."""
    return [(factor / factor.leading_coefficient(), times) for factor, times in polynomial.factor()[1]]


def coefficients(field: BaseField[E], polynomial: FlintPolynomial[E], length: int) -> Polynomial[E]:
    """The coefficients of a FLINT polynomial, as `length` elements of the field."""
    found = polynomial.coeffs()
    if not field.finite:
        found = [field(c) for c in found]
    return list(found + [field.zero] * (length - len(found)))


def characteristic_polynomial(field: BaseField[E], recurrence: Sequence[E]) -> Polynomial[E]:
    """`t**d - c1·t**(d-1) - … - cd`, from `[c1, …, cd]`."""
    return [*(-c for c in reversed(recurrence)), field.one]


def recurrence_of(monic: Sequence[E]) -> list[E]:
    """The inverse of `characteristic_polynomial`."""
    return [-c for c in reversed(monic[:-1])]


def reversal(field: BaseField[E], recurrence: Sequence[E]) -> list[E]:
    """The recurrence of the same terms in reverse. The last coefficient must be a unit."""
    if not recurrence:
        return []
    return [field.divide(c, recurrence[-1]) for c in (*(-c for c in reversed(recurrence[:-1])), field.one)]


def root_power_sums(field: BaseField[E], recurrence: Sequence[E], count: int) -> list[E]:
    """The sums of the first, second, … powers of the characteristic roots, by Newton's identities."""
    sums: list[E] = []
    for k in range(1, count + 1):
        total = dot(field, recurrence, reversed(sums))
        sums.append(field.normal(total + field(k) * recurrence[k - 1]) if k <= len(recurrence) else total)
    return sums


def evaluate(field: BaseField[E], polynomial: Sequence[E], point: E) -> E:
    total = field.zero
    for c in reversed(polynomial):
        total = field.multiply(total, point) + c
    return field.normal(total)


def multiply(field: BaseField[E], first: Sequence[E], second: Sequence[E]) -> Polynomial[E]:
    length = len(first) + len(second) - 1
    if ring := field.ring_polynomial:
        return coefficients(field, ring(first) * ring(second), length)
    product = [field.zero] * length
    for i, a in enumerate(first):
        if not field.is_zero(a):
            for j, b in enumerate(second):
                product[i + j] = product[i + j] + a * b
    return product


def berlekamp_massey(field: BaseField[E], terms: Sequence[E]) -> list[E]:
    """The shortest `[c1, …, ck]` with `terms[n] = c1·terms[n-1] + … + ck·terms[n-k]` for every `n ≥ k`."""
    return deque(shortest_recurrences(field, terms), 1).pop() if terms else []


def shortest_recurrences(field: BaseField[E], terms: Sequence[E]) -> Iterator[list[E]]:
    """The same for the first term, the first two, and so on, by the algorithm of Berlekamp and Massey."""
    field.require_field("Finding a shortest recurrence")
    current: list[E] = []
    earlier: list[E] = []
    earlier_miss, earlier_at = field.one, -1
    for n, term in enumerate(terms):
        miss = term - dot(field, current, reversed(terms[n - len(current) : n]))
        if not field.is_zero(miss):
            scale = field.divide(miss, earlier_miss)
            fix = [field.zero] * (n - earlier_at - 1) + [scale] + [-c * scale for c in earlier]
            padded = current + [field.zero] * (len(fix) - len(current))
            if len(fix) > len(current):
                earlier, earlier_miss, earlier_at = current, miss, n
            current = [field.normal(c + fix[i]) if i < len(fix) else c for i, c in enumerate(padded)]
        yield current
