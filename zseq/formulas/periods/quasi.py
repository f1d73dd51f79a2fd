"""`least_quasiperiod`: the first power of the monodromy `M` that is a scalar.

A quasiperiod keeps the reduced form, so it is a multiple of that form's period. Powers of `M` are powers of `t` modulo
its minimal polynomial `f`, of degree `e`. A multiple of the answer is derived, and its prime factors are then removed.
Over a finite ring, the order of `M` is one. In characteristic 0, the roots of `f` must differ by roots of unity, so
`t^e/f(0)` must have finite order: the norm of its characteristic polynomial must have only cyclotomic factors.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import reduce
from itertools import islice
from math import lcm
from typing import Generic

from flint import fmpq_mat, fmpq_poly

from zseq.errors import InputError, UndecidableError
from zseq.expressions.sums.divisors import prime_factors
from zseq.fields.algebraic.fields import NumberField
from zseq.fields.algebraic.numbers import Algebraic
from zseq.fields.base import BaseField
from zseq.fields.finite import ExtensionField
from zseq.fields.linalg import Dense, dot, first_relation, matrix_polynomial, residue
from zseq.fields.polynomials import Polynomial, multiply
from zseq.fields.protocols import E, T
from zseq.fields.rationals import is_rationals
from zseq.fields.symbolic.field import Symbolic
from zseq.formulas.periods.cycles import Orbit, modulo, multiple_modulo, multiple_over_field
from zseq.lazy.infinite import field_of
from zseq.limits import check_bits, check_steps
from zseq.recurrence.recurrence import Recurrence
from zseq.spaces.duality import periodic_form

#: Where roots of unity cannot be recognised, so many powers are tried.
_TRIED = 120


class _Powers(Generic[E]):
    """The powers of an invertible matrix, as polynomials in it of degree less than `degree`."""

    def __init__(self, field: BaseField[E], matrix: Dense[E]) -> None:
        self.field, self._size = field, len(matrix)
        #: The first powers, each as one list. Modulo a composite number, `monic` alone does not tell the scalars.
        self._flat: list[list[E]] = []
        self.monic = self._minimal_polynomial(matrix)
        self.degree = len(self.monic) - 1
        self.one = [field.one, *[field.zero] * (self.degree - 1)]

    def _minimal_polynomial(self, matrix: Dense[E]) -> Polynomial[E]:
        field, size = self.field, self._size
        if field.matrix:
            return list(map(field, field.matrix(matrix).minpoly().coeffs()))
        check_steps(size**4, "The minimal polynomial of this monodromy")
        columns = list(zip(*matrix, strict=True))
        power = [[field.one if i == j else field.zero for j in range(size)] for i in range(size)]
        for _ in range(size + 1):
            self._flat.append([entry for row in power for entry in row])
            power = [[dot(field, row, column) for column in columns] for row in power]
        return first_relation(field, self._flat)

    def _remainder(self, polynomial: Polynomial[E]) -> Polynomial[E]:
        while len(polynomial) > self.degree:
            top = polynomial.pop()
            if not self.field.is_zero(top):
                for i, c in enumerate(self.monic[:-1], len(polynomial) - self.degree):
                    polynomial[i] = polynomial[i] - top * c
        return list(map(self.field.normal, polynomial))

    def onward(self, power: Polynomial[E]) -> Iterator[Polynomial[E]]:
        """Its products with `t`, `t²`, …"""
        while True:
            power = self._remainder([self.field.zero, *power])
            yield power

    def at(self, exponent: int) -> Polynomial[E]:
        power = self.one
        for digit in format(exponent, "b"):
            check_bits(2 * max(map(self.field.bits, power)), "A power of this monodromy")
            power = self._remainder(multiply(self.field, power, power))
            if digit == "1":
                power = next(self.onward(power))
        return power

    def scalar(self, power: Polynomial[E]) -> E | None:
        """The scalar that a polynomial in the matrix is, if it is one."""
        field = self.field
        if field.is_field:
            return power[0] if all(map(field.is_zero, power[1:])) else None
        entries = [dot(field, power, column) for column in zip(*self._flat, strict=True)]
        expected = (field.zero if i % (self._size + 1) else entries[0] for i in range(len(entries)))
        return entries[0] if all(map(field.equal, entries, expected)) else None


def _over_finite_ring(powers: _Powers[E]) -> int:
    field, degree = powers.field, powers.degree
    if isinstance(field, ExtensionField):
        p = field.characteristic
        orbit = Orbit(
            field.polynomial(list(map(field, powers.monic))),
            field.polynomial([field.one]),
            field.degree * p.bit_length(),
            1,
        )
        return orbit.length(multiple_over_field(orbit.monic, p, field.degree), lambda shift: shift.degree() < 1)
    modulus = field.modulus or field.characteristic
    assert modulus
    primes, monic = prime_factors(modulus, "Factoring this modulus"), list(map(residue, powers.monic))
    orbit = Orbit(modulo(modulus, monic), modulo(modulus, [1]), modulus.bit_length(), 1)
    return orbit.length(
        multiple_modulo(monic, primes),
        lambda shift: powers.scalar([field(residue(shift[i])) for i in range(degree)]) is not None,
    )


def _as_number(field: BaseField[E], value: E) -> Algebraic | None:
    """An element in characteristic 0 as an algebraic number, or None if it depends on a parameter."""
    term = Symbolic()(value if field.symbolic or is_rationals(field) else field.to_sympy(value))
    return term.quotient.as_number()


def _norm(monic: Sequence[Algebraic]) -> fmpq_poly:
    """The product of the conjugates of a polynomial: the characteristic polynomial over ℚ of `t` modulo it."""
    numbers = reduce(NumberField.join, (c.field for c in monic))
    size, degree = numbers.degree, len(monic) - 1
    check_steps((size * degree) ** 3, "Recognising roots of unity")
    matrix = fmpq_mat(size * degree, size * degree)
    for i in range(size * (degree - 1)):
        matrix[i + size, i] = 1
    for i, c in enumerate(monic[:-1]):
        value = numbers.embed(c.value, c.field)
        for j in range(size):
            for k, entry in enumerate((value.left_shift(j) % numbers.modulus).coeffs()):
                matrix[i * size + k, (degree - 1) * size + j] = -entry
    return matrix.charpoly()


def _multiple_in_characteristic_zero(powers: _Powers[E]) -> int | None:
    """An exponent that gives a scalar if any does, or None if none can."""
    field, monic, degree = powers.field, powers.monic, powers.degree
    if not is_rationals(field):  # these quotients do not change when the roots are scaled, so they hold no parameter
        for i, c in enumerate(monic[1:-1], 1):
            if _as_number(field, field.divide(field.power(c, degree), field.power(monic[0], degree - i))) is None:
                return None
    rows = islice(powers.onward(powers.one), degree - 1, 2 * degree - 1)
    scaled = matrix_polynomial(field, [[field.divide(c, monic[0]) for c in row] for row in rows])
    numbers = [number for c in scaled if (number := _as_number(field, c)) is not None]
    assert len(numbers) == len(scaled)
    orders = [int(factor.numer().is_cyclotomic()) for factor, _ in _norm(numbers).factor()[1]]
    return degree * lcm(*orders) if all(orders) else None


def _in_characteristic_zero(powers: _Powers[E]) -> int | None:
    exponent = _multiple_in_characteristic_zero(powers)
    if exponent is None or powers.scalar(powers.at(exponent)) is None:
        return None
    for prime in prime_factors(exponent):
        while exponent % prime == 0 and powers.scalar(powers.at(exponent // prime)) is not None:
            exponent //= prime
    return exponent


def _least_exponent(powers: _Powers[E]) -> int | None:
    field = powers.field
    if powers.degree == 1:
        return 1
    if field.finite:
        return _over_finite_ring(powers)
    if field.characteristic == 0:
        with suppress(InputError):  # a SymPy domain whose generators may be related
            return _in_characteristic_zero(powers)
    for exponent, power in enumerate(islice(powers.onward(powers.one), _TRIED), 1):
        if powers.scalar(power) is not None:
            return exponent
    raise UndecidableError(
        f"There is no quasiperiod within {_TRIED} periods of the rows, and a longer one cannot be ruled out over "
        f"{field!r}. Test a length with quasiperiod(C, n), or use QQ, GF(p) or Symbolic()."
    )


def least_quasiperiod(C: Recurrence[T]) -> tuple[int, T] | None:
    """The least `n ≥ 1`, and the `λ`, with `x[i+n] = λ·x[i]` for all solutions. None is a proof that there is none.

    If zero is the only solution, it is `(1, 1)`. Parameters are generic: special values may have a quasiperiod.

    >>> print(*least_quasiperiod(Recurrence.constant([2, -2])))
    4 -4
    >>> print(least_quasiperiod(Recurrence.constant([1, 1])))
    None
    """
    form = periodic_form(C)
    if form is None:
        return None
    field, matrix = field_of(C), form.reduced.monodromy()
    if not matrix:
        return 1, field.one
    powers = _Powers(field, matrix)
    exponent = _least_exponent(powers)
    if exponent is None:
        return None
    factor = powers.scalar(powers.at(exponent))
    assert factor is not None
    return exponent * form.period, factor
