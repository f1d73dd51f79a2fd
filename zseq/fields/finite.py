"""Finite fields, on FLINT.

Each field's elements are of one FLINT class, which the rest of zseq knows only as `Residue`. FLINT's own types
ask for that class by name, so the lines that hand residues back to it are exempt from type checks.
"""

from __future__ import annotations

import copyreg
import math
import re
from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache
from typing import Any, TypeGuard

import flint
from gmpy2 import iroot, is_prime, mpq

from zseq.errors import InputError, brief, integer
from zseq.fields.base import BaseField
from zseq.fields.borders import Expression, FlintMatrix, FlintPolynomial
from zseq.fields.optional import load_sympy
from zseq.fields.protocols import Field, Residue
from zseq.fields.rationals import to_rational
from zseq.limits import Limits, check_bits, check_steps


class FiniteField(BaseField[Residue]):
    """What GF(p) and GF(p, k) share. There is one object for each field."""

    characteristic: int
    takes_ints = True
    finite = True

    def __init__(self, p: int, degree: int) -> None:
        self.characteristic = p
        self.degree = degree
        self.prime = self.modulus = p if degree == 1 else None
        self.zero = self._from_int(0)
        self.one = self._from_int(1)

    def _from_int(self, value: int) -> Residue:
        raise NotImplementedError

    def owns(self, value: object) -> TypeGuard[Residue]:
        """Whether `value` is an element. FLINT shows an element's field only by refusing to mix fields."""
        if not isinstance(value, type(self.zero)):
            return False
        try:
            self.zero + value
        except ValueError:
            return False
        return True

    def __call__(self, value: object, /) -> Residue:
        if type(value) is int:
            return self._from_int(value)
        if self.owns(value):
            return value
        if self.degree > 1 and finite_field(self.characteristic, 1).owns(value):
            return self._from_int(int(value))
        number = to_rational(value, self)
        top = self._from_int(int(number.numerator % self.characteristic))
        if not isinstance(number, mpq):
            return top
        bottom = int(number.denominator % self.characteristic)
        if not bottom:
            raise InputError(
                f"{brief(number)} is not an element of {self!r}: its denominator is 0 there. Use another prime, or QQ."
            )
        return top / bottom

    def quotient(self, a: Residue, b: Residue) -> Residue:
        return a / b

    def power(self, a: Residue, exponent: int) -> Residue:
        return a**exponent if exponent >= 0 else self.divide(self.one, a) ** -exponent

    def to_sympy(self, a: Residue) -> Expression:
        if self.degree > 1:
            return super().to_sympy(a)
        residue: Expression = load_sympy().Integer(int(a))
        return residue

    def __repr__(self) -> str:
        p = brief(self.characteristic)
        return f"GF({p}, {self.degree})" if self.degree > 1 else f"GF({p})"

    def __reduce__(self) -> tuple[object, ...]:
        return finite_field, (self.characteristic, self.degree)


class WordPrimeField(FiniteField):
    """GF(p) for a prime that fits a machine word."""

    def _from_int(self, value: int) -> Residue:
        return flint.nmod(value, self.characteristic)

    def polynomial(self, coefficients: Sequence[Residue]) -> FlintPolynomial[Residue]:
        return flint.nmod_poly(list(coefficients), self.characteristic)  # type: ignore[arg-type, return-value]

    def matrix(self, rows: Sequence[Sequence[Residue]]) -> FlintMatrix[Residue]:
        return flint.nmod_mat([list(row) for row in rows], self.characteristic)  # type: ignore[arg-type, return-value]


class LargePrimeField(FiniteField):
    """GF(p) for any other prime."""

    def __init__(self, p: int) -> None:
        self._context = flint.fmpz_mod_ctx(p)
        self._ring = flint.fmpz_mod_poly_ctx(self._context)
        super().__init__(p, 1)

    def _from_int(self, value: int) -> Residue:
        return self._context(value)

    def polynomial(self, coefficients: Sequence[Residue]) -> FlintPolynomial[Residue]:
        return self._ring(list(coefficients))  # type: ignore[arg-type, return-value]

    def matrix(self, rows: Sequence[Sequence[Residue]]) -> FlintMatrix[Residue]:
        entries = [[int(entry) for entry in row] for row in rows]
        return flint.fmpz_mod_mat(entries, self._context)  # type: ignore[return-value]


class ExtensionField(FiniteField):
    """GF(p, k), as polynomials in `z`. A list of ints converts as the coefficients of 1, z, z², …"""

    def __init__(self, p: int, degree: int) -> None:
        context: Any = flint.fq_default_ctx(p, degree, check_prime=False)  # a proof can take hours
        ring: Any = flint.fq_default_poly_ctx(context)
        self._context: Callable[[int | list[int]], Residue] = context
        self._ring: Callable[[list[Residue]], FlintPolynomial[Residue]] = ring
        self._generator: Residue = context.gen()
        super().__init__(p, degree)

    def _from_int(self, value: int) -> Residue:
        return self._context(value)

    def __call__(self, value: object, /) -> Residue:
        if isinstance(value, list):
            return self._context([integer(c, f"A coefficient of an element of {self!r}") for c in value])
        if isinstance(value, str) and value in self.generators:
            return self.generators[value]
        return super().__call__(value)

    def is_zero(self, a: Residue, /) -> bool:
        return bool(a == 0)

    @property
    def generators(self) -> Mapping[str, Residue]:
        return {"z": self._generator}

    def polynomial(self, coefficients: Sequence[Residue]) -> FlintPolynomial[Residue]:
        return self._ring(list(coefficients))

    def latex(self, a: Residue) -> str:
        return re.sub(r"\^(\d+)", r"^{\1}", str(a)).replace("*", " ")


