"""The rational numbers, on gmpy2."""

from __future__ import annotations

import math
import numbers
import operator
import re
import unicodedata
from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any, Protocol, SupportsFloat, SupportsInt, TypeGuard

from flint import fmpq, fmpq_mat, fmpq_poly, fmpz, fmpz_mod, fq_default, nmod
from gmpy2 import bit_length, mpq, mpz

from zseq.errors import InputError, brief
from zseq.fields.base import BaseField
from zseq.fields.borders import Expression
from zseq.fields.optional import load_sympy
from zseq.fields.protocols import E, Field, Rational
from zseq.limits import check_bits

_SYMBOLS = " For parameters and irrational numbers, pass field=Symbolic()."
_NUMBER = r"([+-]?)\s*(?:(\d+)\s*/\s*(\d+)|(?=\.?\d)(\d*)(?:\.(\d*))?(?:[eE]([+-]?\d{1,30}))?)"


def to_fmpq(a: Rational | Fraction | int) -> fmpq:
    return fmpq(int(a.numerator), int(a.denominator))


def to_fraction(a: fmpq) -> Fraction:
    return Fraction(int(a.p), int(a.q))


def ratio(numerator: Rational | int, denominator: Rational | int) -> Rational:
    """The quotient of two gmpy2 numbers or ints, as an `mpz` if it is whole."""
    quotient = mpq(numerator, denominator)
    return quotient.numerator if quotient.denominator == 1 else quotient


