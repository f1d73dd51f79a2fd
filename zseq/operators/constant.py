"""Closure of constant recurrences `[c1, …, ck]`, with `ck` not zero, over any field. No term is read.

A sum has the least common multiple of the characteristic polynomials. The roots for a product are the products of
roots, whose power sums multiply; Newton's identities turn those back into a polynomial (Bostan, Flajolet, Salvy and
Schost, "Fast computation of special resultants"). They divide by 1, 2, …, so in a small characteristic, and for
subsequences, the answer is the first linear relation among the shifts of the result.

Modulo a composite number nothing is divided or minimised. The rules are lifted to ℤ, where a monic polynomial gives
monic results, or the answer is the characteristic polynomial of a matrix. There `ck` may be any residue.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import islice
from math import comb, gcd, lcm
from typing import SupportsInt

from flint import fmpz_mat

from zseq.fields.base import BaseField
from zseq.fields.linalg import dot, null_space
from zseq.fields.polynomials import (
    characteristic_polynomial,
    coefficients,
    common_multiple,
    multiply,
    recurrence_of,
    root_power_sums,
)
from zseq.fields.protocols import E, Rational
from zseq.fields.rationals import RATIONALS
from zseq.limits import check_bits, check_steps

_WHAT = "The law of this sequence"
#: A coefficient of this size is taken to be growing exponentially.
_GROWN_BITS = 2**16
#: Before a product of this order, it pays to see whether both factors are periodic.
_LARGE_ORDER = 500


def _whole(residue: object) -> int:
    assert isinstance(residue, SupportsInt)
    return int(residue)


def _lifted(field: BaseField[E], recurrence: Sequence[E]) -> list[Rational]:
    """Small integers with these residues, the last of them not zero."""
    m = field.modulus
    assert m is not None
    *others, last = ((_whole(c) + m // 2) % m - m // 2 for c in recurrence)
    return [RATIONALS(c) for c in (*others, last or m)]


def of_matrix(field: BaseField[E], rows: Sequence[Sequence[E]]) -> list[E]:
    """The recurrence of the powers of a square matrix of residues, by Cayley and Hamilton."""
    check_steps(len(rows) ** 4, _WHAT)
    monic = fmpz_mat([list(map(_whole, row)) for row in rows]).charpoly()
    return [field(-int(c)) for c in reversed(monic.coeffs()[:-1])]


def of_sum(field: BaseField[E], first: Sequence[E], second: Sequence[E]) -> Sequence[E]:
    if not first or not second or (len(first) == len(second) and all(map(field.equal, first, second))):
        return first or second
    p, q = characteristic_polynomial(field, first), characteristic_polynomial(field, second)
    if not field.polynomial:
        return [field.normal(c) for c in recurrence_of(multiply(field, p, q))]
    return recurrence_of(coefficients(field, common_multiple(field.polynomial(p), field.polynomial(q)), 0))


def has_one_lag(field: BaseField[E], recurrence: Sequence[E]) -> bool:
    """Whether it says `x[n] = c·x[n-k]`."""
    return all(map(field.is_zero, recurrence[:-1]))


def _one_lag_multiple(field: BaseField[E], recurrence: Sequence[E]) -> Sequence[E] | None:
    """A recurrence with one lag that follows from this one, if there is one of at most twice the order."""
    if has_one_lag(field, recurrence):
        return recurrence
    check_steps(20 * len(recurrence) ** 2, _WHAT)
    for lag, (first, *others) in enumerate(islice(_shifts(field, recurrence), 1, 2 * len(recurrence) + 1), 1):
        if all(map(field.is_zero, others)):
            return spread(field, [first], lag)
    return None


def of_product(field: BaseField[E], first: Sequence[E], second: Sequence[E]) -> Sequence[E]:
    if not (first and second):
        return ()
    first, second = sorted((first, second), key=len)
    if len(first) == 1:
        return [field.multiply(c, field.power(first[0], lag)) for lag, c in enumerate(second, 1)]
    if not field.is_field:
        return list(map(field, of_product(RATIONALS, _lifted(field, first), _lifted(field, second))))
    if len(first) * len(second) > _LARGE_ORDER and (periodic := _one_lag_multiple(field, first)):
        other = _one_lag_multiple(field, second)
        first, second = (periodic, other) if other else (first, second)
    if has_one_lag(field, first) and has_one_lag(field, second):
        lag = lcm(len(first), len(second))
        check_steps(20 * lag, _WHAT)
        a, b = (field.power(factor[-1], lag // len(factor)) for factor in (first, second))
        return spread(field, [field.multiply(a, b)], lag)
    if len(first) == len(second) and all(map(field.equal, first, second)) and _divides(field, len(first) ** 2):
        return of_power(field, first, 2)
    order = len(first) * len(second)
    _check_order(field, order)
    if _divides(field, order):
        sums = map(field.multiply, root_power_sums(field, first, order), root_power_sums(field, second, order))
        return _from_power_sums(field, list(sums))
    pairs = zip(_shifts(field, first), _shifts(field, second), strict=True)
    return _first_relation(field, ([a * b for a in u for b in v] for u, v in pairs), len(second))


def of_power(field: BaseField[E], recurrence: Sequence[E], exponent: int) -> Sequence[E]:
    """For a positive exponent."""
    if exponent == 1 or not recurrence:
        return recurrence
    if has_one_lag(field, recurrence):
        return [*recurrence[:-1], field.power(recurrence[-1], exponent)]
    if not field.is_field:
        return list(map(field, of_power(RATIONALS, _lifted(field, recurrence), exponent)))
    order = comb(len(recurrence) + exponent - 1, len(recurrence) - 1)
    if not _divides(field, order):
        half = of_power(field, recurrence, exponent // 2)
        square = of_product(field, half, half)
        return of_product(field, square, recurrence) if exponent % 2 else square
    _check_order(field, order)
    check_steps(order * exponent ** (2 if field.finite else 3) // 5 + order * exponent**2, _WHAT)
    sums = root_power_sums(field, recurrence, order * exponent)
    return _from_power_sums(field, [_complete(field, sums[j - 1 : j * exponent : j]) for j in range(1, order + 1)])


def of_subsequence(field: BaseField[E], recurrence: Sequence[E], step: int) -> Sequence[E]:
    """For a positive step, however large, and any offset."""
    if step == 1 or not recurrence:
        return recurrence
    if has_one_lag(field, recurrence):
        common = lcm(len(recurrence), step)
        return spread(field, [field.power(recurrence[-1], common // len(recurrence))], common // step)
    if (gap := gcd(step, *(lag for lag, c in enumerate(recurrence, 1) if not field.is_zero(c)), len(recurrence))) > 1:
        return of_subsequence(field, recurrence[gap - 1 :: gap], step // gap)
    _check_order(field, len(recurrence))
    one = next(_shifts(field, recurrence))
    stride = one
    for place in reversed(range(step.bit_length())):
        square = multiply(field, stride, stride)
        stride = _reduced(field, recurrence, [field.zero, *square] if step >> place & 1 else square)
        if (bits := max(map(field.bits, stride))) > _GROWN_BITS:
            check_bits(bits * len(recurrence) << place, _WHAT)

    if not field.is_field:
        rows = [stride]
        while len(rows) < len(recurrence):
            rows.append(_reduced(field, recurrence, [field.zero, *rows[-1]]))
        return of_matrix(field, rows)

    def powers() -> Iterator[list[E]]:
        power = one
        while True:
            yield power
            power = _reduced(field, recurrence, multiply(field, power, stride))

    return _first_relation(field, powers(), len(recurrence))


def spread(field: BaseField[E], recurrence: Sequence[E], step: int) -> list[E]:
    """For the same terms with `step - 1` zeros after each."""
    found = [field.zero] * (step * len(recurrence))
    found[step - 1 :: step] = recurrence
    return found


def _check_order(field: BaseField[E], order: int) -> None:
    """The work is quadratic, on numbers that in an infinite field grow with the order."""
    check_steps(10 * order**2 if field.finite else order**3 // 20, _WHAT)


def _divides(field: BaseField[E], most: int) -> bool:
    """Whether the field can divide by each of `1, …, most`."""
    return field.characteristic is not None and not 0 < field.characteristic <= most


def _from_power_sums(field: BaseField[E], sums: Sequence[E]) -> list[E]:
    found: list[E] = []
    for k, total in enumerate(sums, 1):
        found.append(field.divide(total - dot(field, reversed(found), sums), k))
    return found


def _complete(field: BaseField[E], sums: Sequence[E]) -> E:
    """The sum of all monomials of degree `len(sums)` in some numbers, from their power sums."""
    found = [field.one]
    for k in range(1, len(sums) + 1):
        found.append(field.divide(dot(field, reversed(found), sums), k))
    return found[-1]


def _reduced(field: BaseField[E], recurrence: Sequence[E], polynomial: list[E]) -> list[E]:
    """The remainder by the characteristic polynomial."""
    if field.polynomial:
        modulus = field.polynomial(characteristic_polynomial(field, recurrence))
        return coefficients(field, field.polynomial(polynomial) % modulus, len(recurrence))
    rest = list(polynomial)
    while len(rest) > len(recurrence):
        top = rest.pop()
        for lag, c in enumerate(recurrence, 1):
            rest[-lag] = field.normal(rest[-lag] + c * top)
    return rest


def _shifts(field: BaseField[E], recurrence: Sequence[E]) -> Iterator[list[E]]:
    """`x[n], x[n+1], …` in the basis of the first of them."""
    vector = [field.one, *[field.zero] * (len(recurrence) - 1)]
    while True:
        yield vector
        vector = _reduced(field, recurrence, [field.zero, *vector])


def _first_relation(field: BaseField[E], vectors: Iterator[list[E]], likely: int) -> list[E]:
    """The recurrence of a sequence of vectors. They are taken in doubling batches, since it is often short."""
    taken: list[list[E]] = []
    while True:
        taken.extend(islice(vectors, max(len(taken), likely + 1)))
        for relation in null_space(field, list(zip(*taken, strict=True)), len(taken), most=1):
            while field.is_zero(relation[-1]):
                relation.pop()
            return [field.normal(c) for c in recurrence_of(relation)]
