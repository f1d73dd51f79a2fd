"""The integers modulo any m, which is never factored.

FLINT aborts the process when its polynomials or matrices meet a non-unit. So a composite modulus has no `polynomial`
and no `matrix`, only `ring_polynomial`, and every division goes through `quotient`. FLINT's residues themselves
raise `ZeroDivisionError`, so they serve as terms.
"""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from typing import SupportsInt

import flint
from gmpy2 import gcd, invert

from zseq.errors import InputError, NotAUnitError, brief, integer
from zseq.fields.base import BaseField, PolynomialMaker
from zseq.fields.borders import Expression, FlintPolynomial
from zseq.fields.finite import finite_field, is_prime_modulus
from zseq.fields.optional import load_sympy
from zseq.fields.protocols import Field, Residue
from zseq.fields.rationals import to_rational
from zseq.limits import check_bits


class ResidueRing(BaseField[Residue]):
    """Zmod(m) for a composite `m`. There is one object for each modulus."""

    characteristic: int
    modulus: int
    is_field = False
    takes_ints = True
    finite = True

    def __init__(self, m: int) -> None:
        self.characteristic = self.modulus = m
        self._context = None if m < 2**64 else flint.fmpz_mod_ctx(m)
        self._ring = None if self._context is None else flint.fmpz_mod_poly_ctx(self._context)
        self.zero, self.one = self._from_int(0), self._from_int(1)

    def _from_int(self, value: int) -> Residue:
        return flint.nmod(value, self.modulus) if self._context is None else self._context(value)

    def _polynomial(self, coefficients: Sequence[Residue]) -> FlintPolynomial[Residue]:
        if self._ring is None:
            return flint.nmod_poly(list(coefficients), self.modulus)  # type: ignore[arg-type, return-value]
        return self._ring(list(coefficients))  # type: ignore[arg-type, return-value]

    @property
    def ring_polynomial(self) -> PolynomialMaker[Residue]:
        return self._polynomial

    def __call__(self, value: object, /) -> Residue:
        if type(value) is int:
            return self._from_int(value)
        if isinstance(value, type(self.zero)):
            with suppress(ValueError):  # FLINT shows a residue's modulus by refusing to mix two
                return self.zero + value
        number = to_rational(value, self)
        top = self._from_int(int(number.numerator % self.modulus))
        return top if number.denominator == 1 else top * self._inverse(number.denominator)

    def _inverse(self, a: SupportsInt) -> Residue:
        common = gcd(int(a), self.modulus)
        if common != 1:
            raise NotAUnitError(
                f"Cannot divide by {brief(int(a))} in {self!r}: it is not a unit, since it shares the factor "
                f"{brief(common)} with the modulus. Use a modulus coprime to it, or QQ.",
                int(a),
            )
        return self._from_int(int(invert(int(a), self.modulus)))

    def is_unit(self, a: Residue) -> bool:
        return bool(gcd(int(a), self.modulus) == 1)

    def quotient(self, a: Residue, b: Residue) -> Residue:
        return a * self._inverse(b)

    def divide(self, a: object, b: object, /) -> Residue:
        """Return `a / b`, where `b` is a unit."""
        return self.quotient(self(a), self(b))

    def power(self, a: Residue, exponent: int) -> Residue:
        return (a if exponent >= 0 else self._inverse(a)) ** abs(int(exponent))

    def to_sympy(self, a: Residue) -> Expression:
        residue: Expression = load_sympy().Integer(int(a))
        return residue

    def __repr__(self) -> str:
        return f"Zmod({brief(self.modulus)})"

    def __reduce__(self) -> tuple[object, ...]:
        return residue_ring, (self.modulus,)


_rings: dict[int, BaseField[Residue]] = {}


def residue_ring(m: int) -> BaseField[Residue]:
    """`Zmod(m)` with the hooks of `BaseField`, for an int `m ≥ 2`."""
    if m not in _rings:
        check_bits(m.bit_length(), "A residue")
        _rings.setdefault(m, finite_field(m, 1) if is_prime_modulus(m) else ResidueRing(m))
    return _rings[m]


def Zmod(m: int) -> Field[Residue]:
    """The integers modulo any `m ≥ 2`, to pass as `field=`. For a prime, this is `GF(m)`.

    It serves wherever only units are divided by. Otherwise the error names the non-unit.

    >>> Recurrence.constant([1, 1], field=Zmod(10**9)).solve({0: 0, 1: 1})[10**18]
    560546875
    """
    m = integer(m, "The modulus of Zmod")
    if m < 2:
        raise InputError(f"The modulus of Zmod must be at least 2, not {brief(m)}. For no modulus, use QQ.")
    return residue_ring(m)