_fields: dict[tuple[int, int], FiniteField] = {}


def finite_field(p: int, degree: int) -> FiniteField:
    if (p, degree) not in _fields:
        if degree > 1:
            field: FiniteField = ExtensionField(p, degree)
        else:
            field = WordPrimeField(p, 1) if p < 2**64 else LargePrimeField(p)
        _fields.setdefault((p, degree), field)
    return _fields[p, degree]


def GF(p: int, k: int = 1) -> Field[Residue]:
    """The field with `p**k` elements, for any prime `p`.

    For `k = 1`, `int(term)` is the residue. For `k > 1`, elements are polynomials in the generator
    `GF(p, k)("z")`, which equation text also knows as `z`. This is not arithmetic modulo `p**k`.

    >>> GF(7)("1/2"), GF(2, 3)("z") ** 3
    (4, z + 1)
    """
    p, k = integer(p, "The characteristic of GF"), integer(k, "The degree of GF")
    if (p, k) not in _fields:
        if k < 1:
            raise InputError(f"The degree of GF must be at least 1, not {brief(k)}.")
        check_bits(k * p.bit_length(), "An element of this field")
        if p < 2 or not is_prime_modulus(p):
            raise InputError(f"GF({brief(p)}) is not a field: {brief(p)} is not prime. {_remedy(p)}")
        if k > 1:
            _check_setup(
                _modulus_cost(p, k), f"The search for an irreducible polynomial for GF({brief(p)}, {brief(k)})"
            )
    return finite_field(p, k)


def _check_setup(steps: int, what: str) -> None:
    """Refuse work inside GMP or FLINT, which Ctrl-C cannot stop. A lowered limit still allows the quick fields.

    The estimates are fitted to timings, so that the default `max_steps` is about a second.
    """
    if steps > Limits().max_steps:
        check_steps(steps, f"{what}, which cannot be interrupted,")


def _modulus_cost(p: int, degree: int) -> int:
    """About `degree` candidates are tried, and each is tested by raising to the power `p`."""
    bits = p.bit_length() - 1
    words = bits // 64 + 1
    return degree**3 // 80 + 30 * degree**2 * bits * words


def is_prime_modulus(p: int) -> bool:
    """Test for a prime, or refuse if the test would take too long."""
    if p > 1000 and math.gcd(p, math.factorial(1000)) > 1:
        return False
    bits = p.bit_length()
    _check_setup(bits**2 * math.isqrt(bits) // 100, f"Testing whether {brief(p)} is prime")
    return is_prime(p)


def _remedy(order: int) -> str:
    if order < 2:
        return "Use a prime modulus."
    advice = f"For arithmetic modulo {brief(order)}, use Zmod({brief(order)})."
    for exponent in range(2, order.bit_length()) if order < 2**2048 else ():
        prime, exact = iroot(order, exponent)
        if exact and is_prime(prime):
            return (
                f"For arithmetic modulo {prime}^{exponent}, use Zmod({prime}**{exponent}), or work over QQ and reduce "
                f"whole terms with x[n] % {prime}**{exponent}. GF({prime}, {exponent}) is the field of that size, "
                f"but it is not arithmetic modulo {prime}^{exponent}: there {prime} is 0."
            )
    return advice


@lru_cache(maxsize=16)
def _residues(modulus: int) -> flint.fmpz_mod_ctx:
    return flint.fmpz_mod_ctx(modulus)


def _large_residue(value: int, modulus: int) -> flint.fmpz_mod:
    return _residues(modulus)(value)


def _reduce_element(element: object) -> tuple[Callable[..., Any], tuple[object, ...]]:
    """Pickle a FLINT element, which FLINT itself cannot, so that terms can cross between processes."""
    if isinstance(element, flint.nmod):
        return flint.nmod, (int(element), element.modulus())
    if isinstance(element, flint.fmpz_mod):
        modulus = int(element * 0 - 1) + 1
        return _large_residue, (int(element), modulus)
    if isinstance(element, flint.fq_default):
        coefficients = [int(c) for c in element.to_list()]
        for field in list(_fields.values()):
            if field.owns(element):
                return field, (coefficients,)
    raise TypeError(f"cannot pickle {brief(element)}: it is not an element of a field made by zseq.GF")


for _kind in (flint.nmod, flint.fmpz_mod, flint.fq_default):
    if _kind not in copyreg.dispatch_table:
        copyreg.pickle(_kind, _reduce_element)
