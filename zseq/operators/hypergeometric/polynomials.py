"""Polynomials in n over a number field ℚ(α) = ℚ[α]/(modulus).

A number is an `fmpq_poly` in α, of lower degree than the monic irreducible modulus. No root is singled out as α, so
whatever is computed holds for all the conjugates. ℚ itself has the modulus `OVER_RATIONALS`.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from flint import fmpq, fmpq_poly, fmpz_poly

from zseq.fields.algebraic.composita import inverse

OVER_RATIONALS = fmpq_poly([0, 1])


class FieldPolynomial:
    """`Σ parts[k](n)·α^k`, with one part for each degree below that of the modulus."""

    __slots__ = ("modulus", "parts")

    def __init__(self, modulus: fmpq_poly, parts: Iterable[fmpq_poly]) -> None:
        self.modulus, self.parts = modulus, tuple(parts)

    @staticmethod
    def of(polynomial: fmpq_poly | fmpz_poly | int, modulus: fmpq_poly = OVER_RATIONALS) -> FieldPolynomial:
        """A polynomial in n with rational coefficients."""
        return FieldPolynomial(modulus, [fmpq_poly(polynomial)] + [fmpq_poly()] * (modulus.degree() - 1))

    @staticmethod
    def from_coefficients(numbers: Sequence[fmpq_poly], modulus: fmpq_poly) -> FieldPolynomial:
        """From numbers of the field, the constant first."""
        return FieldPolynomial(modulus, (fmpq_poly([c[k] for c in numbers]) for k in range(modulus.degree())))

    def degree(self) -> int:
        """The degree in n, which is -1 for zero."""
        return max(part.degree() for part in self.parts)

    def coefficient(self, power: int) -> fmpq_poly:
        return fmpq_poly([part[power] for part in self.parts])

    def coefficients(self) -> list[fmpq_poly]:
        return [self.coefficient(power) for power in range(self.degree() + 1)]

    def leading_coefficient(self) -> fmpq_poly:
        return self.coefficient(self.degree())

    def as_rational(self) -> fmpq_poly | None:
        """The same polynomial over ℚ, if α does not occur in it."""
        return None if any(self.parts[1:]) else self.parts[0]

    def rational_divisor(self) -> fmpq_poly:
        """The greatest monic divisor over ℚ. It has all the rational roots."""
        common = fmpq_poly()
        for part in self.parts:
            common = common.gcd(part)
        return common

    def __call__(self, n: int | fmpq) -> fmpq_poly:
        return fmpq_poly([part(n) for part in self.parts])

    def shifted(self, k: int) -> FieldPolynomial:
        """`n ↦ self(n + k)`."""
        if not k:
            return self
        moved = fmpq_poly([k, 1])
        return FieldPolynomial(self.modulus, [part(moved) for part in self.parts])

    def __bool__(self) -> bool:
        return any(self.parts)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, FieldPolynomial) and (self.modulus, self.parts) == (other.modulus, other.parts)

    def __hash__(self) -> int:
        return hash(tuple(tuple(part.coeffs()) for part in self.parts))

    def __add__(self, other: FieldPolynomial) -> FieldPolynomial:
        return FieldPolynomial(self.modulus, [a + b for a, b in zip(self.parts, other.parts, strict=True)])

    def __sub__(self, other: FieldPolynomial) -> FieldPolynomial:
        return FieldPolynomial(self.modulus, [a - b for a, b in zip(self.parts, other.parts, strict=True)])

    def __neg__(self) -> FieldPolynomial:
        return self * -1

    def __mul__(self, other: FieldPolynomial | fmpq_poly | fmpz_poly | fmpq | int) -> FieldPolynomial:
        """A bare FLINT polynomial is read as one in n. For a number of the field there is `scaled`."""
        if not isinstance(other, FieldPolynomial):
            return FieldPolynomial(self.modulus, [part * other for part in self.parts])
        size = len(self.parts)
        if size == 1:
            return FieldPolynomial(self.modulus, [self.parts[0] * other.parts[0]])
        product = [fmpq_poly()] * (2 * size - 1)
        for i, left in enumerate(self.parts):
            for j, right in enumerate(other.parts):
                if left and right:
                    product[i + j] = product[i + j] + left * right
        while len(product) > size:
            top = product.pop()
            for k in range(size if top else 0):
                product[k - size] = product[k - size] - top * self.modulus[k]
        return FieldPolynomial(self.modulus, product)

    def __pow__(self, exponent: int) -> FieldPolynomial:
        result = FieldPolynomial.of(1, self.modulus)
        for _ in range(exponent):
            result = result * self
        return result

    def scaled(self, number: fmpq_poly) -> FieldPolynomial:
        """Times a number of the field."""
        if number.degree() < 1:
            return self * number[0]
        return self * FieldPolynomial.from_coefficients([number], self.modulus)

    def monic(self) -> FieldPolynomial:
        return self.scaled(inverse(self.leading_coefficient(), self.modulus))

    def __divmod__(self, divisor: FieldPolynomial) -> tuple[FieldPolynomial, FieldPolynomial]:
        if (rational := divisor.as_rational()) is not None:
            quotients, remainders = zip(*(divmod(part, rational) for part in self.parts), strict=True)
            return FieldPolynomial(self.modulus, quotients), FieldPolynomial(self.modulus, remainders)
        unit = inverse(divisor.leading_coefficient(), self.modulus)
        quotient, rest = FieldPolynomial.of(0, self.modulus), self
        while (gap := rest.degree() - divisor.degree()) >= 0:
            number = rest.leading_coefficient() * unit % self.modulus
            step = FieldPolynomial.of(fmpq_poly([1]).left_shift(gap), self.modulus).scaled(number)
            quotient, rest = quotient + step, rest - step * divisor
        return quotient, rest

    def __floordiv__(self, divisor: FieldPolynomial) -> FieldPolynomial:
        return divmod(self, divisor)[0]

    def gcd(self, other: FieldPolynomial) -> FieldPolynomial:
        """The monic greatest common divisor. One of the two is not zero."""
        if not any(self.parts[1:]) and not any(other.parts[1:]):
            return FieldPolynomial.of(self.parts[0].gcd(other.parts[0]), self.modulus)
        larger, smaller = self, other
        while smaller:
            smaller = smaller.monic()
            larger, smaller = smaller, divmod(larger, smaller)[1]
        return larger.monic()

    def __repr__(self) -> str:
        texts = [f"({part.str(var='n')})" + (f"*α^{k}" if k else "") for k, part in enumerate(self.parts) if part]
        return " + ".join(texts) or "0"