def _from_text(text: str) -> Rational:
    if text.isascii() and text.isdigit():
        return mpz(text)
    plain = unicodedata.normalize("NFC", text).replace("−", "-").strip().lstrip("\ufeff")
    match = re.fullmatch(_NUMBER, plain, re.ASCII)
    if not match:
        remedy = _SYMBOLS if any(map(str.isalpha, plain)) else ""
        raise InputError(f'{brief(text)} is not a rational number. Write it like "-7", "2/3" or "0.25".{remedy}')
    sign, top, bottom, whole, decimals, exponent = match.groups("")
    if top:
        if not mpz(bottom):
            raise InputError(f"{brief(text)} divides by zero. Give a nonzero denominator.")
        value = ratio(mpz(top), mpz(bottom))
    else:
        scale = int(exponent or 0) - len(decimals)
        check_bits(abs(scale) * 10 // 3, f"The number {brief(text)}")
        value = ratio(mpz(whole + decimals) * mpz(10) ** max(scale, 0), mpz(10) ** max(-scale, 0))
    return -value if sign == "-" else value


def inexact(value: object) -> InputError | None:
    """The error for a floating-point value, or None if `value` is not one."""
    floating = isinstance(value, numbers.Real) and not isinstance(value, numbers.Rational)
    if not (floating or type(value).__name__ in ("mpfr", "Float", "mpf")) or not isinstance(value, SupportsFloat):
        return None
    hint = ""
    if type(value).__name__ == "mpfr":
        hint = " Note that mpz / mpz and mpz ** -1 are floats: divide terms with QQ.divide."
    if not math.isfinite(value):
        return InputError(f"The float {value} is not a number of any field. Give an exact, finite value.{hint}")
    decimal = repr(float(value))
    exact = _from_text(decimal)
    if brief(exact) != str(exact):  # an abbreviation could not be pasted
        spelling = f'"{decimal}"'
    elif isinstance(exact, mpz):
        spelling = str(exact)
    else:
        spelling = f'"{decimal}" or "{exact}"'
    return InputError(f"The float {decimal} is not exact. If you mean exactly that, write {spelling}.{hint}")


class _SympyRational(Protocol):
    p: SupportsInt
    q: SupportsInt


def _is_sympy_rational(value: object) -> TypeGuard[_SympyRational]:
    return bool(getattr(value, "is_Rational", False))


def to_rational(value: object, target: BaseField[E]) -> Rational:
    """Convert any exact rational to `mpz` or `mpq`. Errors name `target`, the field that the user chose."""
    if isinstance(value, int | mpz):
        return mpz(value)
    if isinstance(value, mpq):
        return value.numerator if value.denominator == 1 else value
    if isinstance(value, str):
        return _from_text(value)
    if isinstance(value, Decimal):
        return _from_text(str(value))
    if isinstance(value, fmpz):
        return mpz(int(value))
    if isinstance(value, fmpq) or _is_sympy_rational(value):
        return ratio(int(value.p), int(value.q))
    if isinstance(value, numbers.Rational):
        return ratio(operator.index(value.numerator), operator.index(value.denominator))
    if isinstance(value, nmod | fmpz_mod | fq_default):
        source = "another finite field or ring"
        if isinstance(value, nmod):
            source = f"{'GF' if fmpz(value.modulus()).is_prime() else 'Zmod'}({value.modulus()})"
        raise InputError(
            f"Cannot mix the fields {source} and {target!r}: {brief(value)} is not in {target!r}. "
            "Pass the same field= throughout. An element of GF(p) or Zmod(m) can be converted with int()."
        )
    raise inexact(value) or InputError(
        f"The {type(value).__name__} {brief(value)} is not an element of {target!r}. "
        'Give an int, a Fraction or text such as "2/3", or pass a field= that holds it.'
        + (_SYMBOLS if hasattr(value, "free_symbols") else "")
    )


class RationalField(BaseField[Rational]):
    """The rational numbers. Terms are gmpy2 `mpz` when whole, else `mpq`.

    >>> QQ("2/3"), QQ.divide(6, 3)
    (mpq(2,3), mpz(2))
    """

    zero: Rational = mpz(0)
    one: Rational = mpz(1)
    characteristic = 0
    takes_ints = True

    def __call__(self, value: object, /) -> Rational:
        if type(value) is mpz:
            return value
        return mpz(value) if type(value) is int else to_rational(value, self)

    def quotient(self, a: Rational, b: Rational) -> Rational:
        if type(a) is mpz and type(b) is not mpq:
            quotient, remainder = divmod(a, b)
            if not remainder:
                return quotient
        return ratio(a, b)

    def normal(self, a: Rational) -> Rational:
        return a.numerator if type(a) is mpq and a.denominator == 1 else a

    def bits(self, a: Rational) -> int:
        return bit_length(a.numerator) + bit_length(a.denominator) - 1

    def power(self, a: Rational, exponent: int) -> Rational:
        if exponent < 0:
            a, exponent = self.divide(self.one, a), -exponent
        if exponent == 0:
            return a**0
        if self.bits(a) <= 1:  # 0, 1 or -1, for which only the parity of the exponent matters
            return a if exponent % 2 else a * a
        height = math.log2(abs(int(a.numerator))) + math.log2(int(a.denominator))
        check_bits(int(height * 1024) * exponent // 1024, "A power")
        return self.normal(a**exponent)  # type: ignore[arg-type]  # only a negative exponent gives a float

    # These two hold FLINT's own rationals, which callers convert.
    def polynomial(self, coefficients: Sequence[Rational]) -> fmpq_poly:  # type: ignore[override]
        return fmpq_poly([to_fmpq(c) for c in coefficients])

    def matrix(self, rows: Sequence[Sequence[Rational]]) -> fmpq_mat:  # type: ignore[override]
        return fmpq_mat([[to_fmpq(entry) for entry in row] for row in rows])

    def to_sympy(self, a: Rational) -> Expression:
        number: Expression = load_sympy().Rational(int(a.numerator), int(a.denominator))
        return number

    def __repr__(self) -> str:
        return "QQ"

    def __reduce__(self) -> str:
        return "RATIONALS"


RATIONALS = RationalField()
QQ: Field[Rational] = RATIONALS

#: The default for `field=`. It is untyped so that the element type falls back on its own default, `Rational`.
DEFAULT_FIELD: Any = QQ


def is_rationals(field: object) -> TypeGuard[RationalField]:
    """`field is RATIONALS`, in a form that narrows the field's type."""
    return field is RATIONALS


def are_rational(elements: Sequence[E], field: BaseField[E]) -> TypeGuard[Sequence[Rational]]:
    """The same test, which narrows elements of the field instead."""
    return is_rationals(field)


def is_rational(element: E, field: BaseField[E]) -> TypeGuard[Rational]:
    """The same test, for one element."""
    return is_rationals(field)
