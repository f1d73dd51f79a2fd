"""`Quotient`: a rational function of one variable over ℚ."""

from __future__ import annotations

from collections.abc import Iterable

from flint import fmpq, fmpq_poly, fmpz_poly

from zseq.fields.polynomials import common_multiple


class Quotient:
    """`top / bottom` in lowest terms, with `bottom` monic."""

    __slots__ = ("bottom", "top")

    def __init__(self, top: fmpq_poly | fmpz_poly | fmpq | int, bottom: fmpq_poly | fmpz_poly | int = 1) -> None:
        top, bottom = fmpq_poly(top), fmpq_poly(bottom)
        common = top.gcd(bottom) * bottom.leading_coefficient()
        self.top: fmpq_poly = top // common
        self.bottom: fmpq_poly = bottom // common

    def __add__(self, other: Quotient) -> Quotient:
        return Quotient(self.top * other.bottom + other.top * self.bottom, self.bottom * other.bottom)

    def __neg__(self) -> Quotient:
        return Quotient(-self.top, self.bottom)

    def __sub__(self, other: Quotient) -> Quotient:
        return self + -other

    def __mul__(self, other: Quotient) -> Quotient:
        return Quotient(self.top * other.top, self.bottom * other.bottom)

    def __truediv__(self, other: Quotient) -> Quotient:
        return Quotient(self.top * other.bottom, self.bottom * other.top)

    def __pow__(self, exponent: int) -> Quotient:
        top, bottom = (self.top, self.bottom) if exponent >= 0 else (self.bottom, self.top)
        return Quotient(top ** abs(exponent), bottom ** abs(exponent))

    def __bool__(self) -> bool:
        return not self.top.is_zero()

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Quotient) and self.top == other.top and self.bottom == other.bottom

    def __hash__(self) -> int:
        return hash((self.top.degree(), self.bottom.degree()))  # hashing FLINT's rationals is slow

    def __call__(self, n: int) -> fmpq:
        return self.top(n) / self.bottom(n)

    @property
    def degree(self) -> int:
        return self.top.degree() + self.bottom.degree()

    def shift(self, k: int) -> Quotient:
        """`n ↦ self(n + k)`."""
        return self._along(fmpq_poly([k, 1]))

    def mirrored(self) -> Quotient:
        """`n ↦ self(-n)`."""
        return self._along(fmpq_poly([0, -1]))

    def _along(self, line: fmpq_poly) -> Quotient:
        return Quotient(self.top(line), self.bottom(line))

    def ratio(self) -> Quotient:
        """`self(n) / self(n-1)`."""
        return self / self.shift(-1)

    def derivative(self) -> Quotient:
        return Quotient(self.top.derivative() * self.bottom - self.top * self.bottom.derivative(), self.bottom**2)

    def at(self, inner: Quotient) -> Quotient:
        """The composition."""

        def value(polynomial: fmpq_poly) -> Quotient:
            total = Quotient(0)
            for c in reversed(polynomial.coeffs()):
                total = total * inner + Quotient(c)
            return total

        return value(self.top) / value(self.bottom)


def over_one_denominator(quotients: Iterable[Quotient]) -> tuple[list[fmpq_poly], fmpq_poly]:
    """The numerators, and the least common denominator."""
    listed = list(quotients)
    bottom = common_multiple(fmpq_poly([1]), *(quotient.bottom for quotient in listed))
    return [quotient.top * (bottom // quotient.bottom) for quotient in listed], bottom
