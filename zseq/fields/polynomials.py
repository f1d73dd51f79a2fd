"""Polynomials over any field, as lists of coefficients from the constant term up."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator, Sequence
from typing import Any

from zseq.fields.base import BaseField
from zseq.fields.linalg import dot


def coefficients(field: BaseField, polynomial: Any, length: int) -> list[Any]:
    """The coefficients of a FLINT polynomial, as `length` elements of the field."""
    found = polynomial.coeffs()
    if not field.finite:
        found = [field(c) for c in found]
    return list(found + [field.zero] * (length - len(found)))


def characteristic_polynomial(field: BaseField, recurrence: Sequence[Any]) -> list[Any]:
    """`t**d - c1·t**(d-1) - … - cd`, from `[c1, …, cd]`."""
    return [*(-c for c in reversed(recurrence)), field.one]


def recurrence_of(monic: Sequence[Any]) -> list[Any]:
    """The inverse of `characteristic_polynomial`."""
    return [-c for c in reversed(monic[:-1])]


def evaluate(field: BaseField, polynomial: Sequence[Any], point: Any) -> Any:
    total = field.zero
    for c in reversed(polynomial):
        total = field.multiply(total, point) + c
    return field.normal(total)


def multiply(field: BaseField, first: Sequence[Any], second: Sequence[Any]) -> list[Any]:
    length = len(first) + len(second) - 1
    if field.polynomial:
        return coefficients(field, field.polynomial(first) * field.polynomial(second), length)
    product = [field.zero] * length
    for i, a in enumerate(first):
        if not field.is_zero(a):
            for j, b in enumerate(second):
                product[i + j] = product[i + j] + a * b
    return product


def berlekamp_massey(field: BaseField, terms: Sequence[Any]) -> list[Any]:
    """The shortest `[c1, …, ck]` with `terms[n] = c1·terms[n-1] + … + ck·terms[n-k]` for every `n ≥ k`."""
    return deque(shortest_recurrences(field, terms), 1).pop() if terms else []


def shortest_recurrences(field: BaseField, terms: Sequence[Any]) -> Iterator[list[Any]]:
    """The same for the first term, the first two, and so on, by the algorithm of Berlekamp and Massey."""
    current: list[Any] = []
    earlier: list[Any] = []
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
